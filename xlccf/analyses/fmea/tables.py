"""The tables of a ranked FMEA."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate

from xlccf.analyses.numbers import shown
from xlccf.analyses.result import Column, Kind, Table, Value
from xlccf.analyses.rows import Head, table_of
from xlccf.model.fmea import RATINGS
from xlccf.solvers.fmea import Ranked, Ranking

Labels = Mapping[tuple[str, float], str]
"""How the sheet writes a step of a rating that is no plain number."""

_BARS = 15
_MOST_IN_FULL = 5_000
"""Past this many modes, their table does not repeat the worksheet's texts and its ratings after actions."""
_STEPS = 10
"""The most rows and columns of the matrix."""


def name_of(mode: Ranked) -> str:
    entry = mode.entry
    cause = entry.description.cause if entry.again or not entry.name else ""
    name = ": ".join(filter(None, (entry.full_name, entry.name))) + (f" ({cause})" if cause else "")
    return name.strip() if len(name) <= 80 else f"{name[:77]}..."


def _rating(rating: str, step: float | None, labels: Labels) -> Value:
    return None if step is None else labels.get((rating, step), step)


def modes_table(ranking: Ranking, labels: Labels) -> Table:
    modes = ranking.modes
    words = [mode.entry.description for mode in modes]
    lettered = {rating for rating, _ in labels}

    def ratings(after: bool) -> list[Column]:
        rows = [(mode.after if after else mode.ratings) or (None,) * len(RATINGS) for mode in modes]
        return [
            Column(
                name.lower() + "_after" * after,
                name + " after" * after,
                [_rating(name, row[kind], labels) for row in rows],
                "text" if name in lettered else "number",
            )
            for kind, name in enumerate(RATINGS)
        ]

    columns = (
        Column("rank", "Rank", [mode.rank for mode in modes], "integer"),
        Column("component", "Item", [mode.entry.full_name for mode in modes], "text"),
        Column("failure_mode", "Failure mode", [mode.entry.name for mode in modes], "text"),
        Column("effect", "Effect", [each.effect for each in words], "text"),
        Column("cause", "Cause", [each.cause for each in words], "text"),
        *ratings(after=False),
        Column("rpn", "RPN", [mode.rpn for mode in modes]),
        Column("sheet_rpn", "The sheet's RPN, if other", [mode.entry.sheet_rpn for mode in modes]),
        Column("criticality", "Criticality", [mode.criticality for mode in modes]),
        Column("action", "Action", [each.action for each in words], "text"),
        *ratings(after=True),
        Column("rpn_after", "RPN after", [mode.rpn_after for mode in modes]),
        Column("sheet", "Sheet", [e.sheet for e in words] if len({e.sheet for e in words}) > 1 else [], "text"),
        Column("row", "Row", [each.row for each in words], "integer"),
    )
    always = ("rank", "component", "failure_mode", "rpn")
    kept = tuple(each for each in columns if each.name in always or any(v not in (None, "") for v in each.values))
    caption = "Modes that are equally bad share a rank."
    if len(modes) > _MOST_IN_FULL and words[0].row:
        copied = ("effect", "cause", "action", *(f"{name.lower()}_after" for name in RATINGS))
        kept = tuple(each for each in kept if each.name not in copied)
        caption += " Row leads to the rest of a mode on its own sheet."
    return Table("modes", "Failure modes, worst first", kept, caption)


def components_table(ranking: Ranking) -> Table:
    by_item: dict[str, list[Ranked]] = {}
    for mode in ranking.modes:
        by_item.setdefault(mode.entry.full_name, []).append(mode)
    whole = math.fsum(mode.rpn or 0 for mode in ranking.modes)
    rows = []
    for item, modes in by_item.items():
        summed = None if modes[0].rpn is None else math.fsum(mode.rpn or 0 for mode in modes)
        share = summed / whole if summed is not None and whole else None
        rows.append((item, len(modes), modes[0].entry.name, modes[0].rank, modes[0].rpn, summed, share))
    heads: list[Head] = [
        ("component", "Item", "text"),
        ("modes", "Modes", "integer"),
        ("worst_mode", "Worst mode", "text"),
        ("rank", "Its rank", "integer"),
        ("highest_rpn", "Highest RPN", "number"),
        ("total_rpn", "Sum of RPNs", "number"),
        ("share", "Share of all", "percent"),
    ]
    return table_of(
        "components",
        "Items, by their worst mode",
        heads if ranking.has_rpn else heads[:4],
        (row[: 7 if ranking.has_rpn else 4] for row in rows),
        "",
    )


def criticality_table(ranking: Ranking, labels: Labels) -> Table | None:
    """MIL-STD-1629A adds the modes of an item only within one severity."""
    sums: dict[tuple[str, float], list[float]] = {}
    for mode in ranking.modes:
        if mode.criticality is not None and mode.ratings[0] is not None:
            sums.setdefault((mode.entry.full_name, mode.ratings[0]), []).append(mode.criticality)
    rows = sorted(((step, math.fsum(each), item) for (item, step), each in sums.items()), reverse=True)
    kind: Kind = "text" if any(rating == "Severity" for rating, _ in labels) else "number"
    heads: list[Head] = [
        ("component", "Item", "text"),
        ("severity", "Severity", kind),
        ("criticality", "Criticality", "number"),
    ]
    caption = "The sum over an item's modes of one severity. Compare only those of equal severity."
    body = [(item, _rating("Severity", step, labels), number) for step, number, item in rows]
    return table_of("criticality", "Item criticality", heads, body, caption) if body else None


def pareto_table(ranking: Ranking) -> Table | None:
    """By RPN, or else the criticalities of the highest severity."""
    modes = [mode for mode in ranking.modes if mode.rank]
    if ranking.has_rpn:
        title, label, values = "The highest RPNs", "RPN", [mode.rpn or 0 for mode in modes]
    else:
        values = [mode.criticality or 0 for mode in modes if mode.ratings[0] == modes[0].ratings[0]]
        title, label = "The most critical modes of the highest severity", "Criticality"
    if not (whole := math.fsum(values)):
        return None
    rows = zip(
        map(name_of, modes), values[:_BARS], (min(each / whole, 1.0) for each in accumulate(values)), strict=False
    )
    heads: list[Head] = [
        ("mode", "Failure mode", "text"),
        ("value", label, "number"),
        ("cumulative", "Cumulative share", "percent"),
    ]
    return table_of("pareto", title, heads, rows, "")


def matrix_table(ranking: Ranking, labels: Labels) -> Table | None:
    """How many modes have each severity and occurrence."""
    pairs = [(s, o) for s, o, _ in (mode.ratings for mode in ranking.modes) if s is not None and o is not None]
    if not pairs:
        return None
    highest = max(map(max, pairs))
    rows, columns = (_bands(RATINGS[k], [pair[k] for pair in pairs], labels, highest) for k in (0, 1))
    down, across = (
        {step: next(n for n, (top, _) in enumerate(bands) if step <= top) for step in {p[k] for p in pairs}}
        for k, bands in enumerate((rows, columns))
    )
    counts = Counter((down[s], across[o]) for s, o in pairs)
    order = range(len(rows) - 1, -1, -1)
    cells = [
        Column(
            f"occurrence_{column + 1}",
            label,
            [counts[row, column] or None for row in order],
            "integer",
            [math.sqrt((row + 1) * (column + 1) / (len(rows) * len(columns))) for row in order],
        )
        for column, (_, label) in enumerate(columns)
    ]
    severities = Column("severity", "Severity", [rows[row][1] for row in order], "text")
    caption = (
        "The number of modes with each severity (down) and occurrence (across). The shades are no acceptance limits."
    )
    return Table("matrix", "Severity and occurrence", (severities, *cells), caption)


def _bands(rating: str, steps: Sequence[float], labels: Labels, highest: float) -> list[tuple[float, str]]:
    """The top and the label of each row or column, from the lowest up."""
    used = sorted(set(steps))
    if (rating, used[0]) in labels:
        return [(step, labels[rating, step]) for step in used]
    if used[-1] <= _STEPS and all(step % 1 == 0 for step in used):
        return [(step, str(step)) for step in range(min(int(used[0]), 1), 6 if highest <= 5 else _STEPS + 1)]
    if len(used) <= _STEPS:
        return [(step, shown(step)) for step in used]
    top = 100 if _STEPS < used[-1] <= 100 else used[-1]
    tops = [*(top * band / _STEPS for band in range(1, _STEPS)), top]
    return [(each, f"to {each:.3g}") for each in tops]
