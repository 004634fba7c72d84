"""The long-run figures of one model or of many, which share their work where only their numbers differ."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from xlccf.model import HOURS_A_YEAR, Floats, Model, Progress, silent
from xlccf.solvers.availability.course import Course
from xlccf.solvers.availability.elimination import stay_times
from xlccf.solvers.availability.layout import Layout, layout_of
from xlccf.solvers.availability.markov import DENSE_STATES
from xlccf.solvers.availability.plant import Plant, plant_of
from xlccf.solvers.availability.space import Space
from xlccf.solvers.availability.span import Span
from xlccf.solvers.availability.system import System

_ENTRIES = 2_000_000
"""The numbers that one batch of small chains may hold."""


def figures_from(up: Floats, down: Floats, frequency: Floats, production: Floats) -> dict[str, Floats]:
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "availability": up,
            "unavailability": down,
            "failure_frequency": frequency,
            "mean_up_time": up / frequency,
            "mean_down_time": down / frequency,
            "downtime_per_year": down * HOURS_A_YEAR,
            "production_availability": production,
        }


def long_run_of(system: System) -> Floats:
    """What `figures_from` takes. NaN where something is never repaired."""
    if system.never_repaired:
        return np.full(4, math.nan)
    span = system.mean()[0]
    return np.array([span.mean(span.up), span.mean(span.down), system.frequency, span.mean(span.production)])


def long_run_figures(models: Iterable[Model], progress: Progress = silent) -> dict[str, Floats]:
    """Each long-run figure by its name in the results, with one entry for each model.

    Neighbours that differ only in their numbers are solved together. Raises TooLargeError where only a simulation
    could answer.
    """
    rows = [np.empty((4, 0))]
    plants = map(plant_of, models)
    for (layout, demand), run in groupby(plants, lambda each: (layout_of(each, progress), each.model.settings.demand)):
        alike = list(run)
        first = System(alike[0], progress)
        if first.schedules or first.never_repaired or not layout.is_monotone:
            rows += [long_run_of(System(plant, progress))[:, None] for plant in alike]
            continue
        step = max(_ENTRIES // (sum(space.size**2 for space in layout.spaces) + layout.solver.plan.peak), 1)
        for start in range(0, len(alike), step):
            progress("Solving each cluster", start / len(alike))
            rows.append(_together(layout, demand, alike[start : start + step]))
    return figures_from(*np.hstack(rows))


def _together(layout: Layout, demand: float | None, plants: Sequence[Plant]) -> Floats:
    numbers = [np.array([cluster.numbers(plant) for plant in plants]) for cluster in layout.clusters]
    chances = list(numbers)
    for space in set(layout.spaces):
        places = [index for index, each in enumerate(layout.spaces) if each is space]
        rows, which = np.unique(np.vstack([numbers[index] for index in places]), axis=0, return_inverse=True)
        step = max(_ENTRIES // space.size**2, 1)
        found = np.vstack([_steady_rows(space, rows[start : start + step]) for start in range(0, len(rows), step)])
        for index, own in zip(places, which.reshape(len(places), -1), strict=True):
            chances[index] = found[own]
    span = Span(layout, demand, chances, np.full(len(plants), 1 / len(plants)))
    return np.array(np.broadcast_arrays(span.up, span.down, span.frequency(numbers), span.production))


def _steady_rows(space: Space, numbers: Floats) -> Floats:
    """The long run of one chain with each row of numbers."""
    moving, rates = space.start >= 0, space.rates(numbers)
    if not moving.any():
        return np.asarray(rates @ (space.end[:, None] == np.arange(space.size)))
    if space.size > DENSE_STATES or not space.is_irreducible:
        return np.array([Course(space, row).steady for row in numbers])
    entries = np.zeros((space.size**2, len(numbers)))
    np.add.at(entries, (space.start * space.size + space.end)[moving], rates.T[moving])
    matrix = entries.T.reshape(-1, space.size, space.size)
    times = np.insert(stay_times(matrix[:, 1:, 1:], matrix[:, 1:, 0], matrix[:, 0, 1:]), 0, 1.0, axis=1)
    if not np.isfinite(total := times.sum(axis=1, keepdims=True)).all():
        return np.array([Course(space, row).steady for row in numbers])
    return np.asarray(times / total)
