import copy
import gzip
import io
import json
import random
from pathlib import Path

import pytest

import tcbb
from tcbb.export.graphml import to_graphml
from tcbb.export.posthoc import to_posthoc
from tcbb.replay.script import build_script
from tcbb.search.algorithms import ALGORITHMS
from tcbb.solver import record
from tcbb.trace import VERSION, reader
from tcbb.trace.reader import read_trace
from tests.support import CROSSOVER, PAPER_EXAMPLE

STORED_FILES = sorted(Path(__file__).parent.glob("version_*/*.jsonl"))
GRAPH = tcbb.GraphInstance(
    arcs=[("S", "Ä", 1), ("S", "B", 2.5), ("Ä", "C", 1), ("B", "C", 1), ("B", "end", 1), ("C", "G", 5)],
    start="S",
    goals=["G"],
    heuristic={"S": 4, "Ä": 6},
)
QP = tcbb.QpInstance(processing_times=[6, 1, 8, 2, 9], weights=[5, 1, 9, 3, 7])
SEARCHES = [
    *((PAPER_EXAMPLE, {"algorithm": name}) for name in ALGORITHMS if name != "dp"),
    *((GRAPH, {"algorithm": name}) for name in ALGORITHMS if name != "dp"),
    *((CROSSOVER, {"algorithm": name, "allow_unsound": True}) for name in ALGORITHMS if name != "dp"),
    *((QP, {"cache_size": 3, "eviction": name}) for name in ("lru", "none", "effort", "random")),
    *((tcbb.generate(name, 4), {"preset": "fast"}) for name in ("wet", "qp", "sqp", "cdd", "wt")),
    (
        tcbb.WetInstance(processing_times=[1, 2, 3], due_date=3, earliness_weight=1, tardiness_weight=2),
        {"algorithm": "dp"},
    ),
    (QP, {"algorithm": "astar", "cache_size": 4}),
    (QP, {"algorithm": "grec", "cache_size": 0}),
    (QP, {"cache_size": 2}),
    (tcbb.generate("qp", 8, 2), {"cache_size": 3}),
    (QP, {"trace_limit": 20}),
    (QP, {"trace_limit": 0}),
    (QP, {"node_limit": 3}),
    (QP, {"time_limit": 0}),
]


@pytest.fixture(scope="module")
def traces():
    return [
        record(problem, **{"preset": "paper", "compiled": False, **options}) for problem, options in SEARCHES
    ]


@pytest.fixture(scope="module")
def lines():
    return record(QP, preset="paper", cache_size=3).to_jsonl().splitlines(keepends=True)


def replay_and_export(trace):
    return (
        json.dumps(build_script([trace]), allow_nan=False),
        to_posthoc(trace),
        to_graphml(trace),
        trace.to_jsonl(),
    )


def test_every_kind_of_search_reads_back_unchanged(traces):
    for trace in traces:
        assert read_trace(trace.to_jsonl().encode()) == trace


def test_a_path_and_an_open_file_can_be_read(tmp_path):
    path = tmp_path / "search.jsonl"
    result = tcbb.solve(PAPER_EXAMPLE, trace=path)
    assert read_trace(path) == read_trace(io.BytesIO(path.read_bytes()))
    assert read_trace(str(path)).result == result.to_dict()
    with pytest.raises(tcbb.InputError, match=r"Cannot read .*missing"):
        read_trace(tmp_path / "missing")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_that_windows_has_saved_again_is_the_same_trace(lines, encoding):
    assert read_trace("\r\n".join(lines).encode(encoding)) == read_trace("".join(lines).encode())


def test_unknown_fields_are_ignored(lines):
    extended = [json.dumps({**json.loads(line), "colour": [1]}) + "\n" for line in lines]
    assert read_trace("".join(extended).encode()) == read_trace("".join(lines).encode())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda lines: [], "is empty"),
        (lambda lines: [json.dumps(QP.to_dict())], "not a tcbb trace"),
        (lambda lines: [lines[0][:60]], "cut off in line 1"),
        (lambda lines: lines[:30], "cut off at line 30"),
        (lambda lines: [*lines[:30], lines[30][:20]], "cut off at line 31"),
        (lambda lines: [lines[0].replace('"version":3', '"version":4'), "?"], "version 4.* Upgrade tcbb"),
        (
            lambda lines: [lines[0].replace('"weights"', '"w"'), *lines[1:]],
            "line 1, its header: 'w' is not a key",
        ),
        (lambda lines: [*lines[:4], "oops\n", *lines[5:]], "line 5: it is not JSON"),
        (lambda lines: [*lines[:4], "[" * 100_000 + "\n", *lines[5:]], "line 5: it is not JSON"),
        (lambda lines: [*lines[:3], *lines[4:]], "line 4: node 1 has not been generated"),
        (
            lambda lines: [*lines[:3], lines[3].replace('"h":', '"h":NaN,"x":'), *lines[4:]],
            "line 4: h is nan",
        ),
        (lambda lines: lines + lines, "more follows the end"),
    ],
)
def test_a_bad_file_gets_a_message_with_its_line(lines, damage, message):
    with pytest.raises(tcbb.InputError, match=message):
        read_trace("".join(damage(lines)).encode())


def test_a_compressed_miscoded_or_oversized_file_is_refused(lines, monkeypatch):
    with pytest.raises(tcbb.InputError, match="line 2: it is not UTF-8"):
        read_trace("".join(lines).replace("Townsend", "Méró").encode("cp1252"))
    with pytest.raises(tcbb.InputError, match="compressed"):
        read_trace(gzip.compress("".join(lines).encode()))
    monkeypatch.setattr(reader, "MAX_BYTES", 2**20)
    with pytest.raises(tcbb.InputError, match="over 1 MB"):
        read_trace(io.BytesIO(b" " * 2**21))


def damaged(trace, chance):
    entries = copy.deepcopy([trace.header, *trace.events])
    at, other = chance.randrange(len(entries)), chance.randrange(len(entries))
    match chance.randrange(6):
        case 0:
            del entries[at]
        case 1:
            entries.insert(other, entries[at])
        case 2:
            entries.insert(other, entries.pop(at))
        case _:
            holder = entries[chance.choice([at, at, at, 0, -1])]
            name = chance.choice(list(holder))
            while isinstance(holder[name], dict) and holder[name] and chance.random() < 0.9:
                holder, name = holder[name], chance.choice(list(holder[name]))
            values = [None, 0, 1, 3, -1, 2.5, 10**25, True, "", "\ud800\0", [], {}, entries[other].get(name)]
            holder[name] = chance.choice(values)
            if chance.random() < 0.15:
                del holder[name]
    return "".join(json.dumps(entry) + "\n" for entry in entries).encode()


@pytest.mark.slow
def test_whatever_passes_can_be_replayed_and_exported(traces):
    chance, refused = random.Random(1), 0
    for trace in traces * 15:
        try:
            read = read_trace(damaged(trace, chance))
        except tcbb.InputError:
            refused += 1
        else:
            assert all(text.encode() for text in replay_and_export(read))
    assert len(traces) < refused < 14 * len(traces)


def test_files_of_every_version_still_open():
    assert {path.parent.name for path in STORED_FILES} == {f"version_{at + 1}" for at in range(VERSION)}
    for path in STORED_FILES:
        trace = read_trace(path)
        assert trace.events == [json.loads(line) for line in path.read_text().splitlines()[1:]]
        assert all(replay_and_export(trace))
