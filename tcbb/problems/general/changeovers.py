"""A lower bound on the setups that are still to come, the final one included.

Each waiting family is visited at least once. Between two first visits the machine may pass through other
families, so where a family has several jobs, each step costs only its shortest way.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems.general.shop import NEVER, Shop
from tcbb.problems.general.windows import shortest_ways
from tcbb.problems.space import Array

_MOST_TOURED_FAMILIES = 15
_LARGEST_EXACT_FLOAT = 2**52


class Changeovers(NamedTuple):
    """Rows are families and then the idle machine. Columns are families and then the end of the work."""

    steps: Array
    """The cost of each step, less its row's entry in `tolls`."""
    tolls: Array
    nearest: Array
    """For each column, the rows by rising step."""
    tours: Array
    """If there are few families: the cheapest tour from a family (column) through a set of them (row)."""


def no_changeovers() -> Changeovers:
    table = np.zeros((0, 0), np.int64)
    return Changeovers(table, np.zeros(0, np.int64), table, table)


def new_changeovers(shop: Shop, check: Callable[[], None], *, is_strong: bool) -> Changeovers:
    count = shop.idle
    steps = np.column_stack([shop.setups, np.append(shop.final_setups, NEVER)])
    if count < shop.size:
        steps = shortest_ways(steps, np.zeros(count, np.int64), check)
    tours = _tours(steps) if is_strong and count <= _MOST_TOURED_FAMILIES else np.zeros((0, 0), np.int64)
    banned = np.eye(count + 1, dtype=bool)
    if count == shop.size:
        first, then = shop.families[shop.precedences].T
        banned[then, first] = banned[count, then] = banned[first, count] = True
    steps[banned] = _ban(steps, banned)
    tolls = _tolls(steps, check) if is_strong and not len(tours) else np.zeros(count + 1, np.int64)
    steps = steps - tolls[:, None]
    return Changeovers(steps, tolls, np.ascontiguousarray(np.argsort(steps.T, axis=1, kind="stable")), tours)


def _ban(steps: Array, banned: Array) -> int:
    """As dear as any whole tour. No schedule takes a banned step, so any cost for it is valid."""
    return int(np.where(banned, 0, steps).max(axis=0).sum())


def _tours(steps: Array) -> Array:
    count = len(steps) - 1
    sets = np.arange(1 << count)
    sizes = np.bitwise_count(sets)
    tours = np.full((len(sets), count + 1), NEVER)
    tours[0] = steps[:, count]
    for size in range(1, count + 1):
        level = sets[sizes == size]
        for family in range(count):
            holding = level[level >> family & 1 == 1]
            onward = tours[holding ^ (1 << family), family, None] + steps[:, family]
            tours[holding] = np.minimum(tours[holding], onward)
    return tours


def _tolls(steps: Array, check: Callable[[], None]) -> Array:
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


@inlined
def least_setups(changeovers: Changeovers, family: int, is_waiting: Array) -> int:
    """From `family`, through those that `is_waiting` marks.

    Without a table of tours: each is left once, for its toll, and entered once, by at least its cheapest
    step.
    """
    count, total = len(changeovers.tolls) - 1, 0
    if len(changeovers.tours):
        for other in range(count):
            total |= 1 << other if is_waiting[other] and other != family else 0
        return changeovers.tours[total, family]
    for column in range(count + 1):
        if column == count or (is_waiting[column] and column != family):
            total += changeovers.tolls[column if column < count else family]
            for row in changeovers.nearest[column]:
                if row == family or (row < count and is_waiting[row]):
                    total += changeovers.steps[row, column]
                    break
    return max(total, 0)
