"""The `fast` space for QP: a node is the set of unscheduled jobs, and one of very few may go next."""

from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems import job_sets
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Plan, Space, insert_arc
from tcbb.problems.townsend import swap_cost

_TIME, _SAVING = -2, -1


class _Fields(NamedTuple):
    jobs: Array
    """The input positions in falling w/p. A job's place here is its rank, which sets and moves use."""
    lengths: Array
    weights: Array
    horizon: int
    waiting: Array


class ForwardQpSpace(Space, _Fields):
    """h is Townsend's bound from the node's time: the cost in ratio order, less the pairs' savings."""

    __slots__ = ()

    def fan_out(self, state: Array) -> int:
        return len(self.jobs)

    def is_goal(self, state: Array) -> bool:
        return state[_TIME] == self.horizon

    def expand(self, state: Array, arcs: Array) -> int:
        waiting = self.waiting[: job_sets.list_members(state, len(self.jobs), self.waiting)]
        count = 0
        for at in range(len(waiting)):
            if _may_go_next(self, waiting, at, state[_TIME]):
                job = waiting[at]
                end = state[_TIME] + self.lengths[job]
                estimate = (
                    _cost_in_ratio_order(self, waiting, job, end)
                    - state[_SAVING]
                    + _saving(self, waiting, job)
                )
                count = insert_arc(arcs, count, job, self.weights[job] * end * end, estimate)
        return count

    def advance(self, state: Array, move: int, child: Array) -> None:
        job_sets.copy_without(state, move, child, len(state) - 2)
        child[_TIME] = state[_TIME] + self.lengths[move]
        waiting = self.waiting[: job_sets.list_members(child, len(self.jobs), self.waiting)]
        child[_SAVING] = state[_SAVING] - _saving(self, waiting, move)

    def label(self, state: Array, problem: Any) -> str:
        return job_sets.label(self.jobs[job_sets.members(state, len(self.jobs))])

    def placement(self, state: Array, move: int) -> tuple[int, int, int, int]:
        return self.jobs[move], 0, state[_TIME], state[_TIME] + self.lengths[move]

    def decode(self, moves: Array) -> Sequencing:
        return Sequencing(self.jobs[moves])


@inlined
def _may_go_next(space: ForwardQpSpace, waiting: Array, at: int, time: int) -> bool:
    """A job j may start at t only if each waiting i of earlier rank is lighter and no better in front.

    If w_i ≥ w_j, then i is the better of an adjacent pair at any time, and Höhn and Jacobs proved that it
    then precedes j at any distance. Identical jobs go by rank.

    Otherwise p_i < p_j. Suppose that i is the better of an adjacent pair at t, and yet the schedule runs
    j, B, i from t to E. Take θ with θ·(t + p_i)² + (1 − θ)·(t + p_i + p_j)² = (t + p_j)², and average the
    schedules i, B, j and i, j, B with weights θ and 1 − θ. A job of B that ended at t + p_j would cost the
    same on average, and a later one no more, as the mean delay is at most p_j. The pair's cost changes by
    (E² − (t + p_i)²)·(θ·w_j − w_i), and θ·w_j < w_i is what was supposed. So one of the two is cheaper.
    """
    length, weight = space.lengths[waiting[at]], space.weights[waiting[at]]
    for earlier in range(at):
        rival_length, rival_weight = space.lengths[waiting[earlier]], space.weights[waiting[earlier]]
        if rival_weight >= weight or swap_cost(rival_length, rival_weight, length, weight, time) > 0:
            return False
    return True


@inlined
def _cost_in_ratio_order(space: ForwardQpSpace, waiting: Array, without: int, time: int) -> int:
    cost = 0
    for at in range(len(waiting)):
        if waiting[at] != without:
            time += space.lengths[waiting[at]]
            cost += space.weights[waiting[at]] * time * time
    return cost


@inlined
def _saving(space: ForwardQpSpace, waiting: Array, job: int) -> int:
    """Townsend's saving over the pairs that hold `job`."""
    total = 0
    for at in range(len(waiting)):
        heavier_by = space.weights[waiting[at]] - space.weights[job]
        total += max(heavier_by if waiting[at] > job else -heavier_by, 0) * space.lengths[waiting[at]]
    return total * space.lengths[job]


def new_plan(
    jobs: Array, lengths: Array, weights: Array, cost_in_ratio_order: int, townsend_bound: int
) -> Plan:
    """The arrays are in falling w/p."""
    count, words = len(jobs), job_sets.words_for(len(jobs))
    start = job_sets.full_state(count, words + 2)
    start[_SAVING] = cost_in_ratio_order - townsend_bound
    space = ForwardQpSpace(jobs, lengths, weights, int(lengths.sum()), np.zeros(count, np.int64))
    return Plan(space, start, townsend_bound, words, count, 10 * count, "Townsend's bound")
