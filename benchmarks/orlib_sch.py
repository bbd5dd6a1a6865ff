"""OR-Library's common due date instances (Biskup and Feldmann), checked against their published values."""

import csv
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

import tcbb
from benchmarks.measure import duration, print_table, warm_up

SIZES = (10, 20, 50, 100, 200, 500, 1000)


class Name(NamedTuple):
    jobs: int
    instance: int
    due_factor: str


@dataclass(frozen=True)
class Outcome:
    name: Name
    objective: float
    lower_bound: float
    cpu_seconds: float

    @property
    def gap(self) -> float:
        return 1 - self.lower_bound / self.objective


def _read_values(path: Path, column: str) -> dict[Name, int]:
    if not path.is_file():
        raise typer.BadParameter(f"{path} is missing. Give the folder of the sch files and their values.")
    with path.open(newline="") as file:
        return {
            Name(int(row["n"]), int(row["k"]), row["h"]): int(row[column]) for row in csv.DictReader(file)
        }


def _compile() -> None:
    """Ordinary times need the tables, and long ones need the search."""
    warm_up(tcbb.generate("cdd", 100))
    times = [1_000_003 * job % 99_991 for job in range(1, 30)]
    rates = [1] * len(times)
    warm_up(
        tcbb.CddInstance(
            processing_times=times, due_date=sum(times) // 4, earliness_weights=rates, tardiness_weights=rates
        )
    )


def _solve(folder: Path, time_limit: float, name: Name) -> Outcome:
    path = folder / f"sch{name.jobs}.txt"
    instance = tcbb.read_instance(path, instance=name.instance, due_factor=float(name.due_factor))
    began = time.process_time()
    result = tcbb.solve(instance, time_limit=time_limit)
    assert result.objective is not None
    return Outcome(name, result.objective, result.lower_bound, time.process_time() - began)


def _summary(jobs: int, outcomes: list[Outcome], published: dict[Name, int]) -> list[object]:
    seconds = [outcome.cpu_seconds for outcome in outcomes]
    return [
        jobs,
        f"{sum(outcome.gap == 0 for outcome in outcomes)} of {len(outcomes)}",
        sum(outcome.objective < published[outcome.name] for outcome in outcomes),
        sum(outcome.objective > published[outcome.name] for outcome in outcomes),
        f"{max(outcome.gap for outcome in outcomes):.4%}",
        duration(max(seconds)),
        duration(sum(seconds)),
    ]


def main(
    folder: Annotated[Path, typer.Argument(help="The sch files and their values.")] = Path("../shared/orlib"),
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each instance.")] = 60,
    size: Annotated[list[int] | None, typer.Option(help="Jobs; may be repeated. Default: all sizes.")] = None,
    workers: Annotated[int, typer.Option(min=1)] = 1,
) -> None:
    """Solve each instance with warm code. Stops with an error if a result contradicts a known value."""
    published = _read_values(folder / "sch_published.csv", "value")
    optima = _read_values(folder / "sch_optima.csv", "optimum")
    sizes = sorted(set(size or SIZES))
    if not set(sizes) <= set(SIZES):
        raise typer.BadParameter(f"Choose sizes from {', '.join(map(str, SIZES))}.")
    names = [name for name in published if name.jobs in sizes]
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _compile) as pool:
        outcomes = list(pool.map(partial(_solve, folder, time_limit), names))
    print_table(
        "OR-Library sch: beside the published values, in CPU time",
        ["Jobs", "Proven", "Better", "Worse", "Worst gap", "Slowest", "Total"],
        (_summary(jobs, [one for one in outcomes if one.name.jobs == jobs], published) for jobs in sizes),
    )
    for outcome in outcomes:
        known = optima.get(outcome.name, published[outcome.name])
        if outcome.lower_bound > known or outcome.objective < optima.get(outcome.name, 0):
            raise SystemExit(f"{outcome} contradicts the known value {known}.")
    matched = [one.lower_bound == one.objective == optima[one.name] for one in outcomes if one.name in optima]
    print(f"{sum(matched)} of {len(matched)} known optima were proven.")


if __name__ == "__main__":
    typer.run(main)
