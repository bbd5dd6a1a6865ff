"""A bound for the whole of an instance that has too many jobs for an exact time-indexed network."""

import numpy as np

from tcbb.problems.space import Preparation
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.time_indexed.local_search import LocalSearch

_PERIODS = 200
_STEPS = 600


def priced_bound(search: LocalSearch, run: Preparation) -> int:
    """Cut the horizon into periods, put a price on each one's time, and let every job buy where it likes.

    A job that does any work in a period ends after that period begins. So in any schedule, its cost plus
    the price of its time is at least the least, over the periods, of its cost there plus its length at that
    price. Together the jobs buy the whole horizon once, so that much is taken off. Any prices are valid.

    The order in which the jobs buy is a good schedule too, and is offered to `search`.
    """
    machine = search.machine
    horizon, total_weight = int(machine.lengths.sum()), int(machine.weights.sum())
    edges = np.unique([horizon * period // _PERIODS for period in range(_PERIODS + 1)])
    spans = np.diff(edges)
    costs = machine.weights[:, None] * np.maximum(0, edges[:-1] + 1 - machine.due_dates[:, None])
    # The ascent moves the fall in price at each period's end, which converges far sooner than the price.
    ascent = Ascent(np.full(len(spans), total_weight / len(spans) / 2), total_weight / len(spans))
    best = 0
    for _ in range(_STEPS):
        run.check()
        # Time is never worth more than all the weight, and within that no sum overflows.
        prices = np.clip(ascent.point[::-1].cumsum()[::-1], -total_weight, total_weight).astype(np.int64)
        bills = costs + np.outer(machine.lengths, prices)
        chosen = bills.argmin(axis=1)
        if (bound := int(bills[np.arange(len(bills)), chosen].sum()) - int(prices @ spans)) > best:
            best = bound
            run.prove(best)
            search.offer(np.argsort(chosen, kind="stable"))
        excess = np.bincount(chosen, machine.lengths, len(spans)) - spans
        if best >= run.upper_bound or not ascent.step(excess.cumsum()):
            break
    return best
