"""The ranking of an FMEA's modes: by risk priority number, or by the criticality of MIL-STD-1629A."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from xlccf.model import About, InputError, Model, Problem
from xlccf.model.fmea import RATINGS, UNRATED, Entry, Ratings, whole_rate, worksheet_of


@dataclass(slots=True)
class Ranked:
    entry: Entry
    ratings: Ratings
    rpn: float | None
    after: Ratings | None
    """None where the row has no rating after actions."""
    rpn_after: float | None
    criticality: float | None
    rank: int | None = None
    """1 is the worst, and equals share a rank. None where a rating is missing."""


@dataclass(frozen=True)
class Ranking:
    modes: list[Ranked]
    """The worst first, and those without a rank last."""
    rated: tuple[bool, ...]
    """Whether the worksheet has each rating."""
    has_rpn: bool
    timed: bool
    """Whether the criticalities are over an operating time, rather than per unit of time."""


def filled_in(entries: Iterable[Entry]) -> Iterator[tuple[Ratings, Ratings | None]]:
    """Each row's ratings before and after actions. A blank is that of its mode's row above, or as it was before."""
    above = UNRATED
    for entry in entries:
        above = _or_else(entry.ratings, above) if entry.again else entry.ratings
        yield above, None if entry.after == UNRATED else _or_else(entry.after, above)


def _or_else(ratings: Ratings, others: Ratings) -> Ratings:
    return tuple(other if own is None else own for own, other in zip(ratings, others, strict=True))


def rpn_of(ratings: Ratings, rated: Sequence[bool]) -> float | None:
    """The product of the ratings that the worksheet has, or None if one is blank."""
    product = 1.0
    for rating in compress(ratings, rated):
        if rating is None:
            return None
        product *= rating
    return product if product.is_integer() else float(f"{product:.14g}")


def rank(model: Model) -> Ranking:
    model.require_input("fmea")
    entries = [entry for entry in worksheet_of(model).entries if not _only_words(entry)]
    rated = tuple(any(entry.ratings[kind] is not None for entry in entries) for kind in range(len(RATINGS)))
    if not any(rated):
        remedy = "Add an FMEA table with the columns Component, Failure mode, Severity, Occurrence and Detection."
        raise InputError(Problem("There are no rated failure modes to rank.", remedy, About("FMEA")))
    timed = model.settings.mission_time is not None or any(entry.operating_time is not None for entry in entries)
    numbers = list(_criticalities(model, entries, timed)) if rated[0] else [None] * len(entries)
    has_rpn = sum(rated) > 1 and (rated[1] or all(number is None for number in numbers))
    modes = []
    for entry, (before, after), number in zip(entries, filled_in(entries), numbers, strict=True):
        later = rpn_of(after, rated) if after else entry.sheet_rpn_after
        rpns = (rpn_of(before, rated), later) if has_rpn else (None, None)
        modes.append(Ranked(entry, before, rpns[0], after, rpns[1], number))
    return Ranking(_in_order(modes, has_rpn, rated.index(True)), rated, has_rpn, timed)


def _only_words(entry: Entry) -> bool:
    """Whether a row only goes on with the text of the row above."""
    figures = (entry.rate, entry.share, entry.effect_probability)
    return entry.again and entry.ratings == entry.after == UNRATED and figures == (None, None, None)


def _criticalities(model: Model, entries: Iterable[Entry], timed: bool) -> Iterator[float | None]:
    """Effect probability x the mode's rate x operating time. A further effect counts by its own probability only."""
    above: float | None = None
    item, time = None, None
    for entry in entries:
        own = whole_rate(model, entry)
        above = above if entry.again and own is None else own
        rate = above if entry.effect_probability is not None else own
        if entry.operating_time is not None or entry.full_name != item:
            item, time = entry.full_name, entry.operating_time
        length = (model.settings.mission_time if time is None else time) if timed else 1.0
        chance = 1.0 if entry.effect_probability is None else entry.effect_probability
        yield None if rate is None or length is None else float(f"{chance * rate * length:.14g}")


def _in_order(modes: list[Ranked], has_rpn: bool, first: int) -> list[Ranked]:
    """By RPN, or else by severity and then criticality. Among equals the more severe come first."""
    critical = any(mode.criticality is not None for mode in modes)

    def measure(mode: Ranked) -> tuple[float | None, ...]:
        return (mode.rpn,) if has_rpn else (mode.ratings[first], mode.criticality if critical else 0)

    def badness(mode: Ranked) -> tuple[float, ...]:
        own = measure(mode)
        return (None not in own, *(each or 0 for each in (*own, *mode.ratings)))

    modes.sort(key=badness, reverse=True)
    last, place = None, 0
    for position, mode in enumerate(modes, 1):
        if None not in (own := measure(mode)):
            last, place = own, place if own == last else position
            mode.rank = place
    return modes
