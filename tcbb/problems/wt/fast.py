"""The `fast` preset for WT: which incumbent and which bound an instance gets."""

import numpy as np

from tcbb.problems.shop import plain_shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import TARDINESS
from tcbb.problems.shop_search.thorough import strengthened
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.wt import simple

# Up to here the plain search ends before the network would be built, and needs no compiler.
_MOST_SIMPLE_JOBS = 20


def new_plan(lengths: Array, weights: Array, due_dates: Array, run: Preparation) -> Plan:
    shop = plain_shop(TARDINESS, lengths, weights, due_dates)
    search, run.method = LocalSearch(shop, run), "the order of the due dates"
    search.offer(np.lexsort((-weights, lengths, due_dates)))
    plan = simple.new_plan(lengths, weights, due_dates, uses_dominance=True)
    if shop.size <= _MOST_SIMPLE_JOBS or plan.estimate >= run.upper_bound:
        return plan
    return strengthened(plan, shop, search, run)
