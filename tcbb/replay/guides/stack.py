"""What the searches that keep a stack have in common."""

from typing import ClassVar

from tcbb.replay.guide import Guide
from tcbb.replay.scene import Scene
from tcbb.replay.stack_scene import StackScene
from tcbb.replay.words import number
from tcbb.trace import Event


class StackGuide(Guide):
    scene_type: ClassVar[type[Scene]] = StackScene
    limit_title = "Bound, and values backed up"

    def limit_note(self, event: Event) -> str | None:
        if event["type"] == "backup":
            return f"{self.scene.labels[event['node']]} ← {number(event['new'])}"
        return number(event["bound"]) if event["type"] == "expand" else None

    def why_not(self, name: str, chosen: Event) -> str:
        scene = self.scene
        if chosen["parent"] is None and scene.expansions[chosen["node"]]:
            return "The last iteration found no goal within its limit, so the search starts again."
        if any(scene.labels[node] == name for node in scene.stack):
            return f"{name} is already on the stack."
        latest = [node for node in scene.h if scene.labels[node] == name][-1:]
        if latest and scene.cells.get(("look", latest[0])) == "pruned":
            return f"{name} was pruned, at {scene.cells['value', latest[0]]}."
        return super().why_not(name, chosen)
