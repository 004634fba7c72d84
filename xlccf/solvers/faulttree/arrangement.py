"""Lines up points so that few of the nets that join them cross any gap.

Points are paired again and again. Then the pairs are split, and after each split every point moves to its best place.
"""

import random
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

_GROWTH = 0.3
"""A gap that n nets cross costs exp(n times this)."""
_PASSES = 3
_WIDE = 20
"""A net with more points draws none of them together in pairs."""

_Nets = Counter[frozenset[int]]


def arrange(points: int, nets: Iterable[Iterable[int]]) -> list[int]:
    """An order of the points, which are numbered from 0."""
    levels, rng = [], random.Random(0)
    joined, sizes = _joined((net, 1) for net in nets), [1] * points
    while len(sizes) > 4 and len(pairs := _pairs(sizes, joined, rng)) < len(sizes):
        levels.append((pairs, joined))
        pair_of = {point: index for index, pair in enumerate(pairs) for point in pair}
        joined = _joined((map(pair_of.__getitem__, net), count) for net, count in joined.items())
        sizes = [sum(sizes[point] for point in pair) for pair in pairs]
    order = _sifted(list(range(len(sizes))), joined)
    for pairs, joined in reversed(levels):
        order = _sifted([point for index in order for point in pairs[index]], joined)
    return order


def _joined(nets: Iterable[tuple[Iterable[int], int]]) -> _Nets:
    found = _Nets()
    for net, count in nets:
        if len(points := frozenset(net)) > 1:
            found[points] += count
    return found


def _nets_of(points: int, nets: _Nets) -> list[list[tuple[frozenset[int], int]]]:
    found: list[list[tuple[frozenset[int], int]]] = [[] for _ in range(points)]
    for each in nets.items():
        for point in each[0]:
            found[point].append(each)
    return found


def _pairs(sizes: Sequence[int], nets: _Nets, rng: random.Random) -> list[tuple[int, ...]]:
    """Each point with the free one that it is most tied to for its size, or alone."""
    nets_of, free, pairs = _nets_of(len(sizes), nets), set(range(len(sizes))), list[tuple[int, ...]]()
    for point in sorted(free, key=lambda each: (sizes[each], rng.random())):
        if point in free:
            free.remove(point)
            ties: dict[int, float] = {}
            for net, count in nets_of[point]:
                for other in net & free if len(net) <= _WIDE else ():
                    ties[other] = ties.get(other, 0) + count / (len(net) - 1) / sizes[other]
            pairs.append((point, max(ties, key=ties.__getitem__)) if ties else (point,))
            free.difference_update(pairs[-1])
    return pairs


def _sifted(order: list[int], nets: _Nets) -> list[int]:
    n = len(order)
    nets_of, line = _nets_of(n, nets), np.array(order)
    place = line.argsort()
    change = np.zeros(n + 1)
    for net, count in nets.items():
        at = place[list(net)]
        change[at.min() + 1] += count
        change[at.max() + 1] -= count
    crossing = change.cumsum()  # before each place, and after the last
    others = [np.array([o for net, _ in nets_of[p] for o in net if o != p], int) for p in range(n)]
    starts = [np.cumsum([0] + [len(net) - 1 for net, _ in each[:-1]]) for each in nets_of]
    counts = [np.array([count for _, count in each], float) for each in nets_of]
    for _ in range(_PASSES):
        moved = 0
        for point in line.tolist():
            if not len(others[point]):
                continue
            was, at = int(place[point]), place[others[point]]
            at += at < was
            first = np.bincount(np.minimum.reduceat(at, starts[point]), counts[point], n).cumsum()
            last = np.bincount(np.maximum.reduceat(at, starts[point]), counts[point], n).cumsum()
            last = last[-1] - last
            # first[g], last[g]: its nets that cross gap g of the other points, if it lies after the gap, or before
            rest = np.concatenate((crossing[:was] - first[:was], crossing[was + 1 :] - last[was:]))
            before, after = rest + first, rest + last
            top = crossing.max()
            cost = np.exp(_GROWTH * (before - top)).cumsum() + np.exp(_GROWTH * (after[::-1] - top)).cumsum()[::-1]
            best = int(cost.argmin())
            if cost[best] < cost[was] * (1 - 1e-9):
                moved += 1
                if best < was:
                    line[best + 1 : was + 1] = line[best:was].copy()
                else:
                    line[was:best] = line[was + 1 : best + 1].copy()
                line[best] = point
                place[line] = np.arange(n)
                crossing = np.concatenate((before[: best + 1], after[best:]))
        if moved <= n // 20:
            break
    return line.tolist()
