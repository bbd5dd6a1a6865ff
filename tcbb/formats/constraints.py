"""Which columns constrain the schedule. One that may do so is honoured or refused, and never dropped."""

import re
from dataclasses import replace

from tcbb.errors import InputError, quoted
from tcbb.formats.cells import is_nothing, is_number
from tcbb.formats.moments import is_moment
from tcbb.formats.precedences import Directory, directories, names_jobs
from tcbb.formats.settings import Settings
from tcbb.formats.table import Column, Table
from tcbb.problems.general.objectives import OBJECTIVES

CONSTRAINTS = ("r", "deadline", "after", "before", "final")
_ZERO = re.compile(r"0*[.,:]?0*")
_SAYS_AFTER = re.compile(r"(?i)after|not.?before")
_SAYS_BEFORE = re.compile(r"(?i)(finish|end|complete)\w*.?before")
_MOST_UNKNOWN_COLUMNS = 50


def settled(table: Table, settings: Settings) -> Table:
    """The table with the roles that its cells and the objective decide, where the headers could not."""
    table = replace(table, columns=list(map(replace, table.columns)), facts=list(map(replace, table.facts)))
    table.notes = list(table.notes)
    _settle_deadlines(table, settings)
    for column in table.columns:
        if column.role in ("r", "deadline", "after", "before") and not column.is_picked:
            _settle_job_or_time(table, column)
    _refuse_unsettled(table)
    return table


def constraining(table: Table, *roles: str) -> list[Column]:
    """The columns of these roles that ask for something."""
    return [
        column
        for column in table.columns + table.facts
        if column.role in roles and not all(_is_void(cell, column, table) for cell in set(column.cells))
    ]


def _is_void(cell: str, column: Column, table: Table) -> bool:
    if not (is_nothing(cell) or _ZERO.fullmatch(cell)):
        return False
    if column.role in ("after", "before", "precedence"):
        return not cell or not any(directory.jobs_in(cell) for directory in directories(table))
    return column.role not in ("deadline", "latest start") or is_nothing(cell)


def _settle_deadlines(table: Table, settings: Settings) -> None:
    """Alone, a deadline is the due date, unless the objective has no use for one."""
    is_hard = settings.objective is not None and not OBJECTIVES[settings.objective].needs_due_dates
    for fact in table.facts:
        if fact.role == "d" and "deadline" in fact.header.lower() and (is_hard or table.having("d")):
            fact.role = "deadline"
    if is_hard or table.having("d"):
        return
    is_given = settings.due_date_for([0]) is not None or any(fact.role == "d" for fact in table.facts)
    for column in table.having("deadline"):
        if not (is_given and len(set(column.cells)) > 1) and not _names_jobs(table, column):
            column.role = "d"
            table.notes.append(f"Alone, {column.label} is the due date, which may be missed at a cost.")


def _names_jobs(table: Table, column: Column) -> bool:
    has_words = not all(is_number(cell) or not cell for cell in column.cells[:1000])
    return has_words and any(names_jobs(column, directory) for directory in directories(table))


def _settle_job_or_time(table: Table, column: Column) -> None:
    """A header such as "start after" may be followed by a time or by a job."""
    if column.role in ("after", "before"):
        if any(map(is_moment, column.cells[:1000])) and not _names_jobs(table, column):
            is_a_time = re.search(r"(?i)(after|before)\W*$", column.header)
            column.role = ("r" if column.role == "after" else "deadline") if is_a_time else column.role
    elif (_SAYS_AFTER if column.role == "r" else _SAYS_BEFORE).search(column.header):
        other = "after" if column.role == "r" else "before"
        if _names_jobs(table, column):
            column.role = other
        elif not column.unit and names_jobs(column, directories(table)[0]) and table.having("name"):
            raise InputError(
                f"The numbers in {table.series} {column.label} could be times or jobs. For times, choose "
                f"{table.columns_option(column, column.role or '')}. For jobs, choose "
                f"{table.columns_option(column, other)}."
            )


def _refuse_unsettled(table: Table) -> None:
    series = table.series
    for column in table.having("machine"):
        machines = list({cell.casefold(): cell for cell in column.cells if cell}.values())
        if len(machines) > 1:
            count = "two" if len(machines) == 2 else f"{len(machines):,}"
            raise InputError(
                f"The jobs are on {count} machines: {series} {column.label} has {quoted(machines[0])} and "
                f"{quoted(machines[1])}. Only one machine is scheduled, so give each its own file or sheet. "
                f"To put all the jobs on one, ignore the {series} with {table.columns_option(column)}."
            )
    for column in constraining(table, "latest start"):
        raise InputError(
            f"{series.capitalize()} {column.label} gives latest starts. Add the processing times to them and "
            f"head it 'deadline', or leave it out with {table.columns_option(column)}."
        )
    for column in [*constraining(table, "precedence"), *_unknown_columns_of_jobs(table)]:
        raise InputError(
            f"{series.capitalize()} {column.label} may put jobs in order, but does not say which way. If "
            f"each job comes after those it names, choose {table.columns_option(column, 'after')}. If it "
            f"comes before them, choose {table.columns_option(column, 'before')}. To leave the {series} out, "
            f"choose {table.columns_option(column)}."
        )


def _unknown_columns_of_jobs(table: Table) -> list[Column]:
    unknown = [column for column in table.having(None)[:_MOST_UNKNOWN_COLUMNS] if not column.is_picked]
    # Some job comes first, so such a column has a gap. A column of classes A, B and C has none.
    sparse = [column for column in unknown if any(map(is_nothing, column.cells)) and any(column.cells)]
    if not (sparse and table.having("name")):
        return []
    directory = Directory(table, table.having("name")[0])
    return [
        column
        for column in sparse
        if not all(is_number(cell) or is_nothing(cell) for cell in column.cells)
        and names_jobs(column, directory)
        and not any(job in (directory.jobs_in(cell) or ()) for job, cell in enumerate(column.cells))
    ]
