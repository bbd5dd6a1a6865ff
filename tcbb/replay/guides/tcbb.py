"""TCBB, explained."""

from tcbb.replay.guides.caching import CachingGuide
from tcbb.replay.pseudocode import Line
from tcbb.replay.words import number
from tcbb.trace import Event


class TcbbGuide(CachingGuide):
    def _lines_for_a_successor(self, test: str = "elif c + b(m)") -> list[Line]:
        drop = Line("    if m is cached with g no higher: drop", "no_better_g")
        return [self._look_up_line(), drop, *super()._lines_for_a_successor(test)]

    def _lines_on_return(self) -> list[Line]:
        return self._store_lines("g and b")

    def _facts(self, previous: Event) -> str:
        facts, entry = super()._facts(previous), self.scene.cached.get(previous["node"])
        if entry is None:
            return facts
        return (
            f"{facts} g = {number(self.scene.generation['g'])}, and the stored g = {number(entry.get('g'))}."
        )
