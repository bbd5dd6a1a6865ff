"""A graph as a Mermaid flowchart. A node is known by its id, and not by the text in its box."""

import re
from itertools import product

from tcbb.errors import InputError, quoted
from tcbb.formats.graphs.entries import Entries, Entry, Node, arc, estimates_in_label, fault

BEGINS = re.compile(
    r"(\s*%%.*\n)*\s*(graph[ \t]+(TD|TB|BT|LR|RL)|flowchart([ \t]+(TD|TB|BT|LR|RL))?)[ \t]*(?=[;\n]|$)"
)
_FOR_LOOKS = re.compile(r"(%%|(style|classDef|class|linkStyle|click|subgraph|direction)\s|end$)")
_NODE = re.compile(r'\s*(\w+(?:-\w+)*)([\[({>]+(?:"[^"]*"|[^\])}]*)[\])}]+)?(?::::\w+)?\s*')
_LINK = re.compile(
    r"(?P<back><)?(?:(?:--|==|-\.)\s*(?P<inside>[^-=.>|\s][^->=|]*?)\s*)?(?:-{2,}|={2,}|-?\.+-)(?P<onward>>)?"
    r"(?:\s*\|(?P<beside>[^|]*)\|)?"
)


def mermaid_entries(lines: list[tuple[int, str]]) -> tuple[Entries, list[str]]:
    entries: Entries = []
    for number, line in lines:
        for statement in filter(None, map(str.strip, line.split(";"))):
            if not (_FOR_LOOKS.match(statement) or BEGINS.match(statement) or line.startswith("%%")):
                try:
                    entries += [(number, entry) for entry in _statement(statement)]
                except InputError as error:
                    raise fault(number, error) from None
    return entries, []


def _statement(text: str) -> list[Entry]:
    entries: list[Entry] = []
    tails, rest = _nodes(text, entries)
    while rest:
        if not (link := _LINK.match(rest)):
            raise InputError(f'{quoted(rest)} is not understood. Write an arc as "A -->|4| B".')
        heads, rest = _nodes(rest[link.end() :], entries)
        cost = (link["inside"] or link["beside"] or "").strip().strip('"') or None
        two_way = bool(link["back"]) == bool(link["onward"])
        if link["back"] and not two_way:
            raise InputError("Mermaid has no arrow that only points back. Turn it round.")
        entries += [arc(tail, head, cost, two_way=two_way) for tail, head in product(tails, heads)]
        tails = heads
    return entries


def _nodes(text: str, entries: list[Entry]) -> tuple[list[str], str]:
    """The names in "A & B[label]", and what follows them."""
    names = []
    while True:
        if not (node := _NODE.match(text)):
            raise InputError(f"a node's name is missing at {quoted(text)}.")
        names.append(node[1])
        entries += [Node(node[1]), *estimates_in_label(node[1], node[2] or "")]
        text = text[node.end() :]
        if not text.startswith("&"):
            return names, text
        text = text[1:]
