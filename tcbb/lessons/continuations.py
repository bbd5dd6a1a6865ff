"""The lines behind the cost below an SQP node, for teaching. Units are the instance's whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from tcbb.errors import InputError
from tcbb.options import Options
from tcbb.problems.sqp import SqpInstance
from tcbb.problems.sqp.space import B_MIN, C_MIN, A, carry_soundly
from tcbb.search.run import Run
from tcbb.search.successors import Successors

_MOST_WAITING = 7


@dataclass(frozen=True)
class Line:
    """One order of the waiting jobs. From time T it costs A·T² + b·T + c."""

    order: tuple[int, ...]
    b: int
    c: int


@dataclass(frozen=True)
class Continuations:
    time: int
    """When the given path reaches the node."""
    a: int
    b_min: int
    c_min: int
    lines: list[Line]

    def least(self, time: int) -> int:
        """G(T): the true cost below the node, less A·T²."""
        return min(line.b * time + line.c for line in self.lines)

    def sound_bound(self, time: int, stored_time: int, stored: int) -> int:
        """The solver's lower bound on G(T), given that G(`stored_time`) ≥ `stored`."""
        carried = carry_soundly(stored, stored_time, time, self.b_min, self.c_min)
        return max(carried, self.b_min * time + self.c_min)


def continuations(instance: SqpInstance, path: Sequence[int]) -> Continuations:
    """Every way to go on after the jobs of `path` (input positions, at least one)."""
    waiting = [job for job in range(instance.size) if job not in path]
    if len(waiting) > _MOST_WAITING:
        raise InputError(
            f"{len(waiting)} jobs are waiting. Their orders can be listed for at most {_MOST_WAITING}."
        )
    run = Run(instance, Options(preset="paper"), compiled=False)
    plan = instance.plan(run.options, run)
    state, successors = plan.start, Successors(plan, run)
    for job in path:
        state = next(arc.state for arc in successors.of(state) if arc.move == job)
    lines = []
    for order in permutations(waiting):
        jobs = np.array([path[-1], *order])
        ends = np.cumsum((instance.setups(jobs) + instance.whole("processing_times")[jobs])[1:])
        weights = instance.whole("weights")[jobs[1:]]
        lines.append(Line(order, int(2 * weights @ ends), int(weights @ ends**2)))
    own = state[plan.space.words :].tolist()
    return Continuations(int(plan.space.clock(state)), own[A], own[B_MIN], own[C_MIN], lines)
