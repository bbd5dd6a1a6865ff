"""The depth-first engine: ETCBB, and by its switches TCBB and DFBB.

This is the only copy. It runs as plain Python or compiled, in slices, on an explicit stack. The bound
passed down to a node is always the incumbent's cost less the node's g, so no frame stores it.
With an admissible heuristic, a search that returns FINISHED has proven its incumbent optimal.
"""

from typing import Any, NamedTuple

from tcbb.jit import inlined
from tcbb.problems.space import COST, ESTIMATE, MOVE, NO_SLOPE, Array
from tcbb.search import event_log as events
from tcbb.search.cache import (
    ABSENT,
    CLOCK,
    EFFORT,
    KEY,
    NOTE,
    SOLVED,
    USED,
    VALUE,
    Cache,
    add_effort,
    find,
    next_slot,
    occupy,
    touch,
)
from tcbb.search.ledger import (
    EVICTIONS,
    EXPANDED,
    GENERATED,
    HELD,
    HITS,
    LOWER,
    UPPER,
    Ledger,
    count_generated,
    count_stored,
    raise_lower_bound,
)
from tcbb.units import INFINITY

RUNNING, PAUSED, FINISHED, NODE_LIMIT, STACK_FULL, ARCS_FULL, CACHE_FULL = range(7)

# A frame. B is the node's b-value on entry, BEST the least cost + b among its successors so far, and
# OUTSIDE a lower bound on the solutions that pass through open successors of its ancestors.
G, B, OUTSIDE, BEST, BEST_SOLVED, BEST_NOTE, NEXT_ARC, END_ARC, TAKEN, GENERATED_BEFORE = range(10)
FRAME_WIDTH = GENERATED_BEFORE + 1
UNEXPANDED = -1
# An arc's fourth column: the least cost + h of this arc and the later ones.
REST = ESTIMATE + 1
DEPTH, PATH_LENGTH, LOST_AT, WORK = range(4)
STEP_WORK = 40
# Backing up after the proof is complete serves only a replay, and nobody watches one deeper than this.
_DEEPEST_UNWINDING = 500


class Rules(NamedTuple):
    caching: bool
    keeps_g: bool
    solved_labels: bool
    early_exit: bool
    shortcuts: bool
    """Skip work that cannot change the result, though the paper's search would do it."""
    literal_reuse: bool
    node_limit: int
    expansion_work: int


class Search(NamedTuple):
    rules: Rules
    frames: Array
    states: Array
    arcs: Array
    path: Array
    """The incumbent's moves."""
    registers: Array
    cache: Cache
    ledger: Ledger
    log: events.EventLog


def run_slice(space: Any, search: Search, budget: int) -> int:
    """Search for about `budget` array operations, and say why it returned."""
    registers = search.registers
    registers[WORK] = 0
    status = RUNNING
    while status == RUNNING:
        depth = registers[DEPTH]
        if registers[WORK] >= budget or events.is_nearly_full(search.log):
            return PAUSED
        registers[WORK] += STEP_WORK
        if search.frames[depth, NEXT_ARC] == UNEXPANDED:
            status = _expand(space, search, depth)
        elif _has_more_to_try(search, depth):
            status = _try_successor(space, search, depth)
        else:
            status = _back_up(space, search, depth)
    return status


@inlined
def _emit(search: Search, kind: int, state: Array, a: Any, b: Any, c: Any, d: Any, e: Any) -> None:
    if len(search.log.rows):
        depth = search.registers[DEPTH]
        events.append(
            search.log, search.ledger.counts, kind, depth, search.frames[depth, G], state, (a, b, c, d, e)
        )


@inlined
def _open_bound(search: Search, depth: int) -> Any:
    """A lower bound on the solutions through any successor, on the whole stack, that is yet to be tried."""
    frame = search.frames[depth]
    if frame[NEXT_ARC] == frame[END_ARC]:
        return frame[OUTSIDE]
    return min(frame[OUTSIDE], frame[G] + max(frame[B], search.arcs[frame[NEXT_ARC], REST]))


@inlined
def _expand(space: Any, search: Search, depth: int) -> int:
    frame, state, arcs = search.frames[depth], search.states[depth], search.arcs
    first = search.frames[depth - 1, END_ARC] if depth else 0
    if depth + 2 > len(search.frames):
        return STACK_FULL
    if first + space.fan_out(state) > len(arcs):
        return ARCS_FULL
    end = first + space.expand(state, arcs[first:])
    rest = INFINITY
    for arc in range(end - 1, first - 1, -1):
        rest = min(rest, arcs[arc, COST] + arcs[arc, ESTIMATE])
        arcs[arc, REST] = rest
    frame[NEXT_ARC], frame[END_ARC] = first, end
    frame[BEST], frame[BEST_SOLVED], frame[BEST_NOTE] = INFINITY, 0, 0
    counts = search.ledger.counts
    frame[GENERATED_BEFORE] = counts[GENERATED]
    counts[EXPANDED] += 1
    search.registers[WORK] += search.rules.expansion_work
    raise_lower_bound(counts, _open_bound(search, depth))
    _emit(
        search,
        events.EXPAND,
        state,
        frame[G],
        frame[B],
        search.frames[depth - 1, TAKEN] if depth else 0,
        0,
        0,
    )
    return RUNNING


@inlined
def _has_more_to_try(search: Search, depth: int) -> bool:
    frame = search.frames[depth]
    # Once a path below the node costs just its own lower bound, no other path can cost less.
    satisfied = search.rules.early_exit and frame[G] + frame[B] >= search.ledger.counts[UPPER]
    return frame[NEXT_ARC] < frame[END_ARC] and not satisfied


@inlined
def _try_successor(space: Any, search: Search, depth: int) -> int:
    rules, cache, counts = search.rules, search.cache, search.ledger.counts
    frame, state, child = search.frames[depth], search.states[depth], search.states[depth + 1]
    if counts[GENERATED] >= rules.node_limit:
        return NODE_LIMIT
    raise_lower_bound(counts, _open_bound(search, depth))
    arc = search.arcs[frame[NEXT_ARC]]
    move, cost, b = arc[MOVE], arc[COST], arc[ESTIMATE]
    g = frame[G] + cost
    frame[TAKEN] = move
    space.advance(state, move, child)
    count_generated(search.ledger, 1)
    _emit(search, events.GENERATE, child, cost, b, g, move, 0)
    # A series goes on until its own h prunes an arc, which rules out all the later ones too.
    if space.is_series(state) and g + b < counts[UPPER] and space.next_in_series(state, arc):
        arc[REST] = arc[COST] + arc[ESTIMATE]
    else:
        frame[NEXT_ARC] += 1

    solved = goal = space.is_goal(child)
    slope = NO_SLOPE
    slot = ABSENT if goal else find(cache, child)
    if slot != ABSENT:
        entry = cache.entries[slot]
        touch(cache, slot)
        counts[HITS] += 1
        solved = cache.links[slot, SOLVED] == 1
        slope = entry[NOTE] if rules.literal_reuse else NO_SLOPE
        carried = space.carry(child, entry[VALUE], entry[CLOCK], slope)
        b = carried if solved or rules.literal_reuse else max(b, carried)
        _emit(search, events.HIT, child, b, 1 if solved else 0, entry[VALUE], entry[CLOCK], carried)

    status = RUNNING
    if rules.keeps_g and slot != ABSENT and g >= cache.entries[slot, NOTE]:
        _emit(search, events.DISCARD, child, g, cache.entries[slot, NOTE], 0, 0, 0)
    elif g + b >= counts[UPPER]:
        _emit(search, events.PRUNE, child, cost, b, _skip_siblings(search, frame, cost + b), 0, 0)
    else:
        length = _follow_solved_path(space, search, depth + 1) if solved else 0
        if length == 0:
            if solved:
                _emit(search, events.RECOVER, child, cost, b, 0, 0, 0)
            _push(search, depth, g, b)
            return RUNNING
        b = 0 if goal else b
        _emit(search, events.GOAL if goal else events.REUSE, child, g if goal else cost, b, 0, 0, 0)
        status = _set_incumbent(search, g + b, length)
    _note_successor(space, search, depth, cost + b, solved, slope)
    return status


@inlined
def _skip_siblings(search: Search, frame: Array, pruned_total: Any) -> int:
    """Successors that cost at least as much as a pruned one are pruned too, and cannot lower the backup."""
    left = frame[END_ARC] - frame[NEXT_ARC]
    if not search.rules.shortcuts or left == 0 or search.arcs[frame[NEXT_ARC], REST] < pruned_total:
        return 0
    frame[NEXT_ARC] = frame[END_ARC]
    return left


@inlined
def _push(search: Search, depth: int, g: Any, b: Any) -> None:
    frame = search.frames[depth + 1]
    frame[G], frame[B], frame[OUTSIDE], frame[NEXT_ARC] = g, b, _open_bound(search, depth), UNEXPANDED
    search.registers[DEPTH] = depth + 1


@inlined
def _follow_solved_path(space: Any, search: Search, depth: int) -> int:
    """Extend the stack's moves to a goal by the cache's best moves. Return the length, or 0 at a gap."""
    registers, cache = search.registers, search.cache
    while not space.is_goal(search.states[depth]):
        slot = find(cache, search.states[depth])
        # Nodes above a known break lead into it again; following each of them would be quadratic.
        if depth < registers[LOST_AT]:
            return 0
        if slot == ABSENT or cache.links[slot, SOLVED] == 0 or depth + 1 == len(search.states):
            registers[LOST_AT] = depth
            return 0
        search.frames[depth, TAKEN] = cache.entries[slot, NOTE]
        space.advance(search.states[depth], cache.entries[slot, NOTE], search.states[depth + 1])
        registers[WORK] += STEP_WORK
        depth += 1
    return depth


@inlined
def _set_incumbent(search: Search, cost: Any, length: int) -> int:
    search.ledger.counts[UPPER] = cost
    for depth in range(length):
        search.path[depth] = search.frames[depth, TAKEN]
    search.registers[PATH_LENGTH] = length
    search.registers[LOST_AT] = 0
    search.registers[WORK] += length
    is_proven = cost <= search.ledger.counts[LOWER]
    if is_proven and search.rules.shortcuts and search.registers[DEPTH] > _DEEPEST_UNWINDING:
        return FINISHED
    # A trace shows every incumbent, so it must see this path before the next one replaces it.
    return PAUSED if len(search.log.rows) else RUNNING


@inlined
def _note_successor(space: Any, search: Search, depth: int, total: Any, solved: bool, slope: int) -> None:
    """Count the successor, pruned or not, towards the backed-up value. A tie goes to a SOLVED one."""
    frame = search.frames[depth]
    if total < frame[BEST] or (total == frame[BEST] and solved):
        frame[BEST] = total
        frame[BEST_SOLVED] = 1 if solved and search.rules.solved_labels else 0
        if search.rules.literal_reuse:
            frame[BEST_NOTE] = space.slope(search.states[depth], search.states[depth + 1], slope)
        else:
            frame[BEST_NOTE] = frame[TAKEN]


@inlined
def _back_up(space: Any, search: Search, depth: int) -> int:
    frame, state, cache = search.frames[depth], search.states[depth], search.cache
    if cache.registers[USED] == len(cache.entries) < cache.limit:
        return CACHE_FULL
    if frame[NEXT_ARC] < frame[END_ARC]:
        skipped = events.UNKNOWN if space.is_series(state) else frame[END_ARC] - frame[NEXT_ARC]
        _emit(search, events.LEAVE, state, frame[B], skipped, 0, 0, 0)
    raise_lower_bound(search.ledger.counts, frame[OUTSIDE])
    _emit(search, events.BACKUP, state, frame[B], frame[BEST], 0, 0, 0)
    if frame[BEST_SOLVED]:
        _emit(search, events.LABEL, state, frame[BEST], 0, 0, 0, 0)
    if depth == 0:
        return FINISHED
    search.registers[DEPTH] = depth - 1
    if search.rules.caching:
        _save(space, search, frame, state)
    cost = frame[G] - search.frames[depth - 1, G]
    slope = frame[BEST_NOTE] if search.rules.literal_reuse else NO_SLOPE
    _note_successor(space, search, depth - 1, cost + frame[BEST], frame[BEST_SOLVED] == 1, slope)
    return RUNNING


@inlined
def _save(space: Any, search: Search, frame: Array, state: Array) -> None:
    cache, counts = search.cache, search.ledger.counts
    slot = find(cache, state)
    kind = events.STORE if slot == ABSENT else events.UPDATE
    if slot == ABSENT:
        slot = next_slot(cache)
        if slot == ABSENT:
            _emit(search, events.FULL, state, 0, 0, 0, 0, 0)
            return
        if slot < cache.registers[USED]:
            counts[EVICTIONS] += 1
            counts[HELD] -= 1
            evicted = cache.entries[slot]
            _emit(
                search,
                events.EVICT,
                evicted[KEY:],
                evicted[VALUE],
                1 if cache.links[slot, SOLVED] else 0,
                0,
                0,
                0,
            )
        occupy(cache, slot, state)
        count_stored(counts, 1)
    else:
        touch(cache, slot)
    entry = cache.entries[slot]
    entry[VALUE], entry[CLOCK] = frame[BEST], space.clock(state)
    entry[NOTE] = frame[G] if search.rules.keeps_g else frame[BEST_NOTE]
    cache.links[slot, SOLVED] = frame[BEST_SOLVED]
    add_effort(cache, slot, counts[GENERATED] - frame[GENERATED_BEFORE])
    _emit(search, kind, state, frame[BEST], frame[BEST_SOLVED], entry[EFFORT], frame[G], 0)
