"""The picture of a search with a stack whose nodes show f, as the textbooks have DFBB, IDA* and RBFS."""

from tcbb.replay.scene import Scene
from tcbb.replay.stack_scene import StackScene
from tcbb.replay.words import number, plus
from tcbb.trace import Event


class TotalScene(StackScene):
    def f(self, node: int) -> float:
        return plus(self.g.get(node), self.b.get(node))

    def bound(self, event: Event) -> str | None:
        return None

    def value_of(self, generation: Event) -> str:
        return Scene.value_of(self, generation)

    def _texts(self, node: int) -> tuple[str, str]:
        return f"f {number(self.f(node))}", f"g {number(self.g.get(node))}, h {number(self.h.get(node))}"

    def _write_on(self, node: int) -> None:
        super()._write_on(node)
        self._set("given", node, f"h {number(self.h.get(node))}")
