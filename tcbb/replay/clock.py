"""A schedule's times as the user counts them: from the instance's start, or as dates."""

from typing import Any

from tcbb.problems.general import GeneralInstance
from tcbb.replay.words import number
from tcbb.trace import Event, Trace

_TIMES = ("time", "stored_time")


def origin_of(trace: Trace) -> float:
    """When the machine is free."""
    return float(trace.problem.start or 0) if isinstance(trace.problem, GeneralInstance) else 0


def on_users_clock(trace: Trace) -> Trace:
    """A trace's schedules count from the user's 0, but its search counts from the start. Here both agree."""
    origin = origin_of(trace)
    if not origin:
        return trace

    def shifted(event: Event) -> Event:
        times: dict[str, Any] = {key: event[key] + origin for key in _TIMES if event.get(key) is not None}
        if place := event.get("place"):
            times["place"] = place | {key: place[key] + origin for key in ("start", "end")}
        return event | times

    return Trace(trace.header, list(map(shifted, trace.events)))


def has_loose_times(trace: Trace) -> bool:
    """Where earliness costs, a later job may push the earlier ones back."""
    return trace.timed and trace.instance.get("objective") == "earliness-tardiness"


def span_in_words(trace: Trace, start: float, end: float) -> str:
    problem, clock = trace.problem, "T = " * trace.timed
    if not (isinstance(problem, GeneralInstance) and (calendar := problem.calendar)):
        return f"from {number(start)} to {clock}{number(end)}"
    first, last = map(calendar.text, calendar.span(start, end))
    if calendar.has_date and first[:10] == last[:10]:
        last = last[11:]
    return f"from {first} to {last}" + f" ({clock}{number(end)})" * trace.timed
