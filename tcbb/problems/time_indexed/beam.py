"""A schedule from the relaxation: a beam search along the network, steered by its labels."""

import numpy as np

from tcbb.problems.space import Array, Preparation
from tcbb.problems.time_indexed.network import BEST, JOB, Network


def beam_search(network: Network, width: int, run: Preparation) -> Array | None:
    """The jobs along a cheap path that holds each once, or None if the beam finds no such path."""
    jobs = len(network.multipliers) - 2
    # Equal sums of these mark equal sets. A clash only loses a candidate.
    marks = np.random.default_rng(0).integers(2**55, size=(2, jobs))
    nodes, spent, sums = np.zeros((3, 1), np.int64)
    waiting = (np.arange(jobs + 2) < jobs)[None]
    levels = []
    for _ in range(jobs):
        run.check()
        degrees = network.first_arc[nodes + 1] - network.first_arc[nodes]
        parents = np.repeat(np.arange(len(nodes)), degrees)
        offsets = network.first_arc[nodes] - degrees.cumsum() + degrees
        heads = network.heads[offsets[parents] + np.arange(len(parents))].astype(np.int64)
        fresh = waiting[parents, network.labels[heads, JOB]]
        parents, heads = parents[fresh], heads[fresh]
        if not len(heads):
            return None
        ranked = np.argsort(spent[parents] + network.labels[heads, BEST], kind="stable")[: 4 * width]
        parents, heads = parents[ranked], heads[ranked]
        taken = network.labels[heads, JOB]
        kept = np.sort(np.unique(sums[parents] + marks[1, taken], return_index=True)[1])[:width]
        parents, nodes, taken = parents[kept], heads[kept], taken[kept]
        spent = spent[parents] + network.costs[nodes] - network.multipliers[taken]
        sums, waiting = sums[parents] + marks[0, taken], waiting[parents]
        waiting[np.arange(len(taken)), taken] = False
        levels.append((parents, taken))
    path, at = [], spent.argmin()
    for parents, taken in reversed(levels):
        path.append(taken[at])
        at = parents[at]
    return np.array(path[::-1])
