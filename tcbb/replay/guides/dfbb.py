"""DFBB, explained. The other depth-first searches add their cache to this."""

from tcbb.replay.guide import change_text
from tcbb.replay.guides.stack import StackGuide
from tcbb.replay.pseudocode import START_CUES, Line
from tcbb.replay.questions import Question
from tcbb.replay.words import addition, number, plus
from tcbb.trace import Event


class DfbbGuide(StackGuide):
    def _lines(self) -> list[Line]:
        return [
            Line("search(start, cost of the best so far)", START_CUES),
            Line("to search(n, bound):", "expand_start"),
            Line("  for each successor m, at arc cost c:", "generate"),
            Line("    if m is on the stack: count it, skip it", "cycle", self.meets_a_cycle),
            *self._lines_for_a_successor(),
            Line("    else: search(m, bound − c)", "expand"),
            Line("    on a new best: lower the bound", "incumbent"),
            Line("    if a path found costs b(n): exit loop", "leave", bool(self.options["early_exit"])),
            Line("  b(n) ← the least c + b(m)", "backup"),
            *self._lines_on_return(),
        ]

    def _lines_for_a_successor(self, test: str = "if c + h(m)") -> list[Line]:
        return [
            Line(f"    {test} ≥ bound: prune m", "prune"),
            Line("    elif m is a goal: take this path", "goal"),
        ]

    def _lines_on_return(self) -> list[Line]:
        return []

    def question(self, previous: Event, event: Event) -> Question | None:
        if event["type"] not in ("prune", "expand", "reuse", "recover") or previous["type"] not in (
            "generate",
            "hit",
        ):
            return None
        if event.get("reason") == "cycle":
            return None
        fates = self._fates(previous)
        fate = event["type"] if event["type"] in fates else "expand"
        prompt = f"{self._facts(previous)} What happens to {self.scene.labels[event['node']]}?"
        return Question(prompt, list(fates.values()), list(fates).index(fate))

    def _cycle(self, name: str, event: Event) -> str:
        return (
            f"{name} is already on the stack, so it is not searched. But "
            f"{addition(event['cost'], event['b'])} "
            "still counts in the backup, as another path may need this arc."
        )

    def _facts(self, previous: Event) -> str:
        arc = self.scene.generation
        cost, b, bound = map(number, (arc["cost"], self.scene.b[previous["node"]], arc["bound"]))
        return f"The arc costs {cost}, b = {b} and the bound is {bound}."

    def _fates(self, previous: Event) -> dict[str, str]:
        return {"prune": "Prune it", "expand": "Expand it"}

    def _expand(self, name: str, event: Event) -> str:
        scene, node, bound = self.scene, event["node"], number(event["bound"])
        if event["parent"] is None:
            return f"Expand {name}, with the bound {bound}: it goes on the stack."
        cost = scene.generation.get("cost")
        again = " again" if scene.expansions[node] else ""
        why = " (its entry was evicted)" if node in scene.evicted else ""
        return (
            f"{addition(cost, event['b'])} is below the bound {number(plus(event['bound'], cost))}, so "
            f"{name} is expanded{again}{why}, and the bound {bound} is passed down."
        )

    def _goal(self, name: str, event: Event) -> str:
        versus = "" if self.upper is None else f", which beats {number(self.upper)}"
        return f"{self._the_goal(name)} is reached at a total cost of {number(event['g'])}{versus}."

    def _found(self, cost: str, event: Event) -> str:
        before = "the first" if self.upper is None else f"down from {number(self.upper)}"
        return f"A new best {self.solution} costs {cost} ({before}), so every bound on the stack tightens."

    def _leave(self, name: str, event: Event) -> str:
        skipped = event["skipped"]
        rest = {None: "later start times", 1: "other successor"}.get(skipped, f"{skipped} other successors")
        return (
            f"The path found below {name} costs {number(event['b'])}, no more than its own b, "
            f"so nothing can beat it: skip its {rest}."
        )

    def _backup(self, name: str, event: Event) -> str:
        change = change_text(event)
        return f"{name} is done and leaves the stack. Its b {change}, the least cost + b of its successors."
