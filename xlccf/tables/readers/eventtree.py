"""Initiators and the sequences of event trees."""

from dataclasses import replace

from xlccf.model import HOURS_A_YEAR, About, Model, quoted
from xlccf.model.eventtree import EventSequence, Initiator
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.records import Records, list_cell, record
from xlccf.tables.readers.row import Row
from xlccf.tables.values.parsing import cited, shown
from xlccf.tables.values.spelling import did_you_mean

_NOTHING = ("none", "nothing")


def read(context: Context, model: Model) -> Model:
    initiators = _initiators(context)
    sequences: dict[tuple[str, str], EventSequence] = {}
    end_states: dict[str, str] = {}
    above = next(iter(initiators)) if len(initiators) == 1 else None
    for row in context.rows("Sequences"):
        if "Initiator" in row or above is None:
            above = _initiator_of(row, initiators)
        failed, working = _listed(context, row, "Failed"), _listed(context, row, "Working")
        if row.layout.first.keys().isdisjoint(("Failed", "Working")):
            row.require("Failed")
        if both := [name for name in failed if name in working]:
            cause = f"Sequence {cited(row.name)} lists {quoted(both)} as both failed and working."
            row.fail("Working", cause, "Keep it in one of the two lists.")
        if above in initiators:
            if (above, row.name.casefold()) in sequences:
                cause = f'"{initiators[above].name}" has another sequence named {cited(row.name)}.'
                row.fail("Sequence", cause, "Give each sequence one row, and a name of its own.")
            end = row.text("End state") or ""
            end = end_states.setdefault(end.casefold(), end)
            sequence = EventSequence(row.name, initiators[above].name, failed, working, end)
            sequences[above, row.name.casefold()] = sequence
            context.places.add(row.name, row)
    used = {initiator for initiator, _ in sequences}
    for row in context.rows("Initiators"):
        if row.sound and row.name.casefold() not in used and not context.log.problems:
            row.warn("Initiator", f"{cited(row.name)} has no sequences, so it counts nowhere.", "Add its sequences.")
    if not sequences:
        return model
    return replace(model, initiators=tuple(initiators.values()), sequences=tuple(sequences.values()))


def _initiators(context: Context) -> dict[str, Initiator]:
    """By name in lower case."""
    initiators: dict[str, Initiator] = {}
    for row in context.rows("Initiators"):
        row.require("Frequency")
        if row.name.casefold() in initiators:
            row.fail("Initiator", f"{cited(row.name)} has another row.", "Give each initiator one row.")
        description = shown(row.cell("Description")) if row.has_value("Description") else ""
        initiators[row.name.casefold()] = Initiator(row.name, row.number("Frequency") or 0.0, description)
        context.places.add(row.name, row)
        _doubt_the_unit(context, row, initiators[row.name.casefold()].frequency)
    return initiators


def _doubt_the_unit(context: Context, row: Row, frequency: float) -> None:
    """Initiators are mostly counted by the year, and the format's default is the hour."""
    as_typed = row.cell("Frequency") == frequency and not row.cells["Frequency"][0][0].unit
    if frequency >= 1e-4 and as_typed and context.places.row(About("Settings", "Time unit")) is None:
        cause = (
            f"{row.subject('Frequency')} has no unit, so it is per hour: {frequency * HOURS_A_YEAR:.3g} times a year."
        )
        row.warn("Frequency", cause, 'Head the column "Frequency (per year)" or "Frequency (per hour)".')


def _initiator_of(row: Row, initiators: dict[str, Initiator]) -> str | None:
    row.require("Initiator", why="Name a row of the Initiators table.")
    text = row.text("Initiator")
    if text and text.casefold() not in initiators:
        names = [each.name for each in initiators.values()]
        remedy = did_you_mean(text, names, "Give it a row, with its Frequency, in a table named Initiators.")
        row.fail("Initiator", f"{row.subject('Initiator')} is {cited(text)}, which is not in Initiators.", remedy)
    return text and text.casefold()


def _listed(context: Context, row: Row, column: str) -> tuple[str, ...]:
    text = shown(row.cell(column))
    if column not in row or (text.casefold() in _NOTHING and not context.names.lookup(text)):
        return ()
    return context.names.members(row, column)


def write(model: Model, records: Records) -> None:
    records["Initiators"] = [
        record("Initiators", each.name, each.frequency) | {"Description": each.description} for each in model.initiators
    ]
    records["Sequences"] = [
        record("Sequences", s.name, s.initiator, list_cell(s.failed), list_cell(s.working), s.end_state)
        for s in model.sequences
    ]
