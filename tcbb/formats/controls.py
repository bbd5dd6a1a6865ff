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
    "objective": "What matters?",
    "changeover": "Changeover time",
    "start": "Start",
    "working_hours": "Working hours",
    "time_unit": "Time unit",
    "date_order": "Dates",
}
_UNDER_FILE_OPTIONS = ("problem", "setups", "encoding", "decimal", "jobs")
_PHRASES = {
    # A possible reading already names its columns in order. The pickers cannot turn a table over.
    r" \(--columns [a-z,]+\)": "",
    r"\(turned by --columns ([a-z,]+)\)": r"(start the rows with the labels \1)",
    r"\(--jobs (\d+)( --instance 1)?\)": r"(enter \1 as “Jobs per instance”, under File options)",
    r"(choose|Choose) --columns [a-z,]+(?=\.)": r"\1 that in the pickers above the table",
    r": dmy if the day comes first, or mdy if the month does": "",
    r"--columns( [a-z]+(,[a-z]+)+| (p|ignore)\b)?( \(choose from [a-z, ]*\))?": "the pickers above the table",
}


def for_the_page(message: object) -> str:
    """The reader's messages name the command line's flags. Here they name the controls instead."""

    def control(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        if name not in LABELS:
            return flag[0]
        return f"“{LABELS[name]}”" + " (under File options)" * (name in _UNDER_FILE_OPTIONS)

    text = str(message)
    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, words, text)
    return re.sub(r"--([a-z][a-z-]*)", control, text)
