"""The core under load: many sets of parameters, edits to a number, large models, and models that are too large."""

import itertools
import random
from dataclasses import replace
from functools import partial

import numpy as np

import xlccf
from benchmarks.harness import Contest, Growth, Target, Work
from benchmarks.survival import _network
from xlccf.analyses.catalogue import ANALYSES, Analysis, chosen
from xlccf.formulas.registry import call
from xlccf.model import (
    IN,
    OUT,
    Block,
    Component,
    Exponential,
    Group,
    Link,
    Model,
    Rule,
    Settings,
    State,
    States,
    TooLargeError,
)
from xlccf.model.availability import Upkeep
from xlccf.model.parameters import Parameter, parameters_of, tied, value_of, with_values
from xlccf.solvers.core import Solver
from xlccf.solvers.core.search import PLANS
from xlccf.workbook import templates
from xlccf.workbook.templates import production

DRAWS, SAMPLE, EDITS = 10_000, 100, 100
_DRAWN = ("Probability", "Failure rate", "Scale", "Shape", "Factor 2")


def _draws(kind: str) -> tuple[Model, dict[Parameter, np.ndarray]]:
    """Every component and every group has a number that is drawn. Like members share theirs."""
    model = xlccf.run(templates.find("production")).model if kind == "production" else _network(1)
    rng, values, taken = np.random.default_rng(1), {}, set()
    for item in (*model.component, *model.group):
        for column, (*_, parameter) in parameters_of(model, item).items():
            if column in _DRAWN and parameter not in taken:
                taken.update(tied(model, parameter))
                values[parameter] = value_of(model, parameter) * rng.uniform(0.9, 1.0, DRAWS)
    return model, values


def _in_one_batch(kind: str) -> Work:
    model, values = _draws(kind)
    return lambda: Solver(model).batch(values=values).unreliability(model.settings.demand)[:SAMPLE]


def _one_by_one(kind: str) -> Work:
    model, values = _draws(kind)
    models = [with_values(model, {key: float(each[i]) for key, each in values.items()}) for i in range(SAMPLE)]

    def solve(one: Model) -> float:
        PLANS.clear()
        solver = Solver(one)
        return solver.distribution(solver.moment()).unreliability(one.settings.demand)

    return lambda: [solve(one) for one in models]


def _after_an_edit() -> Work:
    """Each edit types a number that no cache has seen. Of a run's edits, only the first has to compile."""
    tables = {name: [list(row) for row in rows] for name, rows in production.TEMPLATE.tables.items()}
    group, edits = tables["CCF groups"][1], itertools.count()
    column = tables["CCF groups"][0].index("Probability")
    typed, arguments = group[column], [None, None, *tables.values()]

    def edit() -> float:
        group[column] = typed * (1 + 1e-12 * next(edits))
        return call("CCF_RELIABILITY", arguments)

    return lambda: [edit() for _ in range(EDITS)]


def _system(parts: list[Component], blocks: list[Block], groups: list[Group], demand: float | None = None) -> Model:
    return Model(Settings(mission_time=1000, demand=demand), (*parts,), (*blocks,), blocks[-1].name, (*groups,))


def _default_run(model: Model) -> Work:
    """The unreliability by each exact method that runs unasked."""
    return lambda: [found for each in chosen(model) if (found := each.run(model).unreliability) is not None]


def _vote(members: int = 1000) -> Work:
    names = tuple(f"C{i}" for i in range(members))
    group = Group("G", "MGL", names, factors=(0.1, *[0.9] * (members - 2)))
    parts = [Component(name, Exponential(1e-4)) for name in names]
    return _default_run(_system(parts, [Block("Vote", "k-out-of-n", names, members // 2)], [group]))


def _pairs(count: int = 1000) -> Work:
    parts = [Component(f"P{i}{side}", Exponential(1e-6 * (1 + i / count))) for i in range(count) for side in "ab"]
    pairs = [Block(f"B{i}", "parallel", (f"P{i}a", f"P{i}b")) for i in range(count)]
    groups = [Group(f"G{i}", "beta", pair.members, factors=(0.1,)) for i, pair in enumerate(pairs)]
    return _default_run(_system(parts, [*pairs, Block("S", "series", tuple(pair.name for pair in pairs))], groups))


def _sum(units: int = 1500) -> Work:
    parts = [Component(f"U{i}", Exponential(1e-5 * (1 + i % 4)), (20, 50, 76, 100)[i % 4]) for i in range(units)]
    return _default_run(_system(parts, [Block("S", "sum", tuple(part.name for part in parts))], [], 57.0 * units))


def _too_large(kind: str) -> Model:
    rng, names = random.Random(1), tuple(f"C{i}" for i in range(400))
    parts = [Component(name, Exponential(1e-5), rng.uniform(10, 100) if "sum" in kind else 1) for name in names]
    if kind == "repaired":
        return replace(_too_large("network"), components=tuple(replace(each, upkeep=Upkeep(24.0)) for each in parts))
    if kind == "sums":
        sums = [Block(f"B{first}", "sum", names[first : first + 20]) for first in range(0, 400, 20)]
        return _system(parts, [*sums, Block("S", "series", tuple(each.name for each in sums))], [])
    if kind in ("network", "flow"):
        links = [(a, b) for row in range(0, 400, 20) for a, b in itertools.pairwise((IN, *names[row : row + 20], OUT))]
        links += zip(names, names[20:], strict=False)
        return _system(parts, [Block("S", kind, names, links=tuple(Link(*each) for each in links))], [])
    if kind == "table":
        rules = [Rule(tuple(rng.choices((None, 0, 1), (60, 1, 1), k=400)), ((i % 2, 1),)) for i in range(300)]
        return _system(parts, [Block("S", kind, names, rules=(*rules, Rule((None,) * 400, ((1, 1),))))], [])
    if kind == "levels":
        parts = [Component(name, States(tuple(State(x, 0.25) for x in rng.sample(range(40), 4)))) for name in names]
        return _system(parts, [Block("S", "k-out-of-n", names, 200)], [])
    shocks = [Group(f"G{i}", "shock", tuple(rng.sample(names, 12)), rate=1e-6) for i in range(200 * (kind != "sum"))]
    return _system(parts, [Block("S", "sum", names) if kind == "sum" else Block("S", "k-out-of-n", names, 330)], shocks)


def _refusal(kind: str, *analyses: str) -> Work:
    """Whether all refuse: by default, the analyses that run unasked."""
    model = _too_large(kind)

    def refuses(analysis: Analysis) -> bool:
        try:
            analysis.run(model)
        except TooLargeError:
            return True
        return False

    return lambda: [all(map(refuses, [ANALYSES[name] for name in analyses] or chosen(model)))]


_REFUSED = {
    "shocks": "a vote with 200 scattered shocks",
    "levels": "a vote over 40 levels",
    "sum": "a sum of unlike capacities",
    "sums": "twenty sums of unlike capacities",
    "network": "a grid",
    "flow": "the flow through a grid",
    "table": "a table of 300 rules",
}
CONTESTS = [
    Contest(
        f"{DRAWS:,} sets of parameters, {title}",
        f"compiling and solving each (scaled from {SAMPLE})",
        partial(_in_one_batch, kind),
        partial(_one_by_one, kind),
        target=100,
        peer_scale=DRAWS / SAMPLE,
    )
    for kind, title in (("production", "the production template"), ("network", "Weibull lives and alpha groups"))
]
TARGETS = [
    Target(
        f"`CCF_RELIABILITY` on the production template, after each of {EDITS} edits",
        _after_an_edit,
        0.002 * EDITS,
        None,
        [0.856588],
    ),
    Target("Default run: a vote over an MGL group of 1,000", _vote, 2, 150, [1.740775e-22] * 2),
    Target("Default run: 1,000 pairs, each with a beta group", _pairs, 3, None, [0.1408709] * 2),
    Target("Default run: a sum of 1,500 units of 20, 50, 76 and 100", _sum, 2, 200, [4.673347e-13] * 2),
    *(
        Target(f"A default run refuses 400 components: {title}", partial(_refusal, kind), 3, 2000, [1])
        for kind, title in _REFUSED.items()
    ),
    Target(f"`bayes` refuses 400 components: {_REFUSED['shocks']}", partial(_refusal, "shocks", "bayes"), 3, 2000, [1]),
    Target(
        "`availability` refuses 400 components: a grid", partial(_refusal, "repaired", "availability"), 3, 2000, [1]
    ),
]
GROWTHS = [Growth("Default run, with a beta group for each pair", "pairs", 1000, _pairs)]
