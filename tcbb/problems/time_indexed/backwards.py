"""The network for jobs with no setups or constraints. It runs from the last job to the first.

Jobs are ranked by due date. Of the optimal schedules, take the one whose last job has the highest rank,
then whose last but one has, and so on. No change that costs nothing can put a higher rank into the last
position that it alters. Each rule here and in the search rules out only schedules that have such a change
or a cheaper one, so all the rules together keep that schedule.
"""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.shop import Shop, job_cost
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.network import Network, add_arc, fits, join_in_steps, new_network
from tcbb.problems.time_indexed.precedence import two_steps


class _Grid(NamedTuple):
    """Time in cells. A job takes `steps`. Jobs that fill c cells really take `earliest[c]` to `latest[c]`."""

    shop: Shop
    steps: Array
    earliest: Array
    latest: Array
    may_follow: Array
    spans: Array
    """For each cell, where its nodes begin and end in the next two, which leave out the source."""
    ends: Array
    jobs: Array


def precedences(shop: Shop) -> Array:
    """Whether the row's job comes before the column's. Only a lower rank is ever put first.

    If i is no longer and no lighter than j, swapping a j that is ahead of it costs nothing (Emmons). Nor
    does moving j to just after i, if j is on time at the latest moment that i can end.
    """
    lengths, weights = shop.lengths, shop.weights
    before = np.triu((lengths[:, None] <= lengths) & (weights[:, None] >= weights), 1)
    while True:
        latest_end = lengths.sum() - before @ lengths
        more = before | two_steps(before) | np.triu(latest_end[:, None] <= shop.due_dates, 1)
        if (more == before).all():
            return before
        before = more


def with_windows(shop: Shop, before: Array) -> Shop:
    return shop._replace(releases=shop.lengths @ before, deadlines=shop.lengths.sum() - before @ shop.lengths)


def expect_build(shop: Shop, run: Preparation) -> None:
    row, table = np.zeros(0, np.int64), np.zeros((0, 0), np.int64)
    grid = _Grid(shop, row, row, row, table.astype(bool), table, row, row)
    run.expect(_join, grid, 0, 0, row, row.astype(np.uint32), 0)


def build(shop: Shop, before: Array, unit: int, possible: Array | None, run: Preparation) -> Network | None:
    """The network with cells of about `unit`, or None if it would be too large. `shop` is in rank order.

    A node is a job that ends at a cell, and costs what the job would at the earliest real time of that cell.
    It is left out if the job's predecessors or followers do not fit, if it alone costs the incumbent, or if
    it is not among the `possible` ends.
    """
    jobs, steps = shop.size, np.maximum(1, (shop.lengths + unit // 2) // unit)
    cells = int(steps.sum())
    # Most pairs are ruled out one way round. Exact cells are worth a try even if the estimate is high.
    pairs_per_arc = 2 if possible is None else 8
    if possible is None:
        if not fits(cells * jobs + 2, 0):
            return None
        possible = np.ones((cells + 1, jobs), bool)
    earliest, latest = _loads(shop.lengths, steps)
    ends, ranks = (axis[::-1] for axis in np.nonzero(possible))
    soonest = np.maximum(earliest[ends], earliest[np.maximum(ends - steps[ranks], 0)] + shop.lengths[ranks])
    alive = ((steps + steps @ before)[ranks] <= ends) & (ends <= (cells - before @ steps)[ranks])
    alive &= soonest <= latest[ends]
    costs = shop.costs(ranks, np.where(alive, soonest, 0))
    alive &= costs < run.upper_bound
    ends, ranks, counts = ends[alive], ranks[alive], np.bincount(ends[alive], minlength=cells + 1)
    spans = len(ends) - np.column_stack([counts.cumsum(), counts.cumsum() - counts])
    if not fits(len(ends), int(counts[ends - steps[ranks]].sum()) // pairs_per_arc):
        return None
    first_arc = np.empty(len(ends) + 3, np.int64)
    may_adjoin = ~(two_steps(before) | before.T | np.eye(jobs, dtype=bool))
    grid = _Grid(shop, steps, earliest, latest, np.ascontiguousarray(may_adjoin.T), spans, ends, ranks)
    if (heads := join_in_steps(_join, grid, len(ends) + 1, jobs, first_arc, run)) is None:
        return None
    return new_network(jobs, cells, ends, ranks, costs[alive], first_arc, heads, run.upper_bound)


def _loads(lengths: Array, steps: Array) -> tuple[Array, Array]:
    """The least and greatest real time of jobs that fill each number of cells. Crossed if none do."""
    earliest = np.full(steps.sum() + 1, lengths.sum() + 1)
    earliest[0] = 0
    for length, step in zip(lengths, steps, strict=True):
        earliest[step:] = np.minimum(earliest[step:], earliest[:-step] + length)
    return earliest, lengths.sum() - earliest[::-1]


@jitable
def _join(grid: _Grid, first: int, last: int, first_arc: Array, heads: Array, arcs: int) -> int:
    """Give each node an arc to every job that may end where it starts. Return the number of arcs."""
    sink = len(first_arc) - 2
    if first == 0:
        first_arc[0] = 0
        for place in range(grid.spans[-1, 0], grid.spans[-1, 1]):
            arcs = add_arc(heads, arcs, place + 1)
    for node in range(max(first, 1), last):
        job, end, first_arc[node] = grid.jobs[node - 1], grid.ends[node - 1], arcs
        start = end - grid.steps[job]
        if start == 0:
            arcs = add_arc(heads, arcs, sink)
        for place in range(grid.spans[start, 0], grid.spans[start, 1]):
            other = grid.jobs[place]
            if grid.may_follow[job, other] and not _swap_pays(grid, other, job, end):
                arcs = add_arc(heads, arcs, place + 1)
    return arcs


@inlined
def _swap_pays(grid: _Grid, first: int, second: int, end: int) -> bool:
    """Whether two neighbours that finish at cell `end` gain by a swap, or tie and are out of rank.

    What one gains and the other loses both grow with time, so the least gain is set against the most loss.
    """
    shop, soonest, latest = grid.shop, grid.earliest[end], grid.latest[end]
    gain = job_cost(shop, second, soonest) - job_cost(shop, second, soonest - shop.lengths[first])
    loss = job_cost(shop, first, latest) - job_cost(shop, first, latest - shop.lengths[second])
    return gain > loss or (gain == loss and first > second)
