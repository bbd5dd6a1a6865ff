"""The general problem beside PyJobShop and DIDP, on a sample of each set."""

import importlib.util
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import geometric_mean

from benchmarks.cases import OBJECTIVES, Absent, Case, generated, published
from benchmarks.measure import print_table
from benchmarks.outcomes import Outcome, check, number, proven
from benchmarks.runs import OURS, PEER_PACKAGES, SOLVERS, Choices, run_ours, run_peer

_SECONDS, _OUR_FIRST_SECONDS = 30, 5
# Of tardiness_setups, cases 41 and 81: one with loose due dates and one with tight.
_SAMPLES = {
    "time_windows": slice(None, None, 20),
    "changeovers": slice(None, None, 4),
    "tardiness_setups": slice(40, None, 40),
}


class _Ledger:
    """Each solver's latest outcome on each case. With a file, it carries over from one run to the next."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self._outcomes = {(row.solver, row.case): row for row in (Outcome(**json.loads(x)) for x in lines)}

    def add(self, outcome: Outcome) -> None:
        self._outcomes[outcome.solver, outcome.case] = outcome
        if self._path:
            with self._path.open("a") as file:
                print(json.dumps(asdict(outcome)), file=file)
        check(*(row for row in self._outcomes.values() if row.case == outcome.case))

    def of(self, solver: str, cases: Sequence[Case]) -> list[Outcome]:
        return [self._outcomes[key] for case in cases if (key := (solver, case.name)) in self._outcomes]


def general_peers(choices: Choices) -> None:
    sets = dict(_samples())
    large = [generated(objective, 200, 0) for objective in OBJECTIVES]
    ledger = _Ledger(choices.record)
    if OURS in choices.solvers:
        for cases, seconds in (*((cases, _SECONDS) for cases in sets.values()), (large, _OUR_FIRST_SECONDS)):
            for outcome in run_ours(cases, seconds, choices):
                ledger.add(outcome)
    peer_seconds = _SECONDS if choices.peer_seconds is None else choices.peer_seconds
    for peer in _installed(choices.solvers):
        for case in choices.among([case for cases in (*sets.values(), large) for case in cases]):
            ledger.add(run_peer(peer, case, peer_seconds))
    if rows := [(name, *row) for name, cases in sets.items() for row in _proofs(cases, ledger)]:
        headings = ["Set", "Solver", "Proven", "Both finish", "× our time there"]
        print_table("General: proofs, and geometric means", headings, rows)
    if rows := [(case.data["objective"], *row) for case in large for row in _bounds(case, ledger)]:
        print_table(
            "General, 200 jobs", ["Objective", "Solver", "Schedule", "Bound", "Ours is worse in"], rows
        )


def _samples() -> Iterator[tuple[str, list[Case]]]:
    for name, sample in _SAMPLES.items():
        try:
            yield name, published(name)[sample]
        except Absent as path:
            print(f"{path} is absent, so that set is skipped.")
    yield "30 jobs", [generated(objective, 30, 0) for objective in OBJECTIVES]


def _installed(solvers: Sequence[str]) -> Iterator[str]:
    for peer in filter(PEER_PACKAGES.__contains__, solvers):
        if importlib.util.find_spec(PEER_PACKAGES[peer]):
            yield peer
        else:
            print(f"{peer} is skipped. Install the extra 'peers'.")


def _proofs(cases: Sequence[Case], ledger: _Ledger) -> Iterator[tuple[object, ...]]:
    own = {row.case: row.seconds for row in ledger.of(OURS, cases) if row.proven}
    for solver in SOLVERS:
        outcomes = ledger.of(solver, cases)
        ratios = [row.seconds / own[row.case] for row in outcomes if row.proven and row.case in own]
        if ratios and solver != OURS:
            yield solver, proven(outcomes), len(ratios), f"{geometric_mean(ratios):.3g}"
        elif outcomes:
            yield solver, proven(outcomes), "", ""


def _bounds(case: Case, ledger: _Ledger) -> Iterator[tuple[object, ...]]:
    for solver in SOLVERS:
        for row in ledger.of(solver, [case]):
            losses = [loss for ours in ledger.of(OURS, [case]) for loss in _losses(ours, row)]
            yield solver, number(row.objective), number(row.lower_bound), ", ".join(losses)


def _losses(ours: Outcome, theirs: Outcome) -> Iterator[str]:
    if theirs.objective is not None and (ours.objective is None or theirs.objective < ours.objective):
        yield "schedule"
    if theirs.lower_bound > ours.lower_bound:
        yield "bound"
