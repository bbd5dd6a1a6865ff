"""The player, which replays traces in the browser. Only `show_player` needs Streamlit."""

from collections.abc import Sequence

from tcbb.replay.script import build_script
from tcbb.trace import Trace
from tcbb.ui.player import assets

__all__ = ["show_player", "standalone_html"]

# What is left under the menu and a row of widgets. A tall window also spares a line for a caption.
_REST_OF_THE_WINDOW = "max(100vh - 184px, min(100vh - 152px, 620px))"
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>A search, replayed by tcbb</title>
<style>
body {{ margin: 12px; }}
body > .tp {{ height: calc(100vh - 24px); }}
@media (prefers-color-scheme: dark) {{ body {{ background: #11161d; }} }}
{css}
</style>
<body>
<noscript>This replay needs JavaScript.</noscript>
<script>{plotly}</script>
<script type="module">
{javascript}
mountPage("{script}");
</script>
</html>
"""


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
    from tcbb.ui.player.component import mount

    return mount(
        [traces] if isinstance(traces, Trace) else list(traces),
        key=key,
        step=step,
        titles=titles,
        marked_arcs=marked_arcs,
        compact=compact,
        height=_REST_OF_THE_WINDOW if height is None else f"{height}px",
    )


def standalone_html(trace: Trace) -> str:
    """The replay as one web page that needs no network."""
    script = assets.pack_script(build_script([trace]))
    return _PAGE.format(
        css=assets.css(), plotly=assets.plotly(), javascript=assets.javascript(), script=script
    )
