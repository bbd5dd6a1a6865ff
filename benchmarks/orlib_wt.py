"""Prove OR-Library's weighted tardiness instances, and check each value against the published one.

The exit status is 1 if a result contradicts a published value.
"""

import argparse
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from rich.console import Console
from rich.progress import track
from rich.table import Table

import tcbb
from benchmarks.measure import warm_up

_PUBLISHED = {40: "wtopt40.txt", 50: "wtopt50.txt", 100: "wtbest100b.txt"}
_INSTANCES = 125


class Case(NamedTuple):
    file: Path
    number: int
    published: int
    time_limit: float


class Outcome(NamedTuple):
    case: Case
    proven: bool
    objective: float | None
    lower_bound: float
    generated: int
    cpu_seconds: float

    @property
    def contradicts(self) -> bool:
        published = self.case.published
        return self.lower_bound > published or (self.objective is not None and self.objective < published)


def solve(case: Case) -> Outcome:
    instance = tcbb.read_instance(case.file, instance=case.number)
    began = time.process_time()
    result = tcbb.solve(instance, time_limit=case.time_limit, compiled=True)
    seconds = time.process_time() - began
    proven = result.status == "optimal"
    return Outcome(case, proven, result.objective, result.lower_bound, result.stats.generated, seconds)


def load_kernels() -> None:
    """Load the compiled code, so that no case pays for it. Few instances need all of it."""
    for seed in range(10):
        warm_up(tcbb.generate("wt", 100, seed))


def summary(outcomes: dict[int, list[Outcome]]) -> Table:
    table = Table("Set", "Proven", "At published", "Searched", "Median s", "Slowest s", "Total s")
    table.caption = "CPU seconds. Searched: the cases that the bound at the start did not settle."
    for jobs, rows in outcomes.items():
        seconds = [row.cpu_seconds for row in rows]
        table.add_row(
            f"wt{jobs}",
            f"{sum(row.proven for row in rows)}/{len(rows)}",
            str(sum(row.objective == row.case.published for row in rows)),
            str(sum(row.generated > 0 for row in rows)),
            *(f"{figure(seconds):.2f}" for figure in (statistics.median, max, sum)),
        )
    return table


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path("../shared/orlib"))
    parser.add_argument("--sizes", type=int, nargs="+", choices=list(_PUBLISHED), default=list(_PUBLISHED))
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each instance")
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    cases = {}
    for jobs in arguments.sizes:
        file, values = arguments.folder / f"wt{jobs}.txt", arguments.folder / _PUBLISHED[jobs]
        if not (file.exists() and values.exists()):
            parser.error(f"{arguments.folder} lacks {file.name} or {values.name}. Give OR-Library's folder.")
        published = enumerate(values.read_text().split()[:_INSTANCES], 1)
        cases[jobs] = [Case(file, number, int(value), arguments.time_limit) for number, value in published]
    outcomes, console = {}, Console()
    with ProcessPoolExecutor(arguments.workers, initializer=load_kernels) as pool:
        for jobs, some in cases.items():
            outcomes[jobs] = list(track(pool.map(solve, some), f"wt{jobs}", len(some), transient=True))
    console.print(summary(outcomes))
    unsettled = [row for rows in outcomes.values() for row in rows if row.contradicts or not row.proven]
    for row in unsettled:
        verdict = "CONTRADICTION" if row.contradicts else "Not proven"
        console.print(
            f"{verdict}: {row.case.file.name} number {row.case.number} "
            f"gave {row.lower_bound} to {row.objective}, and the published value is {row.case.published}."
        )
    return int(any(row.contradicts for row in unsettled))


if __name__ == "__main__":
    sys.exit(main())
