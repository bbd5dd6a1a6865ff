"""Predict mode: a question before a decision. The event's sentence is the explanation."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

_MOST_CHOICES = 4


class Question(NamedTuple):
    prompt: str
    choices: list[str]
    answer: int


def which_of(
    prompt: str, right: int, rivals: Iterable[int], describe: Callable[[int], str]
) -> Question | None:
    """A choice between `right` and the first few rivals, in an order that does not give it away."""
    offered = sorted([right, *islice((rival for rival in rivals if rival != right), _MOST_CHOICES - 1)])
    return Question(prompt, list(map(describe, offered)), offered.index(right)) if len(offered) > 1 else None
