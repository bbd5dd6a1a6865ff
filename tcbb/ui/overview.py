"""The overview of a run, as a Streamlit component."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from tcbb.overview import Overview
from tcbb.player import assets
from tcbb.replay.words import overview_in_words


class Place(NamedTuple):
    """A place in a run: a count of nodes, or a step before the search."""

    node: int = 0
    is_an_incumbent: bool = False
    step_before: int | None = None


def show_overview(
    overview: Overview,
    *,
    key: str,
    shown: tuple[int, int] | None = None,
    on_pick: Callable[[Place], None] | None = None,
) -> None:
    """`shown` are the first and last node of the part that the player has."""

    def pick() -> None:
        if on_pick and (picked := st.session_state[key].get("picked")):
            node = min(max(int(picked.get("node", 0)), 0), overview.points[-1].generated)
            before = picked.get("before")
            on_pick(
                Place(node, bool(picked.get("incumbent")), None if before is None else max(int(before), 0))
            )

    component = st.components.v2.component(
        "tcbb_overview",
        js=assets.javascript("overview.js"),
        css=assets.css("overview.css"),
        isolate_styles=False,
    )
    data = {**vars(overview), "words": overview_in_words(overview), "shown": shown, "canPick": bool(on_pick)}
    component(key=key, data=data, on_picked_change=pick)
