"""The paper's space for QP: a node is the set of unscheduled jobs, which start at 0, and one goes last."""

from typing import NamedTuple

from tcbb.problems import job_sets, townsend
from tcbb.problems.backward import LOAD, BackwardSpace
from tcbb.problems.space import Array, Plan, Preparation, insert_arc
from tcbb.problems.townsend import BOUND, JOB, LENGTH, WEIGHT


class _Fields(NamedTuple):
    jobs: Array
    """The input positions in falling w/p. A job's place here is its rank, which sets and moves use."""
    lengths: Array
    weights: Array
    table: Array


class ReverseQpSpace(BackwardSpace, _Fields):
    __slots__ = ()

    def expand(self, state: Array, arcs: Array) -> int:
        table = self.table
        count = job_sets.list_members(state, len(self.jobs), table[JOB])
        for at in range(count):
            table[LENGTH, at], table[WEIGHT, at] = self.lengths[table[JOB, at]], self.weights[table[JOB, at]]
        townsend.bound_without_each(table, count)
        for arc in range(count):
            at = count - 1 - arc
            insert_arc(
                arcs, arc, table[JOB, at], table[WEIGHT, at] * state[LOAD] * state[LOAD], table[BOUND, at]
            )
        return count


def new_plan(jobs: Array, lengths: Array, weights: Array, run: Preparation) -> Plan:
    """The arrays are in falling w/p."""
    count, words = len(jobs), job_sets.words_for(len(jobs))
    table = townsend.new_table(count)
    table[LENGTH], table[WEIGHT] = lengths, weights
    estimate = run.call(townsend.bound_without_each, table, count, work=count**2)[1]
    start = job_sets.full_state(count, words + 1)
    start[LOAD] = lengths.sum()
    space = ReverseQpSpace(jobs, lengths, weights, table)
    return Plan(space, start, int(estimate), words, count, count**2, "Townsend's bound")
