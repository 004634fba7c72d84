"""Performance levels add and compare as decimals do: 0.1 + 0.7 meets a demand of 0.8."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlccf.model.failure import Floats

TOLERANCE = 2e-13
"""Levels this close, relatively, are one level. It is far above rounding error and below a twelfth digit."""
_MANY = 2_000
"""Values past which a search for each costs more than keeping their order."""
_TENS = np.array([10**power for power in range(23)], float)


def meets(performance: ArrayLike, demand: float | Floats | None) -> NDArray[np.bool_]:
    """Whether each performance meets the demand. With no demand, any performance above 0 does."""
    values = np.asarray(performance, float)
    return values > 0 if demand is None else values >= demand * (1 - TOLERANCE)


def same_level(performance: ArrayLike, level: float) -> NDArray[np.bool_]:
    return np.isclose(np.asarray(performance, float), level, rtol=TOLERANCE, atol=0)


def distinct_levels(values: Floats, rows_rise: bool = False) -> tuple[Floats, NDArray[np.intp]]:
    """The distinct levels among `values`, rising, and the index of each value's level (shaped like `values`).

    Rows that are known to rise are merged, which is quicker.
    """
    order = values.argsort(axis=None, kind="stable") if rows_rise and values.size > _MANY else None
    rising = np.sort(values, axis=None) if order is None else values.take(order)
    first = np.empty(len(rising), bool)
    first[:1] = True
    np.greater(rising[1:] * (1 - TOLERANCE), rising[:-1], out=first[1:])
    levels = rising[first]
    if order is None:
        return levels, levels[1:].searchsorted(values, side="right")
    places = np.empty(len(order), np.intp)
    first[0] = False
    places[order] = first.cumsum()
    return levels, places.reshape(values.shape)


def as_decimals(levels: Floats) -> Floats:
    """The levels without the rounding error of their sums: 0.7999999999999999 becomes 0.8."""
    if (levels == levels.round()).all():
        return levels
    if len(levels) > 8 * _MANY:  # in pieces that the processor's cache holds
        return np.concatenate([_shortened(each) for each in np.array_split(levels, len(levels) // (4 * _MANY))])
    return _shortened(levels)


def _shortened(levels: Floats) -> Floats:
    usual = (levels > 1e-10) & (levels < 1e11)  # the power of ten that makes 12 digits whole is then an exact float
    scale = _TENS[11 - np.floor(np.log10(np.where(usual, levels, 1.0))).astype(int)]
    short = np.rint(np.where(usual, levels, 0.0) * scale) / scale
    short[~usual] = [float(f"{level:.12g}") for level in levels[~usual]]
    return np.where(np.isclose(short, levels, rtol=TOLERANCE / 4, atol=0), short, levels)
