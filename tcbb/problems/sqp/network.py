"""SQP's time-indexed network. It runs forwards, and keeps to the precedences within families."""

import math

import numpy as np

from tcbb.jit import jitable
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.machine import Machine
from tcbb.problems.time_indexed.network import Network, add_arc, expect_passes, fits, new_network


def precedences(machine: Machine) -> Array:
    """Whether the row's job comes before the column's, in some best order of any waiting jobs at any time.

    Two jobs are of one family if exchanging them changes no setup. Let i be no longer and no lighter than
    such a j, and earlier in the input if they tie. Exchanging a j that is ahead of i delays no other job,
    gives the heavier one the earlier end, and leaves fewer pairs out of order, so the exchanges end.
    """
    lengths, weights, setups, jobs = machine.lengths, machine.weights, machine.setups, len(machine.lengths)
    no_worse = (lengths[:, None] <= lengths) & (weights[:, None] >= weights)
    before = (
        no_worse
        & ~np.tril(no_worse.T)
        & (setups[:jobs] == setups[:jobs].T)
        & (setups[jobs, :, None] == setups[jobs])
    )
    for job in range(jobs):
        rivals = np.flatnonzero(before[job])
        differs = (setups[rivals] != setups[job]) | (setups[:jobs, job] != setups[:jobs, rivals].T)
        differs[:, job] = differs[np.arange(len(rivals)), rivals] = False
        before[job, rivals] = ~differs.any(axis=1)
    return before


def expect_kernels(run: Preparation) -> None:
    steps = np.zeros((0, 0), np.int64)
    run.expect(_join, steps, steps.astype(bool), 0, steps.ravel(), np.zeros(0, np.uint32))
    expect_passes(run)


def build(durations: Array, weights: Array, before: Array, unit: int, run: Preparation) -> Network | None:
    """The network with cells of `unit`, or None if it would be too large.

    Each of `durations`, a job with its setup, takes a whole number of cells, rounded down but at least one.
    Costs are taken at the cell's time less all that rounding up could have added, so none is too high.
    """
    jobs = len(weights)
    steps = np.maximum(1, durations // unit)
    cells = int(steps.max(axis=0).sum())
    overshoot = int(np.maximum(0, unit - durations.min(axis=0)).sum())
    if weights.all():
        # A job that ends later costs more than the incumbent by itself.
        cells = min(cells, (math.isqrt(run.upper_bound // int(weights.min())) + overshoot) // unit)
    most_arcs = cells * jobs * jobs + jobs
    if not fits(cells * jobs + 2, most_arcs):
        return None
    ends = np.maximum(0, np.arange(1, cells + 1) * unit - overshoot)
    ends = np.minimum(ends, durations.max(axis=0).sum())
    first_arc, heads = np.empty(cells * jobs + 3, np.int64), np.empty(most_arcs, np.uint32)
    arcs = run.call(_join, steps, before, int(steps.min(axis=0).sum()), first_arc, heads, work=most_arcs)
    return new_network(
        jobs,
        np.r_[jobs, np.tile(np.arange(jobs), cells), jobs + 1],
        np.r_[0, np.outer(ends**2, weights).ravel(), 0],
        first_arc,
        heads[:arcs],
        run.upper_bound,
    )


@jitable
def _join(steps: Array, before: Array, soonest_finish: int, first_arc: Array, heads: Array) -> int:
    """Node 1 + (c − 1)·n + j is job j ending at cell c. Return the number of arcs."""
    jobs, sink, arcs = steps.shape[1], len(first_arc) - 2, 0
    for node in range(sink):
        first_arc[node] = arcs
        end, job = (1 + (node - 1) // jobs, (node - 1) % jobs) if node else (0, jobs)
        for other in range(jobs):
            head = 1 + (end + steps[job, other] - 1) * jobs + other
            if other != job and head < sink and not (node > 0 and before[other, job]):
                arcs = add_arc(heads, arcs, head)
        if end >= soonest_finish:
            arcs = add_arc(heads, arcs, sink)
    first_arc[sink] = first_arc[sink + 1] = arcs
    return arcs
