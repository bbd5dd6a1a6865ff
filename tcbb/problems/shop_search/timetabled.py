"""The timetable as a bound in the general search, where it must have all its slots."""

from tcbb.jit import inlined, jitable
from tcbb.problems import job_sets
from tcbb.problems.shop_search.state import CORNERS, FAMILY, FIRST_CORNER, SOONEST, TIME
from tcbb.problems.space import Array
from tcbb.problems.time_indexed.scale import unscaled
from tcbb.problems.time_indexed.timetable import BEST, JOB, NO_JOB, SECOND, Timetable


@jitable
def timetabled(table: Timetable, state: Array, own: Array, multipliers: int, enough: int) -> int:
    """The bound below a node whose waiting jobs' multipliers have this sum, or `enough` if that is less.

    Where the jobs so far can be pushed back, it is the least over the cells in which they can end. The
    cheapest way on never falls with time, so cells are skipped until the push has fallen enough to win.
    """
    unit, last = table.unit, min(own[TIME] // table.unit, len(table.free) - 1)
    best, cell = min(enough, _way_on(table, state, last, own[FAMILY], multipliers)), own[SOONEST] // unit
    while cell < last:
        floor = unscaled(table.scale, table.free[cell, own[FAMILY], BEST] + multipliers)
        if floor >= best:
            break
        time, push, rate = (cell + 1) * unit - 1, 0, 0
        for at in range(FIRST_CORNER, FIRST_CORNER + 2 * own[CORNERS], 2):
            push += own[at + 1] * max(own[at] - time, 0)
            rate += own[at + 1] if own[at] > time else 0
        best = min(best, push + _way_on(table, state, cell, own[FAMILY], multipliers))
        cell += 1 + max(push + floor - best, 0) // max(rate, 1) // unit
    return best


@inlined
def _way_on(table: Timetable, state: Array, cell: int, family: int, multipliers: int) -> int:
    via = table.free[cell, family, JOB]
    column = BEST if via == NO_JOB or job_sets.contains(state, via) else SECOND
    return unscaled(table.scale, table.free[cell, family, column] + multipliers)
