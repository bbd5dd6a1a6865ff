"""Easier problems on some of the jobs, which give the whole a bound or a schedule."""

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import MAKESPAN, MAX_LATENESS, SETUPS
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.shop.windows import least_gaps, with_implied_precedences
from tcbb.problems.shop_search import space
from tcbb.problems.shop_search.bounds import new_bounds
from tcbb.problems.shop_search.changeovers import new_changeovers
from tcbb.problems.shop_search.dominance import new_dominance
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.units import INFINITY

_FIRST_TAIL = 8
_WIDTHS_FOR_NONE_LATE = (64, 256, 1024)
_MOST_JOBS_FOR_NONE_LATE = 100


class Tails:
    """Where the worst job counts, the jobs that are released last often decide it.

    They cannot do better with the others than alone, and their graph is far smaller than the whole.
    """

    def __init__(self, shop: Shop, gaps: Array, run: Preparation) -> None:
        self._shop, self._gaps, self._run, self._jobs = shop, gaps, run, _FIRST_TAIL
        self._latest = np.argsort(-shop.releases, kind="stable")
        later = int(np.count_nonzero(shop.releases > shop.releases.min()))
        self._most_jobs = min(later, 2 * shop.size // 3) * (shop.objective in (MAKESPAN, MAX_LATENESS))

    def solve(self, width: int) -> None:
        """Ever more of them, while a beam of this width can."""
        run = self._run
        while run.lower_bound < run.upper_bound < INFINITY and self._jobs <= self._most_jobs:
            part = self._shop.part(self._latest[: self._jobs], self._gaps)
            plan = _plan(part, part.setups, run.lower_bound, run, is_strong=False)
            _, bound, is_complete = beam.beam_search(plan, width, run.upper_bound, run)
            run.method = "solving the last jobs alone"
            run.prove(bound)
            if not is_complete:
                return
            self._jobs += 1 + self._jobs // 2


def try_for_none_late(shop: Shop, search: LocalSearch, run: Preparation) -> None:
    """A cost near 0 says little of which setups to save. So seek the least makespan that meets the due
    dates.
    """
    jobs = np.flatnonzero(shop.weights)
    if not shop.has_setups or not 0 < len(jobs) <= _MOST_JOBS_FOR_NONE_LATE:
        return
    part = shop.part(jobs, shop.setups)
    strict = part._replace(
        objective=MAKESPAN,
        weights=np.ones_like(jobs),
        due_dates=np.zeros_like(jobs),
        deadlines=np.minimum(part.deadlines, part.due_dates),
        final_setups=np.zeros_like(part.final_setups),
    )
    gaps = least_gaps(strict, run.check)
    if space.start_bound(strict._replace(objective=MAX_LATENESS), new_bounds(strict, gaps)) == INFINITY:
        return
    plan = _plan(strict, gaps, 0, run, is_strong=True)
    for width in _WIDTHS_FOR_NONE_LATE:
        order, _, is_complete = beam.beam_search(plan, width, strict.last_end + 1, run)
        if order is not None:
            whole = in_turn(shop, np.append(jobs[order], np.flatnonzero(shop.weights == 0)))
            search.descend_from(whole, "a beam search for a schedule with no late job")
        if order is not None or is_complete:
            return


def _plan(part: Shop, gaps: Array, lower_bound: int, run: Preparation, *, is_strong: bool) -> Plan:
    ordered, bounds = with_implied_precedences(part, gaps), new_bounds(part, gaps)
    if part.objective == MAKESPAN:
        toured = ordered._replace(objective=SETUPS)
        bounds = bounds._replace(changeovers=new_changeovers(toured, run.check, is_strong=is_strong))
    return space.new_plan(ordered, bounds, new_dominance(part, run.check), lower_bound, "", run.needs)
