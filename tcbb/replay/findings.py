"""What is wrong with a graph's h-values."""

from tcbb.markdown import as_text
from tcbb.problems.graph import GraphInstance
from tcbb.replay.words import number

_MOST_LISTED = 4


def _estimates(graph: GraphInstance) -> dict[str, str]:
    return {name: number(h) for name, h in graph.to_dict()["heuristic"].items()}


def marked_arcs(graph: GraphInstance) -> list[tuple[str, str, str]]:
    """Each inconsistent arc, with the inequality that shows it."""
    data = graph.to_dict()
    h, costs = _estimates(graph), {(tail, head): cost for tail, head, cost in data["arcs"]}
    arcs = [(str(tail), str(head)) for tail, head in graph.inconsistent()]
    return [(tail, head, f"{h[tail]} > {number(costs[tail, head])} + {h[head]}") for tail, head in arcs]


def inadmissibility(graph: GraphInstance) -> str | None:
    h, true_costs = _estimates(graph), graph.true_costs()
    faults = [
        f"h({node}) = {h[str(node)]}, but the true cost is {number(true_costs[node])}"
        for node in graph.inadmissible()
    ]
    return _listed("**h is inadmissible**, so a search may miss the best path.", faults)


def inconsistency(graph: GraphInstance) -> str | None:
    faults = [f"{tail} → {head}: {inequality}" for tail, head, inequality in marked_arcs(graph)]
    though = "" if graph.inadmissible() else ", though admissible"
    return _listed(f"**h is inconsistent**{though}.", faults)


def _listed(headline: str, faults: list[str]) -> str | None:
    more = [f"and {len(faults) - _MOST_LISTED:,} more"] if len(faults) > _MOST_LISTED else []
    return "  \n".join([headline, *map(as_text, faults[:_MOST_LISTED]), *more]) if faults else None


def node_table(graph: GraphInstance) -> list[dict[str, str]]:
    h, too_high = _estimates(graph), set(graph.inadmissible())
    return [
        {
            "Node": str(node),
            "h": str(h[str(node)]),
            "True cost": number(cost),
            "Admissible": "no" if node in too_high else "yes",
        }
        for node, cost in graph.true_costs().items()
    ]
