"""Multi-state reliability: the distribution of performance, what each cause costs, and importance."""

import numpy as np

from xlccf.analyses.answers import meets_goal, mission_answer, repair_cautions
from xlccf.analyses.assumptions import ccf_cost, ccf_notes, demand_note, mission_notes
from xlccf.analyses.importance import KEY_COLUMNS, importance_chart, importance_findings, importance_table
from xlccf.analyses.pictures import structure_pictures
from xlccf.analyses.result import Chart, Column, Figure, Result, Series, Table
from xlccf.analyses.sensitivity import Sensitivity
from xlccf.analyses.spares import spare_notes, with_spares
from xlccf.model import Model, Problem, Progress
from xlccf.model.limits import SENSITIVITY_ROWS
from xlccf.model.performance import distinct_levels
from xlccf.solvers import core
from xlccf.solvers.core.influence import Influence

_MOST_BARS = 40


def analyse(model: Model, progress: Progress) -> Result:
    demand = model.settings.demand
    solver = core.Solver(model)  # first, as it is the one that may be refused
    without_ccf = core.distribution(model.without_ccf()) if model.groups else None
    influence = Influence(solver)
    found = influence.distribution
    alone = without_ccf or found
    unreliability = found.unreliability(demand)
    tables, findings, warnings = [distribution_table(found, alone)], [], []
    charts = _distribution_charts(tables[0], bool(model.groups)) if len(tables[0]) > 2 else []

    asked = [] if demand is None else [demand]
    demands = distinct_levels(np.array([*found.levels[found.probabilities > 0], *asked]))[0]
    if len(demands) * len(model.groups) > SENSITIVITY_ROWS:
        demands = np.array(asked or demands[demands > 0][:1])
        cause = "The system has too many levels to list each cause at each, so the sensitivity is at the demand only."
        warnings.append(Problem(cause, "Round the capacities to fewer digits."))
    sensitivity = Sensitivity(found, influence.without_each_group(progress), demands)
    tables += [sensitivity.ranking(), sensitivity.table()]
    if model.groups:
        charts += sensitivity.charts()
        findings += [ccf_cost(unreliability, alone.unreliability(demand)), *sensitivity.findings(demand)]

    if influence.fits:
        tables.append(importance_table(model, influence.conditionals(demand), unreliability))
        charts = [importance_chart(tables[-1]), *charts] if unreliability else charts
        cause_leads = len(tables[-1]) and tables[-1].column("kind").values[0] == "cause"
        place = len(findings) if cause_leads else 0
        findings[place:place] = importance_findings(tables[-1])
    else:
        cause = "The importance measures are left out, since they would pass the memory limit."
        warnings.append(Problem(cause, 'For a two-state model, the "faulttree" analysis gives them too.'))
    return Result(
        "Multi-state reliability",
        with_spares("exact: universal generating functions, conditioned on each common cause (Qin & Li 2019)", model),
        _figures(found, alone, demand, bool(model.groups)),
        tuple(tables),
        tuple(charts),
        structure_pictures(model),
        tuple(findings),
        (demand_note(model), *mission_notes(model), *ccf_notes(model), *spare_notes(model, importance=True)),
        tuple(warnings),
        unreliability,
        mission_answer(model, found.reliability(demand), unreliability),
        meets_goal(model, found.reliability(demand)),
        KEY_COLUMNS if influence.fits and unreliability else ("distribution", "performance", "probability", "at_least"),
        repair_cautions(model),
    )


def _figures(found: core.Distribution, alone: core.Distribution, demand: float | None, ccf: bool) -> tuple[Figure, ...]:
    graded = len(found.levels) > 2
    return (
        Figure("reliability", "Reliability", found.reliability(demand), "probability", headline=True),
        Figure("unreliability", "Unreliability", found.unreliability(demand), "probability", headline=True),
        Figure("expected_performance", "Expected performance", found.mean(), headline=graded),
        Figure("conditional_performance", "Expected performance when the demand is met", found.mean(demand)),
        Figure("reliability_without_ccf", "Reliability without CCF", alone.reliability(demand), "probability"),
        Figure(
            "unreliability_without_ccf",
            "Unreliability without common causes",
            alone.unreliability(demand),
            "probability",
            ccf,
        ),
        Figure("expected_performance_without_ccf", "Expected performance without CCF", alone.mean()),
        Figure(
            "conditional_performance_without_ccf",
            "Expected performance when the demand is met, without CCF",
            alone.mean(demand),
        ),
    )


def distribution_table(found: core.Distribution, alone: core.Distribution) -> Table:
    """The levels that the system takes, with or without common causes."""
    levels, place = distinct_levels(np.concatenate((found.levels, alone.levels)))
    first = np.bincount(place[: len(found.levels)], found.probabilities, len(levels))
    second = np.bincount(place[len(found.levels) :], alone.probabilities, len(levels))
    taken = (first > 0) | (second > 0)
    levels = levels[taken]
    columns = (
        Column("performance", "Performance", levels),
        Column("probability", "Probability", np.minimum(first[taken], 1), "probability"),
        Column("at_least", "At least this", found.split(levels)[1], "probability"),
        Column("probability_without_ccf", "Probability without CCF", np.minimum(second[taken], 1), "probability"),
        Column("at_least_without_ccf", "At least this, without CCF", alone.split(levels)[1], "probability"),
    )
    caption = '"At least this" is the reliability if the demand were that performance.'
    return Table("distribution", "Distribution of performance", columns, caption)


def _distribution_charts(table: Table, with_ccf: bool) -> list[Chart]:
    def series(column: str) -> tuple[Series, ...]:
        both = Series(column, "With CCF"), Series(f"{column}_without_ccf", "Without CCF", style="dashed")
        return both if with_ccf else (Series(column),)

    if len(table) > _MOST_BARS:
        title = "Reliability at each demand"
        return [Chart(title, "line", table.name, "performance", series("at_least"), "Demand", "Reliability")]
    return [Chart(table.title, "bar", table.name, "performance", series("probability"), "Performance", "Probability")]
