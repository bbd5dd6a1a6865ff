"""The dynamic program for WET: the least g of every node (U, I), a whole layer at a time.

It is the one algorithm that knows its problem, because it works on all the I of a layer as arrays.
"""

from typing import NamedTuple

import numpy as np

from tcbb.options import Options
from tcbb.problems.space import Array, Plan, Problem
from tcbb.problems.wet import WetInstance
from tcbb.problems.wet.space import FIRST, LAST, WetSpace, state_at
from tcbb.search.algorithm import Algorithm
from tcbb.search.ledger import EXPANDED, GENERATED, HELD, HITS, count_generated, count_stored
from tcbb.search.run import Run


class _Layer(NamedTuple):
    """The nodes with one U, in rising I, each with its best arc in."""

    starts: Array
    g: Array
    move: Array
    parent: Array


class _Arcs(NamedTuple):
    """The arcs from one layer into the next, in the order that they are looked at."""

    parent: Array
    move: Array
    cost: Array
    start: Array


def _search(plan: Plan, run: Run) -> None:
    """Always optimal if its table fits: it uses no bound, and rules out only the dearer of two paths."""
    space: WetSpace = plan.space
    jobs = len(space.lengths)
    run.store(plan.start, b=0, g=0)
    nothing = np.zeros(1, np.int64)
    layer = _Layer(nothing, nothing, nothing, nothing)
    choices: list[tuple[Array, Array]] = []
    above = layer
    for unscheduled in range(jobs + 1, 0, -1):
        run.check()
        arcs = (
            _start_times(space, run) if unscheduled > jobs else _placements(space, unscheduled, layer.starts)
        )
        below = _cheapest(arcs, layer.g[arcs.parent] + arcs.cost)
        fits = run.counts[HELD] + len(below.g) <= run.cache_size
        if run.tracing or not fits or run.counts[GENERATED] + len(arcs.cost) > run.node_limit:
            _count_each(run, plan, unscheduled, above, layer, arcs)
        else:
            count_generated(run.ledger, len(arcs.cost))
            count_stored(run.counts, len(below.g))
            run.counts[EXPANDED] += len(layer.g)
            run.counts[HITS] += len(arcs.cost) - len(below.g)
        run.prove(below.g.min())
        choices.append(
            (below.move if unscheduled > jobs else below.move.astype(np.int8), below.parent.astype(np.int32))
        )
        above, layer = layer, below
    run.emit("goal", state_at(0, 0), parent=state_at(1, above.starts[layer.parent[0]]), g=layer.g[0])
    run.offer(layer.g[0], space.decode(_best_moves(choices)))


def _start_times(space: WetSpace, run: Run) -> _Arcs:
    earliest = max(0, space.due - int(space.loads[0]))
    # One more than fits is enough to meet the limit.
    count = min(space.due - earliest, run.cache_size, run.node_limit) + 1
    starts, zeros = earliest + np.arange(count), np.zeros(count, np.int64)
    return _Arcs(zeros, starts, zeros, starts)


def _placements(space: WetSpace, unscheduled: int, starts: Array) -> _Arcs:
    rank = len(space.lengths) - unscheduled
    length, load = space.lengths[rank], space.loads[rank]
    allowed = np.empty((len(starts), 2), bool)
    allowed[:, FIRST] = starts < space.due
    allowed[:, LAST] = ~allowed[:, FIRST] | ((starts + load > space.due) & (unscheduled > 1))
    parent, move = np.nonzero(allowed)
    late = starts[parent] + np.where(move == FIRST, length, load) - space.due
    below = (starts[parent] + np.where(move == FIRST, length, 0)) * (unscheduled > 1)
    return _Arcs(parent, move, np.maximum(-late * space.alpha, late * space.beta), below)


def _cheapest(arcs: _Arcs, g: Array) -> _Layer:
    order = np.argsort(arcs.start, kind="stable")
    starts, g = arcs.start[order], g[order]
    is_new = np.concatenate([[True], starts[1:] != starts[:-1]])
    node = np.cumsum(is_new) - 1
    least = np.minimum.reduceat(g, np.flatnonzero(is_new))
    tied = np.flatnonzero(g == least[node])
    winners = order[tied[np.concatenate([[True], np.diff(node[tied]) > 0])]]
    return _Layer(starts[is_new], least, arcs.move[winners], arcs.parent[winners])


def _count_each(run: Run, plan: Plan, unscheduled: int, above: _Layer, layer: _Layer, arcs: _Arcs) -> None:
    """Count a layer's arcs one at a time, for a trace or to stop exactly at a limit."""
    seen: dict[int, int] = {}
    expanding, state = -1, plan.start
    for parent, move, cost, start in zip(*arcs, strict=True):
        if parent != expanding:
            run.check()
            expanding, state = parent, state_at(unscheduled, layer.starts[parent])
            is_root = unscheduled > len(plan.space.lengths)
            source = None if is_root else state_at(unscheduled + 1, above.starts[layer.parent[parent]])
            run.counts[EXPANDED] += 1
            run.emit("expand", state, parent=source, move=layer.move[parent], g=layer.g[parent], b=0)
        child, g = state_at(unscheduled - 1, start), layer.g[parent] + cost
        run.generate(child, parent=state, move=move, cost=cost, h=0, g=g)
        if start not in seen:
            run.check()
            run.store(child, b=0, g=g)
        else:
            run.counts[HITS] += 1
            run.emit("hit", child, parent=state, b=0, solved=False)
            if g < seen[start]:
                run.emit("improve", child, parent=state, old=seen[start], new=g, reopened=False)
            else:
                run.emit("prune", child, parent=state, reason="no_better_g", g=g, stored_g=seen[start])
        seen[start] = min(g, seen.get(start, g))


def _best_moves(choices: list[tuple[Array, Array]]) -> Array:
    node, moves = 0, []
    for move, parent in reversed(choices):
        moves.append(int(move[node]))
        node = parent[node]
    return np.array(moves[::-1])


def _misfit(problem: Problem, options: Options) -> str | None:
    if isinstance(problem, WetInstance):
        return None
    return f"algorithm dp is the dynamic program for wet and does not apply to {problem.problem}. Use etcbb."


DP = Algorithm(
    name="dp",
    title="Dynamic program",
    search=_search,
    events=("hit", "improve", "store", "full"),
    # One byte for a node's best move, and four for its parent.
    node_bytes=lambda problem: 5,
    misfit=_misfit,
)
