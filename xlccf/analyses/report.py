"""All the results of one run, with what a Summary says about them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlccf.analyses.assumptions import occurrence_notes
from xlccf.analyses.catalogue import ANALYSES, LEADING
from xlccf.analyses.result import Result, Table
from xlccf.model import Model, Problem
from xlccf.version import __version__

AGREEMENT = 1e-9
"""The relative difference within which two exact methods agree."""
_FOLLOWING = ("simulation", "allocation", "uncertainty", "scenarios", "fmea", "bayes", "lifefit", "estimation", "ccf")


@dataclass(frozen=True)
class CrossCheck:
    """The same unreliability by each exact method that ran."""

    unreliabilities: dict[str, float]

    @property
    def agrees(self) -> bool:
        first, *others = self.unreliabilities.values()
        return all(math.isclose(first, other, rel_tol=AGREEMENT, abs_tol=1e-300) for other in others)

    def __str__(self) -> str:
        if self.agrees:
            names = ", ".join(map(label, self.unreliabilities))
            value = next(iter(self.unreliabilities.values()))
            return f"The exact methods ({names}) agree to nine digits on an unreliability of {value:.9g}."
        values = ", ".join(f"{label(name)} {value:.12g}" for name, value in self.unreliabilities.items())
        return f"THE EXACT METHODS DISAGREE on the unreliability: {values}. Do not use these figures."


def label(analysis: str) -> str:
    """An analysis's name for a reader, and that of its sheet."""
    return ANALYSES[analysis].label if analysis in ANALYSES else analysis.capitalize()


def new_findings(results: Mapping[str, Result]) -> dict[str, tuple[str, ...]]:
    """Each result's findings, without those that an earlier one has made."""
    said: set[str] = set()
    new = {}
    for name, result in results.items():
        new[name] = tuple(finding for finding in result.findings if finding not in said)
        said.update(result.findings)
    return new


@dataclass(frozen=True, eq=False, repr=False)
class Report(Mapping[str, Result]):
    """The results of one run by analysis, as in `report["ugf"]`."""

    title: str
    results: dict[str, Result]
    fingerprint: str
    """Changes whenever the model does."""
    notes: tuple[str, ...] = ()
    """What reading the workbook assumed."""
    warnings: tuple[Problem, ...] = ()
    """Every doubt of the run, the results' own included, with sheet and cell."""
    columns: Table | None = None
    """How each column of the workbook was read."""
    model: Model = field(default_factory=Model)
    left_out: Mapping[str, tuple[Problem, ...]] = field(default_factory=dict)
    """Each analysis that would have run and could not, with the reasons."""

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a reader must know before trusting the answers."""
        own = [caution for name in ranked(self) for caution in self[name].cautions]
        rated = [
            note
            for note in occurrence_notes(self.model)
            if any(name not in ("fmea", "formulas") or note in result.notes for name, result in self.results.items())
        ]
        return tuple(dict.fromkeys([*rated, *own]))

    @property
    def cross_check(self) -> CrossCheck | None:
        found = {name: each.unreliability for name, each in self.results.items() if each.unreliability is not None}
        return CrossCheck(found) if len(found) > 1 else None

    def __getitem__(self, name: str) -> Result:
        return self.results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __repr__(self) -> str:
        return f"<Report {self.title!r}: {', '.join(self)}>"

    def to_json(self) -> dict[str, Any]:
        """Each result under the name of its analysis, and the rest under "summary"."""
        check = self.cross_check
        summary = {
            "title": self.title,
            "version": __version__,
            "fingerprint": self.fingerprint,
            "method": "; ".join(f"{name}: {result.method}" for name, result in self.results.items()),
            "methods_agree": check.agrees if check else None,
            "notes": list(self.notes),
            "warnings": [str(warning) for warning in self.warnings],
            "cautions": list(self.cautions),
            "left_out": {name: list(map(str, problems)) for name, problems in self.left_out.items()},
            "columns": self.columns.to_json() if self.columns else [],
        }
        return {name: result.to_json() for name, result in self.results.items()} | {"summary": summary}


def ranked(report: Report) -> list[str]:
    """The names of the results, from the one that answers the model's own question down."""
    order = [*LEADING, *_FOLLOWING]

    def move(name: str, before: str) -> None:
        order.remove(name)
        order.insert(order.index(before), name)

    if not any(block.gate for block in report.model.blocks):
        move("faulttree", before="simulation")
    if "allocation" in report and not report["allocation"].meets_goal:
        move("allocation", before="ugf")
    if not report.model.blocks:
        move("fmea", before="ugf")
    if len(report.model.components) <= 1:
        move("lifefit", before="ugf")
    return sorted(report, key=lambda name: order.index(name) if name in order else len(order) + (name == "formulas"))
