"""Breadth-first search, explained."""

from tcbb.replay.frontier_scene import DepthScene
from tcbb.replay.guides.open_list import DepthGuide
from tcbb.replay.pseudocode import Line


class _QueueScene(DepthScene):
    order = "a queue"


class BreadthFirstGuide(DepthGuide):
    idea = "It expands the shallowest open node, whatever the costs."
    terms = ("depth", "g", "c", "open")
    scene_type = _QueueScene
    choice = "the open node that has waited longest"

    def _lines_for_a_duplicate(self) -> list[Line]:
        return [Line("    else: drop this path", "hit reached")]
