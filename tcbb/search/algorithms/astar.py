"""A* with reopening. It is optimal for an admissible heuristic, consistent or not."""

import heapq
import itertools
from dataclasses import dataclass
from typing import Any

from tcbb.problems.space import Array, Plan
from tcbb.search.algorithm import Algorithm, keeps_only_the_cheapest_path
from tcbb.search.ledger import EXPANDED, HITS, UPPER
from tcbb.search.run import Run
from tcbb.search.successors import Arc, Key, Path, Successors


@dataclass(slots=True)
class Node:
    state: Array
    g: Any
    h: Any
    parent: "Node | None" = None
    path: Path = None
    ticket: int | None = None
    """Its live entry in the heap, or None once it is closed."""
    series_arc: Arc | None = None
    """Set on the newest node of a series: the next is generated when this one is selected."""


class AStar:
    def __init__(self, plan: Plan, run: Run) -> None:
        self._space = plan.space
        self._run = run
        self._successors = Successors(plan, run)
        self._g_sign = -1 if run.options.ties == "high-g" else 1
        self._nodes: dict[Key, Node] = {}
        self._heap: list[tuple[Any, Any, int, Node]] = []
        self._tickets = itertools.count()

    def search(self) -> None:
        run, start = self._run, self._successors.start
        self._store(start, Node(start.state, 0, start.estimate))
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

    def _continue_series(self, node: Node) -> None:
        if node.series_arc and node.parent:
            arc, node.series_arc = self._successors.after(node.parent.state, node.series_arc), None
            if arc:
                self._generate(node.parent, arc)

    def _expand(self, node: Node) -> None:
        run = self._run
        arcs = self._successors.of(node.state)
        run.counts[EXPANDED] += 1
        move = node.path[0] if node.path else None
        run.emit(
            "expand", node.state, parent=node.parent and node.parent.state, move=move, g=node.g, b=node.h
        )
        self._generate_all(node, arcs)

    def _generate_all(self, node: Node, arcs: list[Arc]) -> None:
        for arc in arcs:
            self._generate(node, arc)

    def _generate(self, parent: Node, arc: Arc) -> Node:
        run, g, path = self._run, parent.g + arc.cost, (arc.move, parent.path)
        run.generate(arc.state, parent=parent.state, move=arc.move, cost=arc.cost, h=arc.estimate, g=g)
        node = self._nodes.get(arc.key)
        if node is None:
            node = Node(arc.state, g, arc.estimate, parent, path)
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
        return node

    def _store(self, arc: Arc, node: Node) -> None:
        self._run.store(node.state, b=node.h, g=node.g)
        self._nodes[arc.key] = node
        self._open(node)

    def _open(self, node: Node) -> None:
        node.ticket = next(self._tickets)
        heapq.heappush(self._heap, (node.g + node.h, self._g_sign * node.g, node.ticket, node))


ASTAR = Algorithm(
    name="astar",
    title="A*",
    search=lambda plan, run: AStar(plan, run).search(),
    options=("ties",),
    events=("hit", "improve", "store", "full"),
    unsoundness=keeps_only_the_cheapest_path,
)
