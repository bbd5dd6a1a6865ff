"""Which incumbents, bounds and rules a general instance gets."""

from typing import Any, NamedTuple

import numpy as np

from tcbb.problems.general import space, timetable
from tcbb.problems.general.bounds import Bounds, new_bounds
from tcbb.problems.general.changeovers import new_changeovers
from tcbb.problems.general.classics import Classic
from tcbb.problems.general.conflicts import find_conflict
from tcbb.problems.general.dominance import new_dominance, no_dominance
from tcbb.problems.general.local_search import LocalSearch
from tcbb.problems.general.objectives import (
    EARLINESS_TARDINESS,
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    SETUPS,
    TARDINESS,
)
from tcbb.problems.general.ordering import in_turn
from tcbb.problems.general.shop import Shop
from tcbb.problems.general.timing import best_ends, total_cost
from tcbb.problems.general.windows import least_gaps, tightened
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Plan, Preparation, Space
from tcbb.problems.time_indexed.prices import period_edges, priced_bound
from tcbb.problems.time_indexed.tuning import RELAXATION
from tcbb.units import COST_LIMIT, INFINITY

# Up to here the plain search ends before any more preparation would, and needs no compiler.
_MOST_SIMPLE_JOBS = 12
_MOST_UNPRICED_JOBS = 60
_MOST_TIMETABLED_JOBS = 300
# A climb of few jobs is quick, and often misses, so they get several.
_MOST_CLIMBS = 12
_CLIMBED_JOBS = 240
_HEURISTICS = {
    LATE_JOBS: "the jobs that can no longer be on time",
    MAX_LATENESS: "the order of the due dates, with interruptions allowed",
    MAKESPAN: "the work and the fewest setups that are left",
    SETUPS: "the cheapest way into each family that is left",
}


class Impossible(Exception):
    """No schedule meets the deadlines. `jobs` conflict among themselves, if such a set was found."""

    def __init__(self, jobs: Array | None) -> None:
        self.jobs = jobs


class _NoFields(NamedTuple):
    pass


class _SettledSpace(Space, _NoFields):
    """A start node that is never searched, since its bound meets the incumbent."""

    __slots__ = ()

    def is_goal(self, state: Array) -> bool:
        return False

    def label(self, state: Array, problem: Any) -> str:
        return "start"


def classic_plan(shop: Shop, classic: Classic, run: Preparation) -> Plan:
    if (order := classic.order(shop, run.check)) is None:
        raise Impossible(find_conflict(shop, shop.setups))
    cost = total_cost(shop, order, best_ends(shop, order))
    run.method = classic.name
    run.offer(cost, Sequencing(order))
    return Plan(_SettledSpace(), np.zeros(1, np.int64), cost, 1, 0, 1, f"{classic.name}, which is exact here")


def search_plan(given: Shop, run: Preparation, *, is_fast: bool) -> Plan:
    given = _without_idle_data(given)
    search = LocalSearch(given, run)
    if is_fast:
        run.method = "the order as given"
        search.offer(in_turn(given, np.arange(given.size)))
    gaps = least_gaps(given, run.check)
    shop = tightened(given, gaps)
    bounds = new_bounds(shop, gaps)
    is_thorough = is_fast and shop.size > _MOST_SIMPLE_JOBS
    if shop.objective in (MAKESPAN, SETUPS):
        bounds = bounds._replace(changeovers=new_changeovers(shop, run.check, is_strong=is_thorough))
    if (lower_bound := space.start_bound(shop, bounds)) == INFINITY:
        raise Impossible(find_conflict(given, gaps))
    name = _HEURISTICS.get(shop.objective, "each waiting job's earliest end, and the queue that they form")
    if is_fast:
        run.method = "a first estimate"
        run.prove(lower_bound)
    if not is_fast:
        return space.new_plan(shop, bounds, no_dominance(), lower_bound, name, run.needs)
    run.method = "a dispatch rule"
    search.narrow(shop)
    search.dispatch(bounds.due_dates)
    if is_thorough:
        _expect_kernels(shop, bounds, run)
        search.repair()
        if search.overrun and (jobs := find_conflict(given, gaps)) is not None:
            raise Impossible(jobs)
        bounds, lower_bound = _close_in(shop, bounds, search, lower_bound, run)
        name = "the time-indexed bound" if len(bounds.timetable.steps) else name
    return space.new_plan(shop, bounds, new_dominance(shop, run.check), lower_bound, name, run.needs)


def _expect_kernels(shop: Shop, bounds: Bounds, run: Preparation) -> None:
    run.expect_search(space.example_space(shop, bounds))
    if shop.objective <= LATE_JOBS:
        timetable.expect_tuning(run)


def _without_idle_data(shop: Shop) -> Shop:
    """Weights and due dates that the objective does not count would only keep a rule from applying."""
    weights = shop.weights if shop.objective <= LATE_JOBS else np.ones_like(shop.weights)
    return shop._replace(
        weights=weights, due_dates=shop.due_dates * (TARDINESS <= shop.objective <= MAX_LATENESS)
    )


def _close_in(
    shop: Shop, bounds: Bounds, search: LocalSearch, lower_bound: int, run: Preparation
) -> tuple[Bounds, int]:
    is_a_sum = shop.objective <= LATE_JOBS and not search.overrun
    if is_a_sum and shop.size > _MOST_UNPRICED_JOBS and lower_bound < run.upper_bound:
        lower_bound = max(lower_bound, _priced_bound(shop, search, run))
    search.improve(lower_bound, is_patient=False)
    for _ in range(min(_MOST_CLIMBS, 1 + _CLIMBED_JOBS // shop.size)):
        search.improve(lower_bound, is_patient=True)
    if not is_a_sum or shop.size > _MOST_TIMETABLED_JOBS or lower_bound >= run.upper_bound:
        return bounds, lower_bound
    if (table := timetable.new_timetable(shop, bounds.gaps, run.upper_bound)) is None:
        return bounds, lower_bound
    run.method = RELAXATION
    timetable.tune(table, _marginal_costs(shop, search.order), run)
    bounds = bounds._replace(timetable=table)
    return bounds, max(lower_bound, space.start_bound(shop, bounds))


def _marginal_costs(shop: Shop, order: Array) -> Array:
    """A job's cost in the incumbent, plus that of the delay that it causes."""
    ends = best_ends(shop, order)
    costs = shop.costs(order, ends)
    rates = np.maximum(costs - shop.costs(order, ends - 1), 0).astype(float)
    marginal = np.empty(len(order))
    marginal[order] = costs + shop.lengths[order] * (rates.sum() - rates.cumsum() + rates / 2)
    return marginal


def _priced_bound(shop: Shop, search: LocalSearch, run: Preparation) -> int:
    edges, jobs = period_edges(shop.horizon), np.arange(shop.size)
    first = np.maximum(edges[:-1, None], shop.releases + shop.lengths)
    last = np.minimum(edges[1:, None] + shop.lengths, shop.deadlines)
    ends = np.clip(shop.due_dates, first, last) if shop.objective == EARLINESS_TARDINESS else first
    costs = shop.costs(jobs, np.where(first <= last, ends, 0))
    # A late job's weight is spread over its length, so costs are scaled up for finer prices.
    scale = max(1, min(int(shop.lengths.max()) * 16, COST_LIMIT // (shop.size * int(costs.max()) + 1)))
    scale = scale if shop.objective == LATE_JOBS else 1
    costs = np.where((first <= last) & (edges[1:, None] >= shop.releases), costs * scale, COST_LIMIT).T
    steepest = shop.costs(jobs, np.array(shop.horizon + 1)) - shop.costs(jobs, np.array(shop.horizon))
    dearest = int(shop.weights.max()) * scale // max(1, int(np.median(shop.lengths))) if scale > 1 else 0
    prices = 0, min(max(int(np.abs(steepest).sum()), 4 * dearest, 1), COST_LIMIT // max(shop.horizon, 1))
    return priced_bound(
        costs, shop.lengths, edges, prices, run, lambda order: search.offer(in_turn(shop, order)), scale
    )
