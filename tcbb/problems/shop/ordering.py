"""Ways to put the jobs in an order that keeps their precedences."""

import heapq
from collections.abc import Callable

import numpy as np

from tcbb.problems.shop import Shop
from tcbb.problems.space import Array
from tcbb.problems.townsend import ratio_order

Score = Callable[[Array, Array, int], Array]
"""From the jobs that may go next, their starts and the time now, to a number for each. The least goes."""


def in_turn(shop: Shop, wished: Array) -> Array:
    """Always the first job of `wished` that waits for no other. Jobs behind a cycle are left out."""
    if not len(shop.precedences):
        return wished
    places, successors = np.argsort(wished).tolist(), shop.successors()
    blockers = np.bincount(shop.precedences[:, 1], minlength=shop.size).tolist()
    ready = [(place, job) for place, job in enumerate(wished.tolist()) if not blockers[job]]
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for job in successors[order[-1]]:
            blockers[job] -= 1
            if not blockers[job]:
                heapq.heappush(ready, (places[job], job))
    return np.array(order, np.int64)


def without_delay(shop: Shop, wished: Array) -> Array:
    """As `in_turn`, but the machine never waits for a job while another is released."""
    if not shop.has_releases:
        return in_turn(shop, wished)
    places, successors, releases = np.argsort(wished).tolist(), shop.successors(), shop.releases.tolist()
    blockers = np.bincount(shop.precedences[:, 1], minlength=shop.size).tolist()
    coming = sorted((releases[job], job) for job in range(shop.size) if not blockers[job])
    ready: list[tuple[int, int]] = []
    order, time, family = [], 0, shop.idle
    while coming or ready:
        now = time if ready else max(time, coming[0][0])
        while coming and coming[0][0] <= now:
            job = heapq.heappop(coming)[1]
            heapq.heappush(ready, (places[job], job))
        order.append(job := heapq.heappop(ready)[1])
        time = max(time + shop.setups[family, shop.families[job]], releases[job]) + shop.lengths[job]
        family = shop.families[job]
        for other in successors[job]:
            blockers[other] -= 1
            if not blockers[other]:
                heapq.heappush(coming, (releases[other], other))
    return np.array(order, np.int64)


def sorted_by(shop: Shop, keys: Array) -> Array:
    return in_turn(shop, np.argsort(keys, kind="stable"))


def dispatched(
    shop: Shop, score: Score, *, may_wait: bool, check: Callable[[], None] = lambda: None
) -> Array:
    """Choose each next job when the machine comes free. Unless it `may_wait`, among those released."""
    successors = shop.successors()
    blockers = np.bincount(shop.precedences[:, 1], minlength=shop.size)
    order, time, family = np.empty(shop.size, np.int64), 0, shop.idle
    for place in range(shop.size):
        check()
        jobs = np.flatnonzero(blockers == 0)
        now = time if may_wait else max(time, int(shop.releases[jobs].min()))
        jobs = jobs if may_wait else jobs[shop.releases[jobs] <= now]
        starts = np.maximum(time + shop.setups[family, shop.families[jobs]], shop.releases[jobs])
        at = score(jobs, starts, now).argmin()
        order[place] = job = int(jobs[at])
        time, family = int(starts[at] + shop.lengths[job]), shop.families[job]
        blockers[[job, *successors[job]]] -= 1
    return order


def by_weight_for_length(shop: Shop) -> Array:
    """Smith's rule, whatever the precedences. It gives the least Σ w·C, as no swap of neighbours pays."""
    timed = np.flatnonzero(shop.lengths)
    ranked = timed[ratio_order(shop.lengths[timed], shop.weights[timed])] if len(timed) else timed
    return np.append(np.flatnonzero(shop.lengths == 0), ranked)
