"""The failure data in one row of Components."""

import math

from xlccf.model import Exponential, Failure, Gamma, Interval, Lognormal, Probability, Weibull
from xlccf.model.failure import Parameter
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, shown

PARAMETERS: dict[str, Parameter] = {
    "Failure probability": "probability",
    "Failure rate": "rate",
    "Mean life": "mean_life",
    "Scale": "scale",
    "Shape": "shape",
}
DISTRIBUTIONS: dict[str, type[Weibull | Gamma | Lognormal]] = {
    "Weibull": Weibull,
    "gamma": Gamma,
    "lognormal": Lognormal,
}
ROUNDING = 1e-3
"""How far a mean life may be from 1 / the failure rate beside it, as a rounded copy is."""

_COLUMNS = {f"{name}{end}": name for name in PARAMETERS for end in ("", " low", " high")}


def failure_columns(row: Row, errors: bool = False) -> dict[str, str]:
    """The first filled column of each parameter that the row gives. An error counts only if `errors` is set."""
    return {_COLUMNS[c]: c for c in reversed(row.cells) if c in _COLUMNS and (errors or row.has_value(c))}


def read_failure(row: Row) -> tuple[Failure, tuple[Interval, ...]] | None:
    """The row's failure data; None if it has none, or if it is wrong."""
    given = failure_columns(row) or failure_columns(row, errors=True)
    zeros = [name for name in ("Mean life", "Scale", "Shape") if name in row.cells and shown(row.cell(name)) == "0"]
    distribution = row.choice("Distribution")
    if given.keys() - zeros:  # a formula that refers to a blank cell gives 0, which none of these can be
        given = {name: column for name, column in given.items() if name not in zeros}
    if "Distribution" in row and distribution is None:
        return None
    if distribution in DISTRIBUTIONS:
        return _lifetime(row, distribution or "", given)
    if "Shape" in given and distribution and row.cell("Shape") in (1, "1"):
        del given["Shape"]
    if "Shape" in given and distribution:
        row.refuse([given["Shape"]], "an exponential life has no shape", "Clear it, or choose Weibull.")
        return None
    if ("Scale" in given or "Shape" in given) and not distribution:
        row.require("Distribution", why="Scale and Shape need one: Weibull, gamma or lognormal.")
        return None
    if given.keys() == {"Failure rate", "Mean life"} and _mean_life_is_a_copy(row):
        del given["Mean life"]
    if len(given) > 1 or (distribution and "Failure probability" in given):
        first, second, *_ = (*reversed(given.values()), "Distribution")
        cause = f"{cited(row.name)} has two kinds of failure data: {first} and {second}."
        if row.sound:
            row.fail(second, cause, "Keep one, and clear the other.")
        return None
    for name in given:
        value, intervals = _parameter(row, name, "mean_life" if name == "Scale" else PARAMETERS[name])
        if value is None:
            return None
        if name == "Failure probability":
            return Probability(value), intervals
        return Exponential(value if name == "Failure rate" else 1 / value), intervals
    return None


def _mean_life_is_a_copy(row: Row) -> bool:
    rate, life = row.number("Failure rate"), row.number("Mean life")
    if (
        rate is None
        or life is None
        or not {"Mean life low", "Mean life high"}.isdisjoint(row.cells)
        or not math.isclose(rate * life, 1, rel_tol=ROUNDING)
    ):
        return False
    row.layout.log.note("Where a component has both a Failure rate and a Mean life that agree, the rate is used.")
    return True


def _lifetime(row: Row, distribution: str, given: dict[str, str]) -> tuple[Failure, tuple[Interval, ...]] | None:
    others = [column for name, column in given.items() if name not in ("Scale", "Shape")]
    row.refuse(others, f"a {distribution} life is given by Scale and Shape alone")
    filled = failure_columns(row, errors=True)
    if row.sound:
        row.require(*(name for name in ("Scale", "Shape") if name not in filled))
    scale, scales = _parameter(row, "Scale", "scale")
    shape, shapes = _parameter(row, "Shape", "shape")
    return None if scale is None or shape is None else (DISTRIBUTIONS[distribution](scale, shape), scales + shapes)


def _parameter(row: Row, name: str, parameter: Parameter) -> tuple[float | None, tuple[Interval, ...]]:
    """A parameter's point value, and its interval if it has one."""
    value, ends = row.number(name), (f"{name} low", f"{name} high")
    if ends[0] not in row and ends[1] not in row:
        return value, ()
    minutes = ' If "min" means minutes, spell it out.' if row.layout.spec.column(name).kind == "time" else ""
    row.require(*ends, why=f"An interval needs both ends.{'' if ends[1] in row.layout.first else minutes}")
    low, high = map(row.number, ends)
    if low is None or high is None or (value is None and name in row):
        return None, ()
    if low > high:
        row.fail(ends[0], f"{row.subject(ends[0])} is above its {ends[1]}.", "Swap them.")
    elif value is None:
        row.layout.log.note(f"Where {name} is only an interval, point results use its midpoint.")
        value = (low + high) / 2
    elif not low <= value <= high:
        row.fail(name, f"{row.subject(name)} lies outside its interval.", "Mend it, or clear it to use the midpoint.")
    return value, (Interval(parameter, low, high),)
