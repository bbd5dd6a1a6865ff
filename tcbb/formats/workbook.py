"""The sheets of an xlsx workbook, as grids."""

import contextlib
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from tcbb.errors import InputError
from tcbb.formats.cells import Grid, Stored, Uncomputed
from tcbb.formats.limits import MAX_UNPACKED_BYTES, MEGABYTE, check_cells

_LAST_ROW = 1_048_576


def sheets_of(data: bytes) -> dict[str, Grid]:
    """Every visible sheet that has a cell, by name."""
    try:
        recomputes = _inspect(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = _read_sheets(data, recomputes)
    except InputError:
        raise
    # A damaged workbook can fail in any layer: zip, zlib, XML or openpyxl itself.
    except Exception:
        raise InputError("The workbook is damaged or cut short. Save it again as .xlsx or .csv.") from None
    if not sheets:
        raise InputError("The workbook is empty. Give at least one job.")
    return sheets


def _inspect(data: bytes) -> bool:
    """Refuse what is no workbook or too large. True if it asks to be recomputed on opening."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than the sizes that the archive declares.
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"The workbook unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE} MB, which is the limit. "
                "Save the sheet of jobs alone, or as .csv."
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "The file is an archive or document (.zip, .ods, .numbers, .docx), not an .xlsx workbook. "
                "Save the jobs as .xlsx or .csv."
            )
        return b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")


@contextlib.contextmanager
def _opened(data: bytes, values: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
    with contextlib.closing(book):
        for sheet in book.worksheets:
            # Some programs declare the wrong size, and rows past it would be lost.
            sheet.reset_dimensions()
        yield book


def _read_sheets(data: bytes, recomputes: bool) -> dict[str, Grid]:
    grids, cells = {}, 0
    with _opened(data, values=False) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state != "visible":
                continue
            rows: list[list[str]] = []
            for row in sheet.iter_rows():
                cells += len(row)
                check_cells(cells + max(len(rows) - _LAST_ROW, 0))
                rows.append([Uncomputed("=") if cell.data_type == "f" else _text(cell.value) for cell in row])
            if any(map(any, rows)):
                grids[sheet.title] = Grid(rows)
    formulas = {title: _formulas(grid) for title, grid in grids.items()}
    if any(formulas.values()):
        with _opened(data, values=True) as book:
            for title, places in formulas.items():
                _fill_in(grids[title], places, book[title], recomputes)
    return grids


def _formulas(grid: Grid) -> set[tuple[int, int]]:
    return {
        (y, x)
        for y, row in enumerate(grid.rows)
        for x, cell in enumerate(row)
        if isinstance(cell, Uncomputed)
    }


def _fill_in(grid: Grid, places: set[tuple[int, int]], sheet: Any, recomputes: bool) -> None:
    saved = {
        (y, x): _text(cell.value)
        for y, row in enumerate(sheet.iter_rows() if places else ())
        for x, cell in enumerate(row)
        if (y, x) in places and (cell.value is not None or cell.data_type == "str")
    }
    # Libraries that cannot compute save 0 for every formula.
    if not (recomputes and set(saved.values()) == {"0"}):
        for (y, x), value in saved.items():
            grid.rows[y][x] = value


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        return Stored(f"{value:.15g}")
    if isinstance(value, datetime.timedelta):
        minutes = round(value.total_seconds() / 60)
        return f"{minutes // 60}:{minutes % 60:02}"
    return str(value).strip().removesuffix(" 00:00:00")
