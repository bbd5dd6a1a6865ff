"""Late acceptance hill climbing (Burke and Bykov) on an order of jobs. It needs no temperature."""

from typing import Any

import numpy as np

from tcbb.jit import compiled_methods, inlined, jitable
from tcbb.problems.space import Array, Preparation

# The most positions that one move spans, so that a move costs the same on any number of jobs.
_REACH = 50
_LONGEST_MEMORY = 2000
_WORK_PER_CALL = 10_000_000
# The rows of a climb, with one column a position. Column 0 is the idle machine, whose job is n.
JOB, END, COST, TRIAL = range(4)
_SEED, _MOVES, _LAST_GAIN, _CURRENT = range(4)


@compiled_methods("change")
class Climbable:
    """Mixed into the NamedTuple that describes the jobs. Its `batches` has their families, or is empty."""

    __slots__ = ()

    def change(self, rows: Array, first: int, last: int, most: int, keep: bool) -> int:
        """What the trial row adds to the cost, or if that is over `most`, any value that is.

        It differs from `first` to `last`. With `keep` it becomes the current schedule.
        """
        raise NotImplementedError


def patient_memory(jobs: int) -> int:
    return min(4 * jobs, _LONGEST_MEMORY)


def expect_moves(machine: Climbable, run: Preparation) -> None:
    rows = np.zeros((0, 0), np.int64)
    run.expect(_try_moves, machine, rows, rows.ravel(), rows.ravel(), 0, 0)


class Climb:
    """Takes each random move that loses nothing or beats the cost of `memory` moves ago, until none gains.

    The time taken and the quality both grow with `memory`. At 1 it is a plain descent.
    """

    def __init__(self, order: Array, ends: Array, costs: Array, memory: int, seed: int) -> None:
        jobs, cost = len(order), int(costs.sum())
        self._rows = np.zeros((TRIAL + 1, jobs + 1), np.int64)
        self._rows[:, 0] = jobs, 0, 0, jobs
        self._rows[JOB, 1:] = self._rows[TRIAL, 1:] = order
        self._registers = np.array([seed, 0, 0, 0])
        self.retime(ends, costs)
        # A past that is dearer than the start lets the climb leave a local optimum.
        self._history = np.full(memory, cost + (4 * cost // jobs if memory > 1 else 0))
        self._patience = 2 * memory + 4 * jobs * min(jobs, _REACH)

    @property
    def order(self) -> Array:
        return self._rows[JOB, 1:]

    @property
    def cost(self) -> int:
        return int(self._registers[_CURRENT])

    @property
    def seed(self) -> int:
        return int(self._registers[_SEED])

    @property
    def moves(self) -> int:
        return int(self._registers[_MOVES])

    def retime(self, ends: Array, costs: Array) -> None:
        self._rows[END, 1:], self._rows[COST, 1:], self._registers[_CURRENT] = ends, costs, costs.sum()

    def go_on(self, machine: Climbable, run: Preparation, *, is_local: bool) -> bool:
        """Try some more moves, or return False. Unless it `is_local`, a move may shift every later job."""
        jobs, registers = len(self.order), self._registers
        if jobs < 2 or registers[_MOVES] - registers[_LAST_GAIN] >= self._patience:
            return False
        moves = _WORK_PER_CALL // (_REACH if is_local else jobs)
        run.call(
            _try_moves,
            machine,
            self._rows,
            self._history,
            registers,
            moves,
            self._patience,
            work=_WORK_PER_CALL,
        )
        return True


@jitable
def _try_moves(
    machine: Any, rows: Array, history: Array, registers: Array, moves: int, patience: int
) -> None:
    for _ in range(moves):
        if registers[_MOVES] - registers[_LAST_GAIN] >= patience:
            return
        registers[_MOVES] += 1
        first, last = _propose(rows, registers, machine.batches)
        slot = registers[_MOVES] % len(history)
        most = max(0, history[slot] - registers[_CURRENT] - 1)
        change = machine.change(rows, first, last, most, False)
        if change <= most:
            registers[_CURRENT] += machine.change(rows, first, last, most, True)
        if change < 0:
            registers[_LAST_GAIN] = registers[_MOVES]
        for at in range(first, last + 1):
            rows[TRIAL, at] = rows[JOB, at]
        history[slot] = min(history[slot], registers[_CURRENT])


@inlined
def _draw(registers: Array, below: int) -> int:
    """A linear congruential step that never leaves 63 bits, so Python and compiled code agree."""
    registers[_SEED] = (registers[_SEED] * 1664525 + 1013904223) & 0xFFFFFFFF
    return registers[_SEED] * below >> 32


@inlined
def _batch_end(rows: Array, batches: Array, at: int, step: int) -> int:
    """The last place in this direction that has the same batch number, within reach."""
    for _ in range(_REACH):
        if not 0 < at + step < rows.shape[1] or batches[rows[JOB, at + step]] != batches[rows[JOB, at]]:
            break
        at += step
    return at


@inlined
def _propose(rows: Array, registers: Array, batches: Array) -> tuple[int, int]:
    """In the trial row, swap the ends of a random stretch or rotate it. Return where it lies.

    A cut inside a batch costs setups, so most cuts are moved to its edge.
    """
    jobs = rows.shape[1] - 1
    span = 2 + _draw(registers, 1 + _draw(registers, min(jobs, _REACH) - 1))
    first = 1 + _draw(registers, jobs - span + 1)
    last, snaps = first + span - 1, _draw(registers, 8) if len(batches) else 0
    first = _batch_end(rows, batches, first, -1) if snaps & 1 else first
    last = _batch_end(rows, batches, last, 1) if snaps & 2 else last
    span = last - first + 1
    kind = _draw(registers, 4)
    if kind == 0:
        rows[TRIAL, first], rows[TRIAL, last] = rows[JOB, last], rows[JOB, first]
        return first, last
    turn = 1 if kind == 1 else span - 1 if kind == 2 else 1 + _draw(registers, span - 1)
    if snaps & 4:
        turn = min(_batch_end(rows, batches, first + turn - 1, 1) + 1 - first, span - 1)
    for at in range(first, last + 1):
        rows[TRIAL, at] = rows[JOB, at + turn - (span if at + turn > last else 0)]
    return first, last
