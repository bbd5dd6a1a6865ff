"""QP: weighted squared completion times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tcbb.options import Options
from tcbb.problems import townsend
from tcbb.problems.instance import Instance
from tcbb.problems.qp import forward, reverse
from tcbb.problems.space import Array, Plan, Preparation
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

    def plan(self, options: Options, run: Preparation) -> Plan:
        jobs = townsend.ratio_order(self.whole("processing_times"), self.whole("weights"))
        lengths, weights = self.whole("processing_times")[jobs], self.whole("weights")[jobs]
        new_plan = forward.new_plan if options.preset == "fast" else reverse.new_plan
        return new_plan(jobs, lengths, weights, run)
