"""Workers on this machine."""

from concurrent.futures import Future

from tcbb.batch.tasks import Row, Task, run_task
from tcbb.workers.caps import Caps
from tcbb.workers.job import WorkerLost
from tcbb.workers.pool import Pool


class LocalWorkers:
    lost = (WorkerLost,)

    def __init__(self, count: int | None) -> None:
        self._pool = Pool(Caps.for_one_user(count), reuse=True)

    def capacity(self) -> int:
        return self._pool.caps.workers

    def submit(self, task: Task) -> Future[Row]:
        return self._pool.submit(run_task, task).future

    def close(self) -> None:
        self._pool.close()
