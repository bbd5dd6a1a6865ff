"""The search's options, shared by the commands that solve. Each is named after a keyword of `tcbb.solve`."""

from typing import Annotated, Any

import typer

from tcbb.search.settings import CHOICES


def _option(help: str, *names: str, metavar: str | None = None, panel: str = "Search") -> Any:
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel)


def _choice(name: str, help: str, panel: str = "Search") -> Any:
    return _option(f"{help}: {', '.join(CHOICES[name])}.", metavar="NAME", panel=panel)


AlgorithmOption = Annotated[
    str | None, _choice("algorithm", "The search (by default etcbb, unless there are cycles)")
]
PresetOption = Annotated[str, _choice("preset", "Our best bounds, or the paper's")]
EvictionOption = Annotated[str, _choice("eviction", "Which entry a full cache gives up")]
CacheSizeOption = Annotated[
    int | None,
    _option("The most nodes to store. Default: 512 MiB of them, or 16384 under paper.", metavar="N"),
]
TimeLimitOption = Annotated[float | None, _option("Stop after this many seconds.", metavar="S")]
NodeLimitOption = Annotated[int | None, _option("Stop after generating this many nodes.", metavar="N")]
SolvedLabelsOption = Annotated[
    bool | None, _option("Label nodes SOLVED.", "--solved-labels/--no-solved-labels", panel="Teaching")
]
EarlyExitOption = Annotated[
    bool | None,
    _option("Leave a node once a path meets its b-value.", "--early-exit/--no-early-exit", panel="Teaching"),
]
SuccessorOrderOption = Annotated[str, _choice("successor_order", "Which side WET tries first", "Teaching")]
TiesOption = Annotated[str, _choice("ties", "Which of two equal nodes goes first", "Teaching")]
ReuseOption = Annotated[str, _choice("reuse", "How SQP carries a stored value to a new time", "Teaching")]
AllowUnsoundOption = Annotated[
    bool, _option("Run an unsound pairing. It never reports optimal.", "--allow-unsound", panel="Teaching")
]
ReopenOption = Annotated[
    bool, _option("Whether a cheaper path reopens a closed node.", "--reopen/--no-reopen", panel="Teaching")
]
TreeOption = Annotated[bool, _option("Tree search: detect no duplicates.", "--tree", panel="Teaching")]
GoalTestOption = Annotated[str, _choice("goal_test", "When a node is tested for being a goal", "Teaching")]
