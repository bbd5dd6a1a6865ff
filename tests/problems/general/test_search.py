"""Every bound, rule and carried value of the general problem, against enumeration."""

import math
import os
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import pytest

import tcbb
from tcbb.problems import general
from tcbb.problems.general import changeovers, planning, special, timetable
from tcbb.problems.general.local_search import LocalSearch
from tcbb.problems.time_indexed import climbing, prices
from tests.problems.general.oracle import OBJECTIVES, awkward, optimum, recost
from tests.support import reference_cases

SEEDS = range(int(os.environ.get("TCBB_SEEDS", 40)))


def assert_solved(data, best, **options):
    result = tcbb.solve(data, **{"compiled": False, **options})
    if best == math.inf:
        assert (result.status, result.objective, list(result.schedule)) == ("infeasible", None, []), (
            data,
            options,
        )
    else:
        assert (result.status, result.objective, result.lower_bound) == ("optimal", best, best), (
            data,
            options,
        )
        assert recost(data, result) == best
    return result


@contextmanager
def patched(*changes):
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(patch.object(*change))
        yield


NO_SHORTCUTS = (general, "classic_for", lambda shop: None), (general, "special_case", lambda shop: None)


def poor_incumbent(best):
    """The strong bounds need one, so offer only schedules that leave the search something to find."""
    offer = LocalSearch.offer

    def only_if_poor(search, order):
        ends = planning.best_ends(search._shop, order)
        if planning.total_cost(search._shop, order, ends) > best:
            offer(search, order)

    return (LocalSearch, "offer", only_if_poor), (LocalSearch, "_climb", lambda *args: None)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_both_presets_with_any_cache(objective):
    for seed in SEEDS:
        data = awkward(objective, seed, 5 if objective == "earliness-tardiness" else 6)
        best = optimum(data)
        assert_solved(data, best)
        assert_solved(data, best, preset="paper")
        with patched(*NO_SHORTCUTS, (LocalSearch, "offer", lambda *args: None)):
            for cache_size in (0, 2, 1000):
                assert_solved(data, best, cache_size=cache_size, early_exit=seed % 2 == 0)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_bounds_for_large_instances_on_small_ones(objective):
    for seed in SEEDS[::2]:
        data = awkward(objective, 1000 + seed, 5)
        best = optimum(data)
        lowered = [
            (planning, "_MOST_SIMPLE_JOBS", 0),
            (planning, "_MOST_UNPRICED_JOBS", 0),
            (prices, "_STEPS", 30),
            (prices, "_PERIODS", 3 + seed % 20),
            (changeovers, "_MOST_TOURED_FAMILIES", 15 * (seed % 4 == 0)),
            (timetable, "_MOST_CELLS_PER_JOB", [2, 4, 200][seed % 3]),
            (timetable, "_FEWEST_CELLS_PER_JOB", 0),
            (timetable, "_MOST_WORK", 4000),
        ]
        with patched(*NO_SHORTCUTS, *lowered, *poor_incumbent(best)):
            assert_solved(data, best, cache_size=[1, 1000][seed % 4 == 0])
            assert tcbb.solve(data, node_limit=0, compiled=False).lower_bound <= best


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_classic_rules_and_the_special_methods(objective):
    with patched((special, "_MOST_JOBS_TO_WATCH", 0)):
        for seed in range(2 * len(SEEDS)):
            data = awkward(
                objective, 2000 + seed, 4 if objective == "earliness-tardiness" else 6, constraints=0.2
            )
            if seed % 4 == 0 and "setup_times" in data:
                data["setup_times"] = [data["setup_times"][0]] * len(data["setup_times"])
                data["initial_setup_times"] = data["setup_times"][0]
            assert_solved(data, optimum(data))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_other_algorithms(objective):
    settings = [{"algorithm": name} for name in ("dfbb", "grec", "rbfs", "smastar")]
    settings += [{"algorithm": "idastar", "cache_size": 3}, {"algorithm": "astar", "tree": True}]
    for seed in SEEDS[::2]:
        data = awkward(objective, 3000 + seed, 4)
        best = optimum(data)
        for setting in settings:
            assert_solved(data, best, preset="paper", **setting)
        for name in ("dfs", "greedy", "astar"):
            result = tcbb.solve(data, preset="paper", algorithm=name, allow_unsound=True, compiled=False)
            assert result.lower_bound <= best and (result.status != "infeasible" or best == math.inf)
            assert result.status != "optimal" or result.objective == best


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_stopped_search_brackets_the_optimum(objective):
    for seed in SEEDS[::2]:
        data = awkward(objective, 4000 + seed, 5)
        best = optimum(data)
        for limit in ({"node_limit": seed % 12}, {"time_limit": 0}):
            result = tcbb.solve(data, preset=["fast", "paper"][seed % 4 == 0], compiled=False, **limit)
            assert result.lower_bound <= best and (result.status != "infeasible" or best == math.inf)
            if result.schedule:
                assert result.objective == recost(data, result) and result.gap >= 0
                assert (
                    (result.status == "optimal")
                    == (result.lower_bound == result.objective)
                    == (result.gap == 0)
                )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_climb_keeps_the_constraints_and_counts_its_cost_truly(objective):
    retime = climbing.Climb.retime
    checked = []

    def checking(climb, ends, costs):
        if climb._registers[climbing._MOVES]:
            checked.append(
                climb.cost >= costs.sum() if objective == "earliness-tardiness" else climb.cost == costs.sum()
            )
        retime(climb, ends, costs)

    small = (planning, "_MOST_SIMPLE_JOBS", 0), (planning, "_MOST_TIMETABLED_JOBS", 0)
    with patched(*NO_SHORTCUTS, *small, (climbing.Climb, "retime", checking)):
        for seed in SEEDS[::3]:
            data = awkward(objective, 5004 + 5 * seed, 5, constraints=0.7)
            assert_solved(data, optimum(data))
    assert checked and all(checked)


def test_every_reference_case():
    for _, instance, best in reference_cases("general"):
        assert_solved(instance.to_dict(), math.inf if best is None else best, compiled=True)
