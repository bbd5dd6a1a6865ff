"""What a worker of the pool runs. It must not import Streamlit."""

from collections.abc import Callable

from tcbb.experiments.runner import Row, run_tables
from tcbb.experiments.tables import TABLES
from tcbb.search.run import Flag


def run_table(
    name: str,
    instances: int,
    time_limit: float,
    *,
    progress: Callable[[tuple[int, int]], object],
    cancel: Flag,
) -> list[Row]:
    return run_tables(
        [TABLES[name]],
        instances=instances,
        time_limit=time_limit,
        progress=lambda done, total: progress((done, total)),
        cancel=cancel,
    )
