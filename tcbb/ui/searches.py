"""The search that a page is showing."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from tcbb.lessons.examples import EXAMPLES
from tcbb.problems.space import Problem
from tcbb.replay.script import MOST_EVENTS
from tcbb.solver import record
from tcbb.trace import Trace

# A typed instance must not tie up a server that a class shares.
TIME_LIMIT = 10
NODE_LIMIT = 1_000_000


@dataclass
class PageSearch:
    problem: Problem
    uploaded: Trace | None = None
    """Shown in place of a search of `problem`."""
    opening_step: int | None = None
    """The step of the link that led here, until the search changes."""
    _recorded: tuple[dict[str, Any], Trace] | None = field(default=None, repr=False)

    def trace(self, options: dict[str, Any]) -> Trace:
        if self._recorded is None or self._recorded[0] != options:
            if self._recorded:
                self.opening_step = None
            limits = {"time_limit": TIME_LIMIT, "node_limit": NODE_LIMIT, "trace_limit": MOST_EVENTS}
            # An example is over sooner than the compiler would be.
            compiled = False if (self.problem, options) in EXAMPLES.values() else None
            with st.spinner("Searching. The first large search also compiles the solver.", show_time=True):
                self._recorded = options, record(self.problem, compiled=compiled, **options, **limits)
        return self._recorded[1]


def opening_step(search: PageSearch, *traces: Trace) -> int:
    """That of the link which led here, or else the last, where the whole graph and the result show."""
    last = max(len(trace.events) for trace in traces) - 1
    return last if search.opening_step is None else search.opening_step
