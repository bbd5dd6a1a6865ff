"""Short names for long sets of jobs: {1,2,4,6-12,15,16,22} may be {13 jobs #2}, the second set of 13 met."""

import re
from collections import Counter

from tcbb.problems import SCHEDULING
from tcbb.trace import Trace

_RUN = "[0-9]{1,9}(?:-[0-9]{1,9})?"
_LONG_SET = re.compile(rf"\{{({_RUN}(?:,{_RUN})*|([0-9]{{1,9}}) jobs #[0-9a-f]{{8}})\}}")
_SHORT_SET = re.compile(r"\{[0-9]+ jobs #[0-9]+\}")
_LONGEST = 14


class ShortNames:
    """One of these serves all lanes, so that a set has the same name in each."""

    def __init__(self) -> None:
        self._short: dict[str, str] = {}
        self._full: dict[str, str] = {}
        self._counts: Counter[int] = Counter()

    def given_to(self, trace: Trace) -> Trace:
        """A graph's names are the user's own, and stay."""
        if trace.instance["problem"] not in SCHEDULING:
            return trace
        events = [
            event | {"label": _LONG_SET.sub(self._shortened, event["label"])} if "label" in event else event
            for event in trace.events
        ]
        return Trace(trace.header, events)

    def spelled_out(self, text: str) -> str:
        return _SHORT_SET.sub(lambda match: self._full.get(match[0], match[0]), text)

    def _shortened(self, match: re.Match[str]) -> str:
        full = match[0]
        if len(full) <= _LONGEST:
            return full
        if full not in self._short:
            runs = (run.split("-") for run in match[1].split(","))
            size = int(match[2]) if match[2] else sum(abs(int(run[-1]) - int(run[0])) + 1 for run in runs)
            self._counts[size] += 1
            self._short[full] = f"{{{size} jobs #{self._counts[size]}}}"
            self._full[self._short[full]] = full
        return self._short[full]
