"""Which jobs need not go next.

Each rule turns a best way on that begins with the job into one, no dearer, whose first job ends sooner, or at
the same time and is of lower rank. So together they keep a best way on from every node at every time, and a
b-value does not depend on them.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems.shop import NEVER, Shop
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS, LATE_JOBS, MAKESPAN, SETUPS
from tcbb.problems.shop_search.state import FAMILY, SOONEST
from tcbb.problems.space import Array


class Dominance(NamedTuple):
    """All empty if no rule is to apply."""

    ranks: Array
    is_removable: Array
    """Whether taking the job out from between any two others never delays the second, or adds to the cost."""
    is_unfollowed: Array
    """Whether no job must come after it."""


def no_dominance() -> Dominance:
    return Dominance(np.zeros(0, np.int64), np.zeros(0, bool), np.zeros(0, bool))


def new_dominance(shop: Shop, check: Callable[[], None]) -> Dominance:
    ends = shop.final_setups * (shop.objective in (MAKESPAN, SETUPS))
    steps = np.column_stack([shop.setups, np.append(ends, 0)])
    savings = np.empty(shop.idle, np.int64)
    for via in range(shop.idle):
        check()
        savings[via] = (steps - steps[:, via, None] - steps[via]).max()
    keys = (shop.releases, shop.deadlines, shop.due_dates, -shop.weights, shop.lengths)
    return Dominance(
        np.argsort(np.lexsort(keys)),
        savings[shop.families] <= shop.lengths * (shop.objective != SETUPS),
        np.bincount(shop.precedences[:, 0], minlength=shop.size) == 0,
    )


@inlined
def can_wait(shop: Shop, rules: Dominance, gaps: Array, own: Array, job: int) -> bool:
    """Whether the job is late whatever happens, and can go to the very end at no cost to any other."""
    if shop.objective != LATE_JOBS or not (rules.is_removable[job] and rules.is_unfollowed[job]):
        return False
    start = max(own[SOONEST] + gaps[own[FAMILY], shop.families[job]], shop.releases[job])
    return start + shop.lengths[job] > shop.due_dates[job] and shop.deadlines[job] == NEVER


@inlined
def gives_way(
    shop: Shop,
    rules: Dominance,
    own: Array,
    job: int,
    start: int,
    rival: int,
    rivals_start: int,
    last_release: int,
) -> bool:
    """Whether `rival`, which may go next as well, is as good a next job. No job waits past `last_release`."""
    family, other, rivals_end = shop.families[job], shop.families[rival], rivals_start + shop.lengths[rival]
    is_of_lower_rank = rules.ranks[rival] < rules.ranks[job]
    is_alike = family == other and is_of_lower_rank and rivals_start <= start
    # The jobs between the two must be free to move up into the time that a shorter rival saves.
    has_room = shop.lengths[rival] == shop.lengths[job] or last_release <= start + shop.lengths[rival]
    if is_alike and has_room and rules.is_unfollowed[job] and _may_swap(shop, job, rival):
        return True
    # The rival fits into the wait before the job, and is not missed where it was.
    if rivals_end + shop.setups[other, family] > start or shop.objective == EARLINESS_TARDINESS:
        return False
    detour = shop.setups[own[FAMILY], other] + shop.setups[other, family] - shop.setups[own[FAMILY], family]
    is_ahead = rivals_end < start + shop.lengths[job] or is_of_lower_rank
    return is_ahead and rules.is_removable[rival] and (shop.objective != SETUPS or detour <= 0)


@inlined
def _may_swap(shop: Shop, job: int, rival: int) -> bool:
    """Two jobs of a family, of which the rival is no longer. Swapping them moves up the jobs between them.

    The job then ends no later than the rival did, and a rival that is no lighter and due no later gains at
    least what the job loses (Emmons). To count late jobs they must be due together, and where earliness
    costs, be alike.
    """
    if shop.deadlines[rival] > shop.deadlines[job]:
        return False
    if shop.objective == EARLINESS_TARDINESS:
        return (
            shop.lengths[rival] == shop.lengths[job]
            and shop.weights[rival] == shop.weights[job]
            and shop.earliness_weights[rival] == shop.earliness_weights[job]
            and shop.due_dates[rival] == shop.due_dates[job]
        )
    lead = shop.due_dates[job] - shop.due_dates[rival]
    return shop.weights[rival] >= shop.weights[job] and (
        lead == 0 if shop.objective == LATE_JOBS else lead >= 0
    )
