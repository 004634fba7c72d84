"""What the scenarios show, in sentences."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from xlccf.analyses.headlines import Headline
from xlccf.analyses.numbers import brief, shown
from xlccf.analyses.scenarios.cases import Case
from xlccf.model import ALPHA_MODELS, Model
from xlccf.model.problems import in_words
from xlccf.model.scenarios import Scenario

_IN_THE_ANSWER = 4


def swept(scenario: Scenario) -> str:
    """Such as "Failure rate of Pump 1 and Pump 2"."""
    first = scenario.swept
    assert first
    items = dict.fromkeys(each.item for each in scenario.changes if each.value == first.value)
    return first.column if first.table == "Settings" else f"{first.column} of {in_words(list(items), 2)}"


def of_cases(base: Case, cases: Sequence[Case], lead: str, heads: Mapping[str, Headline]) -> Iterator[str]:
    """The leading figure in each case, what moves where that does not, and which cases reach a goal."""
    moving = [f'{_said(heads[lead], c.value(lead))} with "{c.scenario}"' for c in cases if c.differs(base, lead)]
    if moving:
        typed = [f"{_said(heads[lead], base.value(lead))} as typed"] * (not math.isnan(base.value(lead)))
        yield f"{heads[lead].label}: {in_words([*typed, *moving], _IN_THE_ANSWER + 1)}."
    for name in _with_goals(heads):
        met = [f'"{case.scenario}"' for case in (base, *cases) if case.meets(name)]
        yield f"{heads[name].label} reaches its goal in {in_words(met, 6) or 'no scenario'}."
    for case in (each for each in cases if not each.differs(base, lead)):
        if other := next((name for name in heads if case.differs(base, name)), None):
            before = "" if math.isnan(base.value(other)) else f" from {brief(base.value(other), heads[other].kind)}"
            after = _said(heads[other], case.value(other))
            yield f'With "{case.scenario}", {heads[other].label} goes{before} to {after}.'
        else:
            yield f'"{case.scenario}" ' + ("changes none of the main figures." if case.figures else "has no figures.")


def of_a_sweep(scenario: Scenario, steps: Sequence[Case], lead: str, heads: Mapping[str, Headline]) -> Iterator[str]:
    first, last, head = steps[0], steps[-1], heads[lead]
    ends = f"from {brief(first.value(lead), head.kind)} to {_said(head, last.value(lead))}"
    yield f"As the {swept(scenario)} goes from {shown(first.at)} to {shown(last.at)}, {head.label} goes {ends}."
    for name in _with_goals(heads):
        for one, other in pairwise(steps):
            if one.meets(name) != other.meets(name):
                good, bad = (one, other) if one.meets(name) else (other, one)
                where = f"at {brief(good.at)}, but not at {brief(bad.at)}"
                yield f'In "{scenario.name}", {heads[name].label} reaches its goal {where}.'


def notes(model: Model) -> Iterator[str]:
    changes = [change for scenario in model.scenarios for change in scenario.changes if not change.retyped]
    groups = (model.group.get(each.item) for each in changes if each.column.startswith("Factor "))
    if any(group and group.model in ALPHA_MODELS for group in groups):
        yield "Alpha factors still add up to 1: alpha 1 takes the rest, or if it is changed, the others are scaled."
    if any((each.table, each.column) == ("States", "Probability") for each in changes):
        yield "State probabilities still add up to 1: those that a scenario leaves are scaled."


def _with_goals(heads: Mapping[str, Headline]) -> list[str]:
    return list({each.label: name for name, each in heads.items() if each.goal is not None}.values())


def _said(head: Headline, value: float) -> str:
    return f"{brief(value, head.kind, head.goal)} {head.unit}".rstrip()
