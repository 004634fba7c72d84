"""The headline figures of the other analyses by the cheapest route, for uncertainty and scenarios to vary."""

from collections.abc import Mapping
from functools import partial

from xlccf.analyses.catalogue import ANALYSES, LEADING
from xlccf.analyses.headlines import reliability, trees, upkeep
from xlccf.analyses.headlines.probe import Headline, Probe, in_full
from xlccf.model import Model

__all__ = ["Headline", "Probe", "covered", "labels_of", "probes_of"]

_WITHOUT_FIGURES = ("uncertainty", "scenarios", "lifefit", "estimation", "ccf")
_WORK_IN_FULL = {"design": 1e7, "allocation": 2e6}
"""For each row of the model."""
_PROBES: dict[str, tuple[Probe, ...]] = {**reliability.PROBES, **trees.PROBES, **upkeep.PROBES}


def covered(model: Model) -> tuple[list[str], list[str]]:
    """The analyses that Settings lists, else those that the model has the data for; and notes on that choice."""
    stopped, notes = dict(model.obstacles), []
    names = [name for name in model.settings.analyses if name not in _WITHOUT_FIGURES] or [
        name for name, each in ANALYSES.items() if name not in (*_WITHOUT_FIGURES, *stopped) and each.by_default(model)
    ]
    if "simulation" in names:
        notes.append("The exact reliability stands in for the simulation's, which would only add its sampling error.")
    names = list(dict.fromkeys("ugf" if name == "simulation" else name for name in names))
    return sorted(names, key=lambda name: LEADING.index(name) if name in LEADING else len(LEADING)), notes


def probes_of(model: Model, analysis: str) -> tuple[Probe, ...]:
    """An analysis with no shorter route is run in full."""
    return _PROBES.get(analysis) or (Probe(partial(in_full, analysis, _WORK_IN_FULL.get(analysis, 1e6))),)


def labels_of(figures: Mapping[str, Headline]) -> dict[str, str]:
    """Words for a table that tell these figures apart, by their full names. Those that repeat another come last."""
    repaired = any(name.startswith(("availability.", "repair.")) for name in figures)
    first: dict[str, str] = {}
    again = {}
    for name, each in figures.items():
        analysis = name.partition(".")[0]
        label = each.with_unit + ", if nothing is repaired" * (repaired and analysis in ("ugf", "survival"))
        if first.setdefault(label, name) != name:
            again[name] = f"{label}, by {ANALYSES[analysis].label}"
    return {name: label for label, name in first.items()} | again
