"""Truncated sums of products: a gate's leading cut sets, with a bound on the probability of all the others."""

import math
import operator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlccf.model import Floats
from xlccf.solvers.faulttree.diagram import too_large

Sets = NDArray[np.bool_]
"""A row for each set. Column 2i says that variable i is true, and column 2i + 1 that it is false."""


@dataclass(frozen=True, eq=False)
class Products:
    """Each of the sets makes the gate true, and the chance that it is true without any of them is at most `rest`."""

    sets: Sets
    chances: Floats
    """Of each set, falling."""
    rest: float = 0.0
    horizon: float = 0.0
    """No minimal set that is more probable is missing."""
    most: float = 1.0
    """A bound on the gate's probability."""

    @property
    def best(self) -> float:
        """No set of the gate is more probable, whether it was kept or not."""
        return float(self.chances.max(initial=self.horizon))


class Algebra:
    """Keeps at most `kept` sets for a gate, and gives up after `work` pairs of sets, weighed by their columns."""

    def __init__(self, chances: Floats, kept: int, work: float) -> None:
        self.kept, self.work = kept, work
        self._chances, self._logs = chances, np.log(np.maximum(chances, 1e-300))

    def constant(self, true: bool) -> Products:
        return Products(np.zeros((int(true), len(self._logs)), bool), np.ones(int(true)), most=float(true))

    def literal(self, column: int) -> Products:
        chance = self._chances[[column]]
        if chance[0] in (0, 1):
            return self.constant(bool(chance[0]))
        return Products(np.arange(len(self._logs))[None] == column, chance, most=float(chance[0]))

    def either(self, a: Products, b: Products) -> Products:
        a_within_b, b_within_a = self._holders(a.sets, b.sets)
        sets = np.concatenate((a.sets[~a_within_b], b.sets[~b_within_a]))
        chances = np.concatenate((a.chances[~a_within_b], b.chances[~b_within_a]))
        return self._truncated(sets, chances, a.rest + b.rest, max(a.horizon, b.horizon), a.most + b.most)

    def both(self, a: Products, b: Products, independent: bool) -> Products:
        """A set of one side that holds a set of the other makes both true, and needs no partner."""
        joined = operator.mul if independent else min
        horizon, most = max(joined(a.horizon, b.best), joined(b.horizon, a.best)), joined(a.most, b.most)
        rest = joined(a.rest, b.most) + joined(b.rest, a.most)
        a_alone, b_alone = self._holders(a.sets, b.sets, both_of_equals=True)
        first, second = a.sets[~a_alone], b.sets[~b_alone]
        joint = self._joint(first, a.chances[~a_alone], second, b.chances[~b_alone]).ravel()
        taken = np.flatnonzero(joint)
        if len(taken) > 2 * self.kept:
            taken = np.argpartition(joint, -2 * self.kept)[-2 * self.kept :]
        rows, columns = np.divmod(taken, max(len(second), 1))
        sets = np.concatenate((a.sets[a_alone], b.sets[b_alone], first[rows] | second[columns]))
        chances = np.concatenate((a.chances[a_alone], b.chances[b_alone], joint[taken]))
        joint[taken] = 0
        minimal = np.ones(len(sets), bool) if independent else self._minimal(sets)
        return self._truncated(
            sets[minimal], chances[minimal], rest + joint.sum(), max(horizon, joint.max(initial=0)), most
        )

    def union(self, products: Products) -> tuple[float, float]:
        """Bounds on the probability that one of the sets holds, from those of their pairs.

        The lower is the best of de Caen's and of Bonferroni's for each set, and the upper is Hunter's along one tree.
        """
        chances = products.chances[products.chances > 0]
        sets = products.sets[: len(chances)]
        joint = self._joint(sets, chances, sets, chances)
        earlier = np.tril(joint, -1)
        lower = max(
            (chances * (chances / np.maximum(joint.sum(axis=1), chances))).sum(),
            np.maximum(chances - earlier.sum(axis=1), 0).sum(),
        )
        return float(lower), float((chances - earlier.max(axis=1, initial=0)).sum())

    def _spend(self, pairs: int, columns: int) -> None:
        self.work -= 50_000 + pairs * (1 + columns / 200)
        if self.work < 0:
            raise too_large()

    def _shared(self, a: Sets, b: Sets) -> NDArray[np.float32]:
        """How many literals each pair of sets has in common."""
        columns = a.any(axis=0) & b.any(axis=0)
        self._spend(len(a) * len(b), int(columns.sum()))
        return a[:, columns].astype(np.float32) @ b[:, columns].T.astype(np.float32)

    def _holders(self, a: Sets, b: Sets, both_of_equals: bool = False) -> tuple[Sets, Sets]:
        """The sets of each side that hold one of the other side. Of two equal sets, that is by default only b's."""
        shared, in_a, in_b = self._shared(a, b), _sizes(a)[:, None], _sizes(b)
        holds_b, holds_a = shared == in_b, shared == in_a
        return (holds_b if both_of_equals else holds_b & ~holds_a).any(axis=1), holds_a.any(axis=0)

    def _minimal(self, sets: Sets) -> Sets:
        sizes = _sizes(sets)
        rank = sizes.argsort(kind="stable").argsort()
        return ~((self._shared(sets, sets) == sizes) & (rank < rank[:, None])).any(axis=1)

    def _joint(self, a: Sets, of_a: Floats, b: Sets, of_b: Floats) -> Floats:
        """The probability of each pair of sets."""
        columns = a.any(axis=0) & b.any(axis=0)
        self._spend(4 * len(a) * len(b), int(columns.sum()))
        with np.errstate(divide="ignore"):
            joint = np.add.outer(np.log(of_a), np.log(of_b))
        joint -= (a[:, columns] * self._logs[columns]) @ b[:, columns].T.astype(float)
        np.exp(joint, out=joint)
        if a[:, 1::2].any() or b[:, 1::2].any():
            joint[self._shared(a[:, np.arange(a.shape[1]) ^ 1], b) > 0] = 0
        return joint

    def _truncated(self, sets: Sets, chances: Floats, rest: float, horizon: float, most: float) -> Products:
        order = np.argsort(-chances, kind="stable")
        kept, dropped = order[: self.kept], chances[order[self.kept :]]
        most = min(most, math.fsum(chances) + rest, 1.0)
        rest, horizon = min(rest + float(dropped.sum()), most), max(horizon, dropped.max(initial=0))
        return Products(sets[kept], chances[kept], rest, float(horizon), most)


def _sizes(sets: Sets) -> NDArray[np.float32]:
    return np.asarray(np.count_nonzero(sets, axis=1), np.float32)
