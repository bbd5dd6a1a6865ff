"""The same sheets as .xlsx, .xls and .ods."""

import datetime
import io
import zipfile
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlwt
from openpyxl import Workbook
from openpyxl.utils import range_boundaries

_NAMESPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {
        "office": "office",
        "table": "table",
        "text": "text",
        "style": "style",
        "number": "datastyle",
    }.items()
)
_STYLES = (
    '<number:date-style style:name="N1"><number:day/></number:date-style>'
    '<number:date-style style:name="N2"><number:day/><number:hours/></number:date-style>'
    '<style:style style:name="day" style:family="table-cell" style:data-style-name="N1"/>'
    '<style:style style:name="moment" style:family="table-cell" style:data-style-name="N2"/>'
    '<style:style style:name="hidden" style:family="table">'
    '<style:table-properties table:display="false"/></style:style>'
)


class Sheet(NamedTuple):
    """A cell is a value, a formula, or a value and its Excel format. `merged` is like "A1:B2 C1:C2"."""

    rows: list
    merged: str = ""
    hidden: bool = False

    def cells(self):
        for y, row in enumerate(self.rows):
            for x, cell in enumerate(row):
                if cell is not None:
                    yield y, x, *(cell if isinstance(cell, tuple) else (cell, "General"))

    def merges(self):
        return [[edge - 1 for edge in range_boundaries(area)] for area in self.merged.split()]


def _saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, given in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if given.hidden else "visible"
        for y, x, value, number_format in given.cells():
            sheet.cell(y + 1, x + 1, value).number_format = number_format
        for area in given.merged.split():
            sheet.merged_cells.add(area)
    return _saved(book)


def xls(**sheets):
    book = xlwt.Workbook(style_compression=2)
    for title, given in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(given.hidden)
        for y, x, value, number_format in given.cells():
            if isinstance(value, datetime.timedelta):
                value = value / datetime.timedelta(days=1)
            elif str(value).startswith("="):
                value = xlwt.Formula(value[1:])
            sheet.write(y, x, value, xlwt.easyxf(num_format_str=number_format))
        sheet.merged_ranges.extend((top, bottom, left, right) for left, top, right, bottom in given.merges())
    return _saved(book)


def ods(**sheets):
    tables = ""
    for title, given in sheets.items():
        cells = {(y, x): cell for y, x, *cell in given.cells()}
        tables += f'<table:table table:name="{title}"' + ' table:style-name="hidden"' * given.hidden + ">"
        for y, row in enumerate(given.rows):
            inner = "".join(_ods_cell(y, x, cells, given.merges()) for x in range(len(row)))
            tables += f"<table:table-row>{inner}</table:table-row>"
        tables += "</table:table>"
    return ods_of(tables)


def _ods_cell(y, x, cells, merges):
    value, number_format = cells.get((y, x), (None, ""))
    tag, attributes, text = "table:table-cell", "", ""
    if isinstance(value, datetime.date):
        style = "moment" if "h:" in number_format else "day"
        attributes = (
            f'table:style-name="{style}" office:value-type="date" office:date-value="{value.isoformat()}"'
        )
    elif isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(int(value.total_seconds()), 60)
        attributes = (
            f'office:value-type="time" office:time-value="PT{minutes // 60}H{minutes % 60}M{seconds}S"'
        )
    elif isinstance(value, int | float):
        attributes = f'office:value-type="float" office:value="{value}"'
    elif str(value).startswith("="):
        attributes = f'table:formula="of:{value}"'
    elif value:
        attributes, text = 'office:value-type="string"', f"<text:p>{escape(value)}</text:p>"
    for left, top, right, bottom in merges:
        if (y, x) == (top, left):
            attributes += f' table:number-rows-spanned="{bottom - top + 1}"'
            attributes += f' table:number-columns-spanned="{right - left + 1}"'
        elif top <= y <= bottom and left <= x <= right:
            tag = "table:covered-table-cell"
    return f"<{tag} {attributes}>{text}</{tag}>"


def ods_of(tables, prolog="", manifest=""):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest>{manifest}</manifest>")
        archive.writestr(
            "content.xml",
            f"{prolog}<office:document-content {_NAMESPACES}><office:automatic-styles>{_STYLES}"
            f"</office:automatic-styles><office:body><office:spreadsheet>{tables}</office:spreadsheet>"
            "</office:body></office:document-content>",
        )
    return content.getvalue()


FORMATS = [xlsx, xls, ods]
