"""Builds the network, raises its bound, improves the incumbent, and drops the arcs between the two.

Floating point only steers the choice of multipliers. They are whole numbers, and any choice is valid.
"""

from collections.abc import Callable

import numpy as np

from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.time_indexed.beam import beam_search
from tcbb.problems.time_indexed.local_search import LocalSearch
from tcbb.problems.time_indexed.network import (
    BEST,
    LARGEST_MULTIPLIER,
    NO_PATH,
    SOURCE,
    Network,
    label_nodes,
    root_bound,
    without_dear_arcs,
)

# With fewer cells than this for the average job, rounding loses more than the bound gains.
_FEWEST_CELLS_PER_JOB = 4
_PASSES_BETWEEN_DROPS = 5
_FIRST_BEAM_PASS = 15
_BEAM_WIDTH = 100
_LAST_BEAM_WIDTH = 1000
# Tuning ends when twice as many passes as there are jobs leave this much of the gap.
_STALLED = 0.97
RELAXATION = "tuning the time-indexed bound"


def finest_network(build: Callable[[int], Network | None], durations: Array, total: int) -> Network | None:
    """`build` at the shortest cell that fits: the durations' common divisor, if it can be, which is exact."""
    unit = int(np.gcd.reduce(durations, axis=None))
    while (network := build(unit)) is None:
        unit += 1 + unit // 8
        if unit * _FEWEST_CELLS_PER_JOB * durations.shape[-1] > total:
            break
    return network


def tune(network: Network, search: LocalSearch, run: Preparation, *, backwards: bool) -> Network:
    """What is left of `network`, labelled for the best multipliers found."""
    tuner = _Tuner(network, search, run, -1 if backwards else 1)
    tuner.ascend()
    tuner.finish()
    return tuner.network


class _Tuner:
    def __init__(self, network: Network, search: LocalSearch, run: Preparation, direction: int) -> None:
        self.network = network
        self._search = search
        self._run = run
        self._direction = direction
        self._jobs = len(search.order)
        self._path = np.empty(len(network.labels), np.int64)
        self._best_point = np.zeros(self._jobs)
        self._arcs = len(network.heads)
        run.method = RELAXATION

    def ascend(self) -> None:
        run, jobs, scale = self._run, self._jobs, 2.0**self.network.shift
        start = _marginal_costs(self._search) * scale
        ascent = Ascent(start, max(start.mean(), run.upper_bound * scale / jobs) / 20)
        best, next_drop, next_beam = -NO_PATH, _PASSES_BETWEEN_DROPS, _FIRST_BEAM_PASS
        gaps: list[float] = []
        while True:
            path = self._relax(ascent.point)
            value = int(self.network.labels[SOURCE, BEST]) + int(self.network.multipliers.sum())
            slope = 1.0 - np.bincount(path, minlength=jobs)
            if not slope.any():
                self._search.offer(path[:: self._direction])
            if value > best:
                best, self._best_point = value, ascent.point
                run.prove(root_bound(self.network))
                if root_bound(self.network) >= run.upper_bound:
                    return
                if len(gaps) >= next_beam:
                    self._try_beam(_BEAM_WIDTH)
                    next_beam = 3 * len(gaps) // 2
                if len(gaps) >= next_drop:
                    self._drop_arcs()
                    next_drop = len(gaps) + _PASSES_BETWEEN_DROPS
            gaps.append(run.upper_bound * scale - best)
            stalled = len(gaps) > 2 * jobs and gaps[-1] >= _STALLED * gaps[-2 * jobs]
            if stalled or not ascent.step(slope):
                return

    def finish(self) -> None:
        self._relax(self._best_point)
        if root_bound(self.network) < self._run.upper_bound:
            self._try_beam(_LAST_BEAM_WIDTH)
            self._drop_arcs()
            self._relax(self._best_point)

    def _relax(self, point: Array) -> Array:
        """Label the network for these multipliers, and return the cheapest path's jobs."""
        network = self.network
        network.multipliers[: self._jobs] = np.clip(point, -LARGEST_MULTIPLIER, LARGEST_MULTIPLIER)
        return self._path[: self._run.call(label_nodes, network, self._path, work=len(network.heads))]

    def _try_beam(self, width: int) -> None:
        if (path := beam_search(self.network, width, self._run)) is not None:
            self._run.method = "a beam search that the bound steers"
            self._search.climb(path[:: self._direction], 1)
            self._run.method = RELAXATION

    def _drop_arcs(self) -> None:
        self.network = without_dear_arcs(self.network, self._run)
        self._run.rule_out(
            "ways for one job to follow another at some time", len(self.network.heads), self._arcs
        )


def _marginal_costs(search: LocalSearch) -> Array:
    """Where the multipliers start: a job's cost in the incumbent, plus that of the delay that it causes."""
    machine, order = search.machine, search.order
    ends = machine.ends(order)
    costs = machine.costs(order, ends)
    rates = (costs - machine.costs(order, ends - 1)).astype(float)
    marginal = np.empty(len(order))
    marginal[order] = costs + np.diff(ends, prepend=0) * (rates.sum() - rates.cumsum() + rates / 2)
    return marginal
