"""What the verification of safety functions says in sentences."""

import math
from collections.abc import Iterator, Sequence

from xlccf.analyses.numbers import brief, shown, shown_time
from xlccf.analyses.sil.tables import common_share, parts_of
from xlccf.model import HOURS_A_YEAR, About, Model, Problem, Subsystem, quoted
from xlccf.model.problems import in_words
from xlccf.model.safety import by_subsystem
from xlccf.solvers import sil
from xlccf.solvers.sil import Function

_RANGE = 0.1
"""The simplified equations take a rate times a time for a probability, which is 5% off here."""
_GAP = 1.25
"""Past this ratio of the two PFDs, the findings say that they differ."""
_SHORT_INTERVAL = 24
"""In hours. A proof test interval below this may be a number of months or years."""
_REMEDIES = {
    "PFD": "Test more often, or improve the subsystem with the largest share.",
    "PFH": "Improve the subsystem with the largest share.",
    "architecture": "Add a channel or better diagnostics to the subsystem with the lowest SIL by architecture.",
    "systematic capability": "Use elements with a higher Systematic capability.",
}


def _level(level: int) -> str:
    return f"SIL {level}" if level else "no SIL"


def _band(level: int) -> str:
    return f"the SIL {level} band" if level else "no SIL band"


def _measure(function: Function) -> str:
    edge = 10.0**-function.band
    return (
        f"PFH of {brief(function.pfh, goal=edge / 1e4)} per hour"
        if function.high_demand
        else f"PFDavg of {brief(function.pfd, goal=edge)}"
    )


def answer(functions: Sequence[Function], lead: Function) -> str:
    assessed = sil.sil_architecture(lead.rows) is not None
    text = f"has a {_measure(lead)} and reaches {_level(lead.reached)}"
    if not assessed and len(lead.limits) == 1:
        text += f" by its {next(iter(lead.limits))} alone"
    elif lead.reached < lead.band:
        text += f", limited by its {in_words(lead.limited_by)}"
    if not assessed and len(lead.limits) > 1:
        text += f", with its architecture {'only partly' if 'architecture' in lead.limits else 'not'} assessed"
    if lead.goal:
        text += f". It {'meets' if lead.meets_goal else 'misses'} the target of SIL {lead.goal}"
    if len(functions) == 1:
        return f"The safety function {text}."
    met = [each.meets_goal for each in functions if each.goal]
    count = f"{met.count(True)} of the {len(met)} functions with a target meet it" if met else ""
    return f'{count or f"There are {len(functions)} functions"}. The worst off, "{lead.name}", {text}.'


def findings(function: Function, longest: float) -> Iterator[str]:
    rows, settings, high = function.rows, function.settings, function.high_demand
    measure, target = "PFH" if high else "PFD", function.target
    open_points = ["architectural constraints"] * (sil.sil_architecture(rows) is None)
    open_points += ["systematic capability"] * any(each.systematic_capability is None for each in rows)
    unassessed = f" Data is lacking to assess {in_words(open_points)}."
    yield f"A {_measure(function)} lies in {_band(function.band)}." + unassessed * bool(open_points)
    if (level := function.limits.get("architecture")) is not None:
        weakest = list(dict.fromkeys(each.name for each in rows if sil.sil_architecture([each]) == level))
        yield f"The architecture allows {_level(level)} by route 1H" + f", set by {quoted(weakest)}" * (level < 4) + "."
    parts = list(map(sum, parts_of(rows, high)))
    if total := sum(parts):
        largest = by_subsystem(rows)[parts.index(max(parts))][0].name
        lead = f' "{largest}" adds the most, {shown(max(parts) / total, "percent")}.' * (len(parts) > 1)
        yield f"Common causes make up {shown(common_share(rows, high), 'percent')} of the {measure}.{lead}"
    if (trips := sil.spurious_trip_rate(rows)) > 0:
        years = float(f"{settings.hours_per_unit / HOURS_A_YEAR / trips:.3g}")
        yield f"A spurious trip comes once in {shown_time(years, 'year')} on average."
    if math.isnan(longest):
        yield f"No proof test interval reaches SIL {target}: tests alone cannot lower the {measure} enough."
    elif math.isinf(longest):
        yield f"The {measure} keeps SIL {target} at any proof test interval."
    else:
        time = shown_time(longest, settings.time_unit) + ", a whole lifetime" * any(r.lifetime == longest for r in rows)
        yield f"With one test interval for all subsystems, the {measure} keeps SIL {target} up to {time}."
    if not high:
        yield from _gap(function.credited, function.integrated)


def _gap(simplified: float, integrated: float) -> Iterator[str]:
    if 0 < _GAP * min(simplified, integrated) < max(simplified, integrated):
        yield (
            f"The simplified equations give {simplified / integrated:.3g} times the integrated PFD, so they fit this "
            "function poorly. The band follows the larger of the two."
        )


def notes(functions: Sequence[Function], lead: Function) -> Iterator[str]:
    rows = [row for each in functions for row in each.rows]
    end = sil.averaging_time(lead.rows)
    if lead.high_demand:
        yield (
            "Demands are frequent (high demand mode), so the SIL band follows the PFH. A detected failure that would "
            "defeat a subsystem leads to the safe state."
        )
    else:
        yield "Demands are rare (low demand mode), and the SIL band follows the larger of the two PFDs."
    if len(functions) > 1:
        yield f'Each function is judged by itself. The single figures are those of "{lead.name}", which is worst off.'
    yield (
        "A test takes no time. Subsystems are independent, and all are new at time 0. One repair time serves for "
        "detected and undetected failures."
    )
    yield (
        f"The function's integrated PFD is the average over {shown_time(end, lead.settings.time_unit)}. A "
        "subsystem's is over its own lifetime, or else its own test interval."
    )
    about = {
        "The average ends partway through a test interval of": [
            each for each in lead.rows if not _divides(each.proof_test_interval, each.lifetime or end)
        ],
        "At the end of a shorter lifetime a subsystem is renewed, and its tests start again:": [
            each for each in lead.rows if each.lifetime and each.lifetime < end
        ],
        "The simplified equations take no credit for beta where all channels are needed:": [
            each for each in rows if each.k == each.n > 1 and (each.beta or each.beta_detected)
        ],
        "Staggered tests find only the tested channel's faults. They lower the integrated PFD, and the band takes the "
        "same share off the simplified PFD; the PFH takes no credit:": [each for each in rows if each.staggered],
        "Unlike channels share beta times the geometric mean of their rates, and the weakest sets the architectural "
        "limit:": [each for each in rows if each.channel],
        "A partial test counts in the PFD, and not as a diagnostic in the safe failure fraction:": [
            each for each in rows if each.partial_test_interval
        ],
        "To assess the architecture, give a Safe rate and an Element type for": [
            each for each in rows if sil.sil_architecture([each]) is None
        ],
        "With no Beta or no Repair time, the spurious trip rate is too low for": [
            each for each in rows if each.safe_rate and each.k > 1 and not (each.beta and each.repair_time)
        ],
        "There is no PDS voting factor for more than six channels:": [
            each[0] for each in by_subsystem(rows) if math.isnan(sil.pfd_pds(*each))
        ],
    }
    for text, found in about.items():
        if found:
            yield f"{text} {quoted(list(dict.fromkeys(each.name for each in found)))}."
    if any(each.safe_rate for each in rows):
        yield "A spurious trip takes k safe failures within a repair time, or a common cause with the same Beta."
    if any(each.goal is None for each in functions):
        yield 'With no "Target SIL", the target is the band that is reached, and at least 1.'


def _divides(part: float, whole: float) -> bool:
    return math.isclose(whole / part, round(whole / part), rel_tol=1e-9)


def warnings(model: Model, functions: Sequence[Function]) -> Iterator[Problem]:
    def at(row: Subsystem, column: str) -> About:
        namesakes = [each for each in model.subsystems if each.name == row.name]
        return About("Safety function", row.name, column, namesakes.index(row))

    for row in model.subsystems:
        for column, how, time in (
            ("Proof test interval", "proof tested", row.proof_test_interval),
            ("Partial test interval", "partially tested", row.partial_test_interval),
        ):
            if time and (hours := time * model.settings.hours_per_unit) < _SHORT_INTERVAL:
                cause = f'"{row.name}" is {how} every {shown_time(hours, "hour")}, which is more than once a day.'
                yield Problem(
                    cause, f'If you mean months or years, name the unit: "{column} (years)".', at(row, column)
                )
        if (row.partial_test_interval or 0) >= row.proof_test_interval:
            cause = f'The partial tests of "{row.name}" are no more frequent than its proof tests.'
            yield Problem(cause, "Check the units of both intervals.", at(row, "Partial test interval"))
    for rows in by_subsystem(model.subsystems):
        if found := _out_of_range(rows, functions[0].high_demand):
            yield Problem(*found, at(rows[0], "Proof test interval"))
    for function in functions:
        who = f'"{function.name}"' if len(functions) > 1 else "The function"
        levels = [] if function.high_demand else [sil.sil_of(function.credited), sil.sil_of(function.integrated)]
        if len(set(levels)) > 1:
            of = f" of {who}" * (len(functions) > 1)
            cause = f"The simplified PFD{of} lies in {_band(levels[0])}, and the integrated one in {_band(levels[1])}."
            yield Problem(cause, "The lower SIL is reported.", About("Safety function"))
        for name, level in function.limits.items():
            if function.goal and level < function.goal:
                own = [at(row, "Target SIL") for row in function.rows if row.target_sil]
                cause = f"{who} misses SIL {function.goal}: its {name} allows {_level(level)}."
                yield Problem(cause, _REMEDIES[name], own[0] if own else About("Settings", "Target SIL"))


def _out_of_range(rows: Sequence[Subsystem], high_demand: bool) -> tuple[str, str] | None:
    undetected = [each.undetected_rate * (sil.effective_interval(each) + each.repair_time) for each in rows]
    likely = max(*undetected, *(each.detected_rate * each.repair_time for each in rows)) > _RANGE
    cause = (
        f'The simplified equations leave their range for "{rows[0].name}", where a failure between tests or during a '
        "repair is not rare."
    )
    if high_demand:
        remedy = "The PFH is on the safe side. Shorten the proof test interval or the repair time."
        return (cause, remedy) if likely and rows[0].k < rows[0].n else None
    own = sil.pfd_iec(rows)
    if not likely and own <= _RANGE:
        return None
    exact = sil.pfd_integrated(rows)
    cause += f" They give {shown(own, 'probability')}, and integration {shown(exact, 'probability')}."
    remedy = "Rely on the integrated PFD, or shorten the proof test interval or the repair time."
    return (cause, remedy) if likely or own > 1.05 * exact else None
