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
from tcbb.problems.generators import random_instance
from tcbb.problems.instance import Instance


def scale(limits: Limits) -> None:
    """WET with 10,000 and 100,000 jobs: time, and the memory that a solve allocates."""
    sizes = (10_000, 100_000)
    pairs = [
        [random_instance("wet", jobs, seed, rates=(1, 5), tightness="0.9") for jobs in sizes]
        for seed in range(limits.seeds)
    ]
    warm_up(pairs[0][0])
    # The two sizes take turns, so that a change in the machine's speed touches both.
    timings = [[timed(partial(ours, instance, limits.seconds)) for instance in pair] for pair in pairs]
    allocated = [_peak_allocation(instance, limits) for instance in pairs[0]]
    rows = [
        (
            f"{jobs:,}",
            f"{sum(timing.optimum is not None for timing in own)}/{len(own)}",
            duration(median(timing.seconds for timing in own)),
            f"{size / MIB:.1f}",
        )
        for jobs, own, size in zip(sizes, zip(*timings, strict=True), allocated, strict=True)
    ]
    slowdown = median(big.seconds / small.seconds for small, big in timings)
    rows.append(("ratio", "", f"{slowdown:.1f}", f"{allocated[1] / allocated[0]:.1f}"))
    print_table("WET at scale", ["Jobs", "Proven", "Median time", "Peak MiB allocated"], rows)


def _peak_allocation(instance: Instance, limits: Limits) -> int:
    tracemalloc.start()
    ours(instance, limits.seconds)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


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
