"""The CCF groups table."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

from xlccf.model import ALPHA_MODELS, SHARE_MODELS, Component, EventCount, Group, InputError, Lifetime, Model, limits
from xlccf.model.system import Basis, CcfModel
from xlccf.tables.readers.components import note_own_data
from xlccf.tables.readers.context import Context, Defined
from xlccf.tables.readers.fmea import Fmea
from xlccf.tables.readers.records import Record, Records, allocation_cells, list_cell
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, shown
from xlccf.tables.values.spelling import keyword

ALPHA_SLACK = 1e-3
"""How far alpha factors may miss a sum of 1, as published ones do."""

_USED_BY = {
    "Source": ("propagated",),
    "Probability": ("propagated", "shock"),
    "Rate": ("shock", "BFR"),
    "Lethal rate": ("BFR",),
    "Performance": ("propagated", "shock"),
}


def read_groups(context: Context, defined: Defined, fmea: Fmea, events: Sequence[EventCount]) -> list[Group]:
    """The groups that have no problem of their own, but for the factors of `basic`, which need the components."""
    counted: dict[str, list[EventCount]] = {}
    for event in events:
        counted.setdefault(event.group, []).append(event)
    groups = []
    for row, names in defined:
        group = _group(context, row, fmea, counted.get(row.name, []))
        if names:
            context.places.add(row.name, row)
        if group and names and row.sound and row.name not in context.unsure:
            groups.append(group)
        elif source := context.names.lookup(row.text("Source") or ""):
            context.unsure.update(source)
    note_own_data(context, groups, fmea)
    return groups


def with_basic_factors(context: Context, groups: Sequence[Group], components: Sequence[Component]) -> list[Group]:
    """The groups, with the factors of `basic` read as rates or as probabilities, as the members have theirs."""
    timed = {component.name for component in components if isinstance(component.failure, Lifetime)}
    rows = {row.name: row for row in reversed(context.rows("CCF groups"))}
    whole = []
    for group in groups:
        row = rows[group.name]
        if group.model == "basic" and group.members[0] not in context.unsure:
            row.refuse(["Factor 1"], "a basic group starts at Factor 2", "The members' own data is k = 1: clear it.")
            factors = _factors(row, "basic", rates=group.members[0] in timed)
            if not factors:
                row.require("Factor 2")
            group = replace(group, factors=factors)
        if row.sound and (group.model != "basic" or group.factors):
            whole.append(group)
    return whole


def _group(context: Context, row: Row, fmea: Fmea, events: list[EventCount]) -> Group | None:
    row.require("Model", "Members")
    model, members = cast("CcfModel | None", row.choice("Model")), context.names.members(row)
    if model is None:
        return None
    used = {column for column, models in _USED_BY.items() if model in models}
    unused = [column for column in _USED_BY if column not in used]
    if "Source" in unused and not context.names.lookup(shown(row.cell("Source"))):  # the source of its data
        unused.remove("Source")
    row.refuse(unused, f"the model {model} does not use it")
    if model == "propagated":
        row.require("Source")
    elif model == "BFR":
        row.require("Rate", "Factor 1")
    elif model == "shock":
        row.refuse([column for column in row.cells if column.startswith("Factor")], "a shock has no factors")
    if model in ("propagated", "shock"):
        used -= _unused_alternative(
            row, "Rate" if model == "shock" else "Factor 1", model == "shock" and row.name in fmea
        )

    def number(column: str) -> float | None:
        return row.number(column) if column in used else None

    from_fmea = model == "shock" and row.name in fmea and "Probability" not in row and "Rate" not in row
    factors: tuple[float, ...] = ()
    if model not in ("shock", "basic") and not (model == "propagated" and row.has_value("Probability")):
        factors = _factors(row, model)
    elif model == "propagated":
        later = [column for column in row.cells if column.startswith("Factor") and column != "Factor 1"]
        row.refuse(later, "a propagated group does not use it")
    if model in ALPHA_MODELS:
        factors = _alphas(context, row, factors, events, len(members))
    elif model in SHARE_MODELS and not factors and row.sound:
        row.require("Factor 1")
    return Group(
        row.name,
        model,
        members,
        source=context.names.one(row, "Source", ("component",)) if "Source" in used else None,
        probability=number("Probability"),
        rate=fmea.rate_of(row.name) if from_fmea else number("Rate"),
        lethal_rate=number("Lethal rate") or 0.0,
        factors=factors,
        basis=_basis(context, row, model, members),
        performance=number("Performance") or 0.0,
        difficulty=row.number("Difficulty") or 1.0,
        lowest_rate=row.number("Lowest rate"),
        from_fmea=from_fmea,
        unlike=_unlike(context, row, model),
    )


def _unused_alternative(row: Row, other: str, optional: bool) -> set[str]:
    """Of Probability and another column, one must be filled. An error value beside it doesn't matter."""
    if row.has_value("Probability") and row.has_value(other):
        row.fail(other, f"Group {cited(row.name)} has both a Probability and a {other}.", "Keep one.")
    elif "Probability" not in row and other not in row and not optional and row.sound:
        column = other if other in row.layout.first and "Probability" not in row.layout.first else "Probability"
        row.fail(column, f"Group {cited(row.name)} has neither a Probability nor a {other}.", "Give one.")
    return {other} if row.has_value("Probability") else {"Probability"} if row.has_value(other) else set()


def _factors(row: Row, model: str, rates: bool = False) -> tuple[float, ...]:
    """The factors up to the last that is filled, without the zeros at the end."""
    first = 2 if model == "basic" else 1
    filled = [int(column[7:]) for column in row.cells if column.startswith("Factor ")]
    single = model in ("beta", "BFR", "propagated")
    last = max((k for k in filled if k >= first and (k == 1 or not single or row.has_value(f"Factor {k}"))), default=0)
    factors = [0.0] * (first - 1) if last else []
    for column in (f"Factor {k}" for k in range(first, last + 1)):
        if column not in row:
            row.require(column, why="A later factor is filled, and a blank is never zero.")
            break
        word = keyword(row.cells[column][0][0].label.text)
        greek = word.startswith(("beta", "gamma", "delta", "epsilon"))
        if (word.startswith("alpha") and model not in ALPHA_MODELS) or (greek and model not in ("beta", "MGL")):
            reason = f"its header {cited(row.cells[column][0][0].label.text)} is of another model than {model}"
            row.refuse([column], reason, f'Head the column "{column}", or mend the Model.')
        factors.append(row.number(column, "rate" if rates else "probability") or 0.0)
    while len(factors) > first and factors[-1] == 0:
        factors.pop()
    return tuple(factors)


def _alphas(
    context: Context, row: Row, factors: tuple[float, ...], events: list[EventCount], members: int
) -> tuple[float, ...]:
    if not row.sound or row.name in context.unsure:
        return factors
    if not factors and not events:
        row.require("Factor 1", why="Give the alpha factors, or rows in Events to estimate them from.")
    elif not factors and members <= limits.GROUP_MEMBERS:
        from xlccf.ccf.estimation import estimate_alphas

        try:
            factors = tuple(estimate_alphas(events, members).posterior_means.tolist())
        except InputError as error:
            row.sound = False
            for problem in error.problems:
                context.log.problems.add(context.places.locate(problem))
        context.log.note(f'The alpha factors of "{row.name}" are the posterior means from its rows in Events.')
    total = math.fsum(factors)
    if 1e-12 < abs(total - 1) <= ALPHA_SLACK + 1e-12:
        context.log.note(f'The alpha factors of "{row.name}" add up to {total:.12g}, and are rescaled to 1.')
        return tuple(factor / total for factor in factors)
    return factors


def _basis(context: Context, row: Row, model: CcfModel, members: tuple[str, ...]) -> Basis:
    if model not in SHARE_MODELS:
        meant = "total" if model in ("cascade", "propagated") else "independent"
        if row.has_value("Basis") and row.choice("Basis") not in (meant, None):
            row.refuse(["Basis"], "only beta, MGL and alpha groups have that choice")
        return "total"
    basis = cast("Basis | None", row.choice("Basis"))
    if basis is None and any(context.names.role[member] == "block" for member in members):
        context.log.note("A group of blocks with no Basis takes each block's failures as their independent part.")
        return "independent"
    if basis is None:
        context.log.note("A group of components with no Basis takes their data as the total, common causes included.")
    return basis or "total"


def _unlike(context: Context, row: Row, model: CcfModel) -> Any:
    """Shocks and propagated failures take any members as they are."""
    convention = row.choice("Unlike members") if model not in ("shock", "propagated") else None
    if convention and model in SHARE_MODELS:
        context.log.note(f'The common cause events of "{row.name}" are shares of its members\' {convention} figure.')
    return convention or ""


def write(model: Model, records: Records) -> None:
    records["CCF groups"] = [_grouprecord(group) for group in model.groups]


def _grouprecord(group: Group) -> Record:
    return {
        "Group": group.name,
        "Model": group.model,
        "Members": list_cell(group.members),
        "Source": group.source,
        "Probability": group.probability,
        "Rate": None if group.from_fmea else group.rate,
        "Lethal rate": group.lethal_rate or None,
        **{f"Factor {k}": factor for k, factor in enumerate(group.factors, 1) if k > 1 or group.model != "basic"},
        "Basis": group.basis if group.model in SHARE_MODELS else None,
        "Unlike members": group.unlike,
        "Performance": group.performance or None,
        **allocation_cells(group),
    }
