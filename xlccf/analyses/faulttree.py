"""Fault tree analysis: the exact top probability, the leading minimal cut sets, and importance."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from xlccf.analyses.assumptions import ccf_cost, ccf_notes, demand_note, mission_notes, shown_mission
from xlccf.analyses.importance import importance_chart, importance_table
from xlccf.analyses.later import Later
from xlccf.analyses.numbers import brief, shown
from xlccf.analyses.result import Chart, Column, Figure, Picture, Result, Series, Table
from xlccf.model import About, Model, Problem, Progress, TooLargeError, quoted
from xlccf.model.limits import DIAGRAM_NODES
from xlccf.solvers import faulttree
from xlccf.solvers.faulttree.circuit import Event
from xlccf.solvers.faulttree.influence import Influence
from xlccf.solvers.moments import snapshot

CUT_SETS = 100
NO_CUT_SETS = Problem(
    "No cut sets are listed, since the search for them would pass its limits.",
    "The top probability and the importance measures don't depend on them.",
)
_BARS = 10
_LONGEST_LIST = 2_000
"""The characters of one cut set's events that a cell shows."""

_DEFINITIONS = (
    "A minimal cut set fails the system if its events take place and no others do, and no smaller part of it does. "
    "A component's name is its own failure, and a group's name, with its victims in brackets, a common cause event. "
    "Share is the set's probability over the top probability. Cut sets can occur together, so the shares need not "
    "add up to 100%."
)


def analyse(model: Model, progress: Progress) -> Result:
    try:
        solution = faulttree.solve(model, progress)
    except TooLargeError as error:
        refusal = error.problems
    else:
        return _exact(model, solution, progress)
    try:  # out of the handler, whose traceback holds the diagrams
        return _bounded(model, progress)
    except TooLargeError:
        raise TooLargeError(*refusal) from None


def _bounded(model: Model, progress: Progress) -> Result:
    from xlccf.analyses.pictures.faulttree import fault_tree_pictures
    from xlccf.solvers.faulttree.bounds import bounds

    found, name = bounds(model, CUT_SETS, progress), model.require_top()
    cause = "The fault tree is too large for an exact solution, so it has only bounds, and no importance measures."
    remedy = 'For exact figures, take the branches one at a time by setting "Top". "simulation" gives an estimate.'
    notes = [*time_notes(model), *ccf_notes(model)]
    if found.leading and found.leading[-1].probability <= found.horizon:
        least = shown(found.horizon, "probability")
        notes.append(f"At a probability of {least} and below, cut sets may be missing, or may not be minimal.")
    lower, upper = (shown(each, "probability") for each in (found.lower, found.upper))
    return Result(
        "Fault tree",
        "numerical: bounds from truncated cut sets. The upper one includes all that was truncated",
        (
            Figure("unreliability", "Top probability (unreliability)", None, "probability"),
            Figure("unreliability_lower", "Lower bound of the top probability", found.lower, "probability", True),
            Figure("unreliability_upper", "Upper bound of the top probability", found.upper, "probability", True),
        ),
        (cut_set_table(faulttree.CutSets(found.leading, False, {}), 0.0),),
        pictures=Later(lambda: fault_tree_pictures(model, [name], lambda names: {})),
        notes=tuple(notes),
        warnings=(Problem(cause, remedy, About("Settings", "Analyses")),),
        answer=f'The top event, "{name}", has a probability between {lower} and {upper}{_when(model)}.',
        key_table=("cut_sets", "rank", "events", "probability") if found.leading else (),
    )


def _exact(model: Model, solution: faulttree.Solution, progress: Progress) -> Result:
    name, top = model.require_top(), solution.unreliability
    importance = importance_table(model, Influence(solution).conditionals(progress), top)
    tables, charts = [importance], [importance_chart(importance)] if top and len(importance) else []
    findings, notes, warnings = [], _notes(model, solution), []

    progress("Finding the leading cut sets", 0)
    try:
        found = faulttree.cut_sets(solution, CUT_SETS)
    except TooLargeError:
        found = faulttree.CutSets([], complete=False, left_out={})
        warnings.append(NO_CUT_SETS)
    tables.insert(0, cut_set_table(found, top))
    notes += cut_set_notes(model, found)
    if found.leading and top:
        first, series = found.leading[0], (Series("share", rows=range(min(len(found.leading), _BARS))),)
        charts.insert(0, Chart("The leading cut sets", "bar", "cut_sets", "events", series, "Cut set", "Share"))
        findings.append(
            f"The leading cut set is {quoted(first.events)}, with a probability of "
            f"{shown(first.probability, 'probability')}."
            if first.events
            else "The top event takes place even if nothing fails that is not sure to."
        )

    alone = None if model.groups else top
    if model.groups:
        with suppress(TooLargeError):
            alone = faulttree.solve(model.without_ccf(), progress).unreliability
            findings.insert(0, ccf_cost(top, alone, "top probability"))
    figures = (
        Figure("unreliability", "Top probability (unreliability)", top, "probability", headline=True),
        Figure("unreliability_without_ccf", "Top probability without CCF", alone, "probability", bool(model.groups)),
    )
    return Result(
        "Fault tree",
        "exact: binary decision diagrams of the tree's independent modules (Rauzy 1993)",
        figures,
        tuple(tables),
        tuple(charts),
        Later(lambda: tree_pages(solution.tree.model, [name], solution.size, {name: top})),
        findings=tuple(findings),
        notes=tuple(notes),
        warnings=tuple(warnings),
        unreliability=None if model.settings.tests_in_trees else top,
        answer=f'The top event, "{name}", has a probability of {brief(top, "probability")}{_when(model)}.',
        key_table=("cut_sets", "rank", "events", "probability", "share"),
    )


def _when(model: Model) -> str:
    return f" at {shown_mission(model)}" if model.needs_time else ""


def tree_pages(model: Model, tops: Sequence[str], nodes: int, known: Mapping[str, float]) -> Sequence[Picture]:
    """`nodes` is the size of the tops' diagrams. Where those of all the gates are far larger, only `known` is shown."""
    from xlccf.analyses.pictures.faulttree import fault_tree_pictures
    from xlccf.solvers.faulttree.several import failure_probabilities

    def weigh(names: Sequence[str]) -> Mapping[str, float]:
        if (room := min(500_000 + 8 * nodes, DIAGRAM_NODES // 4)) > nodes:
            with suppress(TooLargeError):
                return failure_probabilities(model, snapshot(model), names, room)
        return known

    return fault_tree_pictures(model, tops, weigh)


def time_notes(model: Model) -> list[str]:
    if not any(each.upkeep.test_interval for each in model.components):
        return mission_notes(model)
    if model.settings.tests_in_trees:
        return [*mission_notes(model), "A component with a Test interval can only have failed since its last test."]
    return [*mission_notes(model), 'The trees ignore each Test interval, unless "Tests in trees" in Settings is yes.']


def cut_set_table(found: faulttree.CutSets, top: float) -> Table:
    sets = found.leading
    columns = (
        Column("rank", "Rank", range(1, len(sets) + 1), "integer"),
        Column("events", "Events", [listed(each.events) for each in sets], "text"),
        Column("order", "Order", [len(each.events) for each in sets], "integer"),
        Column("probability", "Probability", [each.probability for each in sets], "probability"),
        Column("share", "Share", [each.probability / top if top else None for each in sets], "percent"),
        Column("causes", "Common causes", [listed(each.groups) for each in sets], "text"),
    )
    title = "Minimal cut sets" if found.complete else "Leading minimal cut sets"
    return Table("cut_sets", title, columns, _DEFINITIONS)


def listed(names: tuple[str, ...]) -> str:
    text = "; ".join(names)
    if len(text) <= _LONGEST_LIST:
        return text
    shown_names = text[:_LONGEST_LIST].split("; ")[:-1]
    return f"{'; '.join(shown_names)}; and {len(names) - len(shown_names)} more"


def _notes(model: Model, solution: faulttree.Solution) -> list[str]:
    notes = [f'The top event is that "{model.top}" is failed.']
    if model.settings.demand is not None:
        notes.append(demand_note(model))
    notes += [*time_notes(model), *ccf_notes(model)]
    if sure := [node.name for node in solution.circuit.nodes if isinstance(node, Event) and node.stated >= 1]:
        notes.append(f"What has a probability of 1 is taken as given, and is listed in no cut set: {quoted(sure)}.")
    if any(
        model.block[name].logic in ("not", "table")
        for name in model.bottom_up([model.require_top()])
        if name in model.block
    ):
        notes.append(
            "The tree has negations, so a failure may prevent the top event. A cut set and its probability "
            "leave out what must not fail. The top probability and the importance measures take it into account."
        )
    return notes


def cut_set_notes(model: Model, found: faulttree.CutSets) -> list[str]:
    notes = [
        f'"{name}" has too many events to search them all for cut sets. A cut set with one that was left out has a '
        f"probability of at most {shown(highest, 'probability')}. The top probability holds every event."
        for name, highest in found.left_out.items()
    ]
    if cascades := [group.name for group in model.groups if group.model == "cascade"]:
        notes.append(f"In a cut set, an event of {quoted(cascades)} is that just those members have failed.")
    if found.leading and not found.complete:
        notes.append(f"Only the {len(found.leading)} most probable cut sets are listed. The top probability holds all.")
    return notes
