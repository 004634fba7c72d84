"""The notes and findings that several analyses share."""

from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.model import SHARE_MODELS, Model, quoted
from xlccf.model.availability import DUTY_LOGICS
from xlccf.model.problems import in_words

_MEANINGS = {
    "propagated": "a victim does not spread what hit it, and groups with one source exclude each other",
    "shock": "it comes on top of the members' own failures",
    "alpha": "the factors are those of non-staggered testing",
    "alpha staggered": "the factors are those of staggered testing",
    "basic": "the events come on top of the members' own failures",
    "BFR": "the shocks come on top of the members' own failures",
    "cascade": "each failure may take surviving members with it, which adds failures",
}


def demand_note(model: Model) -> str:
    demand = model.settings.demand
    if demand is None:
        return "No demand is set, so the system works at any performance above 0."
    return f"The system works at a performance of {shown(demand)} or more."


def shown_mission(model: Model) -> str:
    return shown_time(model.settings.mission_time or 0, model.settings.time_unit)


def mission_notes(model: Model, figures: str = "Figures hold") -> list[str]:
    """That the figures are those at the mission time, where any data depends on time."""
    return [f"{figures} at the mission time, {shown_mission(model)}, with no repair."] if model.needs_time else []


def ccf_notes(model: Model) -> list[str]:
    """What each CCF model in use is taken to mean, and where a rate comes from a rating."""
    alike: dict[str, list[str]] = {}
    for group in model.groups:
        parts = [_MEANINGS[group.model]] if group.model in _MEANINGS else []
        if group.model in SHARE_MODELS:
            total = "their total, common cause included" if group.basis == "total" else "their independent part only"
            parts.append(f"the members' failure data is {total}")
        alike.setdefault(f"({group.model}): {'; '.join(parts)}.", []).append(group.name)
    notes = [f"{quoted(names, 4)} {meaning}" for meaning, names in alike.items()]
    ties = ["the CCF groups"] * bool(model.groups)
    ties += [f"the {logic} blocks" for logic in DUTY_LOGICS if any(block.logic == logic for block in model.blocks)]
    notes.append(f"Failures are independent{f', apart from {in_words(ties)}' if ties else ''}.")
    return notes + occurrence_notes(model)


def occurrence_notes(model: Model) -> list[str]:
    from_fmea = {each.name for each in model.components if each.from_fmea}
    from_fmea |= {each.name for each in model.groups if each.from_fmea}
    rated = list(dict.fromkeys(mode.item for mode in model.modes if mode.item in from_fmea and not mode.rate_given))
    formula = f"exp({model.settings.occurrence_intercept:g} + {model.settings.occurrence_slope:g} x Occurrence)"
    note = (
        f"The rates of {quoted(rated, 4)} rest on ratings, not on failure data: {formula} per hour. Check that these "
        "constants, which are settings, suit the equipment."
    )
    return [note] if rated else []


def ccf_cost(with_ccf: float, without: float, what: str = "unreliability") -> str:
    """What common causes do to a probability of failure, as a sentence."""
    if shown(without, "probability") == shown(with_ccf, "probability"):
        return f"Common causes leave the {what} at {brief(with_ccf, 'probability')}."
    before, after = brief(without, "probability", with_ccf), brief(with_ccf, "probability", without)
    factor = (
        f", a factor of {shown(float(f'{with_ccf / without:.3g}'))}"
        if without and abs(with_ccf / without - 1) > 0.01
        else ""
    )
    return f"Common causes {'raise' if with_ccf > without else 'lower'} the {what} from {before} to {after}{factor}."
