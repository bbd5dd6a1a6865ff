"""ETCBB, explained."""

from tcbb.replay.guides.caching import CachingGuide
from tcbb.replay.pseudocode import Line
from tcbb.replay.words import addition, number
from tcbb.trace import Event


class EtcbbGuide(CachingGuide):
    def _lines_for_a_successor(self, test: str = "if c + b(m)") -> list[Line]:
        reuse = Line(
            "    elif m is SOLVED: reuse its path", "reuse recover", bool(self.options["solved_labels"])
        )
        return [self._look_up_line(), *super()._lines_for_a_successor(test), reuse]

    def _lines_on_return(self) -> list[Line]:
        label = Line("  if that m is exact: label n SOLVED", "solved", bool(self.options["solved_labels"]))
        return [label, *self._store_lines("b and T" if self.scene.timed else "b")]

    def _facts(self, previous: Event) -> str:
        return super()._facts(previous) + (" It is SOLVED." if previous.get("solved") else "")

    def _fates(self, previous: Event) -> dict[str, str]:
        fates = super()._fates(previous)
        if self.options["solved_labels"]:
            fates["reuse"] = "Reuse its path"
        if previous.get("solved"):
            fates["expand"] = "Search it again"
        return fates

    def _beats_bound(self, name: str, event: Event) -> str:
        total = addition(event["cost"], event["b"])
        return f"{total} is below the bound {number(event['bound'])} and {name} is SOLVED"

    def _reuse(self, name: str, event: Event) -> str:
        return f"{self._beats_bound(name, event)}, so its path is read from the cache, with no search."

    def _recover(self, name: str, event: Event) -> str:
        return f"{self._beats_bound(name, event)}, but part of its path was evicted, so it is searched again."

    def _solved(self, name: str, event: Event) -> str:
        return (
            f"The best successor of {name} has an exact value, so b = {number(event['b'])} is exact too: "
            f"{name} is labelled SOLVED."
        )
