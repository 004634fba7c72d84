"""The rows of an FMEA: as a source of failure rates, and as a worksheet to rank and to sort into classes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from xlccf.model.failure import Exponential

if TYPE_CHECKING:
    from xlccf.model.system import Model

RATINGS = ("Severity", "Occurrence", "Detection")
Ratings = tuple[float | None, ...]
"""Severity, occurrence and detection. The higher is the worse."""
UNRATED: Ratings = (None, None, None)
EffectClass = Literal["", "safe", "dangerous", "no effect", "not dangerous"]
"""`not dangerous` is all that a sheet in the form of ISO 26262 tells: safe there, and of no effect for IEC 61508."""


@dataclass(frozen=True)
class FailureMode:
    item: str
    """A component or a group."""
    name: str
    severity: float | None = None
    occurrence: float | None = None
    detection: float | None = None
    rate: float | None = None
    """The rate as given, else from `occurrence`; None where the row has neither."""
    rate_given: bool = False


@dataclass(frozen=True)
class Words:
    effect: str = ""
    cause: str = ""
    action: str = ""
    sheet: str = field(default="", compare=False)
    row: int | None = field(default=None, compare=False)
    """Its number on the sheet."""


_NO_WORDS = Words()


@dataclass(frozen=True)
class Entry:
    """One row of a worksheet. Its item need not be a component, and its ratings may be on any scale."""

    item: str
    name: str
    ratings: Ratings = UNRATED
    rate: float | None = None
    """Of this mode in one unit. Never from a rating."""
    again: bool = False
    """Whether it is one more cause or effect of the mode above, whose ratings then fill its blanks."""
    after: Ratings = UNRATED
    """The ratings after actions."""
    sheet_rpn: float | None = None
    """The sheet's own RPN, where it is not the product of the ratings."""
    sheet_rpn_after: float | None = None
    count: int = 1
    members: tuple[str, ...] = ()
    """The components that its item stands for, where those are other names than its own."""
    share: float | None = None
    """Its share of its components' own rate, in place of `rate`."""
    effect_probability: float | None = None
    operating_time: float | None = None
    effect_class: EffectClass = ""
    coverage: float | None = None
    multiple_point: bool = False
    latent_coverage: float | None = None
    description: Words = _NO_WORDS
    parent: str = ""
    """Where its item is, if an item elsewhere has the same name."""

    @property
    def full_name(self) -> str:
        """Of its item."""
        return ": ".join(filter(None, (self.parent, self.item)))


@dataclass(frozen=True)
class Worksheet:
    entries: tuple[Entry, ...] = ()
    labels: tuple[tuple[str, float, str], ...] = ()
    """For scales of letters, classes or words: a rating's name, a step, and how the sheet writes it."""
    description: tuple[str, ...] = ()
    """What a reader of the ranking must know of how the sheet was read."""

    @property
    def items(self) -> list[str]:
        """Those that have a rating or a rate."""
        return list(dict.fromkeys(e.item for e in self.entries if e.ratings != UNRATED or e.rate is not None))

    def only_describes(self, modes: Iterable[FailureMode]) -> bool:
        """Whether it has no figure but those of these modes."""
        known = {*entries_of(modes)}
        return all(replace(each, again=False, description=_NO_WORDS) in known for each in _singly(self.entries))


def _singly(entries: Iterable[Entry]) -> Iterable[Entry]:
    return (replace(each, item=name, count=1, members=()) for each in entries for name in each.members or (each.item,))


def entries_of(modes: Iterable[FailureMode]) -> tuple[Entry, ...]:
    return tuple(
        Entry(m.item, m.name, (m.severity, m.occurrence, m.detection), m.rate if m.rate_given else None) for m in modes
    )


def worksheet_of(model: "Model") -> Worksheet:
    return model.worksheet or Worksheet(entries_of(model.modes))


def unit_rate(model: "Model", entry: Entry, name: str) -> float | None:
    """The rate of a mode in one of its components."""
    if entry.share is None:
        return entry.rate
    failure = model.component[name].failure
    return entry.share * failure.rate if isinstance(failure, Exponential) else None


def whole_rate(model: "Model", entry: Entry) -> float | None:
    """The rate of a mode in all the units of its item."""
    if entry.share is None:
        return None if entry.rate is None else entry.rate * entry.count
    return sum(unit_rate(model, entry, name) or 0.0 for name in entry.members or (entry.item,))


def has_ratings(model: "Model") -> bool:
    """Whether there is something to rank. Beside a structure, a severity alone only weighs the items in allocation."""
    entries = worksheet_of(model).entries
    rated = sum(any(each.ratings[kind] is not None for each in entries) for kind in range(len(RATINGS)))
    critical = any(each.ratings[0] is not None and (each.rate, each.share) != (None, None) for each in entries)
    return rated > 1 or critical or (rated == 1 and model.top is None and not has_effect_classes(model))


def has_effect_classes(model: "Model") -> bool:
    return model.worksheet is not None and any(entry.effect_class for entry in model.worksheet.entries)
