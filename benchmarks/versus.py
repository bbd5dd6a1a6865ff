"""tcbb beside its peers, on the same seeded instances."""

import dataclasses
import importlib.util
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import geometric_mean
from typing import Any

from benchmarks.measure import (
    MIB,
    Limits,
    check_agreement,
    duration,
    in_fresh_process,
    print_table,
    time_solver,
)
from benchmarks.peers import numpy_dp
from tcbb.problems.generators import random_instance

NUMPY_DP = "numpy_dp.solve"
_PACKAGES = {"numpy_dp": "numpy", "didp": "didppy", "cp_sat": "ortools"}
_MOST_TABLE_BYTES = 4 * 2**30


def _wet_instances(jobs: int, seeds: int, **shape: Any) -> list[Any]:
    """The four settings of the paper's Table 2 and two with α = β, taken in turn."""
    settings = list(product([(5, 1), (1, 5), (1, 1)], ["0.6", "0.9"]))
    return [
        random_instance("wet", jobs, seed, rates=rates, tightness=tightness, **shape)
        for seed in range(seeds)
        for rates, tightness in [settings[seed % len(settings)]]
    ]


def peers(limits: Limits) -> None:
    """WET with 2,000 jobs, QP with 100 and SQP with 14, beside NumPy, DIDP and CP-SAT."""
    seeds = range(limits.seeds)
    contests = {
        "WET, 2,000 jobs": (
            _wet_instances(2000, limits.seeds),
            {"NumPy DP": NUMPY_DP, "DIDP": "didp.solve_wet", "CP-SAT": "cp_sat.solve_wet"},
        ),
        "QP, 100 jobs": (
            [random_instance("qp", 100, seed) for seed in seeds],
            {"DIDP": "didp.solve_qp_plainly", "DIDP, Townsend": "didp.solve_qp", "CP-SAT": "cp_sat.solve_qp"},
        ),
        "SQP, 14 jobs": (
            [random_instance("sqp", 14, seed) for seed in seeds],
            {"DIDP": "didp.solve_sqp", "CP-SAT": "cp_sat.solve_sqp"},
        ),
    }
    rows = [(name, *row) for name, contest in contests.items() for row in _contest(*contest, limits)]
    print_table("Geometric means", ["Problem", "Solver", "Proven", "Time", "× our time", "Peak MiB"], rows)


def _contest(
    instances: Sequence[Any], rivals: dict[str, str], limits: Limits
) -> Iterator[tuple[object, ...]]:
    own, peak = in_fresh_process(time_solver, "tcbb", instances, limits.seconds)
    proven = sum(timing.optimum is not None for timing in own)
    yield "tcbb", f"{proven}/{len(own)}", duration(geometric_mean(t.seconds for t in own)), "1", peak // MIB
    for name, solver in rivals.items():
        if not importlib.util.find_spec(_PACKAGES[solver.split(".")[0]]):
            yield name, "install the extra 'peers'", "", "", ""
            continue
        theirs, peak = in_fresh_process(time_solver, solver, instances, limits.peer_seconds)
        check_agreement(own, theirs)
        proven = sum(timing.optimum is not None for timing in theirs)
        over = "" if proven == len(theirs) else "over "
        ratios = [their.seconds / our.seconds for our, their in zip(own, theirs, strict=False)]
        ratio = f"{over}{geometric_mean(ratios):,.0f} (least {min(ratios):,.0f})"
        yield (
            name,
            f"{proven}/{len(theirs)}",
            over + duration(geometric_mean(t.seconds for t in theirs)),
            ratio,
            peak // MIB,
        )


def awkward(limits: Limits) -> None:
    """WET with coarse, equal or widely spread times, beside the NumPy dynamic program."""
    kinds: list[tuple[str, dict[str, int], tuple[int, ...]]] = [
        ("multiples of 10", {"time_step": 10}, (500, 2000)),
        ("all 50", {"longest": 1, "time_step": 50}, (3000,)),
        ("up to 10^6", {"longest": 10**6}, (8, 12, 20, 40, 1000)),
    ]
    rows = []
    for name, shape, sizes in kinds:
        for jobs in sizes:
            # Off the times' common divisor, where the bound is at its weakest.
            instances = [
                dataclasses.replace(instance, due_date=instance.due_date // 10 * 10 + 3)
                for instance in _wet_instances(jobs, limits.seeds, **shape)
            ]
            own = in_fresh_process(time_solver, "tcbb", instances, limits.seconds)[0]
            proven = sum(timing.optimum is not None for timing in own)
            rows.append(
                (
                    name,
                    jobs,
                    f"{proven}/{len(own)}",
                    duration(max(t.seconds for t in own)),
                    _worst(instances, own),
                )
            )
    print_table(
        "Awkward WET", ["Times", "Jobs", "Proven", "Our slowest", "Worst ours / DP, where DP > 0.1 s"], rows
    )


def _worst(instances: Sequence[Any], own: Sequence[Any]) -> str:
    if max(map(numpy_dp.table_bytes, instances)) > _MOST_TABLE_BYTES:
        return "the DP needs over 4 GiB"
    theirs = in_fresh_process(time_solver, NUMPY_DP, instances, 0)[0]
    check_agreement(own, theirs)
    ratios = [
        our.seconds / their.seconds for our, their in zip(own, theirs, strict=True) if their.seconds > 0.1
    ]
    return f"{max(ratios):.2g}" if ratios else "none"
