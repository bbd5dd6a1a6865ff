"""The SQP case in which the best way on from a node changes with the time of arrival."""

from plotly.graph_objects import Figure

from tcbb.colours import BLUE, GREEN, GREY, ORANGE, RED
from tcbb.lessons.continuations import Line, continuations
from tcbb.lessons.gantt import mark_time
from tcbb.lessons.runs import recording
from tcbb.problems.sqp import SqpInstance

# The setups of 99 rule out all but the paths that matter.
CROSSOVER = SqpInstance(
    processing_times=[1, 8, 6, 1, 5],
    weights=[16, 7, 2, 1, 3],
    initial_setup_times=[0, 3, 99, 99, 99],
    setup_times=[
        [0, 3, 5, 99, 99],
        [4, 0, 16, 99, 99],
        [99, 99, 0, 2, 19],
        [99, 99, 99, 0, 23],
        [99, 99, 99, 4, 0],
    ],
)


class Crossover:
    """The cache hit at which the literal rule overstates the cost below a node."""

    def __init__(self) -> None:
        self.literal = recording(CROSSOVER, reuse="literal", allow_unsound=True)
        self.sound = recording(CROSSOVER)
        self.hit_step = self.literal.first("hit")
        hit, self.label = self.literal.at(self.hit_step)
        self.time, self.stored_time = hit["time"], hit["stored_time"]
        self.times = range(self.stored_time * 3 // 2 + 1)
        path = self.literal.jobs_to(self.literal.latest("generate", before=self.hit_step))
        self._ways = continuations(CROSSOVER, path)
        self._stored = hit["stored_b"] - self._square_term(self.stored_time)

    def name(self, line: Line) -> str:
        return " then ".join(map(CROSSOVER.name, line.order))

    def best_at(self, time: int) -> Line:
        return min(self._ways.lines, key=lambda line: self._cost(line, time))

    def true_cost(self, time: int) -> int:
        return self._cost(self.best_at(time), time)

    def literal_cost(self, time: int) -> int:
        return self._cost(self.best_at(self.stored_time), time)

    def sound_cost(self, time: int) -> int:
        return self._square_term(time) + self._ways.sound_bound(time, self.stored_time, self._stored)

    def _square_term(self, time: int) -> int:
        return self._ways.a * time**2

    def _cost(self, line: Line, time: int) -> int:
        return self._square_term(time) + line.b * time + line.c

    def heuristic(self, time: int) -> int:
        return self._square_term(time) + self._ways.b_min * time + self._ways.c_min

    def figure(self, sound_at: int | None = None) -> Figure:
        figure = Figure()
        for line, colour in zip(self._ways.lines, (BLUE, ORANGE), strict=True):
            stored = " (stored)" if line == self.best_at(self.stored_time) else ""
            self._draw(
                figure, self.name(line) + stored, [self._cost(line, time) for time in self.times], colour
            )
        if sound_at is None:
            mark_time(figure, self.time, f"second visit<br>T = {self.time}")
        else:
            self._draw(figure, "sound bound", list(map(self.sound_cost, self.times)), GREEN, "dash")
            self._draw(figure, "heuristic", list(map(self.heuristic, self.times)), GREY, "dot")
            figure.add_vline(sound_at, line_color=RED, line_width=2)
        mark_time(figure, self.stored_time, f"first visit<br>T = {self.stored_time}")
        figure.update_xaxes(title="T, the time of arrival at the node")
        return figure.update_yaxes(title="cost below the node, above the heuristic h").update_layout(
            hovermode="x unified"
        )

    def _draw(self, figure: Figure, name: str, costs: list[int], colour: str, dash: str = "solid") -> None:
        figure.add_scatter(
            x=list(self.times),
            y=[cost - self.heuristic(time) for time, cost in zip(self.times, costs, strict=True)],
            name=name,
            mode="lines",
            line={"color": colour, "width": 3, "dash": dash},
            hovertemplate="%{y:,}",
        )
