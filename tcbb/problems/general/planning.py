"""Which incumbents, bounds and rules a general instance gets."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tcbb.problems import beam
from tcbb.problems.general import space
from tcbb.problems.general.bounds import Bounds, new_bounds
from tcbb.problems.general.changeovers import new_changeovers
from tcbb.problems.general.classics import Classic
from tcbb.problems.general.conflicts import find_conflict
from tcbb.problems.general.dominance import Dominance, new_dominance, no_dominance
from tcbb.problems.general.timetabled import tuned_timetable
from tcbb.problems.instance import Sequencing
from tcbb.problems.shop import Shop
from tcbb.problems.shop.climbing import patient_memory
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import (
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    SETUPS,
    TARDINESS,
)
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.shop.timing import best_ends, total_cost
from tcbb.problems.shop.windows import least_gaps, tightened, with_implied_precedences
from tcbb.problems.space import Array, Plan, Preparation, Space
from tcbb.problems.time_indexed.closing import close_in
from tcbb.problems.time_indexed.planning import MOST_INDEXED_JOBS
from tcbb.problems.time_indexed.prices import prove_by_prices
from tcbb.problems.time_indexed.space import NAME as INDEXED_BOUND
from tcbb.units import INFINITY

# Up to here the plain search ends before any more preparation would, and needs no compiler.
_MOST_SIMPLE_JOBS = 12
_MOST_UNPRICED_JOBS = 60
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
    rules = new_dominance(shop, run.check)
    if not is_thorough:
        return space.new_plan(shop, bounds, rules, lower_bound, name, run.needs)
    search.repair()
    if search.overrun and (jobs := find_conflict(given, gaps)) is not None:
        raise Impossible(jobs)
    return _close_in(shop, bounds, rules, search, name, run)


def _without_idle_data(shop: Shop) -> Shop:
    """Weights and due dates that the objective does not count would only keep a rule from applying."""
    weights = shop.weights if shop.objective <= LATE_JOBS else np.ones_like(shop.weights)
    return shop._replace(
        weights=weights, due_dates=shop.due_dates * (TARDINESS <= shop.objective <= MAX_LATENESS)
    )


def _close_in(shop: Shop, bounds: Bounds, rules: Dominance, search: LocalSearch, name: str, run: Preparation) -> Plan:
    is_a_sum = shop.objective <= LATE_JOBS and not search.overrun
    if is_a_sum and shop.size > _MOST_UNPRICED_JOBS and run.lower_bound < run.upper_bound:
        prove_by_prices(shop, search, run)
    search.improve(memory=1)
    for _ in range(min(_MOST_CLIMBS, 1 + _CLIMBED_JOBS // shop.size)):
        search.improve(patient_memory(shop.size))
    if is_a_sum and shop.size <= MOST_INDEXED_JOBS and run.lower_bound < run.upper_bound:
        if shop.objective <= TARDINESS and (plan := close_in(shop, search, run)):
            return replace(plan, estimate=run.lower_bound)
        if run.lower_bound < run.upper_bound and (table := tuned_timetable(shop, bounds.gaps, search, run)):
            bounds, name = bounds._replace(timetable=table), INDEXED_BOUND
    ordered = with_implied_precedences(shop, bounds.gaps) if shop.has_deadlines else shop
    plan = space.new_plan(ordered, bounds, rules, run.lower_bound, name, run.needs)
    width, most = 16, beam.widest(plan, run)
    while run.lower_bound < run.upper_bound:
        order, bound = beam.beam_search(plan, plan.space.words + 1, width, run)
        if order is not None:
            search.descend_from(order, beam.METHOD)
        if bound == INFINITY and search.overrun:
            raise Impossible(find_conflict(shop, bounds.gaps))
        run.method = beam.METHOD
        run.prove(min(bound, run.upper_bound))
        if width >= most:
            break
        width = min(4 * width, most)
    return replace(plan, estimate=run.lower_bound)
