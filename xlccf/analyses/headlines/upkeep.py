"""The figures of repaired systems, safety functions and worksheets, from a model for each draw."""

import math
from dataclasses import replace
from functools import partial

from xlccf.analyses.headlines.probe import Compiled, Headline, Probe, in_full, size_of
from xlccf.analyses.result import Kind
from xlccf.model import HOURS_A_YEAR, Model, Progress, TooLargeError
from xlccf.model.parameters import Parameter, Values
from xlccf.solvers.consequences import each_draw


def _repair(model: Model, progress: Progress) -> Compiled:
    from xlccf.solvers.repair.blocks import repaired_blocks
    from xlccf.solvers.repair.steady import steady_state
    from xlccf.solvers.repair.system import RepairedSystem

    blocks = repaired_blocks(model)
    up, down = RepairedSystem(model, blocks).long_run({block.name: steady_state(block.chain) for block in blocks})
    found = [
        Headline("unavailability", "Unavailability", down, "probability"),
        Headline("downtime_per_year", "Downtime", HOURS_A_YEAR * down, unit="hours a year"),
        Headline("availability", "Availability", up, "probability", goal=model.settings.minimum_availability),
    ]
    return Compiled(lambda values: found, 1e5 * (10 + size_of(model)) + 10 * sum(block.n**3 for block in blocks))


def _availability(model: Model, progress: Progress) -> Compiled:
    """Where there is no long run, or only a simulation can find it, the whole analysis is run."""
    from xlccf.analyses.availability import figure_heads
    from xlccf.solvers.availability.figures import long_run_figures
    from xlccf.solvers.availability.layout import layout_of
    from xlccf.solvers.availability.plant import plant_of

    model.require_top()
    goals = {"availability": model.settings.minimum_availability}

    def figures(values: Values) -> list[Headline]:
        found = long_run_figures(each_draw(model, values), progress) if values else point
        return [
            Headline(name, label, found[name], kind, unit, goals.get(name))
            for name, label, kind, unit in figure_heads(model.settings.time_unit)
            if name in found and (graded or name != "production_availability")
        ]

    try:
        point = long_run_figures([model], progress)
    except TooLargeError:
        return replace(in_full("availability", 0, model, progress), work=3e9)
    if math.isnan(point["availability"][0]):
        return in_full("availability", 3e6, model, progress)
    graded = not math.isclose(point["production_availability"][0], point["availability"][0], rel_tol=1e-13)
    layout = layout_of(plant_of(model), progress)
    chains = (
        sum(1e3 * space.size + min(space.size, 2_000) ** 3 for space in layout.spaces) + 10 * layout.solver.plan.work
    )
    alone = 1e5 * (10 + size_of(model)) + chains
    if tests := [each.upkeep.test_interval for each in model.components if each.upkeep.test_interval]:
        alone *= 3 + min(len(set(tests)) * max(tests) / min(tests), 100)
    return Compiled(figures, alone, alone if tests else 2e4 * (10 + size_of(model)) + chains)


def _fmeda(model: Model, progress: Progress) -> Compiled:
    from xlccf.solvers.fmeda import figures_of

    unit, known = f"per {model.settings.time_unit}", figures_of(model)
    heads: tuple[tuple[str, str, Kind, str], ...] = (
        ("undetected_rate", "Dangerous undetected rate", "number", unit),
        ("sff", "Safe failure fraction", "percent", ""),
        ("dc", "Diagnostic coverage", "percent", ""),
        ("detected_rate", "Dangerous detected rate", "number", unit),
        ("safe_rate", "Safe rate", "number", unit),
        ("spfm", "Single-point fault metric", "percent", ""),
        ("lfm", "Latent fault metric", "percent", ""),
    )
    found = [
        Headline(name, label, known[name], kind, per) for name, label, kind, per in heads if known[name] is not None
    ]
    return Compiled(lambda values: found, 1e4 * (10 + size_of(model)))


def _of_a_function(model: Model, parameter: Parameter) -> bool:
    return parameter.table == "Safety function" or any(each.components for each in model.subsystems)


def _work_of_tests(model: Model) -> float:
    """The integral has a piece for each stretch between tests."""
    rows = model.subsystems
    longest = max(each.lifetime or each.proof_test_interval for each in rows)
    tests = sum(each.n * longest / (each.partial_test_interval or each.proof_test_interval) for each in rows)
    return len(rows) * (5e5 + 2e3 * tests)


def _simplified(model: Model, progress: Progress) -> Compiled:
    """These cost far less than the integrated PFD, and so get more draws."""
    from xlccf.solvers import sil

    lead = sil.leading(functions := sil.functions_of(model))
    found = [Headline("pfd_iec", "PFDavg by the simplified equations", lead.simplified, "probability")]
    found.insert(not lead.high_demand, Headline("pfh_iec", "PFH", lead.pfh, unit="per hour"))
    if not math.isnan(trips := sil.spurious_trip_rate(lead.rows)):
        found.append(Headline("spurious_trip_rate", "Spurious trips", trips, unit=f"per {model.settings.time_unit}"))
    if (architecture := sil.sil_architecture(lead.rows)) is not None:
        found.append(Headline("sil_architecture", "SIL by architecture", architecture, "integer"))
    return Compiled(lambda values: found, _work_of_tests(model) if len(functions) > 1 else 5e4 * len(model.subsystems))


def _integrated(model: Model, progress: Progress) -> Compiled:
    from xlccf.solvers import sil

    lead = sil.leading(functions := sil.functions_of(model))
    found = [Headline("sil", "SIL band", lead.band, "integer", goal=lead.goal)]
    if not lead.high_demand:
        found += [
            Headline("pfd_integrated", "PFDavg integrated over time", lead.integrated, "probability"),
            Headline("pfd", "PFDavg", lead.pfd, "probability"),
            Headline("risk_reduction_factor", "Risk reduction factor", 1 / lead.pfd if lead.pfd else math.inf),
        ]
    for each in functions if len(functions) > 1 else ():
        name = f"functions[{each.name}]"
        high = Headline(name, f"PFH of {each.name}", each.pfh, unit="per hour") if each.high_demand else None
        found.append(high or Headline(name, f"PFDavg of {each.name}", each.pfd, "probability"))
    return Compiled(lambda values: found, _work_of_tests(model))


PROBES = {
    "availability": (Probe(_availability, batches=lambda model, parameter: True),),
    "fmeda": (Probe(_fmeda, lambda model, parameter: parameter.table in ("FMEA", "Components")),),
    "fmea": (Probe(partial(in_full, "fmea", 1e5), lambda model, parameter: parameter.table == "FMEA"),),
    "repair": (Probe(_repair),),
    "sil": (Probe(_simplified, _of_a_function), Probe(_integrated, _of_a_function)),
}
