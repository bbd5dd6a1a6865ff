"""A*, explained."""

from itertools import islice

from tcbb.replay.guides.frontier import FrontierGuide
from tcbb.replay.pseudocode import START_CUES, Line
from tcbb.replay.questions import Question, which_of
from tcbb.replay.words import addition, number, plus
from tcbb.trace import Event


class AStarGuide(FrontierGuide):
    def _lines(self) -> list[Line]:
        return [
            Line("open the start node, with g = 0", START_CUES),
            Line("repeat:"),
            Line("  n ← the open node of least f = g + h"),
            Line(f"      (ties go to {self.options['ties'].replace('-', ' ')})"),
            Line("  if n is a goal: keep its path, stop", "goal incumbent"),
            Line("  close n and expand it", "expand expand_start"),
            Line("  for each successor m, at arc cost c:", "generate"),
            Line("    if m is new: store it and open it", "store full"),
            Line("    else compare g(n) + c with g(m):", "hit"),
            Line("      lower: take it, and (re)open m", "improve"),
            Line("      not lower: drop this path", "no_better_g"),
        ]

    def question(self, previous: Event, event: Event) -> Question | None:
        if event["type"] not in ("expand", "goal"):
            return super().question(previous, event)
        scene = self.scene

        def rank(node: int) -> tuple[float, float]:
            return plus(scene.g[node], scene.b[node]), scene.g[node]

        # Nothing on screen tells apart two nodes with the same f and g.
        rivals = (node for node in islice(reversed(scene.open), 50) if rank(node) != rank(event["node"]))
        return which_of(
            f"Which open node is taken next? Ties go to {self.options['ties'].replace('-', ' ')}.",
            event["node"],
            rivals,
            lambda node: f"{scene.labels[node]}: g {number(scene.g[node])}, h {number(scene.b[node])}",
        )

    def _expand(self, name: str, event: Event) -> str:
        again = " again" if self.scene.expansions[event["node"]] else ""
        f = addition(event["g"], event["b"])
        return f"{name} has the least f of the open nodes, {f}, so it is expanded{again}."

    def _goal(self, name: str, event: Event) -> str:
        f = number(event["g"])
        return f"{self._the_goal(name)} has the least f of the open nodes, {f}, so the search stops."

    def _store(self, name: str, event: Event) -> str:
        return f"{name} is new, so it joins the open list with f = {addition(event.get('g'), event['b'])}."
