"""The general problem: proofs at 30 jobs, and the first seconds at the largest sizes."""

from benchmarks.cases import OBJECTIVES, generated
from benchmarks.measure import print_table
from benchmarks.outcomes import SUMMARY, percent, summary
from benchmarks.runs import Choices, run_ours

_JOBS, _SEEDS, _PROOF_SECONDS = 30, 5, 30
_FIRST_SECONDS = 5
_LARGE_SIZES = (200, 500, 2_000)


def general(choices: Choices) -> None:
    _proofs(choices)
    _gaps(choices)


def _proofs(choices: Choices) -> None:
    seeds = range(choices.seeds or _SEEDS)
    sets = {
        objective: run_ours([generated(objective, _JOBS, seed) for seed in seeds], _PROOF_SECONDS, choices)
        for objective in OBJECTIVES
    }
    sets["all"] = [row for outcomes in sets.values() for row in outcomes]
    if rows := [(name, *summary(outcomes)) for name, outcomes in sets.items() if outcomes]:
        print_table(f"General, {_JOBS} jobs", ["Objective", *SUMMARY], rows)


def _gaps(choices: Choices) -> None:
    grid = {objective: [generated(objective, jobs, 0) for jobs in _LARGE_SIZES] for objective in OBJECTIVES}
    # The largest instances have no setups to minimise.
    grid["setups"] = [case for case in grid["setups"] if "setup_times" in case.data]
    outcomes = run_ours([case for cases in grid.values() for case in cases], _FIRST_SECONDS, choices)
    gaps = {row.case: "no schedule" if row.objective is None else percent(row.gap) for row in outcomes}
    if gaps:
        rows = [(name, *(gaps.get(case.name, "") for case in cases)) for name, cases in grid.items()]
        print_table("General: gaps", ["Objective", *(f"{jobs:,} jobs" for jobs in _LARGE_SIZES)], rows)
