"""The page's words for the reader's options, and for figures."""

import re

LABELS = {
    "problem": "Problem",
    "due_date": "Due date",
    "due_factor": "Due factor",
    "earliness_weight": "Earliness weight",
    "tardiness_weight": "Tardiness weight",
    "setups": "Setup matrix",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "jobs": "Jobs per instance",
}
_UNDER_FILE_OPTIONS = ("setups", "encoding", "decimal", "jobs")


def for_the_page(message: object) -> str:
    """The reader's messages name the command line's flags. Here they name the controls instead."""

    def control(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        if name not in LABELS:
            return flag[0]
        return f"“{LABELS[name]}”" + " (under File options)" * (name in _UNDER_FILE_OPTIONS)

    text = re.sub(
        r"--columns( [a-z,]*[a-z])?( \(choose from [a-z, ]*\))?", "the pickers above the table", str(message)
    )
    return re.sub(r"--([a-z][a-z-]*)", control, text)


def figure(value: float | None) -> str:
    return "none yet" if value is None else f"{value:,}"


def percentage(gap: float | None) -> str:
    if gap is None:
        return "unknown"
    return "0%" if not gap else f"{gap:.2%}" if gap >= 1e-4 else "under 0.01%"
