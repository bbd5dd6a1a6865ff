"""The contract between a problem and the search algorithms.

A state is a row of words. Its first `Plan.key_width` words identify the node; the rest is the
space's own scratch. An arc is a row of MOVE, COST and ESTIMATE (the h of the node it leads to).
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tcbb.jit import compiled_methods, inlined, jitable
from tcbb.options import Options

Array = NDArray[Any]
MOVE, COST, ESTIMATE = range(3)
NO_SLOPE = -1
TOO_MANY_ARCS = "There are more arcs than room was made for."


@compiled_methods(
    "fan_out", "expand", "advance", "is_goal", "is_series", "next_in_series", "clock", "carry", "slope"
)
class Space:
    """Mixed into a NamedTuple of arrays and numbers, whose methods then run compiled as well.

    Compiled methods cannot allocate. `label`, `placement` and `decode` are never compiled.
    """

    __slots__ = ()

    def fan_out(self, state: Array) -> int:
        """At least as many as the arcs that `expand` will write."""
        raise NotImplementedError

    def expand(self, state: Array, arcs: Array) -> int:
        """Write the arcs out of `state` in the order to try them, and return how many."""
        raise NotImplementedError

    def advance(self, state: Array, move: Any, child: Array) -> None:
        """Write the state that `move` leads to. `state` need not have been expanded."""
        raise NotImplementedError

    def is_goal(self, state: Array) -> bool:
        raise NotImplementedError

    def is_series(self, state: Array) -> bool:
        """Whether more arcs come from `next_in_series`, with COST + ESTIMATE never falling."""
        return False

    def next_in_series(self, state: Array, arc: Array) -> bool:
        """Overwrite `arc` with the one after it, or return False."""
        return False

    def clock(self, state: Array) -> int:
        """In a path-dependent problem, the time T on which the cost below the node depends."""
        return 0

    def carry(self, state: Array, value: Any, clock: int, slope: int, kept: Array) -> Any:
        """Turn a lower bound that was stored at time `clock` into one for this state's time.

        `kept` is the start of the state for which it was stored: the key, and `Plan.kept_words` more.
        """
        return value

    def slope(self, state: Array, child: Array, below: int) -> int:
        """For the literal SQP rule: B of the continuation through `child`, given the child's B."""
        return NO_SLOPE

    def label(self, state: Array, problem: Any) -> str:
        """A short name for the node."""
        raise NotImplementedError

    def placement(self, state: Array, move: Any) -> tuple[int, int, int, int] | None:
        """(job, setup, start, end) if the move schedules a job."""
        return None

    def decode(self, moves: Array) -> Any:
        """The solution that a path's moves spell out."""
        raise NotImplementedError


@dataclass(frozen=True)
class Plan:
    """A space, ready to search."""

    space: Any
    start: Array
    estimate: Any
    key_width: int
    depth: int
    """A guess at the longest path, so that the stack rarely has to grow."""
    work: int
    """Roughly the array operations of one expansion. It sizes the slices."""
    heuristic: str
    """The bound's name, for people."""
    may_cycle: bool = False
    """Whether a path can come back to one of its own nodes."""
    kept_words: int = 0
    """How many words after the key a cache entry keeps, for `carry`."""
    jobs: Array | None = None
    """If the space schedules only some of the jobs, their positions in the input."""


class NoSolution(Exception):
    """Raised by `Problem.plan` when that is proven without a search. The message says why."""


class Needs(NamedTuple):
    """What an algorithm asks of the space that it will search."""

    uses_heuristic: bool = True
    reuses_arcs: bool = False
    """It will use the arcs that it finds on one path into a node for another path."""
    outgrows_cycles: bool = False
    """It ends even if it goes round cycles, provided that they cost something and a goal can be reached."""
    sibling_order: str = "fifo"
    """A rule for ties that the space itself must apply to each node's successors."""


class Preparation(Protocol):
    """What a problem may use while it builds its plan. Any call may stop the run by raising."""

    needs: Needs
    method: str
    """In words, what the next offers and proofs come from. A replay tells them."""

    def check(self) -> None:
        """Honour limits and report progress. Call it at least five times a second."""

    def call(self, kernel: Callable[..., Any], *args: Any, work: int) -> Any:
        """Run a `jitable` function of about `work` array operations, compiled if that pays."""

    def expect(self, kernel: Callable[..., Any], *args: Any) -> None:
        """Say that a `call` with arguments of these types is likely, so that it is compiled with the next."""

    def count_beam_nodes(self, nodes: int) -> None:
        """Report that a beam has expanded so many more, which a node limit may not allow."""

    def offer(self, cost: int, solution: Any) -> None:
        """Make `solution` the incumbent if it is the best so far."""

    def prove(self, lower_bound: int) -> None:
        """Report a valid lower bound on the optimum."""

    def rule_out(self, choices: str, left: int, total: int) -> None:
        """Report that only so many of these choices can still beat the incumbent."""

    @property
    def upper_bound(self) -> int:
        """The incumbent's cost, or INFINITY."""

    @property
    def lower_bound(self) -> int:
        """The best that has been proven."""

    @property
    def cache_size(self) -> int:
        """The nodes that the search may store."""

    @property
    def seconds_left(self) -> float:
        """Until the time limit; infinite without one."""


class Problem:
    """Anything that `solve` takes. Costs and times are whole numbers, `*_scale` times the user's."""

    problem: ClassVar[str]
    has_literal_reuse: ClassVar[bool] = False
    """Whether its space has the `slope` that the paper's rule for SQP needs."""
    word: ClassVar[type] = np.int64
    """The type of states' words and of costs. With `object` they are any Python values, nothing is
    compiled, and a key's first word is a hash of the others."""
    own_options: ClassVar[tuple[str, ...]] = ()
    """The options that change its search space, whatever the algorithm."""
    paper_exits_early: ClassVar[bool] = False
    """Whether `early_exit` is on by default under the `paper` preset too."""
    cost_scale: int = 1
    time_scale: int = 1
    left_out: tuple[str, ...] = ()
    """What its file held that it does not. Every result repeats this, as a proof does not cover it."""

    @property
    def path_dependent(self) -> bool:
        """Whether the cost below a node depends on the path into it."""
        return False

    @property
    def least_cost(self) -> int:
        """The lower bound before any work is done. If it is negative, a path's first arc may be."""
        return 0

    @property
    def widest_key(self) -> int:
        """The most words in a key, for sizing the default cache."""
        return 1

    @property
    def default_algorithm(self) -> str:
        return "etcbb"

    @property
    def has_equal_costs(self) -> bool:
        """Whether every arc is known to cost the same, so that the fewest arcs are also the cheapest path."""
        return False

    def why_no_solution(self) -> str | None:
        """After a complete search has found none. With a reason, the result is `infeasible`."""
        return None

    def plan(self, options: Options, run: Preparation) -> Plan:
        raise NotImplementedError

    def cost(self, solution: Any) -> Any:
        """The cost of a solution, worked out from the data alone."""
        raise NotImplementedError

    def present(self, solution: Any) -> dict[str, Any]:
        """The `schedule` or `path` of a result."""
        raise NotImplementedError

    def doubt(self, solution: Any) -> str | None:
        """Why a finished search would still prove nothing, if it would not."""
        return None

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError


@jitable
def insert_arc(arcs: Array, count: int, move: int, cost: int, estimate: int) -> int:
    """Add an arc to `count` arcs kept in rising cost + estimate, and return the new count."""
    if count >= len(arcs):
        raise RuntimeError(TOO_MANY_ARCS)
    at = count
    while at > 0 and arcs[at - 1, COST] + arcs[at - 1, ESTIMATE] > cost + estimate:
        for column in range(ESTIMATE + 1):
            arcs[at, column] = arcs[at - 1, column]
        at -= 1
    arcs[at, MOVE] = move
    arcs[at, COST] = cost
    arcs[at, ESTIMATE] = estimate
    return count + 1


@inlined
def sort_arcs(arcs: Array, count: int) -> int:
    """By rising cost + estimate. Ties stay in their order."""
    for arc in range(count):
        insert_arc(arcs, arc, arcs[arc, MOVE], arcs[arc, COST], arcs[arc, ESTIMATE])
    return count
