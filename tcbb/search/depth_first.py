"""Drives the engine: between its slices come limits, progress, the trace and growing the arrays."""

from typing import Any

import numpy as np

from tcbb.problems.space import Array, Plan
from tcbb.search import engine, event_log
from tcbb.search.cache import new_cache
from tcbb.search.engine import Rules, Search
from tcbb.search.ledger import UPPER
from tcbb.search.run import Run, Stopped
from tcbb.units import INFINITY

_INTERPRETED_SLICE = 4_000
_COMPILED_SLICE = 4_000_000
_MOST_ROWS_AT_ONCE = 2**20


def depth_first(plan: Plan, run: Run, *, caching: bool = True, keeps_g: bool = False) -> None:
    search = _new_search(plan, run, caching, keeps_g)
    narrator = _Narrator(run, keeps_g)
    status = engine.PAUSED
    while status != engine.FINISHED:
        run.check()
        if len(search.log.rows) and not run.tracing:
            search = search._replace(log=event_log.new_log(False, len(plan.start), plan.start.dtype))
        args = (plan.space, search, _INTERPRETED_SLICE)
        run_slice = run.choose(engine.run_slice, args, work=max(plan.work, _INTERPRETED_SLICE))
        upper = run.counts[UPPER]
        status = run_slice(
            plan.space, search, _INTERPRETED_SLICE if run_slice is engine.run_slice else _COMPILED_SLICE
        )
        narrator.tell(search.log)
        if run.counts[UPPER] < upper:
            run.adopt(
                plan.space.decode(search.path[: search.registers[engine.PATH_LENGTH]]), narrator.bound(search)
            )
        if status == engine.NODE_LIMIT:
            raise Stopped("node_limit")
        _make_room(search, status)


def _new_search(plan: Plan, run: Run, caching: bool, keeps_g: bool) -> Search:
    options, word, width = run.options, plan.start.dtype, len(plan.start)
    rules = Rules(
        caching=caching,
        keeps_g=keeps_g,
        solved_labels=bool(options.solved_labels),
        early_exit=bool(options.early_exit),
        shortcuts=bool(options.early_exit) and options.preset == "fast" and word != np.dtype(object),
        literal_reuse=options.reuse == "literal",
        node_limit=min(run.node_limit, INFINITY),
        expansion_work=int(plan.work),
    )
    depth = plan.depth + 2
    search = Search(
        rules=rules,
        frames=np.zeros((depth, engine.FRAME_WIDTH), word),
        states=np.zeros((depth, width), word),
        arcs=np.empty((2 * depth + 256, engine.REST + 1), word),
        path=np.empty(depth, word),
        registers=np.zeros(engine.WORK + 1, np.int64),
        cache=new_cache(run.cache_size, options.eviction, plan.key_width, 2 * depth + 1024, word),
        ledger=run.ledger,
        log=event_log.new_log(run.tracing, width, word),
    )
    search.states[0] = plan.start
    root = search.frames[0]
    root[engine.B], root[engine.OUTSIDE], root[engine.NEXT_ARC] = plan.estimate, INFINITY, engine.UNEXPANDED
    return search


def _make_room(search: Search, status: int) -> None:
    if status == engine.STACK_FULL:
        _grow(search.frames, search.states, search.path)
    elif status == engine.ARCS_FULL:
        _grow(search.arcs)
    elif status == engine.CACHE_FULL:
        _grow(search.cache.entries, search.cache.links, most=search.cache.limit)


def _grow(*arrays: Array, most: int = INFINITY) -> None:
    for array in arrays:
        rows = min(len(array) + min(len(array), _MOST_ROWS_AT_ONCE), most)
        # In place, so that memory never holds two copies. No view outlives a slice.
        array.resize((rows, *array.shape[1:]), refcheck=False)


class _Narrator:
    """Passes the engine's rows to the trace, adding the parents that the rows leave out."""

    _ABOUT_A_SUCCESSOR = range(event_log.GENERATE, event_log.GOAL + 1)

    def __init__(self, run: Run, keeps_g: bool) -> None:
        self._run = run
        self._keeps_g = keeps_g
        self._stack: list[Array] = []

    def tell(self, log: event_log.EventLog) -> None:
        if not log.length[0]:
            return
        for kind, name, depth, state, fields in event_log.drain(log):
            if kind == event_log.EXPAND:
                self._stack[depth:] = [state]
                fields["parent"] = self._stack[depth - 1] if depth else None
            elif kind in self._ABOUT_A_SUCCESSOR:
                fields["parent"] = self._stack[depth]
            elif kind in (event_log.STORE, event_log.UPDATE) and not self._keeps_g:
                del fields["g"]
            self._run.emit(name, state, **fields)

    def bound(self, search: Search) -> Any:
        return self._run.counts[UPPER] - search.frames[search.registers[engine.DEPTH], engine.G]
