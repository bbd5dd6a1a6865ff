"""WT and SQP under the time-indexed bound, forced on for instances small enough to enumerate."""

import random
import threading
from contextlib import ExitStack, contextmanager
from itertools import accumulate, permutations, product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tcbb.problems.time_indexed.local_search import LocalSearch
from tcbb.problems.time_indexed.machine import NO_SETUPS, Machine

import tcbb
from tcbb.options import EVICTIONS, Options
from tcbb.problems.generators import random_instance
from tcbb.problems.instance import Sequencing
from tcbb.problems.sqp import fast as sqp_fast
from tcbb.problems.sqp import network as sqp_network
from tcbb.problems.time_indexed import climbing, network, tuning
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.wt import fast as wt_fast
from tcbb.search.explore import explore
from tcbb.search.run import Run
from tcbb.solver import record
from tests.support import CROSSOVER, least_cost, numbers, reference_cases

BY_G = [{"algorithm": name} for name in ("tcbb", "astar", "astar-mero")]
SETTINGS = [
    *({"cache_size": size, "eviction": policy} for size, policy in product((1, 8), EVICTIONS)),
    {},
    {"cache_size": 0},
    {"early_exit": False, "solved_labels": False},
    {"algorithm": "dfbb"},
    {"algorithm": "grec"},
]


@contextmanager
def forced(*, poor=True, steps=None, nodes=None):
    """The network on any size. `poor` leaves all improving to the search, and few `nodes` coarsen it."""
    with ExitStack() as stack:

        def replace(owner, name, value):
            stack.enter_context(patch.object(owner, name, value))

        replace(wt_fast, "_MOST_SIMPLE_JOBS", 0)
        replace(sqp_fast, "_MOST_SIMPLE_JOBS", 0)
        replace(tuning, "_FEWEST_CELLS_PER_JOB", 1)
        replace(climbing, "_LONGEST_MEMORY", 2)
        if poor:
            offer = LocalSearch.offer
            replace(LocalSearch, "offer", lambda self, order: self._run.solution or offer(self, order))
            replace(LocalSearch, "climb", lambda *_: None)
            replace(tuning, "beam_search", lambda *_: None)
        if steps is not None:
            step, left = Ascent.step, iter(range(steps, -(10**9), -1))
            replace(Ascent, "step", lambda self, slope: next(left) > 0 and step(self, slope))
        if nodes is not None:
            replace(network, "_MOST_NODES", nodes)
        yield


def solve_every_way(instance, choices, **forcing):
    """The results under each setting. The plan does not depend on most of them, so it is made once."""
    plans, plan = {}, type(instance).plan

    def remembered(self, options, run):
        kind = options.algorithm == "grec"
        if kind not in plans:
            with forced(**forcing):
                plans[kind] = plan(self, options, run), run.solution
        made, solution = plans[kind]
        run.offer(self.cost(solution), solution)
        return made

    with patch.object(type(instance), "plan", remembered):
        return [tcbb.solve(instance, compiled=False, **setting) for setting in choices]


def tardiness(instance, order):
    ends = accumulate(instance.processing_times[job] for job in order)
    lateness = (end - instance.due_dates[job] for job, end in zip(order, ends, strict=True))
    return sum(instance.weights[job] * max(0, late) for job, late in zip(order, lateness, strict=True))


def optimum(instance):
    if instance.problem == "sqp":
        return least_cost(instance, range(instance.size))
    return min(tardiness(instance, order) for order in permutations(range(instance.size)))


def assert_proven(results, value):
    assert {(result.status, result.objective, result.lower_bound) for result in results} == {
        ("optimal", value, value)
    }


@st.composite
def wt_instances(draw, longest=(2, 9), heaviest=(1, 9)):
    jobs = draw(st.sampled_from([6, 6, 6, 5, 4, 2, 1]))
    times = draw(numbers(jobs, 1, draw(st.sampled_from(longest))))
    return tcbb.WtInstance(
        processing_times=times,
        weights=draw(numbers(jobs, draw(st.integers(0, 1)), draw(st.sampled_from(heaviest)))),
        due_dates=draw(numbers(jobs, 0, sum(times) // draw(st.integers(1, 3)))),
    )


@st.composite
def sqp_instances(draw, longest=(2, 9), heaviest=(1, 9)):
    """Jobs come in families that share their setups, but for one that may be a little off."""
    jobs, most = draw(st.sampled_from([6, 6, 5, 5, 4, 2, 1])), draw(st.sampled_from(longest))
    families = draw(st.just(list(range(jobs))) | numbers(jobs, 0, jobs - 1))
    times, weights = draw(numbers(jobs, 1, most)), draw(numbers(jobs, 0, draw(st.sampled_from(heaviest))))
    rows = [draw(numbers(jobs, 0, most)) for _ in range(jobs + 1)]
    setups = [[rows[row][column] for column in families] for row in [*families, jobs]]
    setups[draw(st.integers(0, jobs))][0] += draw(st.integers(0, 1))
    return tcbb.SqpInstance(
        processing_times=times,
        weights=weights,
        setup_times=setups[:jobs],
        initial_setup_times=setups[jobs],
    )


INSTANCES = {"wt": wt_instances, "sqp": sqp_instances}
STEPS = st.sampled_from([0, 2, 12])


@settings(max_examples=20)
@given(instance=wt_instances(longest=(2, 9, 10**6)))
def test_wt_with_the_plain_bound(instance):
    choices = product(("paper", "fast"), SETTINGS + BY_G)
    results = [tcbb.solve(instance, preset=preset, compiled=False, **setting) for preset, setting in choices]
    assert_proven(results, optimum(instance))
    assert {tardiness(instance, [row.job for row in result.schedule]) for result in results} == {
        results[0].objective
    }


@settings(max_examples=20)
@given(instance=wt_instances(longest=(2, 9, 10**6), heaviest=(1, 9, 10**9)))
def test_priced_time_gives_a_lower_bound(instance):
    machine = Machine(*map(instance.whole, ("processing_times", "weights", "due_dates")), NO_SETUPS, False)
    run = Run(instance, Options())
    assert wt_fast._priced_bound(LocalSearch(machine, np.arange(instance.size), run), run) <= optimum(
        instance
    )


@pytest.mark.parametrize("problem", INSTANCES)
@given(data=st.data(), steps=STEPS)
def test_the_search_finds_the_optimum_from_a_poor_incumbent(problem, data, steps):
    instance = data.draw(INSTANCES[problem]())
    choices = SETTINGS + (BY_G if problem == "wt" else [])
    assert_proven(solve_every_way(instance, choices, steps=steps), optimum(instance))


@pytest.mark.parametrize("problem", INSTANCES)
@given(data=st.data(), steps=STEPS, nodes=st.sampled_from([60, 200]), poor=st.booleans())
def test_coarse_cells_and_costs_near_the_limit(problem, data, steps, nodes, poor):
    heaviest = (9, 10**9) if problem == "wt" else (9, 1000)
    instance = data.draw(INSTANCES[problem](longest=(30, 10**6), heaviest=heaviest))
    results = solve_every_way(instance, [{}, {"cache_size": 1}], steps=steps, nodes=nodes, poor=poor)
    assert_proven(results, optimum(instance))


@pytest.mark.parametrize("problem", INSTANCES)
@settings(max_examples=20)
@given(data=st.data())
def test_the_whole_method_with_its_heuristics(problem, data):
    instance = data.draw(INSTANCES[problem]())
    assert_proven(solve_every_way(instance, [{}], poor=False), optimum(instance))


@given(instance=wt_instances(), steps=STEPS)
def test_wt_bounds_never_exceed_the_true_cost(instance, steps):
    with forced(steps=steps):
        spaces = [explore(instance, preset=preset) for preset in ("paper", "fast")]
    for space in spaces:
        for node in space.nodes.values():
            assert node["true_cost"] is None or node["h"] <= node["true_cost"]


@given(instance=sqp_instances(longest=(9, 20)), steps=STEPS)
def test_sqp_values_hold_for_all_continuations_and_not_only_the_networks(instance, steps):
    with forced(steps=steps):
        events = record(instance, compiled=False).events
    paths, times = {0: ()}, {}
    for event in events:
        if event["type"] == "generate":
            paths[event["node"]] = (*paths[event["parent"]], event["place"]["job"])
            times[event["node"]] = event["place"]["end"]
        if event["type"] in ("generate", "hit", "backup") and event["node"]:
            path = paths[event["node"]]
            true_cost = least_cost(
                instance, set(range(instance.size)) - set(path), times[event["node"]], path[-1]
            )
            assert max(event.get(name, 0) for name in ("h", "b", "carried", "new")) <= true_cost


def sqp_machine(instance):
    setups = np.array([*instance.setup_times, instance.initial_setup_times])
    lengths, weights = instance.whole("processing_times"), instance.whole("weights")
    return Machine(lengths, weights, 0 * lengths, setups, True)


@given(instance=sqp_instances())
def test_putting_a_pair_of_one_family_in_order_never_costs_more(instance):
    before = sqp_network.precedences(sqp_machine(instance))
    assert not (before & before.T).any()
    costs = {
        order: instance.cost(Sequencing(np.array(order))) for order in permutations(range(instance.size))
    }
    for (first, second), order in product(np.argwhere(before).tolist(), costs):
        if order.index(second) < order.index(first):
            exchanged = tuple({first: second, second: first}.get(job, job) for job in order)
            assert costs[exchanged] <= costs[order]


@given(instance=sqp_instances(longest=(9, 30)), unit=st.integers(1, 20), data=st.data())
def test_coarse_sqp_cells_never_overcharge_a_schedule(instance, unit, data):
    machine, run = sqp_machine(instance), Run(instance, Options(), compiled=False)
    schedule = Sequencing(np.array(data.draw(st.permutations(range(instance.size)))))
    run.offer(instance.cost(schedule) + 1, schedule)
    unordered = np.zeros((instance.size, instance.size), bool)
    built = sqp_network.build(machine.setups + machine.lengths, machine.weights, unordered, unit, run)
    node, charged = network.SOURCE, 0
    for job in [*schedule.order, instance.size + 1]:
        heads = built.heads[built.first_arc[node] : built.first_arc[node + 1]]
        (node,) = heads[built.labels[heads, network.JOB] == job]
        charged += built.costs[node]
    assert network.unscaled(built, charged) <= instance.cost(schedule)


def test_an_exact_value_carried_to_any_other_time_is_a_lower_bound():
    for seed in range(5):
        instance = random_instance("sqp", 5, seed, longest=9, longest_setup=20)
        with forced(steps=0):
            run = Run(instance, Options(), compiled=False)
            plan = instance.plan(run.options, run)
        state = np.zeros_like(plan.start)
        plan.space.advance(plan.start, 0, state)
        now = int(plan.space.clock(state))
        for then in range(1, 3 * now):
            stored = least_cost(instance, range(1, 5), then, 0)
            assert plan.space.carry(state, stored, then, -1, state) <= least_cost(
                instance, range(1, 5), now, 0
            )


def renumbered(instance, chance):
    order = chance.sample(range(instance.size), instance.size)
    return tcbb.SqpInstance(
        processing_times=[instance.processing_times[job] for job in order],
        weights=[instance.weights[job] for job in order],
        initial_setup_times=[instance.initial_setup_times[job] for job in order],
        setup_times=[[instance.setup_times[before][job] for job in order] for before in order],
    )


@pytest.mark.parametrize("source", ["own", "reference"])
def test_the_crossover_cases_also_renumbered(source):
    chance = random.Random(0)
    cases = [("own", CROSSOVER, optimum(CROSSOVER))] if source == "own" else reference_cases("sqp_crossover")
    for (_, instance, value), steps in product(cases, (0, 1, 5, 20)):
        with forced(steps=steps):
            assert_proven(
                [tcbb.solve(renumbered(instance, chance) if steps else instance, compiled=True)], value
            )


@pytest.mark.parametrize("problem", INSTANCES)
def test_interpreted_and_compiled_runs_give_the_same_events(problem):
    instance = random_instance(problem, 9, 1, longest=9)
    traces = []
    for switch, poor in product((False, True), repeat=2):
        with forced(steps=3, poor=poor):
            traces.append(record(instance, cache_size=4, compiled=switch))
    assert [trace.events[:-1] for trace in traces[:2]] == [trace.events[:-1] for trace in traces[2:]]
    assert traces[1].result["stats"]["evictions"] > 0


@pytest.mark.parametrize(("problem", "jobs", "longest"), [("wt", 22, 99), ("wt", 22, 10**6), ("sqp", 19, 99)])
def test_just_past_the_switch_both_bounds_agree(problem, jobs, longest):
    instance = random_instance(problem, jobs, 0, longest=longest)
    trace = record(instance, compiled=True)
    assert trace.events[trace.steps_before_the_search]["heuristic"] == "the time-indexed bound"
    with patch.object(wt_fast, "_MOST_SIMPLE_JOBS", jobs), patch.object(sqp_fast, "_MOST_SIMPLE_JOBS", jobs):
        assert_proven([tcbb.solve(instance, compiled=problem == "sqp")], trace.result["objective"])


def test_sets_of_more_than_one_word():
    instance = random_instance("wt", 70, 0, longest=9)
    with forced():
        results = [tcbb.solve(instance, compiled=True)]
    assert_proven(results, tcbb.solve(instance, compiled=True).objective)
    assert results[0].stats.generated > 0


@pytest.mark.parametrize(("problem", "jobs"), [("wt", 60), ("wt", 5000), ("sqp", 60)])
def test_a_run_that_is_stopped_at_once_has_a_schedule(problem, jobs):
    cancel = threading.Event()
    cancel.set()
    result = tcbb.solve(tcbb.generate(problem, jobs), cancel=cancel)
    assert (result.status, result.stop_reason, len(result.schedule)) == ("feasible", "cancelled", jobs)


def test_the_ascent_reaches_the_top_of_a_narrow_ridge():
    steepness, top = np.array([1.0, 30.0, 1000.0]), np.array([5.0, -2.0, 1.0])
    ascent = Ascent(np.zeros(3), 1.0)
    for _ in range(300):
        if not ascent.step(steepness * np.sign(top - ascent.point)):
            break
    assert ascent.point == pytest.approx(top, abs=1e-3)
