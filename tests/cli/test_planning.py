"""The planners' tables in the shared folder, through the command line."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from tests.support import call_tcbb

FOLDER = Path(__file__).parents[3] / "shared" / "planning"
EXPECTED = FOLDER / "expected.csv"
ROWS = list(csv.reader(EXPECTED.read_text().splitlines()))[1:] if EXPECTED.exists() else []
WORDS = {
    "lists the objectives": ("completion", "makespan"),
    "two machines": ("two machines",),
    "asks for the start": ("--start",),
    "no one reading": ("could have", "; or "),
    "any option": ("could have",),
    "AMPL": ("AMPL",),
}


@pytest.mark.skipif(not ROWS, reason="../shared is absent")
@pytest.mark.parametrize(("name", "options", "outcome"), ROWS)
def test_each_table_has_its_expected_outcome(name, options, outcome, monkeypatch):
    def run(*flags):
        done = call_tcbb("solve", name, "--json", *flags)
        return done.returncode, done.stdout, done.stderr

    monkeypatch.chdir(FOLDER)
    status, out, err = run(*shlex.split(options))
    if outcome.startswith("refused"):
        words = next(words for kind, words in WORDS.items() if kind in outcome)
        assert status == 2 and all(word in err for word in words), err
        for hint in re.findall(r"(--columns [a-z,]+|--jobs \d+)[).]", err):
            assert run(*hint.split())[0] == 0, hint
    elif outcome.startswith("infeasible"):
        result = json.loads(out)
        assert (status, result["status"], result["schedule"]) == (0, "infeasible", [])
        assert result["notes"][0].startswith("A and B conflict")
    else:
        result = json.loads(out)
        assert (result["status"], result["objective"]) == ("optimal", pytest.approx(float(outcome)))
