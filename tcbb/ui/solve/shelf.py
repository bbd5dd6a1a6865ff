"""Visitors' work, kept in the server's memory for a while, each under a secret that only their browser
has.
"""

import secrets
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

KEEP_MINUTES = 60
_MOST_ENTRIES = 500
_MOST_CELLS = 10_000_000


class _Entry(NamedTuple):
    work: Any
    cells: int
    expires: float


class Shelf:
    """One browser may have several tabs, each with its own work. When it is full, the oldest goes."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._entries: dict[tuple[str, str], _Entry] = {}
        self._clock = clock
        self._lock = threading.Lock()

    def secret_for(self, offered: str | None) -> str:
        """A secret that holds nothing is not taken, so that nobody can choose another's for them."""
        with self._lock:
            is_known = any(secret == offered for secret, _ in self._entries)
        return offered if offered and is_known else secrets.token_urlsafe(32)

    def put(self, secret: str, tab: str, work: Any, cells: int) -> None:
        with self._lock:
            self._entries.pop((secret, tab), None)
            self._entries[secret, tab] = _Entry(work, cells, self._clock() + 60 * KEEP_MINUTES)
            entries = self._entries
            while len(entries) > _MOST_ENTRIES or (
                len(entries) > 1 and sum(entry.cells for entry in entries.values()) > _MOST_CELLS
            ):
                del entries[next(iter(entries))]

    def get(self, secret: str, tab: str | None) -> Any:
        """That tab's work, or without a tab the browser's latest."""
        self.sweep()
        with self._lock:
            own = {name: entry.work for (owner, name), entry in self._entries.items() if owner == secret}
        return next(reversed(own.values()), None) if tab is None else own.get(tab)

    def forget(self, secret: str) -> None:
        with self._lock:
            self._entries = {name: entry for name, entry in self._entries.items() if name[0] != secret}

    def sweep(self) -> None:
        with self._lock:
            now = self._clock()
            self._entries = {name: entry for name, entry in self._entries.items() if entry.expires > now}
