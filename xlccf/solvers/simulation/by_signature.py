"""The method of Feng et al. (2018): draw the failures, and average the survival signature over the runs."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from xlccf.ccf.batch import Batch
from xlccf.model import Floats
from xlccf.model.limits import SIGNATURE_ROWS
from xlccf.solvers.simulation.draws import Draws
from xlccf.solvers.survival.signature import Signature

_STRIDE_BITS = SIGNATURE_ROWS.bit_length()
"""A failure is one integer: its time, above the rows by which it moves the system through the signature."""
_MOST_BY_ROWS = 48


class SignatureRuns:
    def __init__(self, signature: Signature, batch: Batch) -> None:
        types, shape = signature.types, signature.fails.shape
        strides = np.cumprod((1, *shape[:0:-1]))[::-1]
        self._row = {name: row for row, name in enumerate(name for each in types for name in each.members)}
        self._strides = strides.repeat([len(each.members) for each in types]).astype(np.int32)[:, None]
        fails = signature.fails.ravel()[::-1]  # by the numbers failed
        self._values = fails + 1j * fails**2  # one complex sum is quicker than two real ones
        failed, moving = np.indices(shape).sum(axis=0).ravel(), (fails != fails[0], fails != fails[-1])
        self._telling = range(failed[moving[0]].min(initial=len(self._row)) - 1, failed[moving[1]].max(initial=-1) + 1)
        """The failures, in their order, that can change the signature's value."""
        self._draws = Draws(batch, self._row, {}, [frozenset(each.members) for each in types])
        self._points = len(batch.times)

    def __call__(self, random: Generator, runs: int) -> Floats:
        """At each time, the sum over the runs of the chance that the system is failed, and of its square."""
        times = np.full((len(self._row), runs), self._points, np.int16)
        for hit in self._draws.hits(random, runs):
            row = times[self._row[hit.victim]]
            np.minimum(row, hit.times, out=row)
        telling = (times < self._points).sum(axis=0, dtype=np.int16) > self._telling.start
        if 4 * np.count_nonzero(telling) < 3 * runs:  # the others end with the value that they began with
            times = times.compress(telling, axis=1)
        events = np.left_shift(times, _STRIDE_BITS, dtype=np.int32)
        events |= self._strides
        changes = np.zeros(self._points + 1, complex)
        changes[0] = runs * self._values[0]
        state, before = np.zeros(times.shape[1], np.intp), np.full(times.shape[1], self._values[0])
        for order, event in enumerate(_in_order(events)[: self._telling.stop]):
            state += event & ((1 << _STRIDE_BITS) - 1)
            if order not in self._telling:
                continue
            time = event >> _STRIDE_BITS
            if time.min(initial=self._points) == self._points:
                break
            after = self._values.take(state, mode="wrap")
            np.add.at(changes, time.astype(np.intp), np.subtract(after, before, out=before))
            before = after
        sums = changes[:-1].cumsum()
        return np.array([sums.real, sums.imag])


def _in_order(events: NDArray[np.int32]) -> list[NDArray[np.int32]]:
    """The rows once each column is sorted. Few rows are sorted faster whole, by Batcher's odd-even merges."""
    n, rows = len(events), list(events)
    if n > _MOST_BY_ROWS:
        return list(np.sort(events.T.copy()).T.copy())
    for power in range((n - 1).bit_length()):
        for gap in (1 << step for step in range(power, -1, -1)):
            for low in range(n - gap):
                high = low + gap
                if low >> (power + 1) == high >> (power + 1) and bool(low & gap) == (gap < 1 << power):
                    rows[low], rows[high] = np.minimum(rows[low], rows[high]), np.maximum(rows[low], rows[high])
    return rows
