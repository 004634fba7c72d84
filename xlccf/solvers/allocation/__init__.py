"""Reliability allocation from the FMEA, with each common cause as an item of its own (Mohammadi et al. 2018)."""

import math

from xlccf.model import About, Floats, InputError, Model, Problem
from xlccf.solvers import core
from xlccf.solvers.allocation.items import Items
from xlccf.solvers.allocation.sharing import by_criticality, pass_down

__all__ = ["Items", "allocate", "goal_hazard", "verified"]


def goal_hazard(model: Model, goal: float | None = None) -> float:
    """-ln of the goal reliability, by default the model's."""
    goal = model.settings.goal_reliability if goal is None else goal
    if goal is None:
        about = About("Settings", "Goal reliability")
        raise InputError(Problem("Allocation needs a goal.", 'Give a "Goal reliability" in Settings.', about))
    return -math.log(goal) if goal else math.inf


def allocate(items: Items, goal: float) -> Floats:
    """The hazard of each item and unit that meets the goal hazard, or comes as near as the bounds allow."""
    return pass_down(items, goal, by_criticality(items))


def verified(items: Items, hazards: Floats) -> tuple[float, float]:
    """The reliability and unreliability that the exact solver finds for the allocated rates. It must be as planned."""
    found, demand = core.distribution(items.with_hazards(hazards)), items.model.settings.demand
    planned = -math.expm1(-hazards[-1])
    if not math.isclose(found.unreliability(demand), planned, rel_tol=1e-8, abs_tol=1e-200):
        raise ArithmeticError(f"the allocated rates give {found.unreliability(demand)!r}, not {planned!r}")
    return found.reliability(demand), found.unreliability(demand)
