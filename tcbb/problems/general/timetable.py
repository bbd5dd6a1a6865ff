"""A time-indexed bound for the weighted sums, which allows for idle time, windows and setups.

As in time_indexed/network.py, a job may be run any number of times, though not twice in a row. Each run earns
its multiplier, and each waiting job is charged its own once. The cheapest way on from a time and family is
then a lower bound, for any multipliers. Idle time would multiply that network's arcs, so this is a dense
table.

Time is in cells. Every duration is rounded down, and a job costs the least that it can when it starts in its
cell, so no schedule is lost or overcharged. A job that is shorter than a cell is left out, at its least cost.
"""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems import job_sets
from tcbb.problems.general.objectives import EARLINESS_TARDINESS
from tcbb.problems.general.shop import NEVER, Shop
from tcbb.problems.general.state import CORNERS, FAMILY, FIRST_CORNER, SOONEST, TIME
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.time_indexed.network import LARGEST_MULTIPLIER, NO_PATH, scaled, shift_for, unscaled

_MOST_WORK_IN_A_PASS = 2_000_000
_FEWEST_CELLS_PER_JOB = 4
_MOST_CELLS_PER_JOB = 200
_MOST_WORK = 1_000_000_000
# Tuning ends when twice as many passes as there are jobs leave this much of the gap.
_STALLED = 0.98
_NO_JOB = -1
# A label: the cheapest way on; the cheapest with another first job; and for each, that job and its cell.
_BEST, _SECOND, _JOB, _SECOND_JOB, _CELL, _SECOND_CELL = range(6)


class Timetable(NamedTuple):
    costs: Array
    """By the cell in which a job starts, and the job."""
    steps: Array
    families: Array
    gaps: Array
    entered: Array
    """Labels by cell and family, for a machine that is set up for that family and must run it next."""
    free: Array
    """Labels by cell and family, for a machine that has just run that family."""
    multipliers: Array
    unit: int
    ceiling: int
    shift: int


def no_timetable() -> Timetable:
    row, table, labels = (np.zeros((0,) * rank, np.int64) for rank in (1, 2, 3))
    return Timetable(table, row, row, table, labels, labels, row, 1, 0, 0)


def new_timetable(shop: Shop, least_gaps: Array, ceiling: int) -> Timetable | None:
    """None if its cells would be too long to be of use. No cost is counted above `ceiling`."""
    dates = [shop.releases, shop.deadlines[shop.deadlines < NEVER]]
    dates += [shop.due_dates] * (shop.objective == EARLINESS_TARDINESS)
    tick = int(np.gcd.reduce(np.concatenate([shop.lengths, shop.setups.ravel(), *dates]))) or 1
    most_cells = min(_MOST_WORK_IN_A_PASS // (shop.size + shop.idle**2), _MOST_CELLS_PER_JOB * shop.size)
    unit = tick * (1 + shop.horizon // tick // max(most_cells, 1))
    if unit > tick and unit * _FEWEST_CELLS_PER_JOB * shop.size > shop.lengths.sum():
        return None
    cells, steps, shift = shop.horizon // unit + 1, shop.lengths // unit, shift_for(ceiling)
    starts = np.arange(cells)[:, None] * unit
    first = np.maximum(starts, shop.releases) + shop.lengths
    last = np.minimum(starts + unit - tick + shop.lengths, np.minimum(shop.deadlines, shop.horizon))
    ends = np.clip(shop.due_dates, first, last) if shop.objective == EARLINESS_TARDINESS else first
    costs = scaled(shop.costs(np.arange(shop.size), np.where(first <= last, ends, 0)), ceiling)
    costs[first > last] = NO_PATH
    multipliers = np.where(steps == 0, costs.min(axis=0), 0).clip(max=LARGEST_MULTIPLIER)
    costs[:, steps == 0] = NO_PATH
    gaps = (shop.setups if steps.all() else least_gaps) // unit
    entered, free = np.zeros((2, cells + 1, shop.idle + 1, _SECOND_CELL + 1), np.int64)
    return Timetable(costs, steps, shop.families, gaps, entered, free, multipliers, unit, ceiling, shift)


def expect_tuning(run: Preparation) -> None:
    run.expect(_label, no_timetable(), np.zeros(0, np.int64))


def tune(table: Timetable, guess: Array, run: Preparation) -> None:
    """Raise the bound from multipliers of about `guess`, and leave the table labelled for the best."""
    jobs, is_free, scale = len(guess), table.steps > 0, 2.0**table.shift
    work = table.costs.size + len(table.costs) * table.gaps.size
    runs = np.zeros(jobs, np.int64)

    def relax(point: Array) -> int:
        table.multipliers[is_free] = np.clip(point, -LARGEST_MULTIPLIER, LARGEST_MULTIPLIER)[is_free]
        return int(run.call(_label, table, runs, work=4 * work)) + int(table.multipliers.sum())

    ascent = Ascent(guess * scale, max(guess.mean(), table.ceiling / jobs) * scale / 20)
    best, best_point, gaps = -NO_PATH, ascent.point, []
    for _ in range(_MOST_WORK // max(work, 5 * jobs**2)):
        if (value := relax(ascent.point)) > best:
            best, best_point = value, ascent.point
            run.prove(int(unscaled(table, best)))
        gaps.append(table.ceiling * scale - best)
        has_stalled = len(gaps) > 2 * jobs and gaps[-1] >= _STALLED * gaps[-2 * jobs]
        if has_stalled or unscaled(table, best) >= table.ceiling or not ascent.step((1.0 - runs) * is_free):
            break
    relax(best_point)


@inlined
def _consider(label: Array, value: int, job: int, cell: int) -> None:
    if value < label[_BEST]:
        if job != label[_JOB]:
            label[_SECOND], label[_SECOND_JOB], label[_SECOND_CELL] = label[_BEST], label[_JOB], label[_CELL]
        label[_BEST], label[_JOB], label[_CELL] = value, job, cell
    elif value < label[_SECOND] and job != label[_JOB]:
        label[_SECOND], label[_SECOND_JOB], label[_SECOND_CELL] = value, job, cell


@jitable
def _label(table: Timetable, runs: Array) -> int:
    """Return the cheapest way from the start, and count how often it runs each job."""
    entered, free, cells, idle = table.entered, table.free, len(table.costs), len(table.gaps) - 1
    for cell in range(cells, -1, -1):
        for family in range(idle + 1):
            for column in range(_SECOND_CELL + 1):
                entered[cell, family, column] = entered[min(cell + 1, cells), family, column]
            label = free[cell, family]
            label[_BEST], label[_SECOND], label[_JOB], label[_SECOND_JOB] = 0, 0, _NO_JOB, _NO_JOB
        for job in range(len(runs) if cell < cells else 0):
            if table.costs[cell, job] < NO_PATH:
                after = free[min(cell + table.steps[job], cells), table.families[job]]
                onward = after[_SECOND if after[_JOB] == job else _BEST]
                value = table.costs[cell, job] - table.multipliers[job] + onward
                _consider(entered[cell, table.families[job]], value, job, cell)
        for family in range(idle + 1):
            label = free[cell, family]
            for other in range(idle):
                way = entered[min(cell + table.gaps[family, other], cells), other]
                if way[_BEST] < label[_SECOND]:
                    _consider(label, way[_BEST], way[_JOB], way[_CELL])
                    _consider(label, way[_SECOND], way[_SECOND_JOB], way[_SECOND_CELL])
    for job in range(len(runs)):
        runs[job] = 0
    job, cell = free[0, idle, _JOB], free[0, idle, _CELL]
    while job != _NO_JOB:
        runs[job] += 1
        label = free[min(cell + table.steps[job], cells), table.families[job]]
        is_barred = label[_JOB] == job
        job, cell = label[_SECOND_JOB if is_barred else _JOB], label[_SECOND_CELL if is_barred else _CELL]
    return free[0, idle, _BEST]


@inlined
def timetabled(table: Timetable, state: Array, own: Array, multipliers: int) -> int:
    """The bound below a node whose waiting jobs' multipliers have this sum.

    Where the jobs so far can be pushed back, it is the least over the cells in which they can end.
    """
    unit, first, best = table.unit, own[SOONEST] // table.unit, NO_PATH
    floor = unscaled(table, table.free[first, own[FAMILY], _BEST] + multipliers)
    at, rate, moment, passed = FIRST_CORNER + 2 * own[CORNERS], 0, own[TIME], 0
    for cell in range(own[TIME] // unit, first - 1, -1):
        time = min((cell + 1) * unit - 1, own[TIME])
        while at > FIRST_CORNER and own[at - 2] >= time:
            at -= 2
            passed, moment, rate = passed + rate * (moment - own[at]), own[at], rate + own[at + 1]
        pushed = passed + rate * (moment - time)
        if pushed + floor >= best:
            break
        via = table.free[cell, own[FAMILY], _JOB]
        column = _BEST if via == _NO_JOB or job_sets.contains(state, via) else _SECOND
        best = min(best, pushed + unscaled(table, table.free[cell, own[FAMILY], column] + multipliers))
    return best
