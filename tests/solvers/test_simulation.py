import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom

from tests import reference
from tests.random_models import MODELS, random_model
from tests.survival_models import grid, voting, with_settings
from xlccf.ccf.batch import GroupChain
from xlccf.model import (
    Block,
    Component,
    Exponential,
    Group,
    InputError,
    Interval,
    Model,
    Rule,
    Settings,
    TooLargeError,
    Weibull,
)
from xlccf.model.limits import TIME_POINTS
from xlccf.solvers.core import Solver
from xlccf.solvers.simulation import Simulator
from xlccf.solvers.simulation.by_signature import _in_order
from xlccf.solvers.simulation.clocks import ChainDraw, Clock
from xlccf.solvers.survival.bounds import reliability_bounds
from xlccf.solvers.survival.curve import ExactCurve, time_points
from xlccf.solvers.survival.signature import survival_signature

TIMES = np.array([0.0, 20.0, 55.0, 100.0])
CASCADE = Group("G", "cascade", (), factors=(0.7, 0.2, 0.1))


@pytest.fixture(autouse=True)
def separate_runs(monkeypatch):
    """Runs that are counted in crowds have tests of their own."""
    monkeypatch.setattr("xlccf.solvers.simulation.runs.suits_crowds", lambda *args: False)


def check(model, exact=None):
    """Within 4.5 standard errors, or where few runs fail, within what counting them allows."""
    exact = np.clip([reference.unreliability(model, time) for time in TIMES] if exact is None else exact, 0, 1)
    simulator, runs = Simulator(model), model.settings.samples
    found = simulator.estimate(TIMES)
    close = abs(found.unreliability - exact) <= 4.5 * np.nan_to_num(found.standard_error) + 1e-12
    low, high = np.array(binom.interval(1 - 1e-5, runs, exact)) / runs
    rare = (np.minimum(exact, 1 - exact) * runs < 100) & (low <= found.unreliability) & (found.unreliability <= high)
    assert (close | rare).all(), (found, exact)
    return simulator


@pytest.mark.parametrize("seed", range(60))
def test_any_model_agrees_with_brute_force(seed):
    check(random_model(seed, size=4))


@pytest.mark.parametrize("seed", range(20))
def test_monotone_models_agree_with_brute_force(seed):
    logics = ("series", "parallel", "k-out-of-n", "network", *["sum"] * (seed % 2))
    check(random_model(seed, logics=logics, size=4))


@pytest.mark.parametrize("ccf", MODELS)
@pytest.mark.parametrize("direct", [False, True])
def test_every_ccf_model_agrees_with_the_exact_curve(ccf, direct):
    model = grid(2, 3, types=2)
    like = tuple(c.name for c in model.components if c.failure == Exponential(2e-3))
    data = {
        "propagated": {"source": "N0.0", "probability": 0.05},
        "shock": {"probability": 0.1},
        "beta": {"factors": (0.3,)},
        "MGL": {"factors": (0.4, 0.5)},
        "basic": {"factors": (0, 5e-4, 3e-4)},
        "BFR": {"factors": (0.4,), "rate": 3e-3, "lethal_rate": 2e-4},
    }.get(ccf, {"factors": (0.6, 0.3, 0.1)})
    groups = (Group("G", ccf, like, **data), *[Group("Flood", "shock", ("Grid",), rate=1e-4)] * direct)
    model = with_settings(replace(model, groups=groups), samples=400_000)
    simulator = check(model, ExactCurve(model, survival_signature(model))(TIMES).unreliability)
    assert bool(simulator.why_direct) == direct


def test_two_groups_on_the_same_members_are_independent():
    check(voting(2, 3, Exponential(3e-3), CASCADE, Group("B", "BFR", (), rate=1e-2, factors=(0.3,))))


@pytest.mark.parametrize("logic", ["series", "not"])
@pytest.mark.parametrize(("ccf", "factors"), [("beta", (0.2,)), ("alpha", (0.8, 0.15, 0.05))])
def test_groups_on_blocks(logic, ccf, factors):
    trains = tuple(Block(f"Train {name}", logic, (name,)) for name in "ABC")
    names = tuple(train.name for train in trains)
    components = tuple(Component(name, Exponential(5e-3)) for name in "ABC")
    group = Group("G", ccf, names, factors=factors, basis="independent")
    check(
        Model(Settings(mission_time=100), components, (*trains, Block("Top", "k-out-of-n", names, 2)), "Top", (group,))
    )


def test_a_network_too_wide_for_exact_methods():
    """At a failure probability of a half, a triangular grid is crossed with probability one half, by duality."""
    model = grid(20, 20, types=1)
    network = model.blocks[0]
    diagonals = [replace(network.links[0], start=f"N{r}.{c}", end=f"N{r + 1}.{c + 1}") for r, c in np.ndindex(19, 19)]
    model = replace(model, blocks=(replace(network, links=(*network.links, *diagonals)),))
    simulator = Simulator(with_settings(model, samples=4000))
    found = simulator.estimate(np.array([0, 1e3 * np.log(2)]))
    assert simulator.why_direct
    assert abs(found.unreliability[1] - 0.5) < 4 * found.standard_error[1]


def test_inputs_that_no_rule_covers_are_refused():
    model = voting(1, 1, Exponential(1e-2))
    table = Block("Top", "table", ("Pump 1",), rules=(Rule((1.0,), ((1.0, 1.0),)),))
    with pytest.raises(InputError, match='covers the inputs "0"'):
        Simulator(replace(model, blocks=(table,))).estimate(TIMES)


@pytest.mark.parametrize("model", [voting(2, 4, Weibull(150, 2), CASCADE), random_model(3)])
def test_a_seed_gives_the_same_figures_on_any_number_of_cores(model):
    model = with_settings(model, samples=150_001)
    one, many = (Simulator(model, workers).estimate(TIMES).unreliability.tolist() for workers in (1, 5))
    assert one == many
    assert one != Simulator(with_settings(model, seed=2)).estimate(TIMES).unreliability.tolist()


def test_the_standard_error_is_the_spread_between_seeds():
    model = with_settings(grid(2, 2, types=1), samples=2000)
    found = [Simulator(with_settings(model, seed=seed)).estimate(TIMES * 4) for seed in range(200)]
    spread = np.std([each.unreliability[1:] for each in found], axis=0)
    assert np.mean([each.standard_error[1:] for each in found], axis=0) == pytest.approx(spread, rel=0.15)


def test_runs_that_all_agree_have_no_standard_error():
    found = Simulator(voting(1, 3, Exponential(1e-9))).estimate(TIMES)
    assert not found.unreliability.any()
    assert np.isnan(found.standard_error).all()


def test_memory_does_not_grow_with_the_runs_and_progress_ends_at_one():
    shown = []
    tracemalloc.start()
    Simulator(with_settings(voting(2, 4, Exponential(1e-2), CASCADE), samples=8_000_000), 2).estimate(
        TIMES, lambda task, done: shown.append(done)
    )
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 35e6  # the times of these runs' failures alone would take 64 MB
    assert shown == sorted(shown)
    assert shown[-1] == 1


def test_the_double_loop_nearly_fills_the_tight_bounds():
    model = voting(2, 4, Exponential(1 / 150), CASCADE, intervals=(Interval("mean_life", 100, 200),))
    model = with_settings(model, samples=20_000, outer_samples=200)
    tight = reliability_bounds(model, survival_signature(model), TIMES)
    assert np.array(Simulator(model).double_loop(TIMES)) == pytest.approx(np.array(tight), abs=0.02)


@pytest.mark.parametrize("hazards", [[0, 0, 1e-9, 0.5, 0.5, 3], [0, 1e-320], [0.3, 0.3], [0, 50, np.inf], [0.0]])
def test_the_clock_finds_what_a_search_does(hazards):
    draws = np.concatenate((np.random.default_rng(1).exponential(2, 10_000), hazards, [0, 45, 1e300, np.inf]))
    assert (Clock(np.array(hazards)).times(draws) == np.searchsorted(hazards, draws, side="right")).all()


def test_lifetimes_are_right_within_one_cell_of_the_clock():
    failed = np.array([0, 1e-5, 4e-5, 0.3, 0.30003, 0.99999])
    times = Clock(-np.log1p(-failed)).draw(np.random.default_rng(1), 10_000_001)
    expected = np.diff(failed, prepend=0, append=1) * len(times)
    assert (abs(np.bincount(times) - expected) <= 4 * np.sqrt(expected)).all()


@pytest.mark.parametrize("seed", range(12))
def test_a_groups_draws_follow_its_chain_within_long_steps(seed):
    rng, m, runs = np.random.default_rng(seed), 2 + seed % 4, 200_000
    jumps = np.triu(rng.random((m + 1, m + 1)) * (rng.random((m + 1, m + 1)) < 0.6), 1)
    jumps[:-1, -1] += 0.05
    clock = np.array([0.3 * (seed % 2), 0.3, 0.3, 1.5, 4.0]) * (0.05 if seed % 3 == 0 else 1)
    times = ChainDraw(GroupChain(jumps, clock))(rng, runs)
    assert (np.diff(times, axis=0) >= 0).all()
    for point, elapsed in enumerate(clock):
        exact = expm((jumps - np.diag(jumps.sum(axis=1))) * elapsed)[0].clip(0, 1)
        low, high = binom.interval(1 - 1e-6, runs, exact)
        found = np.bincount((times <= point).sum(axis=0), minlength=m + 1)
        assert ((low <= found) & (found <= high)).all()


def test_the_most_time_points_with_the_longest_signature():
    model = with_settings(grid(2, 8, types=1), samples=20_000, mission_time=500, time_points=TIME_POINTS)
    model = replace(model, components=tuple(replace(each, type=each.name) for each in model.components))
    simulator, times = Simulator(model), time_points(model)
    exact = ExactCurve(model, simulator.signature)(times[::1000]).reliability
    assert simulator.estimate(times).reliability[::1000] == pytest.approx(exact, abs=0.015)


def test_failures_are_put_in_order_for_any_number_of_components():
    for components in range(1, 52):
        events = np.random.default_rng(components).integers(0, 30, (components, 500), np.int32)
        assert np.array_equal(_in_order(events.copy()), np.sort(events, axis=0))


def test_blocks_that_cannot_be_solved_have_their_failure_simulated_too(monkeypatch):
    def refuse(*args, **kwargs):
        raise TooLargeError

    trains = tuple(Block(f"Train {name}", "series", (name,)) for name in "AB")
    components = tuple(Component(name, Exponential(2e-3)) for name in "AB")
    group = Group("G", "beta", ("Train A", "Train B"), factors=(0.3,), basis="independent")
    model = Model(Settings(mission_time=100), components, (*trains, Block("Top", "parallel", group.members)), "Top")
    model = replace(model, groups=(group,))
    monkeypatch.setattr(Solver, "__init__", refuse)
    simulator = Simulator(model)
    assert simulator.estimate(TIMES).unreliability[-1] == pytest.approx(reference.unreliability(model), rel=0.04)
    assert list(simulator.estimated_groups) == ["G"]
