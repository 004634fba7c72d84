"""The States table."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xlccf.model import Group, Model, State, States, quoted
from xlccf.model.rules import SUM_SLACK
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.records import Records, level_cell, record
from xlccf.tables.readers.row import Row
from xlccf.tables.readers.transitions import long_run_of, moving_names, read_transitions
from xlccf.tables.values.parsing import cited


def read_states(context: Context, groups: Sequence[Group]) -> dict[str, States]:
    """Each multi-state component's states. The rows of a name with a count are those of each of its components."""
    states: dict[str, list[State]] = {}
    first: dict[str, Row] = {}
    if moving := moving_names(context):
        moving -= {
            name for row in context.rows("States") if "Probability" in row for name in context.names.lookup(row.name)
        }
    for row, names in context.names.owners(context.rows("States"), ("component",)):
        row.require("Performance")
        if not (names and moving.issuperset(names)):
            row.require("Probability", why="Give the chance of each state, or else rows in Transitions.")
        performance, probability = row.number("Performance", unlimited=True), row.number("Probability")
        state = State(
            performance or 0.0, probability or 0.0, (row.text("State") or "") if row.has_value("State") else ""
        )
        for name in names:
            other = first.setdefault(name, row)
            if other.name.casefold() != row.name.casefold():
                cause = f"{cited(name)} has states both as {cited(other.name)} and as {cited(row.name)}."
                row.fail("Component", cause, "Keep one set. A component that differs needs a row of its own.")
            states.setdefault(name, []).append(state)
            context.places.add(name, row)
        if not row.sound:
            context.unsure.update(names or context.names.near(row.name))
    if moving:
        _fill_from_transitions(context, states, moving & states.keys())
    spreading: dict[str, list[Group]] = {}
    for group in groups:
        if group.source and group.probability:
            spreading.setdefault(group.source, []).append(group)
    whole = {name: _whole(rows, spreading.get(name, [])) for name, rows in states.items()}
    if completed := [name for name in states if whole[name] != tuple(states[name])]:
        context.log.note(
            f"The states of {quoted(completed)} add up to 1 only with the Probability of the failures that spread, "
            "so that is counted into the failed state."
        )
    return {name: States(rows) for name, rows in whole.items()}


def _fill_from_transitions(context: Context, states: dict[str, list[State]], moving: set[str]) -> None:
    """Give these components' states their probabilities in the long run."""
    transitions = read_transitions(context, states, moving - context.unsure)
    context.unsure.update(moving - transitions.keys())
    for name, moves in transitions.items():
        shares = long_run_of(len(states[name]), moves).tolist()
        states[name] = [replace(state, probability=share) for state, share in zip(states[name], shares, strict=True)]
        context.log.note("Outside the availability analysis, states with Transitions have their long-run chances.")


def _whole(states: list[State], groups: list[Group]) -> tuple[State, ...]:
    """The states, with the failures that spread put into the failed state where the rows leave them out."""
    total = math.fsum(state.probability for state in states)
    spreads = math.fsum(group.probability or 0.0 for group in groups)
    if abs(total + spreads - 1) > SUM_SLACK or abs(total + spreads - 1) >= abs(total - 1):
        return tuple(states)
    failed = next((index for index, state in enumerate(states) if state.performance == 0), None)
    if failed is None:
        return (*states, State(0.0, spreads))
    merged = replace(states[failed], probability=states[failed].probability + spreads)
    return (*states[:failed], merged, *states[failed + 1 :])


def write_states(model: Model, records: Records) -> None:
    moving = {move.component for move in model.transitions}
    records["States"] = [
        record(
            "States", name, state.label, level_cell(state.performance), None if name in moving else state.probability
        )
        for name, component in model.component.items()
        if isinstance(component.failure, States)
        for state in component.failure.states
    ]
