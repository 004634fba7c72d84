"""One way to some of an analysis's figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from xlccf.analyses.answers import reaches
from xlccf.analyses.catalogue import ANALYSES
from xlccf.analyses.result import Kind
from xlccf.model import Model, Progress
from xlccf.model.fmea import worksheet_of
from xlccf.model.parameters import Parameter, Values, tied


@dataclass(frozen=True)
class Headline:
    name: str
    """As in the analysis's own result. A row of one of its tables is named like `end_states[Damage]`."""
    label: str
    value: Any
    """A number, or an array with one for each draw. NaN where it is undefined."""
    kind: Kind = "number"
    unit: str = ""
    goal: float | None = None
    """What it must reach."""

    def is_met_by(self, values: Any) -> Any:
        return reaches(values, self.goal or 0.0)

    @property
    def with_unit(self) -> str:
        return self.label + f" ({self.unit})" * bool(self.unit)


@dataclass(frozen=True)
class Compiled:
    """Work is in steps of about a nanosecond. It is estimated from sizes, so every machine takes the same draws."""

    figures: Callable[[Values], list[Headline]]
    """The most telling first, with arrays of draws in place of some numbers. With none, the model's own."""
    work: float
    """Of compiling and solving one draw by itself."""
    work_in_batch: float = 0.0


def size_of(model: Model) -> int:
    rows = len(model.components) + len(model.blocks) + len(model.subsystems) + len(worksheet_of(model).entries)
    return rows + sum(len(group.members) for group in model.groups)


def work_of_causes(model: Model) -> float:
    """For one draw of a batch, the work of its components' and groups' own chances."""
    coupled = (len(group.members) for group in model.groups if group.model not in ("shock", "propagated", "beta"))
    return 50 * size_of(model) + sum(1_000 + 30 * members**2 for members in coupled)


def of_the_structure(model: Model, parameter: Parameter) -> bool:
    return parameter.table not in ("Safety function", "Initiators")


@dataclass(frozen=True)
class Probe:
    prepare: Callable[[Model, Progress], Compiled]
    feels: Callable[[Model, Parameter], bool] = of_the_structure
    """Whether a number can have any bearing on these figures."""
    batches: Callable[[Model, Parameter], bool] = lambda model, parameter: False
    """Whether the compiled model takes an array for that number. If not, each draw is prepared by itself."""


def without_ccf(model: Model, values: Values) -> Values:
    """The draws for `model.without_ccf()`, where no group makes like members follow."""
    whole = {peer: each for parameter, each in values.items() for peer in tied(model, parameter)} | dict(values)
    return {parameter: each for parameter, each in whole.items() if parameter.item not in model.group}


def in_full(analysis: str, work: float, model: Model, progress: Progress) -> Compiled:
    """The whole analysis, whose work is so much for each row of the model."""
    brief = replace(model, settings=replace(model.settings, time_points=2))
    found = [
        Headline(each.name, each.label, math.nan if each.value is None else each.value, each.kind, each.unit)
        for each in ANALYSES[analysis].run(brief, progress).figures
        if each.headline and each.kind != "text"
    ]
    return Compiled(lambda values: found, work * (10 + size_of(model)))
