import threading

import tcbb
from tcbb.experiments.runner import run_tables
from tcbb.experiments.tables import TABLES, Cell, Table


def test_runs_that_meet_a_limit_are_counted_and_left_out_of_the_mean():
    runs = [tcbb.solve(tcbb.generate("sqp", 7, seed), preset="paper", algorithm="grec") for seed in range(4)]
    room = sorted(run.stats.peak_cache for run in runs)[1]
    fitting = [run.stats.generated for run in runs if run.stats.peak_cache <= room]
    cell = Cell("GREC", "sqp", 7, {"preset": "paper", "algorithm": "grec", "cache_size": room}, paper=100)
    (row,) = run_tables([Table("t", "", [cell])], instances=4)
    assert (row.runs, row.proven, row.memory_limit, row.time_limit) == (4, 2, 2, 0)
    assert (row.mean_nodes, row.ratio) == (sum(fitting) / 2, None)


def test_cancelling_keeps_the_runs_that_ended():
    cancel = threading.Event()
    rows = run_tables([TABLES["2"]], progress=lambda done, total: done == 3 and cancel.set(), cancel=cancel)
    assert sum(row.runs for row in rows) == 3


def test_2000_job_wet_needs_no_more_nodes_than_table_2():
    cells = [cell for cell in TABLES["2"].cells if cell.jobs == 2000]
    rows = run_tables([Table("2", "", cells)], instances=5)
    assert len(rows) == 4
    assert all(row.proven == 5 and row.ratio <= 1 for row in rows)


def test_workers_give_the_same_counts_as_one_process():
    table = Table("t", "", [Cell("ETCBB", "qp", 12, {"preset": "paper", "algorithm": "etcbb"})])
    (alone,), (shared,) = (run_tables([table], instances=5, workers=workers) for workers in (1, 2))
    assert (shared.proven, shared.mean_nodes) == (5, alone.mean_nodes)
