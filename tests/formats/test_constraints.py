"""A column that may constrain the schedule is never dropped in silence."""

import pickle

import pytest

import tcbb
from tests.formats.helpers import CLEAN, WT, data, file, refusal


def table(header, first, second):
    return f"job,duration,due,{header}\nA,4,5,{first}\nB,3,9,{second}\n"


@pytest.mark.parametrize(
    ("headers", "cells", "words"),
    [
        (["deadline", "Hard deadline", "latest finish", "must finish by"], (6, 20), "Hard deadlines"),
        (
            ["must follow", "comes after", "blocked by", "after job", "preceded by", "Only after"],
            ("B", ""),
            "Precedence",
        ),
        (["start after", "Not before (h)", "can start", "no earlier than"], (0, 7), "Release dates"),
        (["line", "Production line", "resource", "Machine number"], ("L1", "L2"), "Several machines"),
    ],
)
def test_it_is_refused_and_the_way_round_that_is_offered_works(headers, cells, words):
    for header in headers:
        text = table(header, *cells)
        message = refusal(text)
        assert message.startswith(words) and header in message
        columns = message.rpartition("--columns ")[2].removesuffix(".")
        assert data(text, columns=columns)["due_dates"] == [5, 9]


def test_one_that_constrains_nothing_is_let_through():
    for text in (table("line", "L1", "L1"), table("deadline", "", ""), table("must follow", "-", "none")):
        assert data(text)["due_dates"] == [5, 9]
    assert data(CLEAN.replace(",d\n", ",hard deadline\n")) == WT


def test_an_ignored_column_is_named_in_the_result_even_from_a_worker():
    instance = pickle.loads(pickle.dumps(tcbb.read_instance(file(table("family", "red", "blue")))))
    result = tcbb.solve(instance)
    assert (result.status, result.to_dict()["notes"]) == ("optimal", ["Columns ignored: family."])
    assert not tcbb.solve(tcbb.read_instance(file(CLEAN))).notes
