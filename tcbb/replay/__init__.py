"""From a trace to what the player shows: the graph, its layout, and what each event changes and says."""

from tcbb.replay.graph import search_graph

__all__ = ["search_graph"]
