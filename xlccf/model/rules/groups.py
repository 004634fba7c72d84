"""The rules of common cause groups."""

import math
from collections.abc import Collection, Iterator
from dataclasses import astuple

from xlccf.model import limits
from xlccf.model.failure import Exponential, Failure, Lifetime, Probability, States, Weibull
from xlccf.model.problems import About, Problem, quoted
from xlccf.model.rules.data import SUM_SLACK
from xlccf.model.system import ALPHA_MODELS, SHARE_MODELS, Component, Group, Model
from xlccf.model.unlike import overdrawn, size_of

_UNLIKE = 'Give them the same data, or model the common cause as a "shock".'


def group_problems(model: Model, unsure: Collection[str]) -> Iterator[Problem]:
    splitter: dict[str, Group] = {}
    spreading: dict[str, list[Group]] = {}
    for group in model.groups:
        if group.source:
            spreading.setdefault(group.source, []).append(group)
        if group.model == "shock":
            continue
        if group.model == "propagated":
            yield from _factors(group)
            continue
        problem = _members(model, group)
        yield from [problem] if problem else (*_factors(group), *_likeness(model, group, unsure))
        if group.splits_total and not problem:
            shared = next((member for member in group.members if member in splitter), None)
            if shared:
                cause = f'Groups "{splitter[shared].name}" and "{group.name}" both split the failures of "{shared}".'
                yield _at(group, "Members", cause, 'Keep it in one, and model the other cause as a "shock".')
            splitter |= dict.fromkeys(group.members, group)
    for source, groups in spreading.items():
        yield from _spreading(model, source, groups, splitter.get(source), source in unsure)
    yield from _events(model)


def _at(group: Group, column: str, cause: str, remedy: str) -> Problem:
    return Problem(cause, remedy, About("CCF groups", group.name, column))


def _members(model: Model, group: Group) -> Problem | None:
    """What is wrong with the members of a parametric group."""
    name, m = group.name, len(group.members)
    blocks = [member for member in group.members if member in model.block]
    if m < 2:
        remedy = "List at least two. If the one is a block, list its members instead."
        return _at(group, "Members", f'The {group.model} group "{name}" has only one member.', remedy)
    if m > limits.GROUP_MEMBERS:
        cause = f'Group "{name}" has {m:,} members, and the limit for {group.model} is {limits.GROUP_MEMBERS:,}.'
        return _at(group, "Members", cause, 'Split it, or model it as a "shock".')
    if blocks and group.model in ("basic", "cascade"):
        cause = f'The {group.model} group "{name}" lists {quoted(blocks)}, but can hold only components.'
        return _at(group, "Members", cause, 'List components, or model the common cause as a "shock".')
    if 0 < len(blocks) < m:
        return _at(group, "Members", f'Group "{name}" lists both components and blocks.', _UNLIKE)
    if blocks and group.splits_total:
        cause = f'Group "{name}" lists blocks, whose failures can\'t be split.'
        return _at(group, "Basis", cause, 'Set Basis to "independent", or list components.')
    return None


def _factors(group: Group) -> Iterator[Problem]:
    name, m, factors = group.name, len(group.members), group.factors
    most = {"beta": 1, "BFR": 1, "propagated": 1, "MGL": m - 1}.get(group.model, m)
    total = math.fsum(factors)
    if len(factors) > most:
        cause = f'Group "{name}" has a Factor {len(factors)}, but {group.model} with {m} members ends at Factor {most}.'
        yield _at(group, f"Factor {len(factors)}", cause, "Clear it, or mend the Model or the Members.")
    elif group.model in ALPHA_MODELS and abs(total - 1) > SUM_SLACK:
        cause = f'The alpha factors of group "{name}" add up to {total:.12g}, not 1.'
        yield _at(group, "Factor 1", cause, "Mend them. Factor 1 is alpha 1, the share of single failures.")
    elif (
        group.model in SHARE_MODELS and group.basis == "independent" and factors[0] == (group.model in ("beta", "MGL"))
    ):
        cause = f'Group "{name}" leaves no independent failures, but its Basis is "independent".'
        yield _at(group, "Factor 1", cause, 'Mend Factor 1, or give the members\' data as their "total".')


def _likeness(model: Model, group: Group, unsure: Collection[str]) -> Iterator[Problem]:
    members = [model.component[name] for name in group.members if name in model.component and name not in unsure]
    obstacle = _against_a_convention(group, members)
    if group.unlike and obstacle:
        cause = f'Group "{group.name}" can\'t take the {group.unlike} figure of its members: {obstacle}.'
        yield _at(group, "Unlike members", cause, f"{_UNLIKE} Then clear this cell.")
    elif group.unlike and len(members) == len(group.members) and overdrawn(model, group):
        best = min(members, key=lambda member: size_of(member.failure)).name
        cause = f'By the geometric mean, group "{group.name}" gives "{best}" more failures than it has in all.'
        yield _at(group, "Unlike members", cause, 'Its members differ too much for that convention: choose "lowest".')
    for other in () if group.unlike else members[1:]:
        if not _alike(members[0].failure, other.failure) or members[0].intervals != other.intervals:
            cause = f'The {group.model} group "{group.name}" needs like members, but "{members[0].name}" and '
            remedy = _UNLIKE if obstacle else f'{_UNLIKE} Or type "lowest" or "geometric mean" under "Unlike members".'
            yield _at(group, "Members", f'{cause}"{other.name}" have different failure data.', remedy)
            return


def _against_a_convention(group: Group, members: list[Component]) -> str:
    """Why the members have no reference figure that holds at all times, if they don't."""
    if group.model == "cascade":
        return "a cascade needs like members"
    if any(member.intervals for member in members):
        return "their data has intervals"
    failures = {member.failure for member in members}
    forms = {(type(each), getattr(each, "shape", None)) for each in failures if isinstance(each, Lifetime)}
    timed = all(isinstance(each, Lifetime) for each in failures)
    if len(failures) < 2 or not forms or (timed and len(forms) == 1 and forms.pop()[0] in (Exponential, Weibull)):
        return ""
    return "they are not all probabilities, all constant rates, or all Weibull lives of one shape"


def _alike(first: Failure, second: Failure) -> bool:
    if first == second:
        return True
    if isinstance(first, Lifetime) or isinstance(second, Lifetime):
        pairs = zip(astuple(first), astuple(second), strict=False)
        return type(first) is type(second) and all(math.isclose(a, b, rel_tol=1e-9) for a, b in pairs)
    return math.isclose(_failed(first, None) or 0.0, _failed(second, None) or 0.0, rel_tol=1e-9)


def _failed(failure: Failure, time: float | None) -> float | None:
    """The probability of the failed state; None if that needs a time and there is none."""
    if isinstance(failure, States):
        return math.fsum(state.probability for state in failure.states if state.performance == 0)
    if isinstance(failure, Probability):
        return failure.probability
    if time is None:
        return None
    return -math.expm1(-(failure.rate * time if isinstance(failure, Exponential) else float(failure.hazard(time))))


def _spreading(
    model: Model, source: str, groups: list[Group], splitter: Group | None, unsure: bool
) -> Iterator[Problem]:
    for group in groups:
        if source in group.members:
            cause = f'Group "{group.name}" lists its Source "{source}" among its Members.'
            yield _at(group, "Members", cause, "List only the victims.")
    if splitter and splitter.model == "cascade":
        cause = f'"{source}" is both the Source of "{groups[0].name}" and a member of the cascade "{splitter.name}".'
        yield _at(groups[0], "Source", cause, "Keep it in one of them.")
    failure = model.component[source].failure
    failed = _failed(failure, model.settings.mission_time)
    share = math.fsum(group.factors[0] for group in groups if group.factors)
    chance = math.fsum(group.probability or 0.0 for group in groups)
    names = quoted([group.name for group in groups])
    unsure = unsure or (isinstance(failure, States) and abs(sum(s.probability for s in failure.states) - 1) > SUM_SLACK)
    if share > 1 + SUM_SLACK:
        cause = f'The shares of the failures of "{source}" that spread through {names} add up to {share:.12g}.'
        yield _at(groups[-1], "Factor 1", cause, "Groups with one source exclude each other: lower them to 1 in all.")
    elif failed is not None and not unsure and chance + share * failed > failed * (1 + SUM_SLACK):
        cause = (
            f'"{source}" fails and spreads through {names} with probability {chance + share * failed:.6g}, '
            f"but fails at all only with {failed:.6g}."
        )
        remedy = "Probability is a part of the source's failures. For the share of them that spreads, use Factor 1."
        yield _at(groups[-1], "Probability", cause, remedy)


def _events(model: Model) -> Iterator[Problem]:
    rows: dict[str, int] = {}
    for event in model.events:
        index = rows[event.group] = rows.get(event.group, -1) + 1
        group = model.group.get(event.group)
        if group and event.size > (m := len(group.members) + (group.source is not None)):
            cause = f'An event of group "{group.name}" fails {event.size} members together, but the group has {m}.'
            yield Problem(
                cause, f"Count events of 1 to {m} members.", About("Events", group.name, "Failed together", index)
            )
