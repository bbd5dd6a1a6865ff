import dataclasses
from unittest import mock

import pytest
from hypothesis import given

import tcbb
from tcbb.problems.generators import random_instance
from tcbb.problems.wet import start_times
from tcbb.problems.wet.relaxation import best_multiplier, relax
from tcbb.search.explore import explore
from tcbb.solver import record
from tests.support import INSTANCES, PAPER_EXAMPLE, enumerated_optimum, least_cost, recost


def blocks(space):
    """(U, I, attributes) of the nodes between the start and the goal."""
    for label, node in space.nodes.items():
        if label not in ("start", "goal"):
            yield *map(int, label.strip("()").split(",")), node


@given(INSTANCES["wet"])
def test_both_heuristics_are_admissible_and_the_moves_lose_nothing(instance):
    shortest_first = sorted(range(instance.size), key=instance.processing_times.__getitem__)
    for preset in ("paper", "fast"):
        for unscheduled, start, node in blocks(explore(instance, preset=preset)):
            assert node["h"] <= node["true_cost"] == least_cost(instance, shortest_first[:unscheduled], start)


@given(INSTANCES["wet"])
def test_the_closed_form_is_the_greatest_value_of_the_explicit_matching(instance):
    alpha, beta = instance.earliness_weight, instance.tardiness_weight
    for preset, two_sided in (("paper", False), ("fast", True)):
        for unscheduled, start, node in list(blocks(explore(instance, preset=preset)))[::3]:
            multipliers = range(-alpha * unscheduled * two_sided, beta * unscheduled + 1)
            best = best_multiplier(instance, unscheduled, start, two_sided=two_sided)
            assert node["h"] == max(relax(instance, unscheduled, start, price).bound for price in multipliers)
            assert node["h"] == relax(instance, unscheduled, start, best).bound


@pytest.mark.parametrize("most_to_list", [0, 16])
@given(instance=INSTANCES["wet"])
def test_skipping_start_times_keeps_the_optimum(most_to_list, instance):
    with mock.patch.object(start_times, "MOST_JOBS_TO_LIST", most_to_list):
        assert explore(instance, preset="fast").nodes["start"]["true_cost"] == enumerated_optimum(instance)


def test_the_papers_inconsistent_arc_comes_out_of_the_real_search():
    events = record(PAPER_EXAMPLE, preset="paper").events
    parent, child = (
        next(event for event in events if event.get("label") == label) for label in ("(5, 0)", "(4, 0)")
    )
    assert (events[0]["b"], parent["h"], child["cost"], child["h"]) == (161, 161, 57, 82)
    assert child["parent"] == parent["node"]
    assert relax(PAPER_EXAMPLE, 4, 0, best_multiplier(PAPER_EXAMPLE, 4, 0, two_sided=True)).bound == 118


@pytest.mark.parametrize("preset", ["paper", "fast"])
@pytest.mark.parametrize("due_date", [60_000, 10**12])
def test_a_large_unrestricted_instance_needs_one_dive(preset, due_date):
    instance = dataclasses.replace(tcbb.generate("wet", 2000), due_date=due_date)
    result = tcbb.solve(instance, preset=preset, compiled=True)
    assert (result.status, result.stats.generated) == ("optimal", 2001)
    assert result.objective == recost(instance, result)


@pytest.mark.parametrize("shape", [{"time_step": 10}, {"longest": 1, "time_step": 7}, {"rates": (37, 100)}])
def test_awkward_numbers_agree_with_the_dynamic_program(shape):
    instance = random_instance("wet", 60, 1, **shape)
    searched, tabled = tcbb.solve(instance, compiled=True), tcbb.solve(instance, algorithm="dp")
    assert (searched.status, searched.objective) == ("optimal", tabled.objective)


def test_100_000_jobs_are_proven():
    instance = random_instance("wet", 100_000, 0, rates=(1, 5), tightness="0.9")
    result = tcbb.solve(instance, compiled=True)
    assert (result.status, result.objective) == ("optimal", recost(instance, result))
