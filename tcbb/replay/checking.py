"""A student's own order of expansions, against the search's."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from tcbb.errors import InputError, quoted
from tcbb.replay.graph import graph_of
from tcbb.replay.guides import GUIDES
from tcbb.replay.words import counted
from tcbb.trace import Trace

_BETWEEN = re.compile(r"(?:[\s,;.→>]|-+>?)*")


class Verdict(NamedTuple):
    is_right: bool
    text: str
    step: int
    """Where the player shows it."""


def check_order(trace: Trace, text: str) -> Verdict:
    """The goal may be given at the end, or left out."""
    guide = GUIDES[trace.options["algorithm"]](trace, graph_of(trace.events))
    scene = guide.scene
    names, done = (
        _names_in(
            text,
            [*scene.labels, *trace.instance.get("heuristic", {})] if guide.is_drawn_whole else scene.labels,
        ),
        0,
    )
    goal = None
    for step, event in enumerate(trace.events):
        sentence = guide.say(event)
        if event["type"] == "goal":
            goal = scene.labels[event["node"]]
        if event["type"] == "truncated":
            return Verdict(False, f"The first {done:,} are right, and the recording ends there.", step)
        if event["type"] == "expand":
            if done == len(names):
                return Verdict(
                    False,
                    f"Right so far, but the search goes on after {counted(done, 'expansion')}.",
                    step - 1,
                )
            if (right := scene.labels[event["node"]]) != names[done]:
                reasons = [guide.why_not(names[done], event), sentence]
                opening = f"Expansion {done + 1} is {right}, not {names[done]}."
                return Verdict(False, " ".join(filter(None, [opening, *reasons])), step)
            done += 1
        scene.apply(event)
    last = len(trace.events) - 1
    if names[done:] in ([], [goal]):
        return Verdict(
            True, f"All {counted(done, 'expansion')} are right." if done != 1 else "That is right.", last
        )
    return Verdict(
        False, f"The search ends after {counted(done, 'expansion')}, before {names[done]} is expanded.", last
    )


def _names_in(text: str, labels: Iterable[str]) -> list[str]:
    """A label may hold commas and spaces itself, so the text is matched against the labels."""
    by_length = sorted(filter(None, set(labels)), key=lambda label: (-len(label), label))
    patterns = [
        r"\s*".join(map(re.escape, label.split())) + r"(?![0-9])" * label[-1].isdigit() for label in by_length
    ]
    alternatives = "|".join(f"({pattern})" for pattern in patterns if pattern) or "(?!)"
    exact, loose = re.compile(alternatives), re.compile(alternatives, re.IGNORECASE)
    labels = [label for label, pattern in zip(by_length, patterns, strict=True) if pattern]
    names, rest = [], text.strip()
    while rest:
        found = max(
            filter(None, (exact.match(rest), loose.match(rest))), key=lambda match: match.end(), default=None
        )
        if found is None or not found.lastindex:
            word = re.split(r"[,;\n]", rest)[0]
            raise InputError(f"{quoted(word)} is not a node that this search meets. Check its spelling.")
        names.append(labels[found.lastindex - 1])
        rest = rest[_BETWEEN.match(rest, found.end()).end() :]  # type: ignore[union-attr]
    if not names:
        raise InputError("Type the nodes in the order that they are expanded, with commas between them.")
    return names
