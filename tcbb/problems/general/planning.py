"""Which incumbents, bounds and rules a general instance gets."""

from typing import Any, NamedTuple

import numpy as np

from tcbb.problems.general.classics import Classic
from tcbb.problems.general.conflicts import find_conflict
from tcbb.problems.instance import Sequencing
from tcbb.problems.shop import Shop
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
from tcbb.problems.shop.windows import least_gaps, tightened
from tcbb.problems.shop_search import space
from tcbb.problems.shop_search.bounds import new_bounds
from tcbb.problems.shop_search.changeovers import new_changeovers
from tcbb.problems.shop_search.dominance import new_dominance, no_dominance
from tcbb.problems.shop_search.thorough import Beams, NoSchedule
from tcbb.problems.space import Array, Plan, Preparation, Space
from tcbb.units import INFINITY

# Up to here the plain search ends before any more preparation would, and needs no compiler.
_MOST_SIMPLE_JOBS = 12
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
    if shop.objective in (MAKESPAN, SETUPS):
        bounds = bounds._replace(changeovers=new_changeovers(shop, run.check, is_strong=False))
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
    if shop.size <= _MOST_SIMPLE_JOBS:
        return space.new_plan(shop, bounds, new_dominance(shop, run.check), lower_bound, name, run.needs)
    beams = Beams(shop, bounds, name, search, run)
    try:
        beams.try_quickly()
        search.repair()
        if search.overrun and (jobs := find_conflict(given, gaps)) is not None:
            raise Impossible(jobs)
        return beams.close_in()
    except NoSchedule:
        raise Impossible(find_conflict(given, gaps)) from None


def _without_idle_data(shop: Shop) -> Shop:
    """Weights and due dates that the objective does not count would only keep a rule from applying."""
    weights = shop.weights if shop.objective <= LATE_JOBS else np.ones_like(shop.weights)
    return shop._replace(
        weights=weights, due_dates=shop.due_dates * (TARDINESS <= shop.objective <= MAX_LATENESS)
    )
