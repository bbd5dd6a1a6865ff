"""Méró's variant of A*, explained."""

from tcbb.replay.guides.astar import AStarGuide
from tcbb.replay.pseudocode import Line
from tcbb.replay.words import number
from tcbb.trace import Event


class MeroGuide(AStarGuide):
    idea = "It is A*, but raises h wherever an arc shows it to be too low."
    terms = ("f", "g", "h", "c", "open")

    def _lines(self) -> list[Line]:
        return [
            *super()._lines(),
            Line("    raise h(m) to h(n) − c", "from_parent"),
            Line("  raise h(n) to the least c + h(m)", "from_successors"),
        ]

    def _backup(self, name: str, event: Event) -> str:
        old, new = number(event["old"]), number(event["new"])
        if event["reason"] == "from_parent":
            parent, cost = event["parent"], number(event["cost"])
            return (
                f"h({self.scene.labels[parent]}) less the arc's cost is {number(self.scene.b[parent])} − "
                f"{cost} = {new}, so the h of {name} rises from {old} to {new}."
            )
        return f"The least cost + h among the successors of {name} is {new}, so its h rises from {old}."
