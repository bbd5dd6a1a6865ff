"""Small Gantt charts, one schedule to a row."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from plotly.graph_objects import Figure

from tcbb.colours import BLUE, GREEN, GREY, ORANGE

_LOOKS = {
    "early": (BLUE, ""),
    "tardy": (ORANGE, ""),
    "already fixed": (GREY, ""),
    "path into the node": (BLUE, ""),
    "below the node": (GREEN, ""),
    "setup": (GREY, "/"),
}


class Bar(NamedTuple):
    text: str
    start: float
    end: float
    kind: str


def draw_gantt(figure: Figure, rows: Mapping[str, Sequence[Bar]], **cell: Any) -> Figure:
    """`cell` is a subplot's row and col. The first row is at y = 0, on top."""
    placed = [(row, bar) for row, bars in enumerate(rows.values()) for bar in bars]
    for kind in dict.fromkeys(bar.kind for _, bar in placed):
        levels, bars = zip(*((row, bar) for row, bar in placed if bar.kind == kind), strict=True)
        colour, pattern = _LOOKS[kind]
        figure.add_bar(
            name=kind,
            orientation="h",
            y=levels,
            base=[bar.start for bar in bars],
            x=[bar.end - bar.start for bar in bars],
            width=0.55 if cell or len(rows) > 2 else 0.35,
            text=[bar.text for bar in bars],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": "white", "size": 16},
            hovertext=[f"{bar.text or kind}: {bar.start} to {bar.end}" for bar in bars],
            hoverinfo="text",
            marker={"color": colour, "pattern_shape": pattern, "line": {"color": "white", "width": 1.5}},
            **cell,
        )
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=list(rows),
        range=[len(rows) - 0.5, -0.6],
        showgrid=False,
        zeroline=False,
        **cell,
    )
    figure.update_xaxes(title="time", showgrid=True, rangemode="tozero", **cell)
    return figure.update_layout(barmode="overlay", showlegend=True)


def mark_time(figure: Figure, time: float, text: str, **cell: Any) -> Figure:
    line = {"line_dash": "dash", "line_color": GREY, "line_width": 2}
    return figure.add_vline(time, annotation_text=text, annotation_position="top", **line, **cell)
