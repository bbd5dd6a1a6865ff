"""A graph in Graphviz's DOT language."""

import re
from collections.abc import Iterator
from itertools import accumulate, product
from typing import Any

from tcbb.errors import InputError, quoted
from tcbb.formats.graphs.entries import (
    EndPoint,
    Entries,
    Entry,
    Node,
    arc,
    estimate,
    estimates_in_label,
    fault,
    number,
)

BEGINS = re.compile(r"(\s*(//.*|#.*|/\*[^*]*\*/))*\s*(strict\s+)?(di)?graph\b[^{\n=]*\s*\{", re.IGNORECASE)
# The parser is slow, and backtracks at each level of braces.
MAX_CHARACTERS = 100_000
_DEEPEST = 4


def dot_entries(text: str) -> tuple[Entries, list[str]]:
    from pydot.dot_parser import GraphParser
    from pyparsing import ParseBaseException

    if (
        len(text) > MAX_CHARACTERS
        or max(accumulate((mark == "{") - (mark == "}") for mark in text)) > _DEEPEST
    ):
        raise InputError(f"DOT may have up to {MAX_CHARACTERS:,} characters, and braces {_DEEPEST} deep.")
    try:
        graphs = GraphParser.parser.parse_string(text, parse_all=True)
    except ParseBaseException as error:
        raise fault(error.lineno, f"this is not valid DOT, at {quoted(error.line.strip())}.") from None
    if len(graphs) > 1:
        raise InputError("The file has several graphs. Keep one.")
    graph = graphs[0].obj_dict
    return [(None, entry) for entry in _entries(graph, {}, set(), graph["type"] == "graph")], []


def _entries(
    graph: Any, defaults: dict[str, dict[str, str]], seen: set[str], is_undirected: bool
) -> Iterator[Entry]:
    """A node takes the defaults only where it is first mentioned."""
    defaults = dict(defaults)
    kinds = ("nodes", "edges", "subgraphs")
    statements = [(kind, each) for kind in kinds for alike in graph[kind].values() for each in alike]
    for kind, statement in sorted(statements, key=lambda pair: pair[1]["sequence"] or 0):
        own = {key: _unquoted(str(value)) for key, value in statement["attributes"].items()}
        if kind == "subgraphs":
            yield from _entries(statement, defaults, seen, is_undirected)
        elif kind == "edges":
            seen.update(name for end in statement["points"] for name in _names(end))
            yield from _arcs(statement["points"], defaults.get("edge", {}) | own, is_undirected)
        elif statement["name"] in ("node", "edge", "graph"):
            defaults[statement["name"]] = defaults.get(statement["name"], {}) | own
        else:
            name = _name(statement["name"])
            yield from _node(name, own if name in seen else defaults.get("node", {}) | own)
            seen.add(name)


def _node(name: str, attributes: dict[str, str]) -> Iterator[Entry]:
    yield Node(name)
    if "h" in attributes:
        yield estimate(name, attributes["h"])
    else:
        yield from estimates_in_label(name, f"{attributes.get('label', '')} {attributes.get('xlabel', '')}")
    if attributes.get("shape") == "doublecircle":
        yield EndPoint("goal", name)


def _arcs(ends: Any, attributes: dict[str, str], is_undirected: bool) -> Iterator[Entry]:
    direction = attributes.get("dir", "none" if is_undirected else "forward")
    costs = [text.strip() for key in ("cost", "label", "weight") if (text := attributes.get(key, "")).strip()]
    for tail, head in product(*map(_names, ends[:: -1 if direction == "back" else 1])):
        if (
            "cost" not in attributes
            and len({number(cost, f"the cost of {tail} → {head}") for cost in costs}) > 1
        ):
            raise InputError(f"The arc {tail} → {head} has a label and a weight that differ. Keep one.")
        yield arc(tail, head, costs[0] if costs else None, two_way=direction in ("both", "none"))


def _names(end: Any) -> list[str]:
    """An end is a name, or a group such as {A B}."""
    if isinstance(end, str):
        return [_name(end)]
    if end["edges"] or end["subgraphs"]:
        raise InputError("An arc ends at a group that has arcs of its own. Write each arc separately.")
    return [_name(name) for name in end["nodes"]]


def _name(text: str) -> str:
    """Without its port, as in A:n."""
    name = re.match(r'"(?:[^"\\]|\\.)*"|[^:]*', text, re.DOTALL)
    if not (name and _unquoted(name[0]).strip()):
        raise InputError("A node has an empty name.")
    return _unquoted(name[0]).strip()


def _unquoted(text: str) -> str:
    return text[1:-1].replace('\\"', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text
