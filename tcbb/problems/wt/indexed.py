"""WT's search along the time-indexed network, from the last job to the first.

A node is (unscheduled jobs, the job that follows them). Which arcs it has depends on nothing else, so its
b-value holds for every path into it.
"""

from typing import Any, NamedTuple

from tcbb.problems import job_sets
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Plan, Space, insert_arc
from tcbb.problems.time_indexed.machine import Machine, job_cost
from tcbb.problems.time_indexed.network import JOB, SOURCE, Network, bound_after, root_bound
from tcbb.problems.time_indexed.precedence import as_sets, is_ready

# After the set's words. The set and the following job fix the network's node, so the key holds that.
_NODE, _LOAD, _MULTIPLIERS = range(-3, 0)


class _Fields(NamedTuple):
    jobs: Array
    """The input positions by due date. A job's place here is its rank, which sets use."""
    machine: Machine
    network: Network
    followers: Array
    """For each job, the set of those that come after it."""


class IndexedWtSpace(Space, _Fields):
    """A move is the network's node that it leads to."""

    __slots__ = ()

    def fan_out(self, state: Array) -> int:
        return len(self.jobs)

    def is_goal(self, state: Array) -> bool:
        return state[_LOAD] == 0

    def expand(self, state: Array, arcs: Array) -> int:
        network, jobs, count = self.network, len(self.jobs), 0
        latest = jobs - 1
        while not job_sets.contains(state, latest):
            latest -= 1
        # The highest rank goes last if that costs it nothing, since the others only gain (Elmaghraby).
        lowest = latest if job_cost(self.machine, latest, state[_LOAD]) == 0 else 0
        for arc in range(network.first_arc[state[_NODE]], network.first_arc[state[_NODE] + 1]):
            node = int(network.heads[arc])
            job = network.labels[node, JOB]
            if lowest <= job < jobs and is_ready(self.followers, state, job):
                estimate = bound_after(network, node, state, state[_MULTIPLIERS])
                count = insert_arc(arcs, count, node, job_cost(self.machine, job, state[_LOAD]), estimate)
        return count

    def advance(self, state: Array, move: int, child: Array) -> None:
        job = self.network.labels[move, JOB]
        job_sets.copy_without(state, job, child, len(state) + _NODE)
        child[_NODE], child[_LOAD] = move, state[_LOAD] - self.machine.lengths[job]
        child[_MULTIPLIERS] = state[_MULTIPLIERS] - self.network.multipliers[job]

    def label(self, state: Array, problem: Any) -> str:
        waiting = job_sets.label(self.jobs[job_sets.members(state, len(self.jobs))])
        if state[_NODE] == SOURCE:
            return waiting
        return f"({waiting}, {self.jobs[self.network.labels[state[_NODE], JOB]] + 1})"

    def placement(self, state: Array, move: int) -> tuple[int, int, int, int]:
        job = self.network.labels[move, JOB]
        return self.jobs[job], 0, state[_LOAD] - self.machine.lengths[job], state[_LOAD]

    def decode(self, moves: Array) -> Sequencing:
        return Sequencing(self.jobs[self.network.labels[moves[::-1], JOB]])


def new_plan(jobs: Array, machine: Machine, network: Network, before: Array) -> Plan:
    """`machine`, `network` and `before` number the jobs by rank."""
    count, words = len(jobs), job_sets.words_for(len(jobs))
    start = job_sets.full_state(count, words - _NODE)
    start[_NODE:] = SOURCE, machine.lengths.sum(), network.multipliers.sum()
    space = IndexedWtSpace(jobs, machine, network, as_sets(before))
    return Plan(space, start, root_bound(network), words + 1, count, 10 * count, "the time-indexed bound")
