"""A change to any of these counts is a change to the `paper` preset, which the published tables rest on."""

import pytest

import tcbb
from tcbb.problems.generators import random_instance

INSTANCES = {
    "wet": random_instance("wet", 20, 1, rates=(5, 1)),
    "qp": random_instance("qp", 20, 1),
    "sqp": random_instance("sqp", 9, 1),
}


@pytest.mark.parametrize(
    ("problem", "options", "generated", "expanded"),
    [
        ("wet", {"algorithm": "etcbb"}, 105, 60),
        ("wet", {"algorithm": "tcbb"}, 105, 60),
        ("wet", {"algorithm": "dfbb"}, 170, 95),
        ("wet", {"algorithm": "astar"}, 107, 58),
        ("wet", {"algorithm": "astar-mero"}, 107, 58),
        ("wet", {"algorithm": "grec"}, 117, 63),
        ("wet", {"algorithm": "dp"}, 5950, 3958),
        ("wet", {"early_exit": False, "successor_order": "printed"}, 349, 221),
        ("wet", {"algorithm": "astar", "ties": "low-g"}, 118, 64),
        ("qp", {"algorithm": "etcbb"}, 851, 73),
        ("qp", {"algorithm": "tcbb"}, 987, 103),
        ("qp", {"algorithm": "dfbb"}, 13726, 1384),
        ("qp", {"algorithm": "astar"}, 819, 70),
        ("qp", {"algorithm": "astar-mero"}, 819, 70),
        ("qp", {"algorithm": "grec"}, 819, 70),
        ("qp", {"cache_size": 12, "eviction": "lru"}, 2408, 221),
        ("qp", {"cache_size": 12, "eviction": "none"}, 9648, 867),
        ("qp", {"cache_size": 12, "eviction": "fifo"}, 2492, 233),
        ("qp", {"cache_size": 12, "eviction": "random"}, 3849, 351),
        ("qp", {"cache_size": 12, "eviction": "effort"}, 1442, 129),
        ("qp", {"solved_labels": False}, 987, 103),
        ("sqp", {"algorithm": "etcbb"}, 258, 50),
        ("sqp", {"algorithm": "dfbb"}, 260, 51),
        ("sqp", {"algorithm": "grec"}, 186, 31),
    ],
)
def test_node_counts(problem, options, generated, expanded):
    stats = tcbb.solve(INSTANCES[problem], preset="paper", compiled=False, **options).stats
    assert (stats.generated, stats.expanded) == (generated, expanded)
