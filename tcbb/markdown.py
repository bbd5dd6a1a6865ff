"""Users' text inside Markdown."""

import re


def as_text(value: object) -> str:
    """Markdown that shows the value letter for letter, on one line."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(value).split()))
    # Streamlit finds emoji, icons, arrows and bare links after it has undone the escapes. A word joiner
    # has no width, and breaks each of them up.
    return re.sub(r"(\\:(?=\S)|\\@|(?<=www)(?=\\\.)|\\[-<>](?=\\[-=>]))", "\\1\u2060", escaped)
