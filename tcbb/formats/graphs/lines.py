"""What one line of a typed or saved graph says: an arc, h-values, the start or the goals."""

import csv
import re
from decimal import Decimal
from typing import NamedTuple

from tcbb.errors import InputError, quoted
from tcbb.problems.custom import exact_cost


class Arc(NamedTuple):
    tail: str
    head: str
    cost: Decimal


class Estimate(NamedTuple):
    node: str
    h: Decimal


class EndPoint(NamedTuple):
    role: str
    node: str


Entry = Arc | Estimate | EndPoint

_LONGEST_LINE = 300
_FORMS = 'Write an arc as "A -> B 4", an h-value as "h(A) = 3", or "start: A" or "goal: B".'
_NUMBER = r"[-+−]?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:e[-+]?[0-9]{1,2})?"
_COMMENT = re.compile(r"^\s*(#|//|sep=.$).*|\s(#|//)\s.*")
_DECORATION = re.compile(r"[-,;|:=\s]*|(arcs|edges|heuristics?|h.?values|h)\s*:?", re.IGNORECASE)
_ARROW = re.compile(r"(?:--?|[–—=])>|[→⟶➔]")
_HEAD_AND_COST = re.compile(rf"(.+?)[\s:,;=(]+(?:cost[\s:=]*)?({_NUMBER})[\s),;]*", re.IGNORECASE)
_END_POINT = re.compile(r"(start|goal)s?\s*[:=](.*)", re.IGNORECASE)
_ESTIMATE = re.compile(rf"(?:h\s*\(([^=]+?)\)|([^=:,;]+?))\s*[=:]\s*({_NUMBER})(?:$|[\s,;]+)", re.IGNORECASE)
_HEADINGS = {
    **dict.fromkeys(("from", "source", "tail", "parent"), "from"),
    **dict.fromkeys(("to", "target", "head", "child", "destination"), "to"),
    **dict.fromkeys(("cost", "weight", "length", "distance"), "cost"),
    **dict.fromkeys(("node", "state", "name", "vertex"), "node"),
    **dict.fromkeys(("h", "heuristic", "hvalue", "estimate"), "h"),
}
_TABLES = (("from", "to", "cost"), ("node", "h"))


class _Heading(NamedTuple):
    """The header row of a table of arcs or of h-values."""

    used: list[int]
    """Where each of from, to and cost (or node and h) stands."""
    ignored: list[str]
    width: int
    separator: str


def entries_of(text: str) -> tuple[list[tuple[int, Entry]], list[str]]:
    """Each entry with its line number, and notes on what was passed over."""
    stripped = (_COMMENT.sub("", line.replace("\xa0", " ")).strip(" \ufeff") for line in text.splitlines())
    lines = [(number, line) for number, line in enumerate(stripped, 1) if not _DECORATION.fullmatch(line)]
    titles = _title_lines([line for _, line in lines])
    notes = [f"Line {number} is taken as a title." for number, _ in lines[:titles]]
    entries, heading = [], None
    for number, line in lines[titles:]:
        try:
            if found := _heading(line):
                heading = found
                notes += [f"The column {quoted(name)} in line {number} is ignored." for name in found.ignored]
            else:
                entries += [(number, entry) for entry in _read_line(line, heading)]
        except InputError as error:
            raise InputError(f"Line {number}: {error}") from None
    return entries, notes


def _title_lines(lines: list[str]) -> int:
    """How many lines of other text stand above a first header row."""
    for count, line in enumerate(lines[:4]):
        if _heading(line):
            return count
        if _ARROW.search(line) or _END_POINT.match(line) or re.fullmatch(_NUMBER, _cells(line)[-1]):
            break
    return 0


def _heading(line: str) -> _Heading | None:
    cells = _cells(line)
    roles = [_HEADINGS.get(re.sub(r"\(.*\)|\[.*\]|[^a-z]", "", cell.lower())) for cell in cells]
    for table in _TABLES:
        if all(roles.count(role) == 1 for role in table) and not _ARROW.search(line):
            ignored = [cell for cell, role in zip(cells, roles, strict=True) if cell and role not in table]
            return _Heading([roles.index(role) for role in table], ignored, len(cells), _separator(line))
    return None


def _read_line(line: str, heading: _Heading | None) -> list[Entry]:
    if len(line) > _LONGEST_LINE:
        raise InputError(f"it has over {_LONGEST_LINE} characters. Put each arc and h-value on its own line.")
    if match := _END_POINT.fullmatch(line):
        names = next(csv.reader([match[2].replace(";", ",").strip()], skipinitialspace=True), [])
        return [EndPoint(match[1].lower(), _name(name)) for name in names if name.strip()]
    if _ARROW.search(line):
        return [_arrow(line)]
    if estimates := _estimates(re.sub(r"^(h|heuristic)\s*:\s*(?=.*[=:])", "", line, flags=re.IGNORECASE)):
        return estimates
    row = _cells(line, heading.separator if heading and heading.separator in line else None)
    cells = [cell for cell in row if cell]
    role = cells[0].lower().removesuffix("s") if cells else ""
    if role in ("start", "goal") and len(cells) > 1 and not re.fullmatch(_NUMBER, cells[-1]):
        return [EndPoint(role, _name(cell)) for cell in cells[1:]]
    if heading:
        if len(row) > heading.width:
            raise InputError(f"it has {len(row)} cells, but the header row above it has {heading.width}.")
        cells = [row[at] if at < len(row) else "" for at in heading.used]
    if len(cells) == 3:
        return [_arc(*cells)]
    if len(cells) == 2 and re.fullmatch(_NUMBER, cells[1], re.IGNORECASE):
        return [_estimate(*cells)]
    raise InputError(f"{quoted(line)} is not understood. {_FORMS}")


def _arrow(line: str) -> Arc:
    tail, *rest = _ARROW.split(line)
    if len(rest) > 1 or tail.endswith("<"):
        raise InputError(
            "write one arc on each line, in one direction. These searches need an acyclic graph."
        )
    if not (match := _HEAD_AND_COST.fullmatch(rest[0].strip())):
        raise InputError(f'the arc {quoted(line)} needs a number for its cost, as in "A -> B 4".')
    return _arc(tail, match[1], match[2])


def _estimates(line: str) -> list[Entry]:
    """All of a line such as "h(A) = 3, h(B) = 1", or nothing."""
    matches = []
    while match := _ESTIMATE.match(line):
        matches.append(match)
        line = line[match.end() :]
    return [] if line else [_estimate(match[1] or match[2], match[3]) for match in matches]


def _separator(line: str) -> str:
    unquoted = re.sub(r'"[^"]*"', "", line[:_LONGEST_LINE])
    # In "A B 1,5" the comma is a decimal one.
    if re.fullmatch(r"[^,]*[^,\s]\s+[0-9]+,[0-9]+", unquoted):
        unquoted = unquoted.replace(",", "")
    return next((mark for mark in "\t;|," if mark in unquoted), " ")


def _cells(line: str, separator: str | None = None) -> list[str]:
    separator = separator or _separator(line)
    row = line[:_LONGEST_LINE].strip(" |")
    cells = [cell.strip() for cell in next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells or [""]


def _arc(tail: str, head: str, cost: str) -> Arc:
    tail, head = _name(tail), _name(head)
    return Arc(tail, head, _number(cost, f"the cost of {tail} → {head}"))


def _estimate(node: str, h: str) -> Estimate:
    node = _name(re.sub(r"^h\((.+)\)$", r"\1", node))
    return Estimate(node, _number(h, f"h({node})"))


def _name(text: str) -> str:
    if not (name := text.strip().strip('"“”').strip()):
        raise InputError(f"a node's name is missing. {_FORMS}")
    return name


def _number(text: str, what: str) -> Decimal:
    if not re.fullmatch(_NUMBER, text, re.IGNORECASE):
        raise InputError(f"{what} is {quoted(text) if text else 'missing'}. Give a number such as 4 or 2.5.")
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(f"{what} is {text}. Write {text.replace(',', '')} or {text.replace(',', '.')}.")
    number = Decimal(text.replace(",", ".").replace("−", "-"))
    exact_cost(number, what)
    return number
