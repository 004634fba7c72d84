"""Top probabilities beside SCRAM, as whole processes.

SCRAM runs its BDD algorithm with products limited to order 1, its quickest way to an exact probability.
"""

import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from benchmarks.harness import Contest, Growth, NotAvailableError, Target, Work
from xlccf.analyses.catalogue import ANALYSES
from xlccf.exchange.openpsa import export_model, import_model
from xlccf.model import Block, Component, Group, Model, Probability
from xlccf.model.gates import gate_block
from xlccf.tables import to_rows
from xlccf.workbook.write import write_model_book

Program = Callable[[Sequence[Path]], list[float]]
_PATIENCE = 120


def _output(*command: str | Path) -> str:
    try:
        return subprocess.run(command, check=True, capture_output=True, text=True, timeout=_PATIENCE).stdout
    except subprocess.TimeoutExpired:
        raise NotAvailableError(f"stopped after {_PATIENCE} s") from None


def by_scram(paths: Sequence[Path]) -> list[float]:
    if shutil.which("scram") is None:
        raise NotAvailableError("scram is not installed")
    reports = (_output("scram", "--bdd", "--probability", "1", "--ccf", "1", "-l", "1", path) for path in paths)
    return [float(next(ElementTree.fromstring(each).iter("sum-of-products")).attrib["probability"]) for each in reports]


def by_the_command(paths: Sequence[Path]) -> list[float]:
    reports = (json.loads(_output(sys.executable, "-m", "xlccf", "run", path, "--json")) for path in paths)
    results = (next(iter(report.values())) for report in reports)
    return [each.get("unreliability_lower", each["unreliability"]) for each in results]


def voting(program: Program) -> Work:
    """Six of twelve must work, and any number can fail together."""
    names = tuple(f"P{i}" for i in range(12))
    alphas = (0.9, 0.05, 0.02, 0.01, 0.005, 0.005, 0.002, 0.002, 0.002, 0.002, 0.001, 0.001)
    model = Model(
        components=tuple(Component(name, Probability(0.01)) for name in names),
        blocks=(Block("Top", "k-out-of-n", names, 6),),
        top="Top",
        groups=(Group("Pumps", "alpha", names, factors=alphas),),
    )
    folder = tempfile.TemporaryDirectory()
    export_model(model, Path(folder.name, "voting.xml"))
    write_model_book(to_rows(model), Path(folder.name, "voting.xlsx"), "Voting")
    return lambda: program([Path(folder.name, "voting.xml" if program is by_scram else "voting.xlsx")])


def tree(path: Path | None, program: Program) -> Work:
    """xlccf runs the imported workbook, with cut sets and importance."""
    if path is None:
        raise NotAvailableError("name a folder with --trees")
    folder = tempfile.TemporaryDirectory()
    import_model([path], Path(folder.name, "tree.xlsx"))
    return lambda: program([path if program is by_scram else Path(folder.name, "tree.xlsx")])


def past_the_limit() -> Work:
    """Pairs of events that are tied at random, so that no order of the variables gives a small diagram."""
    rng = random.Random(1)
    events = tuple(Component(f"E{i}", Probability(10 ** rng.uniform(-5, -3))) for i in range(400))
    pairs = [gate_block(f"G{i}", "AND", tuple(each.name for each in rng.sample(events, 2))) for i in range(1200)]
    top = gate_block("Top", "OR", tuple(each.name for each in pairs))
    model = Model(components=events, blocks=(*pairs, top), top="Top")
    return lambda: [ANALYSES["faulttree"].run(model)["unreliability_upper"]]


def whole_analysis(components: int) -> Work:
    """Systems of three trains with an MGL group on each kind of part. Each train needs a bus of the system before."""
    rng, parts, blocks, groups = random.Random(1), [], [], []
    for system in range(components // 15):
        kinds = [tuple(f"C{system}_{kind}_{train}" for train in range(3)) for kind in range(5)]
        for like in kinds:
            failure = Probability(10 ** rng.uniform(-4, -2))
            parts += [Component(name, failure) for name in like]
            groups.append(Group(f"G{len(groups)}", "MGL", like, factors=(0.1, 0.3)))
        trains = [
            Block(f"T{system}_{train}", "series", (*own, *([f"C{system - 1}_0_{train}"] if system else [])))
            for train, own in enumerate(zip(*kinds, strict=True))
        ]
        blocks += [*trains, Block(f"S{system}", "k-out-of-n", tuple(train.name for train in trains), 2)]
    top = Block("Top", "series", tuple(block.name for block in blocks[3::4]))
    model = Model(components=tuple(parts), blocks=(*blocks, top), top="Top", groups=tuple(groups))
    return lambda: [ANALYSES["faulttree"].run(model)["unreliability"]]


def _beside_scram(work: str, case: Callable[[Program], Work], target: float | None) -> Contest:
    return Contest(work, "SCRAM", partial(case, by_the_command), partial(case, by_scram), target, 6e-6, processes=True)


_TREES = sorted(Path(os.environ["BENCHMARK_TREES"]).glob("*.xml")) if "BENCHMARK_TREES" in os.environ else [None]
CONTESTS = [
    _beside_scram("6-out-of-12 with one alpha group, whole process", voting, 20),
    *(
        _beside_scram(f"`xlccf run --json` on {p.stem if p else 'Open-PSA trees'}", partial(tree, p), None)
        for p in _TREES
    ),
]
TARGETS = [Target("Bounds of a fault tree that is too large for a diagram", past_the_limit, 20, 2000)]
GROWTHS = [Growth("`faulttree`, with cut sets and importance", "components", 150, whole_analysis)]
