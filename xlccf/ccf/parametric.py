"""From a parametric model's factors to the events that fail sets of its members.

Arrays are indexed by the size of a set, from 0 to m, after any axis for a batch of factors. They hold the sum over all
sets of that size, because one set's own figure underflows in a large group.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlccf.ccf.kernel import CERTAIN, cascade_jumps, event_jumps
from xlccf.model import SHARE_MODELS, Floats, Group


def _binomials(m: int) -> Iterator[int]:
    return accumulate(range(m), lambda sets, k: sets * (m - k) // (k + 1), initial=1)


def set_counts(m: int) -> Floats:
    """C(m, k) for each k; infinite where a float can't hold it."""
    return np.array([float(sets) if sets <= sys.float_info.max else math.inf for sets in _binomials(m)])


def log_sets(m: int) -> Floats:
    """ln C(m, k) for each k."""
    return np.array([math.log(sets) for sets in _binomials(m)])


def independent_counts(hazard: ArrayLike, m: int) -> Floats:
    """P(k of m independent members are failed)."""
    failed = np.arange(m + 1)
    hazard = np.minimum(hazard, CERTAIN)[..., None]
    with np.errstate(divide="ignore"):
        log_failure = np.maximum(np.log(-np.expm1(-hazard)), -CERTAIN)
    return np.asarray(np.exp(log_sets(m) + failed * log_failure - (m - failed) * hazard))


def per_set(by_size: Floats) -> Floats:
    """The figure of one particular set of each size: Q_k."""
    sets = set_counts(by_size.shape[-1] - 1)
    return np.asarray(np.divide(by_size, sets, out=np.zeros(by_size.shape), where=np.isfinite(sets)))


def by_size_of(factors: Sequence[float], m: int) -> Floats:
    """The factors indexed by size, with those left out as 0."""
    given = [0.0, *factors[:m], *[0.0] * (m - len(factors))]
    return np.stack(np.broadcast_arrays(*given), axis=-1) if np.ndarray in map(type, given) else np.array(given)


def shares(model: str, factors: Sequence[float], m: int) -> Floats:
    """The share of one member's failures that happen in events of each size, C(m-1, k-1) Q_k / Q_total."""
    given = by_size_of(factors, m)
    share = np.zeros(given.shape)
    if model == "beta":
        share[..., 1] = 1 - given[..., 1]
        share[..., m] += given[..., 1]
    elif model == "MGL":
        given[..., 0], given[..., m] = 1.0, 0.0
        share[..., 1:] = given.cumprod(axis=-1)[..., :-1] * (1 - given[..., 1:])
    else:
        weights = given * np.arange(m + 1) if model == "alpha" else given
        share = weights / weights.sum(axis=-1, keepdims=True)
    return share


def own_share(group: Group) -> Any:
    """The share of one member's failures that take no other with them."""
    if group.model in ("beta", "MGL") and len(group.members) > 1:
        return 1 - (group.factors[0] if group.factors else 0.0)
    return shares(group.model, group.factors, len(group.members))[..., 1][()]


def event_multiples(group: Group) -> Floats:
    """For beta, MGL and alpha: the events of each size, summed, as a multiple of one member's given figure."""
    m = len(group.members)
    share = shares(group.model, group.factors, m)
    if group.basis == "independent":
        share = share / share[..., 1:2]
    return np.asarray(share * m / np.maximum(np.arange(m + 1), 1))


def added_events(group: Group) -> Floats:
    """For basic and BFR: the events of each size, summed, that come on top of the members' own failures."""
    m = len(group.members)
    if group.model == "basic":
        given = by_size_of(group.factors, m)
        given[..., 1] = 0
        with np.errstate(over="ignore"):
            return np.asarray(np.multiply(given, set_counts(m), out=given, where=given > 0))
    numbers = group.factors[0] if group.factors else 0.0, 0.0 if group.rate is None else group.rate, group.lethal_rate
    chance, rate, lethal = (each[..., None] for each in np.broadcast_arrays(*numbers))
    hit = np.zeros((*chance.shape[:-1], m + 1))
    hit[..., 0] = 1
    for _ in range(m):
        more = hit[..., :-1] * chance
        hit *= 1 - chance
        hit[..., 1:] += more
    events: Floats = rate * hit
    events[..., 0] = 0
    events[..., m:] += lethal
    return events


def hazards_of(probabilities: Floats) -> Floats:
    """Summed event probabilities as summed hazards, -ln(1 - Q_k) for each set. No Q_k may be above 1."""
    each = np.minimum(per_set(probabilities), 1.0)
    with np.errstate(divide="ignore"):
        stretch = np.divide(-np.log1p(-each), each, out=np.ones_like(each), where=each > 0)
    return probabilities * stretch


def failure_jumps(groups: Sequence[Group], m: int, rate: float) -> Floats:
    """The rate from i to j failed among m like members, each given with this failure rate.

    Every group has exactly these members, and is parametric or a shock with a rate.
    """
    events, own, cascades = np.zeros(m + 1), m * rate, np.zeros((m + 1, m + 1))
    for group in groups:
        if group.model == "shock":
            events[m] += group.rate or 0.0
        elif group.model == "cascade":
            own, cascades = 0.0, rate * cascade_jumps(group.factors, m)
        elif group.model in SHARE_MODELS:
            multiples = event_multiples(group)
            events[2:] += rate * multiples[2:]
            own = rate * multiples[1] if group.splits_total else own
        else:
            events += added_events(group)
    events[1] += own
    return event_jumps(events) + cascades
