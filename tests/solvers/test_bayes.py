"""The Bayesian network against brute force and the UGF."""

import itertools
import math
import random
from collections import defaultdict
from dataclasses import replace

import pytest

from tests import reference
from tests.random_models import random_model
from xlccf.model import (
    Block,
    Component,
    Evidence,
    Exponential,
    Group,
    InputError,
    Model,
    Probability,
    Settings,
    State,
    States,
    TooLargeError,
)
from xlccf.model.performance import meets
from xlccf.solvers import core
from xlccf.solvers.bayes import Diagnosis, network
from xlccf.solvers.bayes.engine import Engine


def near(value):
    return pytest.approx(value, rel=1e-9, abs=1e-300)


def agrees(model, given):
    if not model.evidence:
        return not meets(given[model.top], model.settings.demand)
    return all(given[e.node] > 0 if e.performance is None else given[e.node] == e.performance for e in model.evidence)


def with_evidence(model, seed):
    """Two seeds in three observe some nodes of one possible world."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return model
    _, given, _ = rng.choice(list(reference.joint(model)))
    seen = rng.sample(sorted(given), rng.randint(1, 3))
    return replace(
        model, evidence=tuple(Evidence(n, None if given[n] and rng.random() < 0.3 else given[n]) for n in seen)
    )


def assert_beliefs(model, beliefs, worlds):
    total, levels, causes = math.fsum(p for p, _, _ in worlds), defaultdict(float), defaultdict(float)
    for p, given, struck in worlds:
        for item in given.items():
            levels[item] += p / total
        for group in struck:
            causes[group] += p / total
    for name, node in beliefs.network.performance.items():
        assert list(beliefs.performance(name)) == near([levels[name, level] for level in node.levels])
    assert {group: beliefs.cause(group) for group in model.group} == near({g: causes[g] for g in model.group})


@pytest.mark.parametrize("seed", range(90))
def test_priors_and_posteriors_agree_with_brute_force_and_the_ugf(seed):
    model = with_evidence(random_model(seed), seed)
    diagnosis, worlds = Diagnosis(model), list(reference.joint(model))
    assert_beliefs(model, diagnosis.prior, worlds)
    assert diagnosis.unreliability == near(core.distribution(model).unreliability(model.settings.demand))
    fitting = [world for world in worlds if agrees(model, world[1])]
    assert diagnosis.evidence_probability == near(math.fsum(p for p, _, _ in fitting))
    if fitting:
        assert_beliefs(model, diagnosis.posterior, fitting)
    else:
        assert diagnosis.posterior is None


def with_certainties(model, rng):
    """Failure probabilities and shocks of exactly 0 and 1, and observations that may be impossible."""
    free = [c for c in model.components if all(g.model == "shock" for g in model.groups_of.get(c.name, ()))]
    sure = {c.name: replace(c, failure=Probability(rng.choice((0.0, 1.0)))) for c in free if rng.random() < 0.6}
    groups = [
        replace(group, rate=None, probability=rng.choice((0.0, 1.0))) if group.model == "shock" else group
        for group in model.groups
    ]
    seen = [Evidence(name, rng.choice((0.0, 1.0))) for name in rng.sample([*model.component, *model.block], 3)]
    components = tuple(sure.get(component.name, component) for component in model.components)
    return replace(model, components=components, groups=tuple(groups), evidence=tuple(seen))


@pytest.mark.parametrize("seed", range(40))
def test_evidence_is_refused_exactly_when_no_world_fits(seed):
    model = with_certainties(random_model(seed, two_state=True), random.Random(seed))
    fitting = [world for world in reference.joint(model) if world[0] and agrees(model, world[1])]
    diagnosis = Diagnosis(model)
    if fitting:
        assert diagnosis.evidence_probability == near(math.fsum(p for p, _, _ in fitting))
        assert_beliefs(model, diagnosis.posterior, fitting)
    else:
        with pytest.raises(InputError, match="impossible"):
            _ = diagnosis.posterior


def stories(model):
    """Yield (probability, own performances, victims, struck groups, performances) for each world."""
    time, names = model.settings.mission_time, model.bottom_up([*model.component, *model.block])
    outside = [group for group in model.groups if group.model != "propagated"]
    owns = [reference.own_outcomes(model, component, time).items() for component in model.components]
    events = [reference.group_outcomes(model, group, time).items() for group in outside]
    for drawn, acted in itertools.product(itertools.product(*owns), itertools.product(*events)):
        spread = {spreads for (_, spreads), _ in drawn if spreads}
        victims = {g.name: frozenset(g.members if g.name in spread else ()) for g in model.groups}
        victims |= {g.name: hit for g, ((hit, _), _) in zip(outside, acted, strict=True)}
        struck = spread | {g.name for g, ((_, did), _) in zip(outside, acted, strict=True) if did}
        own = {c.name: level for c, ((level, _), _) in zip(model.components, drawn, strict=True)}
        branches = [(math.prod(p for _, p in drawn + acted), own, {})]
        for name in names:
            caps = [model.group[g].performance for g, hit in victims.items() if name in hit]
            branches = [
                (p * q, {**alone, name: level}, {**given, name: min([level, *caps])})
                for p, alone, given in branches
                if p
                for level, q in (
                    {own[name]: 1.0} if name in own else reference.block_outputs(model.block[name], given)
                ).items()
            ]
        for p, alone, given in branches:
            yield p, alone, victims, struck, given


@pytest.mark.parametrize("seed", range(100, 160))
def test_the_explanation_is_the_likeliest_world(seed):
    model = with_evidence(random_model(seed), seed)
    found = Diagnosis(model).explanation
    fitting = [story for story in stories(model) if agrees(model, story[-1])]
    if not fitting:
        assert found is None
        return
    told = (found.own, {group: frozenset(hit) for group, hit in found.victims.items()}, found.struck)
    (chance,) = (story[0] for story in fitting if story[1:4] == told)
    assert chance == near(max(story[0] for story in fitting))
    assert found.probability == near(chance / math.fsum(story[0] for story in fitting))


@pytest.mark.parametrize("seed", range(25))
def test_models_too_large_for_brute_force_agree_with_the_ugf(seed):
    model = random_model(seed, size=14, two_state=seed % 2 == 0)
    diagnosis = Diagnosis(model)
    for name in model.block:
        expected = core.distribution(model, node=name)
        found = dict(zip(diagnosis.network.performance[name].levels, diagnosis.prior.performance(name), strict=True))
        assert {level: p for level, p in found.items() if p} == near(
            {level: p for level, p in zip(expected.levels, expected.probabilities, strict=True) if p}
        )


def like(count, q, logic="parallel", k=None, **parts):
    names = tuple(f"C{i}" for i in range(count))
    components = tuple(Component(name, Probability(q)) for name in names)
    return Model(components=components, blocks=(Block("Top", logic, names, k),), top="Top", **parts)


def test_tiny_probabilities_keep_their_digits():
    model = like(8, 1e-30, groups=(Group("Flood", "shock", ("C0", "C1"), probability=3e-60),))
    diagnosis = Diagnosis(model)
    assert diagnosis.unreliability == near(4e-240)
    assert diagnosis.posterior.cause("Flood") == near(0.75)
    assert diagnosis.explanation.struck == {"Flood"}
    assert diagnosis.explanation.probability == near(0.75)


def test_a_long_series_has_an_explanation_though_its_probability_underflows():
    diagnosis = Diagnosis(like(1500, 0.45, "series"))
    assert diagnosis.posterior.own_fault("C7") == near(0.45)
    assert sum(level == 0 for name, level in diagnosis.explanation.own.items() if name != "Top") == 1


def test_a_beta_group_on_blocks_takes_their_own_failure_probability():
    pairs = (Block("A", "series", ("C0", "C1")), Block("B", "series", ("C2", "C3")))
    group = Group("G", "beta", ("A", "B"), factors=(0.2,), basis="independent")
    model = replace(like(4, 0.1), blocks=(*pairs, Block("Top", "parallel", ("A", "B"))), groups=(group,))
    common = 0.19 * 0.2 / 0.8
    assert Diagnosis(model).posterior.cause("G") == near(common / (common + (1 - common) * 0.19**2))


def test_a_system_that_cannot_fail_has_priors_only():
    diagnosis = Diagnosis(like(2, 0.0))
    assert (diagnosis.evidence_probability, diagnosis.posterior, diagnosis.explanation) == (0, None, None)


def test_a_system_that_cannot_work_teaches_nothing():
    diagnosis = Diagnosis(like(2, 0.1, settings=Settings(demand=5)))
    assert diagnosis.cannot_work
    assert diagnosis.evidence_probability == near(1)
    assert diagnosis.posterior.own_fault("C0") == near(0.1)


def test_a_lone_component_with_one_state():
    model = Model(components=(Component("Pipe", States((State(3, 1.0),))),), top="Pipe")
    diagnosis = Diagnosis(replace(model, evidence=(Evidence("Pipe", 3),)))
    assert diagnosis.evidence_probability == 1
    assert diagnosis.explanation.own == {"Pipe": 3}


@pytest.mark.parametrize(
    ("evidence", "named", "unnamed"),
    [
        ([("C0", 1), ("Top", 7)], ['"Top" gives 7', "can take: 0, 1"], ["C0"]),
        ([("C0", 0), ("C1", 1), ("C2", 0), ("Top", 0), ("C3", 0)], ['"C1" gives 1 and "Top" gives 0'], ["C0", "C3"]),
        ([("C2", 0), ("C0", 0), ("C0", None)], ['"C0" gives 0 and "C0" works'], ["C2"]),
        ([("Top", 1), ("C0", 0), ("C1", 0), ("C2", 0), ("C3", 0)], ["Top", "C0", "C1", "C2", "C3"], []),
    ],
)
def test_impossible_evidence_is_named(evidence, named, unnamed):
    model = like(4, 0.1, evidence=tuple(Evidence(*row) for row in evidence))
    with pytest.raises(InputError, match="impossible") as caught:
        _ = Diagnosis(model).posterior
    assert caught.value.problems[0].about.table == "Evidence"
    assert all(text in str(caught.value) for text in named)
    assert not any(text in str(caught.value) for text in unnamed)


def test_evidence_of_a_failure_that_never_happens():
    with pytest.raises(InputError, match=r'"C1" gives 0 is impossible.*can take: 1\.'):
        _ = Diagnosis(like(2, 0.0, evidence=(Evidence("C0", 1), Evidence("C1", 0)))).posterior


def test_evidence_that_underflows_is_not_called_impossible():
    with pytest.raises(InputError, match="is possible, but"):
        _ = Diagnosis(like(4, 1e-100, evidence=(Evidence("Top", 0),))).posterior


def alpha_group(name, members):
    return Group(name, "alpha", tuple(members), factors=(0.95, *[0.05 / (len(members) - 1)] * (len(members) - 1)))


def test_a_group_of_100_in_ten_blocks_listed_out_of_order():
    names = [f"V{i}" for i in range(100)]
    banks = tuple(Block(f"Bank{i}", "k-out-of-n", tuple(names[i::10]), 8) for i in range(10))
    model = Model(
        Settings(mission_time=1000.0),
        tuple(Component(name, Exponential(1e-5)) for name in names),
        (*banks, Block("Top", "series", tuple(bank.name for bank in banks))),
        "Top",
        (alpha_group("Valves", names),),
    )
    diagnosis = Diagnosis(model)
    assert diagnosis.unreliability == near(core.distribution(model).unreliability(None))
    assert diagnosis.posterior.own_fault("V3") == near(diagnosis.posterior.own_fault("V96"))


@pytest.mark.parametrize(("count", "parts"), [(16, 2), (4, 12), (6, 6)])
def test_trains_with_a_group_for_each_part(count, parts):
    names = [f"C{i}" for i in range(count * parts)]
    trains = tuple(Block(f"Train{i}", "series", tuple(names[i::count])) for i in range(count))
    blocks = (*trains, Block("Top", "k-out-of-n", tuple(train.name for train in trains), count // 2))
    groups = tuple(alpha_group(f"G{part}", names[part * count : (part + 1) * count]) for part in range(parts))
    model = replace(like(len(names), 0.02), blocks=blocks, groups=groups)
    diagnosis = Diagnosis(model)
    assert diagnosis.unreliability == near(core.distribution(model).unreliability(None))
    # The refusal of large networks rests on pyAgrum keeping to the plan.
    engine, sizes = Engine(diagnosis.network), [len(node.states) for node in diagnosis.network.nodes]
    tree = engine.inference({}).junctionTree()
    built = sum(math.prod(sizes[node] for node in tree.clique(each) if node < len(sizes)) for each in tree.nodes())
    assert built < 1.2 * sum(engine.plan.entries) < 5e6


def test_stages_that_reach_their_neighbours_may_be_listed_in_any_order():
    stages = [Block(f"S{i}", "parallel", (f"C{2 * i}", f"C{2 * i + 1}")) for i in range(80)]
    groups = tuple(Group(f"G{i}", "propagated", (f"C{2 * i + 3}",), f"C{2 * i}", factors=(0.3,)) for i in range(79))
    random.Random(1).shuffle(stages)
    blocks = (*stages, Block("Top", "series", tuple(stage.name for stage in stages)))
    model = replace(like(160, 0.02), blocks=blocks, groups=groups)
    assert Diagnosis(model).unreliability == near(core.distribution(model).unreliability(None))


def test_a_junction_tree_too_large_is_refused():
    names = [f"C{i}" for i in range(900)]
    rows = tuple(Block(f"Row{i}", "parallel", tuple(names[30 * i : 30 * i + 30])) for i in range(30))
    columns = tuple(Group(f"Column{i}", "shock", tuple(names[i::30]), probability=0.01) for i in range(30))
    blocks = (*rows, Block("Top", "series", tuple(row.name for row in rows)))
    with pytest.raises(TooLargeError, match="too large for exact inference"):
        _ = Diagnosis(replace(like(900, 0.1), blocks=blocks, groups=columns)).prior


def test_tables_too_large_are_refused():
    with pytest.raises(TooLargeError, match='widest at "Top'):
        Diagnosis(like(1000, 0.1, "sum"))


def test_a_network_is_refused_at_the_first_block_that_makes_it_too_large(monkeypatch):
    parts = tuple(Component(f"C{i}", Probability(0.1), 2 ** (i % 15)) for i in range(45))
    sums = [Block(f"S{i}", "sum", tuple(each.name for each in parts[i : i + 15])) for i in (0, 15, 30)]
    model = Model(components=parts, blocks=(*sums, Block("Top", "series", ("S0", "S15", "S30"))), top="Top")
    built, chain_of = [], network.chain_of
    monkeypatch.setattr(network, "chain_of", lambda block, *rest: built.append(block) or chain_of(block, *rest))
    with pytest.raises(TooLargeError, match="too large for exact inference"):
        Diagnosis(model)
    assert len(built) == 1
