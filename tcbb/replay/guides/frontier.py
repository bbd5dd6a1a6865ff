"""What the searches that keep one path into each node say about a second one."""

from tcbb.replay.frontier_scene import FrontierScene
from tcbb.replay.guide import Guide
from tcbb.replay.questions import Question
from tcbb.replay.words import number
from tcbb.trace import Event


class FrontierGuide(Guide):
    scene_type = FrontierScene

    def question(self, previous: Event, event: Event) -> Question | None:
        if event["type"] not in ("prune", "improve") or previous["type"] != "hit":
            return None
        scene, node = self.scene, event["node"]
        prompt = (
            f"{scene.labels[node]} is stored with g = {number(scene.g[node])}, and this path has "
            f"g = {number(scene.generation['g'])}. What happens?"
        )
        return Question(prompt, ["Drop this path", "Take this path"], int(event["type"] == "improve"))

    def _hit(self, name: str, event: Event) -> str:
        return f"{name} has been reached before, by a path with g = {number(self.scene.g[event['node']])}."

    def _improve(self, name: str, event: Event) -> str:
        reopened = " It was expanded already, so it is reopened." if event["reopened"] else ""
        old, new = number(event["old"]), number(event["new"])
        return f"This path is cheaper, so the g of {name} falls from {old} to {new}.{reopened}"
