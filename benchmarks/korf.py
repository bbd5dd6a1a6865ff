"""IDA* on the 25 cheapest of Korf's 15-puzzles, beside a tight IDA* in plain Python."""

import csv
import time
from pathlib import Path

import tcbb
from benchmarks.measure import Limits, duration, print_table

_INSTANCES = Path(__file__).parents[2] / "shared" / "benchmarks" / "korf100.csv"
_TABLE_SIZES = (0, 2**14, 2**20)
_NEAR = [[to for to in range(16) if abs(at // 4 - to // 4) + abs(at % 4 - to % 4) == 1] for at in range(16)]
_DISTANCE = [[abs(at // 4 - tile // 4) + abs(at % 4 - tile % 4) for at in range(16)] for tile in range(16)]
# By the blank's cell and the one before: each next cell, with the change in h for each tile.
_MOVES = [
    [
        [(to, [far[at] - far[to] for far in _DISTANCE]) for to in _NEAR[at] if to != before]
        for before in range(17)
    ]
    for at in range(16)
]


def _plain_idastar(tiles: list[int]) -> tuple[int, int]:
    """The length of the solution and the nodes generated. It moves tiles in place, and h by table."""
    generated = 0

    def search(blank: int, before: int, h: int, room: int) -> bool:
        nonlocal generated
        for cell, changes in _MOVES[blank][before]:
            generated += 1
            tile = tiles[cell]
            below = h + changes[tile]
            if below < room:
                tiles[blank] = tile
                if not below or search(cell, blank, below, room - 1):
                    return True
                tiles[cell] = tile
        return False

    blank = tiles.index(0)
    threshold = estimate = sum(_DISTANCE[tile][at] for at, tile in enumerate(tiles) if tile)
    while not search(blank, 16, estimate, threshold):
        threshold += 2
    return threshold, generated


def korf(limits: Limits) -> None:
    if not _INSTANCES.exists():
        print("Korf's instances are not at ../shared/benchmarks, so this suite is skipped.")
        return
    cases = sorted(
        csv.DictReader(_INSTANCES.read_text().splitlines()),
        key=lambda case: int(case["ida_star_nodes_generated"]),
    )
    names = ["Plain Python", *(f"tcbb, table of {size:,}" for size in _TABLE_SIZES)]
    totals = {name: [0.0, 0.0] for name in names}
    for case in cases[:25]:
        tiles = list(map(int, case["tiles"].split()))
        began = time.perf_counter()
        runs = [(*_plain_idastar(list(tiles)), time.perf_counter() - began)]
        for size in _TABLE_SIZES:
            result = tcbb.solve(tcbb.PuzzleInstance(tiles=tiles), cache_size=size, compiled=True)
            runs.append((int(result.objective or 0), result.stats.generated, result.stats.seconds))
        for name, (length, generated, seconds) in zip(names, runs, strict=True):
            if length != int(case["optimal_length"]):
                raise SystemExit(f"{name} finds {length} moves for instance {case['id']}.")
            totals[name][0] += generated
            totals[name][1] += seconds
    plain_rate = totals[names[0]][0] / totals[names[0]][1]
    rows = [
        (
            name,
            f"{nodes:,.0f}",
            duration(seconds),
            f"{nodes / seconds / 1e6:.1f}",
            f"{nodes / seconds / plain_rate:.1f}",
        )
        for name, (nodes, seconds) in totals.items()
    ]
    headings = ["IDA*", "Generated", "Time", "Million nodes a second", "× plain Python's rate"]
    print_table("Korf's 25 cheapest instances, all at their published lengths", headings, rows)
