"""Townsend's lower bound on Σ w·C², shared by QP and SQP.

Why it is a bound: take the jobs in falling w/p. If i is just before j from time t, swapping them adds

    (w_i·p_j − w_j·p_i)·(2t + p_i + p_j) + (w_i − w_j)·p_i·p_j

to the cost. The first term is never negative, and any sequence is reached by swapping each pair at most
once. So none costs less than this one, less (w_j − w_i)·p_i·p_j for each pair with w_j > w_i.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.space import Array

# Rows of a table whose columns are jobs in falling w/p.
JOB, LENGTH, WEIGHT, LINEAR, BOUND = range(5)


def ratio_order(lengths: Array, weights: Array) -> Array:
    """Falling w/p; of equal ratios the heavier job first, then the earlier in the input."""
    if max(int(lengths.max()), int(weights.max())) < 2**24:
        # Unequal ratios of such numbers are unequal as floats too.
        return np.lexsort((-weights, -weights / lengths))
    keys = [
        (-Fraction(weight, length), -weight)
        for length, weight in zip(lengths.tolist(), weights.tolist(), strict=True)
    ]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__))


def new_table(jobs: int) -> Array:
    return np.zeros((BOUND + 1, jobs), np.int64)


@inlined
def swap_cost(length: Any, weight: Any, next_length: Any, next_weight: Any, time: Any) -> Any:
    """What it adds to let the next job go first, when the two start at `time`. For numbers or arrays."""
    lead = weight * next_length - next_weight * length
    return lead * (2 * time + length + next_length) + (weight - next_weight) * length * next_length


@jitable
def bound_without_each(table: Array, count: int) -> tuple[int, int]:
    """The least Σ w·C and the bound, of the first `count` columns.

    LINEAR and BOUND receive the same two figures for the set without each job.
    """
    lengths, weights, savings = table[LENGTH], table[WEIGHT], table[BOUND]
    time = linear = squares = saving = 0
    for job in range(count):
        own = 0
        for earlier in range(job):
            pair = max(weights[job] - weights[earlier], 0) * lengths[earlier] * lengths[job]
            savings[earlier] += pair
            own += pair
        savings[job] = own
        saving += own
        time += lengths[job]
        linear += weights[job] * time
        squares += weights[job] * time * time
    later_weight = later_linear = 0
    for job in range(count - 1, -1, -1):
        length, weight = lengths[job], weights[job]
        table[LINEAR, job] = linear - weight * time - length * later_weight
        without = squares - weight * time * time - length * (2 * later_linear - length * later_weight)
        table[BOUND, job] = without - (saving - savings[job])
        later_weight += weight
        later_linear += weight * time
        time -= length
    return linear, squares - saving


@inlined
def squares_carried_back(value: int, weight: int, clock: int, time: int) -> int:
    """A bound on Σ w·C² from an earlier `time`, if it is `value` or more from `clock`. `weight` is Σ w.

    Its root is a norm, so by the triangle inequality it falls by at most √weight·(clock − time).
    """
    if weight == 0 or value <= weight * clock * clock:
        return weight * time * time
    root = int(math.sqrt(value // weight)) + 2
    return value - weight * (clock - time) * (2 * root - (clock - time))
