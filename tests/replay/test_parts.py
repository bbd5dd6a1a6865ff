"""A long run, part by part."""

import pytest

import tcbb
from tcbb.export.links import place_in, step_in
from tcbb.player import recording
from tcbb.player.recording import Whole, record_part
from tcbb.solver import record
from tcbb.trace.reader import read_trace


@pytest.mark.parametrize(
    ("instance", "options"),
    [(tcbb.generate("qp", 16, 1), {"preset": "paper", "cache_size": 6}), (tcbb.generate("wet", 150), {})],
)
def test_the_parts_join_up_to_the_whole_run(instance, options, monkeypatch):
    monkeypatch.setattr(recording, "WINDOW_NODES", 60)
    options = options | {"compiled": False}
    whole, kinds = Whole.of(tcbb.solve(instance, overview=True, **options)), []
    for first in range(1, whole.generated, 60):
        part = record_part(instance, first=first, whole=whole, **options)
        read_trace(part.trace.to_jsonl().encode())
        assert part.trace.result == whole.end["result"] and part.is_cut_short == (
            first + 60 < whole.generated
        )
        kinds += [event["type"] for event in part.trace.events]
    true_kinds = [event["type"] for event in record(instance, **options).events]
    del true_kinds[: true_kinds.index("generate", true_kinds.index("generate") + 1)]
    apart = ("resume", "truncated", "end", "lost", "retrace", "recovered")
    assert [kind for kind in kinds if kind not in apart] == [kind for kind in true_kinds if kind not in apart]


def test_an_address_names_every_step_and_its_old_steps_still_count_from_the_start():
    trace = record(tcbb.generate("general", 8, 1), compiled=False)
    assert trace.steps_before_the_search > 1
    for step in range(len(trace.events)):
        place = {name: int(value) for name, value in place_in(trace, step).items()}
        assert step_in(trace, place.get("step", 0), place.get("before")) == step
    assert trace.events[step_in(trace, 2)]["type"] == "expand"
