"""Keeping the jobs and the result over a reload. A cookie holds the secret, and the address names the tab."""

import copy
import secrets
import threading
import time
from typing import Any

import streamlit as st

from tcbb.ui.jobs import this_visitor
from tcbb.ui.solve.running import LAST_SOLVED, RUN
from tcbb.ui.solve.shelf import KEEP_MINUTES, Shelf
from tcbb.ui.solve.sources import DRAFT, FIELDS, is_untouched, key, start_afresh

_SECRET, _TAB, _IS_GONE = key("secret"), key("tab"), key("is-gone")
_SEARCH = ("seconds", "algorithm", "preset", "cache", "eviction", "own-order")
_KEPT = (DRAFT, RUN, LAST_SOLVED, *map(key, (*FIELDS, *_SEARCH)))
_PARAMETER = "tab"
_shelf = Shelf()


def _sweep_forever() -> None:
    while True:
        time.sleep(60)
        _shelf.sweep()


threading.Thread(target=_sweep_forever, name="tcbb-shelf", daemon=True).start()


def _cookie() -> str:
    # Cookies take no notice of ports, and one machine may run several servers.
    return f"tcbb-solve-{st.get_option('server.port')}"


def restore() -> None:
    """On a session's first visit, take up what this browser left."""
    state = st.session_state
    if _SECRET in state:
        return
    tab = st.query_params.get(_PARAMETER)
    state[_SECRET] = _shelf.secret_for(st.context.cookies.get(_cookie()))
    work: dict[str, Any] | None = _shelf.get(state[_SECRET], tab)
    state[_TAB], state[_IS_GONE] = tab if tab and work else secrets.token_hex(4), bool(tab and not work)
    if work:
        # Another tab may still be editing the same draft.
        state.update(work | {DRAFT: copy.copy(work[DRAFT])})
        if RUN in work:
            work[RUN].viewers.add(this_visitor())


def keep() -> None:
    state = st.session_state
    if is_untouched() and RUN not in state:
        if state[_IS_GONE]:
            st.caption(
                f"The jobs at this address are not here: they are kept for {KEEP_MINUTES} minutes, for one "
                "browser."
            )
        return
    work = {name: state[name] for name in _KEPT if state.get(name) is not None}
    table = work[DRAFT].table
    cells = len(work[DRAFT].content) // 4 + (len(table.numbers) * len(table.columns) if table else 0)
    solved = sum(work[name].instance.size for name in (RUN, LAST_SOLVED) if name in work)
    _shelf.put(state[_SECRET], state[_TAB], work, cells + 10 * solved)
    if st.query_params.get(_PARAMETER) != state[_TAB]:
        st.query_params[_PARAMETER] = state[_TAB]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(
            f"Your jobs and result survive a reload for {KEEP_MINUTES} minutes, in this browser only.",
            width="content",
        )
        st.button("Forget them", type="tertiary", icon=":material/delete:", on_click=_forget)
        st.html(
            f"<script>document.cookie = '{_cookie()}={state[_SECRET]}; path=/; SameSite=Strict'"
            " + (location.protocol === 'https:' ? '; Secure' : '')</script>",
            unsafe_allow_javascript=True,
            width="content",
        )


def _forget() -> None:
    state = st.session_state
    _shelf.forget(state[_SECRET])
    if RUN in state:
        state[RUN].job.cancel()
    for name in (RUN, LAST_SOLVED):
        state.pop(name, None)
    state[_IS_GONE] = False
    st.query_params.pop(_PARAMETER, None)
    start_afresh()
