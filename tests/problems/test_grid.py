import random
import threading
from fractions import Fraction

import networkx as nx
import pytest

import tcbb


def random_grid(seed):
    chance = random.Random(seed)
    height, width = chance.randint(1, 4), chance.randint(3, 4)
    cells = chance.choices(chance.choice(["...#", "..#39", ".#02"]), k=height * width)
    for at, mark in zip(chance.sample(range(len(cells)), 3), chance.choice(["SG", "SGG"]), strict=False):
        cells[at] = mark
    return tcbb.GridInstance(
        rows=["".join(cells[at : at + width]) for at in range(0, len(cells), width)],
        diagonal=seed % 2 == 0,
        diagonal_cost=chance.choice([1, 1.414]),
        cut_corners=chance.random() < 0.5,
    )


def as_graph(grid):
    marks = {(r, c): mark for r, row in enumerate(grid.rows) for c, mark in enumerate(row) if mark != "#"}
    graph = nx.DiGraph()
    graph.add_nodes_from(marks)
    for (r, c), (to_r, to_c) in ((tail, head) for tail in marks for head in marks):
        cost, steps = (
            int(marks[to_r, to_c]) if marks[to_r, to_c].isdigit() else 1,
            {abs(r - to_r), abs(c - to_c)},
        )
        if steps == {0, 1}:
            graph.add_edge((r, c), (to_r, to_c), cost=cost)
        elif steps == {1} and grid.diagonal and (grid.cut_corners or {(r, to_c), (to_r, c)} <= marks.keys()):
            graph.add_edge((r, c), (to_r, to_c), cost=cost * Fraction(grid.diagonal_cost))
    return graph, marks


@pytest.mark.parametrize("algorithm", [None, "ucs", "etcbb", "idastar", "rbfs", "bfs"])
def test_the_path_is_dijkstras_and_the_heuristic_is_admissible(algorithm):
    statuses = set()
    for seed in range(80):
        grid = random_grid(seed)
        graph, marks = as_graph(grid)
        start = next(cell for cell in marks if marks[cell] == "S")
        distances = nx.shortest_path_length(graph, start, weight="cost")
        least = min((distances[cell] for cell in distances if marks[cell] == "G"), default=None)
        result = tcbb.solve(grid, algorithm=algorithm, node_limit=20_000)
        statuses.add(result.status)
        assert (result.status == "infeasible") == (least is None)
        if result.path:
            assert float(nx.path_weight(graph, result.path, "cost")) == result.objective
            assert result.lower_bound <= float(least) <= result.objective
            assert result.status != "optimal" or result.objective == float(least)
    assert {"optimal", "infeasible"} <= statuses


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rows": ["S.", "G"]}, r"rows\[1\] has 1 cells"),
        ({"rows": ["S?G"]}, "has '[?]'"),
        ({"rows": ["SSG"]}, "2 S and 1 G"),
        ({"rows": "SG"}, "not a list"),
        ({"rows": ["SG"], "diagonal": "yes"}, "true or false"),
        ({"rows": ["SG"], "diagonal_cost": 0.5}, "from 1 to 2"),
    ],
)
def test_a_bad_grid_is_refused_by_name(fields, words):
    with pytest.raises(tcbb.InputError, match=words):
        tcbb.GridInstance(**fields)


def test_the_look_for_a_way_through_can_be_cancelled():
    cancel = threading.Event()
    cancel.set()
    grid = tcbb.GridInstance(rows=["S" + "." * 39, *["." * 40] * 40, "#" * 40, "G" * 40])
    assert tcbb.solve(grid, cancel=cancel).stop_reason == "cancelled"
    assert tcbb.solve(grid).status == "infeasible"
