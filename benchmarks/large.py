"""How large an instance can be proven."""

import tracemalloc
from functools import partial
from statistics import median

from benchmarks.measure import (
    MIB,
    Limits,
    duration,
    in_fresh_process,
    ours,
    print_table,
    time_solver,
    timed,
    warm_up,
)
from tcbb.experiments.generators import random_instance


def scale(limits: Limits) -> None:
    """WET with 10,000 and 100,000 jobs: time, and the memory that a solve allocates."""
    rows = []
    for jobs in (10_000, 100_000):
        instances = [
            random_instance("wet", jobs, seed, rates=(1, 5), tightness="0.9") for seed in range(limits.seeds)
        ]
        warm_up(instances[0])
        timings = [timed(partial(ours, instance, limits.seconds)) for instance in instances]
        tracemalloc.start()
        ours(instances[0], limits.seconds)
        allocated = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append(
            (jobs, sum(t.optimum is not None for t in timings), median(t.seconds for t in timings), allocated)
        )
    shown = [
        (f"{jobs:,}", f"{proven}/{limits.seeds}", duration(time), f"{size / MIB:.1f}")
        for jobs, proven, time, size in rows
    ]
    ratios = ("ratio", "", f"{rows[1][2] / rows[0][2]:.1f}", f"{rows[1][3] / rows[0][3]:.1f}")
    print_table("WET at scale", ["Jobs", "Proven", "Median time", "Peak MiB allocated"], [*shown, ratios])


def large(limits: Limits) -> None:
    """QP with 1,000 and 300 jobs, and SQP with 50 and 35."""
    sets = {
        "QP, 1,000 jobs, weights 1..9": partial(random_instance, "qp", 1000),
        "QP, 300 jobs, weights 1..99": partial(random_instance, "qp", 300, heaviest=99),
        "SQP, 50 jobs, setups 0..9": partial(random_instance, "sqp", 50),
        "SQP, 35 jobs, setups 0..99": partial(random_instance, "sqp", 35, longest_setup=99),
    }
    rows = []
    for name, make in sets.items():
        timings, peak = in_fresh_process(
            time_solver, "tcbb", list(map(make, range(limits.seeds))), limits.seconds
        )
        proven, times = sum(t.optimum is not None for t in timings), [t.seconds for t in timings]
        rows.append(
            (name, f"{proven}/{len(times)}", duration(median(times)), duration(max(times)), peak // MIB)
        )
    print_table("Large instances", ["Instances", "Proven", "Median", "Slowest", "Peak MiB"], rows)
