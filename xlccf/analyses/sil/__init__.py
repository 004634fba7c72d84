"""The SIL that each safety function reaches, what limits it, and the longest test interval that keeps it."""

import math
from dataclasses import replace

from xlccf.analyses.later import Later
from xlccf.analyses.result import Chart, Column, Figure, Result, Series, Table, Value
from xlccf.analyses.sil import words
from xlccf.analyses.sil.diagram import diagram
from xlccf.analyses.sil.sawtooth import sawtooth
from xlccf.analyses.sil.tables import common_share, subsystems_table
from xlccf.model import Model, Progress
from xlccf.solvers import sil


def analyse(model: Model, progress: Progress) -> Result:
    functions, unit = sil.functions_of(model), model.settings.time_unit
    lead = sil.leading(functions)
    lead = lead if lead in functions else replace(lead, rows=model.subsystems)  # all rows as one, in the sheet's order
    judged = functions if lead in functions else [lead]
    figures = {}
    for done, each in enumerate(dict.fromkeys((*functions, lead))):
        progress("Verifying the safety functions", done / (len(functions) + 1))
        figures[each] = figures_of(each)
    curve, over_time, curve_notes = sawtooth(lead.rows, lead.integrated, lead.target, unit)
    measure, name = ("pfh", "PFH (per hour)") if lead.high_demand else ("pfd", "PFDavg")
    several, main = len(judged) > 1, "pfh_iec" if lead.high_demand else "pfd"
    key: tuple[str, ...]
    if several:
        key = ("functions", "function", main, "sil_architecture", "sil_reached", "target_sil", "limited_by")
        charts = [Chart(f"{name} of each function", "bar", "functions", "function", (Series(main),), "", name)]
    else:
        key = ("subsystems", "subsystem", "voting", f"{measure}_iec", "share", "sff", "hft", "sil_architecture")
        parts = (Series(f"{measure}_independent"), Series(f"{measure}_ccf"))
        charts = [Chart(f"Where the {measure.upper()} comes from", "bar", "subsystems", "subsystem", parts, "", name)]
    if sil.sil_architecture(lead.rows) is None and not several:
        key = key[:-3]
    if not lead.high_demand:
        charts.append(replace(over_time, title=f'PFD of "{lead.name}" over time') if several else over_time)
    met = [each.meets_goal for each in judged if each.goal]
    longest = next(each.value for each in figures[lead] if each.name == "longest_interval")
    return Result(
        "Safety functions" if several else "Safety function",
        "numerical: the simplified equations of IEC 61508-6, and the PFD integrated over time to nine digits",
        figures=figures[lead],
        tables=(subsystems_table(judged, progress), curve, _functions_table({f.name: figures[f] for f in functions})),
        charts=tuple(charts),
        pictures=Later(lambda: diagram(lead)),
        findings=tuple(words.findings(lead, float(longest or math.nan))),
        notes=(*words.notes(judged, lead), *curve_notes),
        warnings=tuple(words.warnings(model, judged)),
        answer=words.answer(judged, lead),
        meets_goal=all(met) if met else None,
        key_table=key,
    )


def figures_of(function: sil.Function) -> tuple[Figure, ...]:
    rows, unit, high = function.rows, function.settings.time_unit, function.high_demand
    pfd, architecture, trips = function.pfd, sil.sil_architecture(rows), sil.spurious_trip_rate(rows)
    longest = sil.longest_interval(function, function.target, {each.name for each in rows})
    measure = "PFH" if high else "PFD"
    return (
        Figure("pfd", "PFDavg", pfd, "probability"),
        Figure("pfd_iec", "PFDavg by the simplified equations", function.simplified, "probability", headline=not high),
        Figure("pfd_integrated", "PFDavg integrated over time", function.integrated, "probability", headline=not high),
        Figure("pfd_pds", "PFDavg with the PDS voting factors", sil.pfd_pds(*rows), "probability"),
        Figure("pfh_iec", "PFH", function.pfh, headline=high, unit="per hour"),
        Figure("sil", f"SIL band of the {measure}", function.band, "integer", headline=True),
        Figure("sil_architecture", "SIL by architecture", architecture, "integer", headline=architecture is not None),
        Figure("sil_reached", "SIL reached", function.reached, "integer"),
        Figure("limited_by", "Limited by", ", ".join(function.limited_by), "text"),
        Figure("risk_reduction_factor", "Risk reduction factor", 1 / pfd if pfd else math.inf, headline=not high),
        Figure("spurious_trip_rate", "Spurious trips", trips, headline=not math.isnan(trips), unit=f"per {unit}"),
        Figure("ccf_share", f"Common cause share of the {measure}", common_share(rows, high), "percent"),
        Figure("target_sil", "Target SIL", function.target, "integer"),
        Figure("longest_interval", "Longest common test interval for the target", longest, unit=f"{unit}s"),
    )


def _functions_table(figures: dict[str, tuple[Figure, ...]]) -> Table:
    names: list[Value] = [*figures]
    columns = [Column("function", "Function", names, "text")]
    for alike in zip(*figures.values(), strict=True):
        label = f"{alike[0].label} ({alike[0].unit})" if alike[0].unit else alike[0].label
        columns.append(Column(alike[0].name, label, [each.value for each in alike], alike[0].kind))
    return Table("functions", "Safety functions", tuple(columns), "A SIL of 0 is none.")
