"""Lesson 2: DFBB, TCBB and ETCBB on one instance, and the duplicate work that a cache saves."""

from dataclasses import replace

from plotly.graph_objects import Figure
from plotly.subplots import make_subplots

from tcbb.colours import GREY, RED, series_style
from tcbb.lessons.runs import Recording, nodes_generated, recording
from tcbb.lessons.script import Choice, Replay, Scene, Stop, counted, table
from tcbb.problems.generators import random_instance
from tcbb.problems.qp import QpInstance

# Small enough to read, with enough transpositions to tell the three searches apart.
SMALL = QpInstance(processing_times=[6, 1, 8, 2, 9], weights=[5, 1, 9, 3, 7])
LARGER = random_instance("qp", 16, 1, heaviest=99)
_NAMES = ("DFBB", "TCBB", "ETCBB")


def stops() -> list[Stop]:
    return [
        Stop("Depth first, with a bound", _first_incumbent),
        Stop("The same node, again", _duplicate),
        Stop("TCBB remembers the way in", _discard),
        Stop("Unless the new way is better", _better_path),
        Stop("ETCBB remembers what is below", _reuse),
        Stop("Side by side", _race),
        Stop("The work saved", _savings),
        Stop("Your turn", _question),
    ]


def _run(name: str) -> Recording:
    return recording(SMALL, algorithm=name.lower())


def _first_incumbent() -> Scene:
    run = _run("DFBB")
    step = run.first("incumbent")
    text = f"""
Each of {SMALL.size} jobs pays its weight times the square of its completion time. The search fills the
schedule from the back, so a node is **the set of jobs still to place**, such as {run.labels[1]}.

Depth-first branch and bound (DFBB) dives to a first schedule, which costs {run.events[step]["objective"]}.

A path has cost **g** so far, and a heuristic **h** says what the rest costs at least. From now on DFBB
*prunes* every path whose **f = g + h** is not below the best cost.

It remembers nothing but the path that it is on.
"""
    return Scene(text, Replay([run.trace], step, ["DFBB"]))


def _duplicate() -> Scene:
    run = _run("DFBB")
    step = run.repeats[0]
    event, label = run.at(step)
    text = f"""
DFBB has searched **{label}** before, coming from {run.parent(run.first("expand", node=event["node"]))}. Now
it arrives from {run.parent(step)}: the same jobs were placed in another order. That is a *transposition*.

What is left to do is exactly the same, but DFBB cannot know. It treats the graph as a tree, and **searches
the node again**.

Of its {run.expanded} expansions, {len(run.repeats)} are repeats.
"""
    return Scene(text, Replay([run.trace], step, ["DFBB"]))


def _discard() -> Scene:
    run = _run("TCBB")
    step = run.first("prune", reason="no_better_g")
    event, label = run.at(step)
    text = f"""
Transpose-and-Cache Branch and Bound (TCBB) adds a cache. For each node that it has searched it stores
**g, the cost of the best path into it**, and its h, raised by what the search found.

Here it reaches {label} with g = {event["g"]}, and the cache says {event["stored_g"]}. Whatever follows, this
path cannot do better than the earlier one, so it is dropped at once, as A\\* would drop it.
"""
    return Scene(text, Replay([run.trace], step, ["TCBB"]))


def _better_path() -> Scene:
    run = _run("TCBB")
    step = run.repeats[0]
    event, label = run.at(step)
    stored = run.events[run.latest("store", before=step, node=event["node"])]
    text = f"""
A depth-first search does not find the best path into a node first.

TCBB stored **{label}** with g = {stored["g"]}, and now arrives with g = {event["g"]}. The new path is better,
so it cannot be dropped, and TCBB has to search the node again to find where it leads.

That leaves {counted(len(run.repeats), "repeat expansion")}, against DFBB's {len(_run("DFBB").repeats)}.
"""
    return Scene(text, Replay([run.trace], step, ["TCBB"]))


def _reuse() -> Scene:
    run = _run("ETCBB")
    step = run.first("reuse")
    event, label = run.at(step)
    text = f"""
Enhanced TCBB (ETCBB) stores no g, but **b, the cost below the node**, which is the same for every path into
it. It starts as h, and rises with search. A node whose b is exact is labelled SOLVED.

In place of g it hands down a **bound**: the best cost less g, which is what the rest has to beat. Here that
is {event["upper"]} − {event["upper"] - event["bound"]} = {event["bound"]}.

A better path reaches **{label}**, which is SOLVED. The arc's {event["cost"]} + b = {event["b"]} makes
{event["cost"] + event["b"]}, below the bound. So ETCBB has a new best schedule **without searching at all**.
"""
    return Scene(text, Replay([run.trace], step, ["ETCBB"]))


def _race() -> Scene:
    dfbb, etcbb = _run("DFBB"), _run("ETCBB")
    rows = [(name, _run(name).generated, len(_run(name).repeats)) for name in _NAMES]
    text = f"""
ETCBB has just proven the optimum, {etcbb.objective}. After as many steps, DFBB is still at work.

{table(["", "Generated", "Repeats"], *rows)}

All three use the same heuristic and try successors in the same order. Only their memory differs.

Rewind the player and press Play to watch them side by side.
"""
    return Scene(text, Replay([dfbb.trace, etcbb.trace], etcbb.last_step, ["DFBB", "ETCBB"]))


def _savings() -> Scene:
    sizes = range(SMALL.size, LARGER.size + 1)
    growth = {
        name: [nodes_generated(_first_jobs(size), algorithm=name.lower()) for size in sizes]
        for name in _NAMES
    }
    figure = make_subplots(cols=2, column_widths=[0.38, 0.62], horizontal_spacing=0.12)
    _draw_expansions(figure)
    for number, (name, counts) in enumerate(growth.items()):
        figure.add_scatter(x=list(sizes), y=counts, name=name, row=1, col=2, **series_style(number))
    figure.update_xaxes(title="jobs", col=2).update_yaxes(title="nodes generated", col=2)
    dfbb, tcbb, etcbb = (counts[-1] for counts in growth.values())
    text = f"""
On the left are the expansions of the runs that you have just seen. The cache saves the *repeats*.

A set of k placed jobs can be reached in k! orders, so there is more to save as the instance grows. On the
right the jobs of a random instance are added one at a time.

At {LARGER.size} jobs DFBB generates {dfbb:,} nodes, TCBB {tcbb:,} and ETCBB **{etcbb:,}**.
"""
    return Scene(text, figure)


def _first_jobs(size: int) -> QpInstance:
    assert isinstance(LARGER, QpInstance)
    return replace(LARGER, processing_times=LARGER.processing_times[:size], weights=LARGER.weights[:size])


def _draw_expansions(figure: Figure) -> None:
    repeats = [len(_run(name).repeats) for name in _NAMES]
    firsts = [_run(name).expanded - again for name, again in zip(_NAMES, repeats, strict=True)]
    for name, counts, colour in (("first expansion", firsts, GREY), ("repeat", repeats, RED)):
        text = [count or "" for count in counts]
        figure.add_bar(
            x=_NAMES,
            y=counts,
            name=name,
            text=text,
            textfont_color="white",
            marker_color=colour,
            row=1,
            col=1,
        )
    figure.update_layout(barmode="stack", legend_traceorder="normal")
    figure.update_yaxes(title=f"expansions on {SMALL.size} jobs", col=1)


def _question() -> Scene:
    run = _run("ETCBB")
    step = next(step for step in run.steps("hit", solved=True) if run.events[step + 1]["type"] == "prune")
    outcome, label = run.at(step + 1)
    cost, b, bound = outcome["cost"], outcome["b"], outcome["bound"]
    text = f"""
ETCBB meets **{label}** again, by an arc of cost {cost}. The cache has it as SOLVED, with b = {b}. The bound
here is {bound}. What happens next?
"""
    choices = [
        Choice("It is searched again", False, "Its b is exact, so a new search could tell us nothing."),
        Choice(
            "Its path gives a new best schedule",
            False,
            f"Only if the arc's cost + b is below the bound. Add {cost} and {b}.",
        ),
        Choice(
            "It is pruned", True, f"{cost} + {b} = {cost + b} is not below {bound}. Step forward to see it."
        ),
    ]
    return Scene(text, Replay([run.trace], step, ["ETCBB"]), choices)
