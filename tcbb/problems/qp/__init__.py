"""QP: weighted squared completion times."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tcbb.options import Options
from tcbb.problems import townsend
from tcbb.problems.columns import Columns
from tcbb.problems.draws import Draws
from tcbb.problems.instance import Instance
from tcbb.problems.qp import forward, reverse
from tcbb.problems.shop import plain_shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import SQUARED
from tcbb.problems.shop_search.thorough import MOST_INDEXED_JOBS, strengthened
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.units import Number

# With more jobs than this to choose from at a node, the plain search takes longer than a network.
_MOST_CHOICES = 18
_SAMPLE = """job,processing time,weight
Report,9,3
Invoice,2,2
Survey,14,7
Poster,6,1
Audit,11,8
Letter,4,3
"""


@dataclass(frozen=True, kw_only=True)
class QpInstance(Instance):
    """Minimise Σ w·C²."""

    problem = "qp"
    title = "Quadratic penalty"
    objective_in_words = "the sum of each job's weight times the square of its completion time"
    sample_title = "Office backlog"
    sample = _SAMPLE
    general_objective = "squared"
    max_jobs = 10_000
    time_power = 2

    weights: Sequence[Number]

    @classmethod
    def table_fields(cls, columns: Columns) -> dict[str, Any]:
        because = "a quadratic penalty has no due date, earliness or tardiness"
        columns.refuse_options("d", "alpha", "beta", because=because)
        return {"weights": columns.weights() or columns.missing("w")}

    @classmethod
    def random_fields(cls, draws: Draws) -> dict[str, Any]:
        return {"weights": draws.weights()}

    def cost_ceiling(self, scaled: Mapping[str, Array]) -> int:
        return max(int(scaled["weights"].sum()), 1) * int(scaled["processing_times"].sum()) ** 2

    def job_costs(self, order: Array, ends: Array) -> Array:
        return self.whole("weights")[order] * np.square(ends)

    def plan(self, options: Options, run: Preparation) -> Plan:
        jobs = townsend.ratio_order(self.whole("processing_times"), self.whole("weights"))
        lengths, weights = self.whole("processing_times")[jobs], self.whole("weights")[jobs]
        new_plan = forward.new_plan if options.preset == "fast" else reverse.new_plan
        plan = new_plan(jobs, lengths, weights, run)
        if (
            options.preset == "fast"
            and _MOST_CHOICES < self.size <= MOST_INDEXED_JOBS
            and forward.has_more_choices(_MOST_CHOICES, lengths, weights)
        ):
            shop = plain_shop(SQUARED, self.whole("processing_times"), self.whole("weights"))
            return strengthened(plan, shop, LocalSearch(shop, run, jobs), run)
        return plan
