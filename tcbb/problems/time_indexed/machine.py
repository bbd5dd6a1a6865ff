"""One description of the jobs that fits both WT and SQP."""

from typing import NamedTuple

import numpy as np

from tcbb.jit import inlined
from tcbb.problems.space import Array
from tcbb.problems.time_indexed.climbing import COST, END, JOB, TRIAL, Climbable

NO_SETUPS = np.empty((0, 0), np.int64)


class _Fields(NamedTuple):
    lengths: Array
    weights: Array
    due_dates: Array
    setups: Array
    """One row for each job before and a last row for the idle machine, or NO_SETUPS."""
    squared: bool


class Machine(Climbable, _Fields):
    """A job that ends at C costs w·max(0, C − d), or with `squared` w·max(0, C − d)²."""

    __slots__ = ()

    def change(self, rows: Array, first: int, last: int, most: int, keep: bool) -> int:
        change, end = 0, rows[END, first - 1]
        for at in range(first, rows.shape[1]):
            job = rows[TRIAL, at]
            end += duration(self, rows[TRIAL, at - 1], job)
            if at > last and end == rows[END, at]:
                break
            cost = job_cost(self, job, end)
            change += cost - rows[COST, at]
            if keep:
                rows[JOB, at], rows[END, at], rows[COST, at] = job, end, cost
        return change

    def ends(self, order: Array) -> Array:
        durations = self.lengths[order]
        if len(self.setups):
            durations += self.setups[np.append(len(order), order[:-1]), order]
        return durations.cumsum()

    def costs(self, order: Array, ends: Array) -> Array:
        return self.weights[order] * np.maximum(0, ends - self.due_dates[order]) ** (1 + self.squared)


@inlined
def job_cost(machine: Machine, job: int, end: int) -> int:
    late = max(0, end - machine.due_dates[job])
    return machine.weights[job] * late * (late if machine.squared else 1)


@inlined
def duration(machine: Machine, before: int, job: int) -> int:
    return machine.lengths[job] + (machine.setups[before, job] if len(machine.setups) else 0)
