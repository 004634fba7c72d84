"""The answers that several analyses give: the reliability over a mission without repair, and the downtime."""

from typing import Any

from xlccf.analyses.assumptions import shown_mission
from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.model import HOURS_A_YEAR, Model, quoted
from xlccf.model.design import asks_for_design


def verdict(met: bool | None, goal: float | None, what: str = "goal") -> str:
    """The end of an answer's sentence."""
    return "." if met is None else f", which {'meets' if met else 'misses'} the {what} of {shown(goal, 'probability')}."


def rounded_time(time: float, unit: str) -> str:
    return shown_time(float(f"{time:.3g}"), unit)


def downtime(unavailability: float) -> str:
    hours = unavailability * HOURS_A_YEAR
    scale, unit = (1, "hour") if not 0 < hours < 1 else (60, "minute") if hours >= 1 / 60 else (3600, "second")
    return f"{rounded_time(hours * scale, unit)} a year"


def downtime_answer(model: Model, up: float, down: float, met: bool | None, time: str = "") -> str:
    """`time` has other words for the downtime."""
    minimum = model.settings.minimum_availability
    share = f"unavailability of {brief(down, 'probability')}"
    if up < 1 or not down:
        share = f"availability of {brief(up, 'probability', minimum)}"
    return f'"{model.top}" is down {time or downtime(down)}: an {share}{verdict(met, minimum, "minimum")}'


def reaches(values: Any, goal: float) -> Any:
    """But for rounding: 1 - 0.1 x 0.1 reaches 0.99 by any route."""
    return values >= goal * (1 - 1e-15)


def meets_goal(model: Model, reliability: float) -> bool | None:
    goal = model.settings.goal_reliability
    return None if goal is None else bool(reaches(reliability, goal))


def mission_answer(model: Model, reliability: float, unreliability: float) -> str:
    """Such as "The reliability over 1000 hours is 0.968, which misses the goal of 0.99"."""
    settings, goal = model.settings, model.settings.goal_reliability
    words = ["With today's counts, the reliability" if asks_for_design(model) else "The reliability"]
    if model.needs_time:
        words.append(f"over {shown_mission(model)}")
    if settings.demand is not None:
        words.append(f"at a demand of {shown(settings.demand)}")
    if _maintained(model):
        words.append("with no repair")
    words.append(f"is {brief(reliability, 'probability', goal)}")
    if 0 < unreliability < 1e-3:
        words.append(f"(a failure probability of {brief(unreliability, 'probability')})")
    return " ".join(words) + verdict(meets_goal(model, reliability), goal)


def repair_cautions(model: Model) -> tuple[str, ...]:
    """That the model's repairs and tests are left out, if it has any."""
    cautions = []
    if names := _maintained(model):
        cautions.append(
            f"Reliability and Survival ignore the repairs and tests of {quoted(names, 3)}: whatever fails stays "
            f"failed. For the maintained system, see {'Repair' if names[0] in model.block else 'Availability'}."
        )
    if moving := list(dict.fromkeys(transition.component for transition in model.transitions)):
        cautions.append(
            f"Reliability and Survival take the long-run chances of the states of {quoted(moving, 3)} at every time. "
            "For the chance of no failure within the mission, see Availability."
        )
    return tuple(cautions)


def _maintained(model: Model) -> list[str]:
    kept = [each.name for each in model.components if each.upkeep.repair_time or each.upkeep.test_interval]
    return list(dict.fromkeys([*kept, *(level.block for level in model.repair)]))
