"""The widgets for the reader's options. Their values belong to the draft, and go with it."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from tcbb.formats.controls import LABELS
from tcbb.formats.draft import Draft

_REVISION = "solve-revision"


def key(name: str) -> str:
    return f"solve-{name}"


def revision() -> int:
    """Counts the tables loaded so far. Widgets that belong to one table have it in their keys."""
    return st.session_state.get(_REVISION, 0)


def show_new_table() -> None:
    """A widget in a closed popover cannot be reset, so each table gets new ones."""
    st.session_state[_REVISION] = revision() + 1


def bound(draft: Draft, name: str, then: Callable[[], None] = lambda: None) -> dict[str, Any]:
    widget = key(f"{name}-{revision()}")

    def store() -> None:
        draft.fields[name] = st.session_state[widget]
        then()

    return {"label": LABELS[name], "key": widget, "on_change": store}


def text(draft: Draft, name: str, then: Callable[[], None] = lambda: None, **style: Any) -> str | None:
    return (
        st.text_input(value=draft.fields.get(name) or "", **bound(draft, name, then), **style).strip() or None
    )


def choice(
    draft: Draft, name: str, choices: Sequence[str], then: Callable[[], None] = lambda: None, **style: Any
) -> str | None:
    chosen = draft.fields.get(name)
    index = choices.index(chosen) if chosen in choices else None
    return st.selectbox(
        options=choices, index=index, placeholder="Detect", **bound(draft, name, then), **style
    )
