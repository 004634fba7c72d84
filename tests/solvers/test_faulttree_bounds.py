"""Bounds from truncated cut sets must hold the exact top probability, however much is truncated."""

import random

import pytest

from tests import reference
from tests.random_models import random_model
from xlccf.analyses.catalogue import ANALYSES
from xlccf.model import Component, Model, Probability, silent
from xlccf.model.gates import gate_block
from xlccf.solvers import faulttree
from xlccf.solvers.faulttree import bounds
from xlccf.solvers.faulttree.diagram import too_large


def tangled(seed, logics, highest):
    """Gates that share many of their inputs."""
    rng = random.Random(seed)
    events = [Component(f"E{i}", Probability(rng.uniform(0, highest))) for i in range(14)]
    names, gates = [each.name for each in events], []
    for index in range(16):
        logic = rng.choice(logics)
        inputs = rng.sample(names[-14:], {"NOT": 1, "XOR": 2}.get(logic, 3))
        gates.append(gate_block(f"G{index}", logic, tuple(inputs), 2))
        names.append(gates[-1].name)
    top = gate_block("Top", "vote", tuple(names[-4:]), 2)
    return Model(components=tuple(events), blocks=(*gates, top), top="Top")


@pytest.mark.parametrize("seed", range(60))
def test_the_bounds_hold_when_few_sets_are_kept(seed, monkeypatch):
    model = tangled(seed, ("AND", "OR", "OR", "vote", *("NOT", "XOR") * (seed % 2)), (0.003, 0.05, 0.4)[seed % 3])
    monkeypatch.setattr(bounds, "_KEPT", (2 + seed % 7,))
    found = bounds.bounds(model, 3, silent)
    solution = faulttree.solve(model)
    assert found.lower <= solution.unreliability <= found.upper
    sure = [each.events for each in found.leading if each.probability > found.horizon * (1 + 1e-9)]
    assert sure == [each.events for each in faulttree.cut_sets(solution, 3).leading[: len(sure)]]


@pytest.mark.parametrize("seed", range(30))
def test_the_bounds_hold_with_every_logic_and_ccf_model(seed):
    model = random_model(seed, two_state=True)
    found, exact = bounds.bounds(model, 3, silent), reference.unreliability(model)
    assert found.lower <= exact * (1 + 1e-12) <= found.upper * (1 + 1e-11)


def test_a_tree_past_the_limit_gets_close_bounds_that_are_named_as_such(monkeypatch):
    model = tangled(1, ("AND", "OR", "OR", "vote"), 0.003)
    exact = ANALYSES["faulttree"].run(model)

    def refuse(*_):
        raise too_large()

    monkeypatch.setattr(faulttree, "solve", refuse)
    result = ANALYSES["faulttree"].run(model)
    assert (result["unreliability"], result.unreliability) == (None, None)
    assert [result["unreliability_lower"], result["unreliability_upper"]] == pytest.approx(
        [exact.unreliability] * 2, rel=1e-3
    )
    assert list(result["cut_sets"]["events"]) == list(exact["cut_sets"]["events"])
    assert "bounds from truncated cut sets" in result.method
    assert "only bounds" in str(result.warnings[0])
    assert result.pictures[0].caption.startswith("The tree is too large to give the probability")
