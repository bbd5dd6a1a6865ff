"""The search graph as GraphML."""

import re
from io import BytesIO
from typing import Any

import networkx as nx

from tcbb.replay import search_graph
from tcbb.trace import Trace

_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def to_graphml(trace: Trace) -> str:
    searched = search_graph(trace)
    facts = {"problem": trace.instance["problem"], "algorithm": trace.options["algorithm"]}
    graph = nx.DiGraph(**facts, truncated=trace.truncated)
    graph.add_nodes_from((f"n{node}", _attributes(data)) for node, data in searched.nodes(data=True))
    graph.add_edges_from(
        (f"n{tail}", f"n{head}", _attributes(data)) for tail, head, data in searched.edges(data=True)
    )
    file = BytesIO()
    nx.write_graphml(graph, file, infer_numeric_types=True, named_key_ids=True)
    return file.getvalue().decode()


def _attributes(data: dict[str, Any]) -> dict[str, Any]:
    """GraphML holds only scalars, and XML has no way to spell most control characters."""
    return {
        name: _NOT_IN_XML.sub("\ufffd", value) if isinstance(value, str) else value
        for name, value in data.items()
        if isinstance(value, str | int | float)
    }
