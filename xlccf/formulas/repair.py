"""Formulas for repaired k-out-of-n blocks, on a model's tables and on plain numbers."""

from functools import lru_cache

from xlccf.formulas import availability
from xlccf.formulas.arguments import Amount, Chance, Count
from xlccf.formulas.examples import Example, Rows
from xlccf.formulas.registry import formula
from xlccf.model import Group, InputError, Model, Problem, RepairLevel, TooLargeError, quoted
from xlccf.model.limits import GROUP_MEMBERS
from xlccf.solvers.repair import optimum
from xlccf.solvers.repair.blocks import RepairedBlock, chain_problems, repaired_blocks
from xlccf.solvers.repair.chain import RepairChain
from xlccf.solvers.repair.first_failure import mean_times_to_failure
from xlccf.solvers.repair.steady import steady_state
from xlccf.solvers.repair.system import RepairedSystem
from xlccf.solvers.repair.transient import availability_curve

_TOWERS: dict[str, Rows] = {
    "Components": [["Component", "Count", "Failure rate"], ["Tower", 10, 0.2]],
    "Structure": [["Block", "Logic", "Members", "k"], ["Towers", "k-out-of-n", "Tower", 2]],
    "CCF groups": [["Group", "Model", "Members", "Rate"], ["Storm", "shock", "Tower", 0.01]],
    "Repair": [
        ["Block", "Level", "Threshold", "Repair rate", "Cost"],
        ["Towers", 1, 3, 1.2, 200],
        ["Towers", 2, 6, 1.5, 400],
        ["Towers", 3, 10, 2, 600],
    ],
}
_PART = "A repaired block. Skip it for the whole system."
_BLOCK = "A repaired block. Skip it if there is only one."
_TIME = "A time since all was new. Skip it for the long run."
_PLAIN = {
    "k": "How many members must work.",
    "n": "How many members there are.",
    "failure_rate": "One member's own failure rate.",
    "repair_rate": "Repairs by one crew per unit of time.",
    "ccf_rate": "The rate of shocks that fail all members, on top of their own failures. Skipped: none.",
    "crews": "How many members are repaired at once. Skipped: 1.",
    "threshold": "How many failed members call the crews, who then stay until all work. Skipped: 1.",
}


@formula(
    "The probability that a repaired system or block is up, in the long run or at a time.",
    Example((None, None), 0.978763313, _TOWERS),
    block=_PART,
    time=_TIME,
)
def ccf_availability(block: str | None, time: Amount | None, model: Model) -> float:
    return _chances(block, time, model)[0]


@formula(
    "The probability that a repaired system or block is down, with all its digits however small.",
    Example((None, None), 0.0212366869, _TOWERS),
    block=_PART,
    time=_TIME,
)
def ccf_unavailability(block: str | None, time: Amount | None, model: Model) -> float:
    return _chances(block, time, model)[1]


@formula(
    "The mean time to the first failure of a repaired system or block, from new and with repairs going on.",
    Example(("Towers",), 58.0850443, _TOWERS),
    block="The top, or a block of the Repair table. Skipped: the only such block, or with none the top.",
)
def ccf_mttff(block: str | None, model: Model) -> float:
    top = model.require_top()
    whole = block.casefold() == top.casefold() if block else not model.repair
    if whole and all(level.block != top for level in model.repair):
        return availability.figure("mttff", model)
    return float(mean_times_to_failure(_named(block, model).chain)[0])


@formula(
    "The long-run cost of a block's repair levels per unit of time.",
    Example(("Towers",), 239.965809, _TOWERS),
    block=_BLOCK,
)
def ccf_repair_cost(block: str | None, model: Model) -> float:
    chain = _named(block, model).chain
    optimum.check_costs(chain)
    return steady_state(chain).cost


@formula(
    "The cheapest thresholds that meet a minimum availability, as a column with a row for each level.",
    Example(("Towers", 0.975), 8, _TOWERS, at=(2, 1)),
    block=_BLOCK,
    minimum="The minimum availability. Skip it for the one in Settings.",
)
def ccf_optimal_thresholds(block: str | None, minimum: Chance | None, model: Model) -> list[int]:
    chain, minimum = _named(block, model).chain, model.settings.minimum_availability if minimum is None else minimum
    if minimum is None:
        raise InputError(Problem("There is no minimum availability.", "Give one, as an argument or in Settings."))
    best = optimum.best_policy(steady_state(chain), _frontier(chain), minimum)
    if not optimum.meets_minimum(best.unavailability, minimum):
        cause = f"No policy meets an availability of {minimum:.15g}: the best gives {best.availability:.15g}."
        raise InputError(Problem(cause, "Free a fixed threshold, add crews, or lower the minimum."))
    return list(best.chain.thresholds)


@formula(
    "The long-run availability of a repaired k-out-of-n block. Nothing fails while it is down.",
    Example((1, 2, 0.001, 0.1, 0.0001), 0.998795771),
    **_PLAIN,
)
def ccf_kofn_availability(
    k: Count,
    n: Count,
    failure_rate: Amount,
    repair_rate: Amount,
    ccf_rate: Amount = 0,
    crews: Count = 1,
    threshold: Count = 1,
) -> float:
    return steady_state(_plain(k, n, failure_rate, repair_rate, ccf_rate, crews, threshold)).availability


@formula(
    "The long-run unavailability of a repaired k-out-of-n block. Nothing fails while it is down.",
    Example((1, 2, 0.001, 0.1, 0.0001), 0.00120422879),
    **_PLAIN,
)
def ccf_kofn_unavailability(
    k: Count,
    n: Count,
    failure_rate: Amount,
    repair_rate: Amount,
    ccf_rate: Amount = 0,
    crews: Count = 1,
    threshold: Count = 1,
) -> float:
    return steady_state(_plain(k, n, failure_rate, repair_rate, ccf_rate, crews, threshold)).unavailability


@formula(
    "The mean time to the first failure of a repaired k-out-of-n block, from all members working.",
    Example((1, 2, 0.001, 0.1), 51500),
    **_PLAIN,
)
def ccf_kofn_mttff(
    k: Count,
    n: Count,
    failure_rate: Amount,
    repair_rate: Amount,
    ccf_rate: Amount = 0,
    crews: Count = 1,
    threshold: Count = 1,
) -> float:
    return float(mean_times_to_failure(_plain(k, n, failure_rate, repair_rate, ccf_rate, crews, threshold))[0])


@lru_cache(maxsize=2)
def _system(model: Model) -> RepairedSystem:
    return RepairedSystem(model, repaired_blocks(model))


_frontier = lru_cache(maxsize=2)(optimum.frontier)


def _named(name: str | None, model: Model) -> RepairedBlock:
    blocks = _system(model).blocks
    found = [block for block in blocks if name is None or block.name.casefold() == name.casefold()]
    if len(found) != 1:
        cause = "Several blocks are repaired." if name is None else f'"{name}" is not a repaired block.'
        raise InputError(Problem(cause, f"Name one of {quoted([block.name for block in blocks])}."))
    return found[0]


def _chances(name: str | None, time: float | None, model: Model) -> tuple[float, float]:
    def of(block: RepairedBlock) -> tuple[float, float]:
        if time is None:
            state = steady_state(block.chain)
            return state.availability, state.unavailability
        curve = availability_curve(block.chain, time, 2)
        return float(curve.working[-1]), float(curve.failed[-1])

    if not model.repair:
        return availability.chances(name, time, model)
    system, wanted = _system(model), (name or model.require_top()).casefold()
    whole = wanted == model.require_top().casefold()
    if not whole and (not model.has_upkeep or any(block.name.casefold() == wanted for block in system.blocks)):
        return of(_named(name, model))
    if not whole or _has_other_upkeep(model, time):
        return availability.chances(name, time, model)
    if time is not None:
        return system.chances({block.name: of(block) for block in system.used}, time)
    if system.wearing:
        cause = f"Nobody repairs {quoted(system.wearing)}, so the system has no long-run availability."
        raise InputError(Problem(cause, "Give a time, or name a repaired block."))
    return system.long_run({block.name: steady_state(block.chain) for block in system.used})


def _has_other_upkeep(model: Model, time: float | None) -> bool:
    """Whether repairs, tests or transitions that the Repair table knows nothing of bear on the system."""
    system = _system(model)
    kept = any(each.upkeep.repair_time or each.upkeep.test_interval for each in system.rest.components)
    return bool(kept and system.wearing) or (time is not None and bool(model.transitions))


def _plain(k: int, n: int, rate: float, repair_rate: float, ccf_rate: float, crews: int, threshold: int) -> RepairChain:
    name = f"{k}-out-of-{n}"
    if n > GROUP_MEMBERS:
        raise TooLargeError(Problem(f"n is {n:,}, and repair takes {GROUP_MEMBERS:,} members at most."))
    if k > n:
        raise InputError(Problem(f"k is {k}, and there are only {n} members.", "k is how many must work."))
    if repair_rate == 0:
        raise InputError(Problem("The repair rate must be above 0.", "For a block without repair, use CCF_KOFN."))
    shock, level = Group("CCF", "shock", (), rate=ccf_rate), RepairLevel(name, 1, threshold, repair_rate, crews)
    block = RepairedBlock(name, n, k, rate, (shock,), (level,))
    if problems := list(chain_problems(block)):
        raise InputError(*problems)
    return block.chain
