"""WT's time-indexed network. It runs backwards, from the last job to the first, as the search does.

Jobs are ranked by due date. Of the optimal schedules, take the one whose last job has the highest rank,
then whose last but one has, and so on. No change that costs nothing can put a higher rank into the last
position that it alters. Each rule here and in the search rules out only schedules that have such a change
or a cheaper one, so all the rules together keep that schedule.
"""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.machine import Machine, job_cost
from tcbb.problems.time_indexed.network import Network, add_arc, expect_passes, fits, new_network


class _Grid(NamedTuple):
    """Time in cells. A job takes `steps`. Jobs that fill c cells really take `earliest[c]` to `latest[c]`."""

    machine: Machine
    steps: Array
    earliest: Array
    latest: Array
    may_adjoin: Array
    nodes: Array
    """The node of each job that ends at each cell, or 0."""


def precedences(machine: Machine) -> Array:
    """Whether the row's job comes before the column's. Only a lower rank is ever put first.

    If i is no longer and no lighter than j, swapping a j that is ahead of it costs nothing (Emmons). Nor
    does moving j to just after i, if j is on time at the latest moment that i can end.
    """
    lengths, weights = machine.lengths, machine.weights
    before = np.triu((lengths[:, None] <= lengths) & (weights[:, None] >= weights), 1)
    while True:
        latest_end = lengths.sum() - before @ lengths
        more = before | _two_steps(before) | np.triu(latest_end[:, None] <= machine.due_dates, 1)
        if (more == before).all():
            return before
        before = more


def _two_steps(before: Array) -> Array:
    """Whether some job must come between the row's and the column's. Floats multiply fastest."""
    return before.astype(np.float32) @ before.astype(np.float32) > 0


def expect_kernels(machine: Machine, run: Preparation) -> None:
    row, table = np.zeros(0, np.int64), np.zeros((0, 0), np.uint32)
    run.expect(_join, _Grid(machine, row, row, row, table.astype(bool), table), row, table.ravel())
    expect_passes(run)


def build(machine: Machine, before: Array, unit: int, run: Preparation) -> Network | None:
    """The network with cells of about `unit`, or None if it would be too large. `machine` is in rank order.

    A node is a job that ends at a cell, and costs what the job would at the earliest real time of that cell.
    It is left out if the job's predecessors or followers do not fit, or if it alone costs the incumbent.
    """
    jobs = len(machine.lengths)
    steps = np.maximum(1, (machine.lengths + unit // 2) // unit)
    cells = int(steps.sum())
    if not fits(cells * jobs + 2, 0):
        return None
    first_end, last_end = steps + steps @ before, cells - before @ steps
    may_adjoin = ~(_two_steps(before) | before.T | np.eye(jobs, dtype=bool))
    meetings = np.minimum(last_end[:, None], last_end - steps) - np.maximum(
        first_end[:, None], first_end - steps
    )
    most_arcs = int((np.maximum(meetings + 1, 0) * may_adjoin).sum()) + 2 * jobs
    if not fits(0, most_arcs):
        return None
    earliest, latest = _loads(machine.lengths, steps)
    ends = np.arange(cells + 1)[:, None]
    starts = np.maximum(ends - steps, 0)
    soonest = np.maximum(earliest[:, None], earliest[starts] + machine.lengths)
    alive = (first_end <= ends) & (ends <= last_end) & (soonest <= latest[:, None])
    costs = machine.weights * np.maximum(0, np.where(alive, soonest, 0) - machine.due_dates)
    alive &= costs < run.upper_bound
    node_ends, node_jobs = (axis[::-1] for axis in np.nonzero(alive))
    nodes = np.zeros(alive.shape, np.uint32)
    nodes[node_ends, node_jobs] = np.arange(1, len(node_jobs) + 1)
    first_arc, heads = np.empty(len(node_jobs) + 3, np.int64), np.empty(most_arcs, np.uint32)
    grid = _Grid(machine, steps, earliest, latest, may_adjoin, nodes)
    arcs = run.call(_join, grid, first_arc, heads, work=most_arcs)
    return new_network(
        jobs,
        np.r_[jobs, node_jobs, jobs + 1],
        np.r_[0, costs[node_ends, node_jobs], 0],
        first_arc,
        heads[:arcs],
        run.upper_bound,
    )


def _loads(lengths: Array, steps: Array) -> tuple[Array, Array]:
    """The least and greatest real time of jobs that fill each number of cells. Crossed if none do."""
    earliest = np.full(steps.sum() + 1, lengths.sum() + 1)
    earliest[0] = 0
    for length, step in zip(lengths, steps, strict=True):
        earliest[step:] = np.minimum(earliest[step:], earliest[:-step] + length)
    return earliest, lengths.sum() - earliest[::-1]


@jitable
def _join(grid: _Grid, first_arc: Array, heads: Array) -> int:
    """Give each node an arc to every job that may end where it starts. Return the number of arcs."""
    nodes, jobs, sink, arcs = grid.nodes, len(grid.steps), len(first_arc) - 2, 0
    first_arc[0] = 0
    for job in range(jobs):
        if nodes[-1, job]:
            arcs = add_arc(heads, arcs, nodes[-1, job])
    for end in range(len(nodes) - 1, 0, -1):
        for job in range(jobs - 1, -1, -1):
            if not nodes[end, job]:
                continue
            first_arc[nodes[end, job]], start = arcs, end - grid.steps[job]
            if start == 0:
                arcs = add_arc(heads, arcs, sink)
            for other in range(jobs):
                if (
                    nodes[start, other]
                    and grid.may_adjoin[other, job]
                    and not _swap_pays(grid, other, job, end)
                ):
                    arcs = add_arc(heads, arcs, nodes[start, other])
    first_arc[sink] = first_arc[sink + 1] = arcs
    return arcs


@inlined
def _swap_pays(grid: _Grid, first: int, second: int, end: int) -> bool:
    """Whether two neighbours that finish at cell `end` gain by a swap, or tie and are out of rank.

    What one gains and the other loses both grow with time, so the least gain is set against the most loss.
    """
    machine, soonest, latest = grid.machine, grid.earliest[end], grid.latest[end]
    gain = job_cost(machine, second, soonest) - job_cost(machine, second, soonest - machine.lengths[first])
    loss = job_cost(machine, first, latest) - job_cost(machine, first, latest - machine.lengths[second])
    return gain > loss or (gain == loss and first > second)
