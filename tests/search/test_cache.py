import random

import numpy as np
import pytest

from tcbb.options import EVICTIONS
from tcbb.search import cache as caches


def store(cache, key, effort):
    slot = caches.next_slot(cache)
    evicted = None
    if slot != caches.ABSENT:
        if slot < cache.registers[caches.USED]:
            evicted = tuple(cache.entries[slot, caches.KEY :])
        caches.occupy(cache, slot, np.array(key))
        caches.add_effort(cache, slot, effort)
    return slot, evicted


@pytest.mark.parametrize("limit", [0, 1, 2, 37])
@pytest.mark.parametrize("policy", EVICTIONS)
def test_the_cache_behaves_as_a_dict_with_the_policy(policy, limit):
    chance = random.Random(limit)
    cache = caches.new_cache(limit, policy, key_width=2, capacity=limit, word=np.int64)
    efforts = {}
    for _ in range(1500):
        key, effort = (chance.randrange(9), chance.randrange(9) << 58), chance.randrange(4)
        slot = caches.find(cache, np.array(key))
        assert (slot != caches.ABSENT) == (key in efforts)
        if key in efforts:
            caches.touch(cache, slot)
            caches.add_effort(cache, slot, effort)
            efforts[key] = effort + (efforts.pop(key) if policy == "lru" else efforts[key])
            continue
        slot, evicted = store(cache, key, effort)
        if len(efforts) == limit and (policy == "none" or limit == 0):
            assert slot == caches.ABSENT
            continue
        assert (evicted is not None) == (len(efforts) == limit)
        if evicted:
            expected = {"effort": min(efforts, key=efforts.get), "random": evicted}.get(
                policy, next(iter(efforts))
            )
            assert evicted == expected
            del efforts[evicted]
        efforts[key] = effort


def test_keys_with_one_hash_stay_apart():
    cache = caches.new_cache(4, "lru", key_width=1, capacity=4, word=np.int64)
    store(cache, [5], 0)
    twin = np.array([5 + caches._PRIME])
    assert caches.hash_of(cache, twin) == caches.hash_of(cache, np.array([5]))
    assert caches.find(cache, twin) == caches.ABSENT


def test_the_stated_bytes_per_entry_are_the_arrays():
    cache = caches.new_cache(10, "lru", key_width=2, capacity=10, word=np.int64)
    assert cache.entries.nbytes + cache.links.nbytes == 10 * caches.bytes_per_entry(2)
