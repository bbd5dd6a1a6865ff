"""What the app's controls call the reader's options."""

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
