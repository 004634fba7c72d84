"""The Transitions table."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlccf.model import Floats, State, quoted
from xlccf.model.availability import Transition
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.failure import ROUNDING
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited
from xlccf.tables.values.spelling import did_you_mean

if TYPE_CHECKING:
    from xlccf.solvers.availability.markov import Moves

MovesByComponent = dict[str, list[Transition]]


def moving_names(context: Context) -> set[str]:
    """The components that have rows in Transitions. Nothing is said of a name that is not known."""
    return {name for row in context.rows("Transitions") for name in context.names.lookup(row.name)}


def read_transitions(
    context: Context, states: Mapping[str, Sequence[State]], names: Collection[str]
) -> MovesByComponent:
    """The moves of those of these components whose rows have no problem."""
    rows: dict[str, list[Row]] = {}
    for row in context.rows("Transitions"):
        for name in context.names.lookup(row.name):
            if name in names:
                rows.setdefault(name, []).append(row)
    found = {name: _moves(name, own, _labels(context, name, states[name])) for name, own in rows.items()}
    return {name: moves for name, moves in found.items() if moves and _can_leave(context, name, states[name], moves)}


def rate_of(row: Row, rate_column: str, time_column: str) -> float | None:
    """A rate that may be given as a mean time instead, or as both if they agree."""
    columns = (rate_column, time_column)
    given = [column for column in columns if row.has_value(column)] or [column for column in columns if column in row]
    rate, time = (row.number(column) if column in given else None for column in columns)
    if rate and time and not math.isclose(rate * time, 1, rel_tol=ROUNDING):
        row.fail(time_column, f"The {rate_column} and the {time_column} of {cited(row.name)} disagree.", "Keep one.")
    return rate or (1 / time if time else rate)


def long_run_of(count: int, moves: Sequence[Transition]) -> Floats:
    """The share of time in each state, in the end, from the first."""
    from xlccf.solvers.availability.markov import long_run

    return long_run(_chain(count, moves), np.eye(1, count)[0])


def _chain(count: int, moves: Sequence[Transition]) -> "Moves":
    from xlccf.solvers.availability.markov import Moves

    start, end = np.array([(move.start, move.end) for move in moves]).T
    return Moves(count, start, end, np.array([move.rate for move in moves]))


def _state_row(context: Context, name: str, index: int) -> Row:
    return [row for row in context.rows("States") if name in context.names.lookup(row.name)][index]


def _labels(context: Context, name: str, states: Sequence[State]) -> list[str]:
    """Empty if they don't tell the states apart."""
    seen = {""}
    for index, state in enumerate(states):
        if state.label.casefold() in seen:
            row = _state_row(context, name, index)
            cause = f"{cited(row.name)} has rows in Transitions, so each of its states needs a label of its own."
            row.fail("State", cause, 'Give each row one under "State", such as full, derated and out.')
            return []
        seen.add(state.label.casefold())
    return [state.label for state in states]


def _moves(name: str, rows: list[Row], labels: list[str]) -> list[Transition]:
    moves: dict[tuple[int | None, int | None], float] = {}
    for row in rows if labels else ():
        row.require("From", "To")
        if "Mean time" not in row:
            row.require("Rate")
        start, end = (_state(row, column, labels) for column in ("From", "To"))
        if row.sound and start == end:
            row.fail("To", f"This move of {cited(row.name)} leads from a state to itself.", "Mend or delete it.")
        elif row.sound and (start, end) in moves:
            cause = f"{cited(row.name)} has another row from {cited(row.cell('From'))} to {cited(row.cell('To'))}."
            row.fail("To", cause, "Keep one, with the sum of the rates if there are two causes.")
        moves[start, end] = rate_of(row, "Rate", "Mean time") or 0.0
    if moves and all(row.sound for row in rows) and not any(moves.values()):
        rows[0].fail("Rate", f"Every move of {cited(rows[0].name)} has a rate of 0.", "Give their rates.")
    if not all(row.sound for row in rows):
        return []
    return [Transition(name, start or 0, end or 0, rate) for (start, end), rate in moves.items() if rate]


def _state(row: Row, column: str, labels: list[str]) -> int | None:
    text = row.text(column)
    found = next((index for index, label in enumerate(labels) if text and label.casefold() == text.casefold()), None)
    if text and found is None:
        cause = f"{row.subject(column)} is {cited(text)}, which is none of its states."
        row.fail(column, cause, did_you_mean(text, labels, f"Use one of {quoted(labels)}."))
    return found


def _can_leave(context: Context, name: str, states: Sequence[State], moves: list[Transition]) -> bool:
    chain = _chain(len(states), moves)
    reached = chain.reached(np.arange(len(states)) == 0)
    stuck = reached & (chain.leaving == 0)
    for index in np.flatnonzero(stuck | ~reached).tolist():
        row, label = _state_row(context, name, index), cited(states[index].label)
        if stuck[index]:
            remedy = f"Add a row to Transitions with {label} under From, such as its repair."
            row.fail("State", f"The state {label} of {cited(row.name)} has no way out.", remedy)
        elif not stuck.any():
            cause = f"{cited(row.name)} starts in {cited(states[0].label)}, and never gets to {label}."
            row.warn("State", cause, f"Add a row to Transitions with {label} under To.")
    return not stuck.any()
