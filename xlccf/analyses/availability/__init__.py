"""Downtime from each component's failures and repairs, what causes it, and what would cut it."""

import math

from xlccf.analyses.availability import tables, words
from xlccf.analyses.availability.simulated import any_study
from xlccf.analyses.availability.study import Study
from xlccf.analyses.pictures import structure_pictures
from xlccf.analyses.result import Chart, Figure, Kind, Result, Series, Table
from xlccf.model import Model, Progress
from xlccf.solvers.repair.optimum import meets_minimum

_HEADLINES = ("downtime_per_year", "availability", "mean_up_time", "mean_down_time")
_MISSION_HEADLINES = ("mean_unavailability", "reliability", "mttff")


def analyse(model: Model, progress: Progress) -> Result:
    study = study_of(model, progress)
    minimum = model.settings.minimum_availability
    met = None if minimum is None or math.isnan(study.down) else bool(meets_minimum(study.down, minimum))
    shown = {table.name: table for table in tables.tables(model, study) if len(table)}
    return Result(
        "Availability",
        study.method,
        figures=_figures(model, study),
        tables=tuple(shown.values()),
        charts=_charts(study, shown),
        pictures=structure_pictures(model),
        findings=tuple(words.findings(model, study)),
        notes=(*study.notes, *words.notes(model, study)),
        warnings=tuple(words.warnings(model, study)),
        answer=words.answer(model, study, met),
        meets_goal=met,
        key_table=("contributors", "cause", "kind", "downtime_per_year", "share") if "contributors" in shown else (),
        cautions=tuple(words.cautions(model, study)),
    )


def study_of(model: Model, progress: Progress) -> Study:
    model.require_input("availability")
    model.require_top()
    return any_study(model, progress)


def figure_heads(unit: str) -> list[tuple[str, str, Kind, str]]:
    """The name, the label, the kind and the unit of each."""
    return [
        ("downtime_per_year", "Downtime", "number", "hours a year"),
        ("availability", "Availability", "probability", ""),
        ("unavailability", "Unavailability", "probability", ""),
        ("production_availability", "Production availability", "probability", ""),
        ("failure_frequency", "Failure frequency", "number", f"per {unit}"),
        ("mean_up_time", "Mean time up between outages", "number", f"{unit}s"),
        ("mean_down_time", "Mean length of an outage", "number", f"{unit}s"),
        ("unavailability_without_ccf", "Unavailability without common causes", "probability", ""),
        ("mttff", "Mean time to the first failure", "number", f"{unit}s"),
        ("reliability", "Chance of no outage within the mission", "probability", ""),
        ("unreliability", "Chance of an outage within the mission", "probability", ""),
        ("mean_unavailability", "Mean unavailability over the mission", "probability", ""),
    ]


def _figures(model: Model, study: Study) -> tuple[Figure, ...]:
    leading = _MISSION_HEADLINES if study.never_repaired else _HEADLINES
    figures = []
    for name, label, kind, unit in figure_heads(model.settings.time_unit):
        figures.append(Figure(name, label, study[name], kind, name in leading and math.isfinite(study[name]), unit))
        if (error := study.errors.get(name)) is not None:
            first = name == leading[0]
            figures.append(Figure(f"{name}_standard_error", f"{label}: standard error", error, "number", first, unit))
    return tuple(figures)


def _charts(study: Study, shown: dict[str, Table]) -> tuple[Chart, ...]:
    charts = []
    if "contributors" in shown and len(shown["contributors"]) > 1:
        series = Series("downtime_per_year", rows=range(min(len(shown["contributors"]), 10)))
        title = "Downtime that would go without each cause"
        charts.append(Chart(title, "bar", "contributors", "cause", (series,), "Cause", "Hours a year"))
    for name in ("reliability", "unavailability"):
        if name in study.curves:
            time, label = (shown["curve"].column(each).label for each in ("time", name))
            charts.append(Chart(f"{label}, from new", "line", "curve", "time", (Series(name),), time, label))
    return tuple(charts)
