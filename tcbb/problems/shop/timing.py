"""From an order of the jobs to their times, their cost, and the constraints that they break."""

import heapq

import numpy as np

from tcbb.problems.shop import Shop
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS, MAKESPAN, MAX_LATENESS, SETUPS
from tcbb.problems.space import Array


def earliest_ends(shop: Shop, order: Array, start: int = 0) -> Array:
    lengths = shop.lengths[order]
    unbroken = (lengths + shop.setups_along(order)).cumsum()
    waits = np.maximum.accumulate(shop.releases[order] + lengths - unbroken)
    return unbroken + np.maximum(waits, start)


def best_ends(shop: Shop, order: Array) -> Array:
    """The cheapest timing of the order. If it cannot keep its deadlines, the earliest."""
    soonest = earliest_ends(shop, order)
    if shop.objective != EARLINESS_TARDINESS or (soonest > shop.deadlines[order]).any():
        return soonest
    # Less the work so far, ends never fall. So this is isotonic regression, by a heap of the cost's corners.
    work = (shop.lengths[order] + shop.setups_along(order)).cumsum()
    times = (soonest, shop.due_dates[order], shop.deadlines[order])
    columns = [*(time - work for time in times), shop.earliness_weights[order], shop.weights[order]]
    corners: list[list[int]] = []
    idle = []
    for least, due, most, early_rate, late_rate in zip(*(column.tolist() for column in columns), strict=True):
        heapq.heappush(corners, [-due, early_rate + late_rate])
        while corners and corners[0][1] <= late_rate:
            late_rate -= heapq.heappop(corners)[1]
        if corners:
            corners[0][1] -= late_rate
        pulled = 0
        while corners and -corners[0][0] > most:
            pulled += heapq.heappop(corners)[1]
        if pulled:
            heapq.heappush(corners, [-most, pulled])
        idle.append(max(least, -corners[0][0]) if corners else least)
    return work + np.minimum.accumulate(np.array(idle)[::-1])[::-1]


def job_costs(shop: Shop, order: Array, ends: Array) -> Array:
    """Each job's part in the objective, which is their sum, or for a makespan or lateness their largest."""
    if shop.objective not in (MAKESPAN, SETUPS):
        return shop.costs(order, ends)
    costs = ends.copy() if shop.objective == MAKESPAN else shop.setups_along(order)
    costs[-1] += shop.final_setups[shop.families[order[-1]]]
    return costs


def total_cost(shop: Shop, order: Array, ends: Array) -> int:
    costs = job_costs(shop, order, ends)
    return int(costs.max() if shop.objective in (MAKESPAN, MAX_LATENESS) else costs.sum())


def broken_precedences(shop: Shop, order: Array) -> Array:
    places = np.argsort(order)[shop.precedences]
    return shop.precedences[places[:, 0] >= places[:, 1]]


def missed_deadlines(shop: Shop, order: Array, ends: Array) -> Array:
    return order[ends > shop.deadlines[order]]


def is_feasible(shop: Shop, order: Array, ends: Array) -> bool:
    starts = ends - shop.lengths[order]
    ready = np.maximum(np.append(0, ends[:-1]) + shop.setups_along(order), shop.releases[order])
    faults = len(broken_precedences(shop, order)) + len(missed_deadlines(shop, order, ends))
    return not faults and bool((starts >= ready).all())
