"""A k-out-of-n group on plain numbers. It means what the same group means in a model's tables."""

import math
from typing import Annotated, cast

import numpy as np

from xlccf.ccf.snapshot import Coupling, Moment, Shock
from xlccf.formulas.arguments import Amount, BadCellError, Between, Count
from xlccf.formulas.examples import Example
from xlccf.formulas.registry import formula
from xlccf.model import (
    ALPHA_MODELS,
    Component,
    Exponential,
    Floats,
    Group,
    InputError,
    Model,
    Probability,
    Problem,
    Settings,
)
from xlccf.model.limits import GROUP_MEMBERS
from xlccf.model.system import CcfModel
from xlccf.tables.readers.groups import ALPHA_SLACK
from xlccf.tables.schema import TABLES
from xlccf.tables.values.spelling import did_you_mean, keyword


@formula(
    "The probability that fewer than k of n like members work, under any CCF model. Exact. Without a time the factors "
    "split a probability, and with one they split a rate, as the tables do for a Failure rate.",
    Example((2, 3, 0.033, "beta", 0.1), 0.00588531),
    k="How many members must work.",
    n="How many members there are.",
    q="Each member's total failure probability, or with a time its failure rate. Under basic, BFR and shock it is the "
    "member's own: their events come on top of it, as in the tables.",
    model="beta, MGL, alpha, alpha staggered, cascade, basic, BFR, shock or propagated. Skip it for independence.",
    factors="A value or range. MGL: beta, gamma, etc. alpha, cascade: alpha 1, 2, etc. basic: Q2, Q3, etc. "
    "BFR: expected shocks, chance for each member, expected lethal shocks. shock: its probability. "
    "propagated: share of one member's failures that take all.",
    time="Give it for members with a rate. Then q is that rate, and basic, BFR and shock take rates in place of their "
    "probabilities and expected shocks.",
)
def ccf_kofn(
    k: Count,
    n: Annotated[int, Between(1, GROUP_MEMBERS)],
    q: Amount,
    model: str = "",
    factors: tuple[Amount, ...] = (),
    time: Amount | None = None,
) -> float:
    if k > n:
        raise InputError(
            Problem(f"k is {k}, but there are only {n} members.", "Give k, the number that must work, first.")
        )
    if time is None and q > 1:
        raise BadCellError("#NUM!", f'The argument "q" must be from 0 to 1, not {q:.15g}. For a rate, give a time too.')
    down, up = (q, 1 - q) if time is None else (-math.expm1(-q * time), math.exp(-q * time))
    if keyword(model) in ("", "none", "independent"):
        if factors:
            raise InputError(Problem("There are factors, but no model.", 'Name one, such as "beta".'))
        return float(_too_few(k, n, down, up)[n])
    group = group_of(model, factors, n, rates=time is not None)
    moment = moment_of(group, n, q, time)
    working, failed, *_ = (outcome.probability for outcome in moment.own(moment.model.components[-1]))
    cause = moment.cause(group)
    if not isinstance(cause, Shock | Coupling):
        too_few = _too_few(k, n, down, up)
        source_works = _too_few(k - 1, n - 1, down, up)[n - 1]
        return float(down * factors[0] + down * (1 - factors[0]) * too_few[n - 1] + up * source_works)
    too_few = _too_few(k, n, failed, working)
    found = (
        cause.probability + cause.complement * too_few[n] if isinstance(cause, Shock) else cause.counts @ too_few[::-1]
    )
    return min(float(found), 1.0)


def _too_few(k: int, n: int, failed: float, working: float) -> Floats:
    """P(fewer than k work among m independent members), for each m from 0 to n."""
    chances, found = np.eye(1, k)[0], np.empty(n + 1)
    for m in range(n + 1):
        found[m] = min(chances.sum(), 1.0)
        chances[1:] = chances[1:] * failed + chances[:-1] * working
        chances[:1] *= failed
    return found


def moment_of(group: Group, n: int, q: float, time: float | None = None) -> Moment:
    """A model of nothing but `group_of`'s group, whose members have the probability q, or with a time that rate."""
    members = tuple(Component(name, Probability(q) if time is None else Exponential(q)) for name in map(str, range(n)))
    return Moment(Model(Settings(mission_time=1.0 if time is None else time), members, groups=(group,)), None, (), {})


def group_of(name: str, factors: tuple[float, ...], n: int, rates: bool = False) -> Group:
    """A group of n members from a formula's `model` and `factors`, checked."""
    choices = TABLES["CCF groups"].column("Model")
    if keyword(name) not in choices.choice_of:
        remedy = did_you_mean(name, choices.choices, f"Use one of {', '.join(choices.choices)}.")
        raise InputError(Problem(f'"{name}" is not a CCF model.', remedy))
    model = cast(CcfModel, choices.choice_of[keyword(name)])
    fewest, most = {"BFR": (2, 3), "MGL": (1, n - 1), "basic": (1, n - 1)}.get(model, (1, 1))
    most = n if model in ALPHA_MODELS else most
    if len(factors) < fewest or any(factors[most:]):
        count = f"{fewest} to {most} factors" if most > fewest else f"{most} factor{'s' * (most != 1)}"
        raise InputError(Problem(f"With n = {n}, the {model} model takes {count}, not {len(factors)}."))
    if max(factors[1:2] if model == "BFR" else factors) > 1 and not (rates and model in ("basic", "shock")):
        raise InputError(Problem(f"A factor of the {model} model is above 1.", "Give 5 % as 0.05."))
    members = tuple(map(str, range(n)))
    if model == "shock":
        return (
            Group(model, model, members, rate=factors[0])
            if rates
            else Group(model, model, members, probability=factors[0])
        )
    if model == "propagated":
        return Group(model, model, members[1:], source=members[0], factors=factors)
    if model == "BFR":
        return Group(model, model, members, rate=factors[0], lethal_rate=sum(factors[2:]), factors=factors[1:2])
    if model == "basic":
        if n > 1 and len(factors) == n:
            raise InputError(Problem("The basic model's factors start at Q2.", "Give Q1 as q."))
        factors = (0.0, *factors)
    elif model not in ("beta", "MGL"):
        total = math.fsum(factors)
        if abs(total - 1) > ALPHA_SLACK * (1 + 1e-9):
            raise InputError(Problem(f"The factors add up to {total:.10g}, not 1.", "Give them all, from alpha 1 on."))
        factors = tuple(factor / total for factor in factors)
    return Group(model, model, members, factors=factors)
