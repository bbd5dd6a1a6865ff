"""The picture of a search that keeps open and closed nodes, each with the best path into it."""

from typing import Any

import networkx as nx

from tcbb.replay.scene import Scene
from tcbb.replay.words import number, plus
from tcbb.trace import Event, Trace


class FrontierScene(Scene):
    look_names = Scene.look_names | {"stack": "expanding", "cached": "open"}

    def __init__(self, trace: Trace, graph: nx.DiGraph) -> None:
        super().__init__(trace, graph)
        self.open: dict[int, int] = {}
        """The step at which each open node was opened."""

    def strip(self) -> dict[str, Any]:
        order = "least f first" if self.options["cache_size"] else "none"
        return super().strip() | {
            "title": "Open list",
            "order": order,
            "listsAll": False,
            "firstGoesNext": True,
        }

    def _follow(self, event: Event) -> None:
        if event["type"] in ("expand", "goal"):
            self.route = self._route_to.get(event["node"], self.route)
        else:
            super()._follow(event)

    def _texts(self, node: int) -> tuple[str, str]:
        g, b = self.g.get(node), self.b.get(node)
        return f"f {number(plus(g, b))}", f"g {number(g)}, h {number(b)}"

    def _write_on(self, node: int) -> None:
        super()._write_on(node)
        if node in self.open:
            g, b = self.g.get(node), self.b.get(node)
            rank = [min(plus(g, b), 1e300), (g or 0) * (-1 if self.options["ties"] == "high-g" else 1)]
            self._set("entry", node, [[*rank, self.open[node]], self._texts(node)[0], f"g {number(g)}"])

    def _rest(self, node: int, otherwise: str) -> None:
        if node in self.cached and node not in self.open and self.expansions[node]:
            self._set("look", node, "closed")
        else:
            super()._rest(node, otherwise)

    def _list(self, node: int) -> None:
        """`_write_on` keeps an open node's entry up to date."""

    def _open(self, node: int) -> None:
        self.open[node] = self.step

    def _select(self, node: int) -> None:
        while self.stack:
            self._rest(self.stack.pop(), "finished")
        if self.open.pop(node, None) is not None:
            self._set("entry", node, None)

    def _on_expand(self, node: int, event: Event) -> None:
        self._select(node)
        super()._on_expand(node, event)

    def _on_goal(self, node: int, event: Event) -> None:
        self._select(node)
        super()._on_goal(node, event)

    def _on_backup(self, node: int, event: Event) -> None:
        super()._on_backup(node, event)
        if event["reason"] == "from_parent" and node in self.open:
            self._open(node)

    def _on_store(self, node: int, event: Event) -> None:
        self._route_to[node] = self.route
        self._open(node)
        super()._on_store(node, event)

    def _on_improve(self, node: int, event: Event) -> None:
        self._set("stroke", self.routes.all[self._route_to[node]].arc, "pruned")
        self._set("stroke", self.arcs[event["parent"], node], "seen")
        self._reach(node, self.generation)
        if self.timed:
            self.b[node] = self.h[node]
        self._route_to[node] = self.route
        self._open(node)
        self._on_update(node, {**self.cached[node], "g": event["new"]})
