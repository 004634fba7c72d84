"""The best design for a budget or the cheapest for a goal, beside today's and the one that ignores common causes."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlccf.analyses.answers import verdict
from xlccf.analyses.assumptions import ccf_notes, demand_note, mission_notes, shown_mission
from xlccf.analyses.design.question import Design, Question, tidy_sum, units_in
from xlccf.analyses.later import Later
from xlccf.analyses.numbers import brief, shown
from xlccf.analyses.pictures import structure_pictures
from xlccf.analyses.result import Chart, Figure, Picture, Result, Series, Table
from xlccf.analyses.rows import Head, table_of
from xlccf.model import About, Model, Problem, Progress, quoted
from xlccf.model.problems import in_words
from xlccf.solvers.design.optimum import Optimum
from xlccf.solvers.design.variant import BY_SIZE, short_blocks, with_counts

_FRONTIER_ROWS = 300


def analyse(model: Model, progress: Progress) -> Result:
    question = Question(model)
    model, measure = question.model, question.measure
    best, found = question.best(progress)
    designs, now = {"Best": best}, {each.name: each.today for each in question.free}
    if not short_blocks(model, now):
        designs["Today"] = question.design(now)
    if model.groups and len((blind := question.solve(progress, model.without_ccf())).best):
        designs["Ignoring common causes"] = question.design(question.named(blind.best.counts[0]))
    promised = 1 - float(blind.best.failure[0]) if "Ignoring common causes" in designs else math.nan
    weighed = any(each.weight for each in model.choices)
    figures = (
        Figure(measure, f"{measure.capitalize()} of the design", best.success, "probability", headline=True),
        Figure(f"un{measure}", f"Un{measure} of the design", best.failure, "probability"),
        Figure("cost", "Cost", best.cost, headline=True),
        Figure("weight", "Weight", best.weight, headline=weighed),
        Figure("proven", "Proven to be the best", not found.gap, "text", headline=True),
        Figure(
            "gap",
            f"Share of its {'cost' if question.cheapest else f'un{measure}'} that another might save",
            found.gap,
            "percent",
        ),
    )
    marks = (Series(f"un{measure}", name, range(row, row + 1), "marked", "designs") for row, name in enumerate(designs))
    series = (Series(f"un{measure}", "Best for its cost"), *marks)
    chart = Chart("What money buys", "line", "frontier", "cost", series, "Cost", f"Un{measure}", log_y=best.failure > 0)
    route = "branch and bound" if found.searched else "dynamic programming over the independent parts"
    return Result(
        "Best design",
        f"numerical: {route}, stopped at its limit" if found.gap else f"exact: {route}",
        figures,
        (_counts(model, designs), _designs(designs, measure), _frontier(question, found, best)),
        (chart,),
        Later(lambda: _pictures(model, best)),
        findings=tuple(_findings(question, designs, promised)),
        notes=tuple(_notes(question, found)),
        warnings=tuple(_warnings(question, found, best)),
        answer=_answer(question, best, found),
        meets_goal=question.is_met(best),
        key_table=("counts", "component", "count", *["today"] * ("Today" in designs), "cost", *["weight"] * weighed),
    )


def _pictures(model: Model, best: Design) -> tuple[Picture, ...]:
    built = with_counts(model, best.counts)
    used = set(built.bottom_up([built.require_top()]))
    groups = tuple(replace(each, members=tuple(filter(used.__contains__, each.members))) for each in built.groups)
    drawn = structure_pictures(replace(built, groups=groups))
    return tuple(replace(each, title=f"{each.title} of the best design") for each in drawn)


def _counts(model: Model, designs: dict[str, Design]) -> Table:
    blind, rows = designs.get("Ignoring common causes"), []
    for each in sorted(model.choices, key=lambda each: (not each.free, designs["Best"].counts.get(each.name) == 0)):
        count = designs["Best"].counts.get(each.name, each.today)
        other = blind.counts.get(each.name, each.today) if blind else None
        rows.append((each.name, count, each.today, other, tidy_sum(count * each.cost), tidy_sum(count * each.weight)))
    heads: list[Head] = [
        ("component", "Component", "text"),
        ("count", "Best count", "integer"),
        ("today", "Today", "integer"),
        ("count_without_ccf", "Ignoring common causes", "integer"),
        ("cost", "Cost", "number"),
        ("weight", "Weight", "number"),
    ]
    return table_of("counts", "How many of each", heads, rows, "Cost and weight are those of all its units.")


def _heads(measure: str) -> list[Head]:
    return [
        ("cost", "Cost", "number"),
        ("weight", "Weight", "number"),
        (measure, measure.capitalize(), "probability"),
        (f"un{measure}", f"Un{measure}", "probability"),
        ("counts", "Counts", "text"),
    ]


def _designs(designs: dict[str, Design], measure: str) -> Table:
    rows = [
        (name, d.cost, d.weight, d.success, d.failure, ", ".join(units_in(d.counts))) for name, d in designs.items()
    ]
    heads: list[Head] = [("design", "Design", "text"), *_heads(measure)]
    return table_of("designs", "Designs side by side", heads, rows, "Each figure counts the common causes.")


def _frontier(question: Question, found: Optimum, best: Design) -> Table:
    points = found.frontier[found.frontier.cost.argsort()]
    if question.cheapest:
        points = points[points.cost <= 2 * best.cost]
    caption = "The best design for each cost" + ", of those that the search tried" * (not found.whole) + "."
    if len(points) > _FRONTIER_ROWS:
        caption += f" These are {_FRONTIER_ROWS} of {len(points):,}."
        points = points[np.linspace(0, len(points) - 1, _FRONTIER_ROWS).round().astype(int)]
    rows = (
        (tidy_sum(cost), tidy_sum(weight), 1 - failure, failure, ", ".join(units_in(question.named(counts))))
        for counts, cost, weight, failure in zip(points.counts, points.cost, points.weight, points.failure, strict=True)
    )
    return table_of("frontier", "What money buys", _heads(question.measure), rows, caption)


def _answer(question: Question, best: Design, found: Optimum) -> str:
    settings, goal, known = question.model.settings, shown(question.goal, "probability"), " found" * bool(found.gap)
    limits = [f"the budget of {shown(settings.budget)}"] * (settings.budget is not None)
    limits += [f"the weight limit of {shown(settings.weight_limit)}"] * (settings.weight_limit is not None)
    within = f" within {in_words(limits)}" * bool(limits)
    figure = f"It costs {shown(best.cost)} and has {'an' if question.repaired else 'a'} {question.measure} of "
    figure += brief(best.success, "probability", question.goal)
    if not question.repaired and question.model.needs_time:
        figure += f" over {shown_mission(question.model)}"
    if question.cheapest:
        return f"The cheapest design{known}{within} that reaches {goal} is {best}. {figure}."
    return f"The best design{known}{within} is {best}. {figure}{verdict(question.is_met(best), question.goal)}"


def _findings(question: Question, designs: dict[str, Design], promised: float) -> Iterator[str]:
    best, today, blind = designs["Best"], designs.get("Today"), designs.get("Ignoring common causes")
    measure = question.measure
    if today and today.counts == best.counts:
        yield "That is today's design."
    elif today:
        before, after = (brief(each.failure, "probability") for each in (today, best))
        yield f"Today's design costs {shown(today.cost)}. Changing it takes the un{measure} from {before} to {after}."
    if blind:
        claim = brief(promised, "probability", blind.success)
        if blind.counts == best.counts:
            yield f"Common causes don't change the choice, but ignoring them would promise {claim} for its {measure}."
        else:
            yield (
                f"Common causes change the choice. Ignoring them picks {blind} at a cost of {shown(blind.cost)}, which "
                f"promises {claim} and achieves {brief(blind.success, 'probability', best.success)}."
            )
    if capped := [each.name for each in question.free if each.low != each.high == best.counts[each.name]]:
        yield f"The design has the Max count of {quoted(capped)}: a higher one may allow a better design."


def _notes(question: Question, found: Optimum) -> Iterator[str]:
    model = question.model
    yield from ["Each design is judged by its long-run availability."] if question.repaired else mission_notes(model)
    yield demand_note(model)
    units = {name for each in question.free for name in each.members}
    if any(link.start in units and link.end in units for block in model.blocks for link in block.links):
        yield "Where a link joins two components whose counts change, it joins each unit of one to each of the other."
    following = [group for group in model.groups if not units.isdisjoint(group.members)]
    if following:
        yield "A CCF group follows its members' count. Beta keeps its factor, and a lone member keeps its total."
    if mapped := [group.name for group in following if group.model in BY_SIZE]:
        yield (
            f"The factors of {quoted(mapped)} hold for today's size. A smaller group has the events that reach its "
            "members. A larger one keeps the MGL factors, and an event that fails all of today's members fails all."
        )
    yield from ccf_notes(model)


def _warnings(question: Question, found: Optimum, best: Design) -> Iterator[Problem]:
    if found.gap:
        what = "cost" if question.cheapest else f"un{question.measure}"
        cause = "The search stopped at its limit, so this design is not proven."
        cause += f" No design's {what} is below {brief(found.bound)}." * (found.bound > 0)
        yield Problem(cause, "For a proof, narrow the ranges of the counts.", About("Components", "", "Max count"))
    if question.is_met(best) is False:
        cause = f"The best design within the Budget misses the {question.setting}."
        yield Problem(cause, "Clear the Budget to find the cheapest that reaches it.", About("Settings", "Budget"))
