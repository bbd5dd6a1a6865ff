"""A good incumbent for WT or SQP."""

import numpy as np

from tcbb.problems.instance import Sequencing
from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.climbing import Climb, patient_memory
from tcbb.problems.time_indexed.machine import Machine


class LocalSearch:
    """Keeps the best order that it has met, which is the run's incumbent."""

    def __init__(self, machine: Machine, positions: Array, run: Preparation) -> None:
        """`positions` gives the place in the input of each of `machine`'s jobs."""
        self.machine = machine
        self.order = np.arange(len(positions))
        self._positions = positions
        self._run = run
        self._seed = 1

    def offer(self, order: Array) -> None:
        cost = int(self.machine.costs(order, self.machine.ends(order)).sum())
        if cost < self._run.upper_bound:
            self.order = order.copy()
            self._run.offer(cost, Sequencing(self._positions[order]))

    def dispatch(self) -> None:
        """Always take the job that needs least time for its weight, counting the wait for its due date."""
        machine, waiting = self.machine, np.arange(len(self.order))
        weights, self._run.method = np.maximum(machine.weights, 1e-30), "a dispatch rule"
        order, time = [len(waiting)], 0
        while len(waiting):
            self._run.check()
            durations = machine.lengths[waiting]
            if len(machine.setups):
                durations += machine.setups[order[-1], waiting]
            at = (np.maximum(durations, machine.due_dates[waiting] - time) / weights[waiting]).argmin()
            order.append(waiting[at])
            time += durations[at]
            waiting = np.delete(waiting, at)
        self.offer(np.array(order[1:]))

    def improve(self, lower_bound: int) -> None:
        """A quick descent and then a patient one, unless the incumbent already meets `lower_bound`."""
        self._run.method = "local search"
        for memory in (1, patient_memory(len(self.order))):
            if lower_bound < self._run.upper_bound:
                self.climb(self.order, memory)

    def climb(self, order: Array, memory: int) -> None:
        machine, ends = self.machine, self.machine.ends(order)
        climb = Climb(order, ends, machine.costs(order, ends), memory, self._seed)
        while self._run.upper_bound and climb.go_on(machine, self._run, is_local=not len(machine.setups)):
            self.offer(climb.order)
        self._seed = climb.seed
