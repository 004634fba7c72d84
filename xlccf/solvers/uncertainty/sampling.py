"""Draws in blocks, each a Latin hypercube of its own, and the figures that they give."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xlccf.model import ALPHA_MODELS, Floats, Model
from xlccf.model.numbers import must_be_positive
from xlccf.model.parameters import Parameter, bounds_of, value_of, with_values
from xlccf.model.unlike import overdrawn
from xlccf.solvers.uncertainty.sources import Source

_NUMBERS = 6_000_000
"""Draws times uncertain numbers in one block."""
_FLOOR = 1e-6
"""What a draw of 0 or less becomes, as a share of the typed value, where the number must be above 0."""

_OF_FAILURES = ("Components", "States", "CCF groups")

Draws = dict[Parameter, Floats]


@dataclass(frozen=True, eq=False)
class Sample:
    figures: Floats
    """A row for each figure and a column for each draw: NaN where the draw has no such figure."""
    correlations: Floats
    """Spearman's, with a row for each figure and a column for each label of each source."""
    adjusted: Counter[tuple[str, str]]
    """By item and column, how many draws left their range."""


def sample(model: Model, sources: Sequence[Source], count: int, solve: Callable[[Draws, range], Floats]) -> Sample:
    """`solve` gives the figures of one block, whose place among all the draws it is told."""
    width = sum(max(len(each.labels), len(each.parameters)) for each in sources)
    blocks = min(-(-count * width // _NUMBERS), count) or 1
    parts, products, squares = [], np.zeros((1, 1)), np.zeros((1, 1))
    adjusted: Counter[tuple[str, str]] = Counter()
    for block in range(blocks):
        draws = range(block * count // blocks, (block + 1) * count // blocks)
        shares = [_hypercube(model.settings.seed, each, block, len(draws)) for each in sources]
        values = dict(_in_range(model, sources, shares, adjusted))
        adjusted += _overdrawn(model, values)
        centred = np.vstack([np.empty((0, len(draws))), *shares], dtype=np.float32) - np.float32(0.5)
        del shares
        parts.append(solve(values, draws))
        ranks = np.array([_centred_ranks(row) for row in parts[-1]], np.float32)
        products, squares = products + ranks @ centred.T, squares + (ranks**2).sum(axis=1, keepdims=True)
    correlations = products / np.sqrt(np.where(squares, squares, 1.0) * count / 12)
    return Sample(np.hstack(parts), np.clip(correlations, -1, 1).astype(float), adjusted)


def _hypercube(seed: int, source: Source, block: int, count: int) -> Floats:
    """One percentile from each of `count` equal strata. A source has its own stream, whatever else the model holds."""
    name = "\n".join(map(str, source.parameters[0])).casefold().encode(errors="replace")
    random = np.random.default_rng([seed, block, int.from_bytes(name)])
    strata = np.array([random.permutation(count) for _ in source.labels])
    return np.clip((strata + random.random(strata.shape)) / count, 1e-15, 1 - 1e-15)


def _in_range(
    model: Model, sources: Sequence[Source], shares: Sequence[Floats], adjusted: Counter[tuple[str, str]]
) -> Iterator[tuple[Parameter, Floats]]:
    for source, percentiles in zip(sources, shares, strict=True):
        outside: dict[str, np.ndarray] = {}
        for parameter, drawn in zip(source.parameters, source.values(percentiles), strict=True):
            low, high = bounds_of(model, parameter)
            kept = drawn
            if drawn.min() <= low or drawn.max() > min(high, 1e100):
                kept = np.clip(drawn, low, min(high, 1e100))
                if must_be_positive(parameter):
                    kept[kept == 0] = _FLOOR * (value_of(model, parameter) or 1.0)
                outside[parameter.column] = outside.get(parameter.column, False) | (kept != drawn)
            yield parameter, kept
        adjusted.update({(source.item, column): int(each.sum()) for column, each in outside.items()})


def _overdrawn(model: Model, values: Draws) -> Counter[tuple[str, str]]:
    """The draws in which shares of one whole add up to more than it."""
    wholes: dict[tuple[str, str], list[Floats | float]] = {}
    for (table, item, column, _), drawn in values.items():
        if (table, column) == ("States", "Probability"):
            wholes.setdefault((item, "state probabilities"), []).append(drawn)
    for group in (model.group[name] for name in {each.item for each in values if each.table == "CCF groups"}):
        if group.model in ALPHA_MODELS:
            typed = enumerate((*group.factors, *[0.0] * len(group.members))[1 : len(group.members)], 2)
            drawn_factors = [values.get(Parameter("CCF groups", group.name, f"Factor {k}"), each) for k, each in typed]
            wholes[group.name, "alpha factors"] = drawn_factors
    found = Counter({key: int(np.count_nonzero(sum(shares) > 1 + 1e-12)) for key, shares in wholes.items()})
    if names := [group.name for group in model.groups if group.unlike == "geometric mean"]:
        drawn_model = with_values(model, {p: v for p, v in values.items() if p.table in _OF_FAILURES})
        for name in names:
            found[name, "common cause share"] = int(np.count_nonzero(overdrawn(drawn_model, drawn_model.group[name])))
    return found


def _centred_ranks(values: Floats) -> Floats:
    """From -1/2 to 1/2, with one rank for ties, and 0 for NaN."""
    ranks, known = np.zeros(len(values)), ~np.isnan(values)
    _, place, counts = np.unique(values[known], return_inverse=True, return_counts=True)
    ranks[known] = (counts.cumsum() - counts / 2)[place] / max(known.sum(), 1) - 0.5
    return ranks
