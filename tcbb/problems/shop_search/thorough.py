"""What `fast` does with a shop that a plain search would not finish soon.

All of it is measured in work and never by the clock, so that a run can be repeated exactly.
"""

from dataclasses import replace

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop
from tcbb.problems.shop.climbing import patient_memory
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import LATE_JOBS, MAKESPAN, MAX_LATENESS, SETUPS, TARDINESS
from tcbb.problems.shop.windows import least_gaps, with_implied_precedences
from tcbb.problems.shop_search import space
from tcbb.problems.shop_search.bounds import Bounds, new_bounds
from tcbb.problems.shop_search.changeovers import new_changeovers
from tcbb.problems.shop_search.dominance import new_dominance
from tcbb.problems.space import Plan, Preparation
from tcbb.problems.time_indexed.closing import Closing, D
from tcbb.problems.time_indexed.prices import prove_by_prices
from tcbb.problems.time_indexed.space import NAME as INDEXED_BOUND
from tcbb.units import INFINITY

# Up to here a time-indexed bound comes as soon as a priced one would.
_MOST_UNPRICED_JOBS = 60
MOST_INDEXED_JOBS = 500
_FIRST_WIDTH = 4
# With deadlines, beams up to this width often end before a climb or a strong bound would.
_QUICK_WIDTH = 256
_FIRST_TAIL = 8


class NoSchedule(Exception):
    """A beam has dropped nothing and found nothing."""


def strengthened(plain: Plan, shop: Shop, search: LocalSearch, run: Preparation) -> Plan:
    """For QP, SQP and WT: a plan with a time-indexed bound, or else `plain` with the best bound found."""
    run.method = plain.heuristic
    run.prove(plain.estimate)
    run.method = "a dispatch rule"
    search.dispatch(shop.due_dates)
    _climb(shop, search, run)
    if shop.size <= MOST_INDEXED_JOBS and run.lower_bound < run.upper_bound:
        closing = Closing(shop, search, run)
        if plan := closing.network_plan():
            return replace(plan, estimate=run.lower_bound)
        gaps = least_gaps(shop, run.check)
        if run.lower_bound < run.upper_bound and (table := closing.whole_timetable(gaps)):
            bounds = new_bounds(shop, gaps)._replace(timetable=table)
            return Beams(shop, bounds, INDEXED_BOUND, search, run).widen()
    return replace(plain, estimate=run.lower_bound)


class Beams:
    """Ever wider beams through the general search's graph."""

    def __init__(self, shop: Shop, bounds: Bounds, name: str, search: LocalSearch, run: Preparation) -> None:
        self._rules = new_dominance(shop, run.check)
        self._shop = with_implied_precedences(shop, bounds.gaps) if shop.has_deadlines else shop
        self._given, self._bounds, self._name, self._search, self._run = shop, bounds, name, search, run
        self._width, self._tail = _FIRST_WIDTH, _FIRST_TAIL

    @property
    def plan(self) -> Plan:
        return space.new_plan(self._shop, self._bounds, self._rules, self._run.lower_bound, self._name, self._run.needs)

    def try_quickly(self) -> None:
        if self._given.has_deadlines:
            self.widen(most=_QUICK_WIDTH)

    def close_in(self) -> Plan:
        shop, search, run = self._given, self._search, self._run
        _climb(shop, search, run)
        D(run,'climbed')
        if run.lower_bound >= run.upper_bound:
            return self.plan
        if shop.objective in (MAKESPAN, SETUPS):
            self._bounds = self._bounds._replace(changeovers=new_changeovers(self._shop, run.check, is_strong=True))
            run.method = self._name
            run.prove(min(space.start_bound(shop, self._bounds), run.upper_bound, INFINITY - 1))
        elif shop.objective <= LATE_JOBS and shop.size <= MOST_INDEXED_JOBS and not search.overrun:
            closing = Closing(shop, search, run)
            if shop.objective <= TARDINESS and (plan := closing.network_plan()):
                return replace(plan, estimate=run.lower_bound)
            if run.lower_bound < run.upper_bound and (table := closing.whole_timetable(self._bounds.gaps)):
                self._bounds, self._name = self._bounds._replace(timetable=table), INDEXED_BOUND
        D(run,'strong')
        return self.widen()

    def widen(self, most: int = INFINITY) -> Plan:
        plan, search, run = self.plan, self._search, self._run
        for width in beam.widths(plan, self._width, run):
            self._width = width
            order, bound, _ = _beam(plan, self._width, run)
            if bound == INFINITY:
                raise NoSchedule
            if order is not None:
                search.descend_from(order, beam.METHOD)
            run.method = beam.METHOD
            run.prove(bound)
            D(run,'  beam',self._width)
            self._solve_tails()
            D(run,'  tails',self._tail)
            if self._width >= most:
                break
            search.keep_pace(self._width)
        return replace(plan, estimate=run.lower_bound)

    def _solve_tails(self) -> None:
        """The jobs that are released last cannot do better with the others than they can alone.

        Where the worst job counts, they often decide it, and their graph is far smaller than the whole.
        """
        shop, run = self._given, self._run
        if shop.objective not in (MAKESPAN, MAX_LATENESS) or self._search.overrun:
            return
        latest = np.argsort(-shop.releases, kind="stable")
        while run.lower_bound < run.upper_bound and 3 * self._tail < 2 * shop.size and shop.releases[latest[self._tail]] > shop.releases.min():
            part = shop.part(latest[: self._tail], self._bounds.gaps)
            bounds = new_bounds(part, part.setups)
            if shop.objective == MAKESPAN:
                bounds = bounds._replace(changeovers=new_changeovers(part, run.check, is_strong=False))
            ordered = with_implied_precedences(part, part.setups)
            plan = space.new_plan(ordered, bounds, new_dominance(part, run.check), run.lower_bound, "", run.needs)
            _, bound, is_complete = _beam(plan, 4 * self._width, run)
            run.method = "solving the last jobs alone"
            run.prove(bound)
            if not is_complete:
                return
            self._tail += self._tail // 2


def _beam(plan: Plan, width: int, run: Preparation) -> beam.Outcome:
    return beam.beam_search(plan, plan.space.words + 1, width, run)


def _climb(shop: Shop, search: LocalSearch, run: Preparation) -> None:
    is_priced = shop.objective <= LATE_JOBS and shop.size > _MOST_UNPRICED_JOBS and not search.overrun
    if is_priced and run.lower_bound < run.upper_bound:
        prove_by_prices(shop, search, run)
    search.improve(memory=1)
    search.improve(patient_memory(shop.size))
