"""Runs that are counted by their numbers failed."""

from dataclasses import replace

import numpy as np
import pytest

from tests.random_models import MODELS, random_model
from tests.solvers.test_simulation import CASCADE, TIMES, check
from tests.survival_models import grid, voting, with_settings
from xlccf.model import Exponential, Group, Interval, Probability, Weibull
from xlccf.model.limits import SAMPLES
from xlccf.solvers.simulation import Simulator
from xlccf.solvers.simulation.by_crowd import suits_crowds
from xlccf.solvers.survival.signature import survival_signature

BFR = Group("B", "BFR", (), rate=1e-2, factors=(0.3,))


def check_crowds(model):
    model = with_settings(model, samples=SAMPLES)
    assert suits_crowds(model, survival_signature(model), len(TIMES))
    assert not check(model).why_direct


@pytest.mark.parametrize("seed", range(60))
def test_random_models_agree_with_brute_force(seed):
    model = random_model(seed, two_state=True, lifetimes=True, models=MODELS[1:])
    groups = []
    for group in model.groups:  # each cause takes all like components or none, and no block
        failures = {model.component[name].failure for name in group.members if name in model.component}
        if members := tuple(each.name for each in model.components if each.failure in failures):
            groups.append(replace(group, members=members))
    check_crowds(replace(model, groups=tuple(groups)))


@pytest.mark.parametrize(
    "model",
    [
        voting(2, 3, Exponential(3e-3), Group("G", "MGL", (), factors=(0.3, 0.4)), BFR),
        voting(2, 4, Weibull(150, 2), CASCADE, Group("S", "shock", (), probability=0.1)),
        voting(2, 3, Probability(0.2), Group("G", "alpha", (), factors=(0.8, 0.1, 0.1))),
        voting(2, 3, Probability(1.0)),
        voting(2, 3, Weibull(30, 900)),
        voting(2, 3, Exponential(1e-3), Group("S", "shock", (), probability=1.0)),
        voting(1, 2, Exponential(1e-8), Group("G", "beta", (), factors=(0.5,))),
    ],
)
def test_several_causes_and_certain_or_rare_failures(model):
    check_crowds(model)


def test_runs_whose_future_needs_more_than_their_counts_stay_separate():
    pumps = voting(2, 3, Exponential(3e-3), BFR)
    typed = replace(pumps, components=(replace(pumps.components[0], type="Other"), *pumps.components[1:]))
    spreading = replace(pumps, groups=(Group("P", "propagated", ("Pump 2",), "Pump 1", factors=(0.5,)),))
    for model in (voting(2, 3, Exponential(3e-3), CASCADE, BFR), typed, spreading):
        assert not suits_crowds(with_settings(model, samples=SAMPLES), survival_signature(model), len(TIMES))


def test_the_figures_spread_between_seeds_as_those_of_separate_runs():
    """Also from one time to the next: no failed run comes back."""
    model, times = with_settings(voting(2, 4, Weibull(90, 2), CASCADE), samples=20_000), TIMES[1:]
    assert suits_crowds(model, survival_signature(model), len(times))
    found = [Simulator(with_settings(model, seed=seed)).estimate(times) for seed in range(400)]
    figures = np.array([each.unreliability for each in found])
    mean = figures.mean(axis=0)
    covariance = (np.minimum.outer(mean, mean) - np.outer(mean, mean)) / 20_000
    scale = np.sqrt(np.diag(covariance))
    assert np.cov(figures.T) / np.outer(scale, scale) == pytest.approx(covariance / np.outer(scale, scale), abs=0.2)
    assert found[0].standard_error == pytest.approx(scale, rel=0.1)


def test_the_standard_error_is_the_spread_between_seeds_where_a_run_gives_a_fraction():
    model, times = with_settings(grid(2, 3, types=2), samples=50_000), TIMES[1:]
    assert suits_crowds(model, survival_signature(model), len(times))
    found = [Simulator(with_settings(model, seed=seed)).estimate(times) for seed in range(600)]
    spread = np.std([each.unreliability for each in found], axis=0, ddof=1)
    assert np.mean([each.standard_error for each in found], axis=0) == pytest.approx(spread, rel=0.1)


def test_a_seed_gives_the_same_figures_on_any_number_of_cores():
    model = with_settings(grid(2, 3, types=2), samples=1_000_000)
    one, many = (Simulator(model, workers).estimate(TIMES).unreliability.tolist() for workers in (1, 5))
    assert one == many != Simulator(with_settings(model, seed=2)).estimate(TIMES).unreliability.tolist()


def test_noise_does_not_widen_the_band_of_a_narrow_interval():
    model = voting(2, 4, Exponential(0.01), intervals=(Interval("rate", 0.0099999, 0.0100001),))
    lower, upper = Simulator(with_settings(model, samples=100_000, outer_samples=10)).double_loop(TIMES)
    assert (upper - lower).max() < 1e-4
