"""Timing a solver in a process of its own, so that its peak memory is its own too."""

import importlib
import multiprocessing
import resource
import statistics
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from rich import box
from rich.console import Console
from rich.table import Table

import tcbb

Value = TypeVar("Value")
MIB = 2**20
_SECONDS_OF_REPEATS = 0.3
_WARM_UP_SECONDS = 1


@dataclass(frozen=True)
class Limits:
    seeds: int
    seconds: float
    peer_seconds: float


@dataclass(frozen=True)
class Timing:
    """`optimum` is None where it was not proven."""

    optimum: float | None
    seconds: float


def in_fresh_process(function: Callable[..., Value], *args: Any) -> Value:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def timed(solve: Callable[[], float | None]) -> Timing:
    """The median of as many runs as fit in a third of a second."""
    times: list[float] = []
    while sum(times) < _SECONDS_OF_REPEATS:
        began = time.perf_counter()
        optimum = solve()
        times.append(time.perf_counter() - began)
    return Timing(optimum, statistics.median(times))


def ours(instance: Any, time_limit: float) -> float | None:
    result = tcbb.solve(instance, time_limit=time_limit, compiled=True)
    return result.objective if result.status == "optimal" else None


def warm_up(instance: Any) -> None:
    """Compile or load whatever the instance's first second of work needs."""
    enough = threading.Event()

    # A time limit would count the wait for the compiler, and these seconds do not.
    def watch(now: tcbb.Progress) -> None:
        if now.seconds > _WARM_UP_SECONDS:
            enough.set()

    tcbb.solve(instance, compiled=True, progress=watch, cancel=enough)


def time_solver(solver: str, instances: Sequence[Any], time_limit: float) -> tuple[list[Timing], int]:
    """Warm timings from instance to proven optimum, and the process's peak bytes.

    `solver` is "tcbb" or "module.function" in `peers`. A peer that misses the limit skips the rest.
    """
    solve: Callable[[Any, float], float | None] = ours
    if solver == "tcbb":
        for instance in instances:
            warm_up(instance)
    else:
        module, name = solver.split(".")
        solve = getattr(importlib.import_module(f"benchmarks.peers.{module}"), name)
        solve(tcbb.generate(instances[0].problem, 3), time_limit)
    timings = []
    for instance in instances:
        timings.append(timed(partial(solve, instance, time_limit)))
        if timings[-1].optimum is None and solver != "tcbb":
            break
    return timings, peak_bytes()


def peak_bytes() -> int:
    if sys.platform == "linux":
        # Linux's ru_maxrss starts from the parent's size.
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def check_agreement(first: Iterable[Timing], second: Iterable[Timing]) -> None:
    for one, other in zip(first, second, strict=False):
        if None not in (one.optimum, other.optimum) and one.optimum != other.optimum:
            raise SystemExit(f"The optima disagree: {one.optimum} and {other.optimum}.")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(*headings, title=title, box=box.MARKDOWN)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False).print(table)
