"""What a valid model may say by mistake."""

import math
from collections.abc import Iterator

from xlccf.model.performance import meets, same_level
from xlccf.model.problems import About, Problem, in_words, quoted
from xlccf.model.rules.duty import duty_doubts
from xlccf.model.rules.gates import gate_doubts
from xlccf.model.rules.reach import best_levels, candidate_levels
from xlccf.model.rules.structure import reached
from xlccf.model.system import IN, OUT, Model


def doubts(model: Model) -> Iterator[Problem]:
    """The warnings on a model that has no problems."""
    under = model.bottom_up(model.roots)
    if not under:
        return
    yield from _unused(model, set(under))
    yield from gate_doubts(model)
    yield from duty_doubts(model)
    if model.settings.demand is not None or any(block.rules for block in model.blocks):
        best = best_levels(model, under)
        yield from _capacities(model, best)
        yield from _idle_rules(model, best)
    for block in model.blocks:
        if block.links:
            linked = reached(block, IN) & reached(block, OUT)
            if loose := [member for member in block.members if member not in linked]:
                cause = f'No path from IN to OUT of "{block.name}" can pass {quoted(loose)}.'
                index = next(n for n, link in enumerate(block.links) if loose[0] in (link.start, link.end))
                yield Problem(cause, "Check its links.", About("Links", block.name, "From", index))
        for index, rule in enumerate(block.rules[:-1]):
            if all(level is None for level in rule.inputs):
                cause = f'This rule of "{block.name}" matches everything, so the rules after it are never used.'
                yield Problem(cause, "Move it to the end.", About("Rules", block.name, "Inputs", index))


def _unused(model: Model, under: set[str]) -> Iterator[Problem]:
    sources = {group.source for group in model.groups}
    components = [each.name for each in model.components if each.name not in under and each.name not in sources]
    blocks = [block.name for block in model.blocks if block.name not in under]
    for table, names in (("Components", components), ("Structure", blocks)):
        if names:
            where = "used by the top or any sequence" if model.sequences else f'under the top, "{model.top}"'
            cause = f"{quoted(names)} {'is' if len(names) == 1 else 'are'} not {where}."
            yield Problem(cause, "Add what the system needs to a block's Members.", About(table, names[0]))


def _capacities(model: Model, best: dict[str, float]) -> Iterator[Problem]:
    """Warn of a demand that can never be met, and of the parallel blocks that could meet it as sums."""
    demand = model.settings.demand
    if demand is None or model.top is None:
        return
    working = (level for each in model.components for level in each.levels if 0 < level < math.inf)
    warned, least = False, min(working, default=0)
    for block in (model.block[name] for name in best if name in model.block):
        name, added = block.name, sum(best[member] for member in block.members)
        if block.logic == "parallel" and not meets(best[name], demand) and meets(added, demand):
            warned = True
            cause = (
                f'Block "{name}" is parallel, so it gives only its best member\'s {best[name]:g}, '
                f"which is below the Demand of {demand:g}."
            )
            yield Problem(cause, 'If capacities add, set Logic to "sum".', About("Structure", name, "Logic"))
    if not warned and not meets(most := best[model.require_top()], demand):
        cause = f"The system can give at most {most:g}, so it never meets the Demand of {demand:g}."
        yield Problem(cause, "Check the Demand, the performances and their units.", About("Settings", "Demand"))
    elif 0 < demand < 1 < least or 0 < demand <= min(least / 10, 2):
        cause = f"The Demand of {demand:g} is below every working performance, the lowest of which is {least:g}."
        yield Problem(cause, "Give it in the unit of Performance, not as a share.", About("Settings", "Demand"))
    elif demand == 0:
        cause = "A Demand of 0 is met even by a failed system."
        yield Problem(cause, "Leave it blank to count any performance above 0 as working.", About("Settings", "Demand"))


def _idle_rules(model: Model, best: dict[str, float]) -> Iterator[Problem]:
    """Warn of the first rule that asks a member for a performance that it never has, once for each performance."""
    tables = [model.block[name] for name in best if name in model.block and model.block[name].rules]
    levels = candidate_levels(model, best) if tables else {}
    for block in tables:
        seen: set[tuple[str, float]] = set()
        for index, rule in enumerate(block.rules):
            asked = zip(block.members, rule.inputs, strict=True)
            new = [(member, level) for member, level in asked if level and (member, level) not in seen]
            seen.update(new)
            idle = [
                f'"{member}" can\'t have a performance of {level:g}'
                for member, level in new
                if not (same_level([*levels[member]], level).any() if member in levels else meets(best[member], level))
            ]
            if idle:
                cause = f'This rule of "{block.name}" never matches: {in_words(idle, 3)}.'
                yield Problem(cause, "Check the order of its inputs.", About("Rules", block.name, "Inputs", index))
