"""The general problem: proofs at 20 jobs, and the first seconds at the largest sizes."""

from statistics import median

import tcbb
from benchmarks.measure import Limits, duration, print_table
from tcbb.problems.shop.objectives import OBJECTIVES

_PROOF_SECONDS = 10
_FIRST_SECONDS = 5
_LARGE_SIZES = (200, 500, 2_000)


def general(limits: Limits) -> None:
    """`tcbb generate general`: release dates, precedences, and up to 500 jobs, five families."""
    for jobs in (20, 100):
        tcbb.solve(tcbb.generate("general", jobs), node_limit=1, compiled=True)
    rows = []
    for objective in OBJECTIVES:
        results = [_solved(objective, 20, seed, _PROOF_SECONDS) for seed in range(limits.seeds)]
        times = [result.stats.seconds for result in results]
        proven = sum(result.status == "optimal" for result in results)
        gaps = [_gap(objective, jobs) for jobs in _LARGE_SIZES]
        rows.append(
            (objective, f"{proven}/{len(results)}", duration(median(times)), duration(max(times)), *gaps)
        )
    headings = [
        "Objective",
        "20 jobs proven",
        "Median",
        "Slowest",
        *(f"Gap, {jobs:,}" for jobs in _LARGE_SIZES),
    ]
    print_table(f"General: proofs in {_PROOF_SECONDS} s, and gaps after {_FIRST_SECONDS} s", headings, rows)


def _solved(objective: str, jobs: int, seed: int, seconds: float) -> tcbb.Result:
    return tcbb.solve(
        tcbb.generate("general", jobs, seed, objective=objective), time_limit=seconds, compiled=True
    )


def _gap(objective: str, jobs: int) -> str:
    if objective == "setups" and jobs == max(_LARGE_SIZES):
        return "no setups"
    gap = _solved(objective, jobs, 0, _FIRST_SECONDS).gap
    return "no schedule" if gap is None else f"{gap:.1%}"
