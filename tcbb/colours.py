"""The colours and markers of figures. They read on both themes."""

from typing import Any

BLUE, ORANGE, GREEN, PURPLE, GREY, RED = "#2f74d8", "#c9690a", "#16896b", "#9660c9", "#788394", "#e23b4e"
SERIES_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, GREY, RED, "#1b9db3", "#a08c14")
SERIES_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "triangle-down", "star", "cross")


def series_style(number: int) -> dict[str, Any]:
    """A line that differs from its neighbours by marker as well as colour."""
    at = number % len(SERIES_COLOURS)
    return {
        "mode": "lines+markers",
        "line": {"color": SERIES_COLOURS[at], "width": 2.5},
        "marker": {"color": SERIES_COLOURS[at], "symbol": SERIES_SYMBOLS[at], "size": 9},
    }
