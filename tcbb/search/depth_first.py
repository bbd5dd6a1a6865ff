"""Drives the engine: between its slices come limits, progress, the trace and growing the arrays."""

import numpy as np

from tcbb.problems.space import Array, Plan
from tcbb.search import engine, event_log
from tcbb.search.cache import new_cache
from tcbb.search.ledger import UPPER
from tcbb.search.memory import (
    DEPTH,
    FRAME_WIDTH,
    LOST_AT,
    NEXT_ARC,
    OUTSIDE,
    PATH_LENGTH,
    REST,
    UNEXPANDED,
    B,
    G,
    Rules,
    Search,
)
from tcbb.search.narrator import Narrator
from tcbb.search.run import Run, Stopped
from tcbb.units import INFINITY

_INTERPRETED_SLICE = 4_000
_COMPILED_SLICE = 4_000_000
_MOST_ROWS_AT_ONCE = 2**20
# Backing up after the proof is complete serves only a replay, and nobody watches one deeper than this.
_DEEPEST_FAST_UNWINDING = 500


def depth_first(plan: Plan, run: Run, *, caching: bool = True, keeps_g: bool = False) -> None:
    search = _new_search(plan, run, caching, keeps_g)
    narrator = Narrator(run, keeps_g)
    status = engine.PAUSED
    while status != engine.FINISHED:
        run.check()
        if event_log.is_on(search.log) and not run.tracing:
            search = search._replace(log=event_log.new_log(False, len(plan.start), run.counts))
        upper = run.counts[UPPER]
        status = _run_slice(plan, run, search)
        narrator.tell(search.log)
        if run.counts[UPPER] < upper:
            bound = run.counts[UPPER] - search.frames[search.registers[DEPTH], G]
            run.adopt(plan.space.decode(search.path[: search.registers[PATH_LENGTH]]), bound)
        if status == engine.NODE_LIMIT:
            raise Stopped("node_limit")
        _make_room(search, status)


def _run_slice(plan: Plan, run: Run, search: Search) -> int:
    args = (plan.space, search, _INTERPRETED_SLICE)
    chosen = run.choose(engine.run_slice, args, work=max(plan.work, _INTERPRETED_SLICE))
    return chosen(plan.space, search, _INTERPRETED_SLICE if chosen is engine.run_slice else _COMPILED_SLICE)


def _new_search(plan: Plan, run: Run, caching: bool, keeps_g: bool) -> Search:
    options, word, width = run.options, plan.start.dtype, len(plan.start)
    shortcuts = bool(options.early_exit) and options.preset == "fast" and word != np.dtype(object)
    rules = Rules(
        caching=caching,
        solved_labels=bool(options.solved_labels),
        early_exit=bool(options.early_exit),
        prunes_siblings=shortcuts,
        deepest_unwinding=_DEEPEST_FAST_UNWINDING if shortcuts else INFINITY,
        keeps_g=keeps_g,
        literal_reuse=options.reuse == "literal",
        node_limit=min(run.node_limit, INFINITY),
        expansion_work=int(plan.work),
    )
    depth = plan.depth + 2
    cache = new_cache(run.cache_size, options.eviction, plan.key_width, 2 * depth + 1024, word)
    search = Search(
        rules=rules,
        frames=np.zeros((depth, FRAME_WIDTH), word),
        states=np.zeros((depth, width), word),
        arcs=np.empty((2 * depth + 256, REST + 1), word),
        registers=np.zeros(LOST_AT + 1, np.int64),
        cache=cache,
        stored_g=np.empty(len(cache.entries) * rules.keeps_g, word),
        stored_slopes=np.empty(len(cache.entries) * rules.literal_reuse, word),
        path=np.empty(depth, word),
        ledger=run.ledger,
        log=event_log.new_log(run.tracing, width, run.counts),
    )
    search.states[0] = plan.start
    root = search.frames[0]
    root[B], root[OUTSIDE], root[NEXT_ARC] = plan.estimate, INFINITY, UNEXPANDED
    return search


def _make_room(search: Search, status: int) -> None:
    if status == engine.STACK_FULL:
        _grow(search.frames, search.states, search.path)
    elif status == engine.ARCS_FULL:
        _grow(search.arcs)
    elif status == engine.CACHE_FULL:
        cache = search.cache
        _grow(cache.entries, cache.links, search.stored_g, search.stored_slopes, most=cache.limit)


def _grow(*arrays: Array, most: int = INFINITY) -> None:
    """An empty array stays empty."""
    for array in arrays:
        rows = min(len(array) + min(len(array), _MOST_ROWS_AT_ONCE), most)
        # In place, so that memory never holds two copies. No view outlives a slice.
        array.resize((rows, *array.shape[1:]), refcheck=False)
