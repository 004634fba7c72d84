"""The findings, notes and warnings of the repair analysis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlccf.analyses.answers import downtime, downtime_answer
from xlccf.analyses.assumptions import ccf_cost, ccf_notes, demand_note
from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.analyses.repair.charts import CHARTED_BLOCKS
from xlccf.analyses.repair.study import Study
from xlccf.analyses.repair.tables import policy_text
from xlccf.model import About, Problem, quoted
from xlccf.solvers.repair.optimum import choices, count_policies, meets_minimum
from xlccf.solvers.repair.steady import SteadyState
from xlccf.solvers.repair.system import RepairedSystem

_MINIMUM = About("Settings", "Minimum availability")
_BLOCKS_IN_WORDS = 3


def left_out(subject: str, problem: Problem) -> Problem:
    return replace(problem, cause=f"{problem.cause} {subject} left out.")


def answer(system: RepairedSystem, up: float, down: float, met: bool | None) -> str:
    top = system.model.top
    if math.isnan(down) and system.model.has_upkeep:
        return f'This analysis knows only the Repair table. For the whole of "{top}", see Availability.'
    if math.isnan(down):
        return f'"{top}" has no long-run availability, since nobody repairs {quoted(system.wearing)}.'
    return downtime_answer(system.model, up, down, met)


def findings(system: RepairedSystem, studies: Sequence[Study], down: float, free_down: float) -> Iterator[str]:
    """`down` and `free_down` are the system's unavailability with and without common causes."""
    model, unit = system.model, system.model.settings.time_unit
    if model.groups and not math.isnan(down):
        yield ccf_cost(down, free_down, f'unavailability of "{model.top}"')
    if len(studies) > _BLOCKS_IN_WORDS:
        yield f"These are the {_BLOCKS_IN_WORDS} least available of the {len(studies)} repaired blocks."
        studies = sorted(studies, key=lambda study: -study.given.unavailability)[:_BLOCKS_IN_WORDS]
    for study in studies:
        given = study.given
        if given.unavailability and math.isfinite(given.mean_up_time):
            outages = (
                f"On average it is up for {shown_time(given.mean_up_time, unit)}, and then down for "
                f"{shown_time(given.mean_down_time, unit)}."
            )
            yield f'"{study.name}" is down {downtime(given.unavailability)}. {outages}'
        if study.block.groups and math.isnan(down):
            yield ccf_cost(given.unavailability, study.without_ccf.unavailability, f'unavailability of "{study.name}"')
        if model.settings.minimum_availability is not None:
            yield _policy_finding(study, model.settings.minimum_availability)


def _policy(state: SteadyState, minimum: float) -> str:
    first, *others = state.chain.thresholds
    later = "".join(f", level {level} at {count}" for level, count in enumerate(others, 2))
    figures = f"cost {brief(state.cost)}, availability {brief(state.availability, 'probability', minimum)}"
    return f"calls level 1 when {first} {'member has' if first == 1 else 'members have'} failed{later} ({figures})"


def _policy_finding(study: Study, minimum: float) -> str:
    met = meets_minimum(study.given.unavailability, minimum)
    goal = f"an availability of {shown(minimum, 'probability')}"
    if study.optimal is None:
        return f'The given policy for "{study.name}" {"meets" if met else "misses"} {goal}.'
    if not study.minimum_met:
        return f'No policy for "{study.name}" meets {goal}. The best {_policy(study.optimal, minimum)}.'
    if study.optimal is study.given:
        return f'The given policy for "{study.name}" is the cheapest that meets {goal}.'
    saving = 1 - study.optimal.cost / study.given.cost if study.given.cost else 0.0
    cheaper = f"It costs {shown(saving, 'percent')} less than" if saving > 1e-10 else "It costs the same as"
    beside = f"{cheaper} the given one." if met else "The given one misses it."
    return f'The cheapest policy for "{study.name}" that meets {goal} {_policy(study.optimal, minimum)}. {beside}'


def notes(system: RepairedSystem, studies: Sequence[Study], end: float) -> Iterator[str]:
    model, settings = system.model, system.model.settings
    yield (
        "Lives and repair times are exponential. Only the highest level that has been called is on duty, and "
        "level 1 stays until all members work. A repaired member is as good as new."
    )
    yield "Nothing fails in a block while it is down. A level costs the same however many of its crews are at work."
    yield demand_note(model)
    yield from ccf_notes(model)
    if not settings.mission_time:
        yield f"There is no mission time, so the curves run to {shown_time(end, settings.time_unit)}."
    if settings.minimum_availability is None:
        yield 'There is no "Minimum availability" in Settings, so no policy is chosen as optimal.'
    if len(studies) > 1 or studies[0].name != model.top:
        yield from _system_notes(system)
    if len(studies) > 1 and model.settings.result_sheets == "full":
        some = f" of the first {CHARTED_BLOCKS} blocks" * (len(studies) > CHARTED_BLOCKS)
        yield f"The sensitivity charts show only the unavailability{some}. The table has every figure of every block."
    for study in studies:
        yield from _block_notes(system, study)


def _system_notes(system: RepairedSystem) -> Iterator[str]:
    yield (
        "Repaired blocks are taken as independent: each has its own crews, and goes on failing and being repaired "
        "while the rest of the system is down."
    )
    if system.model.settings.minimum_availability is not None:
        yield "The minimum availability is asked of each repaired block on its own."
    if system.wearing and system.model.has_upkeep:
        yield "The system's curve here ignores the repair times and tests in Components. That of Availability has them."
    if not system.in_series:
        yield "The system has no reliability curve, because it is not simply in series with each repaired block."
    rest = [part.name for part in system.rest.components] + [part.name for part in system.rest.groups]
    if steady := [name for name in rest if name not in system.wearing]:
        yield f"There is no repair for {quoted(steady)}. The long run takes their failure data as it is given."


def _block_notes(system: RepairedSystem, study: Study) -> Iterator[str]:
    model, chain = system.model, study.block.chain
    for group in study.block.groups:
        if model.group[group.name].probability is not None:
            yield f'The probability of "{group.name}" at the mission time is taken as a rate of {shown(group.rate)}.'
    if any(model.component[name].intervals for name in model.block[study.name].members):
        yield f'The members of "{study.name}" have intervals. Repair uses their point values.'
    if not chain.failures.most:
        yield f'"{study.name}" never fails, so it has no MTTFF and no mean up or down time.'
    elif math.isinf(study.mttff[0]):
        yield f'"{study.name}" fails so rarely that times above 1e308 are left out, and chances below 1e-308 show as 0.'
    if all(level.cost is None for level in chain.levels):
        yield f'The levels of "{study.name}" have no costs, so its policies are not compared.'
    elif study.frontier:
        kept = [level.level for level, free in zip(chain.levels, choices(chain), strict=True) if len(free) == 1]
        count = count_policies(chain)
        yield (
            (
                f'All {count:,} policies of "{study.name}" were compared'
                if count > 1
                else f'"{study.name}" has one policy'
            )
            + f". A level may be called at 1 to {chain.failures.down} failed members, unless it is fixed or set higher."
            + (f" Kept as given: level {policy_text(kept)}." if kept else "")
        )


def warnings(system: RepairedSystem, studies: Sequence[Study]) -> Iterator[Problem]:
    model, minimum = system.model, system.model.settings.minimum_availability
    for study in studies:
        if minimum is not None or any(level.cost is not None for level in study.block.levels):
            yield from (left_out("The frontier and the optimal policy are", each) for each in study.unsearched)
        if minimum is not None and study.minimum_met is False:
            remedy = "Free a fixed threshold, add crews or faster repair, or lower the minimum."
            yield Problem(_policy_finding(study, minimum), remedy, _MINIMUM)
        for index, level in enumerate(study.block.levels):
            if index and 0 < (most := study.block.chain.failures.most) < level.threshold:
                cause = f'Level {level.level} of "{study.name}" is never called: no more than {most} members fail.'
                remedy = "Nothing fails while the block is down. Lower the threshold, or remove the level."
                yield Problem(cause, remedy, About("Repair", study.name, "Threshold", index))
        if study.block not in system.used:
            cause = f'"{study.name}" is not a part of "{model.top}", so it has no effect on the system\'s availability.'
            yield Problem(cause, "Add it to the structure if it should.", About("Repair", study.name, "Block"))
    if system.wearing and model.has_upkeep:
        return
    if wearing := system.wearing:
        yield Problem(
            f'Nobody repairs {quoted(wearing)}, so "{model.top}" only runs down and has no long-run availability. '
            "Its curve over time takes that into account.",
            'Give each component a "Repair time": the Availability analysis takes that together with the Repair table.',
            About("Components" if wearing[0] in model.component else "CCF groups", wearing[0]),
        )
    elif system.chances({study.name: (1.0, 0.0) for study in studies}, 0.0)[0] == 0:
        cause = f'"{model.top}" misses its demand even when every repaired block is up.'
        remedy = "A k-out-of-n block gives one member's performance. Check the demand and the performances."
        yield Problem(cause, remedy, About("Settings", "Demand"))
    elif minimum is not None and all(study.minimum_met for study in studies):
        up, down = system.long_run({study.name: study.optimal or study.given for study in studies})
        if not meets_minimum(down, minimum):
            cause = (
                f'With their optimal policies the blocks each meet the minimum availability, but "{model.top}" as a '
                f"whole has only {shown(up, 'probability')}."
            )
            yield Problem(cause, "Raise the minimum if it is meant for the whole system.", _MINIMUM)
