"""A bounded pool of worker processes, with a queue, shared by all visitors.

A page calls `submit(task, ...)`, keeps the `Job` in its session state, and looks at it from a fragment.
A task is any importable function that takes the keywords `progress` (a callable) and `cancel` (an event),
as `tcbb.solve` does. Each task gets a new process, so nothing of one visitor's stays for the next.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, Literal

import psutil

from tcbb.errors import InputError
from tcbb.workers.caps import Caps

State = Literal["queued", "running", "done", "failed", "withdrawn"]
Cause = Literal["cancelled", "time_limit", "memory_limit", "abandoned"]

_TICK_SECONDS = 0.05
# A task that is asked to stop has this long to hand over what it has.
_GRACE_SECONDS = 10
_KILL_AT_MEMORY_SHARE = 1.25
_HISTORY_POINTS = 400
_ENDED_WITHOUT_RESULT = {
    "cancelled": "The run was cancelled before it had anything to show.",
    "time_limit": "The run met this server's time cap before it had anything to show.",
    "memory_limit": "The run met this server's memory cap. Try a smaller instance or cache.",
    "abandoned": "The run was stopped because its page was closed.",
    None: "The worker ended unexpectedly, perhaps for lack of memory. Try again with a smaller cache.",
}


class Job:
    """One task, from the queue to its `result` (state `done`) or `error` (state `failed`).

    `progress` is its latest report, and `history` a thinned list of them. `stopped_by` says why the
    pool asked it to stop. A job that is stopped while it waits ends `withdrawn`.
    """

    def __init__(self, pool: "Pool", request: bytes, wanted: Callable[[], bool]) -> None:
        self.state: State = "queued"
        self.progress: Any = None
        self.history: list[Any] = []
        self.result: Any = None
        self.error: str | None = None
        self.stopped_by: Cause | None = None
        self._pool = pool
        self._request = request
        self._wanted = wanted
        self._last_wanted = time.monotonic()
        self._ended = threading.Event()

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def place(self) -> int:
        """Its place in the queue, from 1, or 0 once it has left."""
        return self._pool.place_of(self)

    def cancel(self) -> None:
        self._stop("cancelled")

    def wait(self, seconds: float) -> bool:
        """Whether it has ended within this time."""
        return self._ended.wait(seconds)

    def _stop(self, cause: Cause) -> None:
        if self.active and self.stopped_by is None:
            self.stopped_by = cause

    def _check_wanted(self) -> None:
        if self._wanted():
            self._last_wanted = time.monotonic()
        elif time.monotonic() - self._last_wanted > self._pool.caps.abandon_seconds:
            self._stop("abandoned")

    def _run(self) -> None:
        try:
            while not self._pool.admit(self):
                time.sleep(_TICK_SECONDS)
                self._check_wanted()
                if self.stopped_by:
                    self._end("withdrawn")
                    return
            self.state = "running"
            with contextlib.suppress(OSError), _start_worker() as worker:
                self._supervise(worker)
        finally:
            self._pool.release(self)
            if self.active:
                self.error = _ENDED_WITHOUT_RESULT[self.stopped_by]
                self._end("failed")

    def _supervise(self, worker: "subprocess.Popen[bytes]") -> None:
        assert worker.stdin and worker.stdout
        caps, began, deadline = self._pool.caps, time.monotonic(), float("inf")
        talking = threading.Thread(target=self._talk, args=(worker.stdin, worker.stdout), daemon=True)
        talking.start()
        try:
            while talking.is_alive():
                memory_share = _resident_megabytes(worker.pid) / caps.max_memory_mb
                self._check_wanted()
                if memory_share > 1:
                    self._stop("memory_limit")
                if time.monotonic() - began > caps.max_seconds:
                    self._stop("time_limit")
                if self.stopped_by:
                    deadline = min(deadline, time.monotonic() + _GRACE_SECONDS)
                    if not self._request:
                        worker.stdin.close()
                if memory_share > _KILL_AT_MEMORY_SHARE or time.monotonic() > deadline:
                    break
                talking.join(_TICK_SECONDS)
        finally:
            worker.kill()
            talking.join(_GRACE_SECONDS)

    def _talk(self, to_worker: IO[bytes], from_worker: IO[bytes]) -> None:
        reports, stride = 0, 1
        with contextlib.suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
            to_worker.write(self._request)
            to_worker.flush()
            self._request = b""
            kind, value = pickle.load(from_worker)
            while kind == "progress":
                self.progress = value
                if reports % stride == 0:
                    self.history.append(value)
                if len(self.history) > _HISTORY_POINTS:
                    self.history, stride = self.history[::2], stride * 2
                reports += 1
                kind, value = pickle.load(from_worker)
            if kind == "result":
                self.result = value
            else:
                self.error = value
            self._end("done" if kind == "result" else "failed")

    def _end(self, state: State) -> None:
        self._request, self.state = b"", state
        self._ended.set()


class Pool:
    """First come, first served."""

    def __init__(self, caps: Caps) -> None:
        self.caps = caps
        self._queue: list[Job] = []
        self._running: set[Job] = set()
        self._lock = threading.RLock()

    @property
    def running(self) -> int:
        return len(self._running)

    @property
    def waiting(self) -> int:
        return len(self._queue)

    def submit(
        self,
        task: Callable[..., Any],
        /,
        *args: Any,
        wanted: Callable[[], bool] = lambda: True,
        **kwargs: Any,
    ) -> Job:
        """Queue `task(*args, **kwargs)`. It is stopped once `wanted()` has been false for a while."""
        job = Job(self, pickle.dumps((task, args, kwargs)), wanted)
        with self._lock:
            if self.waiting >= self.caps.max_queue:
                raise InputError(
                    f"The server's queue is full ({self.waiting} waiting). Try again in a minute."
                )
            self._queue.append(job)
            if self.admit(job):
                job.state = "running"
        threading.Thread(target=job._run, name="tcbb-job", daemon=True).start()
        return job

    def place_of(self, job: Job) -> int:
        with self._lock:
            return self._queue.index(job) + 1 if job in self._queue else 0

    def admit(self, job: Job) -> bool:
        with self._lock:
            if self._queue[:1] == [job] and self.running < self.caps.workers and not job.stopped_by:
                self._running.add(self._queue.pop(0))
            return job in self._running

    def release(self, job: Job) -> None:
        with self._lock:
            self._running.discard(job)
            if job in self._queue:
                self._queue.remove(job)


def _start_worker() -> "subprocess.Popen[bytes]":
    search_path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), *sys.path]))
    return subprocess.Popen(
        [sys.executable, "-P", "-c", "from tcbb.workers.worker import main; main()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )


def _resident_megabytes(pid: int) -> float:
    try:
        return psutil.Process(pid).memory_info().rss / 2**20
    except psutil.Error:
        return 0
