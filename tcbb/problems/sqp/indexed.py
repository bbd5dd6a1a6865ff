"""SQP's search graph under the time-indexed bound. A node is (scheduled jobs, last job), as in the paper.

The network lacks the arcs that the incumbent rules out, so its bound holds only for continuations that
would beat the incumbent. Every other continuation costs at least the incumbent less g. The smaller of the
two is therefore a true lower bound below the node at its time T, whatever the path, and so is every
b-value backed up from it. That is what makes it safe to carry one over to another T.
"""

from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems import job_sets
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import COST, ESTIMATE, MOVE, Array, Plan, Space, insert_arc
from tcbb.problems.time_indexed.machine import Machine, duration, job_cost
from tcbb.problems.time_indexed.network import JOB, SOURCE, Network, bound_after, root_bound
from tcbb.problems.time_indexed.precedence import as_sets, is_ready
from tcbb.problems.townsend import ratio_order, squares_carried_back

# After the set's words. _ROOM is the incumbent's cost less g.
_LAST, _TIME, _WAITING, _NODE, _ROOM, _MULTIPLIERS = range(-6, 0)


class _Fields(NamedTuple):
    machine: Machine
    network: Network
    shortest: Array
    """Each job's time with its smallest setup."""
    by_ratio: Array
    """The jobs in falling weight over `shortest`."""
    leaders: Array
    """For each job, the set of those that come before it."""
    unlisted: Array


class IndexedSqpSpace(Space, _Fields):
    """A move is n times the network's node, plus the job. Off the network, the node is the sink."""

    __slots__ = ()

    def fan_out(self, state: Array) -> int:
        return len(self.shortest)

    def is_goal(self, state: Array) -> bool:
        return state[_WAITING] == 0

    def clock(self, state: Array) -> int:
        return state[_TIME]

    def expand(self, state: Array, arcs: Array) -> int:
        network, unlisted, jobs, count = self.network, self.unlisted, len(self.shortest), 0
        for word in range(len(unlisted)):
            unlisted[word] = state[word]
        for arc in range(network.first_arc[state[_NODE]], network.first_arc[state[_NODE] + 1]):
            node = int(network.heads[arc])
            job = network.labels[node, JOB]
            if job < jobs and is_ready(self.leaders, state, job):
                cost, estimate = (
                    _arc_cost(self, state, job),
                    bound_after(network, node, state, state[_MULTIPLIERS]),
                )
                if cost + estimate < state[_ROOM]:
                    count = insert_arc(arcs, count, node * jobs + job, cost, estimate)
                    job_sets.copy_without(unlisted, job, unlisted, len(unlisted))
        for job in range(jobs):
            if job_sets.contains(unlisted, job) and is_ready(self.leaders, state, job):
                cost = _arc_cost(self, state, job)
                arcs[count, MOVE] = (len(network.labels) - 1) * jobs + job
                arcs[count, COST], arcs[count, ESTIMATE] = cost, max(0, state[_ROOM] - cost)
                count += 1
        return count

    def advance(self, state: Array, move: int, child: Array) -> None:
        node, job = divmod(move, len(self.shortest))
        job_sets.copy_without(state, job, child, len(self.unlisted))
        child[_LAST], child[_TIME] = job, state[_TIME] + duration(self.machine, state[_LAST], job)
        child[_WAITING], child[_NODE] = state[_WAITING] - 1, node
        child[_ROOM] = state[_ROOM] - job_cost(self.machine, job, child[_TIME])
        child[_MULTIPLIERS] = state[_MULTIPLIERS] - self.network.multipliers[job]

    def carry(self, state: Array, value: int, clock: int, slope: int, kept: Array) -> int:
        """The cost below is F(T) = Σ w·(T + x)² for the best offsets x, and A is the waiting weight.

        Later, it rises by at least A·(T² − T0²) + B_min·(T − T0), as in the paper's graph.
        """
        weight = offset = linear = 0
        for job in self.by_ratio:
            waits = 1 if job_sets.contains(state, job) else 0
            offset += waits * self.shortest[job]
            weight += waits * self.machine.weights[job]
            linear += waits * self.machine.weights[job] * offset
        time = state[_TIME]
        if time >= clock or weight == 0:
            return value + (time - clock) * (weight * (time + clock) + 2 * linear)
        return squares_carried_back(value, weight, clock, time)

    def label(self, state: Array, problem: Any) -> str:
        jobs = len(self.shortest)
        scheduled = set(range(jobs)) - set(job_sets.members(state, jobs).tolist())
        return f"({job_sets.label(scheduled)}, {state[_LAST] + 1})" if scheduled else "start"

    def placement(self, state: Array, move: int) -> tuple[int, int, int, int]:
        job = move % len(self.shortest)
        setup = self.machine.setups[state[_LAST], job]
        return job, setup, state[_TIME] + setup, state[_TIME] + setup + self.machine.lengths[job]

    def decode(self, moves: Array) -> Sequencing:
        return Sequencing(moves % len(self.shortest))


@inlined
def _arc_cost(space: IndexedSqpSpace, state: Array, job: int) -> int:
    return job_cost(space.machine, job, state[_TIME] + duration(space.machine, state[_LAST], job))


def new_plan(
    machine: Machine,
    shortest: Array,
    before: Array,
    network: Network,
    upper_bound: int,
    *,
    merges_paths: bool,
) -> Plan:
    """`network` must hold every schedule that keeps to `before` and costs less than `upper_bound`.

    Without `merges_paths` the key is the whole state. That is for a search that would use one path's arcs
    for another: their bounds hold, but can be far too weak for a cheaper path.
    """
    jobs, words = len(shortest), job_sets.words_for(len(shortest))
    by_ratio = ratio_order(shortest, machine.weights)
    space = IndexedSqpSpace(
        machine, network, shortest, by_ratio, as_sets(before.T), np.zeros(words, np.int64)
    )
    start = job_sets.full_state(jobs, words - _LAST)
    start[_LAST:] = jobs, 0, jobs, SOURCE, upper_bound, network.multipliers.sum()
    key_width = words + 1 if merges_paths else len(start)
    estimate = min(root_bound(network), upper_bound)
    return Plan(space, start, estimate, key_width, jobs, 10 * jobs, "the time-indexed bound")
