"""Every kernel that a solve can ask for, found by preparing small instances of each problem."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from tcbb import jit
from tcbb.options import Options
from tcbb.problems import SCHEDULING
from tcbb.problems.generators import random_instance
from tcbb.problems.puzzle import PuzzleInstance
from tcbb.problems.space import Problem
from tcbb.search import engine
from tcbb.search.algorithms.idastar import bare_slice
from tcbb.search.arrays import example_arguments
from tcbb.search.run import Run, Stopped
from tcbb.search.settings import settle
from tcbb.search.successors import example_arguments_to_write, write_successors

COMPILED_PROBLEMS = (*SCHEDULING, PuzzleInstance.problem)
_JOBS = 22


class _Rehearsal(Run):
    """Runs in plain Python, and notes what a real run would compile."""

    def __init__(self, problem: Problem, preset: str) -> None:
        super().__init__(problem, settle(problem, Options(preset=preset)), compiled=False)
        self.called: list[jit.Kernel] = []
        self.space: Any = None
        with contextlib.suppress(Stopped):
            self.space = problem.plan(self.options, self).space

    @property
    def kernels(self) -> list[jit.Kernel]:
        return [*self.called, *self._expected]

    def expect_search(self, space: Any) -> None:
        self.space = space

    def choose(self, function: Callable[..., Any], args: tuple[Any, ...], *, work: int) -> Callable[..., Any]:
        self.called.append(jit.kernel_for(function, args))
        # A problem that names its space ahead has named all its other kernels too.
        if self.space is not None:
            raise Stopped("cancelled")
        return function


def kernels_of(problems: Sequence[str]) -> list[jit.Kernel]:
    """Those of the default search come first, and of them the quickest to compile."""
    runs = [_Rehearsal(_example(name), preset) for preset in ("fast", "paper") for name in problems]
    preparing, spaces = [kernel for run in runs for kernel in run.kernels], [run.space for run in runs]
    searching = [jit.kernel_for(engine.run_slice, example_arguments(space)) for space in spaces]
    searching += [jit.kernel_for(write_successors, example_arguments_to_write(space)) for space in spaces]
    searching += [jit.kernel_for(bare_slice, example_arguments(space)) for space in spaces]
    return list(dict.fromkeys(preparing + searching))


def _example(name: str) -> Problem:
    """Large enough to get every bound. Its times are short, which keeps the time-indexed ones small."""
    if name == PuzzleInstance.problem:
        return PuzzleInstance(tiles=[1, 0, 2, 3])
    return random_instance(name, _JOBS, 1, longest=6, longest_setup=2)
