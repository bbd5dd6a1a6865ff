"""Workers on this machine."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from tcbb.batch.tasks import Row, Task, run_task


class LocalWorkers:
    """Each worker is a pool of its own, because a pool that loses one process fails all its tasks."""

    lost = (BrokenProcessPool,)

    def __init__(self, count: int | None) -> None:
        self._count = count or _usable_cores()
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._latest: dict[ProcessPoolExecutor, Future[Row]] = {}

    def capacity(self) -> int:
        return self._count

    def submit(self, task: Task) -> Future[Row]:
        for worker in [worker for worker, future in self._latest.items() if future.done()]:
            try:
                return self._give(worker, task)
            except BrokenProcessPool:
                del self._latest[worker]
        return self._give(ProcessPoolExecutor(1, self._context, _end_with_parent, (self._lifeline,)), task)

    def close(self) -> None:
        self._held_end.close()
        for worker in self._latest:
            worker.shutdown()
        self._lifeline.close()

    def _give(self, worker: ProcessPoolExecutor, task: Task) -> Future[Row]:
        with _ctrl_c_held():
            self._latest[worker] = worker.submit(run_task, task)
        return self._latest[worker]


@contextlib.contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, so Ctrl-C cannot make it print a traceback."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _end_with_parent(lifeline: Any) -> None:
    """The pipe closes when the batch ends, even by a kill, so no worker is left searching."""

    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
