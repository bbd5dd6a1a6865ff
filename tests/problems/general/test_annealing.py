"""Local search: what it says that a change costs, and what it finds."""

import math
from itertools import combinations_with_replacement, permutations

import numpy as np
import pytest

import tcbb
from tcbb.options import Options
from tcbb.problems.shop import line as lines
from tcbb.problems.shop.annealing import Annealing
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.moves import NO_MOVE, new_dice, propose
from tcbb.problems.time_indexed.prices import prove_by_prices
from tcbb.search.run import Run
from tests.problems.general.oracle import OBJECTIVES, awkward, keeps_precedences, least_cost, optimum

ANNEALED = [objective for objective in OBJECTIVES if objective != "max-lateness"]


def instance_of(data):
    return tcbb.GeneralInstance(**{key: value for key, value in data.items() if key != "problem"})


def true_cost(data, order):
    return least_cost(data, list(order)) if keeps_precedences(data, order) else math.inf


def feasible_starts(objective, seeds, jobs):
    for seed in seeds:
        data = awkward(objective, 4 + 5 * seed, jobs, constraints=0.6)
        orders = permutations(range(len(data["processing_times"])))
        if order := next((order for order in orders if true_cost(data, order) < math.inf), None):
            yield data, np.array(order)


def timed_line(shop, order):
    line = lines.new_line(shop, order)
    lines.retime(line, 1, len(order) + 1)
    return line


def exchanges(size):
    return [move for move in combinations_with_replacement(range(1, size + 1), 4) if move[1] < move[2]]


@pytest.mark.parametrize("objective", sorted(set(ANNEALED) - {"earliness-tardiness"}))
def test_every_exchange_is_costed_truly_and_a_glance_refuses_no_good_one(objective):
    taken = 0
    for data, order in feasible_starts(objective, range(25), 6):
        shop = instance_of(data).shop
        line, cost = timed_line(shop, order), true_cost(data, order)
        for a, b, c, d in exchanges(len(order)):
            changed = np.r_[order[: a - 1], order[c - 1 : d], order[b : c - 1], order[a - 1 : b], order[d:]]
            setups = lines.added_setups(line, a, b, c, d) * (objective == "setups")
            added = true_cost(data, changed) - cost - setups
            assert lines.added_cost(line, a, b, c, d, math.inf) == added, data
            if added < math.inf:
                # Only the cost of a late job is not convex.
                assert objective == "late-jobs" or lines.added_cost(line, a, b, c, d, added) == added, data
                lines.exchange(line, a, b, c, d)
                order, cost, taken = changed, true_cost(data, changed), taken + 1
                assert line.places[:-1].tolist() == timed_line(shop, order).places[:-1].tolist(), data
    assert taken > 200


def test_held_jobs_keep_the_best_timing():
    for data, order in feasible_starts("earliness-tardiness", range(60), 6):
        shop = instance_of(data).shop
        line = lines.new_line(shop, order)
        lines.hold_back(line, shop)
        lines.retime(line, 1, len(order) + 1)
        assert line.totals[lines.JOBS_COST] == true_cost(data, order), data


@pytest.mark.parametrize("families", [[0] * 9, [0, 1] * 9, [0, 0, 1, 1, 2], range(5)])
def test_each_move_is_an_exchange_and_no_place_is_left_out(families):
    setups = [[(1 + last + 2 * own) * (last != own) for own in families] for last in families]
    shop = tcbb.GeneralInstance(
        objective="makespan", processing_times=[1] * len(setups), setup_times=setups
    ).shop
    line, dice = timed_line(shop, np.arange(shop.size)), new_dice(shop)
    moves = {tuple(map(int, propose(dice, line.places))) for _ in range(5_000)} - {NO_MOVE}
    assert moves <= set(exchanges(shop.size))
    assert {a for a, b, _, _ in moves if a == b} == set(range(1, shop.size))
    assert {d for _, _, c, d in moves if c == d} == set(range(2, shop.size + 1))


@pytest.mark.parametrize("objective", ANNEALED)
def test_annealing_keeps_the_constraints_and_mostly_finds_the_optimum(objective):
    hits = []
    for data, order in feasible_starts(objective, range(12), 5):
        instance = instance_of(data)
        run = Run(instance, Options(), compiled=False)
        annealing = Annealing(instance.shop, order, new_dice(instance.shop), run)
        costs = [true_cost(data, better) for better in annealing.anneal(2_000, 0.1)]
        assert max(costs) < math.inf
        hits.append(min(costs) == optimum(data))
    assert sum(hits) >= 0.8 * len(hits) > 0


def test_every_second_long_turn_starts_afresh(monkeypatch):
    instance, starts = tcbb.generate("general", 12, objective="setups"), []
    search = LocalSearch(instance.shop, Run(instance, Options(), compiled=False))
    search.dispatch(instance.shop.due_dates)
    monkeypatch.setattr(Annealing, "anneal", lambda *_, afresh: starts.append(afresh) or ())
    for steps in (10**3, 10**8, 10**3, 10**8, 10**8):
        search._improve(steps)
    assert starts == [False, True, False, False, True]


@pytest.mark.parametrize("objective", ["earliness-tardiness", "late-jobs", "squared"])
def test_compiled_and_interpreted_annealing_agree(objective):
    instance, found = tcbb.generate("general", 12, 1, objective=objective), []
    for compiled in (True, False):
        run = Run(instance, Options(), compiled=compiled)
        order = np.argsort(instance.shop.releases, kind="stable")
        annealing = Annealing(instance.shop, order, new_dice(instance.shop), run)
        found.append([better.tolist() for better in annealing.anneal(8_000, 0.05)])
    assert found[0] == found[1] and len(found[0]) > 1


def test_priced_time_is_near_the_optimum_where_some_time_is_free():
    """Each burst of jobs is due at once, and the machine is idle between bursts."""
    releases = [1000 * (job // 20) for job in range(80)]
    instance = tcbb.GeneralInstance(
        objective="tardiness", processing_times=[20] * 80, release_dates=releases, due_dates=releases
    )
    run, best = Run(instance, Options(), compiled=False), 4 * sum(range(20, 401, 20))
    prove_by_prices(instance.shop, LocalSearch(instance.shop, run), run)
    assert 0.75 * best < run.lower_bound <= best
