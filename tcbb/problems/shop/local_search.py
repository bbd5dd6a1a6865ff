"""Good schedules before any search: dispatch rules, a repair of missed deadlines, and a climb."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems.instance import Sequencing
from tcbb.problems.shop import NEVER, Shop, job_cost
from tcbb.problems.shop.climbing import COST, END, JOB, TRIAL, Climb, Climbable, expect_moves, patient_memory
from tcbb.problems.shop.objectives import (
    COMPLETION,
    EARLINESS_TARDINESS,
    MAKESPAN,
    MAX_LATENESS,
    SETUPS,
    SQUARED,
    TARDINESS,
)
from tcbb.problems.shop.ordering import by_weight_for_length, dispatched, in_turn, sorted_by
from tcbb.problems.shop.timing import best_ends, earliest_ends, job_costs, missed_deadlines, total_cost
from tcbb.problems.space import Array, Preparation

# Most moves leave a makespan as it is, so the climb counts setups too, at this much less.
SPAN_WEIGHT = 4
_REPAIRS = 3
_MOVES_TO_PERSIST = 5_000_000
_MEMORY_TO_PERSIST = 4000
_MOST_MISSES = 6
_BEAM_NODES_PER_MEMORY = 16
_LONGEST_MEMORY = 50_000


class LocalSearch:
    """Keeps the best order that it has met. Once that meets the deadlines, it is the run's incumbent."""

    def __init__(self, shop: Shop, run: Preparation, incumbent: Array | None = None) -> None:
        self.order = np.arange(shop.size) if incumbent is None else incumbent
        self.overrun = float("inf") if incumbent is None else 0
        """By how much, in all, the order misses its deadlines."""
        self.descends = True
        """Whether `descend_from` does more than offer."""
        self._shop, self._run, self._seed, self._moves = shop, run, 1, 0

    def offer(self, order: Array) -> None:
        """`order` must keep the precedences."""
        ends = best_ends(self._shop, order)
        overrun = int(np.maximum(0, ends - self._shop.deadlines[order]).sum())
        if overrun == 0 and (cost := total_cost(self._shop, order, ends)) < self._run.upper_bound:
            self.order, self.overrun = order.copy(), 0
            self._run.offer(cost, Sequencing(self.order, ends=ends))
        elif overrun < self.overrun:
            self.order, self.overrun = order.copy(), overrun

    def narrow(self, shop: Shop) -> None:
        """Go on with tighter windows, and try the orders of the dates."""
        self._shop, self.overrun = shop, float("inf") if self.overrun else 0
        self.offer(in_turn(shop, by_weight_for_length(shop)))
        for dates in (shop.due_dates, shop.deadlines, shop.releases):
            self._run.check()
            self.offer(sorted_by(shop, dates))

    def dispatch(self, due_dates: Array) -> None:
        """`due_dates` allow for each job's successors, where that is known."""
        shop, check, self._run.method = self._shop, self._run.check, "a dispatch rule"
        weights = np.maximum(shop.weights, 1e-30)

        def urgency(jobs: Array, starts: Array, now: int) -> Array:
            if shop.objective in (MAKESPAN, SETUPS):
                return starts
            ends = starts + shop.lengths[jobs]
            if shop.objective == MAX_LATENESS:
                return due_dates[jobs]
            # The wait before a job is lost to all the others, so it counts twice.
            done = ends if shop.objective in (COMPLETION, SQUARED) else np.maximum(ends, due_dates[jobs])
            return (done + starts - 2 * now) / weights[jobs]

        for may_wait in (False, True)[: 1 + shop.has_releases]:
            self.offer(dispatched(shop, urgency, may_wait=may_wait, check=check))
        if self.overrun:
            self.offer(dispatched(shop, lambda jobs, *_: shop.deadlines[jobs], may_wait=False, check=check))

    def expect_climbs(self) -> None:
        expect_moves(_new_climbable(self._shop), self._run)

    def repair(self) -> None:
        """Climb down the time by which deadlines are missed."""
        shop = self._shop
        lenient = _aiming_at(shop, shop.deadlines)._replace(deadlines=np.full(shop.size, NEVER))
        for memory in (1, *[patient_memory(shop.size)] * _REPAIRS):
            if self.overrun:
                self._climb(lenient, self.order, memory)

    def descend_from(self, order: Array, method: str) -> None:
        """Offer an order that `method` gave, and what a plain descent makes of it."""
        shop, self._run.method = self._shop, method
        self.offer(order)
        if shop.objective == MAX_LATENESS:
            self.improve(memory=1)
        elif self.descends and not len(missed_deadlines(shop, order, earliest_ends(shop, order))):
            self._climb(shop, order, 1)

    def persist(self) -> None:
        """Climb again while that gains, for a second or two. One climb seldom regroups the batches."""
        run, jobs, misses, most = self._run, self._shop.size, 0, self._moves + _MOVES_TO_PERSIST
        long, short = (min(memory, _MEMORY_TO_PERSIST) for memory in (20 * jobs, jobs))
        for memory in cycle([long] + [short] * _MOST_MISSES):
            before = run.upper_bound
            self.improve(memory)
            misses = misses + 1 if run.upper_bound == before else 0
            if misses > _MOST_MISSES or self._moves >= most:
                return

    def keep_pace(self, width: int) -> None:
        """A climb that takes a small share of the time of a beam of this width."""
        if width >= _BEAM_NODES_PER_MEMORY * 4 * patient_memory(self._shop.size):
            self.improve(min(width // _BEAM_NODES_PER_MEMORY, _LONGEST_MEMORY))

    def improve(self, memory: int) -> None:
        shop, run, lower_bound = self._shop, self._run, self._run.lower_bound
        if self.overrun or lower_bound >= run.upper_bound:
            return
        if shop.objective != MAX_LATENESS:
            self._climb(shop, self.order, memory)
            return
        # A move seldom changes the one worst job, so aim for a target, and climb down the lateness past it.
        unmet = lower_bound - 1
        while unmet + 1 < run.upper_bound:
            target = (unmet + run.upper_bound) // 2
            self._climb(_aiming_at(shop, shop.due_dates + target), self.order, memory)
            unmet = unmet if run.upper_bound <= target else target

    def _climb(self, shop: Shop, order: Array, memory: int) -> None:
        """`shop` has the objective to climb by, which need not be the run's."""
        climbed, self._run.method = _new_climbable(shop), "local search"
        climb = Climb(order, *_timed(shop, order), memory, self._seed)
        while climb.cost and self._run.lower_bound < self._run.upper_bound:
            if not climb.go_on(climbed, self._run, is_local=not shop.has_setups):
                break
            self.offer(climb.order)
            climb.retime(*_timed(shop, climb.order))
        self._seed, self._moves = climb.seed, self._moves + climb.moves


def _aiming_at(shop: Shop, dates: Array) -> Shop:
    return shop._replace(objective=TARDINESS, due_dates=dates, weights=np.ones_like(shop.weights))


def _timed(shop: Shop, order: Array) -> tuple[Array, Array]:
    ends = best_ends(shop, order)
    costs = job_costs(shop, order, ends)
    if shop.objective == MAKESPAN:
        costs = SPAN_WEIGHT * np.diff(costs, prepend=0) + shop.setups_along(order)
    return ends, costs


class _Fields(NamedTuple):
    shop: Shop
    families: Array
    """With the idle machine's last."""
    batches: Array
    first_leader: Array
    leaders: Array
    """Each job's direct predecessors, from its place in `first_leader` on."""
    is_behind: Array
    is_timeless: bool


class _ClimbableShop(Climbable, _Fields):
    __slots__ = ()

    def change(self, rows: Array, first: int, last: int, most: int, keep: bool) -> int:
        shop, families, change, end = self.shop, self.families, 0, rows[END, first - 1]
        if len(self.leaders) and not keep and _breaks_a_precedence(self, rows, first, last):
            return NEVER
        may_wait, latest = shop.objective == EARLINESS_TARDINESS, rows[END, last]
        for at in range(first, last + 1 if may_wait else first):
            latest -= (
                shop.setups[families[rows[TRIAL, at - 1]], families[rows[TRIAL, at]]]
                + shop.lengths[rows[TRIAL, at]]
            )
        for at in range(first, rows.shape[1]):
            job, before = rows[TRIAL, at], end
            setup = shop.setups[families[rows[TRIAL, at - 1]], families[job]]
            end = max(end + setup, shop.releases[job]) + shop.lengths[job]
            if may_wait:
                # It waits for its due date, but not so long as to push the jobs after the stretch.
                latest = latest + setup + shop.lengths[job] if at <= last else rows[END, at]
                end = max(end, min(shop.due_dates[job], latest, shop.deadlines[job]))
            if end > shop.deadlines[job]:
                return NEVER
            final = shop.final_setups[families[job]] if at == rows.shape[1] - 1 else 0
            if shop.objective == MAKESPAN:
                cost = SPAN_WEIGHT * (end - before + final) + setup
            else:
                cost = setup + final if shop.objective == SETUPS else job_cost(shop, job, end)
            change, delay = change + cost - rows[COST, at], end - rows[END, at]
            if keep:
                rows[JOB, at], rows[END, at], rows[COST, at] = job, end, cost
            is_lost = delay > 0 and change > most and shop.objective != MAKESPAN and not may_wait
            if at > last and (delay == 0 or self.is_timeless or is_lost):
                break
        return change


@inlined
def _breaks_a_precedence(climbed: _ClimbableShop, rows: Array, first: int, last: int) -> bool:
    is_broken = False
    for at in range(last, first - 1, -1):
        job = rows[TRIAL, at]
        for link in range(climbed.first_leader[job], climbed.first_leader[job + 1]):
            is_broken |= climbed.is_behind[climbed.leaders[link]]
        climbed.is_behind[job] = True
    for at in range(first, last + 1):
        climbed.is_behind[rows[TRIAL, at]] = False
    return is_broken


def _new_climbable(shop: Shop) -> _ClimbableShop:
    firsts, thens = shop.precedences.T
    return _ClimbableShop(
        shop,
        np.append(shop.families, shop.idle),
        shop.families[: shop.size * (1 < shop.idle < shop.size)],
        np.append(0, np.bincount(thens, minlength=shop.size).cumsum()),
        firsts[np.argsort(thens, kind="stable")],
        np.zeros(shop.size, bool),
        shop.objective == SETUPS and not shop.has_deadlines,
    )
