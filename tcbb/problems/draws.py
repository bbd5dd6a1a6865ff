"""The seeded numbers from which a problem makes a random instance."""

import random
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Shape:
    longest: int = 99
    time_step: int = 1
    heaviest: int = 9
    longest_setup: int = 9
    rates: tuple[int, int] = (1, 1)
    """WET's α and β."""
    tightness: str = "0.6"
    """WET's due date, as a share of d*."""
    objective: str = "tardiness"
    """The general problem's."""


class Draws:
    """The order of the calls is part of what a seed means, so a problem must never change its own."""

    def __init__(self, jobs: int, seed: int, shape: Shape) -> None:
        self.jobs, self.shape = jobs, shape
        # Of Python's random calls, only this one is promised never to change.
        self._uniform = random.Random(seed).random
        self.times = [time * shape.time_step for time in self.between(1, shape.longest)]

    def between(self, low: int, high: int, count: int | None = None) -> list[int]:
        """One whole number for each job, or `count` of them."""
        return [low + int(self._uniform() * (high - low + 1)) for _ in range(count or self.jobs)]

    def weights(self) -> list[int]:
        return self.between(1, self.shape.heaviest)
