"""`tcbb export`: a trace file as a web page, a Posthoc trace or GraphML."""

from pathlib import Path
from typing import Annotated

import typer

from tcbb.errors import InputError


def export(
    trace: Annotated[Path, typer.Argument(metavar="TRACE.jsonl", help="A file from `tcbb solve --trace`.")],
    out: Annotated[Path, typer.Argument(help="Ends in .html, .trace.json (Posthoc) or .graphml.")],
) -> None:
    """Turn a trace file into an offline web page, a Posthoc trace or GraphML."""
    from tcbb.export import export_for
    from tcbb.trace.reader import read_trace

    form = export_for(out.name)
    if out.resolve() == trace.resolve():
        raise InputError(f"{out} is the trace itself. Give another name to write to.")
    text = form.render(read_trace(trace))
    try:
        out.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {out}: {error.strerror}.") from None
    typer.echo(f"Wrote {out}")
