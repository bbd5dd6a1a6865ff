"""Starting a solve on the server's pool, and showing it while it runs."""

import uuid
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from tcbb.colours import BLUE, ORANGE
from tcbb.options import Options
from tcbb.problems.instance import Instance
from tcbb.replay.words import figure, percentage
from tcbb.result import Progress, Result
from tcbb.search.settings import settle
from tcbb.solver import solve
from tcbb.ui.jobs import shared_pool, submit, this_visitor
from tcbb.ui.solve.fields import key
from tcbb.workers.caps import Caps
from tcbb.workers.job import Job

RUN, LAST_SOLVED = key("run"), key("last-solved")
_POLL_SECONDS = 0.5
_PHASES = {
    "preparing": "Building bounds and a first schedule",
    "compiling": "Compiling the solver, which happens only once",
    "searching": "Searching",
}


@dataclass(frozen=True)
class Run:
    job: Job
    instance: Instance
    options: dict[str, Any]
    seconds: float
    title: str
    time_unit: str | None
    viewers: set[str]
    """The sessions that keep it alive. A reload makes a new one."""
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def result(self) -> Result | None:
        """The search takes any stop for a cancel. The pool knows if it was a cap."""
        result, cause = self.job.result, self.job.stopped_by
        if result and result.stop_reason == "cancelled" and cause in ("time_limit", "memory_limit"):
            return replace(result, stop_reason=cause)
        return result


def start(
    instance: Instance, options: dict[str, Any], seconds: float, title: str, time_unit: str | None
) -> Run:
    cache_size = settle(instance, Options(**options)).cache_size or 0
    # The default cache suits the default memory cap, and shrinks with a smaller one.
    if options["cache_size"] is None and options["preset"] == "fast":
        cache_size = int(cache_size * min(shared_pool().caps.max_memory_mb / Caps.max_memory_mb, 1))
    viewers = {this_visitor()}
    search = options | {"cache_size": cache_size, "time_limit": seconds}
    job = submit(solve, instance, viewers=viewers, compare=True, **search)
    return Run(job, instance, options, seconds, title, time_unit, viewers)


@st.fragment(run_every=_POLL_SECONDS)
def show_running(run: Run) -> None:
    job = run.job
    if not job.active:
        st.rerun()
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_doing(job), width="stretch")
            st.button(
                "Cancel", icon=":material/stop:", on_click=_cancel, args=(job,), disabled=bool(job.stopped_by)
            )
        if job.progress:
            _show_figures(job.progress, job.history, run.seconds)
        st.caption("You can visit the other pages meanwhile. Cancel keeps the best schedule so far.")


def _cancel(job: Job) -> None:
    job.cancel()
    job.wait(_POLL_SECONDS)


def _doing(job: Job) -> str:
    if job.stopped_by:
        return "**Stopping**"
    if job.state == "queued":
        pool = shared_pool()
        busy = "The worker is busy" if pool.caps.workers == 1 else f"All {pool.caps.workers} workers are busy"
        return f"**Waiting: place {max(pool.place_of(job), 1)} in the queue.** {busy}."
    return f"**{_PHASES[job.progress.phase] if job.progress else 'Starting'}**"


def _show_figures(now: Progress, history: list[Progress], seconds: float) -> None:
    best, bound, gap = st.columns([3, 3, 2])
    best.markdown(f":orange[Best schedule]  \n**{figure(now.objective)}**")
    bound.markdown(f":blue[Lower bound]  \n**{figure(now.lower_bound)}**")
    gap.markdown(f"Gap  \n**{percentage(now.gap)}**")
    st.image(
        _bounds_picture([*history, now]),
        width="stretch",
        alt="The two bounds so far, closing in on each other",
    )
    st.progress(
        min(now.cache / now.cache_size, 1.0) if now.cache_size else 0.0,
        f"Cache: {now.cache:,} of {now.cache_size:,} nodes, {now.evictions:,} evictions",
    )
    st.progress(
        min(max(now.seconds, 0) / seconds, 1.0),
        f"Time: {now.seconds:.0f} of {seconds:g} s, {now.generated:,} nodes generated",
    )


def _bounds_picture(history: list[Progress]) -> str:
    """Plain SVG, as a chart that is redrawn twice a second would keep the browser from hearing Cancel."""
    known = [(sample.objective, sample.lower_bound) for sample in history if sample.objective is not None]
    # The first schedule and bound are often so poor that they would flatten the rest.
    known = known[len(known) // 10 :]
    lines = ""
    if len(known) > 1:
        top, span = known[0][0], known[0][0] - known[0][1] or 1
        for values, colour in zip(zip(*known, strict=True), (ORANGE, BLUE), strict=True):
            step = 600 / (len(values) - 1)
            points = " ".join(
                f"{at * step:.0f},{4 + 72 * (top - value) / span:.1f}" for at, value in enumerate(values)
            )
            lines += f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 80">{lines}</svg>'
