"""The Components table, with the components that only States or FMEA name."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from xlccf.model import Component, Exponential, Group, Lifetime, Model, Probability, States, quoted
from xlccf.tables.layout.data_rows import listed_names
from xlccf.tables.layout.other_columns import likely_column
from xlccf.tables.readers.context import Context, Defined
from xlccf.tables.readers.failure import DISTRIBUTIONS, PARAMETERS, failure_columns, read_failure
from xlccf.tables.readers.fmea import Fmea
from xlccf.tables.readers.records import Record, Records, allocation_cells, level_cell
from xlccf.tables.readers.row import Row
from xlccf.tables.readers.states import write_states
from xlccf.tables.values.parsing import cited, is_blank, shown
from xlccf.tables.values.spelling import keyword, nearest

_COMPARISONS = 100_000
_ORDINALS = re.compile(r"\d+[a-z]?\b|\d+|\b[a-z]\b")
_UNREAD = Probability(0.0)
"""Stands in for failure data that has a problem, so that the rest can still be checked."""


def define_components(context: Context) -> Defined:
    defined = []
    for row in context.rows("Components"):
        is_an_option = "Max count" in row and shown(row.cell("Count")) == "0"  # which the design reader takes out
        count = 1 if is_an_option else row.whole("Count")
        if "Count" in row and count is None:
            context.names.leave_open(row.name)
        defined.append((row, context.names.define(row, "component", count or 1)))
    return defined


def define_unlisted(context: Context) -> Defined:
    """Components that only States or FMEA name. Beside a Components table, a list must name them too."""
    rows = [row for table in ("States", "FMEA") for row in context.rows(table) if not context.names.lookup(row.name)]
    if rows:
        lists = (row for table in ("Structure", "Links", "Gates", "Sequences") for row in context.rows(table))
        used = {name for row in lists for name in listed_names(row)}
        unused = {row.name.casefold() for row in rows} - used
        if not context.rows("Components"):
            unused = {name for name in sorted(unused)[: _COMPARISONS // max(len(used), 1)] if _is_mistyped(name, used)}
        rows = [row for row in rows if row.name.casefold() not in unused]
    return [(row, context.names.define(row, "component")) for row in rows if not context.names.lookup(row.name)]


def _is_mistyped(name: str, used: set[str]) -> bool:
    """Whether a name is nearly a used one, and not merely the next of a kind, as Pump 3 is beside Pump 2."""
    near = nearest(name, used, 0.8)
    if near is None:
        return False
    return keyword(name) == keyword(near) or _ORDINALS.sub("", name) != _ORDINALS.sub("", near)


def read_components(
    context: Context, defined: Defined, states: Mapping[str, States], fmea: Fmea, fits: Mapping[str, Lifetime | None]
) -> list[Component]:
    components, blanks = [], []
    for row, names in defined:
        listed = row.layout.spec.name == "Components"
        multi_state = bool(names) and all(name in states for name in names)
        fitted = bool(names) and all(name in fits for name in names)
        like = _from_row(row, multi_state, fitted) if listed else Component(row.name, _UNREAD)
        for name in names:
            if name in states:
                component = replace(like, name=name, failure=states[name], performance=1.0)
                if listed:
                    _check_beside_states(row, name, states[name])
            elif fitted:
                component = replace(like, name=name, failure=fits[name] or _UNREAD)
            elif like.failure is not _UNREAD or (listed and not row.sound and failure_columns(row, errors=True)):
                component = like if name == like.name else replace(like, name=name)
            elif name in fmea and not (listed and failure_columns(row)):
                component = replace(like, name=name, failure=Exponential(fmea.rate_of(name)), from_fmea=True)
            else:
                component = replace(like, name=name)
                if row.sound and name not in context.unsure:
                    _fail_for_no_data(row, name if any(each in states or each in fmea for each in names) else row.name)
            if name not in states and not (listed and "Performance" in row):
                blanks.append((row, name))
            if not row.sound or component.failure is _UNREAD:
                context.unsure.add(name)
            if listed:
                context.places.add(name, row)
            components.append(component)
    _check_blank_performances(context, components, blanks)
    note_own_data(context, components, fmea)
    return components


def note_own_data(context: Context, items: Iterable[Component | Group], fmea: Fmea) -> None:
    if own := [each.name for each in items if not each.from_fmea and fmea.has_rates(each.name)]:
        context.log.note(
            f"The failure data of {quoted(own)} is their own; the rates of their FMEA rows don't add to it."
        )


def _from_row(row: Row, multi_state: bool, fitted: bool) -> Component:
    failure, intervals = (None if multi_state or fitted else read_failure(row)) or (_UNREAD, ())
    return Component(
        row.name,
        failure,
        performance=(None if multi_state else row.number("Performance", unlimited=True)) or 1.0,
        type=row.text("Type") or "",
        intervals=intervals,
        difficulty=row.number("Difficulty") or 1.0,
        lowest_rate=row.number("Lowest rate"),
        description=shown(row.cell("Description")) if row.has_value("Description") else "",
    )


def _check_beside_states(row: Row, name: str, states: States) -> None:
    for column in failure_columns(row).values():
        cause = f"{cited(name)} has two kinds of failure data: {column} and rows in States."
        if row.sound:
            row.fail(column, cause, "Keep one, and clear the other.")
    best = max(state.performance for state in states.states)
    if row.has_value("Performance") and row.number("Performance", unlimited=True) not in (best, None):
        cause = f"{row.subject('Performance')} is not used: its rows in States give its performance, up to {best:g}."
        row.warn("Performance", cause, "Clear the cell, or mend States.")


def _fail_for_no_data(row: Row, name: str) -> None:
    columns = ("Failure probability", "Failure rate", "Mean life", "Scale")
    column = next((column for column in columns if column in row.layout.first), "Component")
    remedy = "Give it a failure probability, a failure rate, a mean life, a distribution, or rows in States or FMEA."
    likely = likely_column(row.layout, "Failure rate") if row.layout.spec.name == "Components" else None
    if likely and not is_blank(row.layout.grid.at(row.index, likely.column)):
        remedy = (
            f'If {cited(likely.text)} holds it, rename that column "Failure rate", "Failure probability" or '
            '"Mean life", with any unit in brackets, as in "Failure rate (% per year)".'
        )
    row.fail(column, f"Component {cited(name)} has no failure data.", remedy)


def _check_blank_performances(context: Context, components: list[Component], blanks: list[tuple[Row, str]]) -> None:
    """A blank performance is 1, unless other components have capacities: then 1 would throttle the system."""
    if not blanks:
        return
    for component in components:
        capacity = next((level for level in component.levels if level not in (0, 1, math.inf)), None)
        if capacity is not None:
            for row, _ in blanks:
                cause = f'{cited(row.name)} has no Performance, but "{component.name}" has a capacity of {capacity:g}.'
                remedy = "Give its Performance in Components, or unlimited for a part that limits no flow."
                row.fail("Performance", cause, remedy)
            return
    if context.rows("Structure") or not context.rows("FMEA"):
        context.log.note("A component with no Performance gives 1 while it works.")


def write(model: Model, records: Records) -> None:
    capacities = any(isinstance(each.failure, States) or each.performance != 1 for each in model.components)
    records["Components"] = [_component(component, capacities) for component in model.components]
    write_states(model, records)


def _component(component: Component, capacities: bool) -> Record:
    failure = component.failure
    cells: Record = {"Component": component.name, "Type": component.type, "Description": component.description}
    if capacities and not isinstance(failure, States):
        cells["Performance"] = level_cell(component.performance)
    if isinstance(failure, Probability):
        cells["Failure probability"] = failure.probability
    elif isinstance(failure, Exponential):
        if any(interval.parameter == "mean_life" for interval in component.intervals):
            low, high = component.intervals[0].low, component.intervals[0].high
            cells["Mean life"] = min(max(1 / failure.rate, low), high)
        elif not component.from_fmea:
            cells["Failure rate"] = failure.rate
    elif not isinstance(failure, States):
        distribution = next(name for name, kind in DISTRIBUTIONS.items() if isinstance(failure, kind))
        cells |= {"Distribution": distribution, "Scale": failure.scale, "Shape": failure.shape}
    for interval in component.intervals:
        column = next(column for column, parameter in PARAMETERS.items() if parameter == interval.parameter)
        cells |= {f"{column} low": interval.low, f"{column} high": interval.high}
    return cells | allocation_cells(component)
