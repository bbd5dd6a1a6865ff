"""The points of the occupancy and bounds charts."""

from typing import Any

from tcbb.trace import Event

_MOST_POINTS = 1_500
_MOST_EVICTION_MARKS = 200


def by_step(events: list[Event]) -> dict[str, Any]:
    samples = [(step, event["cache"], event["lower"], event["upper"]) for step, event in enumerate(events)]
    # An eviction is marked where the cache was full, just before it.
    marks = [(step, event["cache"] + 1) for step, event in enumerate(events) if event["type"] == "evict"]
    return _chart(samples, marks)


def by_nodes_generated(series: list[dict[str, Any]]) -> dict[str, Any]:
    """For a run that is longer than its replay."""
    samples = [(row["generated"], row["cache"], row["lower_bound"], row["objective"]) for row in series]
    marks = [
        (row["generated"], row["cache"])
        for at, row in enumerate(series)
        if row["evictions"] > (series[at - 1]["evictions"] if at else 0)
    ]
    return _chart(samples, marks)


def _chart(samples: list[tuple[Any, ...]], marks: list[tuple[int, int]]) -> dict[str, Any]:
    turns = [row for at, row in enumerate(samples[:-1]) if at == 0 or row[1:] != samples[at - 1][1:]]
    rows = _thinned(turns, _MOST_POINTS) + samples[-1:]
    columns = {name: [row[at] for row in rows] for at, name in enumerate(("x", "cache", "lower", "upper"))}
    return {**columns, "evictions": _thinned(marks, _MOST_EVICTION_MARKS)}


def _thinned(rows: list[Any], most: int) -> list[Any]:
    return rows[:: len(rows) // most + 1]
