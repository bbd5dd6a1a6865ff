import threading

import pytest

import tcbb
from tests.support import CROSSOVER, PAPER_EXAMPLE, recost

HARD = tcbb.generate("sqp", 30)


def test_a_time_limit_keeps_the_best_schedule_and_its_gap():
    tcbb.solve(CROSSOVER, preset="paper", compiled=True)
    result = tcbb.solve(HARD, preset="paper", algorithm="dfbb", time_limit=1)
    assert (result.status, result.stop_reason) == ("feasible", "time_limit")
    assert result.lower_bound < result.objective == recost(HARD, result)
    assert result.gap == (result.objective - result.lower_bound) / result.objective


def test_cancelling_from_the_progress_callback():
    cancel, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if progress.objective is not None:
            cancel.set()

    result = tcbb.solve(HARD, preset="paper", progress=watch, cancel=cancel, compiled=False)
    assert (result.status, result.stop_reason) == ("feasible", "cancelled")
    assert result.objective == seen[-1].objective


@pytest.mark.parametrize("algorithm", ["astar", "astar-mero", "grec", "dp"])
def test_the_algorithms_that_keep_every_node_run_out_of_memory(algorithm):
    result = tcbb.solve(PAPER_EXAMPLE, preset="paper", algorithm=algorithm, cache_size=8)
    assert (result.status, result.stop_reason, result.stats.peak_cache) == ("unknown", "memory_limit", 8)


def test_the_series_stays_thin_and_spans_the_run():
    result = tcbb.solve(HARD, preset="paper", node_limit=300_000, cache_size=500, compiled=True)
    generated = [sample.generated for sample in result.series]
    assert result.stop_reason == "node_limit"
    assert 256 <= len(generated) <= 513
    assert generated == sorted(generated)
    assert (generated[0], generated[-1]) == (0, 300_000)
    assert max(sample.cache for sample in result.series) == 500
