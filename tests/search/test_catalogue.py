import re

import numba
import pytest

import tcbb
from tcbb import jit
from tcbb.problems.space import Space
from tcbb.search import catalogue
from tcbb.search.run import Run
from tests.support import ROOT


def descendants(kind):
    return {kind}.union(*map(descendants, kind.__subclasses__()))


def test_it_has_every_kernel_that_the_sources_call_and_every_space_that_compiles():
    kernels = catalogue.kernels_of(catalogue.COMPILED_PROBLEMS)
    sources = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tcbb/**/*.py"))
    called = set(re.findall(r"run\.call\(\s*(?:\w+\.)?(\w+),", sources))
    assert {kernel.function.__name__ for kernel in kernels} == called | {"run_slice", "bare_slice"}
    spaces = {
        kind for kind in descendants(Space) if getattr(kind, "_fields", ()) and "tcbb" in kind.__module__
    }
    assert {
        type(kernel._example[0]) for kernel in kernels if kernel.function.__name__ == "run_slice"
    } == spaces


@pytest.mark.parametrize(("problem", "jobs"), [("wt", 40), ("sqp", 30), ("general", 20), ("cdd", 600)])
def test_what_is_compiled_ahead_has_the_types_of_the_real_calls(monkeypatch, problem, jobs):
    """Or it would be compiled again on the spot, deaf to every limit."""
    expected, called, expect, choose = {}, {}, Run.expect, Run.choose

    def note_expected(run, function, *args):
        expected[function] = numba.typeof(jit._emptied(args))
        expect(run, function, *args)

    def note_called(run, function, args, *, work):
        called.setdefault(function, set()).add(numba.typeof(args))
        return choose(run, function, args, work=work)

    monkeypatch.setattr(Run, "expect", note_expected)
    monkeypatch.setattr(Run, "choose", note_called)
    tcbb.solve(tcbb.generate(problem, jobs), compiled=True, node_limit=10)
    assert len(expected) >= 2
    assert {function: called.get(function) for function in expected} == {
        function: {kinds} for function, kinds in expected.items()
    }
    assert all(len(kinds) == 1 for kinds in called.values())
