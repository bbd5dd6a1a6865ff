"""A trace for Posthoc, which draws any search as a tree from `id` and `pId`."""

import json
from collections.abc import Iterator
from typing import Any

from tcbb.trace import Trace

# Posthoc has colours for these names. Our other events keep their own.
POSTHOC_TYPES = {
    "start": "source",
    "expand": "expanding",
    "descend": "expanding",
    "push": "generating",
    "improve": "update",
    "backup": "update",
    "prune": "close",
    "solved": "close",
    "goal": "solution",
}
NOT_COPIED = ("type", "node", "parent", "place", "id", "pId")


def to_posthoc(trace: Trace) -> str:
    return json.dumps({"version": "1.4.0", "views": {}, "events": list(_events(trace))}) + "\n"


def _events(trace: Trace) -> Iterator[dict[str, Any]]:
    # A node's last event sets its parent there, so every event repeats the one that it is searched from.
    parents: dict[int, int | None] = {}
    labels: dict[int, str] = {}
    for event in trace.events:
        if "node" not in event:
            continue
        node, kind = event["node"], event["type"]
        labels.setdefault(node, event.get("label", ""))
        if node not in parents or kind in ("expand", "descend", "improve", "goal"):
            parents[node] = event.get("parent")
        yield {
            "type": POSTHOC_TYPES.get(kind, kind),
            "id": f"n{node}",
            "pId": None if parents[node] is None else f"n{parents[node]}",
            "event": kind,
            "label": labels[node],
            **{name: value for name, value in event.items() if name not in NOT_COPIED},
        }
