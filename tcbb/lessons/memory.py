"""Lesson 3: what a small cache costs, and what eviction policies and SOLVED labels do about it."""

from collections.abc import Iterator

from plotly.graph_objects import Figure

from tcbb.colours import GREY, series_style
from tcbb.lessons.runs import Recording, nodes_generated, recording
from tcbb.lessons.script import Choice, Knob, Replay, Scene, Stop, counted, table
from tcbb.lessons.tree_to_graph import LARGER, SMALL
from tcbb.options import EVICTIONS

_TIGHT = 3
_LARGER_SIZES = (0, 1, 2, 4, 8, 16, 32, 64)
_USES = {"store": "is stored", "hit": "is looked up", "update": "is updated", "evict": "is evicted"}
_POLICIES = {
    "lru": "least recently used",
    "none": "no replacement",
    "fifo": "oldest",
    "random": "random",
    "effort": "least effort",
}


def stops() -> list[Stop]:
    return [
        Stop("The cache is full", _first_eviction),
        Stop("Forgotten, and searched again", _searched_again),
        Stop("Choose the cache size", _any_size, Knob("Cache size", range(_most_needed() + 1), _TIGHT)),
        Stop("Which entry should go?", _policies, Knob("Cache size", _LARGER_SIZES, 8)),
        Stop("What SOLVED labels save", _solved_labels),
        Stop("Your turn", _question),
    ]


def _most_needed() -> int:
    return recording(SMALL).trace.result["stats"]["peak_cache"]


def _tight_run() -> Recording:
    return recording(SMALL, cache_size=_TIGHT)


def _first_eviction() -> Scene:
    run = _tight_run()
    step = run.first("evict")
    text = f"""
This is the instance of lesson 2, on which ETCBB stores {_most_needed()} nodes. Now its cache holds only
**{_TIGHT}**.

The search of {run.at(step + 1)[1]} has just ended, and there is no room for its b-value. A\\* would have to
give up here. ETCBB **evicts {run.at(step)[1]}**, the entry that has gone unused for longest.

That is safe, because the cache holds only what can be worked out again.
"""
    return Scene(text, Replay([run.trace], step))


def _searched_again() -> Scene:
    run = _tight_run()
    step, eviction = next(
        (step, eviction)
        for step in run.repeats
        for eviction in run.steps("evict", node=run.events[step]["node"])
        if eviction < step and run.events[step - 1]["type"] == "generate"
    )
    event, label = run.at(step)
    text = f"""
Another path reaches **{label}**. The cache knew that b = {run.events[eviction]["b"]}, until the entry was
evicted {counted(step - eviction, "step")} ago.

Now the search is back to h = {event["b"]}, and has to **do the work again**.

Select the node in the player to read its whole story. This run has {counted(run.evictions, "eviction")} and
{counted(len(run.repeats), "repeat expansion")}.
"""
    return Scene(text, Replay([run.trace], step))


def _any_size(size: int) -> Scene:
    run = recording(SMALL, cache_size=size)
    counts = [
        ("Nodes generated", run.generated),
        ("Repeat expansions", len(run.repeats)),
        ("Evictions", run.evictions),
    ]
    text = f"""
Less memory costs time, never correctness. With no cache ETCBB generates
{recording(SMALL, cache_size=0).generated} nodes, as DFBB does, and with room for everything
{recording(SMALL).generated}.

{table([f"With room for {size}", ""], *counts, ("Proven optimum", run.objective))}
"""
    return Scene(text, Replay([run.trace], run.last_step))


def _policies(size: int) -> Scene:
    figure = Figure()
    for number, policy in enumerate(EVICTIONS):
        counts = [nodes_generated(LARGER, cache_size=each, eviction=policy) for each in _LARGER_SIZES]
        figure.add_scatter(
            x=list(map(str, _LARGER_SIZES)), y=counts, name=_POLICIES[policy], **series_style(number)
        )
    figure.add_vline(_LARGER_SIZES.index(size), line_dash="dash", line_color=GREY)
    figure.update_xaxes(title="cache size", type="category").update_yaxes(
        title="nodes generated", rangemode="tozero"
    )
    ranked = sorted(
        (nodes_generated(LARGER, cache_size=size, eviction=policy), policy) for policy in EVICTIONS
    )
    text = f"""
Each point is a whole search of one {LARGER.size}-job instance. Without replacement, the cache stays full of
the first nodes that it met. Other instances may rank the policies differently.

{table([f"With room for {size}", "Nodes"], *((_POLICIES[policy], f"{count:,}") for count, policy in ranked))}
"""
    return Scene(text, figure.update_layout(hovermode="x unified"))


def _solved_labels() -> Scene:
    labelled, plain = recording(SMALL), recording(SMALL, solved_labels=False)
    step = labelled.first("reuse")
    event, label = labelled.at(step)
    rows = [
        (
            f"{instance.size} jobs",
            *(f"{nodes_generated(instance, solved_labels=on):,}" for on in (True, False)),
        )
        for instance in (SMALL, LARGER)
    ]
    text = f"""
A label costs one bit. It says that b is *exact*, and not just a lower bound.

Both runs have room for everything, and both find b = {event["b"]} for **{label}** in the cache. With the
label, that is the answer. Without it, the node is back on the stack, and its search is being repeated.

{table(["Nodes generated", "With", "Without"], *rows)}
"""
    return Scene(text, Replay([labelled.trace, plain.trace], step, ["With SOLVED labels", "Without"]))


def _question() -> Scene:
    run = _tight_run()
    # The telling case: a hit has saved the oldest entry, so that LRU evicts another.
    step, held = next((step, held) for step, held in _evictions(run) if run.events[step]["node"] != held[0])
    since = run.latest("store", before=step, node=held[0])
    uses = [event for event in run.events[since:step] if event["type"] in _USES]
    story = "\n".join(f"1. {run.labels[event['node']]} {_USES[event['type']]}" for event in uses)
    text = f"""
The cache has room for {_TIGHT}. From the step in the player on, this happens:

{story}

Now {run.at(step + 1)[1]} needs room. Which entry does **least recently used** evict?
"""
    evicted = run.events[step]["node"]
    reasons = {
        **dict.fromkeys(held, "Another entry has gone unused for longer."),
        held[0]: "It came in first, but it has been used since.",
        evicted: "It has gone unused for longest, though it did not come in first. Play on to see it go.",
    }
    choices = [Choice(run.labels[node], node == evicted, reasons[node]) for node in held]
    return Scene(text, Replay([run.trace], since), choices)


def _evictions(run: Recording) -> Iterator[tuple[int, list[int]]]:
    """Each eviction's step, with the entries held just before it, oldest first."""
    held: list[int] = []
    for step, event in enumerate(run.events):
        if event["type"] == "store":
            held.append(event["node"])
        elif event["type"] == "evict":
            yield step, list(held)
            held.remove(event["node"])
