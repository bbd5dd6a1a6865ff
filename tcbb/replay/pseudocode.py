"""Each algorithm as it runs under the trace's options, and the line that each event lights."""

from typing import Any, NamedTuple

from tcbb.replay.words import VICTIMS
from tcbb.trace import Event


class Line(NamedTuple):
    text: str
    cues: str = ""
    """The cues that light it, with spaces between."""
    applies: bool = True


def cue(event: Event) -> str:
    """The event's type, made finer where one type belongs to several lines."""
    kind = event["type"]
    if kind in ("prune", "backup") and event["reason"] not in ("bound", "return"):
        return event["reason"]
    if kind in ("expand", "store", "prune", "goal") and event["node"] == 0:
        return f"{kind}_start"
    if kind == "incumbent" and event["source"] == "heuristic":
        return "start"
    return kind


def pseudocode(options: dict[str, Any], *, timed: bool) -> list[Line]:
    """`timed` is for SQP, where a stored value holds only at the time T that it was stored for."""
    algorithm = options["algorithm"]
    if algorithm in ("astar", "astar-mero"):
        lines = _astar(options)
    elif algorithm == "dp":
        lines = _DYNAMIC_PROGRAM
    elif algorithm == "grec":
        lines = _grec(timed)
    else:
        lines = _depth_first(options, timed)
    return [line for line in [*lines, _END] if line.applies]


_START = "start store_start prune_start goal_start"
_END = Line("report the best solution", "truncated end")


def _look_up(timed: bool) -> str:
    return f"b(m) ← {'its entry carried over to T' if timed else 'its cached value'}, else h(m)"


def _depth_first(options: dict[str, Any], timed: bool) -> list[Line]:
    algorithm, labels = options["algorithm"], bool(options["solved_labels"])
    caching, keeps_g, victim = algorithm != "dfbb", algorithm == "tcbb", VICTIMS.get(options["eviction"])
    b = "b(m)" if caching else "h(m)"
    return [
        Line("search(start, cost of the best so far)", _START),
        Line("to search(n, bound):", "expand_start"),
        Line("  for each successor m, at arc cost c:", "generate"),
        Line(f"    {_look_up(timed)}", "hit", caching),
        Line("    if m is cached with g no higher: drop", "no_better_g", keeps_g),
        Line(f"    {'elif' if keeps_g else 'if'} c + {b} ≥ bound: prune m", "prune"),
        Line("    elif m is a goal: take this path", "goal"),
        Line("    elif m is SOLVED: reuse its path", "reuse recover", labels),
        Line("    else: search(m, bound − c)", "expand"),
        Line("    on a new best: lower the bound", "incumbent"),
        Line("    if a path found costs b(n): exit loop", "leave", bool(options["early_exit"])),
        Line("  b(n) ← the least c + b(m)", "backup"),
        Line("  if that m is exact: label n SOLVED", "solved", labels),
        Line(f"  if full: evict {str(victim).replace(' entry', ' one')}", "evict", victim is not None),
        Line(
            f"  {'' if victim else 'if there is room: '}store n with "
            + ("g and b" if keeps_g else "b and T" if timed else "b"),
            "store update full",
            caching,
        ),
    ]


def _astar(options: dict[str, Any]) -> list[Line]:
    mero = options["algorithm"] == "astar-mero"
    return [
        Line("open the start node, with g = 0", _START),
        Line("repeat:"),
        Line("  n ← the open node of least f = g + h"),
        Line(f"      (ties go to {options['ties'].replace('-', ' ')})"),
        Line("  if n is a goal: keep its path, stop", "goal incumbent"),
        Line("  close n and expand it", "expand expand_start"),
        Line("  for each successor m, at arc cost c:", "generate"),
        Line("    if m is new: store it and open it", "store full"),
        Line("    else compare g(n) + c with g(m):", "hit"),
        Line("      lower: take it, and (re)open m", "improve"),
        Line("      not lower: drop this path", "no_better_g"),
        Line("    raise h(m) to h(n) − c", "from_parent", mero),
        Line("  raise h(n) to the least c + h(m)", "from_successors", mero),
    ]


def _grec(timed: bool) -> list[Line]:
    return [
        Line("store the start; search(start, ∞)", _START),
        Line("to search(n, bound):"),
        Line("  if n is not yet expanded: expand it", "expand expand_start"),
        Line("    for each successor m, at arc cost c:", "generate"),
        Line("      if m is new: store it, b(m) ← h(m)", "store full"),
        Line(f"      else: {'carry its b over to T' if timed else 'use its stored b(m)'}", "hit"),
        Line("  else: go on from its stored successors", "descend"),
        Line("  while the least c + b(m) ≤ bound:"),
        Line("    if that m is a goal: keep it, stop", "goal incumbent"),
        Line("    next ← the second least c + b"),
        Line("    search(m, min(bound, next) − c)"),
        Line("  b(n) ← the least c + b(m)", "backup"),
    ]


_DYNAMIC_PROGRAM = [
    Line("enter the start in the table, g = 0", _START),
    Line("for each layer, from all jobs to none:"),
    Line("  for each node n of the layer:", "expand expand_start"),
    Line("    for each successor m, at arc cost c:", "generate"),
    Line("      if m is new: g(m) ← g(n) + c", "store full"),
    Line("      else compare g(n) + c with g(m):", "hit"),
    Line("        lower: take it", "improve"),
    Line("        not lower: drop this path", "no_better_g"),
    Line("follow the best arcs back from the goal", "goal incumbent"),
]
