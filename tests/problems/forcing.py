"""Turning on the methods for large instances where there are few enough jobs to enumerate."""

import random
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from tcbb.problems import beam, general, qp
from tcbb.problems.general import planning
from tcbb.problems.shop import NEVER, annealing, local_search
from tcbb.problems.shop.local_search import LocalSearch
from tcbb.problems.shop.timing import best_ends, total_cost
from tcbb.problems.shop_search import changeovers, parts, thorough
from tcbb.problems.sqp import fast as sqp_fast
from tcbb.problems.time_indexed import closing, network, prices, timetable, tuning
from tcbb.problems.time_indexed.ascent import Ascent
from tcbb.problems.wt import fast as wt_fast
from tcbb.search.run import Run

NO_SHORTCUTS = (general, "classic_for", lambda shop: None), (general, "special_case", lambda shop: None)
BRIEF_ANNEALING = (
    (annealing, "_SWEEPS_TO_SETTLE", 8),
    (local_search, "_SWEEPS_TO_BEGIN", (0, 8)),
    (local_search, "_SWEEPS_TO_REPAIR", (0, 8)),
    (local_search, "_PATIENT_SWEEPS", 8),
    (local_search, "_PATIENT_STEPS", 200),
)
AT_ANY_SIZE = (
    *((module, "_MOST_SIMPLE_JOBS", 0) for module in (wt_fast, sqp_fast, planning)),
    (qp, "_MOST_CHOICES", 0),
    (thorough, "_MOST_UNANNEALED_JOBS", 0),
    (timetable, "FEWEST_CELLS_PER_JOB", 1),
    *BRIEF_ANNEALING,
    (parts, "_FIRST_TAIL", 1),
    (tuning, "_FIRST_PAUSE", 2),
    (tuning, "_PASSES_BETWEEN_DROPS", 1),
    (prices, "_STEPS", 10),
)


@contextmanager
def patched(*changes):
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(patch.object(*change))
        yield


def incumbents_above(best):
    """Only the engine may find the optimum, so no bound or rule before it can hide behind a good guess."""
    offer = LocalSearch.offer

    def only_if_poor(search, order):
        if total_cost(search._shop, order, best_ends(search._shop, order)) > best:
            offer(search, order)

    return (LocalSearch, "offer", only_if_poor), (LocalSearch, "_anneal", lambda *args: None)


def bounds_up_to(best):
    prove = Run.prove

    def checked(run, bound):
        assert min(bound, run.upper_bound) <= best, run.method
        prove(run, bound)

    return ((Run, "prove", checked),)


def ascents_of(steps):
    step = Ascent.step

    def counted(ascent, slope):
        ascent.steps = vars(ascent).get("steps", 0) + 1
        return ascent.steps % (steps + 1) > 0 and step(ascent, slope)

    return ((Ascent, "step", counted),)


def beams_of(most):
    """With 0 there are none."""
    search = beam.beam_search

    def narrow(plan, width, upper, run):
        return search(plan, min(width, most), upper, run) if most else beam.Outcome(None, -NEVER, False)

    return (beam, "beam_search", narrow), (beam, "_widest", lambda *args: max(most, 1))


def some_method(seed, best):
    """One mixture of the methods, in which every bound is checked against the optimum."""
    choose = random.Random(seed).choice
    return (
        *AT_ANY_SIZE,
        *bounds_up_to(best),
        *(incumbents_above(best) if seed % 3 else [(LocalSearch, "_anneal", lambda *args: None)]),
        *ascents_of(choose([0, 3, 12])),
        *beams_of(choose([0, 1, 2, 1000])),
        (thorough, "_MOST_UNPRICED_JOBS", choose([0, 100])),
        (prices, "_PERIODS", choose([3, 7, 20])),
        (changeovers, "_MOST_TOURED_FAMILIES", choose([0, 0, 15])),
        (closing, "wants_a_timetable_first", choose([lambda shop: False, lambda shop: shop.lengths.all()])),
        (closing, "_WORK_OF_A_ROUGH_PASS", choose([100, 10**6])),
        (closing, "_ROUGH_CELLS_PER_JOB", choose([1, 3])),
        (closing, "_MOST_KEPT_ARCS", choose([0, 10**6, 10**6])),
        (timetable, "_MOST_CELLS_PER_JOB", choose([2, 4, 30, 30])),
        (network, "_MOST_NODES", choose([0, 60, 1000, 1000, 1000])),
        (network, "_MOST_ARCS_AT_ONCE", choose([50, 10**6])),
    )
