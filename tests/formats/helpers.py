import io

import pytest
from openpyxl import Workbook

from tcbb.errors import InputError
from tcbb.formats import read

WT = {
    "problem": "wt",
    "processing_times": [7, 3, 11],
    "weights": [5, 2, 7],
    "due_dates": [10, 6, 20],
    "job_names": ["Saw", "Mill", "Drill"],
}
ROWS = [["job", "p", "w", "d"], ["Saw", 7, 5, 10], ["Mill", 3, 2, 6], ["Drill", 11, 7, 20]]
CLEAN = "job,p,w,d\nSaw,7,5,10\nMill,3,2,6\nDrill,11,7,20\n"


def file(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def data(content, **options):
    return read(file(content), **options).instance.to_dict()


def notes(content, **options):
    return " ".join(read(file(content), **options).notes)


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read(file(content), **options)
    return str(caught.value)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
