"""The cases without setups that a classic rule solves outright, at any size."""

import heapq
import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from tcbb.problems.shop import Shop
from tcbb.problems.shop.objectives import COMPLETION, LATE_JOBS, MAKESPAN, MAX_LATENESS, SETUPS, SQUARED
from tcbb.problems.shop.ordering import by_weight_for_length, sorted_by
from tcbb.problems.shop.windows import tightened
from tcbb.problems.space import Array

# One byte each. The working arrays take as much as 32 more jobs.
_MOST_KNAPSACK_CELLS = 200_000_000
Check = Callable[[], None]


class Classic(NamedTuple):
    name: str
    order: Callable[[Shop, Check], Array | None]
    """An optimal order, or None if the deadlines cannot be met."""


def classic_for(shop: Shop) -> Classic | None:
    if shop.has_setups or shop.final_setups.any():
        return None
    objective, is_unweighted = shop.objective, np.ptp(shop.weights) == 0
    is_a_makespan = objective in (MAKESPAN, SETUPS) or (
        objective == MAX_LATENESS and np.ptp(shop.due_dates) == 0
    )
    if is_a_makespan and not shop.has_deadlines:
        return Classic("the order of the release dates", _by_release)
    if shop.has_releases:
        return None
    if is_a_makespan or objective == MAX_LATENESS:
        name = (
            "Lawler's rule" if len(shop.precedences) or shop.has_deadlines else "the earliest due date rule"
        )
        return Classic(name, lambda shop, check: _from_the_back(shop, shop.due_dates, check))
    if objective in (COMPLETION, SQUARED) and is_unweighted and not len(shop.precedences):
        return Classic("Smith's rule", lambda shop, check: _from_the_back(shop, shop.lengths, check))
    if shop.has_deadlines:
        return None
    if len(shop.precedences):
        is_a_forest = any(np.bincount(jobs).max() == 1 for jobs in shop.precedences.T)
        return Classic("Horn's rule", _by_merging) if objective == COMPLETION and is_a_forest else None
    if objective == COMPLETION:
        return Classic("Smith's rule", lambda shop, check: by_weight_for_length(shop))
    if objective == LATE_JOBS and is_unweighted:
        return Classic("Moore and Hodgson's rule", _dropping_the_longest)
    if objective == LATE_JOBS and (shop.size + 32) * int(_plain_weights(shop).sum()) <= _MOST_KNAPSACK_CELLS:
        return Classic("Lawler and Moore's dynamic program", _heaviest_on_time)
    return None


def _by_release(shop: Shop, check: Check) -> Array:
    """The last job to wait for its release starts an unbroken run of jobs, none of which can start sooner."""
    return sorted_by(shop, tightened(shop, shop.setups).releases)


def _from_the_back(shop: Shop, keys: Array, check: Check) -> Array | None:
    """Of the jobs that may go last, take the one of largest key.

    For the latest due date: moving that job to the end makes no other later, and it is no later there than
    the job that was last. For the longest: swapping it with the last makes no place in the order end later.
    """
    predecessors, time = shop.predecessors(), int(shop.lengths.sum())
    blockers = np.bincount(shop.precedences[:, 0], minlength=shop.size).tolist()
    lengths, deadlines, values = shop.lengths.tolist(), shop.deadlines.tolist(), keys.tolist()
    unblocked = sorted((-deadlines[job], job) for job in range(shop.size) if not blockers[job])
    allowed: list[tuple[int, int]] = []
    order = []
    for _ in range(shop.size):
        check()
        while unblocked and -unblocked[0][0] >= time:
            job = heapq.heappop(unblocked)[1]
            heapq.heappush(allowed, (-values[job], -job))
        if not allowed:
            return None
        order.append(-heapq.heappop(allowed)[1])
        time -= lengths[order[-1]]
        for job in predecessors.get(order[-1], ()):
            blockers[job] -= 1
            if not blockers[job]:
                heapq.heappush(unblocked, (-deadlines[job], job))
    return np.array(order[::-1])


def _by_merging(shop: Shop, check: Check) -> Array:
    """Where no job has two predecessors, the block of highest w/p directly follows its predecessor's.

    Whatever stood between the two could be moved behind it at no loss. Where no job has two successors, the
    same holds backwards, with the weights negated.
    """
    way = 1 if np.bincount(shop.precedences[:, 1]).max() == 1 else -1
    root = shop.size
    parents = {then: first for first, then in shop.precedences[:, ::way].tolist()}
    lengths, weights = [*shop.lengths.tolist(), 0], [*(way * shop.weights).tolist(), 0]
    heads, tails, following = list(range(root + 1)), list(range(root + 1)), {}

    def rank(block: int) -> Fraction | float:
        if lengths[block]:
            return -Fraction(weights[block], lengths[block])
        return math.inf if weights[block] < 0 else -math.inf

    blocks = sorted((rank(job), job) for job in range(root))
    while blocks:
        check()
        value, block = heapq.heappop(blocks)
        if heads[block] != block or value != rank(block):
            continue
        ahead = parents.get(block, root)
        while heads[ahead] != ahead:
            heads[ahead] = heads[heads[ahead]]
            ahead = heads[ahead]
        heads[block], following[tails[ahead]], tails[ahead] = ahead, block, tails[block]
        lengths[ahead] += lengths[block]
        weights[ahead] += weights[block]
        if ahead != root:
            heapq.heappush(blocks, (rank(ahead), ahead))
    order = [root]
    while order[-1] in following:
        order.append(following[order[-1]])
    return np.array(order[1:][::way])


def _dropping_the_longest(shop: Shop, check: Check) -> Array:
    """By due date. When a job is late, one so far must be, and losing the longest leaves the most room."""
    kept: list[tuple[int, int]] = []
    is_late, time = np.zeros(shop.size, bool), 0
    for job in np.argsort(shop.due_dates, kind="stable").tolist():
        check()
        heapq.heappush(kept, (-int(shop.lengths[job]), -job))
        time += shop.lengths[job]
        if time > shop.due_dates[job]:
            length, dropped = heapq.heappop(kept)
            is_late[-dropped], time = True, time + length
    return np.lexsort((shop.due_dates, is_late))


def _plain_weights(shop: Shop) -> Array:
    return shop.weights // np.gcd.reduce(shop.weights)


def _heaviest_on_time(shop: Shop, check: Check) -> Array:
    """The jobs on time may as well go first, by due date. For each total weight, keep their least length."""
    weights, jobs = _plain_weights(shop), np.argsort(shop.due_dates, kind="stable")
    too_long = int(shop.lengths.sum()) + 1
    least = np.append(0, np.full(weights.sum(), too_long))
    is_taken = np.zeros((shop.size, len(least)), bool)
    for job in jobs:
        check()
        ends, heavier = least[: len(least) - weights[job]] + shop.lengths[job], least[weights[job] :]
        is_taken[job, weights[job] :] = gains = (ends <= shop.due_dates[job]) & (ends < heavier)
        heavier[gains] = ends[gains]
    total, is_late = np.flatnonzero(least < too_long)[-1], np.ones(shop.size, bool)
    for job in jobs[::-1]:
        if is_taken[job, total]:
            is_late[job], total = False, total - weights[job]
    return np.lexsort((shop.due_dates, is_late))
