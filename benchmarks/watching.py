"""What it costs to watch a long run: its overview, and a window into its middle."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import Any

import tcbb
from benchmarks.measure import MIB, Limits, duration, print_table
from tcbb.player.recording import Whole, record_part

_NODES = 100_000_000
_SHORT = _NODES // 10
_ROUNDS = 7
_SEARCHES: dict[str, tuple[Any, dict[str, Any]]] = {
    "QP, 62 jobs, 2k nodes": (tcbb.generate("qp", 62, 4), {"preset": "paper", "cache_size": 2_048}),
    "SQP, 40 jobs, 1M nodes": (tcbb.generate("sqp", 40), {"preset": "paper", "cache_size": 2**20}),
}


def watching(limits: Limits) -> None:
    """The overview is live, as on the Solve page. A window's time includes its script for the player."""
    rows = []
    for name, (instance, options) in _SEARCHES.items():
        solve = partial(tcbb.solve, instance, compiled=True, progress=lambda now: None, **options)
        solve(node_limit=1)
        ratios = [
            _seconds(partial(solve, node_limit=_SHORT, overview=True))
            / _seconds(partial(solve, node_limit=_SHORT))
            for _ in range(_ROUNDS)
        ]
        whole = Whole.of(solve(node_limit=_NODES, overview=True))
        first = whole.generated // 2
        untraced = _seconds(partial(solve, node_limit=first))
        window = _seconds(partial(record_part, instance, first=first, whole=whole, compiled=True, **options))
        sizes = [_extra_mib(partial(solve, node_limit=nodes)) for nodes in (_SHORT, _NODES)]
        rows.append(
            (
                name,
                f"{whole.generated:,}",
                f"{statistics.median(ratios):.2f}",
                " and ".join(sizes),
                duration(untraced),
                duration(window),
                duration(1.3 * untraced + 2),
            )
        )
    headings = [
        "Search",
        "Nodes",
        "Overview, × time",
        "Its MiB, at 10% and 100%",
        "To the middle",
        "Window there",
        "Target",
    ]
    print_table("Watching a long run", headings, rows)


def _seconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return time.perf_counter() - began


def _extra_mib(solve: Callable[..., Any]) -> str:
    peaks = []
    for overview in (False, True):
        tracemalloc.start()
        solve(overview=overview)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return f"{(peaks[1] - peaks[0]) / MIB:.1f}"
