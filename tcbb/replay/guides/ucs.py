"""Uniform-cost search, explained."""

from typing import Any

from tcbb.replay.frontier_scene import FrontierScene
from tcbb.replay.guides.open_list import BlindGuide


class _CostScene(FrontierScene):
    letter = "g"
    order = "least g first"

    def amount(self, g: Any, h: Any, depth: int) -> Any:
        return g or 0

    def _texts(self, node: int) -> tuple[str, str]:
        return super()._texts(node)[0], ""


class UniformCostGuide(BlindGuide):
    idea = "It always expands the open node of least g."
    terms = ("g", "c", "open")
    scene_type = _CostScene
    choice = "the open node of least g"
