"""The figures of fault trees and event trees, from batches on their decision diagrams."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from xlccf.analyses.headlines.probe import Compiled, Headline, Probe, size_of, without_ccf, work_of_causes
from xlccf.analyses.headlines.reliability import on_the_core, without_repair
from xlccf.model import Floats, Model, Progress, TooLargeError
from xlccf.model.eventtree import successes
from xlccf.model.parameters import Parameter, Values, with_values
from xlccf.model.problems import in_words

_OF_TESTS = ("Test interval", "First test", "Repair time", "Repair rate")


def _in_a_tree(model: Model, parameter: Parameter) -> bool:
    return without_repair(model, parameter) or (model.settings.tests_in_trees and parameter.column in _OF_TESTS)


def _on_the_diagram(model: Model, parameter: Parameter) -> bool:
    tested = model.settings.tests_in_trees and parameter.table not in ("Initiators", "CCF groups")
    return on_the_core(model, parameter) and not tested and parameter.column != "Demand"


def _chances(model: Model, values: Values) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """In each draw, the chances of each component's own outcomes and of each cause's."""
    from xlccf.solvers.faulttree import as_tested
    from xlccf.solvers.moments import BlockFailures

    def columns(chances: Any) -> Floats:
        return np.atleast_2d(np.array(np.broadcast_arrays(*chances)).T)

    if not values:
        return {}, {}
    drawn = as_tested(with_values(model, values))
    batch = BlockFailures(drawn, None, (), {}).moment
    own = {each.name: columns(outcome.probability for outcome in batch.outcomes(each)) for each in drawn.components}
    causes = {
        group.name: columns(batch.shock_chances(group))
        if group.model in ("shock", "beta")
        else np.atleast_2d(batch.counts(group))
        for group in drawn.groups
        if group.model != "propagated"
    }
    return own, causes


def _compiled(figures: Callable[[Values], list[Headline]], model: Model, nodes: list[int]) -> Compiled:
    alone = sum(2e5 * (5 + size_of(model)) + 5_000 * each for each in nodes)
    return Compiled(figures, alone, 2 * sum(nodes) + len(nodes) * work_of_causes(model))


def _fault_tree(model: Model, progress: Progress) -> Compiled:
    from xlccf.solvers import faulttree
    from xlccf.solvers.faulttree.cases import probabilities

    trees = [("unreliability", "Top probability", model, faulttree.solve(model, progress))]
    if model.groups:
        with suppress(TooLargeError):
            alone = model.without_ccf()
            trees.append(
                ("unreliability_without_ccf", "Top probability without CCF", alone, faulttree.solve(alone, progress))
            )

    def figures(values: Values) -> list[Headline]:
        found = []
        for name, label, each, solution in trees:
            chances = _chances(each, values if each is model else without_ccf(model, values))
            found.append(Headline(name, label, probabilities(solution, *chances, progress), "probability"))
        return found

    return _compiled(figures, model, [tree[3].size for tree in trees])


def _event_tree(model: Model, progress: Progress) -> Compiled:
    from xlccf.analyses.eventtree.tables import units_a_year
    from xlccf.solvers import eventtree
    from xlccf.solvers.faulttree.cases import probabilities

    trees, good = eventtree.solve(model, progress), successes(model.sequences)
    harmful = {name: sequences for name, sequences in trees.by_end_state.items() if name not in good}
    solutions = {trees.solutions[each] for sequences in harmful.values() for each in sequences}
    what, unit = in_words(list(harmful), 3) or "harm", f"per {model.settings.time_unit}"
    year = units_a_year(model)

    def figures(values: Values) -> list[Headline]:
        chances = _chances(model, values)
        given = {solution: probabilities(solution, *chances, progress) for solution in solutions}
        often = {
            name: values.get(Parameter("Initiators", name, "Frequency"), f) for name, f in trees.initiating.items()
        }
        ends = {
            name: sum(often[each.initiator] * given[trees.solutions[each]] for each in sequences)
            for name, sequences in harmful.items()
        }
        total = sum(ends.values())
        return [
            *[Headline("frequency_per_year", f"Frequency of {what}", total * year, unit="per year")] * (year != 1),
            Headline("frequency", f"Frequency of {what}", total, unit=unit),
            *(Headline(f"end_states[{name}]", f"End state {name}", each, unit=unit) for name, each in ends.items()),
        ]

    return _compiled(figures, model, [solution.size for solution in solutions])


PROBES = {
    "faulttree": (Probe(_fault_tree, _in_a_tree, _on_the_diagram),),
    "eventtree": (
        Probe(_event_tree, lambda m, each: each.table == "Initiators" or _in_a_tree(m, each), _on_the_diagram),
    ),
}
