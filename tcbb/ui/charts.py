"""The look of the figures and tables on the teaching pages. The colours read on both themes."""

from collections.abc import Mapping, Sequence
from typing import Any

# Plotly uses pandas once it is in sys.modules, even if another page's thread is still importing it.
import pandas  # noqa: F401
import streamlit as st
from plotly.graph_objects import Figure

BLUE, ORANGE, GREEN, PURPLE, GREY, RED = "#2f74d8", "#c9690a", "#16896b", "#9660c9", "#788394", "#e23b4e"
SERIES_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, GREY, RED, "#1b9db3", "#a08c14")
SERIES_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star", "cross")
# Streamlit fades axis labels, which then wash out on a projector.
_STYLE = """<style>
.stPlotlyChart text {fill-opacity: 1 !important}
.st-key-chart {height: max(420px, 100vh - %dpx) !important; flex: none}
</style>"""


def series_style(number: int) -> dict[str, Any]:
    """A line that differs from its neighbours by marker as well as colour."""
    at = number % len(SERIES_COLOURS)
    return {
        "mode": "lines+markers",
        "line": {"color": SERIES_COLOURS[at], "width": 2.5},
        "marker": {"color": SERIES_COLOURS[at], "symbol": SERIES_SYMBOLS[at], "size": 9},
    }


def show_chart(figure: Figure, *, key: str, alt: str, spare: int) -> None:
    """The page's one figure, as tall as the window less `spare` pixels."""
    figure.update_layout(
        font_size=15,
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font_size": 14},
        margin={"l": 10, "r": 10, "t": 50, "b": 10},
    )
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=14, title_font_size=15, automargin=True)
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d"],
        "toImageButtonOptions": {"scale": 2, "filename": key},
    }
    st.html(_STYLE % spare)
    with st.container(key="chart", height=420, border=False):
        st.plotly_chart(figure, key=key, alt=alt, height="stretch", config=config)


def show_table(rows: Sequence[Mapping[str, object]]) -> None:
    """A name and then figures in each row. The cells are Markdown."""
    st.html("<style>.stTable :is(td, th):not(:first-child) {text-align: right !important}</style>")
    st.table(rows, hide_index=True, border="horizontal")
