"""A worker process, as its parent sees it."""

import contextlib
import pickle
from typing import Any

import psutil

from tcbb import processes


class Worker:
    def __init__(self) -> None:
        self._process: Any = processes.start_worker("from tcbb.workers.child import main; main()")

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    @property
    def resident_megabytes(self) -> float:
        try:
            return psutil.Process(self._process.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def send(self, order: bytes | None) -> None:
        """A pickled task to run, or None to stop it. If the process has died, `receive` will say so."""
        with contextlib.suppress(OSError, ValueError):
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()

    def receive(self) -> tuple[str, Any]:
        """The next `progress`, and at last a `result`, `refusal` or `fault`; or `lost`."""
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return "lost", None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()
