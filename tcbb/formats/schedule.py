"""Writing a schedule as CSV, xlsx or JSON."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tcbb.errors import InputError
from tcbb.problems.instance import Instance
from tcbb.result import Result
from tcbb.units import unscale

ENDINGS = (".csv", ".xlsx", ".json")
# A spreadsheet runs a cell that starts with one of these, even after blanks.
_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def check_output_path(path: str | os.PathLike[str], endings: Sequence[str] = ENDINGS) -> None:
    """Refuse a path that cannot be written, before a long solve rather than after it."""
    path = Path(path)
    if path.suffix.lower() not in endings:
        raise InputError(f"Cannot write {path}: give --output a name that ends in {' or '.join(endings)}.")
    if os.path.isdir(path):
        raise InputError(f"Cannot write {path}: it is a folder. Give --output the name of a file.")
    if not os.path.isdir(path.parent):
        raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist. Create it first.")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"Cannot write {path}: permission denied. Choose another place.")


def write_schedule(result: Result, instance: Any, path: str | os.PathLike[str]) -> None:
    """Write the schedule in the format that the ending of `path` names."""
    check_output_path(path)
    content = schedule_bytes(result, instance, Path(path).suffix.lower())
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def schedule_bytes(result: Result, instance: Any, ending: str) -> bytes:
    if ending == ".json":
        return json.dumps(result.to_dict(), indent=1).encode() + b"\n"
    table = schedule_table(result, instance)
    rows = [list(table), *zip(*table.values(), strict=True)]
    if ending == ".csv":
        text = csv_text(rows)
        # Excel takes a file without a byte-order mark for a legacy code page.
        return text.encode("utf-8" if text.isascii() else "utf-8-sig")
    summary = result.to_dict()
    facts = [
        (key, summary[key]) for key in ("problem", "status", "stop_reason", "objective", "lower_bound", "gap")
    ]
    return xlsx_bytes({"Schedule": rows, "Result": facts})


def schedule_table(result: Result, instance: Any) -> dict[str, list[Any]]:
    """The schedule by column, in machine order, with what each job's cost comes from."""
    if not isinstance(instance, Instance):
        return {
            "position": list(range(1, len(result.path) + 1)),
            "state": [str(state) for state in result.path],
        }
    rows = list(result.schedule)
    table: dict[str, list[Any]] = {
        "position": list(range(1, len(rows) + 1)),
        "job": [row.job for row in rows],
        "name": [row.name for row in rows],
    }
    if instance.takes_setups():
        table["setup"] = [row.setup for row in rows]
    table["start"] = [row.start for row in rows]
    table["end"] = [row.end for row in rows]
    keys = instance.quantities()
    if "due_date" in keys or "due_dates" in keys:
        scale = instance.time_scale
        per_job = "due_dates" in keys
        dates = (
            instance.whole("due_dates").tolist() if per_job else [int(instance.whole("due_date"))] * len(rows)
        )
        # Subtracting whole numbers keeps 0.3 − 0.1 from showing as 0.19999999999999998.
        late = [round(row.end * scale) - dates[row.job] for row in rows]
        table["due_date"] = [unscale(dates[row.job], scale) for row in rows]
        if any(key.startswith("earliness") for key in keys):
            table["earliness"] = [unscale(max(-by, 0), scale) for by in late]
        table["tardiness"] = [unscale(max(by, 0), scale) for by in late]
    table["cost"] = [row.cost for row in rows]
    return table


def inert(value: Any) -> Any:
    """A CSV cell that a spreadsheet shows as text and never runs."""
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def csv_text(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    plain = csv.writer(text)
    # Where lists are split at semicolons, an unquoted "a;=1" would become a cell of its own.
    quoting = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        splits = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for cell in row)
        (quoting if splits else plain).writerow(map(inert, row))
    return text.getvalue()


def xlsx_bytes(sheets: dict[str, Sequence[Sequence[Any]]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for letter in "ABCDEFGHI":
            sheet.column_dimensions[letter].width = 16
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
