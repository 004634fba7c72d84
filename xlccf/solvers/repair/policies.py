"""The cost and availability of every policy of a repaired block.

No policy is skipped, but they share their work. The cut equations run upward, so policies with the same low thresholds
share the flows that reach the next one. Those with the same high thresholds share a downward pass, which tells what a
unit of flow is worth there. Where the two passes meet, each policy is a dot product.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlccf.model import Floats, Progress
from xlccf.solvers.repair.chain import Integers, RepairChain

_SMALLEST_SHARE = 1e-150
"""Of the largest worth. Products with a smaller one could underflow."""
_BATCH = 30_000


@dataclass(frozen=True, eq=False)
class Policies:
    """Arrays with a row for each policy."""

    thresholds: Integers
    cost: Floats
    odds: Floats
    """ln(unavailability / availability), which keeps the digits of both."""

    def take(self, rows: Any) -> "Policies":
        return Policies(self.thresholds[rows], self.cost[rows], self.odds[rows])

    @property
    def availability(self) -> Floats:
        return np.exp(-np.logaddexp(0, self.odds))

    @property
    def unavailability(self) -> Floats:
        return np.exp(-np.logaddexp(0, -self.odds))


class _Partial(NamedTuple):
    """Policies that are solved up to some number of failed members, with one level on duty there: a column each."""

    thresholds: Integers
    flows: Floats
    """The flow from the solved states across each cut above them, per unit of the time in the last of them."""
    scale: Floats
    """The logarithm of that time's share of the time in all solved states."""
    cost: Floats
    """The mean cost in the solved states."""

    def first(self, count: int) -> "_Partial":
        return _Partial(self.thresholds[:, :count], self.flows[:, :count], self.scale[:count], self.cost[:count])


class _Worth(NamedTuple):
    """The time up, the time down and the cost that a unit of flow across each cut brings about."""

    thresholds: Integers
    """A column for each choice of the last free threshold."""
    logs: Floats
    """By figure and cut, the logarithm of the largest worth among the choices."""
    shares: Floats
    """By figure, cut and choice, the share of that largest worth."""


def last_free(ranges: list[range]) -> int:
    return max((level for level, thresholds in enumerate(ranges) if len(thresholds) > 1), default=0)


def all_policies(chain: RepairChain, ranges: list[range], progress: Progress) -> Iterator[Policies]:
    """In batches. `ranges` has the thresholds that each level may take."""
    meeting, worth = _meeting(chain, ranges)
    called = _called(chain, ranges[0])
    if meeting == 0:
        yield from _finished(called, worth, 0, 1)
        return
    on_duty = [called] + [called.first(0)] * (meeting - 1)
    for failed in range(1, ranges[meeting][-1] + 1):
        progress("Searching repair policies", failed / ranges[meeting][-1])
        for level in range(meeting, 0, -1):
            if failed in ranges[level]:
                relieved = on_duty[level - 1] if level > 1 else on_duty[0].first(failed - ranges[0][0])
                relieved.thresholds[level] = failed
                if level == meeting:
                    yield from _finished(relieved, worth, level, failed)
                else:
                    on_duty[level] = _Partial._make(map(np.hstack, zip(on_duty[level], relieved, strict=True)))
        if failed < ranges[meeting][-1]:
            on_duty = [
                _stepped(chain, rows if failed < ranges[level + 1][-1] else rows.first(0), level, failed)
                for level, rows in enumerate(on_duty)
            ]


def _meeting(chain: RepairChain, ranges: list[range]) -> tuple[int, _Worth]:
    """The level at whose threshold the passes meet: the one before the last free one, if floats allow."""
    last = last_free(ranges)
    if last > 1:
        worth = _worth(chain, ranges, ranges[last])
        if not ((worth.shares > 0) & (worth.shares < _SMALLEST_SHARE)).any():
            return last - 1, worth
    return last, _worth(chain, ranges, ranges[last][:1])


def _called(chain: RepairChain, firsts: range) -> _Partial:
    """One column for each first threshold, with its idle states solved."""
    idle = chain.failures.idle_times(firsts[-1])
    thresholds = np.array(chain.thresholds)[:, None].repeat(len(firsts), axis=1)
    thresholds[0] = firsts
    flows = (chain.failures.tails[: len(idle), 1:].T * idle).cumsum(axis=1)[:, firsts[0] - 1 :].copy()
    flows[np.arange(len(flows))[:, None] < thresholds[0]] = 1  # as in `calling_flows`
    return _Partial(thresholds, flows, -np.log(idle.cumsum()[firsts[0] - 1 :]), np.zeros(len(firsts)))


def _stepped(chain: RepairChain, rows: _Partial, level: int, failed: int) -> _Partial:
    """Solve one more up state, with this level on duty. The flows that are given are used up."""
    crew = chain.levels[level]
    if not len(rows.cost):
        return rows._replace(flows=rows.flows[1:])
    ratio = rows.flows[0] / (crew.rate * min(crew.crews, failed))
    flows = rows.flows[1:]
    flows *= 1 / ratio
    flows += chain.failures.tails[failed, failed + 1 :, None]
    scale = rows.scale + np.log(ratio)
    added = np.exp(np.minimum(scale, 600))  # this state's time beside that in those before it
    cost = (rows.cost + (crew.cost or 0.0) * added) / (1 + added)
    return _Partial(rows.thresholds, flows, scale - np.maximum(scale, np.log1p(added)), cost)


def _worth(chain: RepairChain, ranges: list[range], choices: range) -> _Worth:
    """With the levels before the last free one called as early as they may be."""
    thresholds = np.array([each[0] for each in ranges])[:, None].repeat(len(choices), axis=1)
    thresholds[last_free(ranges)] = choices
    failures, states = chain.failures, np.arange(chain.failures.n + 1)[:, None]
    on_duty = np.maximum(sum(states >= each for each in thresholds) - 1, 0)
    rates, crews = np.array([(level.rate, min(level.crews, failures.n)) for level in chain.levels]).T
    repair, costs = rates[on_duty] * np.minimum(crews[on_duty], states), chain.costs[on_duty]
    shares = np.stack(np.broadcast_arrays(states < failures.down, states >= failures.down, costs), dtype=float)
    tails = np.eye(len(states))  # a state's own time counts in full
    tails[: failures.down] += np.triu(failures.tails, 1)
    with np.errstate(divide="ignore"):
        logs = _to_shares(shares)
        np.log(tails, out=tails)
        for failed in range(failures.n, 0, -1):
            terms = tails[failed, failed:] + logs[:, failed:]
            top = _tops(terms)
            found = np.exp(terms - top)[:, None] @ shares[:, failed:] / repair[failed]
            logs[:, failed, None], shares[:, failed, None] = top + _to_shares(found), found
    return _Worth(thresholds, logs, shares)


def _to_shares(values: Floats) -> Floats:
    """Divide by the largest along the last axis, and give its logarithm."""
    largest = values.max(axis=-1)
    values /= np.maximum(largest, 5e-324)[..., None]
    return np.asarray(np.log(largest))


def _tops(logs: Floats) -> Floats:
    """Each row's largest logarithm, finite even where all are of 0."""
    return np.asarray(logs.max(axis=1, initial=-1e300, keepdims=True))


def _finished(rows: _Partial, worth: _Worth, level: int, failed: int) -> Iterator[Policies]:
    """Each of these policies, whose `level` takes over at `failed`, with each choice of the thresholds above."""
    largest = rows.flows.max(axis=1)
    with np.errstate(divide="ignore"):
        logs = np.log(largest) + worth.logs[:, failed:]
    top = _tops(logs) + 50  # room to divide by the smallest of floats
    weights = (np.exp(logs - top) / np.maximum(largest, 5e-324))[..., None]
    log_up, log_down, log_cost = top + rows.scale  # the units of the sums, beside the solved states' time
    up_unit = np.maximum(log_up, 0)
    unit = np.maximum(up_unit, log_down)
    choices = worth.thresholds.shape[1]
    first = int(worth.thresholds[level + 1].searchsorted(failed, side="right")) if choices > 1 else 0
    step = max(1, _BATCH // len(rows.cost))
    for some in (slice(start, start + step) for start in range(first, choices, step)):
        up, down, cost = (weights * worth.shares[:, failed:, some]).mT @ rows.flows
        up = up * np.exp(log_up - up_unit) + np.exp(-up_unit)
        cost = cost * np.exp(log_cost - unit) + rows.cost * np.exp(-unit)
        cost /= up * np.exp(up_unit - unit) + down * np.exp(log_down - unit)
        with np.errstate(divide="ignore"):
            odds = np.log(down / up) + (log_down - up_unit)
        thresholds = np.empty((len(rows.thresholds), *cost.shape), np.intp)
        thresholds[: level + 1] = rows.thresholds[: level + 1, None]
        thresholds[level + 1 :] = worth.thresholds[level + 1 :, some, None]
        yield Policies(thresholds.reshape(len(thresholds), -1).T, cost.ravel(), odds.ravel())
