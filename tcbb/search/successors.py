"""A space's arcs as Python objects, for the algorithms that keep an explicit graph."""

from typing import Any, NamedTuple

import numpy as np

from tcbb.problems.space import ESTIMATE, MOVE, Array, Plan
from tcbb.search.run import Run

Key = tuple[Any, ...]
Path = tuple[Any, "Path"] | None
"""Moves as a linked list, the last first."""


class Arc(NamedTuple):
    move: Any
    cost: Any
    estimate: Any
    state: Array
    key: Key
    clock: int


def write_successors(space: Any, state: Array, arcs: Array, children: Array) -> int:
    count = space.expand(state, arcs)
    for arc in range(count):
        space.advance(state, arcs[arc, MOVE], children[arc])
    return count


class Successors:
    def __init__(self, plan: Plan, run: Run) -> None:
        self._plan = plan
        self._run = run
        self.start = Arc(None, 0, plan.estimate, plan.start, self._key(plan.start), 0)

    def _key(self, state: Array) -> Key:
        return tuple(state[: self._plan.key_width].tolist())

    def of(self, state: Array) -> list[Arc]:
        """The arcs out of `state`; of a series, the first only."""
        space = self._plan.space
        most = space.fan_out(state)
        arcs = np.empty((most, ESTIMATE + 1), state.dtype)
        children = np.zeros((most, len(state)), state.dtype)
        count = self._run.call(write_successors, space, state, arcs, children, work=self._plan.work)
        return [self._arc(row, child) for row, child in zip(arcs[:count].tolist(), children, strict=False)]

    def after(self, state: Array, arc: Arc) -> Arc | None:
        """The arc that follows `arc`, if the arcs out of `state` are a series."""
        space = self._plan.space
        if not space.is_series(state):
            return None
        row = np.array([arc.move, arc.cost, arc.estimate], state.dtype)
        if not space.next_in_series(state, row):
            return None
        child = np.zeros_like(state)
        space.advance(state, row[MOVE], child)
        return self._arc(row.tolist(), child)

    def _arc(self, row: list[Any], child: Array) -> Arc:
        move, cost, estimate = row
        # A copy, or one stored node would keep all its siblings in memory.
        return Arc(move, cost, estimate, child.copy(), self._key(child), self._plan.space.clock(child))

    def solution(self, path: Path) -> Any:
        moves = []
        while path is not None:
            move, path = path
            moves.append(move)
        return self._plan.space.decode(np.fromiter(reversed(moves), self._plan.start.dtype, len(moves)))
