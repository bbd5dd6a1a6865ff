"""A* with reopening, and with Méró's modification."""

import heapq
import itertools
from dataclasses import dataclass
from typing import Any

from tcbb.problems.space import Array, Plan
from tcbb.search.ledger import EXPANDED, HITS, UPPER
from tcbb.search.run import Run
from tcbb.search.successors import Arc, Key, Path, Successors


@dataclass(slots=True)
class _Node:
    state: Array
    g: Any
    h: Any
    parent: "_Node | None" = None
    path: Path = None
    ticket: int | None = None
    """Its live entry in the heap, or None once it is closed."""
    series_arc: Arc | None = None
    """Set on the newest node of a series: the next is generated when this one is selected."""


def astar(plan: Plan, run: Run) -> None:
    """Optimal for an admissible heuristic, consistent or not, unless costs depend on the path (SQP)."""
    _AStar(plan, run).search()


class _AStar:
    def __init__(self, plan: Plan, run: Run) -> None:
        self._space = plan.space
        self._run = run
        self._successors = Successors(plan, run)
        self._mero = run.options.algorithm == "astar-mero"
        self._g_sign = -1 if run.options.ties == "high-g" else 1
        self._nodes: dict[Key, _Node] = {}
        self._heap: list[tuple[Any, Any, int, _Node]] = []
        self._tickets = itertools.count()

    def search(self) -> None:
        run, start = self._run, self._successors.start
        self._store(start, _Node(start.state, 0, start.estimate))
        while self._heap:
            f, _, ticket, node = heapq.heappop(self._heap)
            if ticket != node.ticket:
                continue
            if f >= run.counts[UPPER]:
                return
            node.ticket = None
            run.prove(f)
            if self._space.is_goal(node.state):
                run.emit("goal", node.state, parent=node.parent and node.parent.state, g=node.g)
                run.offer(node.g, self._successors.solution(node.path))
                return
            self._continue_series(node)
            self._expand(node)

    def _continue_series(self, node: _Node) -> None:
        if node.series_arc and node.parent:
            arc, node.series_arc = self._successors.after(node.parent.state, node.series_arc), None
            if arc:
                self._generate(node.parent, arc)

    def _expand(self, node: _Node) -> None:
        run = self._run
        arcs = self._successors.of(node.state)
        run.counts[EXPANDED] += 1
        move = node.path[0] if node.path else None
        run.emit(
            "expand", node.state, parent=node.parent and node.parent.state, move=move, g=node.g, b=node.h
        )
        totals = [arc.cost + self._generate(node, arc).h for arc in arcs]
        if self._mero and totals and min(totals) > node.h:
            run.emit("backup", node.state, old=node.h, new=min(totals), reason="from_successors")
            node.h = min(totals)

    def _generate(self, parent: _Node, arc: Arc) -> _Node:
        run, g, path = self._run, parent.g + arc.cost, (arc.move, parent.path)
        run.generate(arc.state, parent=parent.state, move=arc.move, cost=arc.cost, h=arc.estimate, g=g)
        node = self._nodes.get(arc.key)
        if node is None:
            node = _Node(arc.state, g, arc.estimate, parent, path)
            self._store(arc, node)
        else:
            run.counts[HITS] += 1
            run.emit("hit", arc.state, parent=parent.state, b=node.h, solved=False)
            if g < node.g:
                run.emit(
                    "improve", arc.state, parent=parent.state, old=node.g, new=g, reopened=node.ticket is None
                )
                node.state, node.g, node.parent, node.path = arc.state, g, parent, path
                if run.problem.path_dependent:
                    node.h = arc.estimate
                self._open(node)
            else:
                run.emit("prune", arc.state, parent=parent.state, reason="no_better_g", g=g, stored_g=node.g)
        if self._space.is_series(parent.state):
            node.series_arc = arc
        if self._mero and parent.h - arc.cost > node.h:
            new = parent.h - arc.cost
            run.emit(
                "backup",
                arc.state,
                old=node.h,
                new=new,
                reason="from_parent",
                parent=parent.state,
                cost=arc.cost,
            )
            node.h = new
            if node.ticket is not None:
                self._open(node)
        return node

    def _store(self, arc: Arc, node: _Node) -> None:
        self._run.store(node.state, b=node.h, g=node.g)
        self._nodes[arc.key] = node
        self._open(node)

    def _open(self, node: _Node) -> None:
        node.ticket = next(self._tickets)
        heapq.heappush(self._heap, (node.g + node.h, self._g_sign * node.g, node.ticket, node))
