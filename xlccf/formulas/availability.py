"""Formulas for systems whose components have repair times, on a model's tables and on plain numbers."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from xlccf.analyses.availability import study_of
from xlccf.formulas.arguments import Amount, Chance, Count
from xlccf.formulas.examples import Example, Rows
from xlccf.formulas.models import name_in
from xlccf.formulas.registry import formula
from xlccf.model import (
    HOURS_A_YEAR,
    Block,
    Component,
    Exponential,
    Group,
    InputError,
    Model,
    Problem,
    TooLargeError,
    quoted,
    silent,
)
from xlccf.model.availability import Crew, Upkeep
from xlccf.model.limits import GROUP_MEMBERS
from xlccf.solvers.availability.figures import figures_from, long_run_of
from xlccf.solvers.availability.plant import plant_of
from xlccf.solvers.availability.system import System

_STATION: dict[str, Rows] = {
    "Settings": [["Setting", "Value"], ["Demand", 100]],
    "Components": [
        ["Component", "Performance", "Mean life", "Repair time", "Crew"],
        ["Pump A", 50, 5000, 24, "Fitters"],
        ["Pump B", 50, 5000, 24, "Fitters"],
        ["Pump C", 60, 2500, 96, "Fitters"],
    ],
    "Structure": [["Block", "Logic", "Members"], ["Pumps", "sum", "Pump A, Pump B, Pump C"]],
    "Crews": [["Crew", "Size"], ["Fitters", 1]],
}
_SIMULATED = " A model past the exact limits is simulated."


@formula(
    f"The hours a year that a repaired system or block is down, in the long run.{_SIMULATED}",
    Example((None,), 13.2401445, _STATION),
    block="A block, which is down while it gives nothing. Skip it for the whole system against its demand.",
)
def ccf_downtime(block: str | None, model: Model) -> float:
    return chances(block, None, model)[1] * HOURS_A_YEAR


@formula(
    f"How often a repaired system goes down in the long run, per unit of time.{_SIMULATED}",
    Example((None,), 1.98859282e-5, _STATION),
    demand="The performance that it must give. Skip it for the one in Settings.",
)
def ccf_failure_frequency(demand: Amount | None, model: Model) -> float:
    return figure("failure_frequency", _with_demand(model, demand))


@formula(
    f"The share of the demand that a repaired system delivers in the long run.{_SIMULATED}",
    Example((None,), 0.999236037, _STATION),
    demand="The performance that it should give. Skip it for the one in Settings.",
)
def ccf_production_availability(demand: Amount | None, model: Model) -> float:
    return figure("production_availability", _with_demand(model, demand))


@formula(
    "The hours a year that k out of n units are not working, from their MTBF and MTTR in any one unit of time. Units "
    "go on failing meanwhile.",
    Example((2, 3, 4000, 48, 1), 7.38707014),
    k="How many units must work.",
    n="How many units there are.",
    mtbf="The mean time that a unit runs between failures: one for all, or a range with one for each.",
    mttr="The mean time of a repair: one for all, or a range with one for each.",
    crews="How many units can be repaired at once. Skipped: all.",
    beta="The share of failures that strike all units together. It needs one MTBF for all. Skipped: 0.",
    start_failure="Give it, 0 or more, to let all but k units wait as cold spares: the chance that one fails to start.",
)
def ccf_kofn_downtime(
    k: Count,
    n: Count,
    mtbf: tuple[Amount, ...],
    mttr: tuple[Amount, ...],
    crews: Count | None = None,
    beta: Chance = 0,
    start_failure: Chance | None = None,
) -> float:
    if n > GROUP_MEMBERS:
        raise TooLargeError(Problem(f"n is {n:,}, and the limit is {GROUP_MEMBERS:,}."))
    if k > n:
        raise InputError(Problem(f"k is {k}, and there are only {n} units.", "k is how many must work."))
    if beta and (n == 1 or len(set(mtbf)) > 1):
        raise InputError(Problem("A beta factor needs two or more units with one MTBF.", "Use CCF_DOWNTIME on tables."))
    names = tuple(f"Unit {number}" for number in range(1, n + 1))
    units = tuple(
        Component(name, Exponential(1 / life), upkeep=Upkeep(repair, "Crew", start_failure=start_failure or 0.0))
        for name, life, repair in zip(names, _for_each(mtbf, n, "MTBF"), _for_each(mttr, n, "MTTR"), strict=True)
    )
    block = Block("Units", "k-out-of-n" if start_failure is None else "standby", names, k)
    groups = (Group("Common cause", "beta", names, factors=(beta,)),) if beta else ()
    model = Model(components=units, blocks=(block,), top="Units", groups=groups, crews=(Crew("Crew", crews or n),))
    return figure("downtime_per_year", model)


def _for_each(times: tuple[float, ...], n: int, what: str) -> tuple[float, ...]:
    if len(times) not in (1, n):
        raise InputError(Problem(f"The {what} has {len(times)} values for {n} units.", "Give one, or one for each."))
    if min(times) < 1e-100:
        raise InputError(Problem(f"An {what} must be above 0."))
    return times * (n // len(times))


def _with_demand(model: Model, demand: float | None) -> Model:
    return model if demand is None else replace(model, settings=replace(model.settings, demand=demand))


@lru_cache(maxsize=2)
def _system(model: Model) -> System:
    model.require_input("availability")
    return System(plant_of(model))


_study = lru_cache(maxsize=2)(lambda model: study_of(model, silent))


def _require_long_run(never_repaired: list[str]) -> None:
    if never_repaired:
        cause = f"Nobody repairs {quoted(never_repaired)}, so the system has no long run."
        raise InputError(Problem(cause, 'Give each a "Repair time", or use CCF_AVAILABILITY with a time.'))


def figure(name: str, model: Model) -> float:
    """One of the analysis's figures, with no more work than it needs."""
    try:
        if name != "mttff":
            _require_long_run(_system(model).never_repaired)
        value = float(figures_from(*long_run_of(_system(model)))[name]) if name != "mttff" else _study(model)[name]
    except TooLargeError:
        _require_long_run(_study(model).never_repaired if name != "mttff" else [])
        value = _study(model)[name]
    if not math.isfinite(value):
        cause = f"This model has no {name.replace('_', ' ')}."
        raise InputError(Problem(cause, "Run the Availability analysis, whose notes and warnings say why."))
    return value


def chances(block: str | None, time: float | None, model: Model) -> tuple[float, float]:
    """Of being up and of being down, at a time or else in the long run."""
    top = model.require_top()
    blocks = [name for name in model.bottom_up([top]) if name in model.block or name == top]
    name = name_in(blocks, block, "a block under the top") if block else top
    try:
        system = _system(model)
        _require_long_run(system.never_repaired if time is None else [])
        return (system.mean()[0] if time is None else system.at(np.array([time]))).block(name)[:2]
    except TooLargeError:
        if time is not None or name != top:
            raise
        return figure("availability", model), figure("unavailability", model)
