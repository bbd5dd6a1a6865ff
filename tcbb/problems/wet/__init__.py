"""WET: weighted earliness and tardiness around one due date."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tcbb.options import Options
from tcbb.problems.instance import Instance
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.wet.space import KEY_WIDTH, new_plan
from tcbb.units import Number


@dataclass(frozen=True, kw_only=True)
class WetInstance(Instance):
    """Minimise Σ α·max(0, d − C) + β·max(0, C − d). The first job may start at any time from 0."""

    problem = "wet"
    title = "Earliness and tardiness"
    objective_in_words = (
        "the total cost of finishing before or after one due date, at the same rates for all jobs"
    )
    max_jobs = 1_000_000
    own_options = ("preset", "successor_order")
    # The paper's Table 2 is out of reach without it; its other tables are not.
    paper_exits_early = True

    due_date: Number
    earliness_weight: Number
    tardiness_weight: Number

    def cost_ceiling(self, scaled: Mapping[str, Array]) -> int:
        rate = max(int(scaled["earliness_weight"]), int(scaled["tardiness_weight"]), 1)
        return rate * self.size * (int(scaled["processing_times"].sum()) + int(scaled["due_date"]))

    def job_costs(self, order: Array, ends: Array) -> Array:
        late = ends - self.whole("due_date")
        return np.maximum(-late * self.whole("earliness_weight"), late * self.whole("tardiness_weight"))

    @property
    def widest_key(self) -> int:
        return KEY_WIDTH

    def plan(self, options: Options, run: Preparation) -> Plan:
        due, alpha, beta = (
            int(self.whole(key)) for key in ("due_date", "earliness_weight", "tardiness_weight")
        )
        return new_plan(self.whole("processing_times"), due, alpha, beta, options, run)
