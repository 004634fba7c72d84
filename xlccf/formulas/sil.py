"""Formulas for proof-tested safety functions, on plain numbers and on a Safety function table."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated

from xlccf.analyses.result import Value
from xlccf.analyses.sil import figures_of
from xlccf.formulas.arguments import Amount, Between, Chance, Count
from xlccf.formulas.examples import Example, Rows
from xlccf.formulas.models import name_in
from xlccf.formulas.registry import formula
from xlccf.model import InputError, Model, Problem, Subsystem, quoted
from xlccf.solvers import sil
from xlccf.tables import read_model
from xlccf.tables.grid import Grid

_HEADERS = (
    "Subsystem", "Voting", "Undetected rate", "Detected rate", "Beta", "Beta detected", "Proof test interval",
    "Repair time", "Proof test coverage", "Lifetime",
)  # fmt: skip
_TRIP: dict[str, Rows] = {
    "Safety function": [
        _HEADERS[:8],
        ["Transmitters", "2oo3", 3e-7, 6e-7, 0.05, 0.02, 8760, 8],
        ["Valves", "1oo2", 1.2e-6, 0, 0.1, 0, 8760, 24],
    ]
}
_METHODS: dict[str, Callable[[Sequence[Subsystem]], float]] = {
    "iec": sil.pfd_iec,
    "integrated": sil.pfd_integrated,
    "pds": lambda subsystems: sil.pfd_pds(*subsystems),
}
_ROW = {
    "voting": 'How many of how many channels must work, such as "2oo3".',
    "undetected_rate": "One channel's rate of dangerous undetected failures.",
    "detected_rate": "One channel's rate of dangerous detected failures. Skipped: none.",
    "beta": "The common cause share of undetected failures. Needed with redundancy.",
    "beta_detected": "The common cause share of detected failures. Needed with redundancy and a detected rate.",
    "proof_test_interval": "The time between proof tests.",
    "repair_time": "The mean time to restore a channel. Needed with a detected rate.",
    "proof_test_coverage": "The share of undetected failures that a test finds. Skipped: 1.",
    "lifetime": "The time until it is renewed. Needed with a coverage below 1.",
}
_METHOD = '"iec" for the simplified equations (if skipped), "integrated" for the average over time, or "pds".'


@formula(
    "The average probability of failure on demand of one proof-tested subsystem. The arguments are in the order of the "
    "Safety function table, and rates and times share one unit.",
    Example(("1oo2", 2.5e-6, None, 0.02, None, 8760, 8), 3.73641008e-4),
    **_ROW,
    method=_METHOD,
)
def ccf_pfdavg(
    voting: str,
    undetected_rate: Amount,
    detected_rate: Amount | None,
    beta: Chance | None,
    beta_detected: Chance | None,
    proof_test_interval: Amount,
    repair_time: Amount | None,
    proof_test_coverage: Chance | None,
    lifetime: Amount | None,
    method: str = "iec",
) -> float:
    rates = (undetected_rate, detected_rate, beta, beta_detected)
    return ccf_function_pfd(
        method, _as_row(voting, *rates, proof_test_interval, repair_time, proof_test_coverage, lifetime)
    )


@formula(
    "The frequency of dangerous failures of one subsystem in high demand mode, by the simplified equations. With "
    "rates per hour and times in hours it is the PFH.",
    Example(("1oo2", 8e-8, 8e-8, 0.05, 0.02, 8760, 8), 4.05158442e-9),
    **_ROW,
)
def ccf_pfh(
    voting: str,
    undetected_rate: Amount,
    detected_rate: Amount | None,
    beta: Chance | None,
    beta_detected: Chance | None,
    proof_test_interval: Amount,
    repair_time: Amount | None,
    proof_test_coverage: Chance | None,
    lifetime: Amount | None,
) -> float:
    rates = (undetected_rate, detected_rate, beta, beta_detected)
    return sil.pfh_iec(
        _as_row(voting, *rates, proof_test_interval, repair_time, proof_test_coverage, lifetime).subsystems
    )


def _as_row(voting: str, *numbers: float | None) -> Model:
    """The arguments as a row of the table, so that the same rules hold."""
    try:
        return read_model([Grid((_HEADERS, (voting, voting, *numbers)), "Safety function")]).model
    except InputError as error:
        raise InputError(*(Problem(problem.cause, problem.remedy) for problem in error.problems)) from None


@formula(
    "The highest SIL that the architectural constraints of IEC 61508-2 allow by route 1H, or 0 for none.",
    Example(("B", 0.92, 1), 3),
    element_type='"A" for a simple element, or "B" for a complex one.',
    sff="The safe failure fraction.",
    fault_tolerance="How many channels may fail: N - K.",
)
def ccf_sil_architecture(element_type: str, sff: Chance, fault_tolerance: Annotated[int, Between(0)]) -> int:
    if element_type.upper() not in ("A", "B"):
        raise InputError(Problem(f'There is no element type "{element_type}".', 'Use "A" or "B".'))
    return sil.route_1h(element_type.upper(), sff, fault_tolerance)


@formula(
    "Any figure of one safety function in a Safety function table.",
    Example(("sil_reached", None), 3, _TRIP),
    figure='A name from the results of sil, such as "pfd", "pfh_iec", "sil_reached", "limited_by", '
    '"spurious_trip_rate" or "longest_interval".',
    function="Its name in the column Function. Skip it for the only one, or the one that is worst off.",
)
def ccf_sif(figure: str, function: str | None, model: Model) -> Value:
    figures = {each.name: each.value for each in figures_of(_function(model, function))}
    return figures[name_in(list(figures), figure, "a figure of a safety function")]


def _function(model: Model, name: str | None = None) -> sil.Function:
    functions = {each.name: each for each in sil.functions_of(model)}
    return functions[name_in(list(functions), name, "a function")] if name else sil.leading(list(functions.values()))


@formula(
    "The average probability of failure on demand of the whole function in a Safety function table. Of several "
    "functions it takes the one that is worst off: see CCF_SIF.",
    Example((None,), 6.31229155e-4, _TRIP),
    method=_METHOD,
)
def ccf_function_pfd(method: str | None, model: Model) -> float:
    chosen = _METHODS.get((method or "iec").lower())
    if chosen is None:
        raise InputError(Problem(f'There is no method "{method}".', f"Use one of {quoted(list(_METHODS))}."))
    pfd = chosen(_function(model).rows)
    if math.isnan(pfd):
        raise InputError(Problem("There is no PDS voting factor for more than six channels.", "Use another method."))
    if pfd > 1:
        cause = f"The simplified equations give {pfd:.3g}, which is no probability: they are far out of their range."
        raise InputError(Problem(cause, 'Check the units, or use the method "integrated".'))
    return pfd


@formula(
    "The SIL band in which a PFDavg lies, from 1 to 4, or 0 for none. Architectural constraints are not assessed.",
    Example((3.7e-4,), 3),
    pfd="The average probability of failure on demand, in low demand mode.",
)
def ccf_sil(pfd: Chance) -> int:
    return sil.sil_of(pfd)


@formula(
    "The longest proof test interval with which the function keeps a SIL band, rounded down to four digits. Of "
    "several functions it takes the one that is worst off: see CCF_SIF.",
    Example((3, None), 13480, _TRIP),
    target_sil="The SIL to keep, from 1 to 4. Skip it for the one in Settings.",
    subsystem="The one subsystem whose interval changes. Skip it to test all together.",
)
def ccf_longest_interval(target_sil: Count | None, subsystem: str | None, model: Model) -> float:
    function = _function(model)
    target, names = target_sil or function.goal, list(dict.fromkeys(each.name for each in function.rows))
    if target is None or target > 4:
        raise InputError(Problem("The target SIL must be from 1 to 4.", "Give it as an argument or in Settings."))
    moved = {name for name in names if subsystem is None or name.casefold() == subsystem.casefold()}
    if not moved:
        raise InputError(Problem(f'There is no subsystem "{subsystem}".', f"Name one of {quoted(names)}."))
    longest = sil.longest_interval(function, target, moved)
    if math.isnan(longest):
        raise InputError(Problem(f"No proof test interval reaches SIL {target}.", "Improve the function otherwise."))
    return longest
