"""The survival curve and the Monte Carlo, beside RePyability.

RePyability takes common causes only on diagrams without cycles, and has no cascades. So the links here run one way,
and the groups are alpha groups, which it splits by rate as xlccf does. Each side starts from its plain inputs.

xlccf counts like runs where the signature is small, at a cost that does not grow with their number. So the Monte Carlo
is also timed on a model with too many types for that, where xlccf follows each run as RePyability does.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import Contest, Growth, Work
from xlccf.model import IN, OUT, Block, Component, Exponential, Floats, Group, Lifetime, Link, Model, Settings, Weibull
from xlccf.solvers.simulation import Simulator
from xlccf.solvers.survival.curve import ExactCurve, time_points
from xlccf.solvers.survival.signature import survival_signature
from xlccf.workbook.templates import network

_ALPHAS = (0.9, 0.06, 0.025, 0.015)
_RUNS = 4_000_000


def _grid(rows: int, columns: int, types: int = 4) -> Model:
    """A grid with links to the right and downward. The types lie in turn along its diagonals, each an alpha group."""
    names = {(row, column): f"N{row}.{column}" for row in range(rows) for column in range(columns)}
    links = [(IN, names[row, 0]) for row in range(rows)] + [(names[row, columns - 1], OUT) for row in range(rows)]
    links += [(names[r, c], names[to]) for r, c in names for to in ((r + 1, c), (r, c + 1)) if to in names]
    members = [[name for (r, c), name in names.items() if (r + c) % types == kind] for kind in range(types)]
    return _model(links, [(each, Weibull(2 + kind, 1.5), _ALPHAS) for kind, each in enumerate(members)])


def _network(samples: int) -> Model:
    """The 13 components of the network template."""
    links = [(str(start), str(end)) for _, start, end, *_ in network.TEMPLATE.tables["Links"][1:]]
    lives = Weibull(1.8, 2.2), Exponential(1 / 1.2), Weibull(2.3, 1.6), Weibull(3.2, 2.6), Exponential(1 / 2.1)
    factors = (0.95, 0.05), (0.8, 0.1, 0.05, 0.05), (), (0.9, 0.1), (0.75, 0.1, 0.1, 0.05)
    members = [[f"N{number}" for number in numbers] for numbers in network.TYPES.values()]
    model = _model(links, list(zip(members, lives, factors, strict=True)))
    return replace(model, settings=replace(model.settings, samples=samples))


def _unlike_pairs(samples: int) -> Model:
    """A grid of ten pairs, each with a life and an alpha group of its own."""
    grid = _grid(4, 5)
    names, links = list(grid.component), [(link.start, link.end) for link in grid.blocks[0].links]
    model = _model(links, [(names[i : i + 2], Weibull(2 + i / 5, 1.5), (0.9, 0.1)) for i in range(0, len(names), 2)])
    return replace(model, settings=replace(model.settings, samples=samples))


def _model(links: list[tuple[str, str]], types: Sequence[tuple[list[str], Lifetime, tuple[float, ...]]]) -> Model:
    components = tuple(Component(name, life) for members, life, _ in types for name in members)
    arcs = tuple(Link(start, end, one_way=True) for start, end in links)
    block = Block("Network", "network", tuple(each.name for each in components), links=arcs)
    groups = [Group(f"{names[0]} group", "alpha", tuple(names), factors=alphas) for names, _, alphas in types if alphas]
    return Model(Settings(mission_time=3), components, (block,), block.name, tuple(groups))


def _exact(rows: int, columns: int, types: int = 4) -> Work:
    model = _grid(rows, columns, types)
    return lambda: ExactCurve(model, survival_signature(model))(time_points(model)).reliability


def _composed(rows: int, columns: int) -> Work:
    model = _grid(rows, columns)
    return lambda: ExactCurve(model, None)(time_points(model)).reliability


def _three_rows(components: int) -> Work:
    return _exact(3, components // 3, types=2)


def _simulated(build: Callable[[int], Model], samples: int, workers: int | None = None) -> Work:
    model = build(samples)
    return lambda: Simulator(model, workers).estimate(time_points(model)).reliability


def _peer_exact(rows: int, columns: int) -> Work:
    model = _grid(rows, columns)
    return lambda: _peer_diagram(model).sf(time_points(model))


def _peer_simulated(build: Callable[[int], Model], samples: int, jobs: int | None) -> Work:
    model = build(samples)

    def work() -> Floats:
        lives = np.sort(_peer_diagram(model).random(samples, seed=1, n_jobs=jobs))
        return 1 - lives.searchsorted(time_points(model), side="right") / samples

    return work


def _peer_diagram(model: Model) -> Any:
    import surpyval
    from repyability import AlphaFactor, CCFGroup, NonRepairableRBD

    lives = {}
    for life in {each.failure for each in model.components}:
        if isinstance(life, Weibull):
            lives[life] = surpyval.Weibull.from_params([life.scale, life.shape])
        else:
            lives[life] = surpyval.Exponential.from_params([life.rate])
    groups = []
    for group in model.groups:
        alphas = [*group.factors, *[0.0] * (len(group.members) - len(group.factors))]
        groups.append(CCFGroup(group.members, AlphaFactor(alphas, testing="non-staggered", basis="rate")))
    edges = [(link.start, link.end) for link in model.blocks[0].links]
    return NonRepairableRBD(edges, {each.name: lives[each.failure] for each in model.components}, ccf_groups=groups)


_SIMULATED = ((_network, "13 components with CCF", "counted"), (_unlike_pairs, "ten unlike pairs with CCF", "separate"))
CONTESTS = (
    Contest(
        "Survival curve, 20-component grid with four alpha groups",
        "RePyability",
        partial(_exact, 4, 5),
        partial(_peer_exact, 4, 5),
        target=100,
    ),
    Contest(
        "Survival curve, 36-component grid with four alpha groups",
        "xlccf's own u-functions (RePyability takes over 30 s)",
        partial(_exact, 6, 6),
        partial(_composed, 6, 6),
    ),
    *(
        Contest(
            f"Monte Carlo, {title}, {_RUNS:,} {how} runs on {cores}",
            "RePyability",
            partial(_simulated, build, _RUNS, workers),
            partial(_peer_simulated, build, _RUNS, jobs),
            target=10 if workers else 3,
            absolute=3 / _RUNS**0.5,  # over four standard errors of the difference
        )
        for build, title, how in _SIMULATED
        for cores, workers, jobs in (("one core", 1, None), ("all cores", None, -1))
    ),
)
GROWTHS = (
    Growth("Survival curve, a grid of 3 rows with two alpha groups", "components", 36, _three_rows),
    *(
        Growth(f"Monte Carlo, {title}", f"{how} runs", 1_000_000, partial(_simulated, build))
        for build, title, how in _SIMULATED
    ),
)
