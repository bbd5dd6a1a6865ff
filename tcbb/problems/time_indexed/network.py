"""The time-indexed network, and its cheapest paths.

A node is a job at a time, and an arc joins two jobs that may be neighbours. A schedule is a path from the
source to the sink that holds each job once. The relaxation drops that rule, and only forbids a job to come
back after one other. Each visit to a job earns its multiplier, and every multiplier is charged once, so a
schedule's cost is unchanged. For any multipliers, then, the cheapest path is a lower bound.

All of it is in whole numbers. Costs are scaled to under 2^34 and rounded down, multipliers stay within
2^39, and no path has more than 2^20 nodes, so no sum comes near NO_PATH.
"""

from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems import job_sets
from tcbb.problems.space import TOO_MANY_ARCS, Array, Preparation

_MOST_NODES = 2**20
_MOST_ARCS = 32_000_000
LARGEST_MULTIPLIER = 2**39
NO_PATH = 2**61
SOURCE = 0
_COST_BITS = 34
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
    ceiling: int
    """The incumbent's cost when the network was made. No cost or bound is counted above it."""
    shift: int
    """A cost here is the real one times 2^shift."""


def fits(nodes: int, arcs: int) -> bool:
    """Whether a network stays within about 250 MB, and one pass over it within a tenth of a second."""
    return nodes <= _MOST_NODES and arcs <= _MOST_ARCS


@inlined
def add_arc(heads: Array, arcs: int, head: int) -> int:
    """Return the new number of arcs. `heads` is sized by an estimate, and compiled code checks no index."""
    if arcs >= len(heads):
        raise RuntimeError(TOO_MANY_ARCS)
    heads[arcs] = head
    return arcs + 1


def new_network(
    jobs: int, node_jobs: Array, costs: Array, first_arc: Array, heads: Array, ceiling: int
) -> Network:
    labels = np.zeros((len(node_jobs), JOB + 1), np.int64)
    labels[:, JOB] = node_jobs
    multipliers = np.zeros(jobs + 2, np.int64)
    return Network(labels, scaled(costs, ceiling), first_arc, heads, multipliers, ceiling, shift_for(ceiling))


def expect_passes(run: Preparation) -> None:
    row = np.zeros(0, np.int64)
    network = new_network(0, row, row, row, np.zeros(0, np.uint32), 0)
    run.expect(label_nodes, network, row)
    run.expect(_drop_arcs, network, network.labels, 0)


def shift_for(ceiling: int) -> int:
    return _COST_BITS - ceiling.bit_length()


def scaled(costs: Array, ceiling: int) -> Array:
    shift = shift_for(ceiling)
    return np.minimum(costs, ceiling) << max(shift, 0) >> max(-shift, 0)


@inlined
def unscaled(network: Any, value: int) -> int:
    """A bound in real units, rounded up as real costs are whole. `network` has a shift and a ceiling."""
    if network.shift >= 0:
        return min(-(-max(value, 0) >> network.shift), network.ceiling)
    return min(min(max(value, 0), 1 << _COST_BITS) << -network.shift, network.ceiling)


@inlined
def bound_after(network: Network, node: int, waiting: Array, multipliers: int) -> int:
    """A lower bound on the rest of a schedule in the network that goes on to `node`.

    `waiting` is the set of jobs left before that step, and `multipliers` is the sum of theirs.
    """
    via = network.labels[node, _VIA]
    is_open = via >= len(network.multipliers) - 2 or job_sets.contains(waiting, via)
    return unscaled(
        network, network.labels[node, BEST if is_open else _SECOND] - network.costs[node] + multipliers
    )


def root_bound(network: Network) -> int:
    return int(unscaled(network, int(network.labels[SOURCE, BEST]) + int(network.multipliers.sum())))


@inlined
def _own_cost(network: Network, node: int) -> int:
    return network.costs[node] - network.multipliers[network.labels[node, JOB]]


@inlined
def _avoiding(labels: Array, node: int, job: int) -> int:
    return labels[node, _SECOND if labels[node, _VIA] == job else BEST]


@jitable
def label_nodes(network: Network, path: Array) -> int:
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


def without_dear_arcs(network: Network, run: Preparation) -> Network:
    """Drop each arc whose cheapest path does not beat the incumbent: no better schedule can use it.

    The labels must be those of the current multipliers. The old network's arrays are reused.
    """
    shift = network.shift
    limit = ((run.upper_bound - 1) << max(shift, 0) >> max(-shift, 0)) - int(network.multipliers.sum())
    inward = np.full((len(network.labels), JOB + 1), NO_PATH)
    nodes, arcs = run.call(_drop_arcs, network, inward, limit, work=len(network.heads))
    return network._replace(
        labels=network.labels[:nodes],
        costs=network.costs[:nodes],
        first_arc=network.first_arc[: nodes + 1],
        heads=network.heads[:arcs],
    )


@jitable
def _drop_arcs(network: Network, inward: Array, limit: int) -> tuple[int, int]:
    """`inward` labels the ways into each node, and then its last column takes the node's new number."""
    labels, heads, first_arc = network.labels, network.heads, network.first_arc
    sink, nodes, arcs = len(labels) - 1, 0, 0
    inward[SOURCE, BEST] = 0
    for node in range(sink + 1):
        if inward[node, BEST] == NO_PATH and node != sink:
            continue
        job, own, begin, end = (
            labels[node, JOB],
            _own_cost(network, node),
            first_arc[node],
            first_arc[node + 1],
        )
        first_arc[nodes] = arcs
        for arc in range(begin, end):
            head = heads[arc]
            value, onward = _avoiding(inward, node, labels[head, JOB]), _avoiding(labels, head, job)
            if value < NO_PATH and onward < NO_PATH and value + own + onward <= limit:
                heads[arcs] = head
                arcs += 1
                inward[head, _SECOND] = min(inward[head, _SECOND], max(inward[head, BEST], value + own))
                if value + own < inward[head, BEST]:
                    inward[head, BEST], inward[head, _VIA] = value + own, job
        for column in range(JOB + 1):
            labels[nodes, column] = labels[node, column]
        network.costs[nodes], inward[node, JOB] = network.costs[node], nodes
        nodes += 1
    first_arc[nodes] = arcs
    for arc in range(arcs):
        heads[arc] = inward[heads[arc], JOB]
    return nodes, arcs
