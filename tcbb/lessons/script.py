"""What a lesson is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from plotly.graph_objects import Figure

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
