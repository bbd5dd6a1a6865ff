import csv
import json
from decimal import Decimal

import pytest
from openpyxl import load_workbook

import tcbb
from tcbb.formats import check_output_path, write_schedule

NAMES = ["=1+1", " @SUM(A1)", "Säge;=2", "bell\x07"]


@pytest.fixture(scope="module")
def solved():
    times = [Decimal(tenths) / 10 for tenths in (1, 2, 3, 4)]
    instance = tcbb.WetInstance(
        processing_times=times, due_date=0.3, earliness_weight=1, tardiness_weight=2, job_names=NAMES
    )
    return tcbb.solve(instance), instance


def test_csv_has_exact_figures_and_no_formulas(solved, tmp_path):
    write_schedule(*solved, tmp_path / "out.CSV")
    text = (tmp_path / "out.CSV").read_text("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert {row["name"] for row in rows} == {"'=1+1", "' @SUM(A1)", "Säge;=2", "bell\x07"}
    assert '"Säge;=2"' in text
    assert sum(Decimal(row["cost"]) for row in rows) == Decimal(str(solved[0].objective))
    for row in rows:
        assert Decimal(row["tardiness"]) - Decimal(row["earliness"]) == Decimal(row["end"]) - Decimal("0.3")


def test_xlsx_keeps_names_as_text(solved, tmp_path):
    write_schedule(*solved, tmp_path / "out.xlsx")
    book = load_workbook(tmp_path / "out.xlsx")
    names = book["Schedule"]["C"][1:]
    assert {cell.data_type for cell in names} == {"s"}
    assert {cell.value for cell in names} >= set(NAMES[:3])
    assert dict(book["Result"].values)["status"] == "optimal"


def test_json_is_the_result(solved, tmp_path):
    write_schedule(*solved, tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text()) == solved[0].to_dict()


@pytest.mark.parametrize(("name", "part"), [("out.pdf", "ends in"), ("no/out.csv", "does not exist")])
def test_a_bad_output_path_is_refused(tmp_path, name, part):
    with pytest.raises(tcbb.InputError, match=part):
        check_output_path(tmp_path / name)
