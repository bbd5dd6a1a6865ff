"""What `fast` does with a shop that a plain search would not finish soon.

All of it is measured in work and never by the clock, so that a run can be repeated exactly.
"""

from dataclasses import replace

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop, plain_shop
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
from tcbb.problems.time_indexed.timetable import Timetable
from tcbb.units import INFINITY

MOST_INDEXED_JOBS = 500
# Up to here a time-indexed bound comes as soon as a priced one would.
_MOST_UNPRICED_JOBS = 60
# Up to here beams find as much as soon, and a first run has less to compile.
_MOST_UNANNEALED_JOBS = 40
_FIRST_WIDTH = 4
# A beam bounds each job of each successor. Annealing gets a step for so many: about half the beam's time.
_BOUNDED_JOBS_PER_STEP = 8
# With deadlines, beams up to this width often end before annealing or a strong bound would.
_QUICK_WIDTH = 256


class NoSchedule(Exception):
    """The deadlines cannot be met."""


def strengthened(plain: Plan, shop: Shop, search: LocalSearch, run: Preparation) -> Plan:
    """For QP, SQP and WT: a plan with a time-indexed bound, or else `plain` with the best bound found."""
    _expect_kernels(shop, run)
    run.method = plain.heuristic
    run.prove(plain.estimate)
    search.dispatch(shop.due_dates)
    found = _index(shop, search, run)
    if isinstance(found, Timetable):
        bounds = new_bounds(shop, least_gaps(shop, run.check))._replace(timetable=found)
        return Beams(shop, bounds, indexed.NAME, search, run).widen()
    return replace(found or plain, estimate=run.lower_bound)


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
        found = _index(shop, search, run)
        if isinstance(found, Plan):
            return replace(found, estimate=run.lower_bound)
        if found is not None:
            self._bounds, self._name = self._bounds._replace(timetable=found), indexed.NAME
        if shop.objective in (MAKESPAN, SETUPS) and run.lower_bound < run.upper_bound:
            changeovers = new_changeovers(self._ordered, run.check, is_strong=True)
            self._bounds, run.method = self._bounds._replace(changeovers=changeovers), self._name
            if (bound := min(space.start_bound(shop, self._bounds), run.upper_bound)) == INFINITY:
                raise NoSchedule
            run.prove(bound)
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
            search.keep_pace(width * self._shop.size**3 // _BOUNDED_JOBS_PER_STEP)
        return replace(plan, estimate=run.lower_bound)


def _index(shop: Shop, search: LocalSearch, run: Preparation) -> Plan | Timetable | None:
    """Improve the incumbent, and find the strongest time-indexed bound that fits, if one is needed."""

    def has_a_sum_to_bound() -> bool:
        return shop.objective <= LATE_JOBS and not search.overrun and run.lower_bound < run.upper_bound

    is_priced = shop.size > _MOST_UNPRICED_JOBS and has_a_sum_to_bound()
    paid = prove_by_prices(shop, search, run) if is_priced else None
    if shop.size > _MOST_UNANNEALED_JOBS:
        _anneal(shop, search, run)
    if not has_a_sum_to_bound() or shop.size > MOST_INDEXED_JOBS:
        return None
    closer = Closing(shop, search, run, paid)
    if shop.objective <= TARDINESS:
        if plan := closer.network_plan():
            return plan
        if not search.descends:
            _anneal(shop, search, run)
    return closer.whole_timetable()


def _anneal(shop: Shop, search: LocalSearch, run: Preparation) -> None:
    search.begin(
        is_patient=shop.size > (MOST_INDEXED_JOBS if closing.is_plain(shop) else _MOST_UNPRICED_JOBS)
    )
    if shop.objective in (TARDINESS, LATE_JOBS) and run.lower_bound == 0 < run.upper_bound:
        try_for_none_late(shop, search, run)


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
    LocalSearch(shop, run).expect_moves()
    for objective in (TARDINESS, EARLINESS_TARDINESS, LATE_JOBS):
        _expect_kernels(shop._replace(objective=objective), run)
    return [indexed.example_space(shop), space.example_space(shop)]
