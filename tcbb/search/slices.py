"""Setting up the engine's arrays, running it for one slice, and growing them when it asks."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tcbb.problems.space import Array, Plan
from tcbb.search import cycles, engine, event_log
from tcbb.search.cache import ABSENT, Cache
from tcbb.search.incumbent import new_incumbent
from tcbb.search.ledger import UPPER, Ledger
from tcbb.search.memory import (
    FRAME_WIDTH,
    HIGHEST_F,
    NEXT_ARC,
    OUTSIDE,
    REST,
    UNEXPANDED,
    WORK,
    B,
    Rules,
    Search,
)
from tcbb.search.run import Run, Stopped
from tcbb.units import INFINITY

Kernel = Callable[[Any, Search, int], int]
_INTERPRETED_SLICE = 4_000
_COMPILED_SLICE = 4_000_000
_MOST_ROWS_AT_ONCE = 2**20


class _CheckedSpace:
    """A space whose long steps heed the run's limits. The incumbent is whole during both of them."""

    def __init__(self, plan: Plan, run: Run) -> None:
        self._space = plan.space
        self.expand = partial(run.interpret, plan.space.expand, work=plan.work)
        self.next_in_series = partial(run.interpret, plan.space.next_in_series, work=plan.work)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._space, name)


def new_search(plan: Plan, rules: Rules, cache: Cache, ledger: Ledger, *, tracing: bool) -> Search:
    """Ready to expand the plan's start."""
    depth, word, width = plan.depth + 2, plan.start.dtype, len(plan.start)
    search = Search(
        rules=rules,
        frames=np.zeros((depth, FRAME_WIDTH), word),
        states=np.zeros((depth, width), word),
        arcs=np.empty((2 * depth + 256, REST + 1), word),
        registers=np.zeros(WORK + 1, np.int64),
        cache=cache,
        stored_g=np.empty(len(cache.entries) * rules.keeps_g, word),
        stored_slopes=np.empty(len(cache.entries) * rules.literal_reuse, word),
        thresholds=np.zeros(HIGHEST_F + 1, word),
        stack_buckets=np.full(cycles.BUCKETS * rules.skips_cycles, ABSENT, np.int64),
        incumbent=new_incumbent(depth, plan.start, ledger.counts[UPPER]),
        ledger=ledger,
        log=event_log.new_log(tracing, width, ledger.counts),
    )
    search.states[0] = plan.start
    root = search.frames[0]
    root[B], root[OUTSIDE], root[NEXT_ARC] = plan.estimate, INFINITY, UNEXPANDED
    return search


def run_slice(plan: Plan, run: Run, search: Search, kernel: Kernel = engine.run_slice) -> int:
    """The engine's status. If it asked for more room, it has it."""
    args = (plan.space, search, _INTERPRETED_SLICE)
    chosen = run.choose(kernel, args, work=max(plan.work, _INTERPRETED_SLICE))
    space = _CheckedSpace(plan, run) if chosen is kernel and run.is_long(plan.work) else plan.space
    try:
        status = chosen(space, search, _INTERPRETED_SLICE if chosen is kernel else _COMPILED_SLICE)
    except Stopped:
        # The caller still has the slice's events to tell. Its next check stops the run.
        return engine.PAUSED
    if status == engine.STACK_FULL:
        _grow(search.frames, search.states, search.incumbent.whole.moves, search.incumbent.stem.moves)
    elif status == engine.ARCS_FULL:
        _grow(search.arcs)
    elif status == engine.CACHE_FULL:
        cache = search.cache
        _grow(cache.entries, cache.links, search.stored_g, search.stored_slopes, most=cache.limit)
    return status


def _grow(*arrays: Array, most: int = INFINITY) -> None:
    """An empty array stays empty."""
    for array in arrays:
        rows = min(len(array) + min(len(array), _MOST_ROWS_AT_ONCE), most)
        # In place, so that memory never holds two copies. No view outlives a slice.
        array.resize((rows, *array.shape[1:]), refcheck=False)
