"""Reading and writing the largest table, beside pandas."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

import tcbb
from benchmarks.measure import Limits, duration, print_table
from tcbb import formats

_JOBS = 1_000_000


def big_table(limits: Limits) -> None:
    with tempfile.TemporaryDirectory() as folder:
        jobs, schedule = Path(folder, "jobs.csv"), Path(folder, "schedule.csv")
        times = tcbb.generate("wet", _JOBS).processing_times
        jobs.write_text("job,processing time\n" + "".join(f"J{at},{p}\n" for at, p in enumerate(times, 1)))
        instance, reading = _timed(lambda: tcbb.read_instance(jobs, due_factor=0.4))
        result = tcbb.solve(instance)
        writing = _timed(lambda: formats.write_schedule(result, instance, schedule))[1]
        frame = pd.read_csv(schedule)
        theirs = _timed(lambda: pd.read_csv(jobs))[1], _timed(lambda: frame.to_csv(schedule, index=False))[1]
    steps = {"Reading": (reading, theirs[0]), "Writing": (writing, theirs[1])}
    steps["Both"] = reading + writing, sum(theirs)
    rows = [(name, *map(duration, pair), f"{pair[0] / pair[1]:.1f}") for name, pair in steps.items()]
    print_table(f"WET, {_JOBS:,} named jobs, CPU time", ["Step", "tcbb", "pandas", "Ratio"], rows)


def _timed(step: Callable[[], Any]) -> tuple[Any, float]:
    began = time.process_time()
    return step(), time.process_time() - began
