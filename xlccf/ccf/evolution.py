"""Where a Markov chain is after a time, by uniformisation. Tiny probabilities keep their digits."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlccf.model import Floats

_LONGEST_STEP = 500.0
"""The most jumps expected in one uniformisation step; exp(-500) is still far from underflow."""

_SMALL_CHAIN = 200
"""Up to this many states, products of whole matrices are cheap."""
_TINY_CHAIN = 16
"""Up to this many, they cost no more than one step."""


def evolve(jumps: Floats, durations: ArrayLike) -> Floats:
    """The state probabilities of a chain that starts in state 0, one row for each duration, by uniformisation.

    `jumps[i, j]` is the rate from state i to state j, with zeros on the diagonal. Durations are finite.
    """
    return Evolution(jumps)(durations)


class Evolution:
    """`evolve` for one chain, which keeps the steps that it has taken for later durations."""

    def __init__(self, jumps: Floats) -> None:
        self.jumps, self._leaving = jumps, jumps.sum(axis=1)
        leaving = self._leaving
        if not np.isfinite(leaving).all():
            raise ValueError("A chain's rates must be finite.")
        large = len(jumps) > _SMALL_CHAIN
        self._marches = large and (leaving[1:] <= leaving[:-1] * (1 + 1e-9)).all() and not np.tril(jumps).any()
        self._legs = [(0.0, 0, _Walk(jumps, leaving, np.eye(1, len(jumps))[0]))]
        """When each leg of a march starts, the first state still in use then, and its steps."""

    def __call__(self, durations: ArrayLike) -> Floats:
        spans = np.atleast_1d(np.asarray(durations, float))
        if np.isnan(spans).any():
            raise ValueError("A chain's durations must be finite.")
        walk = self._legs[0][2]
        if spans.max() <= walk.longest:
            rows = walk(spans)
        elif self._marches:
            rows = self._by_marching(spans)
        else:
            rows, short = np.empty((len(spans), len(self.jumps))), spans <= walk.longest
            rows[~short] = walk.by_squaring(spans[~short])
            if short.any():
                rows[short] = walk(spans[short])
        return np.asarray(rows / rows.sum(axis=1, keepdims=True))

    def _by_marching(self, spans: Floats) -> Floats:
        """A large chain that only moves up and slows down: leg by leg, at the pace of the states still in use."""
        rows = np.zeros((len(spans), len(self.jumps)))
        for now, first, walk in self._legs:
            end = now + walk.longest
            if (due := (now <= spans) & (spans < end)).any():
                rows[due, first:] = walk(spans[due] - now)
            if walk is self._legs[-1][2] and spans.max() >= end:
                (row,) = walk(np.array([walk.longest]))
                left = int((row > 0).argmax())
                rest = slice(first + left, None)
                self._legs.append((end, rest.start, _Walk(self.jumps[rest, rest], self._leaving[rest], row[left:])))
                walk.forget_step()
        return rows


class _Walk:
    """The uniformised chain from one row, at a pace a little above the fastest state's."""

    def __init__(self, jumps: Floats, leaving: Floats, start: Floats) -> None:
        self._jumps, self._leaving, self._pace = jumps, leaving, 1.0625 * float(leaving.max())
        self.longest = _LONGEST_STEP / self._pace if self._pace else math.inf
        self._rows = start[None]
        """After each number of steps."""
        self._forward: Any = None

    def __call__(self, spans: Floats) -> Floats:
        """The rows with Poisson weights, up to where no entry changes in its last digit."""
        if not self._pace:
            return self._rows[:1].repeat(len(spans), axis=0)
        means = spans * self._pace
        longest = int(means.argmax())  # it needs the most terms
        terms = int(means[longest] + 10 * math.sqrt(means[longest])) + 16
        while True:
            rows, weights = self._taken(terms), means / np.maximum(np.arange(terms), 1.0)[:, None]
            weights[0] = np.exp(-means)
            weights = weights.cumprod(axis=0)
            if (weights[-1, longest] * rows[-1] <= 1e-17 * (weights[:, longest] @ rows)).all():
                return np.asarray(weights.T @ rows)
            terms += 4 + terms // 4

    def by_squaring(self, spans: Floats) -> Floats:
        """Long durations: a remainder below one jump, then one matrix for each binary digit of the whole part."""
        with np.errstate(over="ignore"):
            means = np.minimum(spans * self._pace, 1e300)
        whole, step = np.floor(means), self._step()
        rows = self((means - whole) / self._pace)
        term = np.eye(len(step))
        power, n = term.copy(), 0
        while n < 2 or (term > 1e-17 * power).any():
            n += 1
            term = term @ step / n
            power += term
        for _ in range(math.frexp(whole.max())[1]):
            power /= power.sum(axis=1, keepdims=True)
            odd = whole % 2 == 1
            rows[odd] = rows[odd] @ power
            whole = np.floor(whole / 2)
            power = power @ power
        return rows

    def forget_step(self) -> None:
        self._forward = None

    def _step(self) -> Floats:
        step = self._jumps / self._pace
        step.flat[:: len(step) + 1] = 1 - self._leaving / self._pace
        return step

    def _taken(self, terms: int) -> Floats:
        if terms > len(self._rows) and len(self._jumps) <= _TINY_CHAIN:
            self._rows, power = self._rows[:1], self._step()
            while len(self._rows) < terms:
                self._rows, power = np.concatenate((self._rows, self._rows.dot(power))), power.dot(power)
        if terms > len(self._rows):
            if self._forward is None:
                self._forward = step = self._step().T
                if len(step) > 2 * _SMALL_CHAIN and np.count_nonzero(step) < step.size / 16:
                    from scipy.sparse import csr_array

                    self._forward = csr_array(step)
            rows = [self._rows[-1]]
            for _ in range(terms - len(self._rows)):
                rows.append(self._forward.dot(rows[-1]))
            self._rows = np.concatenate((self._rows, rows[1:]))
        return self._rows[:terms]


def evolve_each(jumps: Floats) -> Floats:
    """As `evolve` for one unit of time, with a chain of its own for each entry of a batch."""
    leaving = jumps.sum(axis=2)
    paces = 1.0625 * leaving.max(axis=1)
    short = (paces <= 30) & (jumps.shape[1] <= 64)
    found = np.empty(leaving.shape)
    for entry in np.flatnonzero(~short):
        found[entry] = evolve(jumps[entry], 1.0)[0]
    if short.any():
        paces = paces[short]
        moves = np.ascontiguousarray(jumps[short].transpose(1, 2, 0))
        np.einsum("iin->in", moves)[:] = paces - leaving[short].T
        term = np.eye(len(moves), 1).repeat(len(paces), axis=1)
        total, n = term.copy(), 0
        while n <= paces.max() or (term > 1e-17 * total).any():
            n += 1
            term = np.einsum("in,ijn->jn", term, moves) / n
            total += term
        found[short] = (total / total.sum(axis=0)).T
    return found
