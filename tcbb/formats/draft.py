"""The jobs that a visitor is preparing: a file, and their edits to its table."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from tcbb.errors import InputError
from tcbb.formats.assemble import job_names
from tcbb.formats.cells import Stored
from tcbb.formats.document import Document, open_document
from tcbb.formats.headers import ROLES, meaning_of
from tcbb.formats.reading import Reading
from tcbb.formats.settings import Settings
from tcbb.formats.table import Column, Table
from tcbb.problems.instance import QUANTITIES, Instance

# The server reads tables in its own process, which all visitors share.
MAX_UPLOAD_MB = 10
MAX_JOBS = 100_000


@dataclass
class Draft:
    """`presets` are the options that a JSON file sets for itself, which the page shows in its fields."""

    title: str
    content: bytes | str
    document: Document | None = None
    entry: str = ""
    table: Table | None = None
    error: str | None = None
    presets: dict[str, str] = field(default_factory=dict)
    setups: tuple[str, bytes] | None = None
    _last: tuple[Any, Reading | InputError] | None = None

    def open(self, **options: Any) -> None:
        """Read the content afresh. A fault is kept in `error`, as an option may yet mend it."""
        self.document = self.table = None
        content = self.content
        try:
            file = io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)
            self.document = open_document(file, Settings(**options))
        except InputError as error:
            self.error = str(error)
        else:
            self.choose(next(iter(self.document.entries)))

    def choose(self, entry: str) -> None:
        assert self.document
        self.entry, self.table, self.error, self.presets = entry, None, None, {}
        try:
            if self.document.kind == "json":
                table, self.presets = _as_table(self.document.read(entry, Settings()).instance)
            else:
                table = self.document.table(entry, Settings())
        except InputError as error:
            self.error = str(error)
            return
        if len(table.numbers) > MAX_JOBS:
            self.error = f"This page takes up to {MAX_JOBS:,} jobs. For more, run tcbb solve in a terminal."
        else:
            self.table = table

    def reading(self, table: Table, options: Mapping[str, Any]) -> Reading:
        """The instance for an edited table. The last answer is kept, as most reruns change nothing."""
        assert self.document
        question = (table, dict(options), self.setups, self.entry)
        if self._last is None or self._last[0] != question:
            try:
                settings = Settings(**options, setups=self.setups and io.BytesIO(self.setups[1]))
                self._last = question, self.document.read_table(self.entry, table, settings)
            except InputError as error:
                self._last = question, error
        if isinstance(self._last[1], InputError):
            raise self._last[1].with_traceback(None)
        return self._last[1]


def edited(table: Table, changes: Mapping[str, Any]) -> Table:
    """The table after the changes that `st.data_editor` reports. Columns go by their number."""
    added = [row for row in changes.get("added_rows", ()) if any(row.values())]
    gone = set(changes.get("deleted_rows", ()))
    if not (added or gone or changes.get("edited_rows")):
        return table
    kept = [job for job in range(len(table.numbers)) if job not in gone]
    columns = []
    for column in table.columns:
        key, cells = str(column.number), list(column.cells)
        for job, row in changes.get("edited_rows", {}).items():
            if key in row:
                cells[int(job)] = (row[key] or "").strip()
        new = [(row.get(key) or "").strip() for row in added]
        columns.append(replace(column, cells=[cells[job] for job in kept] + new))
    last = max(table.numbers, default=0)
    numbers = [table.numbers[job] for job in kept] + list(range(last + 1, last + 1 + len(added)))
    return replace(table, columns=columns, numbers=numbers)


def with_roles(table: Table, roles: Mapping[int, str | None]) -> Table:
    columns = [replace(column, role=roles.get(column.number, column.role)) for column in table.columns]
    return replace(table, columns=columns)


def _as_table(instance: Any) -> tuple[Table, dict[str, str]]:
    if not isinstance(instance, Instance):
        raise InputError(
            "This file is a graph, grid or puzzle, and not a set of jobs. Open it on the Own graph page."
        )
    table = Table([], range(1, instance.size + 1), may_have_totals=False)
    presets = {"problem": instance.problem}

    def add(header: str, role: str | None, values: Any) -> None:
        cells: list[str] = [Stored(value) for value in values]
        table.columns.append(Column(header, len(table.columns) + 1, cells, role))

    add("job", "name", map(instance.name, range(instance.size)))
    for key in instance.quantities():
        if QUANTITIES[key].rank == 0:
            presets[key] = str(getattr(instance, key))
        elif QUANTITIES[key].rank == 1:
            role = meaning_of(key).role
            add(ROLES[role or ""], role, getattr(instance, key))
    names = job_names(table)
    unique = len(set(names)) == len(names)
    for name, setups in zip(names, zip(*getattr(instance, "setup_times", ()), strict=True), strict=False):
        add(f"setup to {name}" if unique else "setup", "setup", setups)
    return table, presets
