"""One line that gives an instance's data and says how to read its graph."""

from typing import Any

from tcbb.problems import SCHEDULING

_SYMBOLS = {
    "processing_times": "p",
    "weights": "w",
    "due_date": "d",
    "due_dates": "d",
    "earliness_weight": "α",
    "earliness_weights": "α",
    "tardiness_weight": "β",
    "tardiness_weights": "β",
}
_VALUES = "g is the cost so far, h estimates the rest, and b is h improved by search."
_MOST_VALUES_SHOWN = 6


def summary(instance: dict[str, Any]) -> str:
    name = instance["problem"]
    if name not in SCHEDULING:
        return _VALUES
    data = [f"{symbol} = {_listed(instance[key])}" for key, symbol in _SYMBOLS.items() if key in instance]
    return f"{SCHEDULING[name].title} ({'; '.join(data)}). {SCHEDULING[name].node_in_words} {_VALUES}"


def _listed(value: Any) -> str:
    values = value if isinstance(value, list) else [value]
    return ", ".join(map(str, values[:_MOST_VALUES_SHOWN])) + ", …" * (len(values) > _MOST_VALUES_SHOWN)
