"""The `fast` preset for SQP: which incumbent and which bound an instance gets."""

import numpy as np

from tcbb.options import Options
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.sqp import indexed, network, space
from tcbb.problems.time_indexed.local_search import LocalSearch
from tcbb.problems.time_indexed.machine import Machine
from tcbb.problems.time_indexed.tuning import finest_network, tune
from tcbb.problems.townsend import ratio_order

# Up to here the paper's search ends before the network would be tuned, and needs no compiler.
_MOST_SIMPLE_JOBS = 18


def new_plan(lengths: Array, weights: Array, setups: Array, options: Options, run: Preparation) -> Plan:
    jobs = len(lengths)
    machine = Machine(lengths, weights, np.zeros(jobs, np.int64), setups, True)
    search = LocalSearch(machine, np.arange(jobs), run)
    run.method = "the order of weight for length"
    search.offer(ratio_order(lengths, weights))
    plan = space.new_plan(lengths, weights, setups, run)
    if jobs <= _MOST_SIMPLE_JOBS or options.reuse == "literal":
        return plan
    run.method = plan.heuristic
    run.prove(plan.estimate)
    network.expect_kernels(run)
    search.dispatch()
    search.improve(plan.estimate)
    if plan.estimate >= run.upper_bound:
        return plan
    durations = setups + lengths
    # No job follows itself, so the diagonal must not count among a job's durations.
    np.fill_diagonal(durations, durations[jobs])
    shortest, before = durations.min(axis=0), network.precedences(machine)
    built = finest_network(
        lambda unit: network.build(durations, weights, before, unit, run), durations, int(shortest.sum())
    )
    if built is None:
        return plan
    tuned = tune(built, search, run, backwards=False)
    return indexed.new_plan(
        machine, shortest, before, tuned, run.upper_bound, merges_paths=not run.needs.reuses_arcs
    )
