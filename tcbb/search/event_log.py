"""The engine's events as rows of numbers, which compiled code can write, and their meaning."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tcbb.jit import inlined, jitable
from tcbb.problems.space import Array
from tcbb.search.ledger import HELD, LOWER, UPPER

EXPAND, GENERATE, HIT, PRUNE, DISCARD, REUSE, RECOVER, GOAL = range(8)
LEAVE, BACKUP, LABEL, EVICT, STORE, UPDATE, FULL = range(8, 15)

# By kind: the event's type, and the names of the row's values.
_MEANINGS: dict[int, tuple[str, tuple[str, ...]]] = {
    EXPAND: ("expand", ("g", "b", "move")),
    GENERATE: ("generate", ("cost", "h", "g", "move")),
    HIT: ("hit", ("b", "solved", "stored_b", "stored_time", "carried")),
    PRUNE: ("prune", ("cost", "b", "skipped")),
    DISCARD: ("prune", ("g", "stored_g")),
    REUSE: ("reuse", ("cost", "b")),
    RECOVER: ("recover", ("cost", "b")),
    GOAL: ("goal", ("g",)),
    LEAVE: ("leave", ("b", "skipped")),
    BACKUP: ("backup", ("old", "new")),
    LABEL: ("solved", ("b",)),
    EVICT: ("evict", ("b", "solved")),
    STORE: ("store", ("b", "solved", "effort", "g")),
    UPDATE: ("update", ("b", "solved", "effort", "g")),
    FULL: ("full", ()),
}
_REASONS = {PRUNE: "bound", DISCARD: "no_better_g", BACKUP: "return"}
_KIND, _DEPTH, _BOUND, _UPPER, _LOWER, _HELD, _VALUES = range(7)
_ROWS = 512
_MOST_IN_ONE_STEP = 8
UNKNOWN = -1


class EventLog(NamedTuple):
    """Has no rows when tracing is off."""

    rows: Array
    states: Array
    length: Array


class LoggedEvent(NamedTuple):
    kind: int
    type: str
    depth: int
    state: Array
    fields: dict[str, Any]


def new_log(tracing: bool, state_width: int, word: Any) -> EventLog:
    rows = _ROWS if tracing else 0
    return EventLog(
        np.empty((rows, _VALUES + 5), word), np.empty((rows, state_width), word), np.zeros(1, np.int64)
    )


def drain(log: EventLog) -> Iterator[LoggedEvent]:
    count, log.length[0] = log.length[0], 0
    for row, state in zip(log.rows[:count].tolist(), log.states[:count].copy(), strict=True):
        kind = row[_KIND]
        name, value_names = _MEANINGS[kind]
        fields = dict(zip(value_names, row[_VALUES:], strict=False))
        fields.update(bound=row[_BOUND], upper=row[_UPPER], lower=row[_LOWER], cache=row[_HELD])
        if kind in _REASONS:
            fields["reason"] = _REASONS[kind]
        if fields.get("skipped") == UNKNOWN:
            fields["skipped"] = None
        elif kind == PRUNE and not fields["skipped"]:
            del fields["skipped"]
        yield LoggedEvent(kind, name, row[_DEPTH], state, fields)


@inlined
def is_nearly_full(log: EventLog) -> bool:
    return log.length[0] > _ROWS - _MOST_IN_ONE_STEP


@jitable
def append(
    log: EventLog, counts: Array, kind: int, depth: int, g: Any, state: Array, values: tuple[Any, ...]
) -> None:
    """`depth` and `g` are those of the node on top of the stack."""
    row = log.rows[log.length[0]]
    row[_KIND] = kind
    row[_DEPTH] = depth
    row[_BOUND] = counts[UPPER] - g
    row[_UPPER] = counts[UPPER]
    row[_LOWER] = counts[LOWER]
    row[_HELD] = counts[HELD]
    for at in range(len(values)):
        row[_VALUES + at] = values[at]
    for word in range(len(state)):
        log.states[log.length[0], word] = state[word]
    log.length[0] += 1
