import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcbb import GraphInstance, InputError
from tcbb.formats.graphs.notation import MAX_ARCS, read_graph, text_of_file, write_graph

EXPECTED = {
    "problem": "graph",
    "arcs": [["S", "Bär", 1.5], ["Bär", "G", 2]],
    "start": "S",
    "goals": ["G"],
    "heuristic": {"S": 3, "Bär": 2, "G": 0},
}


@pytest.mark.parametrize(
    "text",
    [
        "start: S\ngoal: G\nS -> Bär 1.5\nBär -> G 2\nh(S) = 3\nh(Bär) = 2",
        "# homework\n\nArcs:\nS→Bär: 1.5  # first\nBär --> G (cost 2)\nh: S=3, Bär=2",
        "S Bär 1,5\nBär   G   2\nS 3\nBär: 2\nStart S\nGOAL G",
        "S, Bär, 1.5\nBär, G, 2\nh(S)=3; h(Bär)=2",
        "Exercise one;;\nCost (km);From;To;Remark\n1,5;S;Bär;\n2;Bär;G;steep, short\n;;\nNode;h\nS;3\nBär;2",
        '"source"\t"target"\t"weight"\r\nS\tBär\t1.5\r\nBär\tG\t2\r\nnode\th\r\nS\t3\r\nBär\t2\r\n',
        "| from | to | cost |\n| --- | --- | --: |\n| S | Bär | 1.5 |\n| Bär | G | 2 |\nS = 3\nBär = 2",
        json.dumps(EXPECTED, indent=2),
    ],
)
def test_the_usual_forms_give_the_same_graph(text):
    assert read_graph(text).graph.to_dict() == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_be_in_any_usual_encoding(encoding):
    data = "S,Bär,1.5\r\nBär,G,2\r\nS,3\r\nBär,2\r\n".encode(encoding)
    assert read_graph(text_of_file(data)).graph.to_dict() == EXPECTED


@pytest.mark.parametrize("data", [b"", b"\x89PNG\r\n", b"PK\x03\x04 a workbook"])
def test_a_file_that_is_not_text_is_refused(data):
    with pytest.raises(InputError, match="not text"):
        text_of_file(data)


def test_what_is_assumed_is_said():
    assert read_graph("New York -> B 1\nNew York -> C 2").assumptions == [
        "No start is named, so it is New York, which no arc leads to.",
        "No goal is named, so every node without successors is one: B, C.",
        "No h-value is given for New York, so it is 0.",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no arcs yet"),
        ("A -> B 1\n\nB -> C", "Line 3: the arc 'B -> C' needs a number"),
        ("A -> B -1", "Line 1: the cost of A → B is -1"),
        ("A B x", "Line 1: the cost of A → B is 'x'"),
        ("A -> B 1,000", "Line 1: .* Write 1000 or 1.000"),
        ("from,to,cost\n1,2,", "Line 2: the cost of 1 → 2 is missing"),
        ("from,to,cost\nA,B,1,5", "Line 2: it has 4 cells"),
        ("A -> B 1\nh(a) = 1", "Line 2: the node 'a' is on no arc. Did you mean A"),
        ("A -> B 1\nA B 2", "Line 2: the arc A → B is already given in line 1"),
        ("A -> B 1\nA = 1\nA = 2", "Line 3: the h-value of A is already given in line 2"),
        ("A <-> B 1", "Line 1: write one arc on each line, in one direction"),
        ("A -> B 1\nwhat is all this then", "Line 2: .* is not understood"),
        ("A -> B 1\nB -> A 1", "cycle: A → B → A"),
        ("A -> C 1\nB -> C 1", "No arc leads to A, B. Name the start"),
        ("A -> B 1\nC -> D 1\nstart: A\ngoal: D", "No goal can be reached"),
        ('{\n"arcs": [,]}', "Line 2: this is not valid JSON"),
        pytest.param(
            "\n".join(f"{at} {at + 1} 1" for at in range(MAX_ARCS + 1)), "too much to draw", id="large"
        ),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(InputError, match=message):
        read_graph(text)


@settings(max_examples=150)
@given(st.lists(st.text('ab1 ,;:=#"->()\t\n\r\0', max_size=5), min_size=2, max_size=2, unique=True))
def test_any_names_survive_being_written_and_read(names):
    graph = GraphInstance(arcs=[(*names, 2.5)], start=names[0], goals=names[1:], heuristic={names[0]: 1})
    assert read_graph(write_graph(graph)).graph.to_dict() == graph.to_dict()
