"""Merged cells, in every format and with the jobs in rows or in columns."""

from itertools import zip_longest

import pytest
from openpyxl.utils import get_column_letter

from tests.formats.books import FORMATS, Sheet
from tests.formats.helpers import ROWS, WT, data, notes, refusal

_ = None
HEADER, SAW, MILL, DRILL = ROWS


def turned(sheet):
    areas = [
        f"{get_column_letter(top + 1)}{left + 1}:{get_column_letter(bottom + 1)}{right + 1}"
        for left, top, right, bottom in sheet.merges()
    ]
    return Sheet([list(row) for row in zip_longest(*sheet.rows)], " ".join(areas))


@pytest.fixture(params=FORMATS)
def book(request):
    return request.param


@pytest.fixture(params=["rows", "columns"])
def either_way(book, request):
    def content(rows, merged):
        sheet = Sheet(rows, merged)
        return book(Jobs=sheet if request.param == "rows" else turned(sheet))

    return content


def test_a_value_merged_over_jobs_belongs_to_each(either_way):
    content = either_way([HEADER, SAW, ["Mill", 3, 2, _], ["Drill", 11, _, 20]], "D2:D3 C3:C4")
    assert data(content) == {**WT, "weights": [5, 2, 2], "due_dates": [10, 10, 20]}


def test_a_first_column_of_few_merged_values_is_kept(either_way):
    rows = [["due date", "job", "p"], *([_, f"J{job}", job] for job in range(1, 11))]
    rows[1][0], rows[6][0] = 10, 20
    assert data(either_way(rows, "A2:A6 A7:A11"))["due_dates"] == [10] * 5 + [20] * 5


def test_a_value_hidden_by_a_merge_does_not_count(either_way):
    assert data(either_way(ROWS, "D2:D3"))["due_dates"] == [10, 10, 20]


def test_a_number_merged_over_two_columns_is_in_both(either_way):
    content = either_way([["job", "p", "alpha", "beta"], ["Saw", 7, 5, _], MILL, DRILL], "C2:D2")
    assert data(content, due_date=9)["tardiness_weights"] == [5, 6, 20]


def test_a_job_merged_over_two_rows_is_one_job(either_way):
    assert data(either_way([HEADER, SAW, [_] * 4, MILL, DRILL], "A2:A3 B2:B3 C2:C3 D2:D3")) == WT


def test_a_job_with_two_lines_of_remarks_is_one_job(either_way):
    rows = [[*HEADER, "remark"], [*SAW, "oak"], [_, _, _, _, "rush"], MILL, DRILL]
    assert data(either_way(rows, "A2:A3 B2:B3 C2:C3 D2:D3")) == WT


def test_a_time_merged_over_jobs_is_refused(book):
    sheet = Sheet([HEADER, SAW, MILL, ["Drill", _, 7, 20]], "B3:B4")
    assert "Row 3, column p is '3', merged over 2 jobs as far as row 4" in refusal(book(Jobs=sheet))
    assert "Column 3, row p is '3', merged over 2 jobs" in refusal(book(Jobs=turned(sheet)))


@pytest.mark.parametrize(
    ("upper", "lower", "merged"),
    [
        (["job", "p", "w", "d"], [_] * 4, "A1:A2 B1:B2 C1:C2 D1:D2"),
        (["Job", "Duration", "Customer", _], [_, _, "Weight", "Due date"], "A1:A2 B1:B2 C1:D1"),
        (["Job", "Duration", "Customer", _], [_, _, "Weight", "Due date"], "C1:D1"),
        (["Job", "Data", _, _], [_, "Processing time", "Weight", "Due date"], "A1:A2 B1:D1"),
        (["Job", "Processing data", _, _], [_, "p", "w", "d"], "A1:A2 B1:D1"),
        (["Job", "Processing", "Weight", "Due"], [_, "time", _, "time"], "A1:A2 C1:C2"),
        (["Job", "Time", "Weight", "Due"], [_, "(h)", _, "(h)"], "A1:A2 C1:C2"),
    ],
)
def test_a_header_of_two_rows(either_way, upper, lower, merged):
    assert data(either_way([upper, lower, SAW, MILL, DRILL], merged)) == WT


def test_a_group_says_what_its_columns_are_of(book):
    rows = [["Job", "p", "Earliness", _, "Tardiness", _], [_, _, "weight", "note", "weight", "note"]]
    content = book(Jobs=Sheet([*rows, ["A", 7, 1, "x", 2], ["B", 3, 3, "y", 4]], "A1:A2 B1:B2 C1:D1 E1:F1"))
    found = data(content, due_date=5)
    assert (found["earliness_weights"], found["tardiness_weights"]) == ([1, 3], [2, 4])


def test_setups_under_one_heading(book):
    rows = [["Job", "p", "w", "Setup to", _], [_, _, _, 2, 1], ["A", 7, 1, 4, _], ["B", 3, 3, _, 9]]
    assert data(book(Jobs=Sheet(rows, "A1:A2 B1:B2 C1:C2 D1:E1")))["setup_times"] == [[0, 4], [9, 0]]


def test_titles_totals_and_wide_cells(book):
    rows = [["Processing times and due dates"], [], ["job", _, "p", "w", "d"]]
    rows += [[name, _, *numbers] for name, *numbers in ROWS[1:]] + [["Total", _, 21]]
    content = book(Jobs=Sheet(rows, "A1:E2 A3:B3 A4:B4 A5:B5 A6:B6 A7:B7"))
    assert data(content) == WT
    assert "Skipped row 1" in notes(content)


def test_a_title_above_jobs_in_columns(book):
    assert data(book(Jobs=Sheet([["Week 12"], *turned(Sheet(ROWS)).rows], "A1:D1"))) == WT


def test_a_setup_merged_over_cells_of_the_matrix(book):
    matrix = Sheet([["Minutes"], [_, 5, _], [1, _, 2], [3, 4, _]], "A1:C1 B2:C2")
    content = book(Jobs=Sheet([row[:3] for row in ROWS]), Setups=matrix)
    assert data(content)["setup_times"] == [[0, 5, 5], [1, 0, 2], [3, 4, 0]]


def test_a_merge_to_the_edge_of_the_sheet_adds_no_jobs(book):
    assert data(book(Jobs=Sheet([HEADER, SAW, MILL, DRILL], "D4:IV65536"))) == WT
