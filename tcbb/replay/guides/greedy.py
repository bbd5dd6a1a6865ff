"""Greedy best-first search, explained."""

from typing import Any

from tcbb.replay.frontier_scene import FrontierScene
from tcbb.replay.guides.open_list import OpenListGuide
from tcbb.replay.words import plus


class _EstimateScene(FrontierScene):
    letter = "h"
    order = "least h first"

    def amount(self, g: Any, h: Any, depth: int) -> Any:
        return plus(0, h)


class GreedyGuide(OpenListGuide):
    idea = "It always expands the open node of least h, whatever its path has cost."
    terms = ("h", "g", "c", "open")
    scene_type = _EstimateScene
    choice = "the open node of least h"
