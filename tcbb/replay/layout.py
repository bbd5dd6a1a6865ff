"""One place for each node, kept for the whole replay."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations, islice, pairwise
from statistics import fmean

import networkx as nx
import numpy as np

# Up to this many arcs, it is worth counting the crossings of several sweeps to keep the best.
_FEW_ARCS = 300
_MOST_SWEEPS = 6
# A thin layer spreads over this share of the widest one, which keeps its arcs apart.
_SPREAD = 0.6
# The room that an arc takes in a layer that it crosses, where a node takes 1.
_BEND_WIDTH = 0.3
_MOST_BENDS = 10_000

Places = dict[int, float]
Positions = dict[int, tuple[int, float]]
Bends = dict[tuple[int, int], list[float]]


def layered_layout(graph: nx.DiGraph) -> Positions:
    """Each node's layer, and its place from 0 along it. Neighbours in a layer are at least 1 apart."""
    return layered_drawing(graph)[0]


def layered_drawing(graph: nx.DiGraph) -> tuple[Positions, Bends]:
    """The nodes' positions, and for each arc that skips layers, a place of its own in each of them."""
    # An entry from before a window may never be drawn.
    if aside := [node for node in nx.isolates(graph) if node]:
        positions, bends = layered_drawing(nx.restricted_view(graph, aside, []).copy())
        return {node: positions.get(node, positions[0]) for node in graph}, bends
    layers = _layers(graph)
    depths = {node: depth for depth, layer in enumerate(layers) for node in layer}
    short, chains = _with_bends(graph, layers, depths)
    sweeps = _sweeps(short, layers)
    if short.number_of_edges() <= _FEW_ARCS:
        places = min(islice(sweeps, _MOST_SWEEPS), key=lambda places: _crossings(short, depths, places))
    else:
        places = next(sweeps)
    edge = min(places.values(), default=0)
    places = {node: round(place - edge, 3) for node, place in places.items()}
    bends = {arc: [places[bend] for bend in chain] for arc, chain in chains.items()}
    return {node: (depths[node], places[node]) for node in graph}, bends


def _with_bends(
    graph: nx.DiGraph, layers: list[list[int]], depths: dict[int, int]
) -> tuple[nx.DiGraph, dict[tuple[int, int], list[int]]]:
    """Each long arc becomes a chain of bends: nodes numbered below 0, which join `layers` and `depths`."""
    long_arcs = [(tail, head) for tail, head in graph.edges if abs(depths[head] - depths[tail]) > 1]
    if not 0 < sum(abs(depths[head] - depths[tail]) - 1 for tail, head in long_arcs) <= _MOST_BENDS:
        return graph, {}
    short, chains = graph.copy(), defaultdict(list)
    short.remove_edges_from(long_arcs)
    for tail, head in long_arcs:
        way = 1 if depths[head] > depths[tail] else -1
        for depth in range(depths[tail] + way, depths[head], way):
            bend = -len(depths)
            depths[bend] = depth
            layers[depth].append(bend)
            chains[tail, head].append(bend)
        short.add_edges_from(pairwise([tail, *chains[tail, head], head][::way]))
    return short, chains


def _widths(layer: list[int]) -> np.ndarray:
    return np.where(np.array(layer) < 0, _BEND_WIDTH, 1)


def _sweeps(graph: nx.DiGraph, layers: list[list[int]]) -> Iterator[Places]:
    """Sugiyama's barycentre method: move each node towards the mean of its neighbours, again and again."""
    width = max((_widths(layer).sum() for layer in layers), default=1)
    places = dict.fromkeys(graph, (width - 1) / 2)

    def settle(order: Iterable[list[int]], neighbours: Callable[[int], Iterable[int]], reorder: bool) -> None:
        for layer in order:
            wishes = {
                node: fmean([places[near] for near in neighbours(node)] or [places[node]]) for node in layer
            }
            if reorder:
                layer.sort(key=wishes.__getitem__)
            spaced = _spaced([wishes[node] for node in layer], _widths(layer), width)
            places.update(zip(layer, spaced, strict=True))

    while True:
        settle(layers, graph.predecessors, reorder=True)
        for order in (layers[::-1], layers):
            settle(order, partial(nx.all_neighbors, graph), reorder=False)
        yield dict(places)
        settle(layers[::-1], graph.successors, reorder=True)


def _crossings(graph: nx.DiGraph, depths: dict[int, int], places: Places) -> int:
    arcs = defaultdict(list)
    for tail, head in graph.edges:
        arcs[depths[tail], depths[head]].append((places[tail], places[head]))
    pairs = (pair for between in arcs.values() for pair in combinations(between, 2))
    return sum((first[0] - second[0]) * (first[1] - second[1]) < 0 for first, second in pairs)


def _layers(graph: nx.DiGraph) -> list[list[int]]:
    """By the longest path from the start, so that every arc points onwards."""
    try:
        return [sorted(layer) for layer in nx.topological_generations(graph)]
    except nx.NetworkXUnfeasible:
        # With cycles, by the shortest path instead.
        layers = [sorted(layer) for layer in nx.bfs_layers(graph, 0)]
        unreached = sorted(graph.nodes - {node for layer in layers for node in layer})
        return [*layers, unreached] if unreached else layers


def _spaced(wishes: list[float], widths: np.ndarray, width: float) -> list[float]:
    """Places near the wishes, in the same order: the mean of pushing overlaps one way and the other."""
    stretch = max(1, min(_SPREAD * width / widths.sum(), 1 + width / 20))
    gaps = (np.cumsum(widths) - (widths + widths[0]) / 2) * stretch
    slack = np.array(wishes) - gaps
    pushed = np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]
    return (np.clip(pushed / 2, 0, max(width - 1 - gaps[-1], 0)) + gaps).tolist()


def tree_layout(parents: list[int]) -> tuple[list[int], list[float]]:
    """Layers and places for a tree in which each parent comes before its children. No two arcs cross.

    Subtrees are pushed together as far as their outlines allow, and a parent is centred over its children.
    """
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents[1:], 1):
        children[parent].append(node)
    offsets = [0.0] * len(parents)
    # For each finished subtree, the least and greatest place in each of its layers, from its own root.
    outlines: dict[int, np.ndarray] = {}
    for node in reversed(range(len(parents))):
        below = np.empty((0, 2))
        for child in children[node]:
            outline = outlines.pop(child)
            shared = min(len(below), len(outline))
            offsets[child] = float((below[:shared, 1] - outline[:shared, 0]).max() + 1) if shared else 0.0
            outline = outline + offsets[child]
            merged = np.column_stack([below[:shared, 0], outline[:shared, 1]])
            below = np.concatenate([merged, below[shared:], outline[shared:]])
        middle = offsets[children[node][-1]] / 2 if children[node] else 0.0
        for child in children[node]:
            offsets[child] -= middle
        outlines[node] = np.concatenate([np.zeros((1, 2)), below - middle])
    layers = [0] * len(parents)
    for node, parent in enumerate(parents[1:], 1):
        layers[node], offsets[node] = layers[parent] + 1, offsets[parent] + offsets[node]
    edge = min(offsets, default=0)
    return layers, [round(place - edge, 3) for place in offsets]
