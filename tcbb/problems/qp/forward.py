"""The `fast` space for QP: a node is the set of unscheduled jobs, and one of very few may go next."""

from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems import job_sets
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Plan, Preparation, Space, insert_arc
from tcbb.problems.townsend import swap_cost

# After the set's words. Ranks below _FIRST are all scheduled, and ranks from _UNTOUCHED on are all waiting.
_TIME, _FIRST, _UNTOUCHED, _ESTIMATE = range(-4, 0)
_FEW_JOBS = 100


class _Fields(NamedTuple):
    jobs: Array
    """The input positions in falling w/p. A job's place here is its rank, which sets and moves use."""
    lengths: Array
    weights: Array
    heaviest: int
    savings: Array
    """By rank: Townsend's saving over the pairs of that job and a later one."""


class ForwardQpSpace(Space, _Fields):
    """h is Townsend's bound from the node's time: the cost in ratio order, less the pairs' savings.

    Only jobs near the front of the ratio order can go next, so no step looks at the others.
    """

    __slots__ = ()

    def fan_out(self, state: Array) -> int:
        return len(self.jobs)

    def is_goal(self, state: Array) -> bool:
        return state[_FIRST] == len(self.jobs)

    def expand(self, state: Array, arcs: Array) -> int:
        count, job = 0, state[_FIRST]
        while job < len(self.jobs) and not _is_out_of_reach(self, state, job):
            if job_sets.contains(state, job) and _may_go_next(self, state, job):
                end = state[_TIME] + self.lengths[job]
                count = insert_arc(
                    arcs, count, job, self.weights[job] * end * end, _estimate_after(self, state, job)
                )
            job += 1
        return count

    def advance(self, state: Array, move: int, child: Array) -> None:
        job_sets.copy_without(state, move, child, len(state) + _TIME)
        first = state[_FIRST]
        while first < len(self.jobs) and not job_sets.contains(child, first):
            first += 1
        child[_TIME], child[_FIRST] = state[_TIME] + self.lengths[move], first
        child[_UNTOUCHED], child[_ESTIMATE] = (
            max(state[_UNTOUCHED], move + 1),
            _estimate_after(self, state, move),
        )

    def label(self, state: Array, problem: Any) -> str:
        return job_sets.label(self.jobs[job_sets.members(state, len(self.jobs))])

    def placement(self, state: Array, move: int) -> tuple[int, int, int, int]:
        return self.jobs[move], 0, state[_TIME], state[_TIME] + self.lengths[move]

    def decode(self, moves: Array) -> Sequencing:
        return Sequencing(self.jobs[moves])


@inlined
def _may_go_next(space: ForwardQpSpace, state: Array, job: int) -> bool:
    """A job j may start at t only if each waiting i of earlier rank is lighter and no better in front.

    If w_i ≥ w_j, then i is the better of an adjacent pair at any time, and Höhn and Jacobs proved that it
    then precedes j at any distance. Identical jobs go by rank.

    Otherwise p_i < p_j. Suppose that i is the better of an adjacent pair at t, and yet the schedule runs
    j, B, i from t to E. Take θ with θ·(t + p_i)² + (1 − θ)·(t + p_i + p_j)² = (t + p_j)², and average the
    schedules i, B, j and i, j, B with weights θ and 1 − θ. A job of B that ended at t + p_j would cost the
    same on average, and a later one no more, as the mean delay is at most p_j. The pair's cost changes by
    (E² − (t + p_i)²)·(θ·w_j − w_i), and θ·w_j < w_i is what was supposed. So one of the two is cheaper.
    """
    length, weight = space.lengths[job], space.weights[job]
    for rival in range(state[_FIRST], job):
        if job_sets.contains(state, rival) and (
            space.weights[rival] >= weight
            or swap_cost(space.lengths[rival], space.weights[rival], length, weight, state[_TIME]) > 0
        ):
            return False
    return True


@inlined
def _is_out_of_reach(space: ForwardQpSpace, state: Array, job: int) -> bool:
    """Whether even the heaviest job, at this ratio or a lower one, would lose by passing the first."""
    first_length, first_weight = space.lengths[state[_FIRST]], space.weights[state[_FIRST]]
    lead = first_weight * space.lengths[job] - space.weights[job] * first_length
    most_gained = (space.heaviest - first_weight) * first_length * space.lengths[job]
    return lead * (2 * state[_TIME] + first_length) > most_gained


@inlined
def _estimate_after(space: ForwardQpSpace, state: Array, job: int) -> int:
    """The node's h without `job`: it delays the jobs that it passes, and its pairs' savings go."""
    length, weight, time = space.lengths[job], space.weights[job], state[_TIME]
    estimate = state[_ESTIMATE] + space.savings[job]
    for passed in range(state[_FIRST], job):
        if job_sets.contains(state, passed):
            time += space.lengths[passed]
            estimate += space.weights[passed] * length * (2 * time + length)
            estimate += max(weight - space.weights[passed], 0) * space.lengths[passed] * length
    for gone in range(job + 1, state[_UNTOUCHED]):
        if not job_sets.contains(state, gone):
            estimate -= max(space.weights[gone] - weight, 0) * space.lengths[gone] * length
    return estimate - weight * (time + length) * (time + length)


@jitable
def _fill_savings(lengths: Array, weights: Array, savings: Array) -> int:
    total = 0
    for job in range(len(lengths)):
        later_lengths, later_weights, saving = lengths[job:], weights[job:], 0
        for later in range(len(later_lengths)):
            saving += max(later_weights[later] - weights[job], 0) * later_lengths[later]
        savings[job] = saving * lengths[job]
        total += savings[job]
    return total


def new_plan(jobs: Array, lengths: Array, weights: Array, run: Preparation) -> Plan:
    """The arrays are in falling w/p, which is also the first incumbent."""
    count, words = len(jobs), job_sets.words_for(len(jobs))
    cost = int(weights @ np.square(lengths.cumsum()))
    run.method = "the order of weight for length"
    run.offer(cost, Sequencing(jobs))
    savings = np.empty(count, np.int64)
    start = job_sets.full_state(count, words - _TIME)
    start[_ESTIMATE] = cost - run.call(_fill_savings, lengths, weights, savings, work=count**2)
    space = ForwardQpSpace(jobs, lengths, weights, int(weights.max()), savings)
    work = _expansion_work(lengths, weights)
    return Plan(space, start, int(start[_ESTIMATE]), words, count, work, "Townsend's bound")


def _expansion_work(lengths: Array, weights: Array) -> int:
    """Quadratic in the number of jobs within reach, which is all of them when the ratios nearly tie."""
    if len(lengths) <= _FEW_JOBS:
        return 10 * len(lengths)
    rising = -weights / lengths
    reach = (weights.max() - weights) / (2 * lengths.cumsum() - lengths)
    return 100 + int((np.searchsorted(rising, rising + reach, "right") - np.arange(len(lengths))).max()) ** 2


def has_more_choices(most: int, lengths: Array, weights: Array) -> bool:
    """Whether more jobs may go next, at some nodes along the ratio order. The search is exponential in
    that.
    """
    starts, firsts = lengths.cumsum() - lengths, np.arange(0, len(lengths) - most, 4 + len(lengths) // 16)

    def may_pass(passed: Array, jobs: Array, time: Array) -> Array:
        cost = swap_cost(lengths[passed, None], weights[passed, None], lengths[jobs], weights[jobs], time)
        return (cost <= 0) & (weights[passed, None] < weights[jobs]) & (passed[:, None] < jobs)

    passers = may_pass(firsts, np.arange(len(lengths)), starts[firsts, None])
    for row in np.flatnonzero(passers.sum(axis=1) >= most):
        jobs = np.flatnonzero(passers[row])
        if (~np.triu(~may_pass(jobs, jobs, starts[firsts[row]]), 1).any(axis=0)).sum() >= most:
            return True
    return False
