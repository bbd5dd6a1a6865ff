"""An explicit acyclic graph with costs and h-values, such as a homework exercise."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

from tcbb.errors import InputError, quoted
from tcbb.options import Options
from tcbb.problems.custom import CustomProblem, Step, cycle_error, exact_cost, python_plan
from tcbb.problems.space import Plan, Preparation
from tcbb.units import unscale

Exact = int | Fraction


@dataclass(frozen=True, kw_only=True)
class GraphInstance(CustomProblem):
    """Successors are tried in the order of `arcs`. A node without an h-value has h = 0."""

    problem = "graph"

    arcs: Sequence[tuple[Hashable, Hashable, Any]]
    start: Hashable
    goals: Sequence[Hashable]
    heuristic: Mapping[Any, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self)["_rules"] = _Rules(self.arcs, self.start, self.goals, self.heuristic)

    @classmethod
    def from_networkx(
        cls, graph: Any, *, start: Hashable = None, goals: Iterable[Hashable] | None = None
    ) -> Self:
        """Arcs have a `cost` or `weight`, and nodes may have `h`.

        `start` and `goals` default to the graph's attributes of those names, or else to its one source
        and its sinks.
        """
        if not graph.is_directed():
            raise InputError("The graph is undirected. Give a networkx.DiGraph.")
        _topological_order(graph)
        start = graph.graph.get("start") if start is None else start
        if start is None:
            sources = [node for node, degree in graph.in_degree if degree == 0]
            if len(sources) != 1:
                raise InputError(f"The graph has {len(sources)} nodes without a parent. Name one as start.")
            start = sources[0]
        if goals is None:
            goals = graph.graph.get("goals", [node for node, degree in graph.out_degree if degree == 0])
        arcs = [
            (tail, head, data.get("cost", data.get("weight"))) for tail, head, data in graph.edges(data=True)
        ]
        heuristic = {node: h for node, h in graph.nodes(data="h", default=0) if graph.degree[node]}
        return cls(arcs=arcs, start=start, goals=list(goals), heuristic=heuristic)

    @property
    def _graph(self) -> "_Rules":
        return vars(self)["_rules"]

    def true_costs(self) -> dict[Hashable, int | float | None]:
        """The least cost from each node to a goal, or None where there is no way."""
        return {
            node: None if cost is None else unscale(cost) for node, cost in self._graph.true_costs.items()
        }

    def inadmissible(self) -> list[Hashable]:
        """The nodes whose h exceeds their true cost."""
        rules = self._graph
        return [node for node, cost in rules.true_costs.items() if cost is not None and rules.h[node] > cost]

    def inconsistent(self) -> list[tuple[Hashable, Hashable]]:
        """The arcs along which h falls by more than the cost."""
        rules = self._graph
        return [(tail, head) for tail, head, cost in rules.arcs if rules.h[tail] > cost + rules.h[head]]

    def plan(self, options: Options, run: Preparation) -> Plan:
        return python_plan(self._graph, watch_for_cycles=False)

    def doubt(self, solution: list[Step] | None) -> str | None:
        for node in self.inadmissible():
            estimate, cost = unscale(self._graph.h[node]), self.true_costs()[node]
            return f"The heuristic is inadmissible: h({node}) = {estimate}, but its true cost is {cost}."
        return None

    def to_dict(self) -> dict[str, Any]:
        rules = self._graph
        return {
            "problem": self.problem,
            "arcs": [[str(tail), str(head), unscale(cost)] for tail, head, cost in rules.arcs],
            "start": str(self.start),
            "goals": [str(goal) for goal in self.goals],
            "heuristic": {str(node): unscale(h) for node, h in rules.h.items()},
        }


class _Rules:
    """The checked graph as a `SearchProblem`. Nodes are told apart by their names, as in a JSON file."""

    def __init__(self, arcs: Any, start: Any, goals: Any, heuristic: Any) -> None:
        import networkx as nx

        if not isinstance(arcs, list | tuple) or not arcs:
            raise InputError("arcs is empty or not a list. Give a list of [from, to, cost].")
        if not isinstance(goals, list | tuple | set | frozenset) or not goals:
            raise InputError("goals is empty or not a list. Give a list with at least one node.")
        if not isinstance(heuristic, Mapping):
            raise InputError("heuristic is not a mapping. Give each node's h-value under its name.")
        self._named: dict[str, Hashable] = {}
        self._digraph = nx.DiGraph()
        self.arcs = [self._add_arc(arc, at) for at, arc in enumerate(arcs)]
        self._start = self._node(start, "start")
        self._goals = {self._node(goal, "goals") for goal in goals}
        self.h: dict[Hashable, Exact] = dict.fromkeys(self._digraph, 0)
        for name, value in heuristic.items():
            self.h[self._node(name, "heuristic")] = exact_cost(value, f"h({name})")
        self.true_costs: dict[Hashable, Exact | None] = dict.fromkeys(self._digraph)
        for node in reversed(_topological_order(self._digraph)):
            below = [
                cost + rest
                for head, cost in self.successors(node)
                if (rest := self.true_costs[head]) is not None
            ]
            self.true_costs[node] = 0 if node in self._goals else min(below, default=None)
        if self.true_costs[self._start] is None:
            raise InputError(
                f"No goal can be reached from the start {quoted(start)}. Add an arc, or change the goals."
            )

    def _add_arc(self, arc: Any, at: int) -> tuple[Hashable, Hashable, Exact]:
        if not isinstance(arc, list | tuple) or len(arc) != 3:
            raise InputError(f"arcs[{at}] is {quoted(arc)}. Give [from, to, cost].")
        for end in arc[:2]:
            if end is None or not isinstance(end, Hashable):
                raise InputError(f"arcs[{at}] has the node {quoted(end)}. Name nodes by text or numbers.")
            if self._named.setdefault(str(end), end) != end:
                raise InputError(f"Two different nodes are both written {quoted(end)}. Rename one.")
        tail, head, cost = arc
        if self._digraph.has_edge(tail, head):
            raise InputError(f"The arc {tail} → {head} is given twice. Keep one.")
        cost = exact_cost(cost, f"The cost of {tail} → {head}")
        self._digraph.add_edge(tail, head, cost=cost)
        return tail, head, cost

    def _node(self, name: Any, where: str) -> Hashable:
        if str(name) not in self._named:
            raise InputError(
                f"{where} names {quoted(name)}, which is on no arc. Check its spelling, or add an arc."
            )
        return self._named[str(name)]

    def start(self) -> Hashable:
        return self._start

    def successors(self, state: Hashable) -> list[Step]:
        return [(head, arc["cost"]) for head, arc in self._digraph[state].items()]

    def heuristic(self, state: Hashable) -> Exact:
        return self.h[state]

    def is_goal(self, state: Hashable) -> bool:
        return state in self._goals


def _topological_order(graph: Any) -> list[Hashable]:
    import networkx as nx

    try:
        return list(nx.topological_sort(graph))
    except nx.NetworkXUnfeasible:
        cycle = nx.find_cycle(graph)
        raise cycle_error([*(arc[0] for arc in cycle), cycle[0][0]]) from None
