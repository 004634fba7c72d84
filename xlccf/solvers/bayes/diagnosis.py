"""What a model's evidence says about its components, blocks and causes."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlccf.model import About, Evidence, InputError, Model, Problem
from xlccf.model.performance import meets, same_level
from xlccf.model.problems import in_words
from xlccf.solvers.bayes.engine import Beliefs, Engine, Observed, support_of
from xlccf.solvers.bayes.likeliest import likeliest
from xlccf.solvers.bayes.network import level_text, network_of
from xlccf.solvers.bayes.size import check_network

LEAST_EVIDENCE = 1e-280
"""Posteriors lose their digits to underflow where the evidence is less probable than this."""


@dataclass(frozen=True)
class Explanation:
    """The most probable joint state of all components, all causes and all rule tables with probabilities."""

    own: dict[str, float]
    """By component and block: its performance before the causes that strike it."""
    victims: dict[str, tuple[str, ...]]
    """By group: the members that it capped."""
    struck: frozenset[str]
    """The groups with a common cause event. Without one, only a cascade has victims: they failed one by one."""
    probability: float
    """Given the evidence."""


class Diagnosis:
    """Works out each part when it is first asked for. With no evidence, the system is taken to miss its demand."""

    def __init__(self, model: Model) -> None:
        self.model, self.top = model, model.require_top()
        self.network = network_of(model, check_network)
        self._engine = Engine(self.network)
        self._misses = ~meets(self.network.performance[self.top].levels, model.settings.demand)

    @cached_property
    def prior(self) -> Beliefs:
        return self._engine.beliefs({})

    @property
    def unreliability(self) -> float:
        return min(float(self.prior.performance(self.top)[self._misses].sum()), 1.0)

    @property
    def cannot_work(self) -> bool:
        return not self.prior.performance(self.top)[~self._misses].any()

    @cached_property
    def evidence_probability(self) -> float:
        """Raises InputError for evidence that can't happen. The system missing its demand may have probability 0."""
        if not self.model.evidence:
            return self.unreliability
        probability = self._engine.probability(self._observed(self.model.evidence))
        if probability < LEAST_EVIDENCE:
            raise InputError(self._conflict())
        return probability

    @cached_property
    def posterior(self) -> Beliefs | None:
        """None where there is no evidence and the system can't miss its demand, or all but can't."""
        if self.evidence_probability < LEAST_EVIDENCE:
            return None
        return self._engine.beliefs(self._observed(self.model.evidence))

    @cached_property
    def explanation(self) -> Explanation | None:
        if self.evidence_probability < LEAST_EVIDENCE:
            return None
        network = self.network
        states, log_probability = likeliest(network.nodes, self._engine.plan, self._observed(self.model.evidence))
        return Explanation(
            {name: float(own.levels[states[own.node]]) for name, own in network.own.items()},
            {
                group: tuple(name for name in self.model.group[group].members if states[network.hits[group][name]])
                for group in network.hits
            },
            frozenset(group for group, node in network.causes.items() if states[node]),
            min(math.exp(log_probability - math.log(self.evidence_probability)), 1.0),
        )

    def _observed(self, evidence: Sequence[Evidence]) -> Observed:
        if not evidence:
            return {self.network.performance[self.top].node: self._misses}
        if problems := [self._never(row) for row, each in enumerate(evidence) if not self._allowed(each).any()]:
            raise InputError(*problems)
        observed: dict[int, NDArray[np.bool_]] = {}
        for each in evidence:
            node = self.network.performance[each.node].node
            observed[node] = observed.get(node, np.True_) & self._allowed(each)
        return observed

    def _allowed(self, evidence: Evidence) -> NDArray[np.bool_]:
        levels = self.network.performance[evidence.node].levels
        return levels > 0 if evidence.performance is None else same_level(levels, evidence.performance)

    def _never(self, row: int) -> Problem:
        seen = self.model.evidence[row]
        levels = self.network.performance[seen.node].levels[self.prior.performance(seen.node) > 0]
        nearest = np.sort(levels[np.abs(levels - min(seen.performance or 0, 1e300)).argsort()[:10]])
        which = "The performances that it can take" if len(levels) <= 10 else "The nearest that it can take"
        remedy = f"{which}: {', '.join(map(level_text, nearest))}."
        return Problem(f"The evidence that {observation(seen)} is impossible in this model.", remedy, self._about(row))

    def _conflict(self) -> Problem:
        """Name a set of observations that can't all hold, though any fewer of them can."""
        evidence, engine = self.model.evidence, Engine(support_of(self.network))

        def impossible(rows: Sequence[int]) -> bool:
            return bool(rows) and engine.probability(self._observed([evidence[row] for row in rows])) == 0

        if not impossible(range(len(evidence))):
            cause = (
                f"The evidence is possible, but its probability is below {LEAST_EVIDENCE:g}: too small to work with."
            )
            return Problem(cause, "Check the observations, or keep fewer of them.", self._about(0))
        rows: list[int] = []
        while not impossible(rows):
            count = rows[-1] if rows else len(evidence)
            rows.append(bisect_left(range(count), True, key=lambda last: impossible([*rows, *range(last + 1)])))
        if len(rows) == 1:
            return self._never(rows[0])
        together = in_words([observation(evidence[row]) for row in reversed(rows)])
        cause = f"The evidence is impossible in this model: it can't be that {together}."
        remedy = "Correct or remove one of these rows, or add to the model what would explain them."
        return Problem(cause, remedy, self._about(rows[0]))

    def _about(self, row: int) -> About:
        node = self.model.evidence[row].node
        return About("Evidence", node, "Performance", sum(each.node == node for each in self.model.evidence[:row]))


def observation(evidence: Evidence) -> str:
    """One row of evidence in words."""
    seen = "works" if evidence.performance is None else f"gives {level_text(evidence.performance)}"
    return f'"{evidence.node}" {seen}'
