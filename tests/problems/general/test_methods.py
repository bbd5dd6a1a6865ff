"""Which method an instance gets, and what is said when it has no schedule."""

import math
import random

import pytest

import tcbb
from tests.problems.general.oracle import optimum


def general(objective, **fields):
    return {"problem": "general", "objective": objective, **fields}


@pytest.mark.parametrize(
    ("objective", "keys"),
    [
        ("completion", ["weights"]),
        ("completion", ["weights", "precedences"]),
        ("max-lateness", ["due_dates", "precedences"]),
        ("late-jobs", ["due_dates"]),
        ("makespan", ["release_dates", "precedences"]),
    ],
)
def test_a_polynomial_case_needs_no_search_at_any_size(objective, keys):
    chance, jobs = random.Random(0), 2_500
    fields = {key: [chance.randrange(1, 20_000) for _ in range(jobs)] for key in keys}
    if "precedences" in keys:
        fields["precedences"] = [[chance.randrange(job), job] for job in range(1, jobs, 2)]
    times = [chance.randrange(20) for _ in range(jobs)]
    result = tcbb.solve(general(objective, processing_times=times, **fields), compiled=False)
    assert (result.status, result.stats.expanded, len(result.schedule)) == ("optimal", 0, jobs)


@pytest.mark.parametrize(
    ("problem", "jobs"), [("wet", 2_500), ("qp", 300), ("cdd", 9), ("wt", 9), ("sqp", 7)]
)
def test_one_of_the_five_gets_its_own_search(problem, jobs):
    instance = tcbb.generate(problem, jobs)
    own, same = (tcbb.solve(one, compiled=False) for one in (instance, tcbb.GeneralInstance.like(instance)))
    assert (same.status, same.objective, same.stats.generated) == (
        "optimal",
        own.objective,
        own.stats.generated,
    )


def test_any_other_is_refused_past_its_limit():
    with pytest.raises(tcbb.InputError, match="the limit is 2,000"):
        tcbb.generate("general", 2_001)


@pytest.mark.parametrize("objective", ["tardiness", "makespan"])
def test_a_large_instance_has_a_schedule_and_a_bound_before_any_annealing(objective):
    result = tcbb.solve(tcbb.generate("general", 300, objective=objective), time_limit=0, compiled=False)
    assert len(result.schedule) == 300 and result.lower_bound <= result.objective


def test_a_cycle_is_named():
    pairs = [[0, 1], [1, 2], [2, 3], [3, 1]]
    result = tcbb.solve(
        general("makespan", processing_times=[1] * 4, precedences=pairs, job_names=list("ABCD"))
    )
    assert result.status == "infeasible"
    assert result.notes == ["The precedences form a cycle: B before C before D before B. Remove one of them."]


def test_a_conflict_among_many_jobs_is_narrowed_to_those_that_cause_it():
    jobs = 200
    releases, deadlines = [10 * job for job in range(jobs)], [10 * job + 40 for job in range(jobs)]
    for job, window in {20: (500, 512), 90: (503, 515), 150: (501, 517)}.items():
        releases[job], deadlines[job] = window
    data = general("completion", processing_times=[6] * jobs, release_dates=releases, deadlines=deadlines)
    result = tcbb.solve(data, compiled=False)
    assert result.status == "infeasible" and result.notes[0].startswith("J21, J91 and J151 conflict")


def test_the_jobs_that_are_named_have_no_schedule_by_themselves():
    named = 0
    for seed in range(60):
        chance = random.Random(seed)
        releases = [chance.randrange(12) for _ in range(6)]
        fields = {
            "processing_times": [chance.randrange(1, 6) for _ in releases],
            "release_dates": releases,
            "deadlines": [release + chance.randrange(5, 12) for release in releases],
        }
        result = tcbb.solve(general("completion", **fields), compiled=False)
        if result.status == "infeasible":
            jobs = [job for job in range(6) if f"J{job + 1}" in result.notes[0]]
            for spared in (None, *jobs):
                part = {key: [values[job] for job in jobs if job != spared] for key, values in fields.items()}
                assert (optimum(general("completion", **part)) == math.inf) == (spared is None)
            named += 1
    assert named > 10


def test_one_hopeless_job_among_very_many_is_named_alone():
    jobs = 30_000
    data = general("completion", processing_times=[2] * jobs, deadlines=[2 * jobs] * (jobs - 1) + [1])
    assert tcbb.solve(data, compiled=False).notes[0].startswith("J30000 cannot meet its deadline")
