"""Figures and tables on a page."""

from collections.abc import Mapping, Sequence

# Plotly uses pandas once it is in sys.modules, even if another page's thread is still importing it.
import pandas  # noqa: F401
import streamlit as st
from plotly.graph_objects import Figure

# Streamlit fades axis labels, which then wash out on a projector.
_STYLE = """<style>
.stPlotlyChart text {fill-opacity: 1 !important}
.st-key-chart {height: max(420px, %s) !important; flex: none}
</style>"""


def show_chart(figure: Figure, *, key: str, alt: str, spare: int | None = None) -> None:
    """The page's one figure. If nothing follows it, it may be as tall as the window less `spare` pixels."""
    figure.update_layout(
        font_size=15,
        legend={"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "font_size": 14},
        margin={"l": 10, "r": 10, "t": 80, "b": 10},
    )
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(tickfont_size=14, title_font_size=15, automargin=True)
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d"],
        "toImageButtonOptions": {"scale": 2, "filename": key},
    }
    st.html(_STYLE % ("0px" if spare is None else f"100vh - {spare}px"))
    with st.container(key="chart", height=420, border=False):
        st.plotly_chart(figure, key=key, alt=alt, height="stretch", config=config)


def show_table(rows: Sequence[Mapping[str, object]]) -> None:
    """A name and then figures in each row. The cells are Markdown."""
    st.html("<style>.stTable :is(td, th):not(:first-child) {text-align: right !important}</style>")
    st.table(rows, hide_index=True, border="horizontal")
