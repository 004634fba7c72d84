"""Arithmetic on floats and arrays alike. Floats stay clear of numpy, whose calls cost more than they do."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from xlccf.model.failure import hazard_of

Numbers = Any
"""One float for the whole batch, or an array with one for each of its entries."""


def holds_for_any(condition: Numbers) -> bool:
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def where(condition: Numbers, yes: Numbers, no: Numbers) -> Numbers:
    return np.where(condition, yes, no) if isinstance(condition, np.ndarray) else yes if condition else no


def total_of(values: Iterable[Numbers]) -> Numbers:
    terms = list(values)
    return sum(terms) if np.ndarray in map(type, terms) else math.fsum(terms)


def ratio(top: Numbers, bottom: Numbers, undefined: float) -> Numbers:
    if type(bottom) is float and bottom:
        return top / bottom
    return where(bottom == 0, undefined, top / where(bottom == 0, 1.0, bottom))


def product(first: Numbers, second: Numbers) -> Numbers:
    """With nothing times infinity as nothing."""
    if not isinstance(first, np.ndarray) and not isinstance(second, np.ndarray):
        return float(first) * float(second) if first and second else 0.0
    if isinstance(first, float) and 0 < first <= 1:
        return first * second
    with np.errstate(invalid="ignore", over="ignore"):
        return np.fmax(first * second, 0.0)


def chances_of(hazard: Numbers) -> tuple[Numbers, Numbers]:
    """The probabilities of failing and of working."""
    maths: Any = np if isinstance(hazard, np.ndarray) else math
    return -maths.expm1(-hazard), maths.exp(-hazard)


def hazard_from(failed: Numbers, working: Numbers) -> Numbers:
    if not isinstance(failed, np.ndarray) and not isinstance(working, np.ndarray):
        return hazard_of(failed, working)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(failed < 0.5, -np.log1p(-failed), -np.log(working))
