"""From a job table and the user's options to an instance, saying what was assumed on the way."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import Any

from tcbb.errors import InputError
from tcbb.formats import setups
from tcbb.formats.cells import Exact, Grid, NumberReader
from tcbb.formats.checks import check_roles, check_supported, common_unit
from tcbb.formats.headers import ROLES
from tcbb.formats.reading import Reading, announce
from tcbb.formats.settings import NUMERIC, Settings, flag
from tcbb.formats.table import Column, Table, describe_roles
from tcbb.formats.totals import without_totals
from tcbb.problems import SCHEDULING

_OPTIONS = {"d": "due_date", "alpha": "earliness_weight", "beta": "tardiness_weight"}
_NUMERIC_ROLES = ("p", "w", "d", "alpha", "beta", "initial", "setup")
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f]")


def assemble(table: Table, settings: Settings, matrices: dict[str, Grid] | None = None) -> Reading:
    """`matrices` holds the setup matrix, if it is apart from the table, under what to call it."""
    check_roles(table)
    numeric = [column for column in table.columns + table.facts if column.role in _NUMERIC_ROLES]
    numbers = NumberReader(
        (cell for column in numeric for cell in column.cells), table.separator, settings.decimal
    )
    if table.may_have_totals:
        table = without_totals(table, numbers)
    check_supported(table)
    return _Assembly(table, settings, numbers, matrices or {}).reading()


def job_names(table: Table) -> list[str]:
    cells = table.having("name")[0].cells if table.having("name") else [""] * len(table.numbers)
    return [_clean(cell) or f"J{job}" for job, cell in enumerate(cells, 1)]


def _clean(name: str) -> str:
    if name.isascii() and name.isprintable():
        return str(name)
    return " ".join(unicodedata.normalize("NFC", _CONTROL.sub("", name)).split())


class _Assembly:
    def __init__(
        self, table: Table, settings: Settings, numbers: NumberReader, matrices: dict[str, Grid]
    ) -> None:
        self.table, self.settings, self.numbers, self.matrices = table, settings, numbers, matrices
        self.used: list[Column] = table.having("name")
        self.notes: list[str] = []
        self.setup_unit: str | None = None
        self.jobs = len(table.numbers)
        self.times = self.column("p")
        if 0 in self.times:
            place = table.where(table.having("p")[0], self.times.index(0))
            raise InputError(f"{place} is 0. Give every job a processing time above 0, or remove the job.")

    def reading(self) -> Reading:
        problem = self.settings.problem or self.likely_problem()
        if problem not in SCHEDULING:
            raise InputError(
                f"A job table cannot be a {problem}. For --problem, choose from {', '.join(SCHEDULING)}."
            )
        kind: Any = SCHEDULING[problem]
        if self.jobs > kind.max_jobs:
            raise InputError(
                f"The table has {self.jobs:,} jobs. The limit for {problem} is {kind.max_jobs:,}."
            )
        if problem != "sqp":
            self.settings.refuse("setups", because=f"{problem} has no setups")
            self.notes += [f"Ignored {title}: {problem} has no setups." for title in self.matrices]
        data = getattr(self, problem)()
        if self.table.having("name"):
            data["job_names"] = job_names(self.table)
            name, count = Counter(data["job_names"]).most_common(1)[0]
            if count > 1:
                self.notes.append(f"{count} jobs are named {name[:40]!r}. Each was read as a job of its own.")
        used = [column for column in self.table.columns if any(column is other for other in self.used)]
        facts = [fact for fact in self.table.facts if any(fact is other for other in self.used)]
        unit = common_unit(self.table, used + facts, self.setup_unit)
        self.notes += [
            f"Ignored row {fact.number} ({fact.label})." for fact in self.table.facts if fact not in facts
        ]
        instance = kind(processing_times=self.times, **data)
        notes = [
            announce(instance),
            *describe_roles(self.table, used),
            *self.table.notes,
            *self.numbers.notes,
        ]
        return Reading(instance, (*notes, *self.notes), unit)

    def likely_problem(self) -> str:
        having, settings = self.table.having, self.settings
        if self.matrices or having("setup") or having("initial"):
            return "sqp"
        own_dates = bool(having("d")) and len(set(having("d")[0].cells)) > 1
        if own_dates and self.offers("alpha"):
            raise InputError(
                "Earliness weights with a due date for each job are not supported. Choose wt with --problem "
                "to count tardiness alone, or cdd together with one --due-date for all jobs."
            )
        if own_dates:
            return "wt"
        if having("alpha") or (having("beta") and self.offers("alpha")):
            return "cdd"
        if having("w") or having("beta"):
            if having("d") and not self.offers("alpha"):
                return "wt"
            if having("w") and not any(map(self.offers, _OPTIONS)):
                return "qp"
            if self.offers("d") or settings.earliness_weight is not None:
                raise InputError(
                    "With one due date and one weight for each job, the problem is ambiguous. Choose with "
                    "--problem: wt (only tardiness costs), cdd (earliness costs too) or wet (the weights "
                    "are ignored)."
                )
            return "wt"
        return "wet"

    def wet(self) -> dict[str, Any]:
        rates = {_OPTIONS[role]: self.shared(role, "wet") for role in ("alpha", "beta")}
        for key, rate in rates.items():
            if rate is None:
                rates[key] = 1
                self.notes.append(f"The {key.replace('_', ' ')} is 1, the default.")
        return {"due_date": self.due_date("wet"), **rates}

    def cdd(self) -> dict[str, Any]:
        data: dict[str, Any] = {"due_date": self.due_date("cdd")}
        for role in ("alpha", "beta"):
            data[f"{_OPTIONS[role]}s"] = self.each(role) or self.stand_in("w", role) or self.missing(role)
        return data

    def wt(self) -> dict[str, Any]:
        self.settings.refuse("earliness_weight", because="wt has no cost for earliness")
        if self.table.having("w"):
            self.settings.refuse("tardiness_weight", because="the table gives each job a weight")
            if self.table.having("beta") and self.settings.problem is None:
                raise InputError(
                    "The table has both weights and tardiness weights. Remove one, or choose with "
                    f"{self.table.columns_option(self.table.having('w')[0])}."
                )
        due_dates = self.each("d") or self.missing("d")
        if min(due_dates) > sum(self.times):
            self.notes.append(
                "No job can be late, as all are due after the work ends. Due dates count from the start of "
                "the schedule, and are not calendar dates."
            )
        weights = self.weights() or self.each("beta")
        if weights is None:
            self.notes.append("The table has no weights, so every job has the weight 1.")
        return {"due_dates": due_dates, "weights": weights or [1] * self.jobs}

    def qp(self) -> dict[str, Any]:
        self.settings.refuse(*NUMERIC, because="a quadratic penalty has no due date, earliness or tardiness")
        return {"weights": self.weights() or self.missing("w")}

    def sqp(self) -> dict[str, Any]:
        table, names = self.table, job_names(self.table)
        if self.matrices and table.having("setup"):
            raise InputError(
                f"Setups are given both in the table and in {next(iter(self.matrices))}. Remove one."
            )
        if self.matrices:
            title, grid = next(iter(self.matrices.items()))
            matrix = setups.from_grid(grid, names, self.settings.decimal, title)
        elif table.having("setup"):
            matrix = setups.from_columns(table, names, self.numbers)
            self.used += table.having("setup")
        else:
            raise InputError(
                "The setup times are missing. Give the matrix as a second sheet, as a file with --setups, "
                "or as one column for each job, headed 'setup to' and the job's name."
            )
        if self.settings.problem is None and any(map(table.having, _OPTIONS)):
            raise InputError(
                "Setups together with due dates or their weights are not supported. Choose with --problem: "
                "sqp ignores the due dates, and wt, cdd and wet ignore the setups."
            )
        if matrix.initial and table.having("initial"):
            raise InputError("Initial setups are given both in the table and in the matrix. Remove one.")
        initial = self.column("initial") if table.having("initial") else matrix.initial
        self.notes += matrix.notes + ["The first job needs no setup, as none is given."] * (initial is None)
        self.setup_unit = matrix.unit
        return {**self.qp(), "setup_times": matrix.between, "initial_setup_times": initial}

    def column(self, role: str) -> list[Exact]:
        column = self.table.having(role)[0]
        self.used.append(column)
        return [self.table.number(column, job, self.numbers) for job in range(self.jobs)]

    def weights(self) -> list[Exact] | None:
        if not self.table.having("w"):
            return None
        if "prio" in self.table.having("w")[0].header.lower():
            self.notes.append(
                "A priority is read as a weight: the larger the number, the more the job counts."
            )
        return self.column("w")

    def stand_in(self, role: str, wanted: str) -> list[Exact] | None:
        if self.table.having(role):
            self.notes.append(f"Each job's {ROLES[role]} serves as its {ROLES[wanted]}.")
        return self.weights()

    def option(self, role: str) -> Exact | None:
        return (
            self.settings.due_date_for(self.times) if role == "d" else getattr(self.settings, _OPTIONS[role])
        )

    def offers(self, role: str) -> bool:
        return self.option(role) is not None or any(
            c.role == role for c in self.table.columns + self.table.facts
        )

    def for_all(self, role: str) -> Exact | None:
        """The value that an option, or else a line beside the table, gives to every job."""
        if (value := self.option(role)) is not None:
            if role == "d" and self.settings.due_factor is not None:
                self.notes.append(self.settings.explain_due_factor(self.times))
            return value
        facts = [fact for fact in self.table.facts if fact.role == role]
        if len(facts) > 1:
            raise InputError(
                f"Rows {facts[0].number} and {facts[1].number} both give the {ROLES[role]}. Remove one."
            )
        if not facts or self.table.having(role):
            return None
        self.used += facts
        value = self.numbers.read(facts[0].cells[0], f"Row {facts[0].number} ({facts[0].label})")
        self.notes.append(f"Row {facts[0].number} gives the {ROLES[role]}, {value}.")
        return value

    def each(self, role: str) -> list[Exact] | None:
        """A value for each job. An option may replace a column only if all its jobs are alike."""
        columns = self.table.having(role)
        if columns and len(set(columns[0].cells)) > 1:
            options = ("due_date", "due_factor") if role == "d" else (_OPTIONS[role],)
            self.settings.refuse(
                *options, because=f"{self.table.series} {columns[0].label} gives each job its own"
            )
        value = self.for_all(role)
        return [value] * self.jobs if value is not None else self.column(role) if columns else None

    def shared(self, role: str, problem: str) -> Exact | None:
        """One value for all jobs."""
        value = self.for_all(role)
        if value is not None or not self.table.having(role):
            return value
        values = self.column(role)
        for job, value in enumerate(values):
            if value != values[0]:
                raise InputError(
                    f"{self.table.where(self.table.having(role)[0], job)} is {value}, not {values[0]}, but "
                    f"{problem} has one {ROLES[role]} for all jobs. Give it with {flag(_OPTIONS[role])}, or "
                    f"choose {'wt' if role == 'd' else 'cdd'} with --problem."
                )
        return values[0]

    def due_date(self, problem: str) -> Exact:
        value = self.shared("d", problem)
        return self.missing("d") if value is None else value

    def missing(self, role: str) -> Any:
        options: Sequence[str] = {"d": ["due_date", "due_factor"], "w": []}.get(
            role, [_OPTIONS.get(role, "")]
        )
        give = f"Give it with {' or '.join(map(flag, options))}, or add" if options else "Add"
        raise InputError(
            f"The {ROLES[role]} is missing. {give} a {self.table.series} headed '{ROLES[role]}'."
        )
