"""A schedule of any length: the whole machine as one strip, and a few of its jobs a row each."""

import html
from typing import Any

from plotly.graph_objects import Bar, Figure, Scatter

from tcbb.colours import BLUE, GREY, ORANGE, PURPLE

Columns = dict[str, list[Any]]

ROWS_IN_VIEW = 12
# Past this many bars the strip draws runs of neighbouring jobs as one.
_MOST_BARS = 150
_LONGEST_LABEL = 22


def gantt_figure(table: Columns, first: int, time_unit: str | None) -> Figure:
    """A row for each job from position `first` (counted from 0), below a strip if there are more."""
    shown = range(first, min(first + ROWS_IN_VIEW, len(table["name"])))
    figure = Figure(_bars(table, [range(at, at + 1) for at in shown], in_rows=True))
    setups = [at for at in shown if "setup" in table and table["setup"][at]]
    if setups:
        figure.add_bar(
            name="Setup",
            y=setups,
            base=[table["start"][at] - table["setup"][at] for at in setups],
            x=[table["setup"][at] for at in setups],
            orientation="h",
            marker={"color": GREY, "opacity": 0.55},
            hovertemplate="Setup: %{customdata}<extra></extra>",
            customdata=[table["setup"][at] for at in setups],
        )
    left, right = table["start"][first], table["end"][shown[-1]]
    left -= table["setup"][first] if "setup" in table else 0
    is_whole = len(shown) == len(table["name"])
    if "due_date" in table:
        figure.add_trace(_due_dates(table, shown))
        dates = [date for date in table["due_date"] if is_whole and date <= 2 * right - left]
        left, right = min([left, *dates]), max([right, *dates])
    margin = (right - left) / 100
    figure.update_layout(barmode="overlay", bargap=0.25, showlegend=len(figure.data) > 1)
    title = f"Time ({time_unit})" if time_unit else "Time"
    figure.update_xaxes(title=title, range=[left - margin, right + margin], showgrid=True, tickformat=",~f")
    figure.update_yaxes(
        tickvals=list(shown),
        ticktext=[_label(table["name"][at]) for at in shown],
        range=[shown[-1] + 0.5, first - 0.5],
        showgrid=False,
        zeroline=False,
        fixedrange=True,
    )
    if not is_whole:
        _add_strip(figure, table, shown)
    return figure


def _add_strip(figure: Figure, table: Columns, shown: range) -> None:
    """The whole schedule on one line, with a frame around the jobs that have rows."""
    jobs = len(table["name"])
    step = -(-jobs // _MOST_BARS)
    for bar in _bars(table, [range(at, min(at + step, jobs)) for at in range(0, jobs, step)], in_rows=False):
        is_new = all(trace.name != bar.name for trace in figure.data)
        figure.add_trace(bar.update(xaxis="x2", yaxis="y2", showlegend=is_new))
    frame = {"x0": table["start"][shown[0]], "x1": table["end"][shown[-1]], "y0": -0.55, "y1": 0.55}
    figure.add_shape(type="rect", xref="x2", yref="y2", **frame, line={"color": PURPLE, "width": 3})
    figure.update_layout(
        showlegend=len({trace.name for trace in figure.data}) > 1,
        yaxis_domain=[0, 0.77],
        xaxis2={"anchor": "y2", "tickformat": ",~f"},
        yaxis2={"domain": [0.88, 1], "anchor": "x2", "range": [-0.6, 0.6], "fixedrange": True},
    )
    figure.update_layout(
        yaxis2={"tickvals": [0], "ticktext": ["All jobs"], "showgrid": False, "zeroline": False}
    )


def _bars(table: Columns, runs: list[range], in_rows: bool) -> list[Bar]:
    bars = []
    on_time = "On time or early" if "tardiness" in table else "Job"
    for is_late, name, colour in ((False, on_time, BLUE), (True, "Late", ORANGE)):
        chosen = [run for run in runs if (2 * _late_in(table, run) > len(run)) == is_late]
        if not chosen:
            continue
        # Stripes tell late jobs apart without colour; on the strip, shades tell neighbours apart.
        stripes = {"pattern": {"shape": "/" if is_late else "", "fillmode": "overlay", "fgopacity": 0.35}}
        shades = {"opacity": [0.75 if run[0] // len(runs[0]) % 2 else 1 for run in chosen]}
        bars.append(
            Bar(
                name=name,
                legendgroup=name,
                y=[run[0] if in_rows else 0 for run in chosen],
                base=[table["start"][run[0]] for run in chosen],
                x=[table["end"][run[-1]] - table["start"][run[0]] for run in chosen],
                orientation="h",
                marker={"color": colour, "line_width": 0, **(stripes if in_rows else shades)},
                hovertext=[_hover(table, run) for run in chosen],
                hoverinfo="text",
            )
        )
    return bars


def _late_in(table: Columns, run: range) -> int:
    return sum(map(bool, table.get("tardiness", [])[run.start : run.stop]))


def _due_dates(table: Columns, shown: range) -> Scatter:
    dates = [table["due_date"][at] for at in shown]
    if "earliness" in table:
        line = {"color": PURPLE, "dash": "dash", "width": 2.5}
        where = {"x": dates[:1] * 2, "y": [shown[0] - 0.5, shown[-1] + 0.5], "mode": "lines", "line": line}
    else:
        marker = {"color": PURPLE, "symbol": "diamond", "size": 11, "line": {"color": "white", "width": 1}}
        where = {"x": dates, "y": list(shown), "mode": "markers", "marker": marker}
    return Scatter(name="Due date", hovertemplate="Due at %{x}<extra></extra>", **where)


def _label(name: str) -> str:
    return html.escape(name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…", quote=False)


def _hover(table: Columns, run: range) -> str:
    at, span = run[0], f"{table['start'][run[0]]:,} to {table['end'][run[-1]]:,}"
    if len(run) > 1:
        late = f"<br>{_late_in(table, run):,} late" * ("tardiness" in table)
        return f"Positions {at + 1:,} to {run[-1] + 1:,}<br>Time {span}{late}"
    name = html.escape(table["name"][at][:80], quote=False)
    return f"<b>{name}</b><br>Position {at + 1:,}, {span}<br>Cost {table['cost'][at]:,}"
