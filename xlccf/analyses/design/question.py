"""What the settings ask of a design, and why none may fit."""

import math
from dataclasses import dataclass, replace

from xlccf.analyses.numbers import brief, shown
from xlccf.model import About, InputError, Model, Problem, Progress, TooLargeError, quoted
from xlccf.model.problems import in_words
from xlccf.solvers.design.evaluation import failure_of, is_repaired
from xlccf.solvers.design.optimum import Optimum, optimum
from xlccf.solvers.design.options import Counts
from xlccf.solvers.design.variant import as_typed, short_blocks, with_counts


@dataclass(frozen=True)
class Design:
    counts: dict[str, int]
    cost: float
    weight: float
    failure: float
    success: float

    def __str__(self) -> str:
        return in_words(units_in(self.counts), 8)


def units_in(counts: dict[str, int]) -> list[str]:
    return [f"{count} x {name}" for name, count in counts.items() if count]


class Question:
    """What the settings ask of a design."""

    def __init__(self, model: Model) -> None:
        self.model, settings = as_typed(model), model.settings
        self.free = [each for each in self.model.choices if each.free]
        if not self.free:
            remedy = 'In Components, give a "Cost" and a "Max count" to each one whose number may change.'
            raise InputError(Problem("There is no count for a design to choose.", remedy, About("Components")))
        only_availability = settings.minimum_availability is not None and settings.goal_reliability is None
        self.repaired = is_repaired(self.model) or (only_availability and not self.model.needs_time)
        """A failure probability holds at any time, so it serves for either measure."""
        self.measure = "availability" if self.repaired else "reliability"
        self.setting = "Minimum availability" if self.repaired else "Goal reliability"
        self.goal = settings.minimum_availability if self.repaired else settings.goal_reliability
        self.cheapest = settings.budget is None and self.goal is not None
        other = settings.goal_reliability if self.repaired else settings.minimum_availability
        if settings.budget is None and self.goal is None and (settings.weight_limit is None or other is not None):
            why = f"{'With' if self.repaired else 'Without'} repair times it is judged by its {self.measure}"
            remedy = f'{why}: give a "Budget" or a "{self.setting}" in Settings.'
            raise InputError(Problem("The design has nothing to aim for.", remedy, About("Settings", "Budget")))

    @property
    def most_failure(self) -> float | None:
        return None if self.goal is None else (1 - self.goal) * (1 + 1e-9)

    def is_met(self, design: Design) -> bool | None:
        return None if self.most_failure is None else design.failure <= self.most_failure

    def solve(self, progress: Progress, model: Model | None = None) -> Optimum:
        settings, most = self.model.settings, self.most_failure if self.cheapest else None
        return optimum(model or self.model, settings.budget, settings.weight_limit, most, progress)

    def named(self, row: Counts) -> dict[str, int]:
        return {each.name: int(count) for each, count in zip(self.free, row, strict=True)}

    def design(self, counts: dict[str, int]) -> Design:
        units = [(each, counts.get(each.name, each.today)) for each in self.model.choices]
        cost, weight = (math.fsum(getattr(each, name) * count for each, count in units) for name in ("cost", "weight"))
        chances = failure_of(with_counts(self.model, counts), is_repaired(self.model))
        return Design(counts, tidy_sum(cost), tidy_sum(weight), *chances)

    def best(self, progress: Progress, proven: bool = False) -> tuple[Design, Optimum]:
        found = self.solve(progress)
        if proven and found.gap:
            cause = "The search stopped at its limit before it could prove a design."
            raise TooLargeError(Problem(cause, "Run the analysis Design, which gives the best so far with its gap."))
        if not len(found.best):
            raise self._refusal(found, progress)
        best = self.design(self.named(found.best.counts[0]))
        if not best.success and not found.gap:
            raise self._never_works(progress)
        return best, found

    def _never_works(self, progress: Progress) -> InputError:
        """Every design that fits is too small for the demand. The cheapest that is not says how near they come."""
        settings = self.model.settings
        works = "can work" if settings.demand is None else f"can meet the Demand of {shown(settings.demand)}"
        cheapest = optimum(self.model, None, None, 1 - 1e-9, progress).best
        if not len(cheapest):
            about = About("Components", "", "Max count")
            return InputError(Problem(f"No design {works}.", "Raise a Max count, or check the data.", about))
        near = self.design(self.named(cheapest.counts[0]))
        limit = "Budget" if settings.budget is not None and near.cost > settings.budget else "Weight limit"
        cause = f"No design within the {limit} {works}. The cheapest that can, {near}, costs {shown(near.cost)}"
        cause += "." if settings.weight_limit is None else f" and weighs {shown(near.weight)}."
        return InputError(Problem(cause, f"Raise the {limit} to that.", About("Settings", limit)))

    def _refusal(self, found: Optimum, progress: Progress) -> InputError:
        """Which limit no design keeps to, and how near the best one comes."""
        model, (budget, limit) = self.model, (self.model.settings.budget, self.model.settings.weight_limit)
        if found.gap:
            cause = "The search stopped at its limit before it found a design that fits."
            return TooLargeError(
                Problem(cause, "Narrow the ranges of the counts.", About("Components", "", "Max count"))
            )
        within = f" within the Weight limit of {shown(limit)}" if limit is not None else ""
        nearest = optimum(model, None, limit, None if self.cheapest else 1.0, progress)
        if len(nearest.best):
            near, known = self.design(self.named(nearest.best.counts[0])), " that was found" * bool(nearest.gap)
            if self.cheapest:
                cause = (
                    f"No design{within} reaches the {self.setting} of {shown(self.goal, 'probability')}. The "
                    f"best{known}, {near}, reaches {brief(near.success, 'probability', self.goal)} at a cost of "
                    f"{shown(near.cost)}."
                )
                more = "a Max count or the Weight limit" if within else "a Max count"
                remedy = f"Lower the goal, raise {more}, or lessen the common causes."
                return InputError(Problem(cause, remedy, About("Settings", self.setting)))
            cause = f"No design fits the Budget of {shown(budget)}."
            cause += f" The cheapest{known}{within}, {near}, costs {shown(near.cost)}."
            return InputError(
                Problem(cause, "Raise the Budget to that, or lower a Min count.", About("Settings", "Budget"))
            )
        by_weight = tuple(replace(each, cost=each.weight) for each in model.choices)
        lightest = optimum(replace(model, choices=by_weight), None, None, 1.0, progress).best
        if len(lightest):
            near = self.design(self.named(lightest.counts[0]))
            cause = (
                f"No design fits the Weight limit of {shown(limit)}. The lightest, {near}, weighs {shown(near.weight)}"
            )
            cause += f" and costs {shown(near.cost)}." if budget is not None and near.cost > budget else "."
            remedy = "Raise the limit to that, or lower a Min count."
            return InputError(Problem(cause, remedy, About("Settings", "Weight limit")))
        short = short_blocks(model, {each.name: each.high or 0 for each in self.free})
        cause = f"No design gives {quoted(short)} the members that it needs."
        return InputError(Problem(cause, "Raise a Max count, or lower k.", About("Structure", short[0], "k")))


def tidy_sum(total: float) -> float:
    return float(f"{total:.13g}")
