"""An FMEA's failure modes, ranked."""

from collections.abc import Iterator
from itertools import groupby, islice

from xlccf.analyses.fmea.tables import (
    Labels,
    components_table,
    criticality_table,
    matrix_table,
    modes_table,
    name_of,
    pareto_table,
)
from xlccf.analyses.numbers import brief, shown
from xlccf.analyses.result import Chart, Figure, Result, Series, Table
from xlccf.model import Model, Progress, quoted
from xlccf.model.fmea import RATINGS, worksheet_of
from xlccf.model.problems import in_words
from xlccf.solvers.fmea import Ranked, Ranking, rank

_MOST_OF_THE_RISK = 0.8
_KEY_ROWS = 8


def analyse(model: Model, progress: Progress) -> Result:
    ranking, sheet = rank(model), worksheet_of(model)
    labels = {(rating, step): text for rating, step, text in sheet.labels}
    ranked = [mode for mode in ranking.modes if mode.rank]
    modes, pareto = modes_table(ranking, labels), pareto_table(ranking)
    tables = (
        modes,
        components_table(ranking),
        matrix_table(ranking, labels),
        criticality_table(ranking, labels),
        pareto,
    )
    factors = " x ".join(name for name, used in zip(RATINGS, ranking.rated, strict=True) if used)
    order = f"RPN = {factors}" if ranking.has_rpn else factors.split()[0].lower()
    by_criticality = not ranking.has_rpn and pareto is not None
    shows = ("rpn", "rpn_after") if ranking.has_rpn else ("criticality",)
    keys = ("component", "failure_mode", "severity", *shows, "occurrence", "detection", "rank")
    return Result(
        "FMEA: failure modes by risk",
        f"exact: the modes ranked by {order}{', and then by criticality' * by_criticality}",
        tuple(_figures(ranking)),
        tuple(table for table in tables if table is not None),
        tuple(_charts(pareto)),
        findings=tuple(_findings(ranking, ranked, labels)),
        notes=tuple(_notes(model, ranking)),
        answer=_answer(ranking, ranked, labels),
        key_table=("modes", *_key_columns(modes, keys)),
        cautions=(*_unranked(ranking), *sheet.description),
    )


def _key_columns(modes: Table, wanted: tuple[str, ...]) -> list[str]:
    """The first seven that have anything to show, in the table's order."""
    filled = [each.name for each in modes.columns if any(value not in (None, "") for value in each.values[:_KEY_ROWS])]
    chosen = [name for name in wanted if name in filled][:7]
    return [name for name in filled if name in chosen]


def _figures(ranking: Ranking) -> Iterator[Figure]:
    rpns = [(mode.rpn, mode.rpn_after) for mode in ranking.modes if mode.rpn is not None]
    acted = any(after is not None for _, after in rpns)
    now = [rpn for rpn, _ in rpns]
    later = [rpn if after is None else after for rpn, after in rpns] if acted else []
    yield Figure("mode_count", "Failure modes", len(ranking.modes), "integer", headline=True)
    yield Figure("highest_rpn", "Highest RPN", max(now, default=None), headline=bool(now))
    yield Figure("highest_rpn_after", "Highest RPN after actions", max(later, default=None), headline=acted)
    yield Figure("total_rpn", "Sum of the RPNs", sum(now) if now else None)
    yield Figure("total_rpn_after", "Sum of the RPNs after actions", sum(later) if later else None)


def _charts(pareto: Table | None) -> Iterator[Chart]:
    if pareto is not None and len(pareto) > 1:
        what = pareto.columns[1].label
        yield Chart(pareto.title, "pareto", "pareto", "mode", (Series("value"), Series("cumulative")), "", what)


def _rating(mode: Ranked, kind: int, labels: Labels) -> str:
    step = mode.ratings[kind] or 0
    return f"{RATINGS[kind].lower()} {labels.get((RATINGS[kind], step)) or shown(step)}"


def _answer(ranking: Ranking, ranked: list[Ranked], labels: Labels) -> str:
    if not ranked:
        return "No failure mode has all its ratings, so none is ranked."
    worst, ties = ranked[0], sum(mode.rank == 1 for mode in ranked) - 1
    ratings = in_words([_rating(worst, kind, labels) for kind, step in enumerate(worst.ratings) if step is not None])
    if ranking.has_rpn:
        measure = f"an RPN of {shown(worst.rpn)} ({ratings})"
    else:
        measure = ratings + ("" if worst.criticality is None else f" and a criticality of {brief(worst.criticality)}")
    among = f"The worst of {len(ranked):,} ranked failure modes" if len(ranked) > 1 else "The one ranked failure mode"
    return f'{among} is "{name_of(worst)}", with {measure}.' + f" It shares that rank with {ties:,} more." * (ties > 0)


def _findings(ranking: Ranking, ranked: list[Ranked], labels: Labels) -> Iterator[str]:
    if differing := [mode for mode in ranking.modes if _differs(mode)]:
        first = differing[0]
        own, product = _differs(first) or (0, 0)
        yield (
            f"The sheet's own RPN is not the product of its ratings in {_count(len(differing), 'row')}: "
            f'"{name_of(first)}" has {shown(own)} for {shown(product)}. The products are used.'
        )
    if not ranking.has_rpn:
        yield from _by_severity(ranked, labels)
    if not ranking.has_rpn or len(ranked) < 2:
        return
    highest = max(mode.ratings[0] or 0 for mode in ranking.modes)
    severe = [mode for mode in ranking.modes[_KEY_ROWS:] if highest and mode.ratings[0] == highest]
    if severe and any(mode.ratings[0] != highest for mode in ranked):
        names = quoted(list(dict.fromkeys(map(name_of, severe))), 2)
        yield f"A low RPN can hide a severe mode. Further down, with {_rating(severe[0], 0, labels)}: {names}."
    whole = sum(mode.rpn or 0 for mode in ranked)
    if acted := [mode for mode in ranked if mode.rpn_after is not None]:
        left = max(ranked, key=_remaining)
        yield (
            f"Actions on {_count(len(acted), 'mode')} take the sum of the RPNs from {shown(whole)} to "
            f'{shown(sum(map(_remaining, ranked)))}. The worst is then "{name_of(left)}", at {shown(_remaining(left))}.'
        )
    so_far = 0.0
    for count, mode in enumerate(ranked[:-1], 1):
        if whole and (so_far := so_far + (mode.rpn or 0)) >= _MOST_OF_THE_RISK * whole:
            share = brief(so_far / whole, "percent")
            yield f"The worst {count:,} of the {len(ranked):,} modes hold {share} of the sum of the RPNs."
            break


def _by_severity(ranked: list[Ranked], labels: Labels) -> Iterator[str]:
    """The most critical mode of each of the highest severities."""
    for _, alike in islice(groupby(ranked, lambda mode: mode.ratings[0]), 3):
        modes = list(alike)
        if whole := sum(mode.criticality or 0 for mode in modes):
            share = brief((modes[0].criticality or 0) / whole, "percent")
            yield f'"{name_of(modes[0])}" makes {share} of the criticality at {_rating(modes[0], 0, labels)}.'


def _differs(mode: Ranked) -> tuple[float, float] | None:
    pairs = ((mode.entry.sheet_rpn, mode.rpn), (mode.entry.sheet_rpn_after, mode.rpn_after))
    return next(((own, ours) for own, ours in pairs if own is not None and ours is not None and own != ours), None)


def _remaining(mode: Ranked) -> float:
    return (mode.rpn or 0) if mode.rpn_after is None else mode.rpn_after


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _unranked(ranking: Ranking) -> Iterator[str]:
    if left := [mode for mode in ranking.modes if not mode.rank]:
        names = quoted(list(dict.fromkeys(map(name_of, left))), 3)
        lack = "a rating" if ranking.has_rpn else "a severity, a rate or a time"
        yield f"Not ranked, for lack of {lack}: {names}. Any of them may be worse than those that are."


def _notes(model: Model, ranking: Ranking) -> Iterator[str]:
    if ranking.has_rpn:
        yield "An RPN orders the modes, and is no measure of risk: twice the RPN is not twice the risk."
    if any(mode.entry.again for mode in ranking.modes):
        yield "Each further cause or effect of a mode is ranked by itself, with the mode's ratings for its blanks."
    if any(mode.criticality is not None for mode in ranking.modes):
        per = "" if ranking.timed else f" With no operating or mission time, it is per {model.settings.time_unit}."
        yield f"Criticality is effect probability (blank: 1) x the mode's rate x operating time, over all units.{per}"
