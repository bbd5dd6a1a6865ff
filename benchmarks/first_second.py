"""How good the schedule is after one second, at 200 jobs."""

from benchmarks.cases import OBJECTIVES, generated, published
from benchmarks.measure import print_table
from benchmarks.outcomes import excess, number, percent
from benchmarks.runs import Choices, run_ours

_JOBS, _SECONDS = 200, 30
_MARKS = (1, 5)


def first_second(choices: Choices) -> None:
    """Beside the published optimum, or else the same run's last schedule."""
    cases = [generated(objective, _JOBS, 0) for objective in OBJECTIVES]
    cases += [case for case in published("wt_large") if len(case.data["processing_times"]) == _JOBS][12::25]
    rows = []
    for row in run_ours(cases, _SECONDS, choices):
        best = row.objective if row.optimum is None else row.optimum
        rows.append(
            (row.case, number(best), *(percent(excess(row.objective_at(mark), best)) for mark in _MARKS))
        )
    print_table("Above the best known", ["Case", "Best", *(f"After {mark} s" for mark in _MARKS)], rows)
