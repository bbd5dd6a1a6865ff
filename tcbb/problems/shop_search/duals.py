"""Tolls and fees that make the bound on setups high. Floating point only chooses them: any are valid."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tcbb.problems.space import Array

_LARGEST_EXACT_FLOAT = 2**52
_MOST_FAMILIES = 150
_MOST_ROUNDS = 40
_SCALE = 1024
_FLOW_UNITS = 10**6
_LEAST_VIOLATION = 0.01


class Duals(NamedTuple):
    tolls: Array
    regions: Array
    """Rows of booleans."""
    fees: Array
    scale: int


def assignment_tolls(steps: Array, check: Callable[[], None]) -> Array:
    """The rows' dual values in the assignment problem, with which the bound at the start equals its cost."""
    from scipy.optimize import linear_sum_assignment

    tolls = np.zeros(len(steps), np.int64)
    if int(steps.max()) * len(steps) >= _LARGEST_EXACT_FLOAT:
        return tolls
    chosen = linear_sum_assignment(steps)[1]
    # Each row must be the cheapest way into its own column.
    regrets = steps[:, chosen] - steps[np.arange(len(steps)), chosen]
    while ((raised := (tolls + regrets).min(axis=1)) < tolls).any():
        check()
        tolls = raised
    return tolls


def tour_duals(steps: Array, banned: Array, check: Callable[[], None]) -> Duals | None:
    """Those of Dantzig, Fulkerson and Johnson's linear program, in which every region must be entered."""
    from scipy.optimize import linprog
    from scipy.sparse import csr_array

    size = len(steps)
    if banned.all() or size > _MOST_FAMILIES or int(steps.max()) * size * _SCALE >= _LARGEST_EXACT_FLOAT:
        return None
    tails, heads = np.nonzero(~banned)
    arcs = np.tile(np.arange(len(tails)), 2)
    degrees = csr_array((np.ones(len(arcs)), (np.r_[tails, size + heads], arcs)), (2 * size, len(tails)))
    regions, duals = np.zeros((0, size), bool), None
    for _ in range(_MOST_ROUNDS):
        check()
        entries = -csr_array(~regions[:, tails] & regions[:, heads], dtype=float)
        once, costs = np.ones(2 * size), steps[tails, heads]
        found = linprog(costs, entries, -np.ones(len(regions)), degrees, once, method="highs-ds")
        if not found.success:
            break
        fees = np.rint(-found.ineqlin.marginals * _SCALE).astype(np.int64)
        tolls = np.rint(found.eqlin.marginals[:size] * _SCALE).astype(np.int64)
        duals = Duals(tolls, regions[fees > 0], fees[fees > 0], _SCALE)
        flows = np.zeros(steps.shape, np.int32)
        flows[tails, heads] = np.rint(found.x.clip(0) * _FLOW_UNITS)
        if not (more := _neglected_regions(csr_array(flows))):
            break
        regions = np.vstack([regions, *more])
    return duals


def _neglected_regions(flows: Any) -> list[Array]:
    """Sets that less than one unit enters, by a least cut between the idle machine and each family."""
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    idle, regions = flows.shape[0] - 1, []
    is_covered = np.zeros(idle + 1, bool)
    for family in range(idle):
        if is_covered[family]:
            continue
        found = maximum_flow(flows, idle, family)
        if found.flow_value < (1 - _LEAST_VIOLATION) * _FLOW_UNITS:
            inside = breadth_first_order(((flows - found.flow) > 0).T, family, return_predecessors=False)
            regions.append(np.isin(np.arange(idle + 1), inside))
            is_covered |= regions[-1]
    return regions
