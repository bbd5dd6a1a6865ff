"""Greedy best-first search: the open node of least h comes first."""

from typing import Any

from tcbb.search.algorithm import Algorithm
from tcbb.search.frontier import CONVENTIONS, EVENTS, Frontier
from tcbb.search.nodes import Node


class _Greedy(Frontier):
    def value(self, node: Node) -> Any:
        return node.h


GREEDY = Algorithm(
    name="greedy",
    title="Greedy",
    search=_Greedy.search,
    options=(*CONVENTIONS, "reopen"),
    events=EVENTS,
    no_promise=lambda problem, options: "Greedy search ignores the cost so far, and takes its first goal.",
)
