"""QP: weighted squared completion times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tcbb.problems.instance import Instance
from tcbb.problems.space import Array
from tcbb.units import Number


@dataclass(frozen=True, kw_only=True)
class QpInstance(Instance):
    """Minimise Σ w·C²."""

    problem = "qp"
    title = "Quadratic penalty"
    objective_in_words = "the sum of each job's weight times the square of its completion time"
    max_jobs = 10_000
    time_power = 2

    weights: Sequence[Number]

    def cost_ceiling(self, scaled: Mapping[str, Array]) -> int:
        return max(int(scaled["weights"].sum()), 1) * int(scaled["processing_times"].sum()) ** 2

    def job_costs(self, order: Array, ends: Array) -> Array:
        return self.whole("weights")[order] * np.square(ends)
