"""Closing in on the optimum: the timetable rules out times, the network pairs of neighbours, and beams the rest."""

from tcbb.problems.shop.windows import least_gaps
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS
import os
from collections.abc import Iterator

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.time_indexed import backwards, forwards, network, space, timetable
from tcbb.problems.time_indexed.network import Network
from tcbb.problems.time_indexed.timetable import FEWEST_CELLS_PER_JOB, Timetable
from tcbb.problems.time_indexed.tuning import Tuner, first_ascent


def E(n,d): return float(os.environ.get(n,d))
def D(run,*a):
    if E('DBG',0): print(f'{run.seconds:7.3f}',*a,run.lower_bound,run.upper_bound,flush=True)

# A smaller network is tuned in less time than a timetable would save.
_MOST_DIRECT_ARCS = E('DA',6_000_000)
# Where times are finer, a network with this many cells for the average job is tried first.
_ROUGH_CELLS_PER_JOB = 50
_MOST_KEPT_ARCS = 24_000_000
_NARROWEST_BEAM = 50
_FIRST_WIDE_BEAM = 1000
# A beam's node takes as long as this many arcs of a pass, times four: so beams get a quarter of the time.
_ARCS_PER_BEAM_NODE = E('AB',1300)


class Closing:
    """For a weighted sum, once there is an incumbent. It numbers the jobs by rank."""

    def __init__(self, given: Shop, search: LocalSearch, run: Preparation) -> None:
        self._given, self._search, self._run = given, search, run
        self._jobs = np.lexsort((given.deadlines, given.releases, -given.weights, given.lengths, given.due_dates))
        self._shop = shop = given.part(self._jobs, given.setups)
        is_constrained = shop.has_setups or shop.has_releases or shop.has_deadlines or len(shop.precedences)
        self._is_backward = bool(shop.lengths.all() and not is_constrained)
        self._way = backwards if self._is_backward else forwards
        self._ascent = first_ascent(shop, np.argsort(self._jobs)[search.order])

    def network_plan(self) -> Plan | None:
        """None if no network fits that has the best bound so far. No job's cost may fall with time."""
        shop, run, plan = self._shop, self._run, None
        before = self._way.precedences(shop)
        self._space = space.new_space(self._jobs, shop, before, is_backward=self._is_backward)
        self._way.expect_build(shop, run)
        network.expect_passes(run)
        beam.expect_beam(self._space, run)
        for built in self._networks(before):
            D(run,'built',built.cells,len(built.labels),built.size)
            in_hand, tuner = run.lower_bound, Tuner(built, self._ascent, run, narrows=True)
            self._tune(tuner)
            D(run,'tuned',len(tuner.relaxation.labels),tuner.relaxation.size,tuner.work/1e6)
            if run.lower_bound >= run.upper_bound:
                return space.new_plan(self._space, tuner.relaxation)
            plan = tuner if tuner.bound >= in_hand or self._is_exact else None
        return plan and self._widen(plan)

    def whole_timetable(self, gaps: Array) -> Timetable | None:
        """Tuned, with all its slots, and with the jobs in the order given."""
        shop, run = self._shop, self._run
        if (unit := timetable.cell_for(shop)) is None:
            return None
        is_exact = unit == timetable.tick_of(shop) and shop.lengths.all()
        if shop.objective == EARLINESS_TARDINESS and is_exact and shop.last_end // unit * shop.size**2 <= _MOST_KEPT_ARCS:
            if built := forwards.build(shop, forwards.precedences(shop), unit, None, run):
                paired = Tuner(built, self._ascent, run, narrows=False)
                for _ in paired.ascend(shop.size, 0.98):
                    self._descend(paired.places)
                return timetable.from_network(shop, built, unit).renumbered(self._jobs)
        tuner = Tuner(timetable.new_timetable(self._shop, gaps, unit, self._run), self._ascent, self._run, narrows=False)
        for _ in tuner.ascend(self._shop.size, 0.98):
            self._descend(tuner.places)
        return tuner.relaxation.renumbered(self._jobs)

    def _networks(self, before: Array) -> Iterator[Network]:
        shop, run, tick = self._shop, self._run, timetable.tick_of(self._shop)
        mean = int((shop.lengths + shop.setups[:, shop.families].mean(axis=0)).mean())
        is_large = shop.last_end // tick * shop.size**2 > _MOST_DIRECT_ARCS
        self._is_exact = True
        is_lighter = is_large and shop.lengths.all() and 4 * shop.idle < shop.size
        if is_lighter and timetable.cell_for(shop) == tick:
            possible = self._narrowed_timetable(before, tick).possible_ends()
            if run.lower_bound < run.upper_bound and (built := self._way.build(shop, before, tick, possible, run)):
                yield built
            return
        rough = max(1, mean // _ROUGH_CELLS_PER_JOB // tick) * tick
        if is_lighter and rough > tick:
            self._narrowed_timetable(before, rough)
        for unit in (rough, tick) if rough >= 4 * tick else (tick,):
            while (built := self._way.build(shop, before, unit, None, run)) is None:
                unit += 1 + unit // 8
                if unit * FEWEST_CELLS_PER_JOB > mean:
                    return
            self._is_exact = unit == tick
            yield built
            if 2 * unit > rough and unit > tick and unit != rough:
                return

    def _narrowed_timetable(self, before: Array, unit: int) -> Timetable:
        shop, run = self._shop, self._run
        timetable.expect_passes(run, narrows=True)
        windows = backwards.with_windows(shop, before) if self._is_backward else shop
        tuner = Tuner(timetable.new_timetable(windows, least_gaps(shop, run.check), unit, run), self._ascent, run, narrows=True)
        D(run,'table',tuner.relaxation.size)
        for _ in tuner.ascend(int(E('P1',0.3) * shop.size)+10, E('S1',0.9)):
            self._descend(tuner.places)
        self._descend(tuner.places)
        tuner.narrow()
        D(run,'table tuned',tuner.relaxation.size,tuner.work/1e6)
        return tuner.relaxation

    def _descend(self, places: Array) -> None:
        fallback = np.argsort(self._search.order)[self._jobs] / len(places)
        order = np.argsort(np.where(np.isnan(places), fallback, places), kind="stable")
        self._search.descend_from(self._jobs[in_turn(self._shop, order)], "the order in the bound's own path")

    def _tune(self, tuner: Tuner[Network]) -> None:
        jobs, spent = self._shop.size, 0
        for _ in tuner.ascend(int(E('P2',1) * jobs)+10, E('S2',0.97)):
            self._beam(tuner, max(_NARROWEST_BEAM, int((tuner.work - spent) // (_ARCS_PER_BEAM_NODE * jobs))))
            spent = tuner.work
        if self._run.lower_bound < self._run.upper_bound:
            self._beam(tuner, _FIRST_WIDE_BEAM)

    def _widen(self, tuner: Tuner[Network]) -> Plan:
        for width in beam.widths(space.new_plan(self._space, tuner.relaxation), 4 * _FIRST_WIDE_BEAM, self._run):
            tuner.narrow()
            tuner.relax(tuner.point)
            self._beam(tuner, width)
            self._search.keep_pace(width)
        return space.new_plan(self._space, tuner.relaxation)

    def _beam(self, tuner: Tuner[Network], width: int) -> None:
        plan, run = space.new_plan(self._space, tuner.relaxation), self._run
        order, bound, _ = beam.beam_search(plan, plan.key_width - 2, width, run)
        if order is not None:
            self._search.descend_from(self._jobs[order[:: -1 if self._is_backward else 1]], beam.METHOD)
        run.method = beam.METHOD
        run.prove(bound)
        D(run,'  beam',width,tuner.relaxation.size)
