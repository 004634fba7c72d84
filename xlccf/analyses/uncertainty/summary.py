"""What the draws of each figure come to: percentiles, a histogram and the drivers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlccf.analyses.headlines import Headline, labels_of
from xlccf.analyses.result import Table
from xlccf.analyses.rows import Head, table_of
from xlccf.model import Floats

_BINS = 30
_MOST_DRIVERS = 20
_FIGURE: Head = ("figure", "Name", "text")


@dataclass(frozen=True, eq=False)
class Outcome:
    """One figure, and its value in each draw that has it."""

    name: str
    headline: Headline
    values: Floats
    correlations: Sequence[tuple[str, str, float]]
    """With each source, by its item and parameter."""

    @property
    def point(self) -> float:
        return float(np.asarray(self.headline.value, float).item())

    @cached_property
    def varies(self) -> bool:
        low, high = self.values.min(), self.values.max()
        return bool(high > low + 1e-13 * abs(low))

    def quantiles(self, shares: Sequence[float]) -> list[float]:
        stepped = self.headline.kind == "integer" or not np.isfinite(self.values).all()
        return [float(each) for each in np.quantile(self.values, shares, method="inverted_cdf" if stepped else "hazen")]

    @cached_property
    def percentiles(self) -> list[float]:
        return self.quantiles([0.05, 0.5, 0.95])

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean() if self.varies else self.values[0])

    @property
    def standard_error(self) -> float:
        if not self.varies or not math.isfinite(self.mean):
            return 0.0 if len(self.values) > 1 and not self.varies else math.nan
        size = abs(self.values).max()  # squares of tiny probabilities would underflow
        return float((self.values / size).std(ddof=1) * size / math.sqrt(len(self.values)))

    @property
    def goal_share(self) -> float | None:
        return None if self.headline.goal is None else float(self.headline.is_met_by(self.values).mean())

    @cached_property
    def drivers(self) -> list[tuple[str, str, float]]:
        """The strongest first, without those that chance alone would give."""
        clear = [each for each in self.correlations if self.varies and abs(each[2]) > 3 / math.sqrt(len(self.values))]
        return sorted(clear, key=lambda each: -abs(each[2]))[:_MOST_DRIVERS]

    def bins(self) -> Iterator[tuple[float, float, float, float, float]]:
        """Each bin's middle and ends, its share of the draws, and the share up to its end."""
        finite = self.values[np.isfinite(self.values)]
        low, high = np.quantile(finite, [0.002, 0.998]) if len(finite) else (0.0, 0.0)
        if not high > low + 1e-13 * abs(low):
            return
        if self.headline.kind == "integer" and high - low < _BINS:
            marks = np.arange(math.floor(low) - 0.5, math.ceil(high) + 0.75, 0.5)
        else:
            marks = (np.geomspace if high > 20 * low > 0 else np.linspace)(low, high, 2 * _BINS + 1)
        edges = marks[::2]
        shares = np.histogram(finite, edges)[0] / len(self.values)
        yield from zip(
            marks[1::2], edges[:-1], edges[1:], shares, shares.cumsum() + (self.values < edges[0]).mean(), strict=True
        )


def percentile_table(outcomes: Sequence[Outcome]) -> Table:
    heads: tuple[Head, ...] = (
        _FIGURE,
        ("point", "As typed", "number"),
        ("mean", "Mean", "number"),
        ("p05", "5th percentile", "number"),
        ("median", "Median", "number"),
        ("p95", "95th percentile", "number"),
        ("standard_error", "Standard error", "number"),
        ("error_factor", "Error factor", "number"),
        ("meets_goal", "Meets its goal", "percent"),
        ("draws", "Draws", "integer"),
        ("label", "Figure", "text"),
    )
    rows, named = [], {each.name: each for each in outcomes}
    for name, label in labels_of({name: each.headline for name, each in named.items()}).items():
        each = named[name]
        _, median, high = each.percentiles
        spread = each.standard_error, high / median if median else None, each.goal_share
        rows.append((each.name, each.point, each.mean, *each.percentiles, *spread, len(each.values), label))
    caption = (
        "The standard error is that of the mean, as for independent draws: these stratified ones mostly do better. "
        "The error factor is the 95th percentile over the median."
    )
    return table_of("percentiles", "Percentiles", heads, rows, caption)


def driver_table(outcomes: Sequence[Outcome]) -> Table:
    heads: tuple[Head, ...] = (
        _FIGURE,
        ("rank", "Rank", "integer"),
        ("item", "Item", "text"),
        ("parameter", "Parameter", "text"),
        ("correlation", "Rank correlation", "number"),
        ("share", "Share of the spread", "percent"),
        ("driver", "Driver", "text"),
    )
    rows: list[tuple[Any, ...]] = [
        (each.name, rank, item, parameter, correlation, correlation**2, f"{item}: {parameter}")
        for each in outcomes
        for rank, (item, parameter, correlation) in enumerate(each.drivers, 1)
    ]
    caption = (
        "The rank correlation is positive where the figure rises with the number. Its square is the share of the "
        "spread, in ranks, that this number explains by itself. Those too weak to tell from chance are left out."
    )
    return table_of("drivers", "What drives the spread", heads, rows, caption)


def histogram_table(outcomes: Sequence[Outcome]) -> Table:
    heads: tuple[Head, ...] = (
        _FIGURE,
        ("value", "Middle", "number"),
        ("low", "From", "number"),
        ("high", "To", "number"),
        ("share", "Share of the draws", "percent"),
        ("cumulative", "Share up to here", "percent"),
    )
    rows = [(each.name, *row) for each in outcomes for row in each.bins()]
    caption = "The bins leave out the outer 0.2% at each end. For a wide spread they have equal ratios, not widths."
    return table_of("histogram", "Histograms", heads, rows, caption)
