"""From a job table and the user's options to an instance, saying what was assumed on the way."""

import re
import unicodedata
from collections import Counter
from typing import Any, NoReturn

from tcbb.errors import InputError
from tcbb.formats import setups
from tcbb.formats.cells import Exact, Grid, NumberReader
from tcbb.formats.checks import check_roles, check_supported, common_unit
from tcbb.formats.guess import likely_problem
from tcbb.formats.headers import ROLES
from tcbb.formats.reading import Reading, announce
from tcbb.formats.settings import ROLE_OF_OPTION, Settings, flag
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
    """The `Columns` from which a problem takes its fields."""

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
        self.is_guessed = settings.problem is None
        self.problem = settings.problem or likely_problem(table, settings, has_matrix=bool(matrices))

    def reading(self) -> Reading:
        problem = self.problem
        if problem not in SCHEDULING:
            raise InputError(
                f"A job table cannot be a {problem}. For --problem, choose from {', '.join(SCHEDULING)}."
            )
        kind: Any = SCHEDULING[problem]
        if self.jobs > kind.max_jobs:
            raise InputError(
                f"The table has {self.jobs:,} jobs. The limit for {problem} is {kind.max_jobs:,}."
            )
        if not kind.takes_setups():
            self.settings.refuse("setups", because=f"{problem} has no setups")
            self.notes += [f"Ignored {title}: {problem} has no setups." for title in self.matrices]
        data = kind.table_fields(self)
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
        read, *ignored = describe_roles(self.table, used)
        vars(instance)["left_out"] = tuple(ignored)
        notes = [
            announce(instance),
            read,
            *ignored,
            *self.table.notes,
            *self.numbers.notes,
        ]
        return Reading(instance, (*notes, *self.notes), unit)

    def has(self, role: str) -> bool:
        return bool(self.table.having(role))

    def refuse_options(self, *roles: str, because: str) -> None:
        self.settings.refuse(
            *(name for name, role in ROLE_OF_OPTION.items() if role in roles), because=because
        )

    def option_to_ignore(self, role: str) -> str:
        return self.table.columns_option(self.table.having(role)[0])

    def setups(self) -> dict[str, Any]:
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
        if matrix.initial and table.having("initial"):
            raise InputError("Initial setups are given both in the table and in the matrix. Remove one.")
        initial = self.column("initial") if table.having("initial") else matrix.initial
        self.notes += matrix.notes + ["The first job needs no setup, as none is given."] * (initial is None)
        self.setup_unit = matrix.unit
        return {"setup_times": matrix.between, "initial_setup_times": initial}

    def column(self, role: str) -> list[Exact]:
        column = self.table.having(role)[0]
        self.used.append(column)
        return [self.table.number(column, job, self.numbers) for job in range(self.jobs)]

    def weights(self, serving_as: str | None = None) -> list[Exact] | None:
        if not self.table.having("w"):
            return None
        if serving_as:
            self.notes.append(f"Each job's {ROLES['w']} serves as its {ROLES[serving_as]}.")
        if "prio" in self.table.having("w")[0].header.lower():
            self.notes.append(
                "A priority is read as a weight: the larger the number, the more the job counts."
            )
        return self.column("w")

    def option(self, role: str) -> Exact | None:
        return (
            self.settings.due_date_for(self.times) if role == "d" else getattr(self.settings, _OPTIONS[role])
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
            self.refuse_options(
                role, because=f"{self.table.series} {columns[0].label} gives each job its own"
            )
        value = self.for_all(role)
        return [value] * self.jobs if value is not None else self.column(role) if columns else None

    def shared(self, role: str) -> Exact | None:
        """One value for all jobs."""
        value = self.for_all(role)
        if value is not None or not self.table.having(role):
            return value
        values = self.column(role)
        for job, value in enumerate(values):
            if value != values[0]:
                raise InputError(
                    f"{self.table.where(self.table.having(role)[0], job)} is {value}, not {values[0]}, but "
                    f"{self.problem} has one {ROLES[role]} for all jobs. Give it with "
                    f"{flag(_OPTIONS[role])}, or choose {'wt' if role == 'd' else 'cdd'} with --problem."
                )
        return values[0]

    def missing(self, role: str) -> NoReturn:
        options = [name for name, given in ROLE_OF_OPTION.items() if given == role]
        give = f"Give it with {' or '.join(map(flag, options))}, or add" if options else "Add"
        raise InputError(
            f"The {ROLES[role]} is missing. {give} a {self.table.series} headed '{ROLES[role]}'."
        )
