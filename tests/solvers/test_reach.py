"""The three forms of the sweep of a network agree, and rows are told apart whatever their hashes."""

import random

import numpy as np
import pytest

from tests.random_models import random_links
from xlccf.model import IN, OUT, Block, Link, TooLargeError
from xlccf.solvers.logic import chain_of
from xlccf.solvers.logic.chain import distinct_rows


def outcomes(block, levels, picks):
    chain = chain_of(block, levels)
    state = 0
    for member, step in zip(chain.members, chain.steps, strict=True):
        state = step[state, picks[member]]
    return chain.levels[state].tolist(), [step.shape for step in chain.steps]


def check(block, monkeypatch, seed=0):
    rng = random.Random(seed)
    levels = {name: np.array(rng.choice([[0.0, 2.0]] * 8 + [[0.0], [2.0]])) for name in block.members}
    picks = {name: np.array([rng.randrange(len(each)) for _ in range(200)]) for name, each in levels.items()}
    found = outcomes(block, levels, picks)
    monkeypatch.setattr("xlccf.solvers.logic.reach._FEW_STATES", 0)
    assert outcomes(block, levels, picks) == found
    monkeypatch.setattr("xlccf.solvers.logic.network.reach", lambda *args: None)
    assert outcomes(block, levels, picks) == found


@pytest.mark.parametrize("seed", range(60))
def test_bits_give_the_chain_that_widths_do(seed, monkeypatch):
    members = tuple(f"C{i}" for i in range(1 + seed // 2))
    check(Block("B", "network", members, links=random_links(random.Random(seed), members)), monkeypatch, seed)


@pytest.mark.parametrize("paths", [5, 6, 13, 14, 29, 30, 61, 62])
def test_a_fan_at_the_edge_of_each_size_of_row(paths, monkeypatch):
    middle = tuple(f"C{i}" for i in range(paths))
    links = Link(IN, "a"), Link("b", OUT), *(Link(end, name) for name in middle for end in "ab")
    check(Block("B", "network", ("a", "b", *middle), links=links), monkeypatch)


def test_a_refusal_is_remembered_only_for_the_same_levels(monkeypatch):
    links = Link(IN, "Near"), Link("Near", "Far"), Link("Far", OUT)
    block, graded = Block("Remembered", "network", ("Near", "Far"), links=links), np.arange(3.0)
    with monkeypatch.context() as patch, pytest.raises(TooLargeError):
        patch.setattr("xlccf.solvers.logic.chain.SOLVER_BYTES", 0)
        chain_of(block, dict.fromkeys(block.members, graded))
    with pytest.raises(TooLargeError, match="Remembered"):
        chain_of(block, dict.fromkeys(block.members, graded))
    assert chain_of(block, dict.fromkeys(block.members, graded[:2])).levels.tolist() == [0, 1]


def test_rows_whose_hashes_clash_stay_apart(monkeypatch):
    rows = np.random.default_rng(1).integers(0, 5, (3000, 3))
    monkeypatch.setattr(np, "einsum", lambda _, words, factors: words[:, 0].astype(np.uint64) << 40)
    first, number = distinct_rows(rows)
    assert np.array_equal(rows[first][number], rows)
    assert sorted(first) == sorted(np.unique(rows, axis=0, return_index=True)[1])
