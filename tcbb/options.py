"""The settings of one search, checked once."""

import math
import numbers
from dataclasses import asdict, dataclass
from typing import Any

from tcbb.errors import InputError, quoted

PRESETS = ("fast", "paper")
EVICTIONS = ("lru", "none", "fifo", "random", "effort")
# The algorithms declare their own names, so `tcbb.search.settings` checks that choice.
FIXED_CHOICES = {
    "preset": PRESETS,
    "eviction": EVICTIONS,
    "successor_order": ("relaxation", "printed"),
    "ties": ("high-g", "low-g", "name", "fifo", "lifo"),
    "goal_test": ("selection", "generation"),
    "reuse": ("sound", "literal"),
}
PAPER_CACHE_SIZE = 16_384
TRACE_LIMIT = 200_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """See docs/solving.md. None means the default of the preset and problem, or no limit."""

    algorithm: str | None = None
    preset: str = "fast"
    cache_size: int | None = None
    eviction: str = "lru"
    time_limit: float | None = None
    node_limit: int | None = None
    solved_labels: bool | None = None
    early_exit: bool | None = None
    successor_order: str = "relaxation"
    ties: str = "high-g"
    reuse: str = "sound"
    allow_unsound: bool = False
    reopen: bool = True
    tree: bool = False
    goal_test: str = "selection"

    def __post_init__(self) -> None:
        for name, choices in FIXED_CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(
                    f"{name} is {quoted(getattr(self, name))}. Choose from {', '.join(choices)}."
                )
        for name in ("cache_size", "node_limit"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(getattr(self, name), name))
        for name in ("solved_labels", "early_exit", "allow_unsound", "reopen", "tree"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} is {quoted(getattr(self, name))}. Give true or false.")
            if getattr(self, name) is not None:
                object.__setattr__(self, name, bool(getattr(self, name)))
        if self.time_limit is not None:
            object.__setattr__(self, "time_limit", _seconds(self.time_limit))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def whole_number(value: object, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} is {quoted(value)}. Give a whole number, {least} or more.")
    return int(value)


def _seconds(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"time_limit is {quoted(value)}. Give a number of seconds, 0 or more.")
    return float(value) if math.isfinite(value) else None
