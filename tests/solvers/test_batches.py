"""Many times and draws at once, and tied clusters, against brute force."""

import itertools
import math
import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from tests import reference
from tests.random_models import MISSION, random_model
from tests.solvers.test_core import any_way, as_dict, close, system, trains  # noqa: F401
from xlccf.model import Block, Component, Exponential, Group, InputError, Probability, State, States
from xlccf.model.parameters import Parameter, parameters_of, tied, value_of, with_values
from xlccf.solvers.core import Cluster, Kind, Solver, solver, tensors

DRAWN = ("Failure probability", "Failure rate", "Scale", "Shape", "Probability", "Rate", "Lethal rate", "Factor")


def draws(model, rng, count):
    """Some of the model's numbers, each within a fifth of its value."""
    values, taken = {}, set()
    for item in (*model.component, *model.group):
        for column, parameters in parameters_of(model, item).items():
            parameter = parameters[0]
            if column.startswith(DRAWN) and parameter not in taken and rng.random() < 0.6:
                taken.update(tied(model, parameter))
                scale = rng.uniform(0.95, 1, count) if column in ("Scale", "Shape") else rng.uniform(0.8, 1, count)
                values[parameter] = value_of(model, parameter) * scale
    return values


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("long_rows", [False, True])
def test_each_draw_of_a_batch_matches_brute_force(seed, long_rows, monkeypatch):
    monkeypatch.setattr(solver, "_LONGEST_SLICE", 19 if seed % 5 else 4)
    if long_rows:
        monkeypatch.setattr(solver, "_UNBUFFERED", 16)
        monkeypatch.setattr(tensors, "_LONG_ROW", 1)
    model, rng = random_model(seed, size=4), np.random.default_rng(seed)
    values, times = draws(model, rng, 21), rng.uniform(0, 200, 21) if seed % 3 else None
    if seed % 4 == 0:
        values[Parameter("Settings", "Settings", "Mission time")] = rng.uniform(MISSION, 150, 21)
    found = Solver(model).batch(times, values)
    for entry in (3, 13, 20):
        one = with_values(model, {parameter: float(each[entry]) for parameter, each in values.items()})
        time = None if times is None else times[entry]
        assert as_dict(found[entry]) == close(reference.distribution(one, time))
        assert found.unreliability(model.settings.demand)[entry] == close(reference.unreliability(one, time))
        assert found.mean()[entry] == close(found[entry].mean())


@pytest.mark.parametrize("members", ["AB", "ABC"])
@pytest.mark.parametrize("name", ["beta", "alpha", "cascade"])
def test_a_batch_holds_the_ends_of_the_range(name, members):
    parts = [Component(each, Exponential(1.0)) for each in members]
    factors = (0.1,) if name == "beta" else (0.9, 0.1) if members == "AB" else (0.9, 0.06, 0.04)
    group = Group("G", name, tuple(members), factors=factors)
    model = system(parts, [Block("S", "parallel", tuple(members))], [group], mission_time=1.0)
    rate, factor = Parameter("Components", "A", "Failure rate"), Parameter("CCF groups", "G", "Factor 1")
    values = {rate: np.array([0, 1e-30, 0.5, 0.5, 1e6]), factor: np.array([0.5, 0.5, 0, 1, 0.5])}
    ones = [with_values(model, {p: float(each[entry]) for p, each in values.items()}) for entry in range(4)]
    assert Solver(model).batch(values=values).unreliability(None) == close([*map(reference.unreliability, ones), 1])


def test_a_group_on_blocks_follows_the_draws():
    outer = Group("Trains", "MGL", ("T0", "T1", "T2"), factors=(0.1, 0.3), basis="independent")
    model = replace(trains(3, 2, "beta", factors=(0.2,)), groups=(outer,))
    shared, chances = [Parameter("Components", f"{t}-1", "Failure probability") for t in range(3)], [1e-9, 0.3]
    expected = [reference.unreliability(with_values(model, dict.fromkeys(shared, chance))) for chance in chances]
    assert Solver(model).batch(values=dict.fromkeys(shared, np.array(chances))).unreliability(None) == close(expected)


def test_another_number_keeps_the_plan_and_another_capacity_does_not():
    model = trains(2, 2, "beta", factors=(0.2,))
    plan = Solver(model).plan
    for column, value, same in (("Failure probability", 0.4, True), ("Performance", 2.0, False)):
        edited = with_values(model, {Parameter("Components", "0-0", column): value})
        compiled = Solver(edited)
        assert (compiled.plan is plan) == same
        assert as_dict(compiled.batch()[0]) == close(reference.distribution(edited))


def random_cluster(rng, name, nodes):
    kinds, states = [], rng.randint(2, 4)
    while nodes:
        count = rng.randint(1, len(nodes))
        members, nodes = tuple(nodes[:count]), nodes[count:]
        levels = np.array([rng.choice((0.0, 0.8, 1.0)), 0.0, 2.0])
        counts = [np.bincount(rng.choices(range(3), k=count), minlength=3) for _ in range(states)]
        kinds.append(Kind(members, levels, np.array(counts)))
    return Cluster(name, tuple(kinds)), np.random.default_rng(rng.randrange(99)).dirichlet([1] * states, 2)


def given_state(model, clusters, states):
    """The distribution by brute force: the mean over every arrangement of the like nodes."""
    ways = [
        [
            dict(zip(kind.members, order, strict=True))
            for order in set(itertools.permutations(kind.levels.repeat(kind.counts[state]).tolist()))
        ]
        for cluster, state in zip(clusters, states, strict=True)
        for kind in cluster.kinds
    ]
    total = defaultdict(float)
    for way in itertools.product(*ways):
        fixed = {name: States((State(level, 1.0),)) for each in way for name, level in each.items()}
        parts = tuple(replace(each, failure=fixed.get(each.name, each.failure)) for each in model.components)
        for level, p in reference.distribution(replace(model, components=parts)).items():
            total[level] += p / math.prod(map(len, ways))
    return total


@pytest.mark.parametrize("seed", range(25))
def test_clusters_match_brute_force(seed, any_way):  # noqa: F811
    rng = random.Random(seed)
    model = random_model(seed, size=6, models=("shock",) * (seed % 2))
    names = rng.sample(list(model.component), 5) if seed % 3 else list(model.blocks[0].members)
    clusters, chances = zip(
        *(random_cluster(rng, f"K{i}", each) for i, each in enumerate((names[:4], names[4:])) if each), strict=True
    )
    compiled = Solver(model, clusters=clusters)
    given = {cluster.name: each for cluster, each in zip(clusters, chances, strict=True)}
    expected, means = defaultdict(float), np.zeros(clusters[0].states)
    for states in itertools.product(*(range(cluster.states) for cluster in clusters)):
        weight = math.prod(each[1, state] for each, state in zip(chances, states, strict=True))
        for level, p in given_state(model, clusters, states).items():
            expected[level] += weight * p
            means[states[0]] += weight * p * level / chances[0][1, states[0]]
    assert as_dict(compiled.batch(clusters=given)[1]) == close(dict(expected))
    assert compiled.given_states(compiled.levels, clusters=given)["K0"][1] == close(means)


def spare_pair(*more, groups=()):
    parts = [Component(name, Probability(0.1)) for name in "ABC"]
    return system(parts, [Block("Pair", "standby", ("A", "B")), Block("S", "series", ("Pair", "C", *more))], groups)


PAIR = Cluster("Pair", (Kind.single("Pair", [1, 1, 0]),))


def test_a_standby_block_is_taken_from_its_cluster_and_refused_if_none_of_them_holds_it():
    found = Solver(spare_pair(), clusters=[PAIR]).batch(clusters={"Pair": np.array([0.9, 0.095, 0.005])})
    assert found.reliability(None) == close([0.995 * 0.9])
    with pytest.raises(InputError, match=r'"Pair".*standby'):
        Solver(spare_pair(), clusters=[Cluster("C", (Kind.single("C", [1, 0]),))])


def test_what_reaches_into_a_cluster_from_outside_is_refused():
    with pytest.raises(InputError, match='"A" is a part of block "Pair"'):
        Solver(spare_pair("A"), clusters=[PAIR])
    with pytest.raises(InputError, match='"Flood" involves "B"'):
        Solver(spare_pair(groups=[Group("Flood", "shock", ("B",), probability=0.1)]), clusters=[PAIR])
