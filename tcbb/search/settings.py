"""Which options go with which problem, and what the defaults are."""

from dataclasses import replace

from tcbb.errors import InputError
from tcbb.options import PAPER_CACHE_SIZE, Options
from tcbb.problems.space import Problem
from tcbb.search.cache import bytes_per_entry

DEPTH_FIRST = ("etcbb", "tcbb", "dfbb")
_DISCARDS_BY_G = ("tcbb", "astar", "astar-mero")
_FAST_CACHE_BYTES = 512 * 2**20
# What a node costs where the cache is not packed arrays.
_BYTES_PER_PYTHON_NODE = 1024
_BYTES_PER_TABLE_NODE = 5


def unsoundness(problem: Problem, options: Options) -> str | None:
    """Why this pairing can miss the optimum, if it can."""
    if problem.path_dependent and options.algorithm in _DISCARDS_BY_G:
        return (
            f"{options.algorithm} is unsound on {problem.problem}: it keeps only the cheapest path "
            "into a node, but with setups a dearer path may finish sooner and win later."
        )
    if options.reuse == "literal":
        return (
            "The literal reuse of a stored A·T² + B·T + C is unsound: at another T a different "
            "continuation may be cheaper, so the stored value can prune the optimum."
        )
    return None


def settle(problem: Problem, options: Options) -> Options:
    """The options with every default filled in. Refuses what is unsound or does not apply."""
    _refuse_misfits(problem, options)
    if not options.allow_unsound and (reason := unsoundness(problem, options)):
        raise InputError(f"{reason} To watch it anyway, for teaching, set allow_unsound (--allow-unsound).")
    enhanced = options.algorithm == "etcbb"
    # The paper's Table 2 is out of reach without the early exit; its other tables are not.
    early_exit = options.preset == "fast" or problem.problem == "wet"
    return replace(
        options,
        cache_size=0 if options.algorithm == "dfbb" else _cache_size(problem, options),
        eviction=options.eviction if enhanced else "none",
        solved_labels=enhanced and not problem.path_dependent and options.solved_labels is not False,
        early_exit=options.algorithm in DEPTH_FIRST
        and (early_exit if options.early_exit is None else options.early_exit),
    )


def _refuse_misfits(problem: Problem, options: Options) -> None:
    name, algorithm = problem.problem, options.algorithm
    if algorithm == "dp" and name != "wet":
        raise InputError(
            f"algorithm dp is the dynamic program for wet and does not apply to {name}. Use etcbb."
        )
    if options.reuse == "literal" and not (problem.path_dependent and algorithm == "etcbb"):
        raise InputError(
            "reuse literal is the paper's rule for etcbb on sqp and does not apply here. Leave it out."
        )
    if options.successor_order == "printed" and name != "wet":
        raise InputError(
            f"successor_order printed is a rule for wet and does not apply to {name}. Leave it out."
        )
    if options.solved_labels and problem.path_dependent:
        raise InputError(
            f"solved_labels is unsound on {name}: a node's cost depends on when it is reached. Leave it out."
        )
    if options.solved_labels and algorithm != "etcbb":
        raise InputError(
            f"solved_labels does not apply to {algorithm}, which has none. Use etcbb, or leave it out."
        )


def _cache_size(problem: Problem, options: Options) -> int:
    if options.cache_size is not None:
        return options.cache_size
    if options.preset == "paper":
        return PAPER_CACHE_SIZE
    if options.algorithm == "dp":
        return _FAST_CACHE_BYTES // _BYTES_PER_TABLE_NODE
    packed = options.algorithm in DEPTH_FIRST and problem.word is not object
    entry = bytes_per_entry(problem.widest_key) + (0 if packed else _BYTES_PER_PYTHON_NODE)
    return _FAST_CACHE_BYTES // entry
