"""The SIL that a safety function reaches: by its failure measure, its architecture and its systematic capability."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from xlccf.model import About, InputError, Model, Problem, Settings, Subsystem, TooLargeError
from xlccf.model.limits import VOTING_CHANNELS
from xlccf.model.safety import by_function
from xlccf.solvers.sil.integrated import pfd_integrated
from xlccf.solvers.sil.simplified import pfd_iec, pfh_iec


def sil_of(pfd: float) -> int:
    """The SIL band of a PFD in low demand mode, 0 for none. A PFD on an edge but for rounding has the lower SIL."""
    return sum(pfd < 10.0**-level * (1 - 1e-11) for level in (1, 2, 3, 4))


def sil_of_pfh(pfh: float) -> int:
    """The SIL band of a frequency per hour in high demand mode."""
    return sil_of(pfh * 1e4)


def safe_failure_fraction(row: Subsystem) -> float:
    """NaN without a safe rate."""
    if row.safe_rate is None:
        return math.nan
    total = row.safe_rate + row.detected_rate + row.undetected_rate
    return (row.safe_rate + row.detected_rate) / total if total else 1.0


def route_1h(element_type: str, sff: float, fault_tolerance: int) -> int:
    """The highest SIL that route 1H of IEC 61508-2 allows, 0 for none."""
    band = sum(sff >= edge - 1e-12 for edge in (0.6, 0.9, 0.99))
    return min(min(band + (element_type == "A"), 3) + min(fault_tolerance, 2), 4)


def sil_architecture(rows: Sequence[Subsystem]) -> int | None:
    """That of the weakest row; None where one lacks its safe rate or its type."""
    known = [
        route_1h(each.element_type, safe_failure_fraction(each), each.n - each.k)
        for each in rows
        if each.element_type and each.safe_rate is not None
    ]
    return min(known) if len(known) == len(rows) else None


@dataclass(frozen=True, eq=False)
class Function:
    """One safety function, and what it achieves."""

    name: str
    rows: Sequence[Subsystem]
    settings: Settings

    @property
    def high_demand(self) -> bool:
        return self.settings.demand_mode == "high"

    @cached_property
    def simplified(self) -> float:
        return pfd_iec(self.rows)

    @cached_property
    def integrated(self) -> float:
        return pfd_integrated(self.rows)

    @cached_property
    def credited(self) -> float:
        """The simplified PFD, which knows no staggered tests, lowered by them as the integrated one is."""
        if not any(each.staggered for each in self.rows) or not self.integrated:
            return self.simplified
        together = pfd_integrated([replace(each, staggered=False) for each in self.rows])
        return self.simplified * self.integrated / together

    @property
    def pfd(self) -> float:
        return max(self.credited, self.integrated)

    @cached_property
    def pfh(self) -> float:
        return pfh_iec(self.rows, self.settings.hours_per_unit)

    @property
    def band(self) -> int:
        return sil_of_pfh(self.pfh) if self.high_demand else sil_of(self.pfd)

    @cached_property
    def limits(self) -> dict[str, int]:
        """The highest SIL by each requirement that can be judged. One row that is known may be enough to limit it."""
        architectures = [level for each in self.rows if (level := sil_architecture([each])) is not None]
        capabilities = [each.systematic_capability for each in self.rows if each.systematic_capability]
        found = {"PFH" if self.high_demand else "PFD": [self.band]}
        found |= {"architecture": architectures, "systematic capability": capabilities}
        return {name: min(levels) for name, levels in found.items() if levels}

    @property
    def reached(self) -> int:
        return min(self.limits.values())

    @property
    def limited_by(self) -> list[str]:
        return [name for name, level in self.limits.items() if level == self.reached]

    @property
    def goal(self) -> int | None:
        return next((each.target_sil for each in self.rows if each.target_sil), self.settings.target_sil)

    @property
    def target(self) -> int:
        return self.goal or max(self.band, 1)

    @property
    def meets_goal(self) -> bool | None:
        return self.reached >= self.goal if self.goal else None


def functions_of(model: Model) -> list[Function]:
    if not model.subsystems:
        remedy = "Add a Safety function table with a row for each subsystem."
        raise InputError(Problem("The model has no safety function.", remedy, About("Safety function")))
    problems = [
        Problem(
            f'"{each.name}" has {each.n:,} channels, and the limit is {VOTING_CHANNELS}.',
            "Check its voting.",
            About("Safety function", each.name, "Voting"),
        )
        for each in model.subsystems
        if each.n > VOTING_CHANNELS
    ]
    if problems:
        raise TooLargeError(*problems)
    return [Function(name, rows, model.settings) for name, rows in by_function(model.subsystems).items()]


def leading(functions: Sequence[Function]) -> Function:
    """The function that the single figures speak of: the one that is worst off against its target."""
    first = functions[0]
    if len(functions) == 1:
        return first
    if first.rows[0].described:
        return Function("", [row for each in functions for row in each.rows], first.settings)
    return max(
        functions,
        key=lambda each: (
            each.meets_goal is False,
            (each.pfh if each.high_demand else each.pfd) * 10 ** (each.goal or 0),
        ),
    )
