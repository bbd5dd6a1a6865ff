"""The one benchmark command. Run it from the project's root, on an otherwise idle machine."""

import os
import platform
import subprocess
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from benchmarks import big_table, first_run, general, korf, large, overheads, versus, watching
from benchmarks.measure import Limits


def _script(module: str) -> Callable[[Limits], object]:
    """A suite that has options of its own, run with its defaults."""
    return lambda limits: subprocess.run([sys.executable, "-m", f"benchmarks.{module}"], check=True)


SUITES: dict[str, Callable[[Limits], object]] = {
    "peers": versus.peers,
    "awkward": versus.awkward,
    "scale": large.scale,
    "large": large.large,
    "general": general.general,
    "korf": korf.korf,
    "memory": overheads.memory,
    "watching": watching.watching,
    "tracing": overheads.tracing,
    "start-up": first_run.first_run,
    "big-table": big_table.big_table,
    "orlib-wt": _script("orlib_wt"),
    "orlib-sch": _script("orlib_sch"),
    "paint": _script("paint"),
}


def main(
    suites: Annotated[list[str] | None, typer.Argument(help=f"{', '.join(SUITES)}. Default: all.")] = None,
    seeds: Annotated[int, typer.Option(min=1, help="Instances in each set.")] = 10,
    time_limit: Annotated[float, typer.Option(min=0, help="Our seconds for each instance.")] = 60,
    peer_time_limit: Annotated[float, typer.Option(min=0, help="A peer's seconds for each instance.")] = 10,
) -> None:
    """Measure tcbb beside its peers. Stops with an error if any two optima disagree."""
    for name in suites or ():
        if name not in SUITES:
            raise typer.BadParameter(f"There is no suite {name!r}. Choose from {', '.join(SUITES)}.")
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}", flush=True)
    for name in suites or SUITES:
        SUITES[name](Limits(seeds, time_limit, peer_time_limit))


if __name__ == "__main__":
    typer.run(main)
