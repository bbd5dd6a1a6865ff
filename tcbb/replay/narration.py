"""One plain sentence for each event, with its actual numbers."""

from typing import Any

from tcbb.replay.scene import Scene
from tcbb.replay.words import VICTIMS, addition, counted, number, plus
from tcbb.trace import Event, Trace

_STOPS = {
    "finished": "The search is over",
    "time_limit": "The search stopped at its time limit",
    "node_limit": "The search stopped at its node limit",
    "memory_limit": "The search ran out of memory",
    "cancelled": "The search was cancelled",
}


def job_names(instance: dict[str, Any]) -> list[str]:
    jobs = range(1, len(instance.get("processing_times", ())) + 1)
    return instance.get("job_names") or [f"J{job}" for job in jobs]


def outcome(result: dict[str, Any]) -> str:
    stats, cost = result["stats"], number(result["objective"])
    if result["status"] == "optimal":
        verdict = f"{cost} is proven optimal"
    elif result["status"] == "feasible":
        verdict = f"the best found costs {cost}, and the lower bound is {number(result['lower_bound'])}"
    else:
        verdict = "it found no solution"
    work = f"{counted(stats['generated'], 'node')} generated and {stats['expanded']:,} expanded"
    return " ".join([f"{_STOPS[result['stop_reason']]}: {verdict}, with {work}.", *result.get("notes", ())])


class Narrator:
    """`say` reads the scene as it is before the event."""

    def __init__(self, trace: Trace, scene: Scene) -> None:
        self._scene = scene
        self._options = trace.options
        self._jobs = job_names(trace.instance)
        self._solution = "schedule" if self._jobs else "path"
        self._upper = None

    def say(self, event: Event) -> str:
        name = self._scene.labels[event["node"]] if "node" in event else ""
        sentence = getattr(self, f"_{event['type']}")(name, event)
        self._upper = event["upper"]
        return sentence

    def _start(self, name: str, event: Event) -> str:
        if self._scene.algorithm == "dp":
            return "The dynamic program begins. It uses no heuristic, and visits every node."
        return f"The search begins, with h({name}) = {number(event['b'])} from {event['heuristic']}."

    def _expand(self, name: str, event: Event) -> str:
        scene, node, g, b = self._scene, event["node"], event["g"], event["b"]
        again, bound = " again" if scene.expansions[node] else "", number(event["bound"])
        if scene.algorithm == "dp":
            return f"The cheapest path to {name} is now known, g = {number(g)}, so it is expanded."
        if scene.best_first:
            return f"{name} has the least f of the open nodes, {addition(g, b)}, so it is expanded{again}."
        if event["parent"] is None:
            return f"Expand {name}, with the bound {bound}: it goes on the stack."
        if scene.algorithm == "grec":
            return f"{self._best_successor(name, event)}, so it is expanded with the bound {bound}."
        cost = scene.generation.get("cost")
        why = " (its entry was evicted)" if node in scene.evicted else ""
        return (
            f"{addition(cost, b)} is below the bound {number(plus(event['bound'], cost))}, so {name} is "
            f"expanded{again}{why}, and the bound {bound} is passed down."
        )

    def _best_successor(self, name: str, event: Event) -> str:
        cost = event["g"] - self._scene.g.get(event["parent"], 0)
        return f"{name} is the best successor, at {addition(cost, event['b'])}"

    def _descend(self, name: str, event: Event) -> str:
        return (
            f"{self._best_successor(name, event)}. It was expanded before, so the search just goes down "
            f"into it, with the bound {number(event['bound'])}."
        )

    def _generate(self, name: str, event: Event) -> str:
        scene, place = self._scene, event["place"]
        move = "the arc"
        if place:
            setup = f"after a setup of {number(place['setup'])}, " if place["setup"] else ""
            span = f"from {number(place['start'])} to {'T = ' if scene.timed else ''}{number(place['end'])}"
            move = f"{setup}running {self._jobs[place['job']]} {span}"
        value = f"g = {number(event['g'])}" if scene.algorithm == "dp" else f"h = {number(event['h'])}"
        forgotten = " Its entry was evicted, so only h is known." if event["node"] in scene.evicted else ""
        return (
            f"Generate {name} from {scene.labels[event['parent']]}: {move} costs {number(event['cost'])}, "
            f"and {value}.{forgotten}"
        )

    def _hit(self, name: str, event: Event) -> str:
        scene, node = self._scene, event["node"]
        b, h = number(event["b"]), number(scene.h[node])
        if scene.best_first:
            return f"{name} has been reached before, by a path with g = {number(scene.g[node])}."
        if scene.timed:
            return self._carry(name, event)
        if event["solved"]:
            return f"{name} is in the cache and SOLVED: the cost below it is exactly {b}."
        versus = "the same as its h" if b == h else f"better informed than its h = {h}"
        return f"{name} is in the cache with b = {b}, {versus}."

    def _carry(self, name: str, event: Event) -> str:
        now, then, carried = event["time"], event["stored_time"], number(event["carried"])
        stored = f"{name} is cached with b = {number(event['stored_b'])} at T = {number(then)}."
        if self._options["reuse"] == "literal":
            return f"{stored} At T = {number(now)} its quadratic gives {carried}, which may be too high."
        way = "stays" if now == then else "carries forward to" if now > then else "carries back to"
        h = number(self._scene.h[event["node"]])
        return (
            f"{stored} At this path's T = {number(now)} that {way} {carried}, "
            f"so b = max({carried}, h = {h}) = {number(event['b'])}."
        )

    def _prune(self, name: str, event: Event) -> str:
        if event["reason"] == "no_better_g":
            return (
                f"This path's g = {number(event['g'])} is not below the stored g = "
                f"{number(event['stored_g'])}, so this path to {name} is dropped."
            )
        bound = number(event["bound"])
        if event["parent"] is None:
            return (
                f"h = {number(event['b'])} is not below the best cost {bound}, so nothing is left to search."
            )
        pruned = f"{addition(event['cost'], event['b'])} is not below the bound {bound}, so {name} is pruned"
        if skipped := event.get("skipped"):
            siblings = "sibling that costs" if skipped == 1 else "siblings that cost"
            return f"{pruned}, and with it {skipped:,} {siblings} no less."
        return f"{pruned}."

    def _beats_bound(self, name: str, event: Event) -> str:
        total = addition(event["cost"], event["b"])
        return f"{total} is below the bound {number(event['bound'])} and {name} is SOLVED"

    def _reuse(self, name: str, event: Event) -> str:
        return f"{self._beats_bound(name, event)}, so its path is read from the cache, with no search."

    def _recover(self, name: str, event: Event) -> str:
        return f"{self._beats_bound(name, event)}, but part of its path was evicted, so it is searched again."

    def _goal(self, name: str, event: Event) -> str:
        g, algorithm = number(event["g"]), self._scene.algorithm
        goal = "The goal" if name == "goal" else f"The goal {name}"
        if algorithm == "dp":
            return f"Every layer is done, and the cheapest path to the goal costs g = {g}."
        if self._scene.best_first:
            return f"{goal} has the least f of the open nodes, {g}, so the search stops."
        if algorithm == "grec":
            return f"{goal} is the best successor and within the bound, at a total cost of {g}."
        versus = "" if self._upper is None else f", which beats {number(self._upper)}"
        return f"{goal} is reached at a total cost of {g}{versus}."

    def _incumbent(self, _: str, event: Event) -> str:
        cost = number(event["objective"])
        if event["source"] == "heuristic":
            return f"Before the search, a heuristic finds a {self._solution} of cost {cost}: the one to beat."
        if self._scene.best_first or self._scene.algorithm == "grec":
            return f"The {self._solution} found costs {cost}."
        before = "the first" if self._upper is None else f"down from {number(self._upper)}"
        return f"A new best {self._solution} costs {cost} ({before}), so every bound on the stack tightens."

    def _leave(self, name: str, event: Event) -> str:
        skipped = event["skipped"]
        rest = {None: "later start times", 1: "other successor"}.get(skipped, f"{skipped} other successors")
        return (
            f"The path found below {name} costs {number(event['b'])}, no more than its own b, "
            f"so nothing can beat it: skip its {rest}."
        )

    def _backup(self, name: str, event: Event) -> str:
        old, new = number(event["old"]), number(event["new"])
        if event["reason"] == "from_parent":
            parent, cost = event["parent"], number(event["cost"])
            return (
                f"h({self._scene.labels[parent]}) less the arc's cost is {number(self._scene.b[parent])} − "
                f"{cost} = {new}, so the h of {name} rises from {old} to {new}."
            )
        if event["reason"] == "from_successors":
            return f"The least cost + h among the successors of {name} is {new}, so its h rises from {old}."
        if old == new:
            change = f"stays {new}"
        else:
            change = (
                f"{'rises' if plus(event['new'], 0) > plus(event['old'], 0) else 'falls'} from {old} to {new}"
            )
        if self._scene.algorithm == "grec":
            return f"No successor of {name} is within the bound, so it leaves the stack. Its b {change}."
        return f"{name} is done and leaves the stack. Its b {change}, the least cost + b of its successors."

    def _solved(self, name: str, event: Event) -> str:
        return (
            f"The best successor of {name} has an exact value, so b = {number(event['b'])} is exact too: "
            f"{name} is labelled SOLVED."
        )

    def _evict(self, name: str, event: Event) -> str:
        lost = f"b = {number(event['b'])}{' and its SOLVED label are' if event['solved'] else ' is'}"
        victim = VICTIMS.get(self._options["eviction"], "an entry")
        return f"The cache is full, so {name}, {victim}, is evicted. Its {lost} forgotten."

    def _store(self, name: str, event: Event) -> str:
        if self._scene.has_open_list:
            return (
                f"{name} is new, so it joins the open list with f = {addition(event.get('g'), event['b'])}."
            )
        if self._scene.algorithm == "dp":
            return f"{name} is new, so it enters the table with g = {number(event.get('g'))}."
        room = f"{event['cache']:,} of {self._options['cache_size']:,}"
        return f"{name} is stored with {_entry(event)}. The cache holds {room}."

    def _update(self, name: str, event: Event) -> str:
        return f"{name} is in the cache already, and its entry is updated to {_entry(event)}."

    def _full(self, name: str, event: Event) -> str:
        size = self._options["cache_size"]
        if self._scene.algorithm not in ("etcbb", "tcbb"):
            return f"The limit is {counted(size, 'node')} and none may be forgotten, so {name} does not fit."
        why = "The cache is full and evicts nothing" if size else "The cache has no room at all"
        return f"{why}, so what was learnt about {name} is lost."

    def _improve(self, name: str, event: Event) -> str:
        reopened = " It was expanded already, so it is reopened." if event["reopened"] else ""
        old, new = number(event["old"]), number(event["new"])
        return f"This path is cheaper, so the g of {name} falls from {old} to {new}.{reopened}"

    def _truncated(self, _: str, event: Event) -> str:
        return "The replay is cut short here, but the search went on. The charts show the whole run."

    def _end(self, _: str, event: Event) -> str:
        return outcome(event["result"])


def _entry(event: Event) -> str:
    g = f"g = {number(event['g'])} and " if "g" in event else ""
    time = f" at T = {number(event['time'])}" if "time" in event else ""
    return f"{g}b = {number(event['b'])}{time}{', SOLVED' if event.get('solved') else ''}"
