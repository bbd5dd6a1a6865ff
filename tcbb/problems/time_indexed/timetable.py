"""The lighter of the two relaxations. It allows for idle time, and a pass takes only jobs × cells steps.

As in network.py, a job may be run any number of times, though not twice in a row. Each run earns its
multiplier, and each waiting job is charged its own once. The cheapest way on from a time and family is then a
lower bound, for any multipliers.

Time is in cells. Every duration is rounded down, and a job costs the least that it can when it starts in its
cell, so no schedule is lost or overcharged. A job that is shorter than a cell is left out, at its least cost.
"""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.shop import NEVER, Shop
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.network import BEST as NODE_BEST
from tcbb.problems.time_indexed.network import JOB as NODE_JOB
from tcbb.problems.time_indexed.network import Network
from tcbb.problems.time_indexed.scale import NO_PATH, Scale, new_scale

# With fewer cells than this for the average job, rounding loses more than the bound gains.
FEWEST_CELLS_PER_JOB = 4
_MOST_CELLS_PER_JOB = 200
_MOST_WORK_IN_A_PASS = 14_000_000
_MOST_SLOTS_AT_ONCE = 500_000
NO_JOB = -1
# A label: the cheapest way on; the cheapest with another first job; and for each, that job and its cell.
BEST, SECOND, JOB, _SECOND_JOB, _CELL, _SECOND_CELL = range(6)


class Timetable(NamedTuple):
    """A slot is a job that starts in a cell."""

    first_slot: Array
    """By cell, and within that by family."""
    jobs: Array
    costs: Array
    steps: Array
    families: Array
    gaps: Array
    entered: Array
    """Labels by cell and family, for a machine that is set up for that family and must run it next."""
    free: Array
    """Labels by cell and family, for a machine that has just run that family."""
    multipliers: Array
    unit: int
    scale: Scale

    @property
    def size(self) -> int:
        return len(self.jobs) + len(self.free) * self.gaps.size

    def relax(self, run: Preparation) -> tuple[int, Array]:
        """Label it for the multipliers. Return the scaled bound, and the cheapest way's jobs."""
        path = np.empty(len(self.free), np.int64)
        length = run.call(_label, self, path, work=4 * self.size)
        return int(self.free[0, -1, BEST]) + int(self.multipliers.sum()), path[:length]

    def narrowed(self, run: Preparation) -> "Timetable":
        """Without the slots that no way cheaper than the incumbent has. The labels must be up to date."""
        limit = int(self.scale.of(run.upper_bound - 1)) - int(self.multipliers.sum())
        slots = run.call(_keep_cheap_slots, self, np.full_like(self.free, NO_PATH), limit, work=4 * self.size)
        return self._replace(jobs=self.jobs[:slots], costs=self.costs[:slots])

    def renumbered(self, numbers: Array) -> "Timetable":
        """For a search in which job j is `numbers[j]`. It cannot be tuned any more."""
        free, places = self.free.copy(), np.argsort(numbers)
        free[..., JOB] = np.append(numbers, NO_JOB)[free[..., JOB]]
        return no_timetable()._replace(
            steps=self.steps[places],
            free=free,
            multipliers=self.multipliers[places],
            unit=self.unit,
            scale=self.scale,
        )

    def possible_ends(self) -> Array:
        """Whether each job (column) has a slot that ends at each cell (row)."""
        groups = np.repeat(np.arange(len(self.first_slot) - 1), np.diff(self.first_slot))
        cells, ends = groups // self.gaps.shape[1], np.zeros((len(self.free) - 1, len(self.steps)), bool)
        ends[cells + self.steps[self.jobs], self.jobs] = True
        return ends


def no_timetable() -> Timetable:
    row, table, labels = (np.zeros((0,) * rank, np.int64) for rank in (1, 2, 3))
    return Timetable(
        row, row.astype(np.uint16), row, row, row, table, labels, labels, row, 1, new_scale(0, 0)
    )


def expect_passes(run: Preparation) -> None:
    table = no_timetable()
    run.expect(_label, table, table.costs)
    run.expect(_keep_cheap_slots, table, table.free, 0)


def tick_of(shop: Shop) -> int:
    """The longest cell that rounds nothing."""
    dates = [shop.releases, shop.deadlines[shop.deadlines < NEVER]]
    dates += [shop.due_dates] * (shop.objective == EARLINESS_TARDINESS)
    return int(np.gcd.reduce(np.concatenate([shop.lengths, shop.setups.ravel(), *dates]))) or 1


def cell_for(shop: Shop, most_work: int = _MOST_WORK_IN_A_PASS) -> int | None:
    """The shortest cell that keeps a pass quick, or None if that would be too long to be of use."""
    tick = tick_of(shop)
    most_cells = min(most_work // (shop.size + 4 * shop.idle**2), _MOST_CELLS_PER_JOB * shop.size)
    unit = tick * (1 + shop.last_end // tick // max(most_cells, 1))
    return None if unit > tick and unit * FEWEST_CELLS_PER_JOB * shop.size > shop.lengths.sum() else unit


def new_timetable(shop: Shop, least_gaps: Array, unit: int, run: Preparation) -> Timetable:
    """`unit` is a multiple of the shop's tick."""
    horizon = shop.last_end
    cells, steps, tick = horizon // unit + 1, shop.lengths // unit, tick_of(shop)
    scale, least = new_scale(run.upper_bound, cells + shop.size), np.full(shop.size, run.upper_bound)
    by_family = np.argsort(shop.families, kind="stable")
    counts, jobs, costs = [np.zeros(1, np.int64)], [], []
    for block in np.array_split(np.arange(cells), 1 + cells * shop.size // _MOST_SLOTS_AT_ONCE):
        run.check()
        first = np.maximum(block[:, None] * unit, shop.releases) + shop.lengths
        last = np.minimum(
            (block[:, None] + 1) * unit - tick + shop.lengths, np.minimum(shop.deadlines, horizon)
        )
        ends = np.clip(shop.due_dates, first, last) if shop.objective == EARLINESS_TARDINESS else first
        prices = np.where(first <= last, shop.costs(np.arange(shop.size), np.minimum(ends, horizon)), NEVER)
        least = np.minimum(least, prices.min(axis=0, initial=NEVER))
        is_a_slot = (prices < run.upper_bound) & (steps > 0)
        rows, columns = np.nonzero(is_a_slot[:, by_family])
        jobs.append(by_family[columns].astype(np.uint16))
        counts.append(
            np.bincount(rows * shop.idle + shop.families[jobs[-1]], minlength=len(block) * shop.idle)
        )
        costs.append(scale.of(prices[rows, jobs[-1]]))
    gaps = (shop.setups if steps.all() else least_gaps) // unit
    entered, free = np.zeros((2, cells + 1, shop.idle + 1, _SECOND_CELL + 1), np.int64)
    slots = np.concatenate(counts).cumsum(), np.concatenate(jobs), np.concatenate(costs)
    multipliers = np.where(steps == 0, scale.of(least), 0)
    return Timetable(*slots, steps, shop.families, gaps, entered, free, multipliers, unit, scale)


def from_network(shop: Shop, network: Network, unit: int) -> Timetable:
    """Only the `free` labels, from a labelled forward network with exact cells and all its arcs.

    The best way on from any time and family is a best schedule of its own jobs, so the network holds it.
    """
    jobs, cells = network.labels[1:-1, NODE_JOB], np.arange(network.cells + 2)
    is_a_job, ways = jobs < shop.size, np.full((len(cells), shop.size), NO_PATH)
    starts = network.ends[is_a_job] - shop.lengths[jobs[is_a_job]] // unit
    ways[starts, jobs[is_a_job]] = network.labels[1:-1, NODE_BEST][is_a_job]
    ways = np.minimum.accumulate(ways[::-1])[::-1]
    free = np.zeros((len(cells), shop.idle + 1, JOB + 1), np.int64)
    for family, gaps in enumerate(shop.setups[:, shop.families] // unit):
        choices = np.take_along_axis(ways, np.minimum(cells[:, None] + gaps, cells[-1]), axis=0)
        free[:, family, JOB] = choices.argmin(axis=1)
        free[:, family, :JOB] = np.sort(choices, axis=1)[:, :JOB]
    multipliers = network.multipliers[: shop.size]
    return no_timetable()._replace(
        steps=shop.lengths // unit, free=free, multipliers=multipliers, unit=unit, scale=network.scale
    )


@inlined
def _consider(label: Array, value: int, job: int, cell: int) -> None:
    if value < label[BEST]:
        if job != label[JOB]:
            label[SECOND], label[_SECOND_JOB], label[_SECOND_CELL] = label[BEST], label[JOB], label[_CELL]
        label[BEST], label[JOB], label[_CELL] = value, job, cell
    elif value < label[SECOND] and job != label[JOB]:
        label[SECOND], label[_SECOND_JOB], label[_SECOND_CELL] = value, job, cell


@inlined
def _merge(label: Array, other: Array) -> None:
    if other[BEST] < label[SECOND]:
        _consider(label, other[BEST], other[JOB], other[_CELL])
        _consider(label, other[SECOND], other[_SECOND_JOB], other[_SECOND_CELL])


@inlined
def _avoiding(label: Array, job: int) -> int:
    return label[SECOND if label[JOB] == job else BEST]


@inlined
def _consider_slots(table: Timetable, cell: int, family: int) -> None:
    """The hot loop. Unsigned indexes need no test for being negative."""
    group = cell * table.gaps.shape[1] + family
    label, ahead = table.entered[cell, family], table.free[cell:, family]
    best, second, via, other = label[SECOND], label[SECOND], NO_JOB, NO_JOB
    for slot in range(np.uint64(table.first_slot[group]), np.uint64(table.first_slot[group + 1])):
        job = table.jobs[slot]
        own, steps = table.costs[slot] - table.multipliers[job], np.uint64(table.steps[job])
        if own + ahead[steps, BEST] < second:
            value = own + _avoiding(ahead[steps], job)
            if value < best:
                best, second, via, other = value, best, job, via
            elif value < second:
                second, other = value, job
    _consider(label, best, via, cell)
    _consider(label, second, other, cell)


@jitable
def _label(table: Timetable, path: Array) -> int:
    """Write the cheapest way's jobs, and return their number."""
    entered, free, cells, idle = table.entered, table.free, len(table.free) - 1, len(table.gaps) - 1
    for cell in range(cells - 1, -1, -1):
        for family in range(idle + 1):
            for column in range(_SECOND_CELL + 1):
                entered[cell, family, column] = entered[cell + 1, family, column]
            label = free[cell, family]
            label[BEST], label[SECOND], label[JOB], label[_SECOND_JOB] = 0, 0, NO_JOB, NO_JOB
        for family in range(idle):
            _consider_slots(table, cell, family)
        for family in range(idle + 1):
            for other in range(idle):
                _merge(free[cell, family], entered[min(cell + table.gaps[family, other], cells), other])
    job, cell, length = free[0, idle, JOB], free[0, idle, _CELL], 0
    while job != NO_JOB:
        path[length] = job
        length += 1
        label = free[cell + table.steps[job], table.families[job]]
        is_barred = label[JOB] == job
        job, cell = label[_SECOND_JOB if is_barred else JOB], label[_SECOND_CELL if is_barred else _CELL]
    return length


@jitable
def _keep_cheap_slots(table: Timetable, done: Array, limit: int) -> int:
    """`done` labels the ways in which a job of each family ends by each cell. `entered` is its scratch."""
    idle, ready, slots = len(table.gaps) - 1, table.entered[0], 0
    _consider(done[0, idle], 0, NO_JOB, 0)
    for cell in range(len(done) - 1):
        for family in range(idle):
            ready[family, BEST], ready[family, SECOND] = NO_PATH, NO_PATH
            for other in range(idle + 1):
                if cell >= table.gaps[other, family]:
                    _merge(ready[family], done[cell - table.gaps[other, family], other])
            group = cell * idle + family
            begin, table.first_slot[group] = table.first_slot[group], slots
            for slot in range(begin, table.first_slot[group + 1]):
                job = table.jobs[slot]
                end, before = cell + table.steps[job], _avoiding(ready[family], job)
                value = before + table.costs[slot] - table.multipliers[job]
                if before < NO_PATH and value + _avoiding(table.free[end, family], job) <= limit:
                    table.jobs[slots], table.costs[slots] = job, table.costs[slot]
                    slots += 1
                    _consider(done[end, family], value, job, cell)
        for family in range(idle + 1):
            _merge(done[cell + 1, family], done[cell, family])
    table.first_slot[-1] = slots
    return slots
