import random

import pytest

import tcbb
from tests.support import recost, reference_cases


def assert_proven(name, instance, optimum, **options):
    result = tcbb.solve(instance, compiled=True, **options)
    assert (result.status, result.objective, recost(instance, result)) == ("optimal", optimum, optimum), name


@pytest.mark.parametrize("preset", ["fast", "paper"])
@pytest.mark.parametrize("file", ["wet", "wet_coarse", "qp", "sqp", "sqp_crossover"])
def test_every_case_is_proven(file, preset):
    # On coarse times the paper's one-sided bound needs far more than its 16k nodes.
    cache_size = 10**7 if (file, preset) == ("wet_coarse", "paper") else None
    for case in reference_cases(file):
        assert_proven(*case, preset=preset, cache_size=cache_size)


@pytest.mark.parametrize(
    "options", [{"preset": "fast"}, {"preset": "paper"}, {"preset": "paper", "algorithm": "grec"}]
)
def test_the_crossover_cases_with_their_jobs_renumbered(options):
    chance = random.Random(0)
    for name, instance, optimum in reference_cases("sqp_crossover") * 6:
        order = chance.sample(range(instance.size), instance.size)
        renumbered = tcbb.SqpInstance(
            processing_times=[instance.processing_times[job] for job in order],
            weights=[instance.weights[job] for job in order],
            initial_setup_times=[instance.initial_setup_times[job] for job in order],
            setup_times=[[instance.setup_times[before][job] for job in order] for before in order],
        )
        assert_proven(name, renumbered, optimum, **options)
