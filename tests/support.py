"""Oracles that share no code with the solver, and strategies for small instances."""

import io
import json
import math
import random
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from fractions import Fraction
from itertools import accumulate, pairwise, permutations
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest
from hypothesis import strategies as st

import tcbb
import tcbb.cli
from tcbb.problems import instance_from_dict

ROOT = Path(__file__).parents[1]
PAPER_EXAMPLE = tcbb.WetInstance(
    processing_times=[12, 26, 32, 53, 56], due_date=122, earliness_weight=1, tardiness_weight=1
)
CROSSOVER = tcbb.SqpInstance(
    processing_times=[1, 8, 6, 1, 5],
    weights=[16, 7, 2, 1, 3],
    initial_setup_times=[0, 3, 99, 99, 99],
    setup_times=[
        [0, 3, 5, 99, 99],
        [4, 0, 16, 99, 99],
        [99, 99, 0, 2, 19],
        [99, 99, 99, 0, 23],
        [99, 99, 99, 4, 0],
    ],
)


def reference_cases(name):
    path = ROOT.parent / "shared" / "cases" / f"{name}.jsonl"
    if not path.exists():
        pytest.skip("the reference cases are not at ../shared")
    cases = map(json.loads, path.read_text().splitlines())
    return [(case["name"], instance_from_dict(case["instance"]), case["optimum"]) for case in cases]


def run_tcbb(*args, **keywords):
    command = [sys.executable, "-m", "tcbb", *map(str, args)]
    return subprocess.run(
        command, capture_output=True, text=True, cwd=ROOT, timeout=300, check=False, **keywords
    )


def call_tcbb(*args):
    """As `run_tcbb`, in this process, which saves the start of another."""
    with (
        mock.patch("sys.argv", ["tcbb", *map(str, args)]),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
        pytest.raises(SystemExit) as ended,
    ):
        tcbb.cli.main()
    return subprocess.CompletedProcess(args, ended.value.code or 0, out.getvalue(), err.getvalue())


def setup_time(instance, before, job):
    if instance.problem != "sqp":
        return 0
    return instance.initial_setup_times[job] if before is None else instance.setup_times[before][job]


def penalty(instance, job, end):
    if instance.problem == "wet":
        late = end - instance.due_date
        return instance.tardiness_weight * late if late > 0 else -instance.earliness_weight * late
    return instance.weights[job] * end**2


def least_cost(instance, jobs, start=0, before=None):
    """Of all orders of `jobs`, run from `start` after the job `before`."""

    def cost(order):
        steps = (
            setup_time(instance, previous, job) + instance.processing_times[job]
            for previous, job in zip((before, *order), order, strict=False)
        )
        return sum(
            penalty(instance, job, start + end) for job, end in zip(order, accumulate(steps), strict=True)
        )

    return min(map(cost, permutations(jobs)))


def enumerated_optimum(instance):
    starts = range(instance.due_date + 1) if instance.problem == "wet" else [0]
    return min(least_cost(instance, range(instance.size), start) for start in starts)


def recost(instance, result):
    """Check that the schedule can be run, and return its cost."""
    assert sorted(row.job for row in result.schedule) == list(range(instance.size))
    before, free = None, 0
    for row in result.schedule:
        assert row.start >= free + setup_time(instance, before, row.job)
        assert row.end - row.start == instance.processing_times[row.job]
        before, free = row.job, row.end
    return sum(penalty(instance, row.job, row.end) for row in result.schedule)


def numbers(count, low, high):
    return st.lists(st.integers(low, high), min_size=count, max_size=count)


@st.composite
def wet_instances(draw):
    step = draw(st.sampled_from([1, 1, 3]))
    times = [step * time for time in draw(numbers(draw(st.integers(1, 5)), 1, 9))]
    return tcbb.WetInstance(
        processing_times=times,
        due_date=draw(st.integers(0, sum(times) + 3)),
        earliness_weight=draw(st.integers(0, 6)),
        tardiness_weight=draw(st.integers(0, 6)),
    )


@st.composite
def qp_instances(draw):
    jobs, most = draw(st.integers(1, 6)), draw(st.sampled_from([3, 9, 99]))
    times = draw(numbers(jobs, 1, most))
    # Near-equal ratios are where the order is in doubt.
    close = [time + offset for time, offset in zip(times, draw(numbers(jobs, -1, 1)), strict=True)]
    return tcbb.QpInstance(processing_times=times, weights=draw(st.just(close) | numbers(jobs, 0, most)))


@st.composite
def sqp_instances(draw):
    jobs, longest = draw(st.integers(1, 6)), draw(st.sampled_from([1, 9, 40]))
    return tcbb.SqpInstance(
        processing_times=draw(numbers(jobs, 1, 9)),
        weights=draw(numbers(jobs, 0, 9)),
        initial_setup_times=draw(numbers(jobs, 0, longest)),
        setup_times=[draw(numbers(jobs, 0, longest)) for _ in range(jobs)],
    )


INSTANCES = {"wet": wet_instances(), "qp": qp_instances(), "sqp": sqp_instances()}
SOUND_ALGORITHMS = {
    "wet": ["etcbb", "tcbb", "dfbb", "astar", "astar-mero", "grec", "dp"],
    "qp": ["etcbb", "tcbb", "dfbb", "astar", "astar-mero", "grec"],
    "sqp": ["etcbb", "dfbb", "grec"],
}


def random_graph(seed, *, inadmissible=False, costs=None):
    """A graph from node 0, with cycles, self-loops and dead ends, and the true cost from each node."""
    chance = random.Random(seed)
    size = chance.randint(3, 9)
    costs = costs or chance.choice([[0, 0, 1, 2], range(10), [0, Fraction(1, 2), Fraction(3, 2), 4]])
    graph = nx.DiGraph(start=0, goals=[size - 1, *[size - 2] * (chance.random() < 0.2)])
    way = [0, *chance.sample(range(1, size - 1), chance.randint(1, size - 2)), size - 1]
    pairs = [
        *pairwise(way),
        *((chance.randrange(size - 1), chance.randrange(size - 1)) for _ in range(2 * size)),
    ]
    pairs += [(chance.randrange(size), size - 1), (chance.choice(way), size)]
    for tail, head in chance.sample(pairs, len(pairs)):
        graph.add_edge(tail, head, cost=chance.choice(costs))
    distances = nx.multi_source_dijkstra_path_length(graph.reverse(), graph.graph["goals"], weight="cost")
    for node in graph:
        share = Fraction(chance.randint(0, 6 if inadmissible else 2), 2)
        graph.nodes[node]["h"] = (
            distances[node] * share if node in distances else chance.choice([0, 5, math.inf])
        )
    return graph, distances
