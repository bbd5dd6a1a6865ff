"""Drives the engine: between its slices come limits, progress and the trace."""

from typing import Any

from tcbb.problems.space import Plan
from tcbb.search import engine, event_log
from tcbb.search.cache import new_cache
from tcbb.search.incumbent import moves_of
from tcbb.search.ledger import UPPER
from tcbb.search.memory import DEPTH, G, Rules, Search
from tcbb.search.narrator import Narrator
from tcbb.search.recovery import recovering
from tcbb.search.run import Run, Stopped
from tcbb.search.slices import Kernel, new_search, run_slice
from tcbb.units import INFINITY

# Backing up after the proof is complete serves only a replay, and nobody watches one deeper than this.
_DEEPEST_FAST_UNWINDING = 500


def depth_first(plan: Plan, run: Run, **rules: Any) -> None:
    """`rules` are those that differ from ETCBB's."""
    search = prepared(plan, run, **rules)
    with recovering(plan, run, search):
        run_to_the_end(plan, run, search)


def prepared(plan: Plan, run: Run, **changes: Any) -> Search:
    options, word = run.options, plan.start.dtype
    shortcuts = bool(options.early_exit) and options.preset == "fast" and run.problem.word is not object
    rules = Rules(
        caching=True,
        solved_labels=bool(options.solved_labels),
        early_exit=bool(options.early_exit),
        prunes_siblings=shortcuts,
        deepest_unwinding=_DEEPEST_FAST_UNWINDING if shortcuts else INFINITY,
        skips_cycles=plan.may_cycle,
        skips_free_cycles_only=bool(options.tree),
        deepens=False,
        is_bare=False,
        keeps_g=False,
        literal_reuse=options.reuse == "literal",
        node_limit=min(run.node_limit, INFINITY),
        expansion_work=int(plan.work),
    )
    cache = new_cache(
        run.cache_size, options.eviction, plan.key_width, 2 * plan.depth + 1024, word, plan.kept_words
    )
    return new_search(plan, rules._replace(**changes), cache, run.ledger, tracing=run.tracing)


def run_to_the_end(plan: Plan, run: Run, search: Search, kernel: Kernel = engine.run_slice) -> None:
    narrator, status = Narrator(run, search.rules.keeps_g), engine.PAUSED
    while status != engine.FINISHED:
        run.check()
        if event_log.is_on(search.log) and not run.tracing:
            search = search._replace(log=event_log.new_log(False, len(plan.start), run.counts))
        upper, whole_cost = run.counts[UPPER], search.incumbent.whole.g[0]
        try:
            status = run_slice(plan, run, search, kernel)
        finally:
            # Also if there was no memory to grow the arrays after the slice.
            if search.incumbent.whole.g[0] < whole_cost:
                run.solution = plan.space.decode(moves_of(search.incumbent.whole))
        narrator.tell(search.log)
        if run.counts[UPPER] < upper:
            bound = run.counts[UPPER] - search.frames[search.registers[DEPTH], G]
            solution = None if search.incumbent.stem.length[0] else run.solution
            run.emit("incumbent", None, solution=solution, source="search", bound=bound)
        if status == engine.NODE_LIMIT:
            raise Stopped("node_limit")
