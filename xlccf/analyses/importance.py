"""The importance measures, defined once for every analysis that reports them."""

import math
from collections.abc import Sequence

from xlccf.analyses.numbers import brief
from xlccf.analyses.result import Chart, Column, Series, Table
from xlccf.model import Model, quoted
from xlccf.solvers.conditional import Conditional

KEY_COLUMNS = ("importance", "item", "kind", "probability", "fussell_vesely", "raw")
"""The table and the columns that a report shows."""

_ROUNDING = 1e-14
"""Two probabilities this close, relatively, differ by rounding alone."""

_DEFINITIONS = (
    "The event is a component's own failure, or a common cause striking. U is the unreliability, U1 that given the "
    "event and U0 that given its absence. Birnbaum = U1 - U0. Fussell-Vesely = (U - U0) / U. Risk achievement worth "
    "(RAW) = U1 / U. Risk reduction worth (RRW) = U / U0. A ratio with a denominator of 0 is left undefined. A member "
    "of a cascade is forced to fail or to work, and the rest of its group is left as it is."
)


def importance_table(model: Model, conditionals: Sequence[Conditional], unreliability: float) -> Table:
    """One row for each component and cause, the highest Fussell-Vesely first."""
    place = {name: i for i, name in enumerate((*model.component, *model.group))}
    rows = [(each.name, each.probability, *_measures(model, each, unreliability)) for each in conditionals]
    rows.sort(key=lambda row: (0 if math.isnan(row[3]) else -float(f"{row[3]:.10g}"), place[row[0]]))
    names, probability, birnbaum, share, raw, rrw = zip(*rows, strict=True) if rows else [()] * 6
    columns = (
        Column("item", "Item", names, "text"),
        Column("kind", "Kind", ["cause" if name in model.group else "component" for name in names], "text"),
        Column("probability", "Probability", probability, "probability"),
        Column("birnbaum", "Birnbaum", birnbaum, "probability"),
        Column("fussell_vesely", "Fussell-Vesely", share, "probability"),
        Column("raw", "RAW", raw),
        Column("rrw", "RRW", rrw),
    )
    return Table("importance", "Importance", columns, _DEFINITIONS)


def importance_chart(table: Table) -> Chart:
    series = (Series("fussell_vesely", rows=range(min(len(table), 15))),)
    share = "Share (Fussell-Vesely)"
    return Chart("What drives the unreliability", "bar", table.name, "item", series, "Item", share)


def importance_findings(table: Table) -> list[str]:
    """Which components matter most, and what it would gain if one of them never failed on its own."""
    shares = {row[0]: row[4] for row in table.rows() if row[1] == "component" and isinstance(row[4], float)}
    most = max(shares.values(), default=0.0)
    if most < 1e-3:
        return []
    names = [str(name) for name, share in shares.items() if math.isclose(share, most, rel_tol=1e-9)]
    subject = "it" if len(names) == 1 else "any one of them"
    return [
        f"Of the components, {quoted(names, 3)} matter{'s' * (len(names) == 1)} most: if {subject} never failed on its "
        f"own, the unreliability would be {brief(most, 'percent')} lower."
    ]


def _measures(model: Model, event: Conditional, unreliability: float) -> tuple[float, float, float, float]:
    (with_it, works_with_it), (without, works_without) = event.present, event.absent
    small = (with_it, without) if with_it + without <= 1 else (works_without, works_with_it)
    birnbaum = _difference(*small)
    if any(group.model == "cascade" for group in model.groups_of.get(event.name, ())):
        owed = _difference(unreliability, without)
    else:
        owed = event.probability * birnbaum if 0 < event.probability < 1 else _difference(unreliability, without)
    return birnbaum, _ratio(owed, unreliability), _ratio(with_it, unreliability), _ratio(unreliability, without)


def _difference(a: float, b: float) -> float:
    return 0.0 if math.isclose(a, b, rel_tol=_ROUNDING) else a - b


def _ratio(a: float, b: float) -> float:
    return a / b if b else math.nan
