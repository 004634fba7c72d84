"""An FMEDA: failure rates by class, and the metrics of IEC 61508 and ISO 26262."""

import math
from collections.abc import Iterator

from xlccf.analyses.numbers import brief
from xlccf.analyses.result import Chart, Figure, Result, Series, Table
from xlccf.analyses.rows import Head, table_of
from xlccf.model import Exponential, Model, Progress, quoted
from xlccf.model.fmea import Entry
from xlccf.solvers.fmeda import ASIL_TARGETS, ClassRates, asil_met, classed_modes, figures_of, total

_Modes = list[tuple[Entry, ClassRates]]
_BARS = 10
_FIT = 1e9
_CLASSES = ("safe", "detected", "undetected", "no_effect")
_LABELS = ("Safe", "Dangerous detected", "Dangerous undetected", "No effect")


def analyse(model: Model, progress: Progress) -> Result:
    modes = sorted(classed_modes(model), key=lambda mode: -mode[1].undetected)
    rates, known = total(each for _, each in modes), figures_of(model)
    lfm, iso_only = known["lfm"], known["safe_rate"] is None
    asil = None if lfm is None or rates.spfm is None else asil_met(rates.spfm, lfm)
    unit, fit = f"per {model.settings.time_unit}", _FIT / model.settings.hours_per_unit
    figures = (
        *(
            Figure(f"{name}_rate", f"{label} rate", known[f"{name}_rate"], unit=unit, headline=name == "undetected")
            for name, label in zip(_CLASSES, _LABELS, strict=True)
        ),
        Figure("sff", "Safe failure fraction", known["sff"], "percent", headline=not iso_only),
        Figure("dc", "Diagnostic coverage", rates.dc, "percent", headline=True),
        Figure("spfm", "Single-point fault metric", rates.spfm, "percent", headline=iso_only),
        Figure("lfm", "Latent fault metric", lfm, "percent", headline=lfm is not None),
        Figure("latent_rate", "Latent fault rate", known["latent_rate"], unit=unit),
        Figure("asil", "Highest ASIL whose two metrics are met", asil, "text"),
    )
    parts = _components(modes, unit, fit)
    bars = (Series("undetected_fit", rows=range(min(len(parts), _BARS))),)
    iec = f"The safe failure fraction is {_percent(rates.sff)}, with a diagnostic coverage of {_percent(rates.dc)}"
    iso = _iso(rates, lfm, asil)
    return Result(
        "FMEDA: failure rates by class",
        "exact: sums of the modes' constant failure rates",
        figures,
        (parts, _modes(modes, unit)),
        (Chart("Dangerous undetected failures", "bar", "components", "component", bars, "", "FIT"),),
        findings=(*_largest(modes, rates), *([] if iso_only else [iso])),
        notes=tuple(_notes(modes, lfm is not None, iso_only)),
        answer=iso if iso_only else f"{iec} and {brief(rates.undetected * fit)} FIT dangerous and undetected.",
        key_table=("components", "component", "undetected_fit", "share", "dc", *([] if iso_only else ["sff"])),
        cautions=(*_left_out(model, modes), *(model.worksheet.description if model.worksheet else ())),
    )


def _percent(share: float | None) -> str:
    """With digits enough to tell it from a limit that it just misses."""
    limits = (0.6, 0.8, 0.9, 0.97, 0.99)
    return brief(share, "percent", min(limits, key=lambda limit: abs(limit - (share or 0))))


def _iso(rates: ClassRates, lfm: float | None, asil: str | None) -> str:
    start = f"By ISO 26262 the single-point fault metric is {_percent(rates.spfm)}"
    if lfm is None:
        return f"{start}. The latent fault metric needs the columns Multiple-point and Latent coverage."
    met = f"meets the targets of ASIL {asil}" if asil else f"misses the targets of ASIL {min(ASIL_TARGETS)}"
    return f"{start} and the latent fault metric {_percent(lfm)}, which {met}."


def _components(modes: _Modes, unit: str, fit: float) -> Table:
    by_item: dict[str, list[ClassRates]] = {}
    for entry, rates in modes:
        by_item.setdefault(entry.full_name, []).append(rates)
    sums = sorted(((item, total(each)) for item, each in by_item.items()), key=lambda each: -each[1].undetected)
    whole = math.fsum(rates.undetected for _, rates in sums)
    heads: list[Head] = [
        ("component", "Component", "text"),
        *_rate_heads(unit),
        ("undetected_fit", "Dangerous undetected (FIT)", "number"),
        ("share", "Share of all undetected", "percent"),
        ("dc", "Diagnostic coverage", "percent"),
        ("sff", "Safe failure fraction", "percent"),
    ]
    rows = (
        (item, *_by_class(r), r.undetected * fit, r.undetected / whole if whole else None, r.dc, r.sff)
        for item, r in sums
    )
    caption = "Each rate is that of all a component's units. One FIT is one failure in 1e9 hours."
    return table_of("components", "Components, by their dangerous undetected rate", heads, rows, caption)


def _modes(modes: _Modes, unit: str) -> Table:
    heads: list[Head] = [
        ("component", "Component", "text"),
        ("failure_mode", "Failure mode", "text"),
        ("effect_class", "Effect class", "text"),
        *_rate_heads(unit),
        ("latent_rate", f"Latent ({unit})", "number"),
    ]
    rows = (
        (entry.full_name, entry.name, entry.effect_class, *_by_class(rates), rates.latent) for entry, rates in modes
    )
    return table_of("modes", "Failure modes, by their dangerous undetected rate", heads, rows, "")


def _rate_heads(unit: str) -> list[Head]:
    return [(f"{name}_rate", f"{label} ({unit})", "number") for name, label in zip(_CLASSES, _LABELS, strict=True)]


def _by_class(rates: ClassRates) -> list[float]:
    return [getattr(rates, name) for name in _CLASSES]


def _largest(modes: _Modes, whole: ClassRates) -> Iterator[str]:
    for name, what in (("undetected", "dangerous undetected"), ("latent", "latent")):
        entry, rates = max(modes, key=lambda mode: getattr(mode[1], name))
        if rate := getattr(rates, name):
            mode = ": ".join(filter(None, (entry.full_name, entry.name)))
            yield f'"{mode}" makes {brief(rate / getattr(whole, name), "percent")} of the {what} rate.'


def _left_out(model: Model, modes: _Modes) -> Iterator[str]:
    """The components of which the modes cover less than the whole rate."""
    covered: dict[str, float] = {}
    for entry, rates in modes:
        for name in entry.members or (entry.item,):
            covered[name] = covered.get(name, 0.0) + math.fsum(_by_class(rates)) / max(len(entry.members), 1)
    if missing := [each.name for each in model.components if each.name not in covered]:
        yield f"The FMEDA leaves out {quoted(missing, 4)}, for lack of modes with an Effect class."
    rated = [
        (e.name, e.failure.rate) for e in model.components if isinstance(e.failure, Exponential) and not e.from_fmea
    ]
    if other := [name for name, rate in rated if not math.isclose(covered.get(name, rate), rate, rel_tol=0.01)]:
        yield f"The modes of {quoted(other, 4)} don't add up to the rate in Components. The modes' rates are used."


def _notes(modes: _Modes, latent: bool, iso_only: bool) -> Iterator[str]:
    if iso_only:
        yield "The sheet does not tell safe modes from those with no effect, so it gives no safe failure fraction."
    elif any(rates.no_effect for _, rates in modes):
        yield "No-effect modes count nowhere, but for multiple-point ones in the metrics of ISO 26262."
    if any(entry.effect_class == "dangerous" and entry.coverage is None for entry, _ in modes):
        yield "A dangerous mode with no Diagnostic coverage is undetected."
    if latent:
        yield "An ASIL also needs a rate of safety goal violations (PMHF) within its target, which is not worked out."
