"""What each event changes on screen.

The picture is a set of cells, each a field of one node or arc. A change gives a cell a new value, and the
browser keeps the old one to undo it.
"""

from collections import Counter
from typing import Any

import networkx as nx

from tcbb.replay.routes import NONE, Routes
from tcbb.replay.words import number, plus
from tcbb.trace import Event, Trace

Change = tuple[str, int, Any]
_WITHOUT_A_STACK = ("astar", "astar-mero", "dp")


class Scene:
    """Call `apply` on each event in turn. The attributes describe the search so far.

    A node's fields are its `look`, the `value` written on it, the `detail` for its hover, whether it is
    `done` and so may be folded, and its `entry` in the cache: [sort key, text, note]. An arc's fields are
    its `stroke` and `cost`.
    """

    def __init__(self, trace: Trace, graph: nx.DiGraph) -> None:
        self.options = trace.options
        self.algorithm: str = trace.options["algorithm"]
        self.best_first = self.algorithm in _WITHOUT_A_STACK
        self.has_open_list = self.algorithm.startswith("astar")
        self.timed = trace.instance["problem"] == "sqp"
        self.labels: list[str] = [label for _, label in graph.nodes(data="label")]
        self.arcs = {arc: at for at, arc in enumerate(graph.edges)}
        self.routes = Routes(self.arcs, self.labels, timed=self.timed)
        self.route = self.best_route = NONE
        self.step = -1
        self.stack: list[int] = []
        self.g: dict[int, Any] = {0: 0}
        self.h: dict[int, Any] = {}
        self.b: dict[int, Any] = {}
        self.cached: dict[int, Event] = {}
        self.open: dict[int, int] = {}
        self.evicted: set[int] = set()
        self.expansions: Counter[int] = Counter()
        self.generation: Event = {}
        self.cells: dict[tuple[str, int], Any] = {}
        self._route_to = {0: 0}
        self._times: dict[int, Any] = {}
        self._stored_at: dict[int, int] = {}
        self._changes: list[Change] = []

    def apply(self, event: Event) -> list[Change]:
        self.step += 1
        self._changes = []
        self._follow(event)
        if handle := getattr(self, f"_on_{event['type']}", None):
            handle(event.get("node"), event)
        if "node" in event:
            self._write_on(event["node"])
        return self._changes

    def _set(self, field: str, index: int, value: Any) -> None:
        if self.cells.get((field, index)) != value:
            self.cells[field, index] = value
            self._changes.append((field, index, value))

    def _follow(self, event: Event) -> None:
        """Move `route` to the path that the event is about."""
        kind, node, parent = event["type"], event.get("node"), event.get("parent")
        if kind in ("end", "truncated"):
            self.route = NONE
        elif node is None or kind in ("store", "update", "evict", "full"):
            return
        elif parent is None or (self.best_first and kind in ("expand", "goal")):
            self.route = self._route_to.get(node, self.route)
        elif parent in self._route_to:
            self.route = self.routes.extend(self._route_to[parent], node, event.get("place"))

    def _write_on(self, node: int) -> None:
        g, h, b = self.g.get(node), self.h.get(node), self.b.get(node)
        if self.algorithm == "dp":
            value, detail = f"g {number(g)}", ""
        elif self.has_open_list:
            value, detail = f"f {number(plus(g, b))}", f"g {number(g)}, h {number(b)}"
        else:
            value, detail = f"b {number(b)}", f"h {number(h)}, g {number(g)} on the latest path"
        self._set("value", node, value)
        self._set("detail", node, detail + (f", T {number(self._times.get(node))}" if self.timed else ""))
        if node in self.open:
            rank = [min(plus(g, b), 1e300), (g or 0) * (-1 if self.options["ties"] == "high-g" else 1)]
            self._set("entry", node, [[*rank, self.open[node]], value, f"g {number(g)}"])

    def _rest(self, node: int, otherwise: str) -> None:
        """Give the node its look for when it is not being searched."""
        if node not in self.cached:
            self._set("look", node, otherwise)
        elif self.best_first and node not in self.open and self.expansions[node]:
            self._set("look", node, "closed")
        else:
            self._set("look", node, "solved" if self.cached[node].get("solved") else "cached")

    def _list(self, node: int) -> None:
        """Write the node's cache entry, whose sort key gives the order of eviction."""
        if self.has_open_list:
            return
        entry, policy, stored_at = self.cached[node], self.options["eviction"], self._stored_at[node]
        rank, note = [stored_at], f"stored at {stored_at}" if policy == "fifo" else ""
        if policy == "lru":
            rank, note = [self.step], f"used at {self.step}"
        elif policy == "effort":
            rank, note = [entry.get("effort", 0), stored_at], f"effort {entry.get('effort', 0)}"
        values = [] if self.algorithm == "dp" else [f"b {number(entry['b'])}"]
        values += [
            f"{name} {number(entry[key])}" for name, key in (("g", "g"), ("T", "time")) if key in entry
        ]
        self._set("entry", node, [rank, ", ".join(values), note])

    def _reach(self, node: int, event: Event) -> None:
        self.g[node], self._times[node] = event.get("g", 0), event.get("time")

    def _on_start(self, node: int, event: Event) -> None:
        self.h[node] = self.b[node] = event["b"]
        self._reach(node, event)
        self._set("look", node, "generated")

    def _on_generate(self, node: int, event: Event) -> None:
        self.generation = event
        arc = self.arcs[event["parent"], node]
        self._set("stroke", arc, "seen")
        self._set("cost", arc, number(event["cost"]))
        self.h[node] = event["h"]
        if node not in self.cached:
            self.b[node] = event["h"]
            self._set("look", node, "generated")
        if node not in self.cached or not self.best_first:
            self._reach(node, event)

    def _on_expand(self, node: int, event: Event) -> None:
        if self.best_first:
            self._close()
            self.open.pop(node, None)
            if self.has_open_list:
                self._set("entry", node, None)
        elif self.timed and event["parent"] is not None:
            self._set("cost", self.arcs[event["parent"], node], number(event["g"] - self.g[event["parent"]]))
        self.expansions[node] += event["type"] == "expand"
        self.stack.append(node)
        self.b[node], self._route_to[node] = event["b"], self.route
        self._reach(node, event)
        self._set("look", node, "stack")
        self._set("done", node, None)

    _on_descend = _on_expand

    def _close(self) -> None:
        while self.stack:
            self._rest(self.stack.pop(), "finished")

    def _on_hit(self, node: int, event: Event) -> None:
        self.b[node] = event["b"]
        if self.options["eviction"] == "lru":
            self._list(node)

    def _on_prune(self, node: int, event: Event) -> None:
        if event["parent"] is not None:
            self._set("stroke", self.arcs[event["parent"], node], "pruned")
        is_goal = self.best_route != NONE and self.routes.all[self.best_route].node == node
        self._rest(node, "goal" if is_goal else "pruned")

    def _on_goal(self, node: int, event: Event) -> None:
        if self.best_first:
            self._close()
        if self.open.pop(node, None) is not None:
            self._set("entry", node, None)
        self._set("look", node, "goal")

    def _on_incumbent(self, _: None, event: Event) -> None:
        found = event["source"] == "search" and self.route != NONE
        self.best_route = self.routes.complete(self.route, event) if found else NONE

    def _on_backup(self, node: int, event: Event) -> None:
        self.b[node] = event["new"]
        if event["reason"] == "return":
            self.stack.pop()
            self._rest(node, "finished")
            self._set("done", node, node != 0 or None)
        if self.algorithm == "grec" and node in self.cached:
            time = {"time": self._times[node]} if self.timed else {}
            self.cached[node] = {**self.cached[node], "b": event["new"], **time}
            self._list(node)
        elif event["reason"] == "from_parent" and node in self.open:
            self.open[node] = self.step

    def _on_solved(self, node: int, event: Event) -> None:
        self._set("look", node, "solved")

    def _on_evict(self, node: int, event: Event) -> None:
        del self.cached[node]
        self.evicted.add(node)
        self._set("entry", node, None)
        if node not in self.stack:
            self._set("look", node, "evicted")

    def _on_store(self, node: int, event: Event) -> None:
        self._stored_at[node] = self.step
        self.evicted.discard(node)
        self._adopt_route(node)
        self._on_update(node, event)

    def _on_update(self, node: int, event: Event) -> None:
        self.cached[node] = event
        self._rest(node, "finished")
        self._list(node)

    def _on_full(self, node: int, event: Event) -> None:
        self._set("look", node, "finished" if self.expansions[node] else "generated")

    def _on_improve(self, node: int, event: Event) -> None:
        self._set("stroke", self.routes.all[self._route_to[node]].arc, "pruned")
        self._set("stroke", self.arcs[event["parent"], node], "seen")
        self._reach(node, self.generation)
        if self.timed:
            self.b[node] = self.h[node]
        self._adopt_route(node)
        self._on_update(node, {**self.cached[node], "g": event["new"]})

    def _adopt_route(self, node: int) -> None:
        if self.best_first:
            self._route_to[node] = self.route
        if self.has_open_list:
            self.open[node] = self.step
