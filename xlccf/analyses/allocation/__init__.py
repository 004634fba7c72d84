"""The failure rates that would meet the goal, with every step shown."""

import math
from collections.abc import Iterator

from xlccf.analyses.allocation import items as item_tables
from xlccf.analyses.allocation.methods import comparison_tables
from xlccf.analyses.allocation.modes import coupling_table, modes_table
from xlccf.analyses.answers import verdict
from xlccf.analyses.assumptions import ccf_notes, demand_note
from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.analyses.result import Chart, Figure, Result, Series
from xlccf.model import About, Floats, Model, Problem, Progress, quoted
from xlccf.solvers.allocation import Items, allocate, goal_hazard, verified


def analyse(model: Model, progress: Progress) -> Result:
    goal = goal_hazard(model)
    items = Items(model)
    after = allocate(items, goal)
    plain = Items(model.without_ccf()) if model.groups else items
    plain_after = allocate(plain, goal) if model.groups else after
    before, reached = verified(items, items.today), verified(items, after)
    reachable, met = items.can_reach(goal), bool(items.today[-1] <= goal)
    figures = (
        Figure("goal", "Goal reliability", model.settings.goal_reliability, "probability"),
        Figure("reliability_before", "Reliability today", before[0], "probability", headline=True),
        Figure("reliability_after", "Reliability with the allocated rates", reached[0], "probability", headline=True),
        Figure("unreliability_before", "Unreliability today", before[1], "probability"),
        Figure("unreliability_after", "Unreliability with the allocated rates", reached[1], "probability"),
        Figure("goal_met", "The allocated rates meet the goal", reachable, "text", headline=not reachable),
        Figure(
            "reliability_before_without_ccf",
            "Reliability today without CCF",
            verified(plain, plain.today)[0],
            "probability",
        ),
        Figure(
            "reliability_after_without_ccf",
            "Reliability if allocated without CCF",
            verified(plain, plain_after)[0],
            "probability",
        ),
    )
    methods, rates, left_out = comparison_tables(items, goal, after, progress)
    tables = (
        item_tables.items_table(items, after, plain, plain_after),
        item_tables.weights_table(items, plain),
        item_tables.sets_table(items, after),
        item_tables.targets_table(items, after),
        methods,
        rates,
        modes_table(items, after),
        coupling_table(items),
    )
    findings = [*_outcome(items, goal, after, reachable), *_common_causes(items, goal), *item_tables.held(items, after)]
    remedy = "Lower the goal or the lowest rates, or add redundancy."
    warnings = [] if reachable else [Problem(findings[0], remedy, About("Settings", "Goal reliability"))]
    return Result(
        "Reliability allocation",
        "exact: criticality weights (Mohammadi et al. 2018), with the allocated rates checked by the exact solver",
        figures,
        tables,
        _charts(items),
        findings=tuple(findings[len(warnings) :]),
        notes=(*_notes(items), *left_out),
        warnings=tuple(warnings),
        answer=_answer(items, before[0], met, reachable),
        meets_goal=met,
        key_table=("items", "item", "rate_before", "rate_after", "reliability_before", "reliability_after", "held"),
    )


def _answer(items: Items, today: float, met: bool, reachable: bool) -> str:
    settings = items.model.settings
    goal, time = settings.goal_reliability, shown_time(items.time, settings.time_unit)
    outlook = "" if met else " Lower failure rates can meet it." if reachable else " No allowed failure rates meet it."
    return f"The reliability over {time} is {brief(today, 'probability', goal)}{verdict(met, goal)}{outlook}"


def _outcome(items: Items, goal: float, after: Floats, reachable: bool) -> Iterator[str]:
    wanted = shown(items.model.settings.goal_reliability, "probability")
    if items.today[-1] <= goal:
        yield f"The goal of {wanted} is already met, so no rate needs to change."
    elif not reachable:
        best = shown(math.exp(-after[-1]), "probability")
        yield f"The goal of {wanted} cannot be reached: with every item at its lowest rate, the reliability is {best}."
    else:
        cuts = {name: 1 - after[i] / items.hazards[i] for i, name in enumerate(items.names) if items.hazards[i]}
        most = max(cuts.values())
        leading = quoted([name for name, cut in cuts.items() if math.isclose(cut, most)], 4)
        cut = shown(most, "percent")
        yield f"The allocated rates meet the goal of {wanted}. {leading} must improve most, by {cut}."


def _common_causes(items: Items, goal: float) -> Iterator[str]:
    """The causes that fail the whole system, and would break the goal if nothing else ever failed."""
    causes = [i for i in items.units[-1].members if i < len(items.names) and items.names[i] in items.model.group]
    for hazards, words in (
        (items.floors, "Even at the lowest rate, common cause alone ({}) puts the goal out of reach"),
        (items.today, "Left at today's rate, common cause alone ({}) would put the goal out of reach"),
    ):
        culprits = [[i] for i in causes if hazards[i] > goal] or [causes] * bool(hazards[causes].sum() > goal)
        for each in culprits:
            limit = brief(math.exp(-hazards[each].sum()), "probability", items.model.settings.goal_reliability)
            names = quoted([items.names[i] for i in each])
            yield f"{words.format(names)}: perfect components would give a reliability of only {limit}."
        if culprits:
            return


def _charts(items: Items) -> tuple[Chart, ...]:
    series = [Series("rate_before", "Today"), Series("rate_after", "Allocated")]
    series += [Series("rate_after_without_ccf", "Allocated without CCF")] * bool(items.model.groups)
    title = "Failure rates before and after"
    rate = f"Failure rate (per {items.model.settings.time_unit})"
    return (
        Chart(title, "bar", "items", "item", tuple(series), "Item", rate),
        Chart(
            "The effort that each method asks for", "bar", "methods", "method", (Series("effort"),), "Method", "Effort"
        ),
    )


def _notes(items: Items) -> Iterator[str]:
    settings = items.model.settings
    yield (
        f"A rate is the mean over the mission time of {shown_time(items.time, settings.time_unit)}: -ln R / time. "
        "A lifetime distribution keeps its shape."
    )
    yield (
        "No rate rises. None falls below its Lowest rate or, where there is none, below "
        f"{shown(settings.lowest_fraction)} of today's failure probability, which holds for a redundant set as a whole "
        "too."
    )
    betas = [name for name in items.names if name in items.model.group and items.model.group[name].model == "beta"]
    if betas:
        yield (
            f"The common event of {quoted(betas)} is an item of its own, and the members' rates are their independent "
            "part."
        )
    if borrowed := [name for name in betas if all(mode.item != name for mode in items.modes[name])]:
        yield f"With no FMEA rows of its own, a beta group takes its members' highest severity: {quoted(borrowed)}."
    yield demand_note(items.model)
    yield from ccf_notes(items.model)
