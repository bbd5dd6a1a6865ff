"""A place for each node of a typed graph, where its author gave none."""

from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np

from tcbb.replay.layout import layered_layout

Point = tuple[float, float]
# Stress needs every pair of nodes.
_MOST_NODES_BY_STRESS = 300
_ROUNDS = 200
_CANVAS = (100, 50)


def map_layout(
    nodes: Sequence[str],
    arcs: Sequence[tuple[str, str]],
    given: Mapping[str, Sequence[float]],
    start: str | None,
) -> dict[str, Point]:
    """x runs to the right and y down. The start is on the left."""
    graph = nx.DiGraph()
    order = sorted(nodes, key=lambda node: node != start)
    graph.add_nodes_from(range(len(order)))
    number = {node: at for at, node in enumerate(order)}
    graph.add_edges_from((number[tail], number[head]) for tail, head in arcs if tail != head)
    if given:
        return _filled_in(order, graph, given)
    if not order:
        return {}
    if nx.is_directed_acyclic_graph(graph) or len(graph) > _MOST_NODES_BY_STRESS:
        points = np.array(list(layered_layout(graph).values()), float)
    else:
        points = _by_stress(graph.to_undirected())
    points -= points.min(axis=0)
    points = np.round(points / np.maximum(points.max(axis=0), 1e-9) * _CANVAS, 1 if len(order) < 100 else 4)
    return {node: (float(x), float(y)) for node, (x, y) in zip(order, points, strict=True)}


def _by_stress(graph: nx.Graph) -> np.ndarray:
    """Distances on the page follow those in the graph: classical scaling, and then stress majorisation."""
    distances = nx.floyd_warshall_numpy(graph)
    distances[np.isinf(distances)] = distances[np.isfinite(distances)].max() + 1
    squares = distances**2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares
    strengths, axes = np.linalg.eigh(centred / 2)
    points = axes[:, :-3:-1] * np.sqrt(np.abs(strengths[:-3:-1]))
    points *= np.where(points[0] > 0, -1, 1)
    # Twins would otherwise share one place for good.
    points += np.random.default_rng(0).normal(scale=0.05, size=points.shape)
    weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        pull = weights * distances / np.maximum(np.linalg.norm(points[:, None] - points, axis=2), 1e-9)
        points = inverse @ ((np.diag(pull.sum(axis=1)) - pull) @ points)
    return points if len(points) > 2 else np.array([[0.0, 0.0], [1.0, 0.0]])


def _filled_in(order: list[str], graph: nx.DiGraph, given: Mapping[str, Sequence[float]]) -> dict[str, Point]:
    """A node without a place takes a free one near its neighbours."""
    places = {node: (float(given[node][0]), float(given[node][1])) for node in order if node in given}
    gap = (np.ptp(np.array(list(places.values())), axis=0).max() or 10) / max(np.sqrt(len(order)), 2)
    spiral = (
        np.array([(np.cos(2.4 * turn), np.sin(2.4 * turn)) for turn in range(60)])
        * np.sqrt(np.arange(60))[:, None]
        / 2
    )
    for at, node in enumerate(order):
        if node not in places:
            taken = np.array(list(places.values()))
            near = [places[order[other]] for other in nx.all_neighbors(graph, at) if order[other] in places]
            spots = np.mean(near or taken, axis=0) + gap * spiral
            room = np.linalg.norm(spots[:, None] - taken, axis=2).min(axis=1)
            x, y = spots[np.argmax(np.minimum(room, 0.7 * gap))]
            places[node] = float(x), float(y)
    return places
