"""Depth-first search, explained."""

from typing import ClassVar

from tcbb.replay.frontier_scene import DepthScene
from tcbb.replay.guides.open_list import DepthGuide
from tcbb.replay.pseudocode import Line
from tcbb.replay.scene import Scene
from tcbb.trace import Event


class DeepestScene(DepthScene):
    order = "a stack"
    deepest_first = True


class DepthFirstGuide(DepthGuide):
    idea = "It expands the deepest open node, whatever the costs."
    terms = ("depth", "g", "c", "open")
    scene_type: ClassVar[type[Scene]] = DeepestScene
    choice = "the deepest open node"

    def _lines_for_a_duplicate(self) -> list[Line]:
        return [
            Line("    else it was reached before:", "hit"),
            Line("      still open: take this path", "improve"),
            Line("      closed: drop this path", "reached"),
        ]

    def _improve(self, name: str, event: Event) -> str:
        return f"{name} has not been expanded yet, so it takes this path, and moves to the top of the stack."
