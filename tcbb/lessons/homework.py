"""The problems of a first course in search."""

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
    "Arad": (366, 0, 17),
    "Bucharest": (0, 66, 45),
    "Craiova": (160, 38, 54),
    "Dobreta": (242, 16, 53),
    "Eforie": (161, 100, 51),
    "Fagaras": (176, 47, 20),
    "Giurgiu": (77, 59, 56),
    "Hirsova": (151, 98, 38),
    "Iasi": (226, 84, 10),
    "Lugoj": (244, 16, 35),
    "Mehadia": (241, 17, 44),
    "Neamt": (234, 66, 3),
    "Oradea": (380, 15, 0),
    "Pitesti": (100, 50, 39),
    "Rimnicu Vilcea": (193, 32, 31),
    "Sibiu": (253, 27, 18),
    "Timisoara": (329, 1, 29),
    "Urziceni": (80, 80, 38),
    "Vaslui": (199, 92, 22),
    "Zerind": (374, 5, 8),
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
EIGHT_PUZZLE = PuzzleInstance(tiles=[2, 8, 3, 1, 6, 4, 7, 0, 5], goal=[1, 2, 3, 8, 0, 4, 7, 6, 5])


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
    )
