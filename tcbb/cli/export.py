"""`tcbb export`: a trace file as a web page, a Posthoc trace, GraphML or the working."""

from pathlib import Path
from typing import Annotated

import typer

from tcbb.errors import InputError


def export(
    trace: Annotated[Path, typer.Argument(metavar="TRACE.jsonl", help="A file from `tcbb solve --trace`.")],
    out: Annotated[
        Path, typer.Argument(help="Ends in .html, .trace.json (Posthoc), .graphml, .csv, .md or .tex.")
    ],
    step: Annotated[int, typer.Option(metavar="N", help="The step at which a web page opens.")] = 0,
) -> None:
    """Turn a trace file into an offline web page, a Posthoc trace, GraphML or a table of the working."""
    from tcbb.export.forms import export_for, save
    from tcbb.trace.reader import read_trace

    export_for(out.name)
    if out.resolve() == trace.resolve():
        raise InputError(f"{out} is the trace itself. Give another name to write to.")
    save(read_trace(trace), out, step)
    typer.echo(f"Wrote {out}")
