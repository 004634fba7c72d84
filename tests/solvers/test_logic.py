import itertools
import random

import numpy as np
import pytest

from tests.random_models import LEVELS, LOGICS, random_block
from tests.reference import block_outputs
from xlccf.model import IN, OUT, Block, Component, InputError, Link, Model, Probability, Rule, TooLargeError
from xlccf.model.performance import TOLERANCE, as_decimals, distinct_levels
from xlccf.solvers.logic import chain, chain_of, possible_levels
from xlccf.solvers.logic.voting import _fewest_moves, checking_chain, ranked


def random_case(seed, logic):
    rng = random.Random(seed)
    members = [f"M{i}" for i in range(1 if logic == "not" else rng.randint(1, 6))]
    levels = {
        name: np.array(sorted(rng.sample((0.0, 0.0, *LEVELS, np.inf)[1:], rng.randint(1, 3)))) for name in members
    }
    return rng, random_block(rng, "B", logic, members), levels


def walk(steps, picks, state=0):
    for step, pick in zip(steps, picks, strict=True):
        state = step[state, pick] if state >= 0 else state
    return state


@pytest.mark.parametrize("logic", LOGICS)
def test_a_chain_gives_what_the_definition_gives(logic):
    for seed in range(60):
        rng, block, levels = random_case(seed, logic)
        chain = chain_of(block, levels, rng.sample(block.members, len(block.members)) if seed % 2 else None)
        for picks in itertools.product(*(range(len(levels[name])) for name in chain.members)):
            given = {name: levels[name][pick] for name, pick in zip(chain.members, picks, strict=True)}
            row = chain.outputs[walk(chain.steps, picks)]
            assert {level: p for level, p in zip(chain.levels, row, strict=True) if p} == block_outputs(block, given)


def test_only_the_right_guess_of_a_vote_survives():
    for seed in range(40):
        _, block, levels = random_case(seed, "k-out-of-n")
        chain = checking_chain(block, levels, block.members)
        scale, steps = chain.levels, chain.steps
        guesses, places = ranked([levels[name] for name in block.members])
        assert _fewest_moves(places, len(guesses), block.k) <= sum(step.size for step in steps)
        for picks in itertools.product(*(range(len(levels[name])) for name in block.members)):
            given = {name: levels[name][pick] for name, pick in zip(block.members, picks, strict=True)}
            ends = [walk(steps, picks, guess) for guess in range(len(steps[0]))]
            assert [scale[end] for end in ends if end >= 0] == list(block_outputs(block, given))


def grid(side, seed):
    name = "N{}-{}".format
    pairs = [(name(r, c), name(r, c + 1)) for r in range(side) for c in range(side - 1)]
    pairs += [(name(r, c), name(r + 1, c)) for r in range(side - 1) for c in range(side)]
    pairs += [pair for r in range(side) for pair in ((IN, name(r, 0)), (name(r, side - 1), OUT))]
    random.Random(seed).shuffle(pairs)
    members = tuple(dict.fromkeys(node for pair in pairs for node in pair if node not in (IN, OUT)))
    return Block("Grid", "network", members, links=tuple(Link(*pair) for pair in pairs))


def test_a_grid_stays_narrow_whatever_the_order_of_its_links():
    chains = [chain_of(block, dict.fromkeys(block.members, np.array([0.0, 1]))) for block in (grid(6, 1), grid(6, 2))]
    assert chains[0].members == chains[1].members
    assert max(len(step) for step in chains[0].steps) < 500


def test_an_uncovered_combination_is_named():
    block = Block("T", "table", ("A", "B"), rules=(Rule((0.0, None), ((0.0, 1.0),)), Rule((2.0, 1.0), ((1.0, 1.0),))))
    with pytest.raises(InputError, match='covers the inputs "2; 0"'):
        chain_of(block, {"A": np.array([0.0, 2]), "B": np.array([0.0, 1])}, ("B", "A"))


def test_a_sum_with_too_many_totals_is_refused():
    levels = {f"M{i}": np.arange(300.0) * 300**i for i in range(4)}
    with pytest.raises(TooLargeError, match="total capacities"):
        chain_of(Block("S", "sum", tuple(levels)), levels)


def test_levels_are_tidied_as_printing_twelve_digits_would():
    rng = np.random.default_rng(1)
    typed = [float(f"{rng.integers(1, 10**digits)}e{power}") for digits in range(1, 15) for power in range(-30, 15)]
    typed += [10.0**power for power in range(-12, 14)]
    levels = np.append(np.outer(typed, 1 + np.array([-3e-13, -4e-16, 0, 4e-16, 3e-14])), [0, np.inf])
    printed = np.array([float(f"{level:.12g}") for level in levels])
    expected = np.where(np.isclose(printed, levels, rtol=TOLERANCE / 4, atol=0), printed, levels)
    assert as_decimals(levels).tolist() == expected.tolist()
    assert as_decimals(np.tile(levels, 9)).tolist() == expected.tolist() * 9


@pytest.mark.parametrize("size", [5, 3_000])
def test_each_value_finds_its_level(size):
    rng = np.random.default_rng(size)
    whole = np.sort(rng.integers(size, size=(size, 3)), axis=0).T
    levels, places = distinct_levels(whole * (1 + rng.uniform(0, TOLERANCE / 2, whole.shape)), rows_rise=True)
    assert levels.round().tolist() == sorted(set(whole.ravel()))
    assert (levels.round()[places] == whole).all()


def test_sums_that_each_fit_are_refused_together(monkeypatch):
    monkeypatch.setattr(chain, "SOLVER_BYTES", 200_000)
    parts = tuple(Component(f"C{i}", Probability(0.1), 2.0**i) for i in range(8))
    sums = tuple(Block(f"S{i}", "sum", tuple(each.name for each in parts)) for i in range(20))
    assert possible_levels(Model(components=parts, blocks=sums[:5]))["S4"].tolist() == list(range(256))
    with pytest.raises(TooLargeError, match="total capacities"):
        possible_levels(Model(components=parts, blocks=sums))
