"""The `fast` preset for SQP: which incumbent and which bound an instance gets."""

import numpy as np

from tcbb.options import Options
from tcbb.problems.instance import Sequencing
from tcbb.problems.shop import by_family, plain_shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import SQUARED
from tcbb.problems.shop_search.thorough import strengthened
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.sqp import space
from tcbb.problems.townsend import ratio_order

# Up to here the paper's search ends before the network would be tuned, and needs no compiler.
_MOST_SIMPLE_JOBS = 18


def new_plan(lengths: Array, weights: Array, setups: Array, options: Options, run: Preparation) -> Plan:
    order, run.method = ratio_order(lengths, weights), "the order of weight for length"
    ends = (lengths[order] + setups[np.append(len(order), order[:-1]), order]).cumsum()
    run.offer(int(weights[order] @ np.square(ends)), Sequencing(order))
    plan = space.new_plan(lengths, weights, setups, run)
    if len(order) <= _MOST_SIMPLE_JOBS or options.reuse == "literal":
        return plan
    families, between, final = by_family(setups[:-1], setups[-1], np.zeros_like(lengths))
    shop = plain_shop(SQUARED, lengths, weights)._replace(
        families=families, setups=between, final_setups=final
    )
    return strengthened(plan, shop, LocalSearch(shop, run, order), run)
