"""The general problem in DIDP, solved by CABS on one thread.

A state is the waiting jobs, the last one's family and the time, as in the usual models of the TSP with time
windows and of sequential ordering. Time is a resource variable, so a path that is both dearer and later is
dropped. Costs are floats, which are exact at these sizes, because DIDP's integers have 32 bits.
"""

import functools
import math
import time
from collections.abc import Iterator
from typing import Any

import didppy as dp
import numpy as np

from benchmarks.peers.jobs import INFEASIBLE, Answer, Array, Jobs, Report

_REST = dp.FloatExpr.state_cost()


def solve(data: dict[str, Any], time_limit: float, report: Report) -> None:
    stop = time.perf_counter() + time_limit
    jobs, best = Jobs(data), None
    may_wait = jobs.objective == "earliness-tardiness"
    if may_wait:
        # A wait costs nothing at first, which misleads a beam. So half the time goes on schedules without.
        for answer in _answers(_Model(jobs, may_wait=False), stop - time_limit / 2, None):
            best = answer.objective
            report(Answer(best))
    for answer in _answers(_Model(jobs, may_wait), stop, best):
        report(answer)


def _answers(stated: "_Model", stop: float, known: float | None) -> Iterator[Answer]:
    """Only schedules that cost less than `known` are sought."""
    solver = dp.CABS(
        stated.model,
        f_operator=dp.FOperator.Max if stated.jobs.objective == "max-lateness" else dp.FOperator.Plus,
        primal_bound=None if known is None else float(known),
        time_limit=max(stop - time.perf_counter(), 0),
        # With waits, paths of different lengths meet.
        keep_all_layers=stated.may_wait,
        quiet=True,
    )
    has_ended = False
    while not has_ended:
        solution, has_ended = solver.search_next()
        cost = known if solution.cost is None else round(solution.cost) - stated.shift
        if solution.is_optimal or solution.is_infeasible:
            yield INFEASIBLE if cost is None else Answer(cost, cost, proven=True)
        elif solution.best_bound is None:
            yield Answer(cost)
        else:
            yield Answer(cost, math.ceil(solution.best_bound - 1e-3) - stated.shift)


class _Model:
    def __init__(self, jobs: Jobs, may_wait: bool) -> None:
        self.jobs, self.may_wait, self.model = jobs, may_wait, dp.Model(float_cost=True)
        model, count = self.model, jobs.count
        self.is_timed = jobs.objective != "setups" or jobs.has_deadlines
        # Keeps every lateness above the cost of the empty rest, which is 0.
        self.shift = int(jobs.due_dates.max()) if jobs.objective == "max-lateness" else 0
        # A family is known by its first job. One more stands for the machine before any job.
        rows = np.column_stack([jobs.setups, jobs.final_setups])
        _, firsts, kinds = np.unique(rows, axis=0, return_index=True, return_inverse=True)
        self.families = firsts[kinds.ravel()]
        self.setups = np.vstack([jobs.setups, jobs.initial_setups])
        self.job_type = model.add_object_type(number=count)
        self.waiting = model.add_set_var(object_type=self.job_type, target=list(range(count)))
        self.last = model.add_element_var(object_type=model.add_object_type(number=count + 1), target=count)
        # Where earliness costs, a later state may be the better one, so time is no resource.
        self.time = (
            model.add_int_var(target=0)
            if jobs.objective == "earliness-tardiness"
            else model.add_int_resource_var(target=0, less_is_better=True)
        )
        self.lead = self._table(jobs.leads)
        self._add_transitions()
        self._add_deadlines()
        final = self._table(np.append(jobs.final_setups, 0))[self.last]
        model.add_base_case([self.waiting.is_empty()], cost=dp.float(final))
        for bound in self._dual_bounds():
            model.add_dual_bound(self.waiting.is_empty().if_then_else(0.0, 1.0 * bound))

    def _table(self, values: Array) -> Any:
        return self.model.add_int_table(values.tolist())

    def _add_transitions(self) -> None:
        jobs, model, waiting, now = self.jobs, self.model, self.waiting, self.time
        setups = self._table(self.setups)
        for job in range(jobs.count):
            setup = setups[self.last, job]
            end = dp.max(now + setup, int(jobs.releases[job])) + int(jobs.lengths[job])
            conditions = [waiting.contains(job)]
            if before := np.flatnonzero(jobs.precedes[:, job]).tolist():
                conditions.append(waiting.isdisjoint(model.create_set_const(self.job_type, before)))
            if jobs.deadlines[job] < jobs.horizon:
                conditions.append(end <= int(jobs.deadlines[job]))
            effects = [(waiting, waiting.remove(job)), (self.last, int(self.families[job]))]
            if self.is_timed:
                effects.append((now, end))
            model.add_transition(dp.Transition(str(job), self._cost(job, setup, end), conditions, effects))
        if self.may_wait:
            could_be_early = self._table(jobs.due_dates - jobs.lengths).max(waiting) > now
            model.add_transition(dp.Transition("wait", _REST, [could_be_early], [(now, now + 1)]))

    def _cost(self, job: int, setup: Any, end: Any) -> Any:
        jobs = self.jobs
        due = int(jobs.due_dates[job])
        match jobs.objective:
            case "setups":
                return setup + _REST
            case "makespan":
                # A path's cost is then its time, so an earlier state still dominates.
                return (end - self.time) + _REST
            case "max-lateness":
                return dp.max(dp.float(end - due + self.shift), _REST)
            case "earliness-tardiness":
                earliness = float(jobs.earliness_weights[job]) * dp.max(due - end, 0)
                return (earliness + self._job_cost(job, end)) + _REST
        return self._job_cost(job, end) + _REST

    def _job_cost(self, job: int, end: Any) -> Any:
        """The part of a weighted sum that never falls as the job ends later."""
        weight, due = float(self.jobs.weights[job]), int(self.jobs.due_dates[job])
        match self.jobs.objective:
            case "completion":
                return weight * end
            case "squared":
                return weight * end * end
            case "late-jobs":
                return (end > due).if_then_else(weight, 0.0)
        return weight * dp.max(end - due, 0)

    def _add_deadlines(self) -> None:
        for job in np.flatnonzero(self.jobs.deadlines < self.jobs.horizon).tolist():
            in_time = self.time + self.lead[self.last, job] <= int(self.jobs.deadlines[job])
            self.model.add_state_constr(~self.waiting.contains(job) | in_time)

    def _dual_bounds(self) -> Iterator[Any]:
        """Each holds while some job waits."""
        jobs, waiting = self.jobs, self.waiting
        into = self._least_setups(0, jobs.initial_setups)
        # The first job's setup may be less than any from another job.
        rebates = np.append(np.zeros_like(into), max((into - jobs.initial_setups).max(), 0))
        rebate, spans = self._table(rebates)[self.last], jobs.lengths + into
        if jobs.objective in ("setups", "makespan"):
            # A bound from the last release date would tie most states, and leave the beam without a guide.
            work = self._table(jobs.lengths)[waiting] if jobs.objective == "makespan" else 0
            yield work + self._table(into)[waiting] - rebate + self._table(jobs.final_setups).min(waiting)
            yield work + self._setups_out()
        elif jobs.objective == "max-lateness":
            yield self._table(jobs.releases + jobs.lengths - jobs.due_dates + self.shift).max(waiting)
            yield self._earliest_due_date(spans, self.time - rebate)
        else:
            yield self._each_job_next()
            if jobs.objective != "late-jobs":
                yield self._smith(spans, self.time - rebate)

    def _least_setups(self, axis: int, otherwise: Array) -> Array:
        """Into each job from another, or with axis 1, out of it. `otherwise` is for where there is none."""
        jobs = self.jobs
        least = np.where(jobs.may_follow, jobs.setups, jobs.horizon).min(axis=axis)
        return np.where(jobs.may_follow.any(axis=axis), least, otherwise)

    def _setups_out(self) -> Any:
        jobs = self.jobs
        out = self._least_setups(1, jobs.final_setups)
        of_family = np.append(out, jobs.initial_setups.min())
        np.minimum.at(of_family, self.families, out)
        ending = self._table(jobs.final_setups - out).min(self.waiting)
        return self._table(of_family)[self.last] + self._table(out)[self.waiting] + ending

    def _earliest_due_date(self, spans: Array, start: Any) -> Any:
        """The worst lateness in Jackson's order, without release dates or precedences."""
        due_dates, worst = self.jobs.due_dates, []
        for job, due in enumerate(due_dates.tolist()):
            end = start + self._table(spans * (due_dates <= due))[self.waiting]
            worst.append(self.waiting.contains(job).if_then_else(end - due + self.shift, 0))
        return functools.reduce(dp.max, worst)

    def _each_job_next(self) -> Any:
        costs = []
        for job, soonest in enumerate((self.jobs.releases + self.jobs.lengths).tolist()):
            end = dp.max(self.time + self.lead[self.last, job], soonest)
            costs.append(self.waiting.contains(job).if_then_else(self._job_cost(job, end), 0.0))
        return sum(costs)

    def _smith(self, spans: Array, start: Any) -> Any:
        """From the least weighted sum of ends, which Smith's order gives."""
        jobs, waiting = self.jobs, self.waiting

        def total(values: Array) -> Any:
            table = self.model.add_float_table((values * 1.0).tolist())
            return table[waiting] if values.ndim == 1 else table[waiting, waiting]

        delays = np.outer(spans, jobs.weights)
        # Of each pair, the order that delays less.
        ends = start * total(jobs.weights) + total(np.triu(np.minimum(delays, delays.T)))
        if jobs.objective == "completion":
            return ends
        if jobs.objective == "squared":
            # By the Cauchy-Schwarz inequality.
            return dp.max(ends, 0.0) ** 2 / dp.max(total(jobs.weights), 1.0)
        return ends - total(jobs.weights * jobs.due_dates)
