"""The tables of the availability analysis."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlccf.analyses.availability.study import Study, times_of
from xlccf.analyses.result import Column, Table
from xlccf.analyses.rows import Head, table_of
from xlccf.model import HOURS_A_YEAR, Model
from xlccf.model.problems import in_words
from xlccf.solvers.availability.drivers import Contributor

_KINDS = {"failure": "own failures", "start failure": "failure to start", "common cause": "common cause"}


def label_of(names: Sequence[str]) -> str:
    """Like components in a few words: Pump 1 to Pump 3 are "Pump (3)"."""
    stem = names[0].removesuffix(" 1")
    if len(names) > 1 and all(name == f"{stem} {number}" for number, name in enumerate(names, 1)):
        return f"{stem} ({len(names)})"
    return in_words(list(names), 3)


def ranked(study: Study) -> list[Contributor]:
    return sorted(study.contributors, key=lambda each: -float(f"{each.saving:.9g}"))


def tables(model: Model, study: Study) -> Iterator[Table]:
    when = "over the mission" if study.never_repaired else "in the long run"
    yield _contributors(study, when)
    yield _crews(study, when)
    heads: list[Head] = [
        ("block", "Block", "text"),
        ("availability", "Availability", "probability"),
        ("unavailability", "Unavailability", "probability"),
        ("downtime_per_year", "Downtime (hours a year)", "number"),
        ("mean_performance", "Mean performance", "number"),
    ]
    rows = ((name, up, down, down * HOURS_A_YEAR, mean) for name, up, down, mean in study.blocks)
    caption = "The system is down while it misses the demand, and any other block while it gives nothing."
    yield table_of("blocks", f"Each block {when}", heads, rows, caption)
    times = times_of(model) if study.curves else np.empty(0)
    curves = (
        Column(name, label, study.curves.get(name, np.full(len(times), np.nan)), "probability")
        for name, label in (("unavailability", "Unavailability"), ("reliability", "Chance of no outage yet"))
    )
    caption = "Everything is new at time 0, and repairs go on. At the time of a test, the figures are those after it."
    yield Table("curve", "Over time", (Column("time", f"Time ({model.settings.time_unit}s)", times), *curves), caption)


def _contributors(study: Study, when: str) -> Table:
    heads: list[Head] = [
        ("cause", "Cause", "text"),
        ("kind", "Kind", "text"),
        ("downtime_per_year", "Downtime (hours a year)", "number"),
        ("share", "Share", "percent"),
        ("unavailability", "Unavailability", "number"),
    ]
    rows = (
        (
            label_of(each.names) + " start" * (each.kind == "start failure"),
            _KINDS[each.kind],
            each.saving * HOURS_A_YEAR,
            each.saving / study.down if study.down else None,
            each.saving,
        )
        for each in ranked(study)
    )
    caption = (
        "The downtime that would go if these failures never happened. An outage that takes two failures counts for "
        "both, so the shares may add up to more than 100%."
    )
    return table_of("contributors", f"The downtime that would go without each cause, {when}", heads, rows, caption)


def _crews(study: Study, when: str) -> Table:
    heads: list[Head] = [
        ("crew", "Crew", "text"),
        ("size", "Size", "integer"),
        ("components", "Components", "integer"),
        ("utilization", "Share of time at work", "percent"),
        ("mean_waiting", "Mean number waiting", "number"),
        ("downtime_with_one_more", "Downtime with one more (hours a year)", "number"),
        ("downtime_saved", "Saved (hours a year)", "number"),
    ]
    rows = (
        (
            *(each.name, each.size, each.components, each.busy / each.size, each.waiting),
            *((study.down - each.saving) * HOURS_A_YEAR, each.saving * HOURS_A_YEAR),
        )
        for each in sorted(study.crews, key=lambda each: -np.nan_to_num(each.saving))
    )
    caption = "One more is a Size higher by 1 for that crew alone: one more repair at a time."
    return table_of("crews", f"Each crew {when}", heads, rows, caption)
