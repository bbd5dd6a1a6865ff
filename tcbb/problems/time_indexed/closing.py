"""Closing in on a weighted sum: the timetable rules out times, the network neighbours, and beams the rest."""

from collections.abc import Callable, Iterator

import numpy as np

from tcbb.problems import beam
from tcbb.problems.shop import Shop
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.objectives import EARLINESS_TARDINESS, TARDINESS
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.shop.windows import least_gaps
from tcbb.problems.space import Array, Plan, Preparation
from tcbb.problems.time_indexed import backwards, forwards, network, space, timetable
from tcbb.problems.time_indexed.network import Network
from tcbb.problems.time_indexed.timetable import Timetable
from tcbb.problems.time_indexed.tuning import Relaxation, Tuner, first_ascent, stalls

# A smaller network is tuned in less time than a timetable would save.
_MOST_DIRECT_ARCS = 6_000_000
# The more pairs of slots a timetable would leave to the network, the more patiently it is tuned.
_FEW_PAIRS = 30_000_000
_MOST_PAIRS = 200_000_000
# Of a network that is tuned with all its arcs.
_MOST_KEPT_ARCS = 24_000_000
_WORK_OF_A_ROUGH_PASS = 1_000_000
# Where times are far finer, a network with this many cells for the average job is tried first.
_ROUGH_CELLS_PER_JOB = 50
_NARROWEST_BEAM = 50
_FIRST_WIDE_BEAM = 1000
# With one node of a beam for so many arcs of a pass, beams get about a quarter of the time.
_ARCS_PER_BEAM_NODE = 1300
# A step of annealing takes about as long as so many arcs.
_ARCS_PER_STEP = 3


def is_plain(shop: Shop) -> bool:
    is_constrained = shop.has_setups or shop.has_releases or shop.has_deadlines or len(shop.precedences)
    return bool(shop.objective <= TARDINESS and shop.lengths.all() and not is_constrained)


def expect_network(shop: Shop, run: Preparation) -> None:
    (backwards if is_plain(shop) else forwards).expect_build(shop, run)
    network.expect_passes(run)


def wants_a_timetable_first(shop: Shop) -> bool:
    is_large = shop.last_end // timetable.tick_of(shop) * shop.size**2 > _MOST_DIRECT_ARCS
    return bool(is_large and shop.lengths.all() and 4 * shop.idle < shop.size)


class Closing:
    """For a shop that has an incumbent. It numbers the jobs by rank, and hands the multipliers on."""

    def __init__(self, given: Shop, search: LocalSearch, run: Preparation, paid: Array | None) -> None:
        """What each job `paid` for priced time, if known, is a second guess at its multiplier."""
        self._search, self._run = search, run
        self._jobs = np.lexsort(
            (given.deadlines, given.releases, -given.weights, given.lengths, given.due_dates)
        )
        self._shop = shop = given.part(self._jobs, given.setups)
        self._tick, self._is_backward = timetable.tick_of(shop), is_plain(shop)
        self._way = backwards if self._is_backward else forwards
        self._before = self._way.precedences(shop)
        self._space = space.new_space(self._jobs, shop, self._before, is_backward=self._is_backward)
        self._ascent = first_ascent(shop, np.argsort(self._jobs)[search.order])
        self._second_guess = None if paid is None else paid[self._jobs]

    @property
    def _is_open(self) -> bool:
        return self._run.lower_bound < self._run.upper_bound

    def network_plan(self) -> Plan | None:
        """None if no network fits that has the best bound so far. No job's cost may fall with time."""
        run, best = self._run, None
        for built, is_exact in self._networks():
            in_hand, tuner = run.lower_bound, self._tuner(built, narrows=True)
            self._tune(tuner)
            if is_exact or tuner.bound >= in_hand or not self._is_open:
                best = tuner
            if not self._is_open:
                break
        return self._widen(best) if best else None

    def whole_timetable(self) -> Timetable | None:
        """Tuned, with all its slots, and for the jobs in the order given."""
        shop, run = self._shop, self._run
        if not self._is_open or (unit := timetable.cell_for(shop)) is None:
            return None
        is_paired = shop.objective == EARLINESS_TARDINESS and unit == self._tick and shop.lengths.all()
        if is_paired and shop.last_end // unit * shop.size**2 <= _MOST_KEPT_ARCS:
            built = forwards.build(shop, self._before, unit, None, run)
            if built is not None:
                self._tune_whole(built)
                return timetable.from_network(shop, built, unit).renumbered(self._jobs)
        if shop.objective > TARDINESS:
            self._tune_roughly()
        table = timetable.new_timetable(shop, least_gaps(shop, run.check), unit, run)
        self._tune_whole(table)
        return table.renumbered(self._jobs)

    def _networks(self) -> Iterator[tuple[Network, bool]]:
        """Each with whether its cells are exact."""
        shop, run, tick = self._shop, self._run, self._tick
        if wants_a_timetable_first(shop):
            self._tune_roughly()
            if self._is_open and timetable.cell_for(shop) == tick:
                possible = self._narrowed_timetable(tick).possible_ends()
                if self._is_open and (built := self._way.build(shop, self._before, tick, possible, run)):
                    yield built, True
                return
        mean = int((shop.lengths + shop.setups[:, shop.families].mean(axis=0)).mean())
        rough, finest = mean // _ROUGH_CELLS_PER_JOB, mean // timetable.FEWEST_CELLS_PER_JOB + 1
        for unit in (rough, tick) if rough >= 4 * tick else (tick,):
            while self._is_open and (unit == tick or unit < finest):
                if built := self._way.build(shop, self._before, unit, None, run):
                    yield built, unit == tick
                    # Only cells of half the length are worth another try.
                    finest = unit // 2
                    break
                unit += 1 + unit // 8

    def _tuner(self, relaxation: Relaxation, *, narrows: bool) -> Tuner[Relaxation]:
        tuner = Tuner(relaxation, self._ascent, self._run, narrows=narrows)
        if self._second_guess is not None:
            tuner.take_if_better(self._second_guess)
            self._second_guess = None
        return tuner

    def _tune_roughly(self) -> None:
        """Far from the optimum, or with fine times, long cells get near it in a fraction of the time."""
        shop, run = self._shop, self._run
        unit = timetable.cell_for(shop, _WORK_OF_A_ROUGH_PASS) or self._tick
        is_far = 10 * run.lower_bound < 8 * run.upper_bound
        if unit > self._tick and (is_far or timetable.cell_for(shop) != self._tick):
            self._narrowed_timetable(unit)

    def _narrowed_timetable(self, unit: int) -> Timetable:
        shop, run = self._shop, self._run
        windows = backwards.with_windows(shop, self._before) if self._is_backward else shop
        table = timetable.new_timetable(windows, least_gaps(shop, run.check), unit, run)
        tuner = self._tuner(table, narrows=True)
        if shop.has_setups:
            tuner.shrink()
        slowed, stopped = stalls(10 + shop.size // 10, 0.9), stalls(10 + shop.size // 2, 0.97)
        exhausted = stalls(2 * shop.size, 0.99) if unit == self._tick else stopped

        def has_stalled(gaps: list[float]) -> bool:
            pairs = tuner.relaxation.size**2 // len(table.free)
            return (slowed if pairs <= _FEW_PAIRS else stopped if pairs <= _MOST_PAIRS else exhausted)(gaps)

        for _ in self._pauses(tuner, has_stalled):
            self._descend(tuner.places)
        self._descend(tuner.places)
        tuner.narrow()
        return tuner.relaxation

    def _tune_whole(self, relaxation: Network | Timetable) -> None:
        tuner = self._tuner(relaxation, narrows=False)
        for _ in self._pauses(tuner, stalls(self._shop.size, 0.98)):
            self._descend(tuner.places)

    def _pauses(self, tuner: Tuner[Relaxation], has_stalled: Callable[[list[float]], bool]) -> Iterator[None]:
        spent = 0
        for _ in tuner.ascend(has_stalled):
            yield
            if not self._is_backward:
                self._search.keep_pace((tuner.work - spent) // _ARCS_PER_STEP)
            spent = tuner.work

    def _descend(self, places: Array) -> None:
        fallback = np.argsort(self._search.order)[self._jobs] / len(places)
        order = np.argsort(np.where(np.isnan(places), fallback, places), kind="stable")
        self._search.descend_from(self._jobs[in_turn(self._shop, order)], "the order that the bound suggests")

    def _tune(self, tuner: Tuner[Network]) -> None:
        jobs, spent = self._shop.size, 0
        for _ in self._pauses(tuner, stalls(10 + jobs // 2, 0.97)):
            self._beam(tuner, max(_NARROWEST_BEAM, (tuner.work - spent) // (_ARCS_PER_BEAM_NODE * jobs)))
            spent = tuner.work
        self._beam(tuner, _FIRST_WIDE_BEAM)

    def _widen(self, tuner: Tuner[Network]) -> Plan:
        for width in beam.widths(
            space.new_plan(self._space, tuner.relaxation), 4 * _FIRST_WIDE_BEAM, self._run
        ):
            tuner.narrow()
            tuner.relax(tuner.point)
            self._beam(tuner, width)
            self._search.keep_pace(width * self._shop.size**2 // _ARCS_PER_STEP)
        return space.new_plan(self._space, tuner.relaxation)

    def _beam(self, tuner: Tuner[Network], width: int) -> None:
        if not self._is_open:
            return
        plan, run = space.new_plan(self._space, tuner.relaxation), self._run
        order, bound, _ = beam.beam_search(plan, width, run.upper_bound, run)
        if order is not None:
            self._search.descend_from(self._jobs[order[:: -1 if self._is_backward else 1]], beam.METHOD)
        run.method = beam.METHOD
        run.prove(bound)
