"""The picture is true: no arc passes behind a node, and each cost is nearest to its own arc."""

import json
import random

import numpy as np
import pytest

from tcbb import GraphInstance
from tcbb.formats.graphs.notation import read_text
from tcbb.lessons import forgetting, inconsistency, memory, setups, tree_to_graph
from tcbb.lessons.examples import EXAMPLES
from tcbb.lessons.script import Replay
from tcbb.player import assets
from tcbb.replay.script import build_script
from tcbb.solver import record

pytestmark = [pytest.mark.browser, pytest.mark.slow]
LAPTOP, HALF, PHONE = (960, 400), (480, 360), (340, 420)
LONG_ARC = """
start: Start
goal: Goal
Start -> A 2
Start -> B 3
Start -> D 5
A -> C 4
B -> D 4
C -> D 1
C -> Goal 2
D -> Goal 5
h: A=2, B=5, C=2, D=1
"""
# Paints each view of a lane with the player's own code, and gives back what it drew.
PAINT = """
window.paint = (text, step, sizes) => {
  const script = JSON.parse(text);
  const views = script.views.map((view) => viewScript(script, view));
  const shown = views.some((view) => view.map) ? views : [...views, script];
  const graphs = shown.filter((view) => view.map?.kind !== "grid");
  return JSON.stringify(graphs.flatMap((view) => sizes.map((size) => {
    const graph = new GraphView(new Timeline(view), {});
    graph.timeline.seek(step);
    graph.viewport.resize(...size);
    graph.draw({}, {});
    const { viewport, frame } = graph;
    return {
      name: `${view.name ?? "Graph"} at ${size}`,
      size,
      glyph: viewport.glyph,
      nodes: frame.nodes.map((node) => [node, viewport.x[node], viewport.y[node]]),
      arcs: frame.plain.map((arc) => ({
        number: arc, twin: viewport.twin(arc), ends: view.arcs[arc], points: viewport.path(arc).points,
      })),
      costs: [...frame.costSpots],
    };
  })));
};
"""


class Picture:
    def __init__(self, drawn):
        self.name, self.glyph, self.arcs = drawn["name"], drawn["glyph"], drawn["arcs"]
        self.size, self.nodes = drawn["size"], np.array(drawn["nodes"])
        self.costs = {arc: spot for arc, spot in drawn["costs"] if spot}
        self.missing = len(drawn["costs"]) - len(self.costs)

    def arcs_behind_nodes(self):
        half = np.array([self.glyph["w"], self.glyph["h"]]) / 2
        for arc in self.arcs:
            others = self.nodes[~np.isin(self.nodes[:, 0], arc["ends"]), 1:]
            if (np.abs(dots_along(arc)[:, None] - others) < half).all(axis=2).any():
                yield arc["ends"]

    def arcs_out_of_frame(self):
        for arc in self.arcs:
            if (np.clip(arc["points"], 0, self.size) != arc["points"]).any():
                yield arc["ends"]

    def costs_near_other_arcs(self):
        dots = [dots_along(arc) for arc in self.arcs]
        owners = np.repeat([arc["number"] for arc in self.arcs], list(map(len, dots)))
        every_dot = np.concatenate(dots or [np.empty((0, 2))])
        for arc in self.arcs:
            if arc["number"] in self.costs:
                apart = np.hypot(*(every_dot - self.costs[arc["number"]]).T)
                is_own = np.isin(owners, [arc["number"], arc.get("twin", -1)])
                if apart[~is_own].min(initial=np.inf) < apart[is_own].min() + 2:
                    yield arc["ends"]


def dots_along(arc):
    """At most two pixels apart."""
    points = np.array(arc["points"])
    ways = np.cumsum([0, *np.hypot(*np.diff(points, axis=0).T)])
    stops = np.linspace(0, ways[-1], int(ways[-1] / 2) + 2)
    return np.column_stack([np.interp(stops, ways, axis) for axis in points.T])


@pytest.fixture
def paint(page):
    page.add_script_tag(content=assets.javascript() + PAINT, type="module")
    page.wait_for_function("window.paint !== undefined")

    def pictures(trace, step=None, sizes=(LAPTOP, PHONE)):
        lane = json.dumps(build_script([trace])["lanes"][0])
        asked = [lane, len(trace.events) if step is None else step, list(map(list, sizes))]
        return [Picture(drawn) for drawn in json.loads(page.evaluate("(asked) => paint(...asked)", asked))]

    return pictures


def assert_true(pictures, case):
    for picture in pictures:
        assert list(picture.arcs_behind_nodes()) == [], (case, picture.name)
        assert list(picture.arcs_out_of_frame()) == [], (case, picture.name)
        assert list(picture.costs_near_other_arcs()) == [], (case, picture.name)


def seeded_graph(seed):
    """In turn: no cycles, cycles and loops, and places in rows, so that many nodes are in line."""
    draw = random.Random(seed)
    names = [f"n{number}" for number in range(draw.choice((6, 12, 25, 40)))]
    ends = {(draw.choice(names[max(at - 5, 0) : at]), name) for at, name in enumerate(names) if at}
    for _ in range(len(names) * 2 // 3):
        pair = draw.choices(range(len(names)), k=2) if seed % 3 else sorted(draw.sample(range(len(names)), 2))
        ends.add((names[pair[0]], names[pair[1]]))
    rows = {name: (at % 7, at // 7) for at, name in enumerate(names)}
    arcs = [(tail, head, draw.randint(1, 30)) for tail, head in sorted(ends)]
    return GraphInstance(arcs=arcs, start="n0", goals=names[-1:], positions=rows if seed % 3 == 2 else {})


class OwnProblem:
    """Having no map, it is drawn in layers, where its arcs skip layers and go back."""

    def __init__(self, graph):
        self.graph = graph

    def start(self):
        return self.graph.start

    def successors(self, state):
        return [(head, cost) for tail, head, cost in self.graph.arcs if tail == state]

    def heuristic(self, state):
        return 0

    def is_goal(self, state):
        return state in self.graph.goals


def test_every_example_is_drawn_truly(paint):
    for name, (problem, options) in EXAMPLES.items():
        assert_true(paint(record(problem, **options, compiled=False, trace_limit=600)), name)


def test_every_lesson_is_drawn_truly_and_with_its_costs_on_a_laptop(paint):
    for lesson in (inconsistency, tree_to_graph, memory, setups, forgetting):
        for stop in lesson.stops():
            shown = (stop.draw(stop.knob.default) if stop.knob else stop.draw()).exhibit
            for trace in shown.traces if isinstance(shown, Replay) else ():
                pictures = paint(trace, shown.step, (LAPTOP, HALF))
                assert_true(pictures, stop.title)
                assert pictures[0].glyph["kind"] == "card", stop.title
                assert pictures[0].missing <= len(pictures[0].costs) / 5, stop.title


@pytest.mark.parametrize("kind", [GraphInstance, OwnProblem])
def test_seeded_graphs_are_drawn_truly(paint, kind):
    for seed in range(12):
        graph = seeded_graph(seed)
        pictures = paint(record(OwnProblem(graph) if kind is OwnProblem else graph, algorithm="astar"))
        assert_true(pictures, seed)
        assert pictures[0].costs


def test_a_long_arc_goes_round_the_nodes_between_its_ends(paint):
    pictures = paint(record(read_text(LONG_ARC).instance, algorithm="astar", ties="low-g"), 11)
    assert_true(pictures, "long arc")
    assert [len(picture.costs) for picture in pictures[:2]] == [8, 8]


def test_each_cost_shows_where_the_second_lessons_paths_merge(paint):
    shown = tree_to_graph.stops()[3].draw().exhibit
    (picture,) = paint(shown.traces[0], shown.step, [(1010, 460)])
    assert (len(picture.costs), picture.missing) == (16, 0)
