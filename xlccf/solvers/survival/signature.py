"""The survival signature (Coolen & Coolen-Maturi 2012), from a decision diagram that carries counts by type."""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np

from xlccf.ccf.parametric import set_counts
from xlccf.model import About, Floats, Model, Problem, States, TooLargeError, quoted
from xlccf.model.limits import SIGNATURE_ROWS, SOLVER_BYTES
from xlccf.solvers.logic import own_levels
from xlccf.solvers.spares.kinds import duty_blocks
from xlccf.solvers.survival.diagram import Layer, decision_diagram
from xlccf.solvers.survival.types import ComponentType, component_types
from xlccf.solvers.survival.votes import settled_by_counts

_WORK_A_ROW = 4_000
"""The most numbers computed over all layers, for each row allowed. At the usual limit that takes a few seconds."""
_MOST_COUNTED = 53
"""Floats count the sets of so many components exactly."""


class NoSignatureError(TooLargeError):
    """The model has no survival signature, or one that is too large."""


@dataclass(frozen=True, eq=False)
class Signature:
    """`works[l_1, ..., l_K]` is the probability that the system works when l_k members of type k do.

    `fails` is its complement, summed on its own so that a tiny one keeps its digits.
    """

    types: tuple[ComponentType, ...]
    works: Floats
    fails: Floats


def survival_signature(model: Model, most_rows: int = SIGNATURE_ROWS) -> Signature:
    """The signature of the structure at the model's demand. Raises NoSignatureError, which says why there is none."""
    if duty_blocks(model):
        raise NoSignatureError(Problem(indirect_cause(model), about=About("Structure", duty_blocks(model)[0].name)))
    types = component_types(model)
    if not types:
        raise NoSignatureError(Problem("The structure has no components."))
    multi_state = [name for each in types for name in each.members if _is_multi_state(model, name)]
    if multi_state:
        cause = (
            f"A survival signature needs components that either work or are failed, unlike {quoted(multi_state, 3)}."
        )
        raise NoSignatureError(Problem(cause, about=About("States", multi_state[0])))
    if math.prod(len(each.members) + 1 for each in types) > most_rows:
        cause = f"The survival signature of these {len(types)} types would have over {most_rows:,} rows."
        raise NoSignatureError(Problem(cause))
    if (settled := settled_by_counts(model, types)) is not None:
        return Signature(types, settled, 1 - settled)
    entangled = NoSignatureError(Problem("The structure is too large or too entangled for a survival signature."))
    try:
        layers = decision_diagram(model)
    except TooLargeError:
        raise entangled from None
    axis = {name: index + 1 for index, each in enumerate(types) for name in each.members}
    sizes = _sizes(layers, axis, len(types))
    if sum(sizes) > _WORK_A_ROW * most_rows or 4 * 8 * max(sizes) > SOLVER_BYTES:
        raise entangled
    if len(layers) <= _MOST_COUNTED and all(layer.component for layer in layers):
        sets = reduce(np.multiply.outer, [set_counts(len(each.members)) for each in types])
        paths = _by_counts(layers, axis, len(types), np.arange(2.0), whole=True)
        return Signature(types, paths / sets, (sets - paths) / sets)
    fails, works = (_by_counts(layers, axis, len(types), outcome) for outcome in np.eye(2))
    total = works + fails
    return Signature(types, works / total, fails / total)


def signature_or_reason(model: Model, most_rows: int = SIGNATURE_ROWS) -> tuple[Signature | None, str]:
    """The signature, or None and a sentence that says why there is none."""
    try:
        return survival_signature(model, most_rows), ""
    except NoSignatureError as error:
        return None, error.problems[0].cause


def indirect_cause(model: Model) -> str:
    """Why the numbers of working components do not decide whether the system works; empty if they do."""
    for block in duty_blocks(model):
        return f'The members of "{block.name}" change one another\'s rates, which a survival signature does not count.'
    used = set(model.bottom_up([model.require_top()]))
    for group in model.groups:
        victims = used.intersection(group.members)
        if not model.block.keys().isdisjoint(victims):
            return f'Group "{group.name}" acts on whole blocks, which a survival signature does not count.'
        if victims and group.performance > 0:
            return f'Group "{group.name}" leaves a reduced performance, which a survival signature does not count.'
    return ""


def _is_multi_state(model: Model, name: str) -> bool:
    failure = model.component[name].failure
    return isinstance(failure, States) and list(own_levels(model.component[name]) > 0) != [False, True]


def _sizes(layers: list[Layer], axis: dict[str, int], types: int) -> list[int]:
    shape, sizes = [1] * (types + 1), []
    for layer in reversed(layers):
        shape[0] = len(layer.following)
        if layer.component is not None:
            shape[axis[layer.component]] += 1
        sizes.append(math.prod(shape))
    return sizes


def _by_counts(layers: list[Layer], axis: dict[str, int], types: int, outcome: Floats, whole: bool = False) -> Floats:
    """From the last layer to the first: the chance of an outcome from each state, given how many of the rest work.

    With `whole`, the number of such sets of working components that lead to it.
    """
    value = outcome.reshape(2, *[1] * types)
    for layer in reversed(layers):
        if layer.component is None:
            assert layer.chances is not None
            ways = zip(layer.chances.T, layer.following.T, strict=True)
            value = np.asarray(sum(chance.reshape(-1, *[1] * types) * value[to] for chance, to in ways))
            continue
        at = axis[layer.component]
        shape, n = list(value.shape), value.shape[at]
        flat = value.reshape(len(value), -1, n, math.prod(shape[at + 1 :]))
        failed, working = flat.take(layer.following.T, axis=0)
        if not whole:
            share = (np.arange(1, n + 1) / n)[:, None]  # where l of n members work, this one does with chance l / n
            failed *= share[::-1]
            working *= share
        grown = np.zeros((len(failed), flat.shape[1], n + 1, flat.shape[3]))
        grown[:, :, 1:] = working
        grown[:, :, :-1] += failed
        shape[0], shape[at] = len(grown), n + 1
        value = grown.reshape(shape)
    return np.asarray(value[0])
