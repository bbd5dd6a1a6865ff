"""The time of a node in this checkout, beside that in an older commit."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Annotated, Any

import typer

from benchmarks.measure import print_table

ROOT = Path(__file__).parents[1]
_NODES = 2_000_000
_SEARCHES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "QP, 60 jobs, 2k nodes": ("qp", 60, {"cache_size": 2048}),
    "QP, 60 jobs, TCBB": ("qp", 60, {"cache_size": 2048, "algorithm": "tcbb"}),
    "SQP, 26 jobs": ("sqp", 26, {}),
    "WET, 400 jobs, as printed": (
        "wet",
        400,
        {"cache_size": 512, "early_exit": False, "successor_order": "printed"},
    ),
    "WT, 40 jobs": ("wt", 40, {}),
}
# Only the released interface. Where `recovered` is not counted apart, `generated` includes it.
_TIMER = f"""
import ast, sys, tcbb
for line in sys.stdin:
    problem, jobs, options = ast.literal_eval(line)
    instance = tcbb.generate(problem, jobs, 45)
    stats = tcbb.solve(instance, preset="paper", compiled=True, node_limit={_NODES}, **options).stats
    print(stats.seconds / (stats.generated + getattr(stats, "recovered", 0)), flush=True)
"""


def main(
    commit: Annotated[str, typer.Argument(help="The commit to compare with.")],
    rounds: Annotated[int, typer.Option(min=1, help="Runs of each side, taken in turn.")] = 21,
) -> None:
    with ExitStack() as stack:
        old = stack.enter_context(tempfile.TemporaryDirectory())
        archive = subprocess.check_output(["git", "archive", commit, "tcbb"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(old, filter="data")
        timers = [stack.enter_context(_timer(folder, old)) for folder in (old, str(ROOT))]
        rows = []
        for name, search in _SEARCHES.items():
            pairs = [[_ask(timer, search) for timer in timers] for _ in range(rounds)]
            times = (f"{median(side) * 1e9:.1f}" for side in zip(*pairs, strict=True))
            rows.append((name, *times, f"{median(now / then for then, now in pairs):.2f}"))
    print_table("Nanoseconds a node, paper preset, medians", ["Search", commit, "Now", "Ratio"], rows)


def _timer(folder: str, cache: str) -> "subprocess.Popen[str]":
    environment = {**os.environ, "PYTHONPATH": folder, "TCBB_CACHE_DIR": cache}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _TIMER], stdin=pipe, stdout=pipe, text=True, env=environment
    )


def _ask(timer: Any, search: object) -> float:
    print(search, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


if __name__ == "__main__":
    typer.run(main)
