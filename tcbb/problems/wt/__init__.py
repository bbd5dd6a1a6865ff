"""WT: total weighted tardiness, with a due date for each job."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tcbb.options import Options
from tcbb.problems.instance import Instance
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.wt import fast, simple
from tcbb.units import Number


@dataclass(frozen=True, kw_only=True)
class WtInstance(Instance):
    """Minimise Σ w·max(0, C − d)."""

    problem = "wt"
    title = "Weighted tardiness"
    objective_in_words = "the sum of each job's weight times how late it is for its own due date"
    max_jobs = 10_000

    weights: Sequence[Number]
    due_dates: Sequence[Number]

    def cost_ceiling(self, scaled: Mapping[str, Array]) -> int:
        return max(int(scaled["weights"].sum()), 1) * int(scaled["processing_times"].sum())

    def job_costs(self, order: Array, ends: Array) -> Array:
        return self.whole("weights")[order] * np.maximum(0, ends - self.whole("due_dates")[order])

    def plan(self, options: Options, run: Preparation) -> Plan:
        lengths, weights, due_dates = map(self.whole, ("processing_times", "weights", "due_dates"))
        if options.preset == "fast":
            return fast.new_plan(lengths, weights, due_dates, run)
        return simple.new_plan(lengths, weights, due_dates, uses_dominance=False)
