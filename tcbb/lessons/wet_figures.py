"""The figures of the first lesson."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from plotly.graph_objects import Figure
from plotly.subplots import make_subplots

from tcbb.colours import BLUE, GREEN, GREY, ORANGE, RED
from tcbb.lessons.gantt import draw_gantt, mark_time
from tcbb.lessons.wet_study import Node, WetStudy, node_named

_TOP, _BOTTOM = {"row": 1, "col": 1}, {"row": 2, "col": 1}


def optimum_figure(study: WetStudy) -> Figure:
    """The best schedule, above each job's distance from the due date."""
    bars = [study.bar(row["job"], row["start"]) for row in study.run.trace.result["schedule"]]
    figure = _two_rows(top_share=0.35, shared_xaxes=True, vertical_spacing=0.02)
    draw_gantt(figure, {"best schedule": bars}, **_TOP).update_xaxes(title=None, **_TOP)
    for bar in bars:
        rate, colour = (study.alpha, BLUE) if bar.kind == "early" else (study.beta, ORANGE)
        distance = abs(bar.end - study.due)
        figure.add_scatter(
            x=[bar.end, study.due],
            y=[f"{bar.text} costs {rate} × {distance} = {rate * distance}"] * 2,
            mode="lines+markers",
            line={"color": colour, "width": 5},
            marker={"size": [14, 0], "opacity": 1},
            hovertext=f"{bar.text} ends at {bar.end}",
            hoverinfo="text",
            showlegend=False,
            **_BOTTOM,
        )
    figure.update_yaxes(autorange="reversed", **_BOTTOM).update_xaxes(title="time", showgrid=True, **_BOTTOM)
    figure.add_vline(study.due, line_dash="dash", line_color=GREY, **_BOTTOM)
    return mark_time(figure, study.due, f"due date d = {study.due}", **_TOP)


def matching_figure(study: WetStudy) -> Figure:
    figure = _two_rows(top_share=0.66, vertical_spacing=0.1)
    _draw_matching(figure, study, 0, **_TOP)
    draw_gantt(figure, {"relaxed<br>schedule": study.relaxed_schedule(study.s, 0)}, **_BOTTOM)
    return mark_time(figure, study.due, f"d = {study.due}", **_BOTTOM)


def multiplier_figure(study: WetStudy, multiplier: int) -> Figure:
    figure = _two_rows(top_share=0.5, vertical_spacing=0.1)
    _draw_matching(figure, study, multiplier, **_TOP)
    _draw_curve(figure, study, study.s, study.multipliers(study.s, two_sided=False), BLUE, "L(λ)", **_BOTTOM)
    _point_at(figure, study, study.s, multiplier, f"L({multiplier})", **_BOTTOM)
    return figure.update_layout(showlegend=False)


def forgetting_figure(study: WetStudy) -> Figure:
    s, n = study.s, study.n
    place = study.run.events[study.expand_step]["place"]
    relaxed = study.relaxed_schedule(n, study.multiplier(n))
    rows = {
        f"relaxed at s<br>h(s) = {study.h(s)}": study.relaxed_schedule(s, study.multiplier(s)),
        f"fixed by the arc<br>c = {study.cost}": [study.bar(place["job"], place["start"], "already fixed")],
        f"relaxed at n<br>h(n) = {study.h(n)}": relaxed,
        f"best real at n<br>costs {study.true_cost(n)}": study.best_schedule(n),
    }
    figure = draw_gantt(Figure(), rows)
    if study.two_sided_h(n) > study.h(n):
        _shade(figure, n.start, relaxed[0].start, 1.6, 2.4, "left idle")
        if place["start"] == study.block_end(n):
            _shade(figure, place["start"], min(relaxed[-1].end, place["end"]), 0.6, 2.4, "overlap")
    return mark_time(figure, study.due, f"d = {study.due}")


def two_sided_figure(study: WetStudy) -> Figure:
    n, figure = study.n, _two_rows(top_share=0.6, vertical_spacing=0.18)
    one_sided, two_sided = study.multiplier(n), study.multiplier(n, two_sided=True)
    multipliers = study.multipliers(n, two_sided=True)
    _draw_curve(
        figure, study, n, range(multipliers.start, 1), GREEN, "λ < 0: valid once the start is fixed", **_TOP
    )
    _draw_curve(figure, study, n, range(multipliers.stop), BLUE, "λ ≥ 0: the paper's range", **_TOP)
    _point_at(figure, study, n, one_sided, "h(n)", **_TOP)
    if study.two_sided_h(n) > study.h(n):
        _point_at(figure, study, n, two_sided, "two-sided h(n)", **_TOP)
    rows = {
        f"relaxed at n<br>λ = {value}".replace("-", "−"): study.relaxed_schedule(n, value)
        for value in (one_sided, two_sided)
    }
    draw_gantt(figure, rows, **_BOTTOM).update_traces(showlegend=False, **_BOTTOM)
    mark_time(figure, n.start, f"I = {n.start}", **_BOTTOM)
    return mark_time(figure, study.due, f"d = {study.due}", **_BOTTOM)


def space_figure(study: WetStudy) -> Figure:
    """Every arc between two (U, I) nodes, with the inconsistent ones marked."""
    inner = [arc for arc in study.space.edges if not {"start", "goal"} & set(arc)]
    figure = Figure()
    _draw_arcs(
        figure, [arc for arc in inner if study.excess(*arc) <= 0], "consistent", "rgba(120,131,148,0.45)", 1
    )
    _draw_arcs(figure, study.inconsistent, "inconsistent", RED, 2.5)
    ends = [(node_named(tail), node_named(head)) for tail, head in study.inconsistent]
    figure.add_scatter(
        x=[(tail.start + head.start) / 2 for tail, head in ends],
        y=[tail.unscheduled - 0.5 for tail, _ in ends],
        hovertext=[f"{tail} → {head}: {study.inequality(tail, head)}" for tail, head in study.inconsistent],
        hoverinfo="text",
        mode="markers",
        marker={"color": RED, "size": 7, "symbol": "diamond"},
        showlegend=False,
    )
    for name, node in (("s", study.s), ("n", study.n)):
        figure.add_annotation(
            x=node.start, y=node.unscheduled, text=f"<b>{name}</b>", ax=-26, ay=0, arrowcolor=GREY
        )
    figure.update_xaxes(title="I, the time at which the block starts", zeroline=False)
    return figure.update_yaxes(title="U, the jobs in the block", dtick=1).update_layout(showlegend=True)


def _two_rows(*, top_share: float, **options: Any) -> Figure:
    return make_subplots(rows=2, cols=1, row_heights=[top_share, 1 - top_share], **options)


def _draw_matching(figure: Figure, study: WetStudy, multiplier: int, **cell: Any) -> None:
    """Jobs above, longest first, and below them the positions in machine order."""
    relaxed = study.relaxed(study.s, multiplier)
    for rank, pair in enumerate(relaxed.matching):
        colour = BLUE if pair.early else ORANGE
        figure.add_scatter(
            x=[rank, relaxed.order.index(pair.job)],
            y=[1, 0],
            mode="lines+markers+text",
            text=[f"{study.instance.name(pair.job)}<br>{pair.length}", str(pair.weight)],
            textfont={"color": "white", "size": [15, 19]},
            line={"color": colour, "width": 3},
            marker={"size": [50, 42], "symbol": ["square", "circle"], "opacity": 1},
            hovertext=f"{pair.weight} × {pair.length} = {pair.weight * pair.length}",
            hoverinfo="text",
            showlegend=False,
            **cell,
        )
    early, jobs = sum(pair.early for pair in relaxed.matching), len(relaxed.matching)
    sides = [
        ("early: λ, λ + α, …" if multiplier else "early: 0, α, 2α, …", BLUE),
        ("tardy: …, 2β, β", ORANGE),
    ]
    for (text, colour), (left, right) in zip(sides, pairwise([0, early, jobs]), strict=True):
        if right > left:
            place = {"x": (left + right - 1) / 2, "y": 0, "yshift": -36, "showarrow": False}
            figure.add_annotation(text=f"<b>{text}</b>", font_color=colour, **place, **cell)
    figure.update_xaxes(visible=False, range=[-0.5, jobs - 0.5], **cell)
    ticks = ["weight of<br>each position", "jobs,<br>longest first"]
    figure.update_yaxes(
        tickvals=[0, 1], ticktext=ticks, range=[-0.35, 1.25], showgrid=False, zeroline=False, **cell
    )


def _draw_curve(
    figure: Figure, study: WetStudy, node: Node, multipliers: range, colour: str, name: str, **cell: Any
) -> None:
    figure.add_scatter(
        x=list(multipliers),
        y=[study.relaxed(node, multiplier).bound for multiplier in multipliers],
        name=name,
        mode="lines+markers",
        line={"color": colour, "width": 3},
        hovertemplate="L(%{x}) = %{y}<extra></extra>",
        **cell,
    )
    figure.update_xaxes(title="λ", dtick=max(study.alpha, study.beta), **cell)
    figure.update_yaxes(title=f"L(λ) at {node}", **cell)


def _point_at(figure: Figure, study: WetStudy, node: Node, multiplier: int, name: str, **cell: Any) -> None:
    bound = study.relaxed(node, multiplier).bound
    marker = {"color": RED, "size": 16, "symbol": "circle-open", "line_width": 3}
    figure.add_scatter(x=[multiplier], y=[bound], marker=marker, showlegend=False, hoverinfo="skip", **cell)
    text = f"<b>{name} = {bound}</b>"
    figure.add_annotation(
        x=multiplier, y=bound, text=text, showarrow=False, xanchor="left", xshift=8, yshift=20, **cell
    )


def _shade(figure: Figure, start: float, end: float, top: float, bottom: float, text: str) -> None:
    line = {"color": RED, "width": 2.5, "dash": "dot"}
    figure.add_shape(
        type="rect", x0=start, x1=end, y0=top, y1=bottom, line=line, fillcolor="rgba(226,59,78,0.1)"
    )
    middle = {"x": (start + end) / 2, "y": (top + bottom) / 2, "showarrow": False}
    figure.add_annotation(text=f"<b>{text}</b>", font_color=RED, **middle)


def _draw_arcs(figure: Figure, arcs: Iterable[tuple[str, str]], name: str, colour: str, width: float) -> None:
    points = [point for arc in arcs for point in (*map(node_named, arc), (None, None))]
    figure.add_scatter(
        x=[start for _, start in points],
        y=[unscheduled for unscheduled, _ in points],
        name=name,
        mode="lines",
        line={"color": colour, "width": width},
        hoverinfo="skip",
    )
