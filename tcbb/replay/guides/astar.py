"""A*, explained."""

from tcbb.replay.guides.open_list import OpenListGuide
from tcbb.replay.words import addition


class AStarGuide(OpenListGuide):
    idea = "It always expands the open node of least f, and keeps every node that it meets."
    terms = ("f", "g", "h", "c", "open")
    choice = "the open node of least f = g + h"

    def _worked_out(self, node: int) -> str:
        return addition(self.scene.g.get(node), self.scene.b.get(node))
