"""Reads a graph as people type it or save it from a spreadsheet. docs/teaching.md lists the forms."""

import json
from contextlib import suppress
from dataclasses import dataclass

from tcbb.errors import InputError, quoted
from tcbb.formats.graphs.lines import Arc, EndPoint, Entry, Estimate, entries_of
from tcbb.formats.source import decode, is_archive
from tcbb.problems import instance_from_dict
from tcbb.problems.graph import GraphInstance

MAX_CHARACTERS = 100_000
MAX_ARCS = 2_000
_TOO_LONG = (
    f"The graph has over {MAX_ARCS:,} arcs or {MAX_CHARACTERS:,} characters, which is too much to draw."
)


@dataclass(frozen=True)
class ReadGraph:
    graph: GraphInstance
    assumptions: list[str]
    """What the text left open, and how it was taken."""


def read_graph(text: str) -> ReadGraph:
    """Raises InputError, with the line where there is one."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(_TOO_LONG)
    if text.lstrip().startswith("{"):
        return ReadGraph(_from_json(text), [])
    entries, assumptions = entries_of(text)
    return _assemble(entries, assumptions)


def text_of_file(data: bytes) -> str:
    if len(data) > 4 * MAX_CHARACTERS:
        raise InputError(_TOO_LONG)
    with suppress(InputError):
        if not is_archive(data):
            return decode(data, None)[0]
    raise InputError("The file is empty, or is not text. Save the graph as .txt, .csv or .json.")


def write_graph(graph: GraphInstance) -> str:
    """Text that reads back as this graph. Names that the plain form cannot hold make it JSON."""
    data = graph.to_dict()
    lines = [f"start: {data['start']}", f"goal: {', '.join(data['goals'])}", ""]
    lines += [f"{tail} -> {head} {cost}" for tail, head, cost in data["arcs"]]
    lines += ["", *(f"h({node}) = {h}" for node, h in data["heuristic"].items())]
    with suppress(InputError):
        if read_graph("\n".join(lines)).graph.to_dict() == data:
            return "\n".join(lines)
    return json.dumps(data, ensure_ascii=False)


def _from_json(text: str) -> GraphInstance:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"Line {error.lineno}: this is not valid JSON. {error.msg}.") from None
    except (ValueError, RecursionError):
        raise InputError("This JSON is nested too deeply, or holds too long a number.") from None
    graph = instance_from_dict({"problem": "graph", **data})
    if not isinstance(graph, GraphInstance):
        raise InputError(f"This is a {graph.problem} instance, not a graph. Open it on the Solve page.")
    if len(graph.arcs) > MAX_ARCS:
        raise InputError(_TOO_LONG)
    return graph


def _assemble(entries: list[tuple[int, Entry]], assumptions: list[str]) -> ReadGraph:
    arcs = [entry for _, entry in entries if isinstance(entry, Arc)]
    if not arcs:
        raise InputError('There are no arcs yet. Write one on each line, such as "A -> B 4".')
    if len(arcs) > MAX_ARCS:
        raise InputError(_TOO_LONG)
    nodes = list(dict.fromkeys(node for arc in arcs for node in (arc.tail, arc.head)))
    _check(entries, nodes)
    heuristic = {entry.node: entry.h for _, entry in entries if isinstance(entry, Estimate)}
    named = [entry for _, entry in entries if isinstance(entry, EndPoint)]
    starts = [point.node for point in named if point.role == "start"]
    goals = list(dict.fromkeys(point.node for point in named if point.role == "goal"))
    tails, heads = {arc.tail for arc in arcs}, {arc.head for arc in arcs}
    # With no source or no sink there is a cycle, which GraphInstance will name.
    if not starts:
        starts = [node for node in nodes if node not in heads] or nodes[:1]
        if len(starts) > 1:
            raise InputError(
                f'No arc leads to {_listed(starts)}. Name the start, as in "start: {starts[0]}".'
            )
        assumptions.append(f"No start is named, so it is {starts[0]}, which no arc leads to.")
    if not goals:
        goals = [node for node in nodes if node not in tails] or nodes[-1:]
        assumptions.append(f"No goal is named, so every node without successors is one: {_listed(goals)}.")
    if missing := [node for node in nodes if node not in heuristic and node not in goals]:
        assumptions.append(f"No h-value is given for {_listed(missing)}, so it is 0.")
    return ReadGraph(GraphInstance(arcs=arcs, start=starts[0], goals=goals, heuristic=heuristic), assumptions)


def _check(entries: list[tuple[int, Entry]], nodes: list[str]) -> None:
    known, given_in = set(nodes), dict[tuple[str, ...], int]()
    for line, entry in entries:
        subject: tuple[str, ...] = ()
        if isinstance(entry, Arc):
            subject = ("the arc", entry.tail, "→", entry.head)
        elif entry.node not in known:
            alike = [node for node in nodes if node.casefold() == entry.node.casefold()]
            fix = f"Did you mean {alike[0]}?" if alike else "Check its spelling, or start a comment with #."
            raise InputError(f"Line {line}: the node {quoted(entry.node)} is on no arc. {fix}")
        elif isinstance(entry, Estimate):
            subject = ("the h-value of", entry.node)
        elif entry.role == "start":
            subject = ("the start",)
        if subject in given_in:
            raise InputError(
                f"Line {line}: {' '.join(subject)} is already given in line {given_in[subject]}. Keep one."
            )
        if subject:
            given_in[subject] = line


def _listed(nodes: list[str]) -> str:
    return ", ".join(nodes[:6]) + (f" and {len(nodes) - 6} more" if len(nodes) > 6 else "")
