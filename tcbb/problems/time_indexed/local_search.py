"""A good incumbent, by late acceptance hill climbing (Burke and Bykov), which needs no temperature."""

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.machine import Machine, duration, job_cost

# The most positions that one move spans, so that a move costs the same on any number of jobs.
_REACH = 50
_LONGEST_MEMORY = 2000
_WORK_PER_CALL = 10_000_000
# The rows of a climb, with one column a position. Column 0 is the idle machine.
_JOB, _END, _COST, _TRIAL = range(4)
_SEED, _MOVES, _LAST_GAIN, _CURRENT = range(4)


class LocalSearch:
    """Keeps the best order that it has met, which is the run's incumbent."""

    def __init__(self, machine: Machine, positions: Array, run: Preparation) -> None:
        """`positions` gives the place in the input of each of `machine`'s jobs."""
        self.machine = machine
        self.order = np.arange(len(positions))
        self._positions = positions
        self._run = run
        self._seed = 1

    def offer(self, order: Array) -> None:
        cost = int(self.machine.costs(order, self.machine.ends(order)).sum())
        if cost < self._run.upper_bound:
            self.order = order.copy()
            self._run.offer(cost, Sequencing(self._positions[order]))

    def dispatch(self) -> None:
        """Always take the job that needs least time for its weight, counting the wait for its due date."""
        machine, waiting = self.machine, np.arange(len(self.order))
        weights = np.maximum(machine.weights, 1e-30)
        order, time = [len(waiting)], 0
        while len(waiting):
            self._run.check()
            durations = machine.lengths[waiting]
            if len(machine.setups):
                durations += machine.setups[order[-1], waiting]
            at = (np.maximum(durations, machine.due_dates[waiting] - time) / weights[waiting]).argmin()
            order.append(waiting[at])
            time += durations[at]
            waiting = np.delete(waiting, at)
        self.offer(np.array(order[1:]))

    def improve(self, lower_bound: int) -> None:
        """A quick descent and then a patient one, unless the incumbent already meets `lower_bound`."""
        for memory in (1, min(4 * len(self.order), _LONGEST_MEMORY)):
            if lower_bound < self._run.upper_bound:
                self.climb(self.order, memory)

    def climb(self, order: Array, memory: int) -> None:
        """Take each random move that loses nothing or beats the cost of `memory` moves ago, until none gains.

        The time taken and the quality both grow with `memory`. At 1 it is a plain descent.
        """
        machine, jobs, ends = self.machine, len(order), self.machine.ends(order)
        rows = np.zeros((_TRIAL + 1, jobs + 1), np.int64)
        rows[:, 0] = jobs, 0, 0, jobs
        rows[:, 1:] = order, ends, machine.costs(order, ends), order
        cost = int(rows[_COST].sum())
        registers = np.array([self._seed, 0, 0, cost])
        # A past that is dearer than the start lets the climb leave a local optimum.
        history = np.full(memory, cost + (4 * cost // jobs if memory > 1 else 0))
        patience = 2 * memory + 4 * jobs * min(jobs, _REACH)
        moves = _WORK_PER_CALL // (jobs if len(machine.setups) else _REACH)
        while jobs > 1 and self._run.upper_bound and registers[_MOVES] - registers[_LAST_GAIN] < patience:
            self._run.call(
                _try_moves, machine, rows, history, registers, moves, patience, work=_WORK_PER_CALL
            )
            self.offer(rows[_JOB, 1:])
        self._seed = int(registers[_SEED])


@jitable
def _try_moves(
    machine: Machine, rows: Array, history: Array, registers: Array, moves: int, patience: int
) -> None:
    for _ in range(moves):
        if registers[_MOVES] - registers[_LAST_GAIN] >= patience:
            return
        registers[_MOVES] += 1
        first, last = _propose(rows, registers)
        slot = registers[_MOVES] % len(history)
        change = _change(machine, rows, first, last, False)
        if change <= 0 or registers[_CURRENT] + change < history[slot]:
            registers[_CURRENT] += _change(machine, rows, first, last, True)
        if change < 0:
            registers[_LAST_GAIN] = registers[_MOVES]
        for at in range(first, last + 1):
            rows[_TRIAL, at] = rows[_JOB, at]
        history[slot] = min(history[slot], registers[_CURRENT])


@inlined
def _draw(registers: Array, below: int) -> int:
    """A linear congruential step that never leaves 63 bits, so Python and compiled code agree."""
    registers[_SEED] = (registers[_SEED] * 1664525 + 1013904223) & 0xFFFFFFFF
    return registers[_SEED] * below >> 32


@inlined
def _propose(rows: Array, registers: Array) -> tuple[int, int]:
    """In the trial row, swap the ends of a random stretch or rotate it. Return where it lies."""
    jobs = rows.shape[1] - 1
    span = 2 + _draw(registers, 1 + _draw(registers, min(jobs, _REACH) - 1))
    first = 1 + _draw(registers, jobs - span + 1)
    last = first + span - 1
    kind = _draw(registers, 4)
    if kind == 0:
        rows[_TRIAL, first], rows[_TRIAL, last] = rows[_JOB, last], rows[_JOB, first]
        return first, last
    turn = 1 if kind == 1 else span - 1 if kind == 2 else 1 + _draw(registers, span - 1)
    for at in range(first, last + 1):
        rows[_TRIAL, at] = rows[_JOB, at + turn - (span if at + turn > last else 0)]
    return first, last


@inlined
def _change(machine: Machine, rows: Array, first: int, last: int, keep: bool) -> int:
    """What the trial row adds to the cost. With `keep` it becomes the current schedule."""
    change, end = 0, rows[_END, first - 1]
    for at in range(first, rows.shape[1]):
        job = rows[_TRIAL, at]
        end += duration(machine, rows[_TRIAL, at - 1], job)
        if at > last and end == rows[_END, at]:
            break
        cost = job_cost(machine, job, end)
        change += cost - rows[_COST, at]
        if keep:
            rows[_JOB, at], rows[_END, at], rows[_COST, at] = job, end, cost
    return change
