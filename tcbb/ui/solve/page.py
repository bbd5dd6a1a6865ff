"""The Solve page: the jobs on the left, and the problem, the run and its result on the right."""

from typing import Any

import streamlit as st

from tcbb.errors import InputError
from tcbb.formats.controls import LABELS, for_the_page
from tcbb.formats.draft import Draft
from tcbb.formats.reading import Reading
from tcbb.formats.settings import ROLE_OF_OPTION, shared_options
from tcbb.formats.table import Table
from tcbb.markdown import as_text
from tcbb.options import EVICTIONS, PRESETS
from tcbb.problems import SCHEDULING
from tcbb.problems.instance import Instance
from tcbb.problems.wt import WtInstance
from tcbb.replay.words import ALGORITHM_NAMES
from tcbb.search.algorithms import ALGORITHMS
from tcbb.ui.jobs import shared_pool
from tcbb.ui.navigation import show_error, showing_errors
from tcbb.ui.solve.outcome import show_outcome
from tcbb.ui.solve.preview import show_preview
from tcbb.ui.solve.running import Run, show_running, start
from tcbb.ui.solve.sources import current_draft, file_options, key, show_sources

_RUN, _LAST_SOLVED = key("run"), key("last-solved")
_FIRST_SECONDS = 60
_HELP = {"due_factor": "Instead of a due date: this share of the total processing time, rounded down."}


def show_solve_page() -> None:
    draft = current_draft()
    jobs, solving = st.columns([10, 11], gap="medium")
    table = reading = None
    with jobs, showing_errors():
        show_sources(draft)
        if draft.error:
            show_error(for_the_page(draft.error))
        else:
            notes = st.container()
            table = show_preview(draft)
    # Each part has a container, so that a message in one does not redraw the next.
    with solving:
        with st.container(), showing_errors():
            reading = _choose_problem(draft, table)
        with st.container(), showing_errors():
            _offer_to_solve(draft, reading)
        with st.container():
            _show_run(reading)
    # The objective and the pickers already show the first two notes: the problem and the columns read.
    if reading and reading.notes[2:]:
        notes.info(as_text(for_the_page(" ".join(reading.notes[2:]))))


def _choose_problem(draft: Draft, table: Table | None) -> Reading | None:
    options = file_options()
    facts = {fact.role: fact.cells[0] for fact in table.facts} if table else {}
    names = _open_fields(st.session_state.get(key("problem"), ""), table, draft)
    with st.container(horizontal=True, gap="xsmall"):
        problem = st.selectbox(
            LABELS["problem"],
            ["", *SCHEDULING],
            format_func=lambda name: f"{name}: {SCHEDULING[name].title}" if name else "From the columns",
            key=key("problem"),
            persist_state="session",
            width="stretch" if len(names) > 2 else 290,
        )
        for name in names:
            given = st.text_input(
                LABELS[name],
                key=key(name),
                help=_HELP.get(name),
                placeholder=facts.get(ROLE_OF_OPTION[name]) if name != "due_factor" else None,
                persist_state="session",
                width=110 if name.endswith("weight") else 92,
            )
            options[name] = given.strip() or None
    if table is None:
        return None
    try:
        reading = draft.reading(table, {**options, "problem": problem or None})
    except InputError as error:
        raise InputError(for_the_page(error)) from None
    instance = reading.instance
    assert isinstance(instance, Instance)
    st.markdown(
        f"**{instance.title}, {instance.size:,} job{'s' * (instance.size > 1)}.** "
        f"Minimise {instance.objective_in_words}."
    )
    return reading


def _open_fields(problem: str, table: Table | None, draft: Draft) -> list[str]:
    """The values that the problem takes and the table does not settle."""
    if table is None or (not problem and (table.having("setup") or draft.setups)):
        return []
    own = {column.role for column in table.columns if len(set(column.cells)) > 1}
    if not problem and "d" in own:
        problem = WtInstance.problem
    roles = SCHEDULING[problem].option_roles if problem else ROLE_OF_OPTION.values()
    return [
        name
        for name, role in ROLE_OF_OPTION.items()
        if role in roles and (name in shared_options(problem) or role not in own)
    ]


def _offer_to_solve(draft: Draft, reading: Reading | None) -> None:
    run: Run | None = st.session_state.get(_RUN)
    busy, pool = bool(run and run.job.active), shared_pool()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        # It stays enabled beside an error: the click that leaves a mended field must also solve.
        pressed = st.button(
            "Solve",
            type="primary",
            icon=":material/play_arrow:",
            disabled=busy,
            key=key("start"),
        )
        with st.popover("Search options", icon=":material/settings:"):
            seconds, options = _choose_search(int(pool.caps.max_seconds))
        waiting = f" {pool.waiting} waiting in the server's queue." if pool.waiting and not busy else ""
        st.caption(f"Stops after {seconds} s at most.{waiting}")
    if pressed and reading and not busy:
        assert isinstance(reading.instance, Instance)
        job = start(reading.instance, options, seconds)
        st.session_state[_RUN] = Run(job, reading.instance, options, seconds, draft.title, reading.time_unit)
        st.rerun()


def _choose_search(most_seconds: int) -> tuple[int, dict[str, Any]]:
    def kept(name: str) -> dict[str, Any]:
        return {"key": key(name), "persist_state": "session"}

    label = f"Time limit in seconds (this server allows {most_seconds})"
    seconds = st.number_input(label, 1, most_seconds, min(_FIRST_SECONDS, most_seconds), **kept("seconds"))
    return seconds, {
        "algorithm": st.selectbox(
            "Algorithm", list(ALGORITHMS), format_func=ALGORITHM_NAMES.__getitem__, **kept("algorithm")
        ),
        "preset": st.selectbox("Preset", PRESETS, **kept("preset")),
        "cache_size": st.number_input(
            "Cache size in nodes", 0, 10**9, None, placeholder="Default", **kept("cache")
        ),
        "eviction": st.selectbox("Eviction", EVICTIONS, **kept("eviction")),
    }


def _show_run(reading: Reading | None) -> None:
    run: Run | None = st.session_state.get(_RUN)
    if run is None:
        st.caption("Check the table, then press Solve. The schedule and its costs will appear here.")
        return
    if run.job.active:
        show_running(run)
        return
    if run.result:
        st.session_state[_LAST_SOLVED] = run
    elif run.job.error:
        show_error(run.job.error)
    else:
        st.info("The run left the queue before it started.")
    # A run that came to nothing leaves the result before it in place.
    solved: Run | None = st.session_state.get(_LAST_SOLVED)
    if solved and (result := solved.result):
        if not reading or reading.instance != solved.instance:
            st.markdown(
                f":material/history: The jobs have changed since this result for **{as_text(solved.title)}**."
            )
        show_outcome(solved, result)
