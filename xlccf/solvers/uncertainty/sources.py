"""The independent sources of a model's uncertainty: each is one draw, shared by the numbers that move together."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from xlccf.ccf.estimation import estimate_alphas
from xlccf.model import ALPHA_MODELS, Exponential, Floats, Group, InputError, Model, Problem, quoted
from xlccf.model.lifefit import LifeData
from xlccf.model.parameters import Parameter, tied, value_of
from xlccf.model.uncertainty import Spread
from xlccf.solvers.lifefit import KINDS, fit
from xlccf.solvers.uncertainty.quantiles import Curve, quantile_of

_FAILURE_DATA = ("Failure probability", "Failure rate", "Mean life", "Scale", "Shape", "Probability")


@dataclass(frozen=True, eq=False)
class Source:
    """`values` turns percentiles, a row for each of `labels`, into a row of draws for each of `parameters`."""

    item: str
    labels: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    values: Callable[[Floats], Sequence[Floats]]
    note: str = ""


def sources_of(model: Model) -> list[Source]:
    """Estimated alpha factors and fitted lives are as uncertain as their data leaves them, unless they have spreads."""
    spreads = _with_followers(model, model.uncertainty.spreads if model.uncertainty else ())
    typed = {(each.item, each.column.partition(" ")[0]) for each in spreads}
    found = [_shared(model, members, spreads) for members in _sharing(model, spreads)]
    found += [
        each for group in model.groups if (group.name, "Factor") not in typed for each in _posterior(model, group)
    ]
    given = {each.item for each in spreads if each.column in _FAILURE_DATA}
    return found + [each for data in model.life_data for each in _fitted(model, data, given)]


def _with_followers(model: Model, spreads: Sequence[Spread]) -> dict[Parameter, tuple[Spread, Parameter]]:
    """Each uncertain number's spread, and the first of the numbers that must equal it."""
    own = {spread.parameter: spread for spread in spreads}
    found: dict[Parameter, tuple[Spread, Parameter]] = {}
    for parameter, spread in own.items():
        for peer in () if parameter in found else tied(model, parameter):
            twin = peer._replace(column={"Mean life": "Failure rate", "Failure rate": "Mean life"}.get(peer.column, ""))
            other = own.get(peer) or own.get(twin) or spread
            if replace(other, item=spread.item, shared=spread.shared) != spread:
                cause = (
                    f'"{spread.item}" and "{other.item}" must be alike for their CCF group, but their spreads differ.'
                )
                remedy = 'Give them one distribution, or fill in "Unlike members" for the group.'
                raise InputError(Problem(cause, remedy, peer._replace(column="Error factor").about))
            found[peer] = other, parameter
    return found


def _sharing(model: Model, spreads: dict[Parameter, tuple[Spread, Parameter]]) -> list[list[Parameter]]:
    """The sets of numbers that a label, a Type or a parametric group joins."""
    parent: dict[Hashable, Hashable] = {}

    def root(key: Hashable) -> Hashable:
        while (above := parent.setdefault(key, key)) != key:
            parent[key], key = parent[above], above
        return key

    for parameter, (spread, first) in spreads.items():
        ties: list[Hashable] = [first, *[spread.shared.casefold()] * bool(spread.shared)]
        if parameter.table in ("Components", "States", "Transitions"):
            kind = model.component[parameter.item].type.casefold()
            groups = model.groups_of.get(parameter.item, ())
            names = [(kind,)] * bool(kind) + [(g.name, "") for g in groups if g.model not in ("shock", "propagated")]
            ties += [(name, parameter._replace(item="")) for name in names]
        for tie in ties:
            parent[root(tie)] = root(parameter)
    sets: dict[Hashable, list[Parameter]] = {}
    for parameter in spreads:
        sets.setdefault(root(parameter), []).append(parameter)
    return [sorted(each) for each in sets.values()]


def _shared(model: Model, members: list[Parameter], spreads: dict[Parameter, tuple[Spread, Parameter]]) -> Source:
    curves: dict[Hashable, Curve] = {}
    keys = []
    for parameter in members:
        spread, value = spreads[parameter][0], value_of(model, spreads[parameter][1]) or 0.0
        keys.append(key := (spread.distribution, spread.error_factor, spread.deviation, spread.low, spread.high, value))
        curves[key] = curves.get(key) or quantile_of(spread, value)

    def values(shares: Floats) -> list[Floats]:
        drawn = {key: curve(shares[0]) for key, curve in curves.items()}
        return [drawn[key] for key in keys]

    followers = [each.item for each in members if spreads[each][0].item != each.item]
    note = f"{quoted(followers, 4)}: no distribution is given, so a like member's in the CCF group holds." * bool(
        followers
    )
    columns = (each.column + f" (row {each.row + 1})" * bool(each.row) for each in members)
    return Source(_in_short([each.item for each in members]), (_in_short([*columns]),), tuple(members), values, note)


def _in_short(names: list[str]) -> str:
    """Such as "Pump 1 to 4", "A, B" or "A, B and 7 more"."""
    names = list(dict.fromkeys(names))
    stems, numbers = zip(*(name.rpartition(" ")[::2] for name in names), strict=True)
    if len(names) > 2 and len(set(stems)) == 1 and all(map(str.isdecimal, numbers)):
        first, last = min(map(int, numbers)), max(map(int, numbers))
        if last - first + 1 == len(names):
            return f"{stems[0]} {first} to {last}".strip()
    return ", ".join(names) if len(names) < 4 else f"{names[0]}, {names[1]} and {len(names) - 2} more"


def _posterior(model: Model, group: Group) -> Iterator[Source]:
    """The Dirichlet posterior of alpha factors that are the estimates from Events: gamma draws over their sum."""
    rows, m = [row for row in model.events if row.group == group.name], len(group.members)
    if not rows or group.model not in ALPHA_MODELS or len(group.factors) != m:
        return
    estimate = estimate_alphas(rows, m)
    if not np.allclose(group.factors, estimate.posterior_means, rtol=1e-9, atol=0):
        return

    def values(shares: Floats) -> list[Floats]:
        weights = np.maximum(special.gammaincinv((estimate.events + estimate.priors)[:, None], shares), 1e-300)
        return list(weights / weights.sum(axis=0))

    columns = tuple(f"Factor {k}" for k in range(1, m + 1))
    note = f'The alpha factors of "{group.name}" are drawn from their Dirichlet posterior, given its Events.'
    yield Source(group.name, columns, tuple(Parameter("CCF groups", group.name, c) for c in columns), values, note)


def _fitted(model: Model, data: LifeData, given: set[str]) -> Iterator[Source]:
    """A constant rate is gamma, as the failures counted make it. A scale and a shape are jointly lognormal."""
    names = [name for name in data.fitted if name not in given]
    kinds = {
        name: next(k for k, kind in KINDS.items() if isinstance(model.component[name].failure, kind)) for name in names
    }
    if not names:
        return
    fits = {kind: fit(data, kind) for kind in set(kinds.values())}

    def values(shares: Floats) -> list[Floats]:
        drawn = {
            kind: [special.gammaincinv(each.lives.failures, 1 - shares[0]) / each.lives.exposure]
            if KINDS[kind] is Exponential
            else list(np.exp(each.logs[:, None] + np.linalg.cholesky(each.covariance) @ special.ndtri(shares)))
            for kind, each in fits.items()
        }
        return [row for name in names for row in drawn[kinds[name]]]

    columns = {kind: ("Failure rate",) if KINDS[kind] is Exponential else ("Scale", "Shape") for kind in fits}
    parameters = tuple(Parameter("Components", name, column) for name in names for column in columns[kinds[name]])
    labels = ("Mean life",) if set(fits) == {"exponential"} else ("Scale", "Shape")
    note = f'The life of "{data.component}" is drawn with the uncertainty of its fit to Life data.'
    yield Source(data.component, labels, parameters, values, note)
