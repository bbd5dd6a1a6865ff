"""What `fast` does with a QP, SQP or WT instance that its plain search would not finish soon."""

from dataclasses import replace

from tcbb.problems.shop import Shop
from tcbb.problems.shop.climbing import patient_memory
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.space import Plan, Preparation
from tcbb.problems.time_indexed.closing import close_in
from tcbb.problems.time_indexed.prices import prove_by_prices

# Up to here a time-indexed bound comes as soon as a priced one would.
MOST_UNPRICED_JOBS = 100
MOST_INDEXED_JOBS = 500


def strengthened(plain: Plan, shop: Shop, search: LocalSearch, run: Preparation) -> Plan:
    """A plan with a time-indexed bound, or if none fits, `plain` with the best bound found."""
    run.method = plain.heuristic
    run.prove(plain.estimate)
    run.method = "a dispatch rule"
    search.dispatch(shop.due_dates)
    if shop.size > MOST_UNPRICED_JOBS and not shop.has_setups:
        prove_by_prices(shop, search, run)
    search.improve(memory=1)
    search.improve(patient_memory(shop.size))
    is_open = shop.size <= MOST_INDEXED_JOBS and run.lower_bound < run.upper_bound
    return replace((is_open and close_in(shop, search, run)) or plain, estimate=run.lower_bound)
