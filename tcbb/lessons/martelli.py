"""The end of lesson 1: how bad an inconsistent heuristic can be."""

from plotly.graph_objects import Figure

from tcbb.colours import series_style
from tcbb.lessons.homework import martelli
from tcbb.lessons.runs import recording
from tcbb.lessons.script import Replay, Scene, Stop, table

_DRAWN = 5
_SIZES = range(3, 11)
_SEARCHES = {"A*": "astar", "Méró": "astar-mero", "ETCBB": "etcbb"}


def stops() -> list[Stop]:
    return [Stop("The worst case", _worst_case), Stop("It doubles with each node", _doubling)]


def _worst_case() -> Scene:
    run = recording(martelli(_DRAWN), algorithm="astar")
    step = run.repeats[-1]
    event, label = run.at(step)
    text = f"""
On jobs with one due date, A\\* seldom comes back to a node. Martelli built this graph in 1977 to show that it
can be far worse.

Its h is admissible, but falls so steeply that A\\* always tries the worst way into a node first. Each better
way then reopens the node, and everything below it.

This is expansion {len(run.steps("expand", node=event["node"]))} of **{label}**. There are {_DRAWN + 1} nodes,
and A\\* makes **{run.expanded} expansions**.
"""
    return Scene(text, Replay([run.trace], step, ["A*"]))


def _doubling() -> Scene:
    figure, rows = Figure(), []
    for number, (name, algorithm) in enumerate(_SEARCHES.items()):
        counts = [recording(martelli(size), algorithm=algorithm).expanded for size in _SIZES]
        figure.add_scatter(x=[size + 1 for size in _SIZES], y=counts, name=name, **series_style(number))
        rows.append((name.replace("*", "\\*"), counts[-1]))
    figure.update_xaxes(title="nodes in the graph", dtick=1).update_yaxes(
        title="expansions", rangemode="tozero"
    )
    text = f"""
Each node added to Martelli's graph **doubles** the expansions of A\\*.

{table([f"With {_SIZES[-1] + 1} nodes", "Expansions"], *rows)}

Méró's rule mends h as it goes. ETCBB keeps the cost *below* each node, which a better way in does not change.
"""
    return Scene(text, figure)
