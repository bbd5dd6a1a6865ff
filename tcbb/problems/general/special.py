"""Telling when a general instance is really one of the five problems that have methods of their own."""

from typing import NamedTuple

import numpy as np

from tcbb.errors import InputError
from tcbb.problems.cdd import CddInstance
from tcbb.problems.instance import Instance, Sequencing
from tcbb.problems.qp import QpInstance
from tcbb.problems.shop import Shop
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS, SQUARED, TARDINESS
from tcbb.problems.space import Array
from tcbb.problems.sqp import SqpInstance
from tcbb.problems.wet import WetInstance
from tcbb.problems.wt import WtInstance

# Up to here, it is clearer to watch the general search than one that leaves out some jobs or setups.
_MOST_JOBS_TO_WATCH = 10


class _OverdueWtInstance(WtInstance):
    """Nothing in WT's bounds and rules needs a due date to be 0 or more."""

    may_be_negative = ("due_dates",)


class Special(NamedTuple):
    """`instance` has the same whole-number costs, but only `jobs`. The others take no time, and go first."""

    instance: Instance
    jobs: Array

    def completed(self, solution: Sequencing, size: int) -> Sequencing:
        if len(solution.order) == size:
            return solution
        return Sequencing(np.append(np.setdiff1d(np.arange(size), self.jobs), self.jobs[solution.order]))


def special_case(shop: Shop) -> Special | None:
    if shop.has_releases or shop.has_deadlines or len(shop.precedences):
        return None
    is_plain = shop.lengths.all() and not shop.has_setups
    if shop.size > _MOST_JOBS_TO_WATCH and shop.objective in (SQUARED, TARDINESS):
        shop = _with_fixed_setups_as_work(shop)
    elif not (is_plain or (shop.objective == SQUARED and shop.lengths.all())):
        return None
    jobs, instant = np.flatnonzero(shop.lengths), np.flatnonzero(shop.lengths == 0)
    if len(instant) and (shop.has_setups or shop.costs(instant, np.zeros_like(instant)).any()):
        return None
    try:
        instance = _as_one_of_the_five(shop, jobs)
    except InputError:
        # It has no jobs left, or is past that problem's limits.
        return None
    return Special(instance, jobs) if instance else None


def _with_fixed_setups_as_work(shop: Shop) -> Shop:
    """A setup that is the same after any job is as good as a longer job."""
    between = shop.setups[:, shop.families] if shop.has_setups else shop.setups
    matters = (np.arange(shop.idle + 1)[:, None] != shop.families) | (np.bincount(shop.families) > 1)[
        shop.families
    ]
    if not shop.has_setups or ((between != between[-1]) & matters).any():
        return shop
    return shop._replace(lengths=shop.lengths + between[-1], setups=np.zeros_like(shop.setups))


def _as_one_of_the_five(shop: Shop, jobs: Array) -> Instance | None:
    lengths, weights, due_dates = (values[jobs] for values in (shop.lengths, shop.weights, shop.due_dates))
    if shop.objective == SQUARED and shop.has_setups:
        rows = shop.setups[:, shop.families]
        return SqpInstance(
            processing_times=lengths.tolist(),
            weights=weights.tolist(),
            setup_times=rows[shop.families].tolist(),
            initial_setup_times=rows[shop.idle].tolist(),
        )
    times, rates, early_rates = lengths.tolist(), weights.tolist(), shop.earliness_weights[jobs].tolist()
    if shop.has_setups:
        return None
    if shop.objective == SQUARED:
        return QpInstance(processing_times=times, weights=rates)
    if shop.objective == TARDINESS or (shop.objective == EARLINESS_TARDINESS and not any(early_rates)):
        return _OverdueWtInstance(processing_times=times, weights=rates, due_dates=due_dates.tolist())
    if shop.objective != EARLINESS_TARDINESS or np.ptp(due_dates):
        return None
    due = int(due_dates[0])
    if len(set(rates)) == len(set(early_rates)) == 1:
        return WetInstance(
            processing_times=times, due_date=due, earliness_weight=early_rates[0], tardiness_weight=rates[0]
        )
    return CddInstance(
        processing_times=times, due_date=due, earliness_weights=early_rates, tardiness_weights=rates
    )
