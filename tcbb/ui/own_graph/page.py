"""An editor for arcs and h-values, beside the player."""

from typing import Any

import streamlit as st

from tcbb.errors import InputError
from tcbb.export.links import decode_link, encode_link
from tcbb.formats.graphs.notation import read_graph, text_of_file, write_graph
from tcbb.markdown import as_text
from tcbb.problems.graph import GraphInstance
from tcbb.replay import findings
from tcbb.replay.counts import verdict
from tcbb.trace import Trace
from tcbb.ui.navigation import show_error, showing_errors, watch
from tcbb.ui.player import show_player
from tcbb.ui.search_settings import choose_settings, set_settings
from tcbb.ui.searches import PageSearch, opening_step
from tcbb.ui.sharing import brought_parameters, keep_in_address, show_downloads, show_link

EXAMPLE = """start: S
goal: G
S -> A 1
S -> B 2
A -> C 1
B -> C 2
B -> G 9
C -> G 5
h: S=4, A=6, B=2, C=1"""
_FORMS = """One entry on each line:

| For | Write |
| --- | --- |
| An arc and its cost | `A -> B 4` or `A B 4` or `A,B,4` |
| h-values | `h(A) = 3` or `h: A=3, B=1` |
| The start and the goals | `start: A` and `goal: B, C` |
| A comment | `# week 3` |

Successors are tried in the order written. The graph may have no cycle."""
_TEXT, _FILE, _SEARCH, _ERROR = "graph-text", "graph-file", "graph-search", "graph-file-error"
_STYLE = "<style>.st-key-graph-text textarea {font-family: monospace; font-size: 0.9rem}</style>"


def current_graph() -> GraphInstance:
    return read_graph(st.session_state.get(_TEXT, EXAMPLE)).graph


def show_own_graph_page() -> None:
    st.html(_STYLE)
    if _TEXT not in st.session_state:
        st.session_state[_TEXT] = EXAMPLE
        set_settings("graph", {"algorithm": "astar"})
    with st.container(), showing_errors():
        _follow_link()
    editor, stage = st.columns([27, 73], gap="medium")
    with stage, st.container(horizontal=True, vertical_alignment="bottom"):
        options = choose_settings("graph", read_graph(EXAMPLE).graph)
        actions = st.container(horizontal=True, horizontal_alignment="right")
    with editor:
        _show_editor()
    with stage, showing_errors():
        reading = read_graph(st.session_state[_TEXT])
        search = _search_of(reading.graph)
        trace = search.trace(options)
        marks = findings.marked_arcs(reading.graph)
        step = show_player(
            trace, key="graph-player", step=opening_step(search, trace), marked_arcs=marks, compact=True
        )
        link = encode_link(reading.graph, options, step)
        with editor:
            _show_findings(reading.graph, trace)
            for assumption in reading.assumptions:
                st.caption(as_text(assumption))
        with actions:
            _show_actions(reading.graph, options, trace, link)
        keep_in_address("own_graph", link)


def _search_of(graph: GraphInstance) -> PageSearch:
    search: PageSearch | None = st.session_state.get(_SEARCH)
    if search is None or search.problem.to_dict() != graph.to_dict():
        search = st.session_state[_SEARCH] = PageSearch(graph)
    return search


def _follow_link() -> None:
    if link := decode_link(brought_parameters("own_graph")):
        if not isinstance(link.problem, GraphInstance):
            raise InputError(
                f"This link holds a {link.problem.problem} instance. Open it on the Replay page."
            )
        st.session_state[_TEXT] = write_graph(link.problem)
        set_settings("graph", link.options)
        _search_of(link.problem).opening_step = link.step


def _take_file() -> None:
    """A file that is not text leaves the typed graph alone. Any other goes into the editor, to be mended."""
    if file := st.session_state[_FILE]:
        try:
            st.session_state[_TEXT] = text_of_file(file.getvalue())
        except InputError as error:
            st.session_state[_ERROR] = str(error)


def _show_editor() -> None:
    st.text_area("Arcs and h-values", key=_TEXT, height=270, persist_state="session")
    with st.container(horizontal=True):
        # Leaving the editor is what sends its text, so the button has nothing more to do.
        st.button("Search", type="primary")
        with st.popover("Upload"):
            st.file_uploader(
                "A graph as text, CSV or JSON", key=_FILE, on_change=_take_file, max_upload_size=1, width=420
            )
        with st.popover("Format"):
            st.markdown(_FORMS)
    if _ERROR in st.session_state:
        show_error(st.session_state.pop(_ERROR))


def _show_findings(graph: GraphInstance, trace: Trace) -> None:
    result = trace.result
    if result["objective"] is None:
        st.markdown(f"No path: the search {verdict(trace)}.")
    else:
        st.markdown(
            f"**Cost {result['objective']}, {verdict(trace)}:** {as_text(' → '.join(result['path']))}"
        )
    inadmissible, inconsistent = findings.inadmissibility(graph), findings.inconsistency(graph)
    if inadmissible:
        st.error(inadmissible)
    if inconsistent:
        st.warning(inconsistent)
    elif not inadmissible:
        st.success("h is admissible and consistent.")


def _show_actions(
    graph: GraphInstance, options: dict[str, Any], trace: Trace, link: dict[str, str] | None
) -> None:
    with st.popover("True costs"):
        st.dataframe(findings.node_table(graph), hide_index=True, width=420)
    if st.button("Open in Replay", help="With the pseudocode and the charts."):
        watch(graph, **options)
    with st.popover("Share", icon=":material/share:"):
        show_link(link)
        show_downloads(trace, key="graph-download", name="graph")
