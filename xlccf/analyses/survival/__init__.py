"""The exact reliability over time, with the mean life, the survival signature and bounds for interval data."""

import math

from xlccf.analyses.answers import meets_goal, mission_answer, repair_cautions
from xlccf.analyses.assumptions import ccf_cost
from xlccf.analyses.numbers import brief, shown_time
from xlccf.analyses.pictures import network_pictures
from xlccf.analyses.result import Chart, Column, Figure, Result, Series, Table
from xlccf.analyses.spares import with_spares
from xlccf.analyses.survival.importance import importance_by_type
from xlccf.analyses.survival.shared import (
    LIST_IT,
    curve_chart,
    curve_notes,
    is_listed,
    thinned,
    time_column,
    time_label,
)
from xlccf.analyses.survival.signature import signature_table, types_table
from xlccf.model import Floats, InputError, Model, Problem, Progress
from xlccf.model.limits import SIGNATURE_ROWS
from xlccf.solvers.survival.bounds import imprecise_components, reliability_bounds
from xlccf.solvers.survival.curve import Curve, ExactCurve, signature_for_curve, time_points
from xlccf.solvers.survival.life import Life, system_life
from xlccf.solvers.survival.signature import Signature
from xlccf.solvers.survival.types import component_types

_UNASKED_ROWS = 10_000
_UNASKED_WORK = 500_000_000
"""The rows of a signature, and the multiplications of a curve or a life, past which they have to be asked for."""
_TIMES_FOR_A_LIFE = 250


def analyse(model: Model, progress: Progress) -> Result:
    times, notes, warnings = time_points(model), curve_notes(model), list[Problem]()
    progress("Finding the survival signature", 0)
    signature, why_none = signature_for_curve(model)
    exact = ExactCurve(model, signature)
    independent = ExactCurve(model.without_ccf(), signature) if model.groups else exact
    progress("Solving the curve", 0.2)
    affordable = _UNASKED_WORK // (exact.work + 1)
    if exact.signature is None and affordable < len(times) - 1 and not is_listed(model):
        times = thinned(times, affordable)
        notes.append(f"The curve has fewer time points, since the whole of it would be slow. {LIST_IT}")
    curve = exact(times)
    alone = independent(times) if model.groups else curve
    bounds = _bounds(model, signature, times, notes, warnings)
    progress("Integrating the mean life", 0.5)
    life = _life(exact, notes)
    life_alone = _life(independent, notes) if model.groups else life
    progress("Finding the importance of each type", 0.8)
    types = component_types(model)
    importance, importance_charts = importance_by_type(exact, types, times, notes)

    tables = [_curve_table(model, times, curve, alone, bounds), *importance, types_table(types)]
    if signature is None:
        notes.append(f"{why_none} It is left out. The curve does not need it.")
    elif signature.works.size > SIGNATURE_ROWS:
        notes.append(f"The signature is not listed, since it has over {SIGNATURE_ROWS:,} rows.")
    elif signature.works.size > _UNASKED_ROWS and not is_listed(model):
        notes.append(f"The signature is not listed, since it has {signature.works.size:,} rows. {LIST_IT}")
    else:
        tables.append(signature_table(signature))
    if exact.obstacle:
        notes.append(f"{exact.obstacle} So the curve with CCF is solved without the signature.")
    return Result(
        "Reliability over time",
        with_spares("exact: universal generating functions at each time (Qin & Li 2019)", model)
        if exact.signature is None
        else "exact: the survival signature, with the distribution of the numbers that work (Feng et al. 2018)",
        _figures(model, curve, life, life_alone, bounds),
        tuple(tables),
        (*_curve_charts(model, curve, bounds is not None), *importance_charts),
        network_pictures(model),
        _findings(model, curve, alone, life, life_alone, bounds),
        tuple(dict.fromkeys(notes)),
        tuple(warnings),
        float(curve.unreliability[-1]),
        _answer(model, curve, life),
        meets_goal(model, curve.reliability[-1]),
        cautions=repair_cautions(model),
    )


def _answer(model: Model, curve: Curve, life: Life) -> str:
    answer = mission_answer(model, curve.reliability[-1], curve.unreliability[-1])
    if not 0 < life.mttf < math.inf:
        return answer
    return f"{answer[:-1]}; the mean time to failure is {shown_time(life.mttf, model.settings.time_unit)}."


def _bounds(
    model: Model, signature: Signature | None, times: Floats, notes: list[str], warnings: list[Problem]
) -> tuple[Floats, Floats] | None:
    if not imprecise_components(model):
        return None
    try:
        bounds = reliability_bounds(model, signature, times)
    except InputError as error:
        for each in error.problems:
            warnings.append(
                Problem(f"The bounds for the intervals are left out. {each.cause}", each.remedy, each.about)
            )
        return None
    notes.append("The bounds are tight: at each time, some parameters within the intervals give each of them.")
    return bounds


def _life(exact: ExactCurve, notes: list[str]) -> Life:
    if exact.work * _TIMES_FOR_A_LIFE > _UNASKED_WORK and not is_listed(exact.model):
        notes.append(f"The life (MTTF and B10) is left out, since it would be slow. {LIST_IT}")
        return Life(math.nan, math.nan)
    try:
        life = system_life(exact)
    except InputError as error:
        notes.append(f"The MTTF and the B10 life are left undefined. {error.problems[0].cause}")
        return Life(math.nan, math.nan)
    notes.append(
        "The MTTF and the B10 life follow the curve past the mission time. The MTTF is integrated numerically."
    )
    if math.isinf(life.mttf):
        which = "" if exact.model.groups else " without common causes"
        notes.append(f"The system may work for ever{which}, so that MTTF is infinite.")
    return life


def _figures(
    model: Model, curve: Curve, life: Life, alone: Life, bounds: tuple[Floats, Floats] | None
) -> tuple[Figure, ...]:
    unit = f"{model.settings.time_unit}s"
    figures = [
        Figure("reliability", "Reliability at the mission time", curve.reliability[-1], "probability", headline=True),
        Figure("unreliability", "Unreliability at the mission time", curve.unreliability[-1], "probability"),
        Figure("mttf", "MTTF", life.mttf, headline=True, unit=unit),
        Figure("mttf_without_ccf", "MTTF without CCF", alone.mttf, unit=unit),
        Figure("b10", "B10 life", life.b10, headline=True, unit=unit),
        Figure("b10_without_ccf", "B10 life without CCF", alone.b10, unit=unit),
    ]
    for name, bound in zip(("lower", "upper"), bounds or (), strict=False):
        figures.append(Figure(name, f"{name.capitalize()} bound at the mission time", bound[-1], "probability", True))
    return tuple(figures)


def _curve_table(
    model: Model, times: Floats, curve: Curve, alone: Curve, bounds: tuple[Floats, Floats] | None
) -> Table:
    columns = [
        time_column(model, times),
        Column("reliability", "Reliability", curve.reliability, "probability"),
        Column("unreliability", "Unreliability", curve.unreliability, "probability"),
        Column("without_ccf", "Reliability without CCF", alone.reliability, "probability"),
        Column("unreliability_without_ccf", "Unreliability without CCF", alone.unreliability, "probability"),
    ]
    if bounds is not None:
        columns.append(Column("lower", "Lower bound", bounds[0], "probability"))
        columns.append(Column("upper", "Upper bound", bounds[1], "probability"))
    return Table("curve", "Survival curve", tuple(columns))


def _curve_charts(model: Model, curve: Curve, band: bool) -> list[Chart]:
    series = [Series("reliability", "With CCF"), Series("without_ccf", "Without CCF", style="dashed")]
    charts = [curve_chart(model, series if model.groups else [Series("reliability")], band)]
    if 0 < curve.unreliability[-1] < 0.1:  # the reliability would look flat
        series = [
            Series("unreliability", "With CCF"),
            Series("unreliability_without_ccf", "Without CCF", None, "dashed"),
        ]
        drawn = tuple(series if model.groups else [Series("unreliability")])
        charts.append(Chart("Unreliability", "line", "curve", "time", drawn, time_label(model), "Unreliability"))
    return charts


def _findings(
    model: Model, curve: Curve, alone: Curve, life: Life, life_alone: Life, bounds: tuple[Floats, Floats] | None
) -> tuple[str, ...]:
    findings = []
    if model.groups:
        smaller = "unreliability" if curve.unreliability[-1] < 0.5 else "reliability"
        findings.append(ccf_cost(getattr(curve, smaller)[-1], getattr(alone, smaller)[-1], smaller))
    if 0 < life.b10 < math.inf:
        b10, without = (shown_time(each.b10, model.settings.time_unit) for each in (life, life_alone))
        gain = f"; without common causes, after {without}" if model.groups and life_alone.b10 < math.inf else ""
        findings.append(f"One system in ten has failed after {b10}{gain}.")
    if bounds is not None:
        lower, upper = (brief(bound[-1], "probability") for bound in bounds)
        findings.append(f"Within the intervals, the reliability at the mission time lies from {lower} to {upper}.")
    return tuple(findings)
