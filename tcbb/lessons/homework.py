"""The problems of a first course in search."""

import math

from tcbb.problems.graph import GraphInstance
from tcbb.problems.grid import GridInstance
from tcbb.problems.puzzle import PuzzleInstance

# The distances are those of Russell and Norvig's "Artificial Intelligence: A Modern Approach".
_ROADS = {
    "Oradea": {"Zerind": 71, "Sibiu": 151},
    "Zerind": {"Arad": 75},
    "Arad": {"Timisoara": 118, "Sibiu": 140},
    "Timisoara": {"Lugoj": 111},
    "Lugoj": {"Mehadia": 70},
    "Mehadia": {"Dobreta": 75},
    "Dobreta": {"Craiova": 120},
    "Sibiu": {"Fagaras": 99, "Rimnicu Vilcea": 80},
    "Rimnicu Vilcea": {"Pitesti": 97, "Craiova": 146},
    "Craiova": {"Pitesti": 138},
    "Fagaras": {"Bucharest": 211},
    "Pitesti": {"Bucharest": 101},
    "Giurgiu": {"Bucharest": 90},
    "Bucharest": {"Urziceni": 85},
    "Neamt": {"Iasi": 87},
    "Urziceni": {"Vaslui": 142, "Hirsova": 98},
    "Iasi": {"Vaslui": 92},
    "Hirsova": {"Eforie": 86},
}
# The straight-line distance to Bucharest, and where to draw the town.
_TOWNS = {
    "Arad": (366, 0, 19),
    "Bucharest": (0, 69, 43),
    "Craiova": (160, 39, 56),
    "Dobreta": (242, 18, 56),
    "Eforie": (161, 94, 56),
    "Fagaras": (176, 50, 19),
    "Giurgiu": (77, 62, 56),
    "Hirsova": (151, 100, 41),
    "Iasi": (226, 85, 9),
    "Lugoj": (244, 19, 36),
    "Mehadia": (241, 5, 46),
    "Neamt": (234, 66, 3),
    "Oradea": (380, 24, 0),
    "Pitesti": (100, 52, 42),
    "Rimnicu Vilcea": (193, 35, 32),
    "Sibiu": (253, 29, 17),
    "Timisoara": (329, 0, 33),
    "Urziceni": (80, 83, 34),
    "Vaslui": (199, 98, 21),
    "Zerind": (374, 5, 3),
}
ROMANIA = GraphInstance(
    arcs=[
        (*ends, km)
        for town, roads in _ROADS.items()
        for to, km in roads.items()
        for ends in ((town, to), (to, town))
    ],
    start="Arad",
    goals=["Bucharest"],
    heuristic={town: facts[0] for town, facts in _TOWNS.items()},
    positions={town: facts[1:] for town, facts in _TOWNS.items()},
)
MAZE = GridInstance(
    rows=["....#.......", ".##.#.####..", ".S#...55.#..", "..####55.#.#", "......55.#.G", ".###.....#.."],
)
EIGHT_PUZZLE = PuzzleInstance(
    tiles=[2, 8, 3, 1, 6, 4, 7, 0, 5], goal=[1, 2, 3, 8, 0, 4, 7, 6, 5], heuristic="misplaced"
)


def martelli(size: int) -> GraphInstance:
    """Martelli's (1977) graph from node `size` to node 0, on which A* makes 2^(size − 1) expansions."""
    arcs = [
        (f"n{tail}", f"n{head}", 2 ** (tail - 2) + tail - 2 ** (head - 1) - head)
        for tail in range(size, 1, -1)
        for head in range(tail - 1, 0, -1)
    ]
    return GraphInstance(
        arcs=[*arcs, ("n1", "n0", 2 ** (size - 1) + size - 2)],
        start=f"n{size}",
        goals=["n0"],
        heuristic={f"n{node}": 2 ** (node - 1) + 2 * node - 3 for node in range(2, size + 1)},
        positions=_round_a_bend(size),
    )


def _round_a_bend(size: int) -> dict[str, tuple[int, int]]:
    """Every node has an arc to every later one, and on an ellipse no arc passes behind a node."""
    turns = {node: math.tau * (size - node) / size for node in range(1, size + 1)}
    places = {
        f"n{node}": (round(40 - 40 * math.cos(turn)), round(28 - 28 * math.sin(turn)))
        for node, turn in turns.items()
    }
    return places | {"n0": (-12, 56)}
