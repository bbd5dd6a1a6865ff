"""A* with Méró's modification, which passes h-values down and up the arcs of each node that it expands."""

from dataclasses import replace

from tcbb.search.algorithms.astar import ASTAR, AStar, Node
from tcbb.search.successors import Arc


class _Mero(AStar):
    def _generate_all(self, node: Node, arcs: list[Arc]) -> None:
        totals = [arc.cost + self._generate(node, arc).h for arc in arcs]
        if totals and min(totals) > node.h:
            self._run.emit("backup", node.state, old=node.h, new=min(totals), reason="from_successors")
            node.h = min(totals)

    def _generate(self, parent: Node, arc: Arc) -> Node:
        node, inherited = super()._generate(parent, arc), parent.h - arc.cost
        if inherited > node.h:
            along = {"parent": parent.state, "cost": arc.cost}
            self._run.emit("backup", arc.state, old=node.h, new=inherited, reason="from_parent", **along)
            node.h = inherited
            if node.ticket is not None:
                self._open(node)
        return node


ASTAR_MERO = replace(
    ASTAR,
    name="astar-mero",
    title="A* (Méró)",
    search=lambda plan, run: _Mero(plan, run).search(),
    events=(*ASTAR.events, "backup"),
)
