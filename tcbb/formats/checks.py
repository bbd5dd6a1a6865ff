"""What makes a table unfit for any problem: unnamed, doubled or unsupported columns, and mixed units."""

import re

from tcbb.errors import InputError, quoted
from tcbb.formats.cells import is_number, unit_in
from tcbb.formats.headers import ROLES, UNSUPPORTED, near_miss
from tcbb.formats.hints import no_times
from tcbb.formats.table import Column, Table

_MOST_SPELL_CHECKS = 200
_PER_PIECE = re.compile(r"(?i)unit|piece|pc\b|item|part|each|cycle")
_QUANTITY = re.compile(r"(?i)quantity|qty|pieces|menge")
_NOTHING = re.compile(r"(?i)|[-–—]|none|n/?a|0*[.,]?0*")


def check_roles(table: Table) -> None:
    series = table.series
    if not table.numbers:
        raise InputError("The table has no jobs. Add one row for each job.")
    if not table.having("p"):
        raise no_times(table)
    for role, words in ROLES.items():
        claims = table.having(role)
        if len(claims) > 1 and role not in ("setup", "ignore"):
            first, second = claims[:2]
            raise InputError(
                f"{series.capitalize()}s {first.number} and {second.number} ({first.label} and "
                f"{second.label}) both give the {words}. Remove one, or choose with "
                f"{table.columns_option(second)}."
            )
    for column in table.having(None)[:_MOST_SPELL_CHECKS]:
        meant = near_miss(column.header)
        if meant and meant != "ignore" and not table.having(meant) and any(map(is_number, column.cells[:50])):
            raise InputError(
                f"{series.capitalize()} {column.label} looks like a misspelt "
                f"{ROLES.get(meant, 'release date')}. Correct the header, or leave it out with "
                f"{table.columns_option(column)}."
            )


def check_supported(table: Table) -> None:
    """A column of an unsupported kind is harmless only if it constrains nothing."""
    times = table.having("p")[0]
    for column in table.having(None) if _PER_PIECE.search(times.header) else ():
        if _QUANTITY.search(column.header):
            raise InputError(
                f"{times.label} is for one piece, and {column.label} counts pieces. Give each job's whole "
                f"processing time, or ignore the count with {table.columns_option(column)}."
            )
    for role, words in UNSUPPORTED.items():
        for column in table.having(role):
            for job, cell in enumerate(column.cells):
                harmless = cell == column.cells[0] if role == "machine" else _NOTHING.fullmatch(cell)
                if not harmless:
                    raise InputError(
                        f"{words.capitalize()} ({table.series} {column.label}) are not supported, and "
                        f"{table.record(job).lower()} has {quoted(cell)}. All jobs run on one machine, in "
                        f"any order, from time 0. To solve without the {table.series}, remove it or ignore "
                        f"it with {table.columns_option(column)}."
                    )


def common_unit(table: Table, used: list[Column], setup_unit: str | None) -> str | None:
    """The table's one unit of time. Nothing is converted: a day may be 8 hours or 24."""
    units = {setup_unit: "the setup matrix"} if setup_unit else {}
    for column in used:
        if column.role != "name":
            if column.unit:
                units.setdefault(column.unit, f"{table.series} {column.label}")
            for cell in dict.fromkeys(column.cells):
                if (unit := unit_in(cell)) and unit not in units:
                    units[unit] = table.where(column, column.cells.index(cell)).lower()
    if len(units) > 1:
        (one, first), (other, second) = list(units.items())[:2]
        raise InputError(
            f"The units differ: {first} is in {one}, but {second} is in {other}. Convert them to one unit."
        )
    # "Due date (d)" alone may be a symbol and not days.
    times = table.having("p")[0]
    return times.unit or unit_in(times.cells[0])
