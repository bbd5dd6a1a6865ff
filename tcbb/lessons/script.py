"""What a lesson is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from plotly.graph_objects import Figure

from tcbb.replay.words import with_separators
from tcbb.trace import Trace


@dataclass(frozen=True)
class Replay:
    """The player, paused at `step`."""

    traces: Sequence[Trace]
    step: int
    titles: Sequence[str] | None = None
    marked_arcs: Sequence[tuple[str, str, str]] = ()


@dataclass(frozen=True)
class Choice:
    text: str
    right: bool
    why: str


@dataclass(frozen=True)
class Scene:
    """Markdown, and what it talks about. With `choices`, the text is a question."""

    text: str
    exhibit: Replay | Figure
    choices: Sequence[Choice] = ()

    def __post_init__(self) -> None:
        """The lessons' numbers are worked out as they are drawn, so any of them may turn out large."""
        choices = [
            Choice(with_separators(each.text), each.right, with_separators(each.why)) for each in self.choices
        ]
        vars(self).update(text=with_separators(self.text), choices=choices)
        if isinstance(self.exhibit, Replay):
            marks = [(tail, head, with_separators(note)) for tail, head, note in self.exhibit.marked_arcs]
            vars(self)["exhibit"] = replace(self.exhibit, marked_arcs=marks)
        else:
            _separate_thousands(self.exhibit)


def _separate_thousands(figure: Figure) -> None:
    def separated(texts: Any) -> Any:
        if isinstance(texts, tuple):
            return tuple(map(separated, texts))
        return with_separators(texts) if isinstance(texts, str) else texts

    figure.for_each_annotation(lambda note: note.update(text=separated(note.text)))
    figure.for_each_trace(
        lambda line: line.update(text=separated(line.text), hovertext=separated(line.hovertext))
    )
    figure.for_each_yaxis(lambda axis: axis.update(ticktext=separated(axis.ticktext)))
    for update in (figure.update_xaxes, figure.update_yaxes):
        update(separatethousands=True, exponentformat="none")


@dataclass(frozen=True)
class Knob:
    label: str
    values: Sequence[Any]
    default: Any


@dataclass(frozen=True)
class Stop:
    """`draw` is given the knob's value, if there is a knob. Nothing is searched until it is called."""

    title: str
    draw: Callable[..., Scene]
    knob: Knob | None = None


def table(header: Sequence[str], *rows: Sequence[object]) -> str:
    """A Markdown table with a name and then numbers in each row."""
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
