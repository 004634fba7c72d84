import itertools
import math
import random
from dataclasses import replace

import pytest

from tests import reference
from tests.random_models import random_block, random_model
from xlccf.model import (
    Block,
    Component,
    Group,
    InputError,
    Model,
    Probability,
    Settings,
    State,
    States,
    TooLargeError,
)
from xlccf.solvers import core, faulttree
from xlccf.solvers.core.influence import Influence as UgfInfluence
from xlccf.solvers.faulttree import race
from xlccf.solvers.faulttree.circuit import Circuit, Event, Gate
from xlccf.solvers.faulttree.influence import Influence
from xlccf.solvers.faulttree.modules import with_modules
from xlccf.solvers.faulttree.tree import Tree


def varied_model(seed, **options):
    """Plain two-state models, and every other one with capacities, sums, caps and a demand."""
    return random_model(seed, two_state=seed % 2 == 0, lifetimes=seed % 2 == 1, **options)


def tangled_tree(seed, events, gates, logics=("series", "parallel", "k-out-of-n"), chances=None):
    """Gates that share their inputs freely."""
    rng = random.Random(seed)
    draw = (lambda: rng.choice(chances)) if chances else (lambda: 10 ** rng.uniform(-4, -0.3))
    components = tuple(Component(f"E{i}", Probability(draw())) for i in range(events))
    names, unused, blocks = [each.name for each in components], [each.name for each in components], []
    for i in range(gates):
        logic = rng.choice(logics)
        members = list(dict.fromkeys(unused[:2] + rng.sample(names, 2)))[: 1 if logic == "not" else 4]
        blocks.append(random_block(rng, f"G{i}", logic, members, (1.0,)))
        unused = [name for name in unused if name not in members] + [f"G{i}"]
        names.append(f"G{i}")
    return Model(components=components, blocks=tuple(blocks), top=blocks[-1].name)


def voting(m, k, group, probability=0.01):
    names = tuple(f"P{i}" for i in range(m))
    components = tuple(Component(name, Probability(probability)) for name in names)
    groups = (Group("Pumps", group[0], names, factors=group[1]),)
    return Model(components=components, blocks=(Block("Top", "k-out-of-n", names, k),), top="Top", groups=groups)


def as_rows(conditionals):
    return {each.name: (each.probability, *each.present, *each.absent) for each in conditionals}


@pytest.mark.parametrize("seed", range(80))
def test_probability_matches_brute_force(seed):
    model = varied_model(seed)
    assert faulttree.solve(model).unreliability == pytest.approx(reference.unreliability(model), rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(24))
def test_importance_matches_brute_force(seed):
    model = varied_model(seed, size=3 + seed % 2)
    cascading = {name for group in model.groups if group.model == "cascade" for name in group.members}
    for each in Influence(faulttree.solve(model)).conditionals():
        if each.name not in cascading:
            for happens, found in ((True, each.present), (False, each.absent)):
                expected = reference.unreliability(model, force=(each.name, happens))
                assert found[0] == pytest.approx(expected, rel=1e-9, abs=0)
                assert sum(found) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(80))
def test_importance_matches_the_u_functions(seed):
    model = varied_model(seed, size=9)
    found = as_rows(Influence(faulttree.solve(model)).conditionals())
    expected = as_rows(UgfInfluence(core.Solver(model)).conditionals(model.settings.demand))
    assert found.keys() == expected.keys()
    for name, row in expected.items():
        assert found[name] == pytest.approx(row, rel=1e-8, abs=0, nan_ok=True), name


@pytest.mark.parametrize("seed", range(30))
def test_every_order_gives_the_same_probability(seed, monkeypatch):
    model = random_model(seed, two_state=True, size=14) if seed % 2 else tangled_tree(seed, 14, 25)
    expected = core.distribution(model).unreliability(None)
    orders = race.Orders.__iter__
    for pick in range(6):
        monkeypatch.setattr(race.Orders, "__iter__", lambda self, n=pick: iter((list(orders(self)) * 6)[n : n + 2]))
        monkeypatch.setattr(race, "_HEAD_START", 2)
        assert faulttree.solve(model).unreliability == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(40))
def test_a_lined_up_order_gives_the_same_results(seed, monkeypatch):
    logics = ("series", "parallel", "k-out-of-n", "not", "table")
    model = random_model(seed, two_state=True, size=12) if seed % 2 else tangled_tree(seed, 12, 20, logics)
    expected = faulttree.solve(model)
    monkeypatch.setattr(race.Orders, "__iter__", lambda self: iter([self.lined_up()[seed // 2 % 2]]))
    found = faulttree.solve(model)
    assert found.unreliability == pytest.approx(core.distribution(model).unreliability(None), rel=1e-10, abs=0)
    rows = as_rows(Influence(found).conditionals())
    for name, row in as_rows(Influence(expected).conditionals()).items():
        assert rows[name] == pytest.approx(row, rel=1e-8, abs=0, nan_ok=True), name


def test_a_shuffled_grid_is_lined_up_where_every_walk_fails(monkeypatch):
    """Any two neighbours on a grid of 4 by 100 fail the system. The reference goes from column to column."""
    rows, columns, p = 4, 100, 0.02
    cells = list(itertools.product(range(rows), range(columns)))
    ties = [(a, b) for a in cells for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b[0] < rows and b[1] < columns]
    random.Random(1).shuffle(ties)
    pairs = [Block(f"G{i}", "parallel", (str(a), str(b))) for i, (a, b) in enumerate(ties)]
    top = Block("Top", "series", tuple(each.name for each in pairs))
    model = Model(Settings(), tuple(Component(str(each), Probability(p)) for each in cells), (*pairs, top), "Top")
    safe = {f: p ** f.bit_count() * (1 - p) ** (rows - f.bit_count()) for f in range(2**rows) if not f & f >> 1}
    reach = {0: 1.0}
    for _ in range(columns):
        reach = {f: chance * sum(r for before, r in reach.items() if not before & f) for f, chance in safe.items()}
    solution = faulttree.solve(model)
    assert solution.reliability == pytest.approx(sum(reach.values()), rel=1e-11)
    assert solution.size < 50_000
    monkeypatch.setattr(race, "_TRIAL", 100)
    with pytest.raises(TooLargeError):
        faulttree.Solution(solution.tree, room=200_000)


def truth(circuit, root, true_events):
    values = {}
    for number in circuit.bottom_up(root):
        node = circuit.nodes[number]
        count = sum(values[abs(literal)] == (literal > 0) for literal in node.inputs)
        values[number] = count >= node.least if isinstance(node, Gate) else number in true_events
    return values[root]


@pytest.mark.parametrize("seed", range(150))
def test_the_rewritten_tree_has_the_same_truth_table(seed):
    rng, circuit = random.Random(seed), Circuit()
    literals = [circuit.add(Event(f"E{i}", 0.5, 0.5, 0.5)) for i in range(7)]
    events, signs = list(literals), (1, 1, 1, -1 if seed % 2 else 1)
    for _ in range(rng.randint(4, 16)):
        inputs = [rng.choice(signs) * rng.choice(literals) for _ in range(rng.randint(1, 3))] + [literals[-1]]
        literals.append(circuit.add(Gate(rng.choice((1, 1, 2, len(inputs), len(inputs))), tuple(inputs))))
    rewritten, modules = with_modules(circuit, literals[-1])
    for true in itertools.product((0, 1), repeat=len(events)):
        chosen = set(itertools.compress(events, true))
        assert truth(rewritten, modules[-1], chosen) == truth(circuit, literals[-1], chosen)


def test_a_supply_that_fails_the_top_is_dropped_from_the_trains():
    """Each train then shares nothing, and the supply's importance is as before."""
    parts = tuple(Component(name, Probability(0.1)) for name in ("Supply", "A", "B", "C"))
    trains = [Block(f"Train {name}", "series", (name, "Supply")) for name in "ABC"]
    vote = Block("Vote", "k-out-of-n", tuple(each.name for each in trains), 2)
    solution = faulttree.solve(
        Model(Settings(), parts, (*trains, vote, Block("Top", "series", ("Vote", "Supply"))), "Top")
    )
    assert [len(each.variables) for each in solution.diagrams.values()] == [3, 2]
    assert as_rows(Influence(solution).conditionals())["Supply"] == pytest.approx((0.1, 1, 0, 0.028, 0.972))


def basic_events(model):
    """{name: (probability, the component that it needs, what it fails)}, from the definitions."""
    time, events = model.settings.mission_time, {}
    for component in model.components:
        events[component.name] = reference.own_failure(model, component, time), None, (component.name,)
    for group in model.groups:
        if group.model == "propagated":
            outcomes = reference.own_outcomes(model, model.component[group.source], time)
            share = outcomes[0.0, group.name] / events[group.source][0]
            events[f"{group.name} [spreads from {group.source}]"] = share, group.source, group.members
        elif group.model == "shock":
            chance = reference.group_outcomes(model, group, time)[frozenset(group.members), True]
            events[f"{group.name} [all]"] = chance, None, group.members
        else:
            shares = reference.set_shares(group)
            for size in range(2, len(group.members) + 1):
                share = shares[size] / (shares[1] if group.basis == "independent" else 1)
                chance = reference.scaled_failure(model.component[group.members[0]], share, time)
                for hit in itertools.combinations(group.members, size):
                    events[f"{group.name} [{'all' if hit == group.members else ', '.join(hit)}]"] = chance, None, hit
    return events


def all_cut_sets(model):
    """{events: probability}, by trying ever larger sets."""
    events = basic_events(model)
    sure = {name for name, event in events.items() if event[0] == 1}
    order, found = model.bottom_up([model.top]), {}

    def fails(chosen):
        sources = [events[name][1] for name in chosen if events[name][1]]
        if len(sources) > len(set(sources)):
            return False
        hit = {victim for name in chosen if events[name][1] in (None, *chosen) for victim in events[name][2]}
        given = {}
        for name in order:
            works = 1.0 if name in model.component else next(iter(reference.block_outputs(model.block[name], given)))
            given[name] = 0.0 if name in hit else works
        return not given[model.top]

    names, safe = sorted(name for name, event in events.items() if 0 < event[0] < 1), [()]
    if fails(sure):
        return {frozenset(): 1.0}
    while safe:
        larger = [(*chosen, name) for chosen in safe for name in names if not chosen or name > chosen[-1]]
        safe = []
        for chosen in larger:
            if not any(each.issubset(chosen) for each in found):
                if fails(sure | set(chosen)):
                    found[frozenset(chosen)] = math.prod(events[name][0] for name in chosen)
                else:
                    safe.append(chosen)
    return found


def check_cut_sets(model):
    expected, solution = all_cut_sets(model), faulttree.solve(model)
    found = faulttree.cut_sets(solution, 1000)
    assert {frozenset(each.events): each.probability for each in found.leading} == pytest.approx(
        expected, abs=0, rel=1e-9
    )
    assert found.complete
    for most in (1, 3, 8):
        leading = faulttree.cut_sets(solution, most)
        assert all(frozenset(each.events) in expected for each in leading.leading)
        best = sorted(expected.values(), reverse=True)[: most if solution.tree.coherent else len(leading.leading)]
        assert [each.probability for each in leading.leading] == pytest.approx(best, rel=1e-6, abs=0)
        assert leading.leading or not expected
        assert not leading.complete or len(leading.leading) == len(expected)


@pytest.mark.parametrize("seed", range(60))
def test_cut_sets_with_common_causes_match_brute_force(seed):
    models = ("propagated", "shock", "beta", "MGL", "alpha", "alpha staggered")
    check_cut_sets(random_model(seed, two_state=True, models=models))


@pytest.mark.parametrize("seed", range(60))
def test_cut_sets_of_tangled_trees_match_brute_force(seed, monkeypatch):
    monkeypatch.setattr("xlccf.solvers.faulttree.search._FIRST_NODES", 1)
    logics = ("series", "parallel", "k-out-of-n", "k-out-of-n", *(("not", "table") if seed % 2 else ()))
    check_cut_sets(tangled_tree(seed, 11, 14, logics, (None, (0.01,), (0.0, 1.0, 0.1, 0.1, 0.3, 0.9))[seed % 3]))


def test_a_cascade_names_the_members_that_have_failed():
    model = voting(3, 2, ("cascade", (0.7, 0.2, 0.1)), 0.1)
    found = faulttree.cut_sets(faulttree.solve(model), 10).leading
    assert {each.events for each in found} == {(f"Pumps [{n}]",) for n in ("all", "P0, P1", "P0, P2", "P1, P2")}
    assert sum(each.probability for each in found) == pytest.approx(reference.unreliability(model))


def test_a_large_group_needs_none_of_its_events():
    model = voting(60, 30, ("MGL", (0.1, *[0.9] * 58)))
    solution = faulttree.solve(model)
    assert solution.unreliability == pytest.approx(core.distribution(model).unreliability(None), rel=1e-10)
    found = faulttree.cut_sets(solution, 5)
    assert [each.events[0][:14] for each in found.leading] == ["Pumps [all]"] + ["Pumps [all but"] * 4
    assert found.left_out == {"Pumps": pytest.approx(0.01 * reference.set_shares(model.groups[0])[2])}


def test_many_groups_across_the_same_trains():
    parts = [[f"C{kind}-{train}" for train in range(4)] for kind in range(25)]
    components = tuple(Component(name, Probability(1e-3 * (1 + i))) for i, like in enumerate(parts) for name in like)
    trains = [Block(f"T{i}", "series", tuple(names)) for i, names in enumerate(zip(*parts, strict=True))]
    groups = [Group(f"G{i}", "MGL", tuple(like), factors=(0.1, 0.4, 0.6)) for i, like in enumerate(parts)]
    top = Block("Top", "k-out-of-n", tuple(train.name for train in trains), 2)
    model = Model(Settings(), components, (*trains, top), "Top", tuple(groups))
    solution = faulttree.solve(model)
    assert solution.unreliability == pytest.approx(core.distribution(model).unreliability(None), rel=1e-10)
    assert faulttree.cut_sets(solution, 1).leading[0].events == ("G24 [all]",)


def test_tiny_probabilities_keep_their_digits_through_negations():
    components = tuple(Component(name, Probability(1e-70)) for name in "ABC")
    blocks = (
        *(Block(f"not {name}", "not", (name,)) for name in "ABC"),
        Block("some work", "series", ("not A", "not B", "not C")),
        Block("Top", "not", ("some work",)),
    )
    assert faulttree.solve(Model(Settings(), components, blocks, "Top")).unreliability == pytest.approx(1e-210, abs=0)


@pytest.mark.parametrize("shared", [False, True])
def test_a_tree_of_depth_3000(shared):
    components = tuple(Component(f"E{i}", Probability(0.9 if i % 2 else 0.001)) for i in range(3001))
    blocks, expected = [], 0.001
    for i in range(1, 3001):
        members = (f"E{i}", blocks[-1].name if blocks else "E0", *(["Never"] if shared and i % 2 == 0 else []))
        blocks.append(Block(f"G{i}", "parallel" if i % 2 else "series", members))
        expected = 0.9 * expected if i % 2 else 0.001 + 0.999 * expected
    model = Model(Settings(), (*components, Component("Never", Probability(0.0))), tuple(blocks), "G3000")
    solution = faulttree.solve(model)
    assert solution.unreliability == pytest.approx(expected, rel=1e-12)
    assert len(Influence(solution).conditionals()) == 3001 + shared
    assert [set(each.events) for each in faulttree.cut_sets(solution, 2).leading] == [{"E3000"}, {"E2999", "E2998"}]


def test_a_multi_state_model_is_refused_by_name():
    pump = Component("Pump", States((State(0, 0.1), State(1, 0.2), State(2, 0.7))))
    with pytest.raises(InputError, match=r'"Pump" has more states.*ugf'):
        faulttree.solve(Model(components=(pump,), top="Pump"))


def test_a_diagram_past_its_room_is_refused():
    for model in (tangled_tree(1, 200, 500), voting(40, 20, ("alpha", (0.9, 0.1)))):
        with pytest.raises(TooLargeError, match="memory limit"):
            faulttree.Solution(Tree(model, core.snapshot(model)), room=2000)


def test_the_search_for_cut_sets_stops_early_but_stays_right(monkeypatch):
    model = replace(voting(30, 15, ("beta", (0.1,))), groups=())
    monkeypatch.setattr("xlccf.solvers.faulttree.search.CUT_SET_WORK", 8000)
    found = faulttree.cut_sets(faulttree.solve(model), 100)
    assert 0 < len(found.leading) < 100
    assert {len(each.events) for each in found.leading} == {16}
    assert not found.complete
