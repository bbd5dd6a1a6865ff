"""The `fast` preset for WT: which incumbent and which bound an instance gets."""

from dataclasses import replace

import numpy as np

from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.time_indexed.local_search import LocalSearch
from tcbb.problems.time_indexed.machine import NO_SETUPS, Machine
from tcbb.problems.time_indexed.prices import period_edges, priced_bound
from tcbb.problems.time_indexed.tuning import finest_network, tune
from tcbb.problems.wt import indexed, network, simple

# Up to here the plain search ends before the network would be built, and needs no compiler.
_MOST_SIMPLE_JOBS = 20
# Up to here the network is nearly always exact, and its bound comes as soon as a priced one would.
_MOST_UNPRICED_JOBS = 100
_MOST_INDEXED_JOBS = 300


def new_plan(lengths: Array, weights: Array, due_dates: Array, run: Preparation) -> Plan:
    jobs = np.lexsort((-weights, lengths, due_dates))
    machine = Machine(lengths[jobs], weights[jobs], due_dates[jobs], NO_SETUPS, False)
    search = LocalSearch(machine, jobs, run)
    run.method = "the order of the due dates"
    search.offer(search.order)
    plan = simple.new_plan(lengths, weights, due_dates, uses_dominance=True)
    if len(jobs) <= _MOST_SIMPLE_JOBS or plan.estimate >= run.upper_bound:
        return plan
    run.method = plan.heuristic
    run.prove(plan.estimate)
    if len(jobs) <= _MOST_INDEXED_JOBS:
        network.expect_kernels(machine, run)
    search.dispatch()
    if len(jobs) > _MOST_UNPRICED_JOBS:
        plan = replace(plan, estimate=max(plan.estimate, _priced_bound(search, run)))
    search.improve(plan.estimate)
    if len(jobs) > _MOST_INDEXED_JOBS or plan.estimate >= run.upper_bound:
        return plan
    before = network.precedences(machine)
    built = finest_network(
        lambda unit: network.build(machine, before, unit, run), lengths, int(lengths.sum())
    )
    if built is None:
        return plan
    return indexed.new_plan(jobs, machine, tune(built, search, run, backwards=True), before)


def _priced_bound(search: LocalSearch, run: Preparation) -> int:
    machine = search.machine
    edges, weight = period_edges(int(machine.lengths.sum())), int(machine.weights.sum())
    costs = machine.weights[:, None] * np.maximum(0, edges[:-1] + 1 - machine.due_dates[:, None])
    # Time is never worth more than all the weight.
    return priced_bound(costs, machine.lengths, edges, (-weight, weight), run, search.offer)
