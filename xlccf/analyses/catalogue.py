"""The list of analyses. Each is a module of this package with `analyse(model, progress) -> Result`."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from xlccf.analyses.result import Result
from xlccf.model import SHARE_MODELS, InputError, Lifetime, Model, Problem, Progress, silent
from xlccf.model.availability import DUTY_LOGICS
from xlccf.model.design import asks_for_design
from xlccf.model.fmea import has_effect_classes, has_ratings

LEADING = ("design", "sil", "eventtree", "availability", "repair", "faulttree", "fmeda", "ugf", "survival")
"""The analyses whose figures come first: those whose input shows best what the model is for."""
_LARGE_TREE = 100


@dataclass(frozen=True)
class Analysis:
    name: str
    label: str
    """Its words on a button and a sheet's tab."""
    description: str
    by_default: Callable[[Model], bool]
    """Whether it runs when Settings lists no analyses."""

    def run(self, model: Model, progress: Progress = silent) -> Result:
        model.require_input(self.name)
        result: Result = import_module(f"xlccf.analyses.{self.name}").analyse(model, progress)
        return result


def _solvable(model: Model) -> bool:
    return model.top is not None and (model.settings.mission_time is not None or not model.needs_time)


def _suits_levels(model: Model) -> bool:
    """The fault tree solver alone takes a large tree, whose events appear in too many gates for the core."""
    return _solvable(model) and not (len(model.components) > _LARGE_TREE and _has_gates(model))


def _has_lifetimes(model: Model) -> bool:
    timed = _suits_levels(model) and model.settings.mission_time is not None
    return timed and all(isinstance(component.failure, Lifetime) for component in model.components)


def _has_factors(model: Model) -> bool:
    return _solvable(model) and any(group.model in (*SHARE_MODELS, "basic", "BFR") for group in model.groups)


def _has_gates(model: Model) -> bool:
    """Whether the top is a fault tree: it has gates, and its components have two states."""
    if not _solvable(model) or not any(block.gate for block in model.blocks):
        return False
    under = model.bottom_up([model.require_top()])
    binary = all(len({*model.component[name].levels} - {0}) < 2 for name in under if name in model.component)
    blocks = [model.block[name] for name in under if name in model.block]
    return binary and any(each.gate for each in blocks) and all(each.logic not in DUTY_LOGICS for each in blocks)


def _has_upkeep(model: Model) -> bool:
    return model.top is not None and model.has_upkeep


ANALYSES = {
    analysis.name: analysis
    for analysis in (
        Analysis(
            "ugf", "Reliability", "Multi-state reliability, importance and the cost of each cause.", _suits_levels
        ),
        Analysis("survival", "Survival", "The exact reliability over time, and the signature.", _has_lifetimes),
        Analysis("simulation", "Simulation", "Reliability over time by Monte Carlo.", lambda model: False),
        Analysis("repair", "Repair", "Availability, and the cheapest crew policy.", lambda model: bool(model.repair)),
        Analysis("bayes", "Diagnosis", "What is to blame, given the evidence.", lambda model: bool(model.evidence)),
        Analysis(
            "allocation",
            "Allocation",
            "The failure rates that would meet the goal.",
            lambda model: model.settings.goal_reliability is not None and (bool(model.modes) or not model.choices),
        ),
        Analysis("sil", "SIL", "The PFD of a proof-tested safety function.", lambda model: bool(model.subsystems)),
        Analysis("faulttree", "Fault tree", "The top probability and leading cut sets.", _has_gates),
        Analysis("estimation", "Estimation", "Alpha factors from counted events.", lambda model: bool(model.events)),
        Analysis("ccf", "CCF factors", "Each group's Q_k, and its factors in the other models.", _has_factors),
        Analysis("availability", "Availability", "Downtime from MTBF and MTTR, and what causes it.", _has_upkeep),
        Analysis("eventtree", "Event tree", "The frequency of each sequence.", lambda model: bool(model.sequences)),
        Analysis("fmea", "FMEA", "Failure modes, ranked by their ratings.", has_ratings),
        Analysis("fmeda", "FMEDA", "Rates by class, SFF and diagnostic coverage.", has_effect_classes),
        Analysis("design", "Design", "The best design for a budget, or the cheapest for a goal.", asks_for_design),
        Analysis("lifefit", "Life data", "Distributions fitted to observed lives.", lambda m: bool(m.life_data)),
        Analysis("uncertainty", "Uncertainty", "Percentiles of the main figures.", lambda m: bool(m.uncertainty)),
        Analysis("scenarios", "Scenarios", "What-if cases side by side, and sweeps.", lambda m: bool(m.scenarios)),
    )
}


def chosen(model: Model) -> list[Analysis]:
    """The analyses that Settings lists, else those that the model has the data for."""
    names = dict.fromkeys(model.settings.analyses)
    unknown = [name for name in names if name not in ANALYSES]
    if unknown:
        raise InputError(*(Problem(f'There is no analysis "{n}".', f"Use {', '.join(ANALYSES)}.") for n in unknown))
    analyses = [ANALYSES[name] for name in names] or [
        each for each in ANALYSES.values() if each.by_default(model) and each.name not in dict(model.obstacles)
    ]
    if not analyses:
        if model.obstacles:
            raise InputError(*(problem for _, problem in model.obstacles))
        model.require_top()
        model.require_mission_time()
    return analyses
