"""ETCBB, explained."""

from tcbb.replay.guides.caching import CachingGuide
from tcbb.replay.pseudocode import Line
from tcbb.replay.words import addition, counted, number
from tcbb.trace import Event


class EtcbbGuide(CachingGuide):
    def _lines(self) -> list[Line]:
        can_be_lost = bool(self.options["solved_labels"])
        return [
            *super()._lines(),
            Line("if the best path is lost: retrace it", "lost retrace recovered", can_be_lost),
        ]

    def _lines_for_a_successor(self, test: str = "if c + b(m)") -> list[Line]:
        reuse = Line(
            "    elif m is SOLVED: take c + b(m)", "reuse recover", bool(self.options["solved_labels"])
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
            fates["reuse"] = "Use its b, with no search"
        if previous.get("solved"):
            fates["expand"] = "Search it again"
        return fates

    def _beats_bound(self, name: str, event: Event) -> str:
        total = addition(event["cost"], event["b"])
        return f"{total} is below the bound {number(event['bound'])} and {name} is SOLVED"

    def _reuse(self, name: str, event: Event) -> str:
        return f"{self._beats_bound(name, event)}, so that is a solution, with no search."

    def _found(self, cost: str, event: Event) -> str:
        if not event.get("lost"):
            return super()._found(cost, event)
        return (
            f"A new best {self.solution} costs {cost}, down from {number(self.upper)}. Part of its path is "
            "no longer cached, but the search needs only the cost."
        )

    def _lost(self, name: str, event: Event) -> str:
        return (
            f"The best {self.solution} goes through {name}, but the path below it is lost. It costs exactly "
            f"{number(event['b'])}, so a search with that bound finds it again."
        )

    def _retrace(self, name: str, event: Event) -> str:
        parent, rest = self.scene.labels[event["parent"]], number(event["b"])
        return (
            f"From {parent} the path goes on to {name}, at cost {number(event['cost'])}, which leaves {rest}."
        )

    def _recovered(self, _: str, event: Event) -> str:
        return (
            f"The {self.solution} of cost {number(event['objective'])} is whole again. That took "
            f"{counted(event['generated'], 'node')}, counted apart from the search."
        )

    def _recover(self, name: str, event: Event) -> str:
        """Only a trace of version 1 has this event."""
        return f"{self._beats_bound(name, event)}, but part of its path was evicted, so it is searched again."

    def _solved(self, name: str, event: Event) -> str:
        return (
            f"The best successor of {name} has an exact value, so b = {number(event['b'])} is exact too: "
            f"{name} is labelled SOLVED."
        )
