"""What a solver made of a case: checking it, and putting it in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean, median

from benchmarks.measure import MIB, duration

SUMMARY = ("Proven", "Mean", "Median", "Slowest", "Worst gap", "Peak MiB")


@dataclass(frozen=True)
class Outcome:
    case: str
    solver: str
    optimum: float | None
    """The published one."""
    objective: float | None
    lower_bound: float
    proven: bool
    seconds: float
    peak_bytes: int
    """The whole process's so far, libraries included."""
    history: Sequence[tuple[float, float]] = ()
    """When each better objective was reported, and its value."""
    note: str = ""

    @property
    def gap(self) -> float:
        if self.objective is None or math.isinf(self.lower_bound):
            return 0 if self.proven else math.inf
        return (self.objective - self.lower_bound) / (max(abs(self.objective), abs(self.lower_bound)) or 1)

    def objective_at(self, seconds: float) -> float | None:
        if self.seconds <= seconds:
            return self.objective
        return min((value for when, value in self.history if when <= seconds), default=None)

    def __str__(self) -> str:
        parts = [
            "proven" if self.proven else "not proven",
            f"objective {number(self.objective)}",
            f"bound {number(self.lower_bound)}",
            "" if self.optimum is None else f"published {number(self.optimum)}",
            duration(self.seconds),
            f"{self.peak_bytes // MIB} MiB",
            self.note,
        ]
        return f"{self.case:<34} {self.solver:<10} {'; '.join(filter(None, parts))}"


def check(*outcomes: Outcome) -> None:
    """Of one case: no schedule may cost less than any bound. A published optimum is both."""
    costs = [(row.objective, row.solver) for row in outcomes if row.objective is not None]
    bounds = [(row.lower_bound, row.solver) for row in outcomes]
    known = [(row.optimum, "the published optimum") for row in outcomes if row.optimum is not None]
    cost, finder = min(costs + known, default=(math.inf, ""))
    bound, prover = max(bounds + known)
    if cost < bound:
        raise SystemExit(
            f"Contradiction on {outcomes[0].case}: a schedule of {cost} ({finder}) "
            f"is below a bound of {bound} ({prover})."
        )


def excess(objective: float | None, best: float | None) -> float:
    """The share by which a schedule is above the best: infinite for none, or above a best of 0."""
    if objective is None or best is None:
        return math.inf
    if objective == best:
        return 0
    return (objective - best) / abs(best) if best else math.inf


def number(value: float | None) -> str:
    return "none" if value is None or math.isinf(value) else f"{value:,}"


def percent(share: float) -> str:
    return "∞" if math.isinf(share) else f"{100 * share:.3g}%"


def proven(outcomes: Sequence[Outcome]) -> str:
    return f"{sum(row.proven for row in outcomes)}/{len(outcomes)}"


def summary(outcomes: Sequence[Outcome]) -> tuple[object, ...]:
    """The columns of `SUMMARY`. An unproven case counts for the time that it was given."""
    seconds = [row.seconds for row in outcomes]
    return (
        proven(outcomes),
        *map(duration, (mean(seconds), median(seconds), max(seconds))),
        percent(max(row.gap for row in outcomes)),
        max(row.peak_bytes for row in outcomes) // MIB,
    )
