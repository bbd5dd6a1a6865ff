"""The time-indexed network, and its cheapest paths.

A node is a job at a time, and an arc joins two jobs that may be neighbours. A schedule is a path from the
source to the sink that holds each job once. The relaxation drops that rule, and only forbids a job to come
back after one other. Each visit to a job earns its multiplier, and every multiplier is charged once, so a
schedule's cost is unchanged. For any multipliers, then, the cheapest path is a lower bound.
"""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems import job_sets
from tcbb.problems.space import TOO_MANY_ARCS, Array, Preparation
from tcbb.problems.time_indexed.scale import NO_PATH, Scale, new_scale, unscaled

MOST_NODES = 2**21
MOST_ARCS = 64_000_000
SOURCE = 0
# A node's label: the cheapest way on, its own cost included; the cheapest with another next job than
# that one's; that next job; and the node's own job.
BEST, _SECOND, _VIA, JOB = range(4)


class Network(NamedTuple):
    """Arcs lead to later nodes. With n jobs, the source's job is n and the sink's, which is last, n + 1."""

    labels: Array
    costs: Array
    first_arc: Array
    heads: Array
    multipliers: Array
    scale: Scale
    cells: int
    """No path has more jobs than this."""

    @property
    def size(self) -> int:
        return len(self.heads)

    def relax(self, run: Preparation) -> tuple[int, Array]:
        """Label every node for the multipliers. Return the scaled bound, and the cheapest path's jobs."""
        path = np.empty(self.cells, np.int64)
        length = run.call(_label, self, path, work=self.size)
        return int(self.labels[SOURCE, BEST]) + int(self.multipliers.sum()), path[:length]

    def narrowed(self, run: Preparation, tracked: Array | None = None) -> "Network":
        """Without each arc whose cheapest path does not beat the incumbent: no better schedule can use it.

        The labels must be those of the multipliers. With no `tracked` jobs, the arrays are reused.

        Otherwise a node is split by which of those jobs the way into it has run, and a path must run each
        just once. Every schedule does, and so keeps its path (Tanaka, Fujikuma and Araki).
        """
        limit = int(self.scale.of(run.upper_bound - 1)) - int(self.multipliers.sum())
        bits, copies, into = np.zeros_like(self.multipliers), 1, self
        if tracked is not None:
            bits[tracked], copies = 1 << np.arange(len(tracked)), 1 << len(tracked)
            nodes = len(self.labels) * copies
            into = self._replace(
                labels=np.empty((nodes, JOB + 1), np.int64),
                costs=np.empty(nodes, np.int64),
                first_arc=np.empty(nodes + 1, np.int64),
                heads=np.empty(self.size * copies, np.uint32),
            )
        inward = np.full((len(self.labels) * copies, JOB + 1), NO_PATH)
        nodes, arcs = run.call(_keep_cheap_arcs, self, into, bits, inward, limit, work=self.size * copies)
        return self._replace(
            labels=into.labels[:nodes],
            costs=into.costs[:nodes],
            first_arc=into.first_arc[: nodes + 1],
            heads=into.heads[:arcs],
        )


def fits(nodes: int, arcs: int) -> bool:
    """Whether a network stays within about 450 MB, and one pass over it within a tenth of a second."""
    return nodes <= MOST_NODES and arcs <= MOST_ARCS


@inlined
def add_arc(heads: Array, arcs: int, head: int) -> int:
    """Return the new number of arcs. `heads` is sized by an estimate, and compiled code checks no index."""
    if arcs >= len(heads):
        raise RuntimeError(TOO_MANY_ARCS)
    heads[arcs] = head
    return arcs + 1


def new_network(
    jobs: int, cells: int, node_jobs: Array, costs: Array, first_arc: Array, heads: Array, ceiling: int
) -> Network:
    """`node_jobs` and `costs` leave out the source and the sink."""
    labels, scale = np.zeros((len(node_jobs) + 2, JOB + 1), np.int64), new_scale(ceiling, cells + jobs)
    labels[:, JOB] = np.r_[jobs, node_jobs, jobs + 1]
    multipliers = np.zeros(jobs + 2, np.int64)
    return Network(labels, scale.of(np.r_[0, costs, 0]), first_arc, heads, multipliers, scale, cells)


def no_network() -> Network:
    row = np.zeros(0, np.int64)
    return new_network(0, 0, row, row, row, np.zeros(0, np.uint32), 0)


def expect_passes(run: Preparation) -> None:
    network = no_network()
    run.expect(_label, network, network.costs)
    run.expect(_keep_cheap_arcs, network, network, network.costs, network.labels, 0)


@inlined
def bound_after(network: Network, node: int, waiting: Array, multipliers: int) -> int:
    """A lower bound on the rest of a schedule in the network that goes on to `node`.

    `waiting` is the set of jobs left before that step, and `multipliers` is the sum of theirs.
    """
    via = network.labels[node, _VIA]
    is_open = via >= len(network.multipliers) - 2 or job_sets.contains(waiting, via)
    return unscaled(
        network.scale, network.labels[node, BEST if is_open else _SECOND] - network.costs[node] + multipliers
    )


def root_bound(network: Network) -> int:
    return int(unscaled(network.scale, int(network.labels[SOURCE, BEST]) + int(network.multipliers.sum())))


@inlined
def _own_cost(network: Network, node: int) -> int:
    return network.costs[node] - network.multipliers[network.labels[node, JOB]]


@inlined
def _avoiding(labels: Array, node: int, job: int) -> int:
    return labels[node, _SECOND if labels[node, _VIA] == job else BEST]


@jitable
def _label(network: Network, path: Array) -> int:
    """Label every node. Write the cheapest path's jobs, and return their number."""
    labels, heads, first_arc = network.labels, network.heads, network.first_arc
    sink = len(labels) - 1
    labels[sink, BEST], labels[sink, _SECOND], labels[sink, _VIA] = 0, 0, -1
    for node in range(sink - 1, -1, -1):
        job, best, second, via = labels[node, JOB], NO_PATH, NO_PATH, np.uint32(sink)
        for head in heads[first_arc[node] : first_arc[node + 1]]:
            value = _avoiding(labels, head, job)
            via = head if value < best else via
            second = min(second, max(best, value))
            best = min(best, value)
        own = _own_cost(network, node)
        labels[node, BEST] = best + own if best < NO_PATH else NO_PATH
        labels[node, _SECOND] = second + own if second < NO_PATH else NO_PATH
        labels[node, _VIA] = labels[via, JOB]
    if labels[SOURCE, BEST] == NO_PATH:
        return 0
    node, before, length = SOURCE, -1, 0
    while True:
        job, best, via = labels[node, JOB], NO_PATH, np.uint32(sink)
        for head in heads[first_arc[node] : first_arc[node + 1]]:
            if labels[head, JOB] != before and _avoiding(labels, head, job) < best:
                best, via = _avoiding(labels, head, job), head
        if via == sink:
            return length
        node, before = int(via), job
        path[length] = labels[node, JOB]
        length += 1


@jitable
def _keep_cheap_arcs(
    network: Network, into: Network, bits: Array, inward: Array, limit: int
) -> tuple[int, int]:
    """`inward` labels the ways into each copy of each node, and then its last column takes its new number."""
    labels, heads, first_arc = network.labels, network.heads, network.first_arc
    sink, copies, nodes, arcs = len(labels) - 1, len(inward) // len(labels), 0, 0
    inward[SOURCE, BEST] = 0
    for node in range(sink + 1):
        job, cost, begin, end = labels[node, JOB], network.costs[node], first_arc[node], first_arc[node + 1]
        own = cost - network.multipliers[job]
        for seen in range(copies):
            copy = node * copies + seen
            if inward[copy, BEST] == NO_PATH and copy != len(inward) - 1:
                continue
            into.first_arc[nodes] = arcs
            for head in heads[begin:end]:
                then = labels[head, JOB]
                value, onward = _avoiding(inward, copy, then), _avoiding(labels, head, job)
                is_allowed = seen == copies - 1 if head == sink else seen & bits[then] == 0
                if is_allowed and value < NO_PATH and onward < NO_PATH and value + own + onward <= limit:
                    target = np.int64(head) * copies + (seen | bits[then])
                    into.heads[arcs] = target
                    arcs += 1
                    _offer_way(inward, target, value + own, job)
            into.labels[nodes, JOB], into.costs[nodes], inward[copy, JOB] = job, cost, nodes
            nodes += 1
    into.first_arc[nodes] = arcs
    for arc in range(arcs):
        into.heads[arc] = inward[into.heads[arc], JOB]
    return nodes, arcs


@inlined
def _offer_way(labels: Array, node: int, value: int, job: int) -> None:
    if job != labels[node, _VIA]:
        labels[node, _SECOND] = min(labels[node, _SECOND], max(labels[node, BEST], value))
    if value < labels[node, BEST]:
        labels[node, BEST], labels[node, _VIA] = value, job
