import random
from fractions import Fraction
from itertools import accumulate, combinations

import pytest
from hypothesis import given, settings

import tcbb
from tcbb.problems.generators import random_instance
from tcbb.search.explore import explore
from tests.support import INSTANCES, least_cost


def jobs_of(label):
    spans = [[int(number) for number in part.split("-")] for part in label.strip("{}").split(",") if part]
    return [job for span in spans for job in range(span[0] - 1, span[-1])]


def townsends_bound(instance, jobs, time):
    pairs = [(instance.processing_times[job], instance.weights[job]) for job in jobs]
    pairs.sort(key=lambda pair: (-Fraction(pair[1], pair[0]), -pair[1]))
    ends = accumulate(length for length, _ in pairs)
    cost = sum(weight * (time + end) ** 2 for (_, weight), end in zip(pairs, ends, strict=True))
    return cost - sum(max(w_j - w_i, 0) * p_i * p_j for (p_i, w_i), (p_j, w_j) in combinations(pairs, 2))


@given(INSTANCES["qp"])
def test_townsends_bound_is_admissible_and_consistent(instance):
    space = explore(instance, preset="paper")
    for label, node in space.nodes.items():
        assert node["h"] <= node["true_cost"] == least_cost(instance, jobs_of(label))
    for parent, child, cost in space.edges(data="cost"):
        assert space.nodes[parent]["h"] <= cost + space.nodes[child]["h"]


@settings(max_examples=200)
@given(INSTANCES["qp"])
def test_the_order_rules_keep_a_best_continuation_of_every_node(instance):
    for label, node in explore(instance, preset="fast").nodes.items():
        waiting = jobs_of(label)
        time = sum(instance.processing_times) - sum(instance.processing_times[job] for job in waiting)
        assert node["h"] <= node["true_cost"] == least_cost(instance, waiting, time)
        assert node["h"] == townsends_bound(instance, waiting, time)


@pytest.mark.parametrize("spread", [0, 1, 3])
def test_the_order_rules_agree_with_the_plain_search_on_near_ties(spread):
    chance = random.Random(spread)
    for _ in range(150):
        times = [chance.randint(1, chance.choice([5, 60])) for _ in range(12)]
        weights = [max(0, time + chance.randint(-spread, spread)) for time in times]
        instance = tcbb.QpInstance(processing_times=times, weights=weights)
        fast, paper = (tcbb.solve(instance, preset=preset, compiled=True) for preset in ("fast", "paper"))
        assert fast.objective == paper.objective


def test_ratios_too_close_for_floats_are_ordered_exactly():
    instance = tcbb.QpInstance(processing_times=[1, 2, 3], weights=[2**52 + 1, 2**53 + 1, 3 * 2**52 + 4])
    assert tcbb.solve(instance).objective == least_cost(instance, range(3))


def test_1000_jobs_are_proven():
    assert tcbb.solve(random_instance("qp", 1000, 0), compiled=True).status == "optimal"
