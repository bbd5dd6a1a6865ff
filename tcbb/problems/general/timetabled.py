"""The timetable as a bound in the general search, where it must have all its slots."""


from tcbb.jit import jitable
from tcbb.problems import job_sets
from tcbb.problems.general.state import CORNERS, FAMILY, FIRST_CORNER, SOONEST, TIME
from tcbb.problems.shop import Shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.scale import NO_PATH, unscaled
from tcbb.problems.time_indexed.timetable import BEST, JOB, NO_JOB, SECOND, Timetable, new_timetable, tick_of
from tcbb.problems.time_indexed.tuning import Tuner, first_ascent

_MOST_WORK_IN_A_PASS = 2_000_000
_FEWEST_CELLS_PER_JOB = 4
_MOST_CELLS_PER_JOB = 200
# Tuning ends when twice as many passes as there are jobs leave this much of the gap.
_STALLED = 0.98


def tuned_timetable(shop: Shop, gaps: Array, search: LocalSearch, run: Preparation) -> Timetable | None:
    """None if its cells would be too long to be of use."""
    tick = tick_of(shop)
    most_cells = min(_MOST_WORK_IN_A_PASS // (shop.size + shop.idle**2), _MOST_CELLS_PER_JOB * shop.size)
    unit = tick * (1 + shop.last_end // tick // max(most_cells, 1))
    if unit > tick and unit * _FEWEST_CELLS_PER_JOB * shop.size > shop.lengths.sum():
        return None
    ascent = first_ascent(shop, search.order)
    tuner = Tuner(new_timetable(shop, gaps, unit, run), ascent, run, narrows=False)
    for _ in tuner.ascend(2 * shop.size, _STALLED):
        pass
    return tuner.relaxation


@jitable
def timetabled(table: Timetable, state: Array, own: Array, multipliers: int) -> int:
    """The bound below a node whose waiting jobs' multipliers have this sum.

    Where the jobs so far can be pushed back, it is the least over the cells in which they can end.
    """
    unit, last, best = table.unit, len(table.free) - 1, NO_PATH
    first = min(own[SOONEST] // unit, last)
    floor = unscaled(table.scale, table.free[first, own[FAMILY], BEST] + multipliers)
    at, rate, moment, passed = FIRST_CORNER + 2 * own[CORNERS], 0, own[TIME], 0
    for cell in range(min(own[TIME] // unit, last), first - 1, -1):
        time = min((cell + 1) * unit - 1, own[TIME])
        while at > FIRST_CORNER and own[at - 2] >= time:
            at -= 2
            passed, moment, rate = passed + rate * (moment - own[at]), own[at], rate + own[at + 1]
        pushed = passed + rate * (moment - time)
        if pushed + floor >= best:
            break
        via = table.free[cell, own[FAMILY], JOB]
        column = BEST if via == NO_JOB or job_sets.contains(state, via) else SECOND
        best = min(best, pushed + unscaled(table.scale, table.free[cell, own[FAMILY], column] + multipliers))
    return best
