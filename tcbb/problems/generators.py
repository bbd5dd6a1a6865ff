"""Seeded random instances. Processing times are uniform in 1..99, as in the paper's WET experiments."""

import math
import random
from fractions import Fraction

import numpy as np

from tcbb.errors import InputError, quoted
from tcbb.options import whole_number
from tcbb.problems import SCHEDULING
from tcbb.problems.instance import Instance
from tcbb.problems.wet.space import critical_due_date


def generate(problem: str, jobs: int, seed: int = 0) -> Instance:
    """A random instance of `wet`, `qp`, `sqp`, `cdd` or `wt`. The same seed always gives the same one."""
    return random_instance(problem, jobs, seed)


def random_instance(
    problem: str,
    jobs: int,
    seed: int,
    *,
    longest: int = 99,
    time_step: int = 1,
    heaviest: int = 9,
    longest_setup: int = 9,
    rates: tuple[int, int] = (1, 1),
    tightness: str = "0.6",
) -> Instance:
    """`rates` are WET's α and β, and its due date is `tightness` × d*."""
    if problem not in SCHEDULING:
        raise InputError(f"problem is {quoted(problem)}. Choose from {', '.join(SCHEDULING)}.")
    kind = SCHEDULING[problem]
    if whole_number(jobs, "jobs", 1) > kind.max_jobs:
        raise InputError(f"jobs is {jobs:,}. Give 1 to {kind.max_jobs:,} for {problem}.")
    # Of Python's random calls, only this one is promised never to change.
    uniform = random.Random(whole_number(seed, "seed")).random

    def draw(low: int, high: int) -> list[int]:
        return [low + int(uniform() * (high - low + 1)) for _ in range(jobs)]

    times = [time * time_step for time in draw(1, longest)]
    total = sum(times)
    data: dict[str, object]
    if problem == "wet":
        due = math.floor(Fraction(tightness) * critical_due_date(np.array(times), *rates))
        data = {"due_date": due, "earliness_weight": rates[0], "tardiness_weight": rates[1]}
    elif problem == "cdd":
        data = {
            "due_date": total * 2 // 5,
            "earliness_weights": draw(1, heaviest),
            "tardiness_weights": draw(1, heaviest),
        }
    else:
        data = {"weights": draw(1, heaviest)}
    if problem == "wt":
        data["due_dates"] = draw(total // 5, total * 3 // 5)
    if problem == "sqp":
        data["initial_setup_times"] = draw(0, longest_setup)
        data["setup_times"] = [
            [0 if job == before else setup for job, setup in enumerate(draw(0, longest_setup))]
            for before in range(jobs)
        ]
    return kind(processing_times=times, **data)  # type: ignore[arg-type]
