"""CDD's data as arrays, and the shape of its optima.

Some optimum runs without idle time, and either starts at 0 or has a job end on the due date, since the cost
of a sequence is piecewise linear in its start. Swapping neighbours shows that its early jobs run in rising
α/p and its tardy jobs in falling β/p. If it starts at 0, any one job may straddle the due date.
"""

from typing import NamedTuple

import numpy as np

from tcbb.problems.space import Array
from tcbb.problems.townsend import ratio_order

EARLY, TARDY, STRADDLING = range(3)


class Jobs(NamedTuple):
    lengths: Array
    rates: Array
    """By side: α, then β."""
    orders: Array
    """By side: the jobs from the due date outwards, which is in falling rate/p."""
    due: int
    total: int
    magnitude: float
    """No sensible schedule costs more, however far off the due date is."""


def new_jobs(lengths: Array, alphas: Array, betas: Array, due: int) -> Jobs:
    orders = np.array([ratio_order(lengths, alphas), ratio_order(lengths, betas)], np.int64)
    rates, total = np.array([alphas, betas]), int(lengths.sum())
    return Jobs(lengths, rates, orders, due, total, float(rates.sum()) * total)
