"""The answer, findings, notes and warnings of the availability analysis."""

import math
from collections.abc import Iterator
from dataclasses import replace

from xlccf.analyses.answers import downtime, downtime_answer, rounded_time
from xlccf.analyses.assumptions import ccf_notes, demand_note
from xlccf.analyses.availability.study import Study
from xlccf.analyses.availability.tables import label_of, ranked
from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.model import HOURS_A_YEAR, About, Model, Probability, Problem, States, quoted
from xlccf.model.problems import in_words
from xlccf.solvers.availability.drivers import Contributor

_LEFT_OUT = {
    "mission": "The mean unavailability and its curve are",
    "first failure": "The MTTFF and the reliability are",
    "mttff": "The MTTFF is",
    "drivers": "What causes the downtime is",
    "without CCF": "The figure without common causes is",
}


def answer(model: Model, study: Study, met: bool | None) -> str:
    mission = model.settings.mission_time or 0
    if math.isnan(study.down):
        return f'"{model.top}" has no long-run availability, since nobody repairs {quoted(study.never_repaired, 4)}.'
    over = f" over its first {shown_time(mission, model.settings.time_unit)}" * bool(study.never_repaired)
    up = 1 - study.down if study.never_repaired else study["availability"]
    about = "about " * bool(study.errors.get(study.main))
    return downtime_answer(model, up, study.down, met, f"{about}{downtime(study.down)}{over}")


def cautions(model: Model, study: Study) -> Iterator[str]:
    minimum, error = model.settings.minimum_availability, study.errors.get(study.main, 0.0)
    if minimum is not None and abs(1 - minimum - study.down) < 2 * error:
        yield (
            "The simulated availability lies within two standard errors of the minimum, so whether it is met is "
            "open. Raise Samples in Settings."
        )


def findings(model: Model, study: Study) -> Iterator[str]:
    down = study.down
    if leading := [each for each in ranked(study)[:3] if each.saving > 0.01 * down > 0]:
        parts = [f"{shown(min(each.saving / down, 1), 'percent')} without {_cause(each)}" for each in leading]
        yield f"The downtime would fall by {in_words(parts)}."
    free = study[f"{study.main}_without_ccf"]
    noise = 3 * math.hypot(*(study.errors.get(study.main + end, 0) for end in ("", "_without_ccf")))
    if model.groups and abs(free - down) >= noise:
        if math.isclose(free, down, rel_tol=0.005):
            yield "Common causes change the downtime by less than 1%."
        else:
            change = "raise" if down > free else "lower"
            yield f"Common causes {change} the downtime from {downtime(free)} to {downtime(down)}."
    if crews := [crew for crew in study.crews if not math.isnan(crew.saving)]:
        best = max(crews, key=lambda crew: crew.saving)
        if best.saving > 0.005 * down:
            more = f'One more repair at a time by "{best.name}" would save {downtime(best.saving)}'
            yield f"{more}, which is {shown(best.saving / down, 'percent')} of the downtime."
        elif len(crews) == len(study.crews):
            yield "A larger crew would cut the downtime by less than 1%."
    yield from _outages(model, study)


def _cause(contributor: Contributor) -> str:
    words = {"failure": "failures of", "start failure": "failed starts of", "common cause": "the common cause"}
    return f'{words[contributor.kind]} "{label_of(contributor.names)}"'


def _outages(model: Model, study: Study) -> Iterator[str]:
    settings = model.settings
    if study["failure_frequency"] > 0:
        a_year = study["failure_frequency"] * HOURS_A_YEAR / settings.hours_per_unit
        often = f"{brief(a_year)} times a year" if a_year > 1.005 else f"once in {rounded_time(1 / a_year, 'year')}"
        hours = study["mean_down_time"] * settings.hours_per_unit
        yield f"An outage comes {often} on average, and lasts {rounded_time(hours, 'hour')}."
    if study["production_availability"] - study["availability"] > 0.01 * study.down > 0:
        share = shown(study["production_availability"], "percent")
        yield f"Counting what it still gives while it misses the demand, it delivers {share} of the demand."
    if settings.mission_time and not math.isnan(study["unreliability"]):
        within, chance = shown_time(settings.mission_time, settings.time_unit), shown(study["unreliability"], "percent")
        yield f"From new, the chance of an outage within {within} is {chance}."


def notes(model: Model, study: Study) -> Iterator[str]:
    upkeeps, logics = [each.upkeep for each in model.components], {block.logic for block in model.blocks}
    yield (
        "Repair times are exponential, and a repaired component is as good as new. Components go on failing while the "
        "system is down. A year has 8760 hours."
    )
    yield demand_note(model)
    if any(each.crew for each in upkeeps):
        yield (
            "A crew repairs as many components at once as its Size, first come, first served. Those that fail together "
            "queue in the order of their rows."
        )
    elif any(each.repair_time for each in upkeeps):
        yield "No component names a crew, so every repair starts at once."
    if "standby" in logics:
        yield (
            "In a standby block the first working members run. One that is back from repair takes over at once, with "
            "no risk at the start. Common causes also strike those that wait."
        )
    if "load sharing" in logics:
        yield "Load speeds up a component's own failures, and not the common causes that strike it."
    if any(each.test_interval for each in upkeeps):
        yield "All failures of a tested component stay hidden until a test. Tests are perfect and take no time."
    if model.repair:
        yield "A block with rows in Repair follows its levels, and nothing in it fails while it is down."
    yield from _data_notes(model)
    yield from ccf_notes(model)
    if math.isnan(study["production_availability"]) and not study.never_repaired:
        yield 'Production availability needs a "Demand" in Settings.'
    if math.isinf(study["mttff"]):
        yield "The system may never fail, so it has no MTTFF."


def _data_notes(model: Model) -> Iterator[str]:
    moving = {move.component for move in model.transitions}
    drawn = [each for each in model.components if isinstance(each.failure, Probability | States)]
    if names := [each.name for each in drawn if each.name not in moving and each.failure != Probability(0.0)]:
        yield (
            f"The probabilities of {quoted(names, 4)} hold at any time. They add to the downtime but not to the number "
            "of outages, and a first failure through them is there from the start."
        )
    if any(each.intervals for each in model.components):
        yield "Availability uses the point values of data that has intervals."
    fixed = {each.name for each in drawn} - moving
    for group in model.groups:
        timed = not fixed.issuperset(name for name in model.bottom_up(group.members) if name in model.component)
        if timed and group.probability:
            yield f'The Probability of "{group.name}" is taken as the constant rate that gives it within the mission.'
        if timed and not model.block.keys().isdisjoint(group.members):
            yield f'"{group.name}" strikes every component in the blocks that it lists, and each needs its own repair.'


def warnings(model: Model, study: Study) -> Iterator[Problem]:
    if names := study.never_repaired:
        cause = f'Nobody repairs {quoted(names)}, so "{model.top}" only runs down, and has no long-run figures.'
        remedy = 'Give each a "Repair time", or a "Test interval" if a test renews it.'
        remedy += "" if model.settings.mission_time else ' Or add a "Mission time" to Settings, for figures over that.'
        yield Problem(cause, remedy, About("Components", names[0], "Repair time"))
    elif math.isnan(study["failure_frequency"]):
        cause = (
            "A repair can bring this system down, or a failure bring it up, and it is too large for one Markov chain. "
            "The failure frequency and the mean up and down times are left out."
        )
        yield Problem(cause, 'Model it without "not" blocks and such Rules, if you need them.', About("Structure"))
    if study.down == 1:
        cause = f'"{model.top}" is never up, not even when everything works.'
        yield Problem(cause, "Check the Demand against the performances and the Logic.", About("Settings", "Demand"))
    yield from study.warnings
    for part, problem in study.gaps.items():
        yield replace(problem, cause=f"{problem.cause} {_LEFT_OUT[part]} left out.")
