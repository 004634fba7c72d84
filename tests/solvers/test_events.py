"""The discrete-event simulation of availability, against the exact route and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.availability_reference import random_plant
from tests.survival_models import grid
from xlccf.analyses import availability
from xlccf.analyses.availability.simulated import any_study, simulated_study
from xlccf.analyses.availability.study import exact_study
from xlccf.model import (
    Block,
    Component,
    Exponential,
    Gamma,
    Group,
    Lognormal,
    Model,
    Probability,
    RepairLevel,
    Settings,
    State,
    States,
    TooLargeError,
    Weibull,
    silent,
)  # fmt: skip
from xlccf.model.availability import Crew, Transition, Upkeep
from xlccf.solvers.availability.figures import long_run_figures
from xlccf.solvers.events import figures
from xlccf.solvers.events.rig import Rig
from xlccf.solvers.events.scout import beyond_reach
from xlccf.solvers.events.tally import Trial
from xlccf.solvers.events.trials import Trials


def units(*lives, logic="parallel", k=None, samples=5_000, mission=None, groups=(), **upkeep):
    parts = tuple(Component(f"U{i}", life, upkeep=Upkeep(**upkeep)) for i, life in enumerate(lives))
    block = Block("Units", logic, tuple(each.name for each in parts), k)
    return Model(Settings(mission_time=mission, samples=samples), parts, (block,), "Units", groups, crews=(Crew("A"),))


def long_run(model):
    trials = Trials(Rig(model), silent)
    return figures.in_long_run(trials.run(trials.long_run().plain(), 1.0, ""))


def assert_within(found, exact, loosest):
    """Each figure within its standard errors, which are small enough to show a fault."""
    for name in found.keys() & exact.keys():
        (value, error), wanted = found[name], float(np.squeeze(exact[name]))
        if wanted > 0:
            assert value == pytest.approx(wanted, abs=4.5 * error + 1e-9 * wanted), name
            assert error < loosest * wanted, name


def rarer(model, factor):
    def component(each):
        life = Exponential(each.failure.rate * factor) if isinstance(each.failure, Exponential) else each.failure
        return replace(
            each, failure=life, upkeep=replace(each.upkeep, standby_rate=(each.upkeep.standby_rate or 0) * factor)
        )

    def group(each):
        factors = tuple(rate * factor for rate in each.factors) if each.model == "basic" else each.factors
        return replace(
            each, rate=each.rate and each.rate * factor, lethal_rate=each.lethal_rate * factor, factors=factors
        )

    moves = (
        Transition(t.component, t.start, t.end, t.rate * (factor if t.end > t.start else 1)) for t in model.transitions
    )
    parts, groups = tuple(map(component, model.components)), tuple(map(group, model.groups))
    return replace(model, components=parts, groups=groups, transitions=tuple(moves))


@pytest.mark.parametrize("seed", range(10))
def test_random_plants_match_the_exact_route(seed):
    model = rarer(random_plant(seed), 1e-4 if seed % 2 else 1)
    model = replace(model, settings=replace(model.settings, samples=6_000))
    exact, trials = exact_study(model, silent), Trials(Rig(model), silent)
    if 0 < exact.down < 1:
        found = long_run(model) | figures.over_mission(trials.run(Trial(0.0, 300.0), 0.5, ""))
        known = {name: value for name, value in exact.figures.items() if value < math.inf and name != "reliability"}
        assert_within(found, known, 0.4)


def test_a_whole_study_matches_the_exact_one():
    lives = (Exponential(rate) for rate in (2e-3, 2e-3, 4e-3))
    group = Group("Common", "beta", ("U0", "U1"), factors=(0.1,))
    model = units(
        *lives, logic="k-out-of-n", k=2, samples=15_000, mission=500, groups=(group,), repair_time=30, crew="A"
    )
    exact, found = exact_study(model, silent), simulated_study(model, silent)
    assert found.figures.keys() == found.errors.keys() == exact.figures.keys()
    assert_within({name: (found[name], error) for name, error in found.errors.items()}, exact.figures, 0.05)
    for name, curve in exact.curves.items():
        assert found.curves[name] == pytest.approx(curve, abs=0.015)
    (ours,), (theirs,) = found.crews, exact.crews
    assert (ours.busy, ours.waiting, ours.saving) == pytest.approx((theirs.busy, theirs.waiting, theirs.saving), 0.15)
    savings = {each.names: each.saving for each in exact.contributors}
    assert {each.names: each.saving for each in found.contributors} == pytest.approx(savings, 0.3)
    assert found.blocks[0][1:] == pytest.approx(exact.blocks[0][1:], 0.05)


def test_a_rare_cause_beside_frequent_failures_is_found():
    shock = Group("Fire", "shock", ("U0", "U1", "U2", "U3"), rate=1e-12)
    model = units(*[Exponential(1e-5)] * 4, groups=(shock,), repair_time=5, crew="A")
    assert_within(long_run(model), long_run_figures([model]), 0.1)


def test_a_rare_first_failure_has_its_mean_time():
    model = units(Exponential(1e-6), Exponential(2e-6), logic="standby", repair_time=10, start_failure=1e-5)
    assert_within(
        {"mttff": figures.mttff(Trials(Rig(model), silent), math.nan)}, exact_study(model, silent).figures, 0.1
    )


@pytest.mark.parametrize("scale", [1e2, 1e7])
def test_lives_that_age_count_by_their_means(scale):
    model = units(Weibull(scale, 3), Gamma(scale, 0.7), Lognormal(scale, 0.8), repair_time=20)
    down = math.prod(20 / (20 + scale * mean) for mean in (math.gamma(4 / 3), 0.7, math.exp(0.32)))
    assert_within(long_run(model), {"unavailability": down, "mean_down_time": 20 / 3}, 0.25)


def test_the_long_run_of_lone_lives_that_age_is_exact():
    study = any_study(units(Weibull(1000, 2), repair_time=20, mission=700), silent)
    assert study["unavailability"] == pytest.approx(20 / (20 + 500 * math.sqrt(math.pi)))
    assert study.errors.keys() == {"mean_unavailability", "reliability", "unreliability", "mttff"} and not study.gaps
    found = {name: (study[name], error) for name, error in study.errors.items()}
    assert_within(found, {"reliability": math.exp(-0.49), "mttff": 500 * math.sqrt(math.pi)}, 0.02)


def test_a_gamma_life_is_two_stages_under_standby():
    """The spare keeps its age while it waits, as it would keep its stage."""
    aged = units(Gamma(50, 2), Gamma(50, 2), logic="standby", repair_time=30, samples=10_000)
    stages = States((State(1.0, 1.0), State(1.0, 0.0), State(0.0, 0.0)))
    moves = [Transition(name, *move) for name in ("U0", "U1") for move in ((0, 1, 0.02), (1, 2, 0.02), (2, 0, 1 / 30))]
    staged = replace(units(stages, stages, logic="standby"), transitions=tuple(moves))
    first, second = staged.components
    staged = replace(staged, components=(first, replace(second, upkeep=Upkeep(start_failure=1e-30))))
    assert_within(long_run(aged), long_run_figures([staged]), 0.03)


def test_common_causes_of_lives_that_barely_age_are_those_of_rates():
    group = (Group("Common", "MGL", ("U0", "U1", "U2"), factors=(0.2, 0.5)),)
    aged, plain = (
        units(*[life] * 3, groups=group, repair_time=9, crew="A") for life in (Weibull(1e4, 1.0001), Exponential(1e-4))
    )
    assert_within(long_run(aged), long_run_figures([plain]), 0.05)


def test_a_common_cause_keeps_its_share_beside_idle_spares():
    group = (Group("Common", "beta", ("U0", "U1", "U2"), factors=(0.05,)),)
    model = units(*[Weibull(6000, 2)] * 3, logic="standby", groups=group, repair_time=0.1)
    assert_within(long_run(model), {"failure_frequency": 0.05 / (3000 * math.sqrt(math.pi))}, 0.05)


def test_a_block_with_repair_levels_takes_part():
    model = units(*[Exponential(0.01)] * 4, logic="k-out-of-n", k=2)
    model = replace(model, repair=(RepairLevel("Units", 1, 2, 0.05),))
    assert_within(long_run(model), long_run_figures([model]), 0.05)


def test_a_crew_past_the_limit_is_simulated_and_repeats_by_its_seed():
    model = units(
        *(Exponential(1e-3 * (1 + i / 9)) for i in range(12)),
        logic="k-out-of-n",
        k=11,
        repair_time=9,
        crew="A",
        samples=1000,
    )
    first, again = (availability.analyse(model, silent) for _ in range(2))
    other = availability.analyse(replace(model, settings=replace(model.settings, seed=2)), silent)
    assert first.method.startswith("simulated") and "about" in first.answer
    assert first["unavailability"] == again["unavailability"] != other["unavailability"]
    assert first["unavailability_standard_error"] > 0


def test_no_outage_seen_is_not_an_unavailability_of_zero():
    model = units(Weibull(1000, 2), Probability(0.0), repair_time=20, crew="A", samples=500)
    with pytest.raises(TooLargeError, match="unknown, which is not to say 0"):
        simulated_study(model, silent)


@pytest.mark.parametrize("mission", [None, 1500])
def test_spares_that_nobody_repairs_run_down(mission):
    result = availability.analyse(units(Weibull(1000, 2), Weibull(1000, 2), logic="standby", mission=mission), silent)
    assert result["mttff"] == pytest.approx(1772.45, abs=4.5 * result["mttff_standard_error"])
    assert result["mttff_standard_error"] < 20 and "Nobody repairs" in result.warnings[0].cause


def test_a_tested_component_that_ages_may_be_the_whole_system():
    """It hardly ever lasts to its next test, so it works for its mean life in each interval."""
    model = replace(units(Weibull(100, 2), test_interval=1000), blocks=(), top="U0")
    result = availability.analyse(model, silent)
    assert result["availability"] == pytest.approx(0.05 * math.sqrt(math.pi), 0.02)


def test_progress_can_cancel():
    def cancel(words, done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulated_study(units(Weibull(1000, 2), repair_time=20), cancel)


def is_beyond_reach(model):
    return beyond_reach(Rig(model), [], 2_000, np.random.default_rng(1), lambda: None)


def repaired_grid(rows, columns):
    model = grid(rows, columns, 1)
    parts = tuple(Component(name, Exponential(1e-5), upkeep=Upkeep(24.0)) for name in model.component)
    return replace(model, settings=Settings(samples=5_000), components=parts)


@pytest.mark.parametrize("seed", range(8))
def test_probes_give_up_only_where_forcing_sees_no_outage(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    count, rate = int(rng.integers(30, 120)), 10 ** rng.uniform(-6, -3)
    model = units(*[Exponential(rate)] * count, logic="k-out-of-n", k=count - int(rng.integers(3, 29)), repair_time=24)
    model = repaired_grid(int(rng.integers(3, 12)), int(rng.integers(2, 8))) if seed % 2 else model
    verdicts = []
    monkeypatch.setattr(
        "xlccf.solvers.events.trials.beyond_reach", lambda *given: verdicts.append(beyond_reach(*given))
    )
    trials = Trials(Rig(model), silent)
    assert not (trials.run(trials.long_run().plain(), 1.0, "").outages and any(verdicts))


@pytest.mark.parametrize("logic", ["parallel", "sum"])
def test_probes_know_common_causes_and_parts_that_never_fail(logic):
    model = units(*[Exponential(1e-5)] * 100, logic=logic, repair_time=24)
    assert is_beyond_reach(model)
    assert not is_beyond_reach(replace(model, groups=(Group("G", "shock", model.blocks[0].members, rate=1e-9),)))
    lives = [*[Exponential(1e-5), *[Exponential(0.0)] * 50] * 12]
    assert not is_beyond_reach(units(*lives, logic="k-out-of-n", k=601, repair_time=24))


def test_an_outage_beyond_reach_is_unknown_without_forcing():
    model = repaired_grid(20, 20)
    trials = Trials(Rig(model), silent)
    assert not trials.run(trials.long_run(), 1.0, "").forced
    with pytest.raises(TooLargeError, match="unknown"):
        simulated_study(model, silent)
