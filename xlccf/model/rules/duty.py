"""The rules of standby and load sharing blocks."""

from collections.abc import Iterator

from xlccf.model.availability import DUTY_LOGICS
from xlccf.model.problems import About, Problem, quoted
from xlccf.model.system import Model


def duty_problems(model: Model) -> Iterator[Problem]:
    """A component has one duty, so two such blocks may share it only where one holds the other. Needs no cycles."""
    for logic in DUTY_LOGICS:
        holder: dict[str, str] = {}
        names = [block.name for block in model.blocks if block.logic == logic]
        for name in (each for each in model.bottom_up(names) if each in model.block):
            if model.block[name].logic != logic:
                continue
            under = dict.fromkeys(model.bottom_up([name]))
            if shared := [each for each in under if holder.get(each, name) not in under and each in model.component]:
                other = holder[shared[0]]
                both = quoted([each for each in shared if holder[each] == other])
                cause = f'The {logic} blocks "{other}" and "{name}" both hold {both}, which can serve only one.'
                remedy = (
                    "For a spare that they share, make one block of all their members, with k the number that must "
                    "run. Put a part that both need in series with them."
                )
                yield Problem(cause, remedy, About("Structure", name, "Members"))
            holder |= dict.fromkeys(under, name)


def duty_doubts(model: Model) -> Iterator[Problem]:
    """Warn where units that give 1 each are counted, and a standby block of several then counts as only one."""
    several = [block for block in model.blocks if block.logic == "standby" and block.needed > 1]
    if not several or model.has_capacities:
        return
    adding = [block.name for block in model.blocks if block.logic in ("sum", "flow")]
    counted = set(model.bottom_up(model.roots if (model.settings.demand or 0) > 1 else adding))
    for block in (each for each in several if each.name in counted):
        cause = (
            f'No component has a capacity other than 1, so the standby block "{block.name}" gives what one member '
            f"does while {block.needed} run, and not their sum."
        )
        remedy = "If they add up, give each Performance and the Demand in another unit, such as 100 for 1."
        yield Problem(cause, remedy, About("Structure", block.name, "Logic"))
