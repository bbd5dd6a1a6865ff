"""Closing in on the optimum with time-indexed bounds: the timetable, the network, and then beams along it."""

import os

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.time_indexed import backwards, forwards, network, space, timetable
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.time_indexed.network import JOB, Network
from tcbb.problems.time_indexed.tuning import Tuner, first_ascent


def E(n,d): return float(os.environ.get(n,d))
# With fewer cells than this for the average job, rounding loses more than the bound gains.
_FEWEST_CELLS_PER_JOB = 4
_MOST_DIRECT_ARCS = E('DA',4_000_000)
_MOST_SLOTS = 30_000_000
_NARROW_BEAM = 100


def close_in(shop: Shop, search: LocalSearch, run: Preparation) -> Plan | None:
    """None if no network fits. No job's cost may fall with time, and there must be an incumbent."""
    return _Closing(shop, search, run).plan()


class _Closing:
    def __init__(self, given: Shop, search: LocalSearch, run: Preparation) -> None:
        self._search, self._run = search, run
        self._jobs = np.lexsort((given.deadlines, given.releases, -given.weights, given.lengths, given.due_dates))
        self._shop = shop = given.reordered(self._jobs)
        is_constrained = shop.has_setups or shop.has_releases or shop.has_deadlines or len(shop.precedences)
        self._is_backward = bool(shop.lengths.all() and not is_constrained)
        self._way = backwards if self._is_backward else forwards
        self._before = self._way.precedences(shop)
        self._space = space.new_space(self._jobs, shop, self._before, is_backward=self._is_backward)

    def plan(self) -> Plan | None:
        shop, run = self._shop, self._run
        self._way.expect_build(shop, run)
        network.expect_passes(run)
        beam.expect_beam(self._space, run)
        ascent = first_ascent(shop, np.argsort(self._jobs)[self._search.order])
        tick = unit = timetable.tick_of(shop)
        cells, possible = shop.last_end // tick, None
        is_lighter = 2 * shop.idle**2 < shop.size**2 and (shop.lengths >= tick).all()
        if is_lighter and cells * shop.size**2 > _MOST_DIRECT_ARCS and cells * (shop.size + 8 * shop.idle**2) <= _MOST_SLOTS:
            possible, ascent = self._possible_ends(ascent, tick)
        if run.lower_bound >= run.upper_bound:
            return None
        while (built := self._way.build(shop, self._before, unit, possible, run)) is None:
            unit, possible = unit + 1 + unit // 8, None
            if unit * _FEWEST_CELLS_PER_JOB * shop.size > (shop.lengths + shop.setups.max(axis=0)[shop.families] // 2).sum():
                return None
        if E('DBG',0): print('built',run.seconds,unit,len(built.labels),built.size)
        tuner = Tuner(built, ascent, run, narrows=True)
        del built
        for _ in tuner.ascend(int(E('P2',2) * shop.size), E('S2',0.97), E('B2',1)):
            self._beam(tuner.relaxation, _NARROW_BEAM)
        if E('DBG',0): print('tuned',run.seconds,len(tuner.relaxation.labels),tuner.relaxation.size,run.lower_bound,run.upper_bound)
        width = 1000
        while run.lower_bound < run.upper_bound:
            upper, began = run.upper_bound, run.seconds
            self._beam(tuner.relaxation, width)
            if E('DBG',0): print('beam',width,run.seconds,run.lower_bound,run.upper_bound)
            if run.lower_bound >= run.upper_bound:
                break
            tuner.narrow()
            tuner.relax(tuner.point)
            most = beam.widest(space.new_plan(self._space, tuner.relaxation), run)
            if width >= most:
                break
            width = min(4 * width, most)
            allowance = tuner.work + E('AL',0) * width * shop.size
            while tuner.work < allowance and tuner.relaxation.size < 16e6 and run.lower_bound < run.upper_bound and width >= E('SW',10000):
                self._split(tuner)
        return space.new_plan(self._space, tuner.relaxation)

    def _split(self, tuner: Tuner[Network]) -> None:
        run, shop = self._run, self._shop
        nodes = np.bincount(tuner.relaxation.labels[:, JOB], minlength=shop.size + 2)[: shop.size]
        self._tracked = getattr(self, '_tracked', np.zeros(shop.size, bool))
        merit = np.where(self._tracked, -1, (tuner.unrest + 1e-9) / (nodes + 1.0) ** E('NP',0.5))
        tracked = np.argsort(-merit, kind="stable")[: int(E('K',2))]
        self._tracked[tracked] = True
        tuner.relaxation = tuner.relaxation.narrowed(run, tracked)
        tuner.relax(tuner.point)
        tuner.narrow()
        for _ in tuner.ascend(int(E('P3',0.3) * shop.size), E('S3',0.97), E('B3',1)):
            if len(tuner.path) == shop.size:
                self._beam(tuner.relaxation, 10)
        tuner.narrow()
        tuner.relax(tuner.point)
        if E('DBG',0): print('split',self._tracked.sum(),run.seconds,len(tuner.relaxation.labels),tuner.relaxation.size,tuner.bound,run.upper_bound)

    def _possible_ends(self, ascent: Ascent, tick: int) -> tuple[Array, Ascent]:
        shop, run = self._shop, self._run
        timetable.expect_passes(run, narrows=True)
        windows = backwards.with_windows(shop, self._before) if self._is_backward else shop
        tuner = Tuner(timetable.new_timetable(windows, shop.setups, tick, run), ascent, run, narrows=True)
        if E('DBG',0): print('table',run.seconds,tuner.relaxation.size)
        for _ in tuner.ascend(int(E('P1',0.3) * shop.size), E('S1',0.9)):
            self._descend(tuner.places)
        self._descend(tuner.places)
        tuner.narrow()
        if E('DBG',0): print('table tuned',run.seconds,tuner.relaxation.size,run.lower_bound,run.upper_bound)
        return tuner.relaxation.possible_ends(), ascent

    def _descend(self, places: Array) -> None:
        fallback = np.argsort(self._search.order)[self._jobs] / len(places)
        order = np.argsort(np.where(np.isnan(places), fallback, places), kind="stable")
        self._search.descend_from(self._jobs[in_turn(self._shop, order)], "local search from the bound's path")

    def _beam(self, labelled: Network, width: int) -> None:
        plan = space.new_plan(self._space, labelled)
        order, bound = beam.beam_search(plan, plan.key_width - 2, width, self._run)
        if order is not None:
            self._search.descend_from(self._jobs[order[:: -1 if self._is_backward else 1]], beam.METHOD)
        self._run.method = beam.METHOD
        self._run.prove(min(bound, self._run.upper_bound))
