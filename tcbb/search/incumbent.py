"""The best solution's path. Figure 1 returns only a cost, so none of this is in it."""

from typing import Any

from tcbb.jit import inlined
from tcbb.search.cache import ABSENT, SOLVED, SOLVED_MOVE, find
from tcbb.search.memory import LOST_AT, PATH_LENGTH, STEP_WORK, TAKEN, WORK, Search


@inlined
def follow_path(space: Any, search: Search, depth: int) -> bool:
    """Extend the stack's moves to a goal by the cache's SOLVED moves, and keep them. False at a gap."""
    registers, cache = search.registers, search.cache
    while not space.is_goal(search.states[depth]):
        slot = find(cache, search.states[depth])
        # Nodes above a known break lead into it again; following each of them would be quadratic.
        if depth < registers[LOST_AT]:
            return False
        if slot == ABSENT or cache.links[slot, SOLVED] == 0 or depth + 1 == len(search.states):
            registers[LOST_AT] = depth
            return False
        search.frames[depth, TAKEN] = cache.entries[slot, SOLVED_MOVE]
        space.advance(search.states[depth], search.frames[depth, TAKEN], search.states[depth + 1])
        registers[WORK] += STEP_WORK
        depth += 1
    for at in range(depth):
        search.path[at] = search.frames[at, TAKEN]
    registers[PATH_LENGTH], registers[LOST_AT] = depth, 0
    registers[WORK] += depth
    return True
