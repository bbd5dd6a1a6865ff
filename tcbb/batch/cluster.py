"""Workers of a Dask cluster. The scheduler itself gives a lost worker's tasks to another."""

import logging
from concurrent.futures import Future

from tcbb.batch.tasks import Row, Task, run_task
from tcbb.errors import InputError, quoted

_CONNECT_SECONDS = 15


class ClusterWorkers:
    def __init__(self, address: str, most: int | None) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install tcbb's extra named dask, or run: pip install distributed"
            ) from None
        # Dask logs tracebacks for what is reported here as one message.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception:
            raise InputError(
                f"No Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler`, "
                "and give the address that it prints."
            ) from None
        self.lost = (KilledWorker,)
        self._executor = self._client.get_executor(pure=False)
        self._most = most

    def capacity(self) -> int:
        """Twice the cluster's threads, so that none idles while a result travels."""
        self._check_connection()
        return self._most or 2 * max(self._client.scheduler_info(n_workers=0).get("total_threads", 0), 1)

    def submit(self, task: Task) -> Future[Row]:
        self._check_connection()
        return self._executor.submit(_run_on_worker, task)

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise InputError(
                "The Dask scheduler was lost. Finished results are saved; run the batch again to resume."
            )


class _Unwanted:
    """Dask cannot interrupt a task, so the search looks whether anyone still waits for it."""

    def __init__(self) -> None:
        from distributed import get_worker

        worker = get_worker()
        self._state = worker.state.tasks[worker.get_current_task()]

    def is_set(self) -> bool:
        return bool(self._state.state == "cancelled")


def _run_on_worker(task: Task) -> Row:
    return run_task(task, _Unwanted())
