"""Counters for the overview of a run of any length. Each costs O(1) a node, and none grows with the run.

Like the event log, a survey has no rows when it is off.
"""

from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.space import Array
from tcbb.search.ledger import GENERATED, REPEATED, UPPER

LEVELS = 12
"""Subtrees are kept down to this depth."""
BY_GENERATED, BY_EXPANDED = range(2)
FIRST, END, DEPTH, MOVES = range(4)
SUBTREES, INCUMBENTS, LEAST_SUBTREE, SHIFT, _MARKED = range(5)
_MOST_DEPTHS = 4_096
_MOST_SUBTREES = 1_024
_MOST_INCUMBENTS = 256
_MARK_SLOTS = 1 << 16
_EMPTY = -1


class Survey(NamedTuple):
    depths: Array
    """Nodes generated and expanded at each depth. The last row has all deeper ones too."""
    subtrees: Array
    """The largest: the count of nodes when each was entered and left, its depth, and the moves to it."""
    incumbents: Array
    """The count of nodes at each new best solution, and its cost."""
    marks: Array
    """A hash set of evicted keys' hashes, of those whose last SHIFT bits are 0. Its second row is spare."""
    registers: Array


def new_survey(is_on: bool, word: Any) -> Survey:
    return Survey(
        np.zeros((_MOST_DEPTHS * is_on, BY_EXPANDED + 1), np.int64),
        np.zeros((_MOST_SUBTREES * is_on, MOVES + LEVELS), word),
        np.zeros((_MOST_INCUMBENTS * is_on, 2), word),
        np.full((2, _MARK_SLOTS * is_on), _EMPTY, np.int32),
        np.array([0, 0, 1, 0, 0], np.int64),
    )


@inlined
def is_on(survey: Survey) -> bool:
    return len(survey.depths) > 0


@inlined
def count(survey: Survey, depth: int, column: int) -> None:
    if is_on(survey):
        survey.depths[min(depth, _MOST_DEPTHS - 1), column] += 1


@inlined
def leave(survey: Survey, taken: Array, depth: int, first: int, end: int) -> None:
    """A subtree is done. `taken` has the move that each frame of the stack is trying."""
    if is_on(survey) and depth <= LEVELS and end - first >= survey.registers[LEAST_SUBTREE]:
        _keep_subtree(survey, taken, depth, first, end)


@jitable
def _keep_subtree(survey: Survey, taken: Array, depth: int, first: int, end: int) -> None:
    rows, registers = survey.subtrees, survey.registers
    row = rows[registers[SUBTREES]]
    row[FIRST], row[END], row[DEPTH] = first, end, depth
    for level in range(depth):
        row[MOVES + level] = taken[level]
    registers[SUBTREES] += 1
    while registers[SUBTREES] == len(rows):
        registers[LEAST_SUBTREE] *= 2
        registers[SUBTREES] = 0
        for at in range(len(rows)):
            if rows[at, END] - rows[at, FIRST] >= registers[LEAST_SUBTREE]:
                for column in range(MOVES + LEVELS):
                    rows[registers[SUBTREES], column] = rows[at, column]
                registers[SUBTREES] += 1


@jitable
def keep_incumbent(survey: Survey, counts: Array) -> None:
    rows, registers = survey.incumbents, survey.registers
    if registers[INCUMBENTS] == len(rows):
        registers[INCUMBENTS] //= 2
        for at in range(registers[INCUMBENTS]):
            rows[at, 0], rows[at, 1] = rows[2 * at, 0], rows[2 * at, 1]
    rows[registers[INCUMBENTS], 0], rows[registers[INCUMBENTS], 1] = counts[GENERATED], counts[UPPER]
    registers[INCUMBENTS] += 1


@inlined
def note_eviction(survey: Survey, code: int) -> None:
    if is_on(survey) and _is_sampled(survey, code):
        _mark(survey, code)


@inlined
def note_store(survey: Survey, counts: Array, code: int) -> None:
    """A new entry that was evicted before has been expanded again. Each sampled key stands for 2^SHIFT."""
    if is_on(survey) and _is_sampled(survey, code) and survey.marks[0, _slot_of(survey, code)] == code:
        counts[REPEATED] += 1 << int(survey.registers[SHIFT])


@inlined
def _is_sampled(survey: Survey, code: int) -> bool:
    return code & ((1 << int(survey.registers[SHIFT])) - 1) == 0


@jitable
def _slot_of(survey: Survey, code: int) -> int:
    slot = (code >> int(survey.registers[SHIFT])) % _MARK_SLOTS
    while survey.marks[0, slot] != code and survey.marks[0, slot] != _EMPTY:
        slot = (slot + 1) % _MARK_SLOTS
    return slot


@jitable
def _mark(survey: Survey, code: int) -> None:
    """When the set is half full, it halves its sample."""
    marks, registers, slot = survey.marks, survey.registers, _slot_of(survey, code)
    registers[_MARKED] += 1 if marks[0, slot] == _EMPTY else 0
    marks[0, slot] = code
    while 2 * registers[_MARKED] > _MARK_SLOTS:
        registers[SHIFT], registers[_MARKED] = registers[SHIFT] + 1, 0
        for at in range(_MARK_SLOTS):
            marks[1, at], marks[0, at] = marks[0, at], _EMPTY
        for at in range(_MARK_SLOTS):
            if marks[1, at] != _EMPTY and _is_sampled(survey, int(marks[1, at])):
                marks[0, _slot_of(survey, int(marks[1, at]))] = marks[1, at]
                registers[_MARKED] += 1
