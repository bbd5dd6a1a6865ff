"""The general problem in PyJobShop, solved by CP-SAT on two workers.

PyJobShop states the windows, precedences and setups between jobs, and the objectives in `_OWN_OBJECTIVES`.
The rest is added to the CP-SAT model that it builds.
"""

import math
import time
from itertools import pairwise
from typing import Any

import numpy as np
import pyjobshop
from ortools.sat.python import cp_model
from pyjobshop.solvers.ortools import CPModel

from benchmarks.peers.jobs import INFEASIBLE, Answer, Array, Jobs, Report

_WORKERS = 2
# Probing every arc of 200 jobs takes half of a 30 s run, before any search.
_MOST_PROBED_ARCS = 10_000
_OWN_OBJECTIVES = {
    "tardiness": "weight_total_tardiness",
    "late-jobs": "weight_tardy_jobs",
    "completion": "weight_total_flow_time",
}
_weighted_sum = cp_model.LinearExpr.weighted_sum


def solve(data: dict[str, Any], time_limit: float, report: Report) -> None:
    stop = time.perf_counter() + time_limit
    jobs = Jobs(data)
    if (jobs.releases + jobs.lengths > jobs.deadlines).any():
        # PyJobShop refuses some such data.
        report(INFEASIBLE)
        return
    if jobs.objective == "setups" and not jobs.has_deadlines:
        # Times do not matter here, and with lengths above 0 they alone keep the precedences.
        jobs = Jobs(data | {"processing_times": [1] * jobs.count, "deadlines": [None] * jobs.count})
    built = CPModel(_stated(jobs).data())
    model, tasks = built.model, built.variables.task_vars
    sequence = built.variables.sequence_vars[0]
    arcs, idle = sequence.arcs, sequence.DUMMY
    if arcs:
        _restrict_arcs(model, jobs, tasks, arcs, idle)
        _hint(model, jobs, tasks, arcs, idle)
    _order_instant_jobs(model, jobs, arcs)
    if jobs.objective not in _OWN_OBJECTIVES:
        model.minimize(_objective(model, jobs, [task.end for task in tasks], arcs, idle))
    # A flow time is counted from the release date.
    offset = int(jobs.weights @ jobs.releases) if jobs.objective == "completion" else 0
    _run(model, offset, len(arcs) <= _MOST_PROBED_ARCS, max(stop - time.perf_counter(), 0), report)


def _stated(jobs: Jobs) -> Any:
    model, tasks = pyjobshop.Model(), []
    machine = model.add_machine()
    columns = jobs.lengths, jobs.weights, jobs.releases, jobs.deadlines, jobs.due_dates
    for length, weight, release, deadline, due in np.column_stack(columns).tolist():
        job = model.add_job(weight=weight, release_date=release, deadline=deadline, due_date=due)
        tasks.append(model.add_task(job))
        model.add_mode(tasks[-1], machine, length)
    for first, second in jobs.precedences:
        model.add_end_before_start(tasks[first], tasks[second])
    for first, second in np.argwhere(jobs.setups).tolist():
        model.add_setup_time(machine, tasks[first], tasks[second], int(jobs.setups[first, second]))
    if not jobs.setups.any() and (jobs.initial_setups.any() or jobs.final_setups.any()):
        # PyJobShop builds its circuit only if there is a setup. This one can never be paid.
        model.add_setup_time(machine, tasks[0], tasks[0], 1)
    own = _OWN_OBJECTIVES.get(jobs.objective)
    model.set_objective(**({own: 1} if own else {}))
    return model


def _restrict_arcs(model: Any, jobs: Jobs, tasks: list[Any], arcs: dict[Any, Any], idle: int) -> None:
    for job, setup in enumerate(jobs.initial_setups.tolist()):
        model.add(tasks[job].start >= setup).only_enforce_if(arcs[idle, job])
    impossible = [
        *map(tuple, np.argwhere(~jobs.may_follow).tolist()),
        *((idle, job) for job in np.flatnonzero(jobs.precedes.any(axis=0)).tolist()),
        *((job, idle) for job in np.flatnonzero(jobs.precedes.any(axis=1)).tolist()),
    ]
    model.add_bool_and([~arcs[pair] for pair in impossible])


def _hint(model: Any, jobs: Jobs, tasks: list[Any], arcs: dict[Any, Any], idle: int) -> None:
    """Always the job that can start soonest. At 200 jobs, CP-SAT is slow to find a first schedule alone."""
    starts: dict[int, int] = {}
    waiting, ready = np.ones(jobs.count, bool), jobs.initial_setups
    while waiting.any():
        soonest = np.maximum(ready, jobs.releases)
        free = np.flatnonzero(waiting & ~jobs.precedes[waiting].any(axis=0)).tolist()
        job = min(free, key=soonest.__getitem__, default=None)
        if job is None or soonest[job] + jobs.lengths[job] > jobs.deadlines[job]:
            return
        starts[job], waiting[job] = int(soonest[job]), False
        ready = starts[job] + jobs.lengths[job] + jobs.setups[job]
    for job, start in starts.items():
        model.add_hint(tasks[job].start, start)
    used = set(pairwise([idle, *starts, idle]))
    for pair, arc in arcs.items():
        model.add_hint(arc, pair in used)


def _order_instant_jobs(model: Any, jobs: Jobs, arcs: dict[Any, Any]) -> None:
    """Jobs of length 0 may share a moment, so their times do not say which comes first."""
    both = np.outer(jobs.lengths == 0, jobs.lengths == 0)
    pairs = [(first, second) for first, second in jobs.precedences if both[first, second]]
    if not pairs:
        return
    ranks = [model.new_int_var(0, jobs.count, "") for _ in range(jobs.count)]
    for first, second in pairs:
        model.add(ranks[first] < ranks[second])
    if arcs:
        for first, second in np.argwhere(both & jobs.may_follow & (jobs.setups == 0)).tolist():
            model.add(ranks[first] < ranks[second]).only_enforce_if(arcs[first, second])


def _objective(model: Any, jobs: Jobs, ends: list[Any], arcs: dict[Any, Any], idle: int) -> Any:
    lateness = [end - due for end, due in zip(ends, jobs.due_dates.tolist(), strict=True)]
    most = jobs.horizon + int(np.abs(jobs.due_dates).max() + jobs.final_setups.max())

    def largest(terms: list[Any]) -> Any:
        value = model.new_int_var(-most, most, "")
        model.add_max_equality(value, terms)
        return value

    def excess(terms: list[Any], weights: Array) -> Any:
        return _weighted_sum([largest([0, term]) for term in terms], weights.tolist())

    if jobs.objective == "max-lateness":
        return largest(lateness)
    if jobs.objective == "earliness-tardiness":
        return excess(lateness, jobs.weights) + excess([-late for late in lateness], jobs.earliness_weights)
    if jobs.objective == "squared":
        squares = [model.new_int_var(0, jobs.horizon**2, "") for _ in ends]
        for square, end in zip(squares, ends, strict=True):
            model.add_multiplication_equality(square, [end, end])
        return _weighted_sum(squares, jobs.weights.tolist())
    times = [
        jobs.initial_setups[j] if i == idle else jobs.final_setups[i] if j == idle else jobs.setups[i, j]
        for i, j in arcs
    ]
    setups = _weighted_sum(list(arcs.values()), list(map(int, times)))
    if jobs.objective == "setups":
        return setups
    finals = jobs.final_setups.tolist()
    makespan = largest([end + finals[j] * arcs[j, idle] if finals[j] else end for j, end in enumerate(ends)])
    # Redundant, but without it the linear relaxation knows nothing of the setups.
    model.add(makespan >= int(jobs.lengths.sum()) + setups)
    return makespan


def _run(model: Any, offset: int, probes: bool, seconds: float, report: Report) -> None:
    """Not by PyJobShop's own call, which drops the bound where there is no schedule."""

    def answer(objective: float | None, bound: float, proven: bool = False) -> Answer:
        value = None if objective is None else round(objective) + offset
        return Answer(value, math.ceil(bound - 1e-3) + offset, proven)

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            report(answer(self.objective_value, self.best_objective_bound))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = _WORKERS
    if not probes:
        solver.parameters.cp_model_probing_level = 0
    # Stopped in presolve, the solver gives 0 for its bound, which is false for a negative lateness.
    bounds: list[float] = []
    solver.best_bound_callback = bounds.append
    status = solver.solve(model, Reporter())
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    if status == cp_model.INFEASIBLE:
        report(INFEASIBLE)
    elif status != cp_model.UNKNOWN:
        report(answer(solver.objective_value, solver.best_objective_bound, status == cp_model.OPTIMAL))
    elif bounds:
        report(answer(None, bounds[-1]))
