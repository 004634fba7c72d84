"""The frontier of cost against availability among all policies of a repaired block."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np

from xlccf.model import About, Floats, InputError, Problem, Progress, TooLargeError, silent
from xlccf.model.limits import REPAIR_POLICIES, REPAIR_SEARCH_WORK, SOLVER_BYTES
from xlccf.solvers.cache import keep_freed_memory
from xlccf.solvers.repair.chain import RepairChain
from xlccf.solvers.repair.policies import Policies, all_policies, last_free
from xlccf.solvers.repair.steady import SteadyState, steady_state

_TIE = 1e-11
"""Figures this close, relatively, differ by rounding error only."""
_POOLED, _SAMPLED = 10_000, 23


def meets_minimum(unavailability: Floats | float, minimum: float) -> Any:
    """Whether the availability is at least the minimum, which counts as the decimal that was typed."""
    return unavailability <= float(1 - Decimal(str(minimum))) * (1 + _TIE)


def choices(chain: RepairChain) -> list[range]:
    """The thresholds that each level may take. A fixed one stays, and so does one above n - k + 1."""
    kept = [level.fixed or level.threshold > chain.failures.down for level in chain.levels]
    lowest, highest = [0], [chain.failures.down + 1]
    for level, stays in zip(chain.levels, kept, strict=True):
        lowest.append(level.threshold if stays else lowest[-1] + 1)
    for level, stays in zip(chain.levels[::-1], kept[::-1], strict=True):
        highest.append(level.threshold if stays else min(highest[-1] - 1, chain.failures.down))
    return [range(low, high + 1) for low, high in zip(lowest[1:], highest[:0:-1], strict=True)]


def count_policies(chain: RepairChain) -> int:
    return sum(_counts(choices(chain))[-1].values())


def frontier(chain: RepairChain, progress: Progress = silent) -> Policies:
    """The policies that no other beats in both cost and availability, cheapest first."""
    check_costs(chain)
    _check_size(chain)
    if not chain.failures.most:
        return Policies(np.array([chain.thresholds]), np.zeros(1), np.full(1, -np.inf))
    keep_freed_memory()
    batches = all_policies(chain, choices(chain), progress)
    best = _undominated([next(batches)])
    for found in _pooled(batches):
        bar = _undominated([best, found.take(slice(None, None, _SAMPLED))])  # a sample beats most of the others
        best = _undominated([best, _unbeaten(found, bar)])
    return best


def best_policy(given: SteadyState, policies: Policies, minimum: float) -> SteadyState:
    """The cheapest of a frontier that meets the minimum, else its most available. A tie goes to the given policy."""
    meeting = np.flatnonzero(meets_minimum(policies.unavailability, minimum))
    best = steady_state(given.chain.with_thresholds(policies.thresholds[meeting[0] if len(meeting) else -1]))
    tied = given.cost <= best.cost * (1 + _TIE) and given.unavailability <= best.unavailability * (1 + _TIE)
    return given if tied else best


def _counts(ranges: list[range]) -> list[dict[int, int]]:
    """For each level and threshold, the number of ways to choose the thresholds below it."""
    counts = [dict.fromkeys(ranges[0], 1)]
    for thresholds in ranges[1:]:
        below, row = sum(ways for at, ways in counts[-1].items() if at < thresholds[0]), {}
        for at in thresholds:
            row[at] = below
            below += counts[-1].get(at, 0)
        counts.append(row)
    return counts


def check_costs(chain: RepairChain) -> None:
    for index, level in enumerate(chain.levels):
        if level.cost is None:
            cause = f'Level {level.level} of "{level.block}" has no cost, so the cost of a policy is unknown.'
            raise InputError(Problem(cause, "Give every level a cost.", About("Repair", level.block, "Cost", index)))


def _check_size(chain: RepairChain) -> None:
    name, ranges = chain.levels[0].block, choices(chain)
    counts, last = _counts(ranges), last_free(ranges)
    policies = sum(counts[-1].values())
    cause = f'"{name}" has {Decimal(policies):.3g} policies, and the search takes {REPAIR_POLICIES:,} at most.'
    if policies <= REPAIR_POLICIES:
        held = np.zeros(chain.failures.n + 1)
        for level in range(last):
            for at, ways in counts[level].items():
                held[at if level else 1 : ranges[level + 1][-1] + 1] += ways
        cells = held * (np.arange(chain.failures.n, -1, -1) + len(ranges) + 5)
        if cells.sum() <= REPAIR_SEARCH_WORK and 32 * cells.max() <= SOLVER_BYTES:
            return
        cause = f'"{name}" has {policies:,} policies, too many to search with {chain.failures.n:,} members.'
    raise TooLargeError(Problem(cause, 'Put "yes" under Fixed for more of its levels.', About("Repair", name, "Fixed")))


def _unbeaten(found: Policies, best: Policies) -> Policies:
    """Those found that are more available, beyond a tie, than every policy of a frontier that clearly costs less."""
    bars = np.concatenate(([np.inf], np.floor(best.odds / _TIE)))
    cheaper = (best.cost * (1 + 2 * _TIE)).searchsorted(found.cost)
    return found.take(np.flatnonzero(found.odds / _TIE < bars[cheaper]))


def _pooled(batches: Iterator[Policies]) -> Iterator[Policies]:
    waiting: list[Policies] = []
    for found in batches:
        if sum(len(each.cost) for each in waiting) > _POOLED:
            yield _joined(waiting)
            waiting = []
        waiting.append(found)
    if waiting:
        yield _joined(waiting)


def _joined(several: list[Policies]) -> Policies:
    columns = zip(*((each.thresholds, each.cost, each.odds) for each in several), strict=True)
    return Policies(*map(np.concatenate, columns))


def _undominated(several: list[Policies]) -> Policies:
    """Of policies that tie in one figure but for rounding, the best in the other; and the first if they tie in both."""
    policies = _joined(several)
    with np.errstate(divide="ignore"):
        odds, cost = np.floor(policies.odds / _TIE), np.floor(np.log(policies.cost) / _TIE + 0.5)
    rising = np.lexsort((odds, cost))
    odds = odds[rising]
    return policies.take(rising[odds < np.append(np.inf, np.minimum.accumulate(odds)[:-1])])
