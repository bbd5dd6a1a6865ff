"""What `fast` does with a shop that a plain search would not finish soon.

All of it is measured in work and never by the clock, so that a run can be repeated exactly.
"""

from dataclasses import replace

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop, plain_shop
from tcbb.problems.shop.climbing import patient_memory
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS, LATE_JOBS, MAKESPAN, SETUPS, TARDINESS
from tcbb.problems.shop.windows import least_gaps, with_implied_precedences
from tcbb.problems.shop_search import space
from tcbb.problems.shop_search.bounds import Bounds, new_bounds
from tcbb.problems.shop_search.changeovers import new_changeovers
from tcbb.problems.shop_search.dominance import new_dominance
from tcbb.problems.shop_search.parts import Tails, try_for_none_late
from tcbb.problems.space import Plan, Preparation
from tcbb.problems.time_indexed import closing, timetable
from tcbb.problems.time_indexed import space as indexed
from tcbb.problems.time_indexed.closing import Closing
from tcbb.problems.time_indexed.prices import prove_by_prices
from tcbb.units import INFINITY

MOST_INDEXED_JOBS = 500
# Up to here a time-indexed bound comes as soon as a priced one would.
_MOST_UNPRICED_JOBS = 60
_FIRST_WIDTH = 4
# With deadlines, beams up to this width often end before a climb or a strong bound would.
_QUICK_WIDTH = 256


class NoSchedule(Exception):
    """A beam has dropped nothing and found nothing."""


def strengthened(plain: Plan, shop: Shop, search: LocalSearch, run: Preparation) -> Plan:
    """For QP, SQP and WT: a plan with a time-indexed bound, or else `plain` with the best bound found."""
    _expect_kernels(shop, run)
    run.method = plain.heuristic
    run.prove(plain.estimate)
    search.dispatch(shop.due_dates)
    _climb(shop, search, run)
    if _may_be_indexed(shop, search, run):
        closer = Closing(shop, search, run)
        if plan := closer.network_plan():
            return replace(plan, estimate=run.lower_bound)
        if table := closer.whole_timetable():
            bounds = new_bounds(shop, least_gaps(shop, run.check))._replace(timetable=table)
            return Beams(shop, bounds, indexed.NAME, search, run).widen()
    return replace(plain, estimate=run.lower_bound)


class Beams:
    """Ever wider beams through the graph of space.py."""

    def __init__(self, shop: Shop, bounds: Bounds, name: str, search: LocalSearch, run: Preparation) -> None:
        self._shop, self._bounds, self._name, self._search, self._run = shop, bounds, name, search, run
        self._rules, self._tails = new_dominance(shop, run.check), Tails(shop, bounds.gaps, run)
        self._ordered, self._width = with_implied_precedences(shop, bounds.gaps), _FIRST_WIDTH
        _expect_kernels(shop, run)

    def try_quickly(self) -> None:
        if self._shop.has_deadlines:
            self.widen(most=_QUICK_WIDTH)

    def close_in(self) -> Plan:
        """With the strongest bound that the objective has."""
        shop, search, run = self._shop, self._search, self._run
        _climb(shop, search, run)
        if shop.objective in (MAKESPAN, SETUPS) and run.lower_bound < run.upper_bound:
            changeovers = new_changeovers(self._ordered, run.check, is_strong=True)
            self._bounds, run.method = self._bounds._replace(changeovers=changeovers), self._name
            run.prove(min(space.start_bound(shop, self._bounds), run.upper_bound, INFINITY - 1))
        if shop.objective in (TARDINESS, LATE_JOBS) and run.lower_bound == 0 < run.upper_bound:
            try_for_none_late(shop, search, run)
        if _may_be_indexed(shop, search, run):
            closer = Closing(shop, search, run)
            if shop.objective <= TARDINESS and (plan := closer.network_plan()):
                return replace(plan, estimate=run.lower_bound)
            if table := closer.whole_timetable():
                self._bounds, self._name = self._bounds._replace(timetable=table), indexed.NAME
        return self.widen()

    def widen(self, most: int = INFINITY) -> Plan:
        search, run = self._search, self._run
        plan = space.new_plan(
            self._ordered, self._bounds, self._rules, run.lower_bound, self._name, run.needs
        )
        for width in beam.widths(plan, self._width, run):
            order, bound, _ = beam.beam_search(plan, width, run.upper_bound, run)
            if bound == INFINITY:
                raise NoSchedule
            if order is not None:
                search.descend_from(order, beam.METHOD)
            self._width, run.method = width, beam.METHOD
            run.prove(bound)
            self._tails.solve(4 * width)
            if width >= most:
                break
            search.keep_pace(width)
        return replace(plan, estimate=run.lower_bound)


def _may_be_indexed(shop: Shop, search: LocalSearch, run: Preparation) -> bool:
    is_open = not search.overrun and run.lower_bound < run.upper_bound
    return is_open and shop.objective <= LATE_JOBS and shop.size <= MOST_INDEXED_JOBS


def _climb(shop: Shop, search: LocalSearch, run: Preparation) -> None:
    is_priced = shop.objective <= LATE_JOBS and shop.size > _MOST_UNPRICED_JOBS and not search.overrun
    if is_priced and run.lower_bound < run.upper_bound:
        prove_by_prices(shop, search, run)
    search.improve(memory=1)
    search.improve(patient_memory(shop.size))


def _expect_kernels(shop: Shop, run: Preparation) -> None:
    """The slowest to compile goes first."""
    if shop.objective > TARDINESS or shop.has_deadlines:
        beam.expect_beam(space.example_space(shop), run)
    if shop.size > MOST_INDEXED_JOBS or shop.objective > LATE_JOBS:
        return
    if shop.objective <= TARDINESS:
        beam.expect_beam(indexed.example_space(shop), run)
    if shop.objective <= EARLINESS_TARDINESS:
        closing.expect_network(shop, run)
    if shop.objective == LATE_JOBS or closing.wants_a_timetable_first(shop):
        timetable.expect_passes(run)


def expect_every_kernel(run: Preparation) -> list[object]:
    """Return the spaces that may be left to search."""
    ones = np.ones(2, np.int64)
    shop = plain_shop(TARDINESS, ones, ones)
    LocalSearch(shop, run).expect_climbs()
    for objective in (TARDINESS, EARLINESS_TARDINESS, LATE_JOBS):
        _expect_kernels(shop._replace(objective=objective), run)
    return [indexed.example_space(shop), space.example_space(shop)]
