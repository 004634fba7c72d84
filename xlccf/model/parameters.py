"""Every number of a model by its table, item and column, and the model with other numbers put in."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlccf.model.address import Parameter
from xlccf.model.failure import Floats, States
from xlccf.model.mode_rates import with_modes_changed, with_modes_scaled
from xlccf.model.numbers import FAILURE, LISTS, WHOLE, bounds_of, changes_structure, list_of, parameters_of, value_of
from xlccf.model.problems import InputError, Problem
from xlccf.model.system import ALPHA_MODELS, SHARE_MODELS, Component, Group, Model, RepairLevel

__all__ = ["Parameter", "Values", "bounds_of", "changes_structure", "parameters_of", "tied", "value_of", "with_values"]

Values = Mapping[Parameter, float | Floats]
"""Times and rates are in the model's time unit. Parameters share a draw by having the same value."""


def tied(model: Model, parameter: Parameter) -> tuple[Parameter, ...]:
    """The parameter, and those that must move with it because a parametric group needs like members."""
    table, item, column, _ = parameter
    if not ((table == "Components" and column in (*FAILURE, "Mean life")) or (table, column) == _STATE_CHANCE):
        return (parameter,)
    failure = model.component[item].failure
    names, seen = {item: None}, set[str]()
    queue = [item]
    for name in queue:
        for group, members in _like_sets(model, name, seen, column):
            for member in members:
                other = model.component[member].failure
                if type(other) is not type(failure) or (isinstance(failure, States) and other != failure):
                    cause = f'Group "{group}" needs like members, but the data of "{member}" is not that of "{item}".'
                    raise InputError(Problem(cause, "Give both the same kind of failure data.", parameter.about))
                if member not in names:
                    names[member] = None
                    queue.append(member)
    return tuple(parameter._replace(item=name) for name in names)


_STATE_CHANCE = ("States", "Probability")


def _like_sets(model: Model, name: str, seen: set[str], column: str) -> Iterator[tuple[str, Sequence[str]]]:
    """Each group not yet seen, with the components that it needs to be like this one."""
    for group in model.groups_of.get(name, ()):
        alike = group.model not in ("shock", "propagated") and (not group.unlike or column == "Shape")
        if alike and group.name not in seen:
            seen.add(group.name)
            yield group.name, group.members
    failure = model.component[name].failure
    for group in _groups_on_blocks(model):
        parts = [[each for each in model.bottom_up([block]) if each in model.component] for block in group.members]
        trains = [[each for each in train if model.component[each].failure == failure] for train in parts]
        shared = set(trains[0]).intersection(*trains)
        own = ([each for each in train if each not in shared] for train in trains)
        yield from ((group.name, peers) for peers in zip(*own, strict=False) if name in peers)


def _groups_on_blocks(model: Model) -> list[Group]:
    if model.block.keys().isdisjoint(model.groups_of):
        return []
    alike = (group for group in model.groups if group.model in SHARE_MODELS and not group.unlike)
    return [group for group in alike if group.members[0] in model.block]


def with_values(model: Model, values: Values) -> Model:
    """The model with these numbers put in, and with the same in those `tied` to them. Its rules are not checked.

    Alpha factors and state probabilities add up to 1: alpha 1 fills the rest, or else those not given are scaled to.
    Arrays make a model for `ccf.batch` alone, which holds all draws at once.
    """
    whole = dict(values)
    done: set[Parameter] = set()
    for parameter, value in values.items():
        if parameter not in done:
            peers = tied(model, parameter)
            done.update(peers)
            whole |= {peer: value for peer in peers if peer not in values}
    edits: dict[str, dict[tuple[str, int], dict[str, Any]]] = {}
    for parameter, value in whole.items():
        table, (_, item, column, row) = list_of(parameter), parameter
        if (rate := parameter.as_rate.column) != column:
            column, value = rate, _inverse(value)
        if table == "States":
            table, column, row = "Components", f"State {row} {column}", 0
        edits.setdefault(table, {}).setdefault((item, row), {})[column] = round(value) if column in WHOLE else value  # type: ignore[arg-type]
    if "FMEA" in edits:
        model = with_modes_changed(model, edits.pop("FMEA"))
    changes: dict[str, Any] = {}
    for table, rows in edits.items():
        if table == "Settings":
            changes["settings"] = _edited(model.settings, rows["Settings", 0])
            continue
        field, naming = LISTS[table]
        counts: dict[str, int] = {}
        records = []
        for record in getattr(model, field):
            name = getattr(record, naming)
            row = counts[name] = counts.get(name, -1) + 1
            records.append(_edited(record, rows[name, row]) if (name, row) in rows else record)
        changes[field] = tuple(records)
    return with_modes_scaled(model, replace(model, **changes))


def _edited(record: Any, values: dict[str, Any]) -> Any:
    if isinstance(record, Component):
        return _edited_component(record, values)
    changes = {column.lower().replace(" ", "_"): value for column, value in values.items()}
    if isinstance(record, Group):
        given = {int(name[7:]) - 1: changes.pop(name) for name in list(changes) if name.startswith("factor_")}
        if given:
            factors = [*record.factors, *[0.0] * (max(given) + 1 - len(record.factors))]
            adding_up = record.model in ALPHA_MODELS
            plain = tuple(given.get(index, factor) for index, factor in enumerate(factors))
            if adding_up and 0 not in given:
                given = {**dict(enumerate(plain)), 0: np.maximum(1 - sum(plain[1:]), 0)}
            changes["factors"] = _adding_up(factors, given) if adding_up else plain
    elif "repair_rate" in changes:
        rate = changes.pop("repair_rate")
        changes |= {"rate": rate} if isinstance(record, RepairLevel) else {"repair_time": _inverse(rate)}
    return replace(record, **changes)


def _edited_component(component: Component, values: dict[str, Any]) -> Component:
    failure, rest = component.failure, dict(values)
    if isinstance(failure, States):
        chances, levels = (
            {i: rest.pop(key) for i in range(len(failure.states)) if (key := f"State {i} {column}") in rest}
            for column in ("Probability", "Performance")
        )
        probabilities: Sequence[Any] = [state.probability for state in failure.states]
        probabilities = _adding_up(probabilities, chances) if chances else probabilities
        states = (
            replace(state, performance=levels.get(i, state.performance), probability=probabilities[i])
            for i, state in enumerate(failure.states)
        )
        component = replace(component, failure=States(tuple(states)))
    elif data := {name: rest.pop(column) for column, name in FAILURE.items() if column in rest}:
        unsure = tuple(each for each in component.intervals if each.parameter not in (*data, "mean_life"))
        component = replace(component, failure=replace(failure, **data), intervals=unsure)
    if "Performance" in rest:
        component = replace(component, performance=rest.pop("Performance"))
    return replace(component, upkeep=_edited(component.upkeep, rest)) if rest else component


def _inverse(time: Any) -> Any:
    with np.errstate(divide="ignore"):
        return _plain(np.divide(1.0, time))


def _adding_up(old: Sequence[float], given: Mapping[int, Any]) -> tuple[Any, ...]:
    """The given shares, and the others scaled to fill the rest. Where they can't, all are scaled to add up to 1."""
    others = math.fsum(share for index, share in enumerate(old) if index not in given)
    scale = np.maximum(1 - sum(given.values()), 0) / others if others else 0.0
    shares = [given.get(index, share * scale) for index, share in enumerate(old)]
    total = sum(shares)
    total = np.where((abs(total - 1) < 1e-12) | (total == 0), 1.0, total)
    return tuple(_plain(share / total) for share in shares)


def _plain(value: Any) -> Any:
    return value if np.ndim(value) else float(value)
