"""The tables of an event tree analysis."""

import math
from collections.abc import Mapping, Sequence

from xlccf.analyses.faulttree import CUT_SETS, listed
from xlccf.analyses.importance import importance_table
from xlccf.analyses.result import Table
from xlccf.analyses.rows import Head, table_of
from xlccf.model import HOURS_A_YEAR, Model
from xlccf.model.eventtree import EventSequence, successes
from xlccf.solvers.eventtree import EventTrees
from xlccf.solvers.faulttree import CutSet

_END_STATE: Head = ("end_state", "End state", "text")
_NAMES: tuple[Head, ...] = (("sequence", "Sequence", "text"), ("initiator", "Initiator", "text"))


def units_a_year(model: Model) -> float:
    return HOURS_A_YEAR / model.settings.hours_per_unit


def harmful(trees: EventTrees) -> dict[str, float]:
    """The frequency of each end state that is no success, the highest first."""
    good = successes(trees.model.sequences)
    found = {name: trees.frequency(*sequences) for name, sequences in trees.by_end_state.items() if name not in good}
    return dict(sorted(found.items(), key=lambda item: -item[1]))


def _frequency(model: Model) -> Head:
    return "frequency", f"Frequency (per {model.settings.time_unit})", "number"


def sequence_table(trees: EventTrees) -> Table:
    model, totals = trees.model, {name: trees.frequency(*each) for name, each in trees.by_end_state.items()}
    heads: tuple[Head, ...] = (
        *_NAMES,
        _END_STATE,
        ("probability", "Probability", "probability"),
        _frequency(model),
        ("frequency_per_year", "Times a year", "number"),
        ("share", "Share of its end state", "percent"),
        ("failed", "Failed", "text"),
        ("working", "Working", "text"),
    )
    rows = []
    for each in model.sequences:
        frequency, total = trees.frequency(each), totals[each.outcome]
        figures = (
            trees.probability(each),
            frequency,
            frequency * units_a_year(model),
            frequency / total if total else None,
        )
        rows.append((each.name, each.initiator, each.outcome, *figures, listed(each.failed), listed(each.working)))
    caption = (
        "Probability is that of the whole path, given the initiator: all that is listed fails and works as listed."
    )
    return table_of("sequences", "Sequences", heads, rows, caption)


def end_state_table(trees: EventTrees) -> Table:
    model, harm = trees.model, harmful(trees)
    heads: tuple[Head, ...] = (
        _END_STATE,
        _frequency(model),
        ("frequency_per_year", "Times a year", "number"),
        ("leading_sequence", "Leading sequence", "text"),
        ("leading_share", "Its share", "percent"),
    )
    rows = []
    for name in dict.fromkeys((*harm, *trees.by_end_state)):
        total, first = trees.frequency(*trees.by_end_state[name]), max(trees.by_end_state[name], key=trees.frequency)
        share = trees.frequency(first) / total if total else None
        rows.append((name, total, total * units_a_year(model), sequence_title(model, first), share))
    return table_of("end_states", "End states", heads, rows, "Each frequency is the sum of its sequences'.")


def sequence_title(model: Model, sequence: EventSequence) -> str:
    """Its name, with its initiator where another sequence has that name."""
    alike = sum(each.name.casefold() == sequence.name.casefold() for each in model.sequences)
    return sequence.name if alike == 1 else f"{sequence.initiator}: {sequence.name}"


def cut_set_table(trees: EventTrees, found: Mapping[str, Sequence[tuple[EventSequence, CutSet]]]) -> Table:
    heads: tuple[Head, ...] = (
        _END_STATE,
        ("rank", "Rank", "integer"),
        *_NAMES,
        ("events", "Events", "text"),
        ("order", "Order", "integer"),
        ("probability", "Probability", "probability"),
        _frequency(trees.model),
        ("share", "Share", "percent"),
        ("causes", "Common causes", "text"),
    )
    rows = []
    for name, sets in found.items():
        total = trees.frequency(*trees.by_end_state[name])
        for rank, (sequence, each) in enumerate(sets, 1):
            frequency = trees.initiating[sequence.initiator] * each.probability
            figures = each.probability, frequency, frequency / total if total else None
            events = listed(each.events) or "(the initiator alone)", len(each.events)
            rows.append((name, rank, sequence.name, sequence.initiator, *events, *figures, listed(each.groups)))
    caption = (
        f"Up to {CUT_SETS} for each end state. After its initiator, a cut set leads to that state if its events take "
        "place and no others do. Its figures leave out what must work, so the shares can add up to more than 100%."
    )
    return table_of("cut_sets", "Minimal cut sets by end state", heads, rows, caption)


def importance_by_end_state(trees: EventTrees) -> Table:
    heads: tuple[Head, ...] = (
        _END_STATE,
        ("item", "Item", "text"),
        ("kind", "Kind", "text"),
        ("probability", "Probability", "probability"),
        ("birnbaum", f"Birnbaum (per {trees.model.settings.time_unit})", "number"),
        ("fussell_vesely", "Fussell-Vesely", "probability"),
        ("raw", "RAW", "number"),
        ("rrw", "RRW", "number"),
    )
    rows = []
    for name, total in harmful(trees).items():
        conditionals, scale = trees.conditionals(name)
        for row in importance_table(trees.model, conditionals, total / scale).to_json():
            row["birnbaum"] = scale * row["birnbaum"] if isinstance(row["birnbaum"], float) else math.nan
            rows.append((name, *(row[column] for column, _, _ in heads[1:])))
    caption = (
        "The event is a component's own failure, or a common cause striking. F is the end state's frequency, F1 that "
        "given the event and F0 that given its absence. Birnbaum = F1 - F0. Fussell-Vesely = (F - F0) / F. Risk "
        "achievement worth (RAW) = F1 / F. Risk reduction worth (RRW) = F / F0. An event that leads away from an end "
        "state has a negative Birnbaum."
    )
    return table_of("importance", "Importance by end state", heads, rows, caption)
