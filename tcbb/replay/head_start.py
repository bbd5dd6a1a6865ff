"""The sentences for what happens before a search."""

from typing import Any

from tcbb.replay.words import number, percentage
from tcbb.result import relative_gap
from tcbb.trace import Event


def better_schedule(event: Event, before: Any) -> str:
    by, cost = event.get("by", "a heuristic"), number(event["objective"])
    if before is None:
        return f"Before the search, {by} gives a schedule of cost {cost}: the one to beat."
    return f"{_capital(by)} gives a better schedule: {cost}, down from {number(before)}.{_gap(event)}"


def higher_bound(event: Event) -> str:
    by, bound = _capital(event["by"]), number(event["lower"])
    return f"{by} shows that no schedule costs less than {bound}.{_gap(event)}"


def fewer_choices(event: Event) -> str:
    left = f"{event['left']:,} {'is' if event['left'] == 1 else 'are'}" if event["left"] else "none is"
    return (
        f"The bound rules out what cannot beat {number(event['upper'])}: of {event['total']:,} "
        f"{event['choices']}, {left} left open."
    )


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _gap(event: Event) -> str:
    if event["upper"] is None or event["lower"] is None:
        return ""
    gap = relative_gap(event["upper"], event["lower"])
    return f" The gap is {percentage(gap)}." if gap else " That closes the gap."
