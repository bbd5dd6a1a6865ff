"""What the setups and precedences imply about when each job can run. No schedule is lost by any of it."""

from collections.abc import Callable

import numpy as np

from tcbb.problems.shop import NEVER, Shop
from tcbb.problems.shop.ordering import in_turn
from tcbb.problems.space import Array


def shortest_ways(setups: Array, stays: Array, check: Callable[[], None]) -> Array:
    """The least time from each family to each other, if passing through one takes its entry in `stays`."""
    ways = setups.copy()
    for family, stay in enumerate(stays):
        check()
        np.minimum(ways, ways[:, family, None] + stay + ways[family], out=ways)
    return ways


def least_gaps(shop: Shop, check: Callable[[], None]) -> Array:
    """From one job's end to the start of any later one. A detour may be quicker than the direct setup."""
    shortest = np.full(shop.idle, NEVER)
    np.minimum.at(shortest, shop.families, shop.lengths)
    return shortest_ways(shop.setups, shortest, check)


def tightened(shop: Shop, gaps: Array) -> Shop:
    """With each release date and deadline passed along the precedences."""
    releases = np.maximum(shop.releases, gaps[shop.idle, shop.families])
    for first, then, gap in _links(shop, gaps):
        releases[then] = max(releases[then], releases[first] + shop.lengths[first] + gap)
    binding = np.where(shop.deadlines < shop.horizon, shop.deadlines, NEVER)
    return shop._replace(releases=releases, deadlines=passed_back(shop, gaps, binding))


def with_implied_precedences(shop: Shop, gaps: Array) -> Shop:
    """A job comes before each one after which it would miss its deadline."""
    if not shop.has_deadlines:
        return shop
    ends = (shop.releases + shop.lengths)[:, None] + gaps[np.ix_(shop.families, shop.families)] + shop.lengths
    pairs = np.argwhere((ends > shop.deadlines).T & ~np.eye(shop.size, dtype=bool))
    return shop._replace(precedences=np.vstack([shop.precedences, pairs]))


def passed_back(shop: Shop, gaps: Array, dates: Array) -> Array:
    """For each job, the latest end that lets it and all its successors meet `dates`."""
    dates = dates.copy()
    for first, then, gap in reversed(_links(shop, gaps)):
        if dates[then] < NEVER:
            dates[first] = min(dates[first], dates[then] - shop.lengths[then] - gap)
    return dates


def _links(shop: Shop, gaps: Array) -> list[list[int]]:
    """The precedences with their gaps, each after all that lead up to it."""
    places = np.argsort(in_turn(shop, np.arange(shop.size)))
    pairs = shop.precedences[np.argsort(places[shop.precedences[:, 0]], kind="stable")]
    return np.column_stack([pairs, gaps[tuple(shop.families[pairs].T)]]).tolist()
