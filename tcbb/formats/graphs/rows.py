"""A line of a graph as the cells of a table, and the header row that may stand above it."""

import csv
import re
from typing import NamedTuple

from tcbb.formats.graphs.entries import fault

_HEADINGS = {
    **dict.fromkeys(("from", "source", "tail", "parent"), "from"),
    **dict.fromkeys(("to", "target", "head", "child", "destination"), "to"),
    **dict.fromkeys(("cost", "weight", "length", "distance"), "cost"),
    **dict.fromkeys(("node", "state", "name", "vertex"), "node"),
    **dict.fromkeys(("h", "heuristic", "hvalue", "estimate"), "h"),
}
_TABLES = (("from", "to", "cost"), ("from", "to"), ("node", "h"))


class Heading(NamedTuple):
    roles: tuple[str, ...]
    used: list[int]
    """Where each role stands."""
    ignored: list[str]
    width: int
    separator: str


def heading_of(line: str) -> Heading | None:
    cells = cells_of(line)
    roles = [_HEADINGS.get(re.sub(r"\(.*\)|\[.*\]|[^a-z]", "", cell.lower())) for cell in cells]
    for table in _TABLES:
        if all(roles.count(role) == 1 for role in table):
            ignored = [cell for cell, role in zip(cells, roles, strict=True) if cell and role not in table]
            return Heading(
                table, [roles.index(role) for role in table], ignored, len(cells), separator_of(line)
            )
    return None


def separator_of(line: str) -> str:
    unquoted = re.sub(r'"[^"]*"', "", line)
    # In "A B 1,5" the comma is a decimal one.
    if re.fullmatch(r"[^,]*[^,\s]\s+[0-9]+,[0-9]+", unquoted):
        unquoted = unquoted.replace(",", "")
    return next((mark for mark in "\t;|," if mark in unquoted), " ")


def cells_of(line: str, separator: str | None = None) -> list[str]:
    separator = separator or separator_of(line)
    row = line.strip(" |")
    cells = [cell.strip() for cell in next(csv.reader([row], delimiter=separator, skipinitialspace=True), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells or [""]


def refuse_points_between_thousands(lines: list[tuple[int, str]]) -> None:
    """A spreadsheet that saves with semicolons or decimal commas may write 1200 as 1.200."""
    cells = [(at, cell) for at, line in lines if separator_of(line) in ";\t" for cell in cells_of(line)]
    decimals = [(at, cell) for at, cell in cells if re.fullmatch(r"[0-9]+[.,][0-9]+", cell)]
    doubtful = [(at, cell) for at, cell in decimals if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", cell)]
    if doubtful and len(doubtful) == sum("." in cell for _, cell in decimals):
        at, cell = doubtful[0]
        raise fault(at, f"{cell} could be two numbers. Write {cell.replace('.', '')} or {cell}0.")
