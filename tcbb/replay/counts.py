"""What a finished search amounts to, in words and counts."""

from tcbb.trace import Trace

_STOPS = {
    "time_limit": "stopped at the time limit",
    "node_limit": "stopped at the node limit",
    "memory_limit": "ran out of memory",
    "cancelled": "cancelled",
}


def verdict(trace: Trace) -> str:
    result = trace.result
    if result["status"] == "optimal":
        return "proven optimal"
    return _STOPS.get(result["stop_reason"], "not proven")


def counts(trace: Trace) -> dict[str, str]:
    result, stats = trace.result, trace.result["stats"]
    expanded = [event["node"] for event in trace.events if event["type"] == "expand"]
    return {
        "Best cost": "none" if result["objective"] is None else f"{result['objective']:,}",
        "Outcome": verdict(trace),
        "Generated": f"{stats['generated']:,}",
        "Expanded": f"{stats['expanded']:,}",
        "Expanded again": f"{len(expanded) - len(set(expanded)):,}{' or more' if trace.truncated else ''}",
        "Cache hits": f"{stats['cache_hits']:,}",
        "Evictions": f"{stats['evictions']:,}",
        "Most held": f"{stats['peak_cache']:,}",
    }
