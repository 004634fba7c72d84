"""The number of failed members of a group as a Markov chain, so that its 2^m events are never written out.

Arrays are indexed by a number of members, from 0 to m, after any axis for a batch. All sets of one size are equally
likely. Nothing here subtracts probabilities, so tiny ones keep their digits.
"""

from collections.abc import Sequence

import numpy as np

from xlccf.ccf.evolution import evolve, evolve_each
from xlccf.model import Floats

CERTAIN = 1e3
"""A cumulative hazard that nothing survives, even as a float."""


def drop_member(by_size: Floats) -> Floats:
    """Weights by the size of a random set of members (last axis), as seen by all members but one."""
    sizes = np.arange(1.0, by_size.shape[-1])
    return np.asarray((by_size[..., :-1] * sizes[::-1] + by_size[..., 1:] * sizes) / len(sizes))


def event_jumps(by_size: Floats) -> Floats:
    """The rate from i to j failed, where `by_size[k]` is the summed rate of all events that fail a set of k members."""
    m = by_size.shape[-1] - 1
    jumps = np.zeros((*by_size.shape, m + 1))
    for failed in range(m):
        jumps[..., failed, failed + 1 :] = by_size[..., 1:]
        by_size = drop_member(by_size)
    return jumps


def cascade_jumps(factors: Sequence[float], m: int) -> Floats:
    """The rate from i to j failed in a cascade, per unit of one member's hazard (Feng et al. 2018).

    Each failure takes r - 1 survivors with it with chance `factors[r - 1]`, or all of them if fewer are left.
    """
    jumps = np.zeros((*max(map(np.shape, factors), default=()), m + 1, m + 1))
    failed = np.arange(m)
    for size, factor in enumerate(factors, 1):
        jumps[..., failed, np.minimum(failed + size, m)] += np.multiply.outer(factor, m - failed)
    return jumps


def union_counts(first: Floats, second: Floats) -> Floats:
    """The size of the union of two independent random sets, from the distributions of their sizes."""
    union = np.zeros(np.broadcast_shapes(first.shape, second.shape))
    for size in range(first.shape[-1]):
        union[..., size:] += first[..., size, None] * second
        if second.shape[-1] > 1:
            second = drop_member(second)
    return union


def failed_counts(hazards: Floats) -> Floats:
    """P(k members are failed), where `hazards[k]` is the summed cumulative hazard of all events of size k."""
    size = hazards.shape[-1]
    certain = (hazards[..., 1:] > 1e100).any(axis=-1, keepdims=True)  # no member survives, and sums might overflow
    if hazards.ndim == 1:
        return np.eye(1, size, size - 1)[0] if certain.any() else np.asarray(evolve(event_jumps(hazards), 1.0)[0])
    hazards, step = np.where(certain, 0.0, hazards), max(1, 2_000_000 // size**2)
    found = [evolve_each(event_jumps(hazards[first : first + step])) for first in range(0, len(hazards), step)]
    return np.where(certain, np.eye(1, size, size - 1), np.vstack(found))


def cascade_counts(factors: Sequence[float], m: int, hazard: float) -> tuple[Floats, Floats]:
    """P(k members are failed and none took another with it), and P(k are failed and some did)."""
    jumps = cascade_jumps(factors, m)
    single = np.diag(np.diag(jumps, 1), 1)
    both = np.zeros((2 * m + 2, 2 * m + 2))  # even states have had no common cause yet
    both[::2, ::2], both[::2, 1::2], both[1::2, 1::2] = single, jumps - single, jumps
    counts = evolve(both, min(hazard, CERTAIN))[0]
    return counts[::2], counts[1::2]
