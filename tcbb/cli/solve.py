"""`tcbb solve`."""

import json
import sys
from dataclasses import fields
from pathlib import Path
from typing import Annotated

import typer

from tcbb import formats, solver
from tcbb.cli import reading, searching
from tcbb.errors import InputError
from tcbb.formats.settings import Settings
from tcbb.options import TRACE_LIMIT, Options


def solve(
    context: typer.Context,
    file: Annotated[
        str, typer.Argument(help="An instance, job table or OR-Library file; - for standard input.")
    ],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")
    ] = False,
    output: Annotated[Path | None, typer.Option(help="Save the schedule as .csv, .xlsx or .json.")] = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Add the order as given, SPT, WSPT, EDD and critical ratio.")
    ] = False,
    order: Annotated[
        str | None, typer.Option(metavar="JOBS", help='Compare an order of your own too, such as "B,A,C".')
    ] = None,
    trace: Annotated[Path | None, typer.Option(help="Record the search as JSON Lines.")] = None,
    trace_limit: Annotated[int, typer.Option(metavar="N", help="The most events to record.")] = TRACE_LIMIT,
    trace_from: Annotated[
        int, typer.Option(metavar="N", help="Record from the point where N nodes have been generated.")
    ] = 0,
    algorithm: searching.AlgorithmOption = Options.algorithm,
    preset: searching.PresetOption = Options.preset,
    cache_size: searching.CacheSizeOption = None,
    eviction: searching.EvictionOption = Options.eviction,
    time_limit: searching.TimeLimitOption = None,
    node_limit: searching.NodeLimitOption = None,
    objective: reading.ObjectiveOption = None,
    problem: reading.ProblemOption = None,
    due_date: reading.DueDateOption = None,
    due_factor: reading.DueFactorOption = None,
    earliness_weight: reading.EarlinessWeightOption = None,
    tardiness_weight: reading.TardinessWeightOption = None,
    columns: reading.ColumnsOption = None,
    instance: reading.InstanceOption = None,
    setups: reading.SetupsOption = None,
    changeover: reading.ChangeoverOption = None,
    start: reading.StartOption = None,
    working_hours: reading.WorkingHoursOption = None,
    time_unit: reading.TimeUnitOption = None,
    date_order: reading.DateOrderOption = None,
    sheet: reading.SheetOption = None,
    encoding: reading.EncodingOption = None,
    decimal: reading.DecimalOption = None,
    jobs: reading.JobsOption = None,
    solved_labels: searching.SolvedLabelsOption = None,
    early_exit: searching.EarlyExitOption = None,
    successor_order: searching.SuccessorOrderOption = Options.successor_order,
    ties: searching.TiesOption = Options.ties,
    reuse: searching.ReuseOption = Options.reuse,
    allow_unsound: searching.AllowUnsoundOption = False,
    reopen: searching.ReopenOption = True,
    tree: searching.TreeOption = False,
    goal_test: searching.GoalTestOption = Options.goal_test,
) -> None:
    """Find a schedule and prove it optimal. Ctrl-C prints the best one so far."""
    from tcbb.cli.terminal import live_progress, print_result, printable

    options = Options(**{field.name: context.params[field.name] for field in fields(Options)})
    _refuse_overwriting({"FILE": Path(file), "--setups": setups, "--trace": trace, "--output": output})
    if output:
        formats.check_output_path(output)
    read = formats.read(file, **{field.name: context.params[field.name] for field in fields(Settings)})
    for note in read.notes:
        print(printable(note), file=sys.stderr)
    with live_progress() as progress:
        result = solver.solve(
            read.instance,
            trace=trace,
            trace_limit=trace_limit,
            trace_from=trace_from,
            progress=progress,
            compare=compare,
            order=order,
            **options.to_dict(),
        )
    # Printed first, so that a failure to save loses nothing.
    if as_json:
        print(json.dumps(result.to_dict()))
    else:
        print_result(result, read.instance)
    if output:
        formats.write_schedule(result, read.instance, output)
    if result.stop_reason == "cancelled":
        raise typer.Abort


def _refuse_overwriting(paths: dict[str, Path | None]) -> None:
    seen: dict[Path, str] = {}
    for role, path in paths.items():
        if path is not None and seen.setdefault(path.resolve(), role) != role:
            raise InputError(
                f"{role} and {seen[path.resolve()]} are both {path}. Give {role} a file of its own."
            )
