"""What the replay page is showing. It lives in the session, so it survives a visit to another page."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from tcbb.problems.space import Problem
from tcbb.replay.script import MOST_EVENTS
from tcbb.trace import Trace, record
from tcbb.ui.examples import EXAMPLES
from tcbb.ui.replay_page.options import set_options

EXAMPLE_KEY = "replay-example"
FIRST_EXAMPLE = next(iter(EXAMPLES.values()))
# A typed instance must not tie up a server that a class shares.
TIME_LIMIT = 10
NODE_LIMIT = 1_000_000
_KEY = "replay-state"


@dataclass
class State:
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


def current() -> State:
    if _KEY not in st.session_state:
        load(*FIRST_EXAMPLE)
    return st.session_state[_KEY]


def load(problem: Problem, options: dict[str, Any] | None = None) -> State:
    """Without `options`, the widgets keep theirs. Call this before they are drawn."""
    st.session_state[_KEY] = State(problem)
    known = (name for name, example in EXAMPLES.items() if example.problem.to_dict() == problem.to_dict())
    st.session_state[EXAMPLE_KEY] = next(known, None)
    if options is not None:
        set_options(options)
    return st.session_state[_KEY]
