"""What the first lesson finds out about a small WET instance with whole numbers."""

from ast import literal_eval
from functools import cached_property, lru_cache
from typing import NamedTuple

from tcbb.lessons.gantt import Bar
from tcbb.lessons.runs import recording
from tcbb.problems.wet import WetInstance
from tcbb.problems.wet.relaxation import Relaxed, best_multiplier, relax
from tcbb.search.explore import explore


class Node(NamedTuple):
    unscheduled: int
    start: int

    def __str__(self) -> str:
        return f"({self.unscheduled}, {self.start})"


def node_named(label: str) -> Node:
    return Node(*literal_eval(label))


class WetStudy:
    """It dwells on one arc from `s` to `n`: the highest inconsistent one that ETCBB follows, if any."""

    def __init__(self, instance: WetInstance) -> None:
        self.instance = instance
        self.due = int(instance.due_date)
        self.alpha, self.beta = int(instance.earliness_weight), int(instance.tardiness_weight)
        self.run = recording(instance)
        self.space = explore(instance, preset="paper")
        self.inconsistent = [arc for arc in self.space.edges if self.excess(*arc) > 0]
        self.expand_step = self._step_along_the_arc()
        self.arc = self.run.parent(self.expand_step), self.run.at(self.expand_step)[1]
        self.s, self.n = map(node_named, self.arc)
        self.cost = self.space.edges[self.arc]["cost"]
        self.is_inconsistent = self.excess(*self.arc) > 0

    def _step_along_the_arc(self) -> int:
        def interest(step: int) -> tuple[bool, int, int]:
            tail, head = self.run.parent(step), self.run.at(step)[1]
            excess = self.excess(tail, head)
            return excess > 0, node_named(tail).unscheduled, excess

        steps = [step for step in self.run.steps("expand") if step not in self.run.repeats]
        return max((step for step in steps if self.run.events[step]["place"]), key=interest)

    def h(self, node: Node | str) -> int:
        return self.space.nodes[str(node)]["h"]

    def true_cost(self, node: Node | str) -> int:
        return self.space.nodes[str(node)]["true_cost"]

    def excess(self, tail: str, head: str) -> int:
        """How much further h falls along the arc than its cost allows."""
        return self.h(tail) - self.space.edges[tail, head]["cost"] - self.h(head)

    def inequality(self, tail: str, head: str) -> str:
        sign = ">" if self.excess(tail, head) > 0 else "≤"
        return f"{self.h(tail)} {sign} {self.space.edges[tail, head]['cost']} + {self.h(head)}"

    def multiplier(self, node: Node, *, two_sided: bool = False) -> int:
        return int(best_multiplier(self.instance, *node, two_sided=two_sided))

    def relaxed(self, node: Node, multiplier: int) -> Relaxed:
        return relax(self.instance, *node, multiplier)

    def two_sided_h(self, node: Node) -> int:
        return int(self.relaxed(node, self.multiplier(node, two_sided=True)).bound)

    @cached_property
    def inconsistent_when_two_sided(self) -> list[tuple[str, str]]:
        ends = {"start": self.h("start"), "goal": 0}
        h = {
            label: ends[label] if label in ends else self.two_sided_h(node_named(label))
            for label in self.space
        }
        return [
            (tail, head) for tail, head, cost in self.space.edges(data="cost") if h[tail] > cost + h[head]
        ]

    def multipliers(self, node: Node, *, two_sided: bool) -> range:
        """Enough values of λ to show the peak of L and a stretch on either side."""
        stride, best = max(self.alpha, self.beta), self.multiplier(node, two_sided=two_sided)
        margin = stride if two_sided else 3 * stride
        lowest = max(min(best, 0) - 2 * stride, -self.alpha * node.unscheduled) if two_sided else 0
        return range(lowest, min(max(best, 0) + margin, self.beta * node.unscheduled) + 1)

    def block_end(self, node: Node) -> int:
        return node.start + sum(int(pair.length) for pair in self.relaxed(node, 0).matching)

    def bar(self, job: int, start: int, kind: str | None = None) -> Bar:
        end = start + int(self.instance.processing_times[job])
        return Bar(self.instance.name(job), start, end, kind or ("early" if end <= self.due else "tardy"))

    def relaxed_schedule(self, node: Node, multiplier: int) -> list[Bar]:
        relaxed = self.relaxed(node, multiplier)
        bars: list[Bar] = []
        for job in relaxed.order:
            bars.append(self.bar(job, int(bars[-1].end if bars else self.due - relaxed.early_load)))
        return bars

    def best_schedule(self, node: Node) -> list[Bar]:
        """The cheapest real way to fill the node's block."""
        longest = self.relaxed(node, 0).matching[0]
        if node.unscheduled == 1:
            return [self.bar(longest.job, node.start)]
        arcs = self.space[str(node)]
        below = node_named(min(arcs, key=lambda head: arcs[head]["cost"] + self.true_cost(head)))
        start = node.start if below.start > node.start else self.block_end(below)
        return [self.bar(longest.job, start), *self.best_schedule(below)]


@lru_cache(maxsize=16)
def study(instance: WetInstance) -> WetStudy:
    return WetStudy(instance)
