"""The headline figures of the typed model and of each step of each scenario."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlccf.analyses.catalogue import ANALYSES
from xlccf.analyses.headlines import Headline, covered, probes_of
from xlccf.analyses.numbers import shown
from xlccf.model import About, InputError, Model, Problem, Progress
from xlccf.model.scenarios import Scenario
from xlccf.solvers.scenarios import case_model

BASE = "As typed"


@dataclass(frozen=True)
class Case:
    scenario: str
    at: float | None
    """The value of its first sweep."""
    figures: dict[str, Headline]

    def value(self, name: str) -> float:
        return float(np.asarray(self.figures[name].value, float).item()) if name in self.figures else math.nan

    def differs(self, other: "Case", name: str) -> bool:
        own = self.value(name)
        return not math.isnan(own) and not math.isclose(own, other.value(name), rel_tol=1e-10)

    def meets(self, name: str) -> bool:
        return name in self.figures and self.figures[name].is_met_by(self.value(name))


def solve_cases(
    model: Model, scenarios: Sequence[Scenario], progress: Progress, only: str = ""
) -> tuple[Case, list[Case], list[Problem]]:
    """For every analysis that each case runs, or for one. The problems say why any figures are missing."""
    steps = [(each, step) for each in scenarios for step in range(each.steps)]
    for scenario, step in steps:
        progress("Checking each scenario", 0)
        case_model(model, scenario, step)  # every refusal comes before any long work
    missing: dict[tuple[str, str], Problem] = {}

    def solved(name: str, at: float | None, case: Model) -> Case:
        figures: dict[str, Headline] = {}
        for analysis in [only] if only else covered(case)[0]:
            try:
                case.require_input(analysis)
                for probe in probes_of(case, analysis):
                    figures |= {f"{analysis}.{each.name}": each for each in probe.prepare(case, progress).figures({})}
            except InputError as error:
                where, first = f'"{name}"' + ("" if at is None else f" at {shown(at)}"), error.problems[0]
                cause = f"{ANALYSES[analysis].label} has no figures for {where}. {first.cause}"
                if (BASE, analysis) not in missing:
                    about = first.about if case is model else About("Scenarios", name, "Value")
                    missing.setdefault((name, analysis), Problem(cause, first.remedy, about))
        return Case(name, at, figures)

    base, cases = solved(BASE, None, model), []
    for done, (scenario, step) in enumerate(steps):
        progress("Solving each scenario", done / len(steps))
        at = float(scenario.swept.at(step)) if scenario.swept else None
        cases.append(solved(scenario.name, at, case_model(model, scenario, step)))
    return base, cases, list(missing.values())
