"""The player, which replays traces in the browser. Only `show_player` needs Streamlit."""

from collections.abc import Sequence

from tcbb.trace import Trace


def show_player(
    traces: Trace | Sequence[Trace],
    *,
    key: str,
    step: int | None = None,
    titles: Sequence[str] | None = None,
    marked_arcs: Sequence[tuple[str, str, str]] = (),
    compact: bool = False,
    height: int | None = None,
) -> int:
    """Show one trace, or two side by side under one set of controls. Returns the step last paused at.

    `step` is an index into `trace.events`; whenever it changes, the player goes there. `marked_arcs` are
    (parent's label, child's label, short note). `compact` leaves out the pseudocode and the charts, for a
    narrow column. `height` is in pixels; by default the player takes most of the window's height.
    """
    return step or 0


def standalone_html(trace: Trace) -> str:
    """The replay as one web page that needs no network."""
    raise NotImplementedError
