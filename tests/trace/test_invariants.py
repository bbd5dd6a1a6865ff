import json
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tcbb
from tcbb.options import EVICTIONS, PRESETS
from tcbb.search.explore import explore
from tcbb.solver import record
from tcbb.trace.reader import read_trace
from tests.support import INSTANCES, PAPER_EXAMPLE, SOUND_ALGORITHMS, enumerated_optimum, least_cost

SETTINGS = st.fixed_dictionaries(
    {
        "preset": st.sampled_from(PRESETS),
        "cache_size": st.sampled_from([0, 1, 8, 10_000]),
        "eviction": st.sampled_from(EVICTIONS),
        "early_exit": st.booleans(),
    }
)


def claims(trace):
    """(event, node's label, b-value) for every b-value that the trace states."""
    labels = {event["node"]: event["label"] for event in trace.events if "label" in event}
    for event in trace.events:
        for name in ("b", "h", "new") if event["type"] != "improve" else ():
            if name in event:
                yield event, labels[event["node"]], event[name]


@pytest.mark.parametrize("problem", ["wet", "qp"])
@given(data=st.data(), settings=SETTINGS)
def test_b_values_never_exceed_the_true_cost_and_solved_ones_equal_it(problem, data, settings):
    instance = data.draw(INSTANCES[problem])
    space = explore(instance, preset=settings["preset"])
    for algorithm in set(SOUND_ALGORITHMS[problem]) - {"dp"}:
        for event, label, value in claims(record(instance, algorithm=algorithm, compiled=False, **settings)):
            assert value <= space.nodes[label]["true_cost"]
            if event["type"] == "solved" or event.get("solved"):
                assert value == space.nodes[label]["true_cost"]


@given(instance=INSTANCES["sqp"], settings=SETTINGS, algorithm=st.sampled_from(["etcbb", "grec"]))
def test_sqp_values_hold_at_the_time_they_are_used(instance, settings, algorithm):
    trace = record(instance, algorithm=algorithm, compiled=False, **{**settings, "preset": "paper"})
    paths, times = {0: ()}, {}
    for event in trace.events:
        assert event["type"] != "solved"
        if event["type"] == "generate":
            paths[event["node"]] = (*paths[event["parent"]], event["place"]["job"])
        if "time" in event:
            times[event["node"]] = event["time"]
        if event["type"] in ("generate", "hit", "backup") and event["node"]:
            path = paths[event["node"]]
            true_cost = least_cost(
                instance, set(range(instance.size)) - set(path), times[event["node"]], path[-1]
            )
            assert max(event.get(name, 0) for name in ("h", "b", "carried", "new")) <= true_cost


@pytest.mark.parametrize("problem", INSTANCES)
@given(data=st.data(), settings=SETTINGS)
def test_events_add_up_and_bounds_close_in(problem, data, settings):
    instance = data.draw(INSTANCES[problem])
    optimum = enumerated_optimum(instance)
    for algorithm in SOUND_ALGORITHMS[problem]:
        trace = record(instance, algorithm=algorithm, compiled=False, **settings)
        seen, lower, upper = Counter(), 0, None
        for event in trace.events:
            seen[event["type"]] += 1
            assert event["cache"] == seen["store"] - seen["evict"] <= settings["cache_size"]
            assert lower <= event["lower"] <= optimum
            if event["type"] == "incumbent":
                assert event["objective"] == event["upper"] >= optimum
                assert upper is None or event["upper"] < upper
            else:
                assert event["upper"] == upper
            lower, upper = event["lower"], event["upper"]
        untraced = tcbb.solve(instance, algorithm=algorithm, compiled=False, **settings).to_dict()["stats"]
        counted = [seen[name] for name in ("generate", "expand", "hit", "evict")]
        for stats in (trace.result["stats"], untraced):
            assert counted == [stats[name] for name in ("generated", "expanded", "cache_hits", "evictions")]
            assert stats["peak_cache"] == max(event["cache"] for event in trace.events)


def test_fast_prunes_dearer_siblings_together_and_backs_up_the_same_values():
    instance = tcbb.generate("sqp", 8)
    skipping, plain = (record(instance, cache_size=0, early_exit=switch).events for switch in (True, False))
    skipped = sum(event.get("skipped", 0) for event in skipping if event["type"] in ("prune", "leave"))
    generated = [sum(event["type"] == "generate" for event in events) for events in (skipping, plain)]
    backups = [
        [event["new"] for event in events if event["type"] == "backup"] for events in (skipping, plain)
    ]
    assert 0 < skipped == generated[1] - generated[0]
    assert backups[0] == backups[1]


def test_a_deep_fast_search_ends_as_soon_as_it_is_proven():
    instance = tcbb.generate("wet", 600)
    fast, paper = (record(instance, preset=preset, compiled=False) for preset in ("fast", "paper"))
    assert [event["type"] for event in read_trace(fast.to_jsonl().encode()).events[-2:]] == [
        "incumbent",
        "end",
    ]
    assert paper.events[-2]["type"] == "solved"
    assert (fast.result["status"], fast.result["objective"]) == ("optimal", paper.result["objective"])


def test_past_its_cap_the_trace_says_so_and_the_search_goes_on(tmp_path):
    path = tmp_path / "trace.jsonl"
    result = tcbb.solve(PAPER_EXAMPLE, preset="paper", trace=path, trace_limit=10)
    header, *events = map(json.loads, path.read_text().splitlines())
    assert (header["format"], header["version"], header["instance"]) == (
        "tcbb-trace",
        3,
        PAPER_EXAMPLE.to_dict(),
    )
    assert [event["type"] for event in events[10:]] == ["truncated", "end"]
    assert events[-1]["result"] == result.to_dict()
    assert (result.status, result.objective) == ("optimal", 161)


def test_a_trace_is_in_the_users_units():
    tenths = tcbb.WetInstance(
        processing_times=[1.2, 2.6, 3.2, 5.3, 5.6], due_date=12.2, earliness_weight=1, tardiness_weight=1
    )
    events = record(tenths, preset="paper").events
    arc = next(event for event in events if event.get("label") == "(4, 0)")
    assert (events[0]["b"], arc["cost"], arc["h"], arc["place"]["end"]) == (16.1, 5.7, 8.2, 17.9)


def test_a_trace_path_that_cannot_be_written_is_refused(tmp_path):
    with pytest.raises(tcbb.InputError, match="trace cannot be written"):
        tcbb.solve(PAPER_EXAMPLE, trace=tmp_path / "missing" / "trace.jsonl")
