"""One place for each node, kept for the whole replay."""

from collections.abc import Callable, Iterable

import networkx as nx
import numpy as np

_SWEEPS = 2
# A thin layer spreads over this share of the widest one, which keeps its arcs apart.
_SPREAD = 0.75


def layered_layout(graph: nx.DiGraph) -> dict[int, tuple[int, float]]:
    """Each node's layer, and its place from 0 along it. Neighbours in a layer are at least 1 apart."""
    layers = _layers(graph)
    width = max(map(len, layers), default=1)
    width += width // 4 if width < 12 else 0
    places = dict.fromkeys(graph, (width - 1) / 2)

    def settle(layer: list[int], neighbours: Callable[[int], Iterable[int]], *, reorder: bool) -> None:
        wishes = {}
        for node in layer:
            near = [places[other] for other in neighbours(node)] or [places[node]]
            wishes[node] = sum(near) / len(near)
        if reorder:
            layer.sort(key=lambda node: (wishes[node], node))
        places.update(zip(layer, _spaced([wishes[node] for node in layer], width), strict=True))

    for _ in range(_SWEEPS):
        for layer in layers:
            settle(layer, graph.predecessors, reorder=True)
        for layer in reversed(layers):
            settle(layer, graph.successors, reorder=False)
    return {node: (depth, round(places[node], 3)) for depth, layer in enumerate(layers) for node in layer}


def _layers(graph: nx.DiGraph) -> list[list[int]]:
    """By the longest path from the start, so that every arc points onwards."""
    try:
        return [sorted(layer) for layer in nx.topological_generations(graph)]
    except nx.NetworkXUnfeasible:
        # A search of a user's own problem can end before it notices a cycle.
        return [sorted(layer) for layer in nx.bfs_layers(graph, 0)]


def _spaced(wishes: list[float], width: int) -> list[float]:
    """Places near the wishes, in the same order: the mean of pushing overlaps one way and the other."""
    gaps = np.arange(len(wishes)) * max(1, _SPREAD * width / len(wishes))
    slack = np.array(wishes) - gaps
    pushed = np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]
    return (np.clip(pushed / 2, 0, width - 1 - gaps[-1]) + gaps).tolist()
