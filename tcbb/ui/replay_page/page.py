"""The row of settings, the player, and the address that restores them."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from tcbb.errors import InputError
from tcbb.options import Options
from tcbb.problems import SCHEDULING
from tcbb.replay.words import ALGORITHM_NAMES
from tcbb.search.settings import settle, unsoundness
from tcbb.trace import Trace
from tcbb.ui.examples import EXAMPLES
from tcbb.ui.navigation import WATCH_REQUEST, as_text, show_error, showing_errors
from tcbb.ui.player import show_player
from tcbb.ui.replay_page import state
from tcbb.ui.replay_page.instance_dialog import offer_instance_dialog, take_chosen
from tcbb.ui.replay_page.options import allow_unsound, choose_options
from tcbb.ui.sharing import decode_link, encode_link, show_downloads

_KNOWN_LINKS = "replay-known-links"
_SYMBOLS = {
    "processing_times": "p",
    "weights": "w",
    "due_date": "d",
    "due_dates": "d",
    "earliness_weight": "α",
    "earliness_weights": "α",
    "tardiness_weight": "β",
    "tardiness_weights": "β",
}
_NODES = {
    "wet": "At the node (U, I), the U shortest jobs are left, to run from time I.",
    "qp": "A node is the set of jobs still to schedule.",
    "sqp": "A node is the jobs scheduled and the last of them; T is when that one ends.",
}
_MOST_VALUES_SHOWN = 8


def show_replay_page() -> None:
    # Both are always there, so that a message does not move the player and make it start afresh.
    row = st.container(horizontal=True, vertical_alignment="bottom")
    messages = st.container()
    state.current()
    with messages, showing_errors():
        _follow_requests()
    shown = state.current()
    with row:
        if shown.uploaded:
            options: dict[str, Any] = {}
            _uploaded_row(shown, shown.uploaded)
        else:
            _choose_example()
            options = choose_options(shown.problem)
        offer_instance_dialog()
        share = st.popover("Share", icon=":material/share:")
        with st.container(horizontal_alignment="right"):
            if st.button(
                "First lesson",
                icon=":material/school:",
                help="The inconsistent heuristic: the paper's own example",
            ):
                st.switch_page("pages/lessons.py")
    with messages:
        trace = shown.uploaded or _search(shown, options)
    if trace is None:
        return
    paused_at = show_player(trace, key="replay-player", step=shown.opening_step, step_in_address=True)
    step = min(paused_at, len(trace.events) - 1)
    st.caption(as_text(_summary(trace.instance)))
    link = None if shown.uploaded else encode_link(shown.problem, options, step)
    _write_address(link, is_untouched=step == 0 and (shown.problem, options) == next(iter(EXAMPLES.values())))
    with share:
        _offer_sharing(trace, link)


def _follow_requests() -> None:
    take_chosen()
    if request := st.session_state.pop(WATCH_REQUEST, None):
        state.load(*request)
    params = st.query_params.to_dict()
    # The page's own addresses come back with each rerun, at times late, and must not undo newer work.
    known = st.session_state.setdefault(_KNOWN_LINKS, set())
    if _without_step(params) not in known and (link := decode_link(params)):
        try:
            settle(link.problem, Options(**link.options))
        except InputError as error:
            raise InputError(f"This link cannot be opened. {error}") from None
        known.add(_without_step(params))
        state.load(link.problem, link.options).opening_step = link.step


def _without_step(params: dict[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset(item for item in params.items() if item[0] != "step")


def _choose_example() -> None:
    def load() -> None:
        if name := st.session_state[state.EXAMPLE_KEY]:
            state.load(*EXAMPLES[name])

    st.selectbox(
        "Example",
        list(EXAMPLES),
        key=state.EXAMPLE_KEY,
        placeholder="Your own instance",
        on_change=load,
        persist_state="session",
        width=230,
    )


def _uploaded_row(shown: state.State, trace: Trace) -> None:
    def close() -> None:
        shown.uploaded = None

    options = trace.options
    facts = f"{ALGORITHM_NAMES[options['algorithm']]}, {options['preset']} preset, cache size {options['cache_size']:,}"
    st.markdown(f"**Uploaded trace**  \n{as_text(facts)}", width="content")
    st.button("Close the trace", icon=":material/close:", on_click=close)


def _search(shown: state.State, options: dict[str, Any]) -> Trace | None:
    if not options.get("allow_unsound") and (reason := unsoundness(shown.problem, Options(**options))):
        show_error(reason)
        st.button("Watch it anyway, for teaching", on_click=allow_unsound)
        return None
    with showing_errors():
        return shown.trace(options)
    return None


def _summary(instance: dict[str, Any]) -> str:
    def listed(value: Any) -> str:
        values = value if isinstance(value, list) else [value]
        return ", ".join(map(str, values[:_MOST_VALUES_SHOWN])) + ", …" * (len(values) > _MOST_VALUES_SHOWN)

    name = instance["problem"]
    note = "h estimates the cost from a node to a goal, b is the best such bound known, and g is the cost so far."
    if name not in SCHEDULING:
        return note
    data = "; ".join(
        f"{symbol} = {listed(instance[key])}" for key, symbol in _SYMBOLS.items() if key in instance
    )
    return f"{SCHEDULING[name].title}: {data}. {_NODES.get(name, '')} {note}"


def _write_address(link: dict[str, str] | None, *, is_untouched: bool) -> None:
    params, known = link or {}, st.session_state[_KNOWN_LINKS]
    # A first visit keeps its plain address, and a bad link stays in place with its message.
    if is_untouched and not known:
        return
    known.add(_without_step(params))
    if st.query_params.to_dict() != params:
        st.query_params.from_dict(params)


def _offer_sharing(trace: Trace, link: dict[str, str] | None) -> None:
    if link:
        st.caption("This address restores the instance, the options and the step.")
        st.code(f"{st.context.url}?{urlencode(link)}", language=None, width=560)
    else:
        st.caption("This search does not fit in an address, so share it as a file.")
    show_downloads(trace, key="replay-download")
