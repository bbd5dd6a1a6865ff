"""The Lagrangian bound L(λ) on the cost of the U shortest jobs in a block that starts at I.

Why it is a bound: a job's penalty is at least y·(C − d) for any y in [−α, β]. Give the first positions
y = −α and the last y = β, one between them any value, and call the sum λ. The sum of these lines is the
jobs' lengths times positional weights λ, λ + α, … from the front and β, 2β, … from the back, less
λ·(d − I). No sequence does better than the longest job on the smallest weight. This holds for every λ in
[−αU, βU]. The paper keeps to λ ≥ 0, which is also valid when the block may start later than I.
"""

import math
from typing import NamedTuple

import numpy as np

from tcbb.jit import jitable
from tcbb.problems.space import Array


class Matching(NamedTuple):
    """Sums that give L(λ) in O(α + β) steps. `alpha`, `beta` and λ are in multiples of `unit`."""

    alpha: int
    beta: int
    unit: int
    period: int
    """Once both sides are in use, the order of early and tardy weights repeats after this many jobs."""
    rise: int
    """How much the weights rise in one period."""
    sums: Array
    """By rank: Σ q, Σ k·q over that job and the shorter ones; then both over every `period`-th of them."""


def new_matching(lengths: Array, alpha: int, beta: int) -> Matching:
    """`lengths` are longest first."""
    unit = math.gcd(alpha, beta)
    alpha, beta = (alpha // unit, beta // unit) if unit else (1, 1)
    period = min(alpha + beta, len(lengths))
    sums = np.zeros((len(lengths) + 1, 4), np.int64)
    for column, stride in ((0, 1), (2, period)):
        sums[:-1, column] = _suffix_sums(lengths, stride)
        sums[:-1, column + 1] = _suffix_sums(sums[:-1, column], stride) - sums[:-1, column]
    return Matching(alpha, beta, unit, period, alpha * beta if period < len(lengths) else 0, sums)


def _suffix_sums(values: Array, stride: int) -> Array:
    padded = np.zeros(-(-len(values) // stride) * stride, np.int64)
    padded[: len(values)] = values[::-1]
    return padded.reshape(-1, stride).cumsum(axis=0).ravel()[len(values) - 1 :: -1]


@jitable
def match(matching: Matching, rank: int, multiplier: int) -> tuple[int, int]:
    """The matched cost and the early load of the jobs from `rank` on. Equal weights go tardy."""
    alpha, beta, sums = matching.alpha, matching.beta, matching.sums
    jobs = len(sums) - 1
    early, tardy = multiplier, beta
    # The side whose first weight is smaller has the longest jobs to itself for a while.
    if multiplier >= beta:
        alone = min(multiplier // beta, jobs - rank) if beta else jobs - rank
        weight, step = tardy, beta
        tardy += alone * beta
    else:
        alone = min(-((multiplier - beta) // alpha), jobs - rank) if alpha else jobs - rank
        weight, step = early, alpha
        early += alone * alpha
    shared = rank + alone
    load = sums[rank, 0] - sums[shared, 0]
    cost = weight * load + step * (sums[rank, 1] - sums[shared, 1] - alone * sums[shared, 0])
    early_load = load if multiplier < beta else 0
    for job in range(shared, min(shared + matching.period, jobs)):
        cost += min(early, tardy) * sums[job, 2] + matching.rise * sums[job, 3]
        if early < tardy:
            early_load += sums[job, 2]
            early += alpha
        else:
            tardy += beta
    return cost, early_load


@jitable
def best_bound(matching: Matching, rank: int, room: int, two_sided: bool, guess: int) -> tuple[int, int]:
    """The greatest L(λ) for the jobs from `rank` on with `room` = d − I, and the least λ that gives it.

    L is concave with slope (early load − room), so the search gallops from `guess` to the change of sign.
    """
    count = len(matching.sums) - 1 - rank
    low, high = -matching.alpha * count if two_sided else 0, matching.beta * count
    best = matching.beta * (matching.sums[rank, 0] + matching.sums[rank, 1]) - high * room
    probe, step = min(max(guess, low), high - 1), 1
    while low < high:
        cost, early_load = match(matching, rank, probe)
        if early_load <= room:
            high, best = probe, cost - probe * room
            probe = max(probe - step, (low + high) // 2)
        else:
            low = probe + 1
            probe = min(probe + step, (low + high) // 2)
        step = min(2 * step, high - low)
    return best * matching.unit, high
