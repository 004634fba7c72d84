"""Failure rates by effect class, and the metrics of IEC 61508 and ISO 26262 that follow from them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from operator import attrgetter

from xlccf.model import About, InputError, Model, Problem, quoted
from xlccf.model.fmea import Entry, unit_rate, whole_rate, worksheet_of

ASIL_TARGETS = {"D": (0.99, 0.9), "C": (0.97, 0.8), "B": (0.9, 0.6)}
"""The least single-point and latent fault metrics."""


@dataclass(frozen=True, slots=True)
class ClassRates:
    """In the model's time unit. `detected` and `undetected` are dangerous."""

    safe: float = 0.0
    detected: float = 0.0
    undetected: float = 0.0
    no_effect: float = 0.0
    harmless: float = 0.0
    """The part of `no_effect` that ISO 26262 counts, as safe or as multiple-point faults."""
    latent: float = 0.0

    @property
    def sff(self) -> float | None:
        return _share(self.safe + self.detected, self.undetected)

    @property
    def dc(self) -> float | None:
        return _share(self.detected, self.undetected)

    @property
    def spfm(self) -> float | None:
        return _share(self.safe + self.detected + self.harmless, self.undetected)

    @property
    def lfm(self) -> float | None:
        rest = self.safe + self.detected + self.harmless
        return max(1 - self.latent / rest, 0.0) if rest else None


def _share(part: float, rest: float) -> float | None:
    return part / (part + rest) if part + rest else None


def total(parts: Iterable[ClassRates]) -> ClassRates:
    return ClassRates(*map(math.fsum, zip(*map(attrgetter(*ClassRates.__slots__), parts), strict=True)))


def split(entry: Entry, rate: float) -> ClassRates:
    """A mode's rate by class. What diagnostics keep from being dangerous needs a second fault, and so may be latent."""
    if entry.effect_class == "dangerous":
        coverage = entry.coverage or 0.0
        kept = float(not entry.multiple_point) if entry.latent_coverage is None else entry.latent_coverage
        return ClassRates(0.0, rate * coverage, rate * (1 - coverage), latent=rate * coverage * (1 - kept))
    kept = (entry.coverage or 0.0) if entry.latent_coverage is None else entry.latent_coverage
    latent = rate * (1 - kept) * entry.multiple_point
    if entry.effect_class == "safe":
        return ClassRates(safe=rate, latent=latent)
    counted = entry.multiple_point or entry.effect_class == "not dangerous"
    return ClassRates(no_effect=rate, harmless=rate * counted, latent=latent)


def classed_modes(model: Model) -> list[tuple[Entry, ClassRates]]:
    """Each mode that has an effect class, with its rates in all the units of its item."""
    model.require_input("fmeda")
    entries = [entry for entry in worksheet_of(model).entries if entry.effect_class]
    if not entries:
        remedy = "Give each mode in FMEA an Effect class, and a Failure rate or its Share of its component's."
        raise InputError(Problem("No failure mode has an effect class.", remedy, About("FMEA")))
    return [(entry, split(entry, whole_rate(model, entry) or 0.0)) for entry in entries]


def class_rates(model: Model, names: Iterable[str]) -> ClassRates:
    """The sums over these components, or items of the worksheet, each counted once."""
    wanted = {name.casefold(): name for name in names}
    parts, found = [], set()
    for entry, rates in classed_modes(model):
        if entry.parent and entry.item.casefold() in wanted:
            raise _unclear(model, entry.item)
        if entry.full_name.casefold() in wanted:
            parts.append(rates)
            found |= {name.casefold() for name in (entry.full_name, *entry.members)}
        else:
            members = [name for name in entry.members if name.casefold() in wanted]
            parts += [split(entry, unit_rate(model, entry, name) or 0.0) for name in members]
            found |= {name.casefold() for name in members}
    if lacking := [name for key, name in wanted.items() if key not in found]:
        cause = f"The FMEDA has no mode of {quoted(lacking)}."
        remedy = "Check the name, or give it rows in FMEA with an Effect class."
        raise InputError(
            Problem(cause, remedy, About("Components", lacking[0]) if lacking[0] in model.component else None)
        )
    return total(parts)


def _unclear(model: Model, item: str) -> InputError:
    entries = (each for each in worksheet_of(model).entries if each.item.casefold() == item.casefold())
    names = quoted(list(dict.fromkeys(each.full_name for each in entries)), 4)
    return InputError(Problem(f'The FMEDA has several items named "{item}": {names}.', "Name those meant in full."))


def figures_of(model: Model, names: Iterable[str] | None = None) -> dict[str, float | None]:
    """Of these components, or of all. A figure is None where the worksheet does not say what it needs."""
    rates = total(each for _, each in classed_modes(model)) if names is None else class_rates(model, names)
    entries = worksheet_of(model).entries
    latent = any(each.multiple_point or each.latent_coverage is not None for each in entries)
    classes = {each.effect_class for each in entries}
    told = "safe" in classes or "not dangerous" not in classes
    return {
        "safe_rate": rates.safe if told else None,
        "detected_rate": rates.detected,
        "undetected_rate": rates.undetected,
        "no_effect_rate": rates.no_effect if told else None,
        "latent_rate": rates.latent if latent else None,
        "sff": rates.sff if told else None,
        "dc": rates.dc,
        "spfm": rates.spfm,
        "lfm": rates.lfm if latent else None,
    }


def asil_met(spfm: float, lfm: float) -> str | None:
    """The highest ASIL whose targets both metrics meet."""
    met = (name for name, least in ASIL_TARGETS.items() if spfm >= least[0] - 1e-12 and lfm >= least[1] - 1e-12)
    return next(met, None)
