"""A bound for the whole of an instance that has too many jobs for an exact time-indexed one."""

from collections.abc import Callable

import numpy as np

from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.ascent import Ascent

_PERIODS = 200
_STEPS = 600


def period_edges(horizon: int) -> Array:
    return np.unique([horizon * period // _PERIODS for period in range(_PERIODS + 1)])


def priced_bound(
    costs: Array,
    lengths: Array,
    edges: Array,
    price_range: tuple[int, int],
    run: Preparation,
    offer: Callable[[Array], object],
    scale: int = 1,
) -> int:
    """Cut the horizon into periods, put a price on each one's time, and let every job buy where it likes.

    `costs` has the least that each job (row) can cost if it does any work in a period (column). So in any
    schedule, its cost plus the price of its time is at least the least, over the periods, of its cost there
    plus its length at that price. Together the jobs buy the horizon at most once, so that much is taken off.
    Any prices of 0 or more are valid, and with no idle time, any at all. `price_range` must keep sums in 64
    bits.

    Costs and prices are `scale` times the real ones. The order in which the jobs buy is a good schedule too,
    and is offered.
    """
    spans, dearest = np.diff(edges), price_range[1]
    # The ascent moves the fall in price at each period's end, which converges far sooner than the price.
    ascent = Ascent(np.full(len(spans), dearest / len(spans) / 2), dearest / len(spans))
    best, run.method = 0, "putting a price on time"
    for _ in range(_STEPS):
        run.check()
        prices = np.clip(ascent.point[::-1].cumsum()[::-1], *price_range).astype(np.int64)
        bills = costs + np.outer(lengths, prices)
        chosen = bills.argmin(axis=1)
        if (
            bound := -((int(prices @ spans) - int(bills[np.arange(len(bills)), chosen].sum())) // scale)
        ) > best:
            best = bound
            run.prove(best)
            offer(np.argsort(chosen, kind="stable"))
        excess = np.bincount(chosen, lengths, len(spans)) - spans
        if best >= run.upper_bound or not ascent.step(excess.cumsum()):
            break
    return best
