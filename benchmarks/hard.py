"""Ordinary-looking instances that are slow to prove: ../shared/hard, and more of two of its kinds."""

import json
import random

import tcbb
from benchmarks.cases import Case, shared
from benchmarks.measure import duration, print_table
from benchmarks.outcomes import excess, number, percent
from benchmarks.runs import Choices, run_ours

_SEEDS = 5
_SECONDS, _QUADRATIC_SECONDS = 10, 30
_FAMILIES = 5
_SETUPS = 10, 40


def hard(choices: Choices) -> None:
    cases = [Case(path.stem, json.loads(path.read_text())) for path in sorted(shared("hard").glob("*.json"))]
    cases += [
        make(seed) for make in (_near_equal_ratios, _families) for seed in range(choices.seeds or _SEEDS)
    ]
    quadratic = [case for case in cases if case.data["problem"] in ("qp", "sqp")]
    outcomes = run_ours(quadratic, _QUADRATIC_SECONDS, choices)
    outcomes += run_ours([case for case in cases if case not in quadratic], _SECONDS, choices)
    rows = [
        (row.case, "yes" if row.proven else "no", duration(row.seconds), percent(row.gap)) for row in outcomes
    ]
    print_table("Hard instances", ["Case", "Proven", "Time", "Gap"], rows)
    for row in outcomes:
        if row.case == "wt_skewed_times_100":
            early = row.objective_at(1)
            print(
                f"After 1 s, {row.case} has {number(early)}: "
                f"{percent(excess(early, row.objective))} above its final {number(row.objective)}."
            )


def _near_equal_ratios(seed: int) -> Case:
    data = tcbb.generate("qp", 100, seed).to_dict()
    weights = [length + 1 for length in data["processing_times"]]
    return Case(f"qp_near_equal_ratios_100_seed{seed}", data | {"weights": weights})


def _families(seed: int) -> Case:
    """As in sqp_families_30.json, there is no setup within a family, nor before the first job."""
    # A stream of its own, or the families would follow the processing times.
    uniform, jobs = random.Random(f"families {seed}").random, 30

    def between(low: int, high: int, count: int) -> list[int]:
        return [low + int(uniform() * (high - low + 1)) for _ in range(count)]

    families = between(0, _FAMILIES - 1, jobs)
    changes = [between(*_SETUPS, _FAMILIES) for _ in range(_FAMILIES)]
    setups = [[changes[last][own] * (last != own) for own in families] for last in families]
    fields = {"setup_times": setups, "initial_setup_times": [0] * jobs}
    return Case(f"sqp_families_30_seed{seed}", tcbb.generate("sqp", jobs, seed).to_dict() | fields)
