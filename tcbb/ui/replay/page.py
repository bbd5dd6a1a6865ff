"""The row of settings, the player, and the address that restores them."""

from typing import Any

import streamlit as st

from tcbb.errors import InputError
from tcbb.export.links import decode_link, encode_link
from tcbb.lessons.examples import EXAMPLES
from tcbb.markdown import as_text
from tcbb.options import Options
from tcbb.replay.words import ALGORITHM_NAMES
from tcbb.search.settings import settle, unsoundness
from tcbb.trace import Trace
from tcbb.ui.navigation import WATCH_REQUEST, show_error, showing_errors
from tcbb.ui.player import show_player
from tcbb.ui.replay import state
from tcbb.ui.replay.instance_dialog import offer_instance_dialog, take_chosen
from tcbb.ui.replay.options import allow_unsound, choose_options
from tcbb.ui.searches import PageSearch
from tcbb.ui.sharing import brought_parameters, keep_in_address, show_downloads, show_link


def show_replay_page() -> None:
    # Both are always there, so that a message does not move the player and make it mount again.
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="settings")
    messages = st.container()
    with messages, showing_errors():
        _follow_requests()
    shown = state.current()
    with row:
        if shown.uploaded:
            _describe_upload(shown, shown.uploaded)
        options = {} if shown.uploaded else _choose_search(shown)
        offer_instance_dialog()
        share = st.popover("Share", icon=":material/share:")
        _offer_first_lesson()
    with messages:
        trace = shown.uploaded or _search(shown, options)
    if trace is None:
        share.caption("There is no search to share yet.")
        return
    step = min(show_player(trace, key="replay-player", step=shown.opening_step), len(trace.events) - 1)
    link = None if shown.uploaded else encode_link(shown.problem, options, step)
    is_untouched = step == 0 and (shown.problem, options) == state.FIRST_EXAMPLE
    keep_in_address("/", None if is_untouched else link)
    with share:
        show_link(link)
        show_downloads(trace, step, key="replay-download")


def _follow_requests() -> None:
    params = brought_parameters("replay")
    take_chosen()
    if request := st.session_state.pop(WATCH_REQUEST, None):
        state.load(*request)
    elif link := decode_link(params):
        try:
            settle(link.problem, Options(**link.options))
        except InputError as error:
            raise InputError(f"This link cannot be opened. {error}") from None
        state.load(link.problem, link.options).opening_step = link.step


def _choose_search(shown: PageSearch) -> dict[str, Any]:
    def load_example() -> None:
        if name := st.session_state[state.EXAMPLE_KEY]:
            state.load(*EXAMPLES[name])

    st.selectbox(
        "Example",
        list(EXAMPLES),
        key=state.EXAMPLE_KEY,
        placeholder="Your own instance",
        on_change=load_example,
        persist_state="session",
        width=226,
    )
    return choose_options(shown.problem)


def _describe_upload(shown: PageSearch, trace: Trace) -> None:
    def close() -> None:
        shown.uploaded = None

    options = trace.options
    facts = (
        f"{ALGORITHM_NAMES[options['algorithm']]}, {options['preset']}, cache size {options['cache_size']:,}"
    )
    st.markdown(f"**Uploaded trace:** {as_text(facts)}", width="content")
    st.button("Close the trace", icon=":material/close:", on_click=close)


def _offer_first_lesson() -> None:
    with st.container(horizontal_alignment="right", key="first-lesson"):
        # In a narrower window it would take a row of its own, and the menu has the lessons too.
        st.html("<style>@media (width < 1260px) {div:has(> .st-key-first-lesson) {display: none}}</style>")
        if st.button("Lesson: inconsistent heuristic", icon=":material/school:"):
            st.session_state["lesson"] = 1
            st.switch_page("pages/lessons.py")


def _search(shown: PageSearch, options: dict[str, Any]) -> Trace | None:
    if not options.get("allow_unsound") and (reason := unsoundness(shown.problem, Options(**options))):
        show_error(reason)
        st.button("Watch it anyway, for teaching", on_click=allow_unsound)
        return None
    with showing_errors():
        return shown.trace(options)
    return None
