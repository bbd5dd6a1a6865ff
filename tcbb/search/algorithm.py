"""What an algorithm declares about itself. Everything else reads this, and knows no algorithm by name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from tcbb.options import Options
from tcbb.problems.space import Plan, Problem
from tcbb.search.cache import bytes_per_entry
from tcbb.search.run import Run

_BYTES_PER_PYTHON_OBJECT = 1024


def python_node_bytes(problem: Problem) -> int:
    return bytes_per_entry(problem.widest_key) + _BYTES_PER_PYTHON_OBJECT


def packed_node_bytes(problem: Problem) -> int:
    return python_node_bytes(problem) if problem.word is object else bytes_per_entry(problem.widest_key)


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    name: str
    title: str
    search: Callable[[Plan, Run], None]
    options: tuple[str, ...] = ()
    """Those that make a difference to it, beside the limits and the problem's own."""
    events: tuple[str, ...]
    """The types of trace event that it emits, beside those that every search has."""
    has_stack: bool = False
    """Whether `expand` puts a node on a stack, and `backup` takes it off."""
    memory: Literal["none", "forgets", "stops"] = "stops"
    """Whether it stores nodes, and what it does when `cache_size` of them are held."""
    node_bytes: Callable[[Problem], int] = python_node_bytes
    reuses_arcs: bool = False
    """Whether it keeps the arcs that one path found below a node, and uses them for another path."""
    misfit: Callable[[Problem], str | None] = lambda problem: None
    """Why it cannot run on this problem at all."""
    unsoundness: Callable[[Problem, Options], str | None] = lambda problem, options: None
    """Why it can miss the optimum here. Without a reason, a search that finishes is a proof."""


def keeps_only_the_cheapest_path(problem: Problem, options: Options) -> str | None:
    """The `unsoundness` of an algorithm that drops a path for its g."""
    if not problem.path_dependent:
        return None
    return (
        f"{options.algorithm} is unsound on {problem.problem}: it keeps only the cheapest path "
        "into a node, but with setups a dearer path may finish sooner and win later."
    )
