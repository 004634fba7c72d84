"""The operations on u-functions. A u-function is an array with an axis for each variable that it depends on.

Every array has one more axis at the end, for a batch of times, draws or outcomes. It may have length 1.
"""

import math
from collections.abc import Callable, Iterable
from itertools import repeat

import numpy as np

from xlccf.model import Floats
from xlccf.solvers.logic.chain import Indices

Axes = dict[int, int]
"""The number of values of each variable, in the order of the axes."""
Entries = tuple[Indices | None, Indices, Floats | None]
"""The rows read (None for each in turn), the rows added to, and the weights if any is not 1."""

_WIDE = 16
"""From this many columns on, a loop along them pays."""
_LONG_ROW, _IN_CACHE = 2_000, 16_000
"""The numbers in a row that is worth a call of its own, and about how many the processor's cache holds."""


class Map:
    """A sparse linear map from `rows` rows to `count` rows. Its entries are made on first use, or for each use."""

    __slots__ = ("_entries", "_keep", "_make", "_matrix", "count", "rows")

    def __init__(self, rows: int, count: int, make: Callable[[], Entries], keep: bool = True) -> None:
        self.rows, self.count, self._make, self._keep = rows, count, make, keep
        self._entries: Entries | None = None
        self._matrix: Floats | None = None

    def forward(self, values: Floats) -> Floats:
        if values.shape[1] > 1 and self.rows * self.count <= (256 if values.shape[1] < _WIDE else 2048):
            return self._dense() @ values
        source, target, weights = self._entries or self._made()
        return _moved(values, source, target, weights, self.count)

    def backward(self, slope: Floats) -> Floats:
        source, target, weights = self._entries or self._made()
        if source is not None:
            return _moved(slope, target, source, weights, self.rows)
        return slope.take(target, axis=0) if weights is None else slope.take(target, axis=0) * weights[:, None]

    def row_by_row(self, axes: int, values: Floats, scales: Floats | None = None) -> Floats:
        """`forward` of `values * scales`, for rows so long that a loop costs less than gathering them.

        The first `axes` number the rows. The product is never made whole.
        """
        source, target, weights = self._entries or self._made()
        shape = values.shape if scales is None else np.broadcast_shapes(values.shape, scales.shape)
        if scales is not None:
            values, scales = (np.broadcast_to(each, shape[:axes] + each.shape[axes:]) for each in (values, scales))
        places = np.unravel_index(np.arange(self.rows) if source is None else source, shape[:axes])
        factors = [1.0] * len(target) if weights is None else weights.tolist()
        moved, empty = np.empty((self.count, *shape[axes:])), set(range(self.count))
        for row, factor, *place in zip(target.tolist(), factors, *(each.tolist() for each in places), strict=True):
            given, scale = values[tuple(place)], factor if scales is None else scales[tuple(place)] * factor
            if row in empty:
                empty.remove(row)
                np.multiply(given, scale, out=moved[row])
            else:
                moved[row] += given if scales is None and factor == 1 else given * scale
        moved[list(empty)] = 0
        return moved

    def _made(self) -> Entries:
        entries = self._make()
        self._entries = entries if self._keep else None
        return entries

    def _dense(self) -> Floats:
        if self._matrix is None:
            source, target, weights = self._entries or self._made()
            places = target * self.rows + (np.arange(self.rows) if source is None else source)
            self._matrix = np.bincount(places, weights, self.count * self.rows).reshape(self.count, -1).astype(float)
        return self._matrix


def _moved(values: Floats, source: Indices | None, target: Indices, weights: Floats | None, count: int) -> Floats:
    width = values.shape[1]
    if width > 1 and len(target) * width > 20_000:
        from scipy.sparse import coo_array

        places = target, np.arange(len(target)) if source is None else source
        matrix = coo_array((np.ones(len(target)) if weights is None else weights, places), (count, len(values)))
        return np.asarray(matrix @ values)
    if source is not None:
        values = values.take(source, axis=0)
    if weights is not None:
        values = values * weights[:, None]
    if width > 1:
        target = (np.arange(0, count * width, count)[:, None] + target).ravel()
    return np.asarray(np.bincount(target, values.T.ravel(), count * width), float).reshape(width, count).T


class Fold:
    """Like terms collected: the variables `read` become the variables `written`, and those in `rest` stay."""

    __slots__ = ("_order", "_shape", "given", "map", "operands", "read", "rest")

    def __init__(self, operand: int, given: Axes, read: Axes, written: Axes, rest: Axes, moves: Map) -> None:
        self.operands, self.given, self.read, self.rest, self.map = (operand,), given, read, rest, moves
        self._order = _places(given, read | rest)
        self._shape = *written.values(), *rest.values(), -1

    def forward(self, values: Floats) -> Floats:
        values = values.transpose(self._order)
        if values.size >= _LONG_ROW * self.map.rows and self.read:
            return self.map.row_by_row(len(self.read), values).reshape(self._shape)
        return self.map.forward(values.reshape(self.map.rows, -1)).reshape(self._shape)

    def of_product(self, product: "Product", left: Floats, right: Floats) -> Floats:
        """`forward` of the product's result."""
        axes, batch = self.read | self.rest, max(left.shape[-1], right.shape[-1])
        if size_of(self.rest) * batch < _LONG_ROW or not self.read or len(product.left | product.right) > len(axes):
            return self.forward(product.forward(left, right))
        pair = _spread(left, product.left, axes), _spread(right, product.right, axes)
        small, large = sorted(pair, key=lambda each: math.prod(each.shape[len(self.read) :]))
        return self.map.row_by_row(len(self.read), large, small).reshape(self._shape)

    def backward(self, slope: Floats) -> Floats:
        axes = self.read | self.rest
        moved = self.map.backward(slope.reshape(self.map.count, -1))
        return moved.reshape(*axes.values(), -1).transpose(_places(axes, self.given))


class Pair:
    """A step with two operands. From the derivatives by its result, `backward` gives those by each operand."""

    __slots__ = ("operands",)
    operands: tuple[int, int]

    def forward(self, left: Floats, right: Floats) -> Floats:
        raise NotImplementedError

    def backward(self, slope: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        raise NotImplementedError


class Product(Pair):
    """Two u-functions multiplied, and summed over the variables that `out` lacks."""

    __slots__ = ("_forward", "left", "out", "right")

    def __init__(self, operands: tuple[int, int], left: Axes, right: Axes, out: Axes) -> None:
        self.operands, self.left, self.right, self.out = operands, left, right, out
        self._forward: Callable[[Floats, Floats], Floats] | None = None

    def forward(self, left: Floats, right: Floats) -> Floats:
        self._forward = self._forward or _contraction(self.left, self.right, self.out)
        return self._forward(left, right)

    def backward(self, slope: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        return (
            _contraction(self.out, self.right, self.left)(slope, right),
            _contraction(self.out, self.left, self.right)(slope, left),
        )


class Join(Pair):
    """A product and its fold in one, for two u-functions of one variable each."""

    __slots__ = ("map",)

    def __init__(self, operands: tuple[int, int], moves: Map) -> None:
        self.operands, self.map = operands, moves

    def forward(self, left: Floats, right: Floats) -> Floats:
        return self.map.forward((left[:, None] * right).reshape(self.map.rows, -1))

    def backward(self, slope: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        pairs = self.map.backward(slope).reshape(len(left), len(right), -1)
        return np.einsum("lrn,rn->ln", pairs, right), np.einsum("lrn,ln->rn", pairs, left)


class Convolution(Pair):
    """A join that adds: the right operand's value j moves the left's up by `offsets[j]`, which rise."""

    __slots__ = ("offsets",)

    def __init__(self, operands: tuple[int, int], offsets: list[int]) -> None:
        self.operands, self.offsets = operands, offsets

    def forward(self, left: Floats, right: Floats) -> Floats:
        count, size = max(left.shape[1], right.shape[1]), len(left)
        rows, chances = np.broadcast_to(left.T, (count, size)), np.broadcast_to(right, (len(right), count))[..., None]
        total, step = np.zeros((count, size + self.offsets[-1])), max(1, _IN_CACHE // size)
        for entries in (slice(first, first + step) for first in range(0, count, step)):
            given = np.ascontiguousarray(rows[entries])
            for offset, chance in zip(self.offsets, chances[:, entries], strict=True):
                total[entries, offset : offset + size] += given * chance
        return total.T

    def backward(self, slope: Floats, left: Floats, right: Floats) -> tuple[Floats, Floats]:
        rows, slopes = np.ascontiguousarray(left.T), np.ascontiguousarray(slope.T)
        windows = [slopes[:, offset : offset + len(left)] for offset in self.offsets]
        by_left = sum(window * chances for window, chances in zip(windows, right[..., None], strict=True))
        return np.transpose(by_left), np.array([np.einsum("nl,nl->n", window, rows) for window in windows])


def size_of(axes: Axes) -> int:
    return math.prod(axes.values())


def _places(axes: Axes, wanted: Iterable[int]) -> list[int]:
    """The transposition that puts the axes in the wanted order, with the batch still last."""
    return [*map(list(axes).index, wanted), len(axes)]


def _spread(values: Floats, axes: Axes, out: Axes) -> Floats:
    """A view with the axes of `out`. Those that it lacks have length 1."""
    return values.transpose(_places(axes, filter(axes.get, out))).reshape(*map(axes.get, out, repeat(1)), -1)


def _contraction(a_axes: Axes, b_axes: Axes, out: Axes) -> Callable[[Floats, Floats], Floats]:
    """Works out the shapes once, for a product that may run many times."""
    if [*a_axes, *b_axes] == [*out]:
        spread = (..., *[None] * len(b_axes), slice(None))
        return lambda a, b: a[spread] * b
    summed = {v: n for v, n in a_axes.items() if v not in out}
    if not summed:
        a_order, b_order = _places(a_axes, filter(a_axes.get, out)), _places(b_axes, filter(b_axes.get, out))
        a_shape, b_shape = [*map(a_axes.get, out, repeat(1)), -1], [*map(b_axes.get, out, repeat(1)), -1]
        return lambda a, b: a.transpose(a_order).reshape(a_shape) * b.transpose(b_order).reshape(b_shape)
    shared = {v: n for v, n in a_axes.items() if v in b_axes and v in out}
    left = {v: n for v, n in a_axes.items() if v not in b_axes}
    right = {v: n for v, n in b_axes.items() if v not in a_axes}
    a_order, b_order = _places(a_axes, shared | left | summed), _places(b_axes, shared | summed | right)
    stacked, rows, inner, columns = map(size_of, (shared, left, summed, right))
    both = shared | left | right
    shape, order = [*both.values(), -1], _places(both, out)

    def contract(a: Floats, b: Floats) -> Floats:
        a = a.transpose(a_order).reshape(stacked, rows, inner, -1)
        b = b.transpose(b_order).reshape(stacked, inner, columns, -1)
        found: Floats
        if max(a.shape[3], b.shape[3]) >= _WIDE and min(rows, inner, columns) < 8:
            found = np.einsum("slkn,skrn->slrn", a, b)
        else:
            a, b = np.ascontiguousarray(a.transpose(3, 0, 1, 2)), np.ascontiguousarray(b.transpose(3, 0, 1, 2))
            found = (a @ b).transpose(1, 2, 3, 0)
        return found.reshape(shape).transpose(order)

    return contract
