"""Each CCF group's basic events, and the factors that give the same events in the other models."""

from typing import Any

import numpy as np

from xlccf.analyses.assumptions import ccf_notes
from xlccf.analyses.numbers import shown
from xlccf.analyses.result import Result, Table
from xlccf.analyses.rows import Head, table_of
from xlccf.ccf.conversion import EVENT_MODELS, Events, binomial_shocks, events_of, per_member, share_factors
from xlccf.ccf.parametric import event_multiples, per_set, set_counts
from xlccf.model import SHARE_MODELS, About, Floats, Group, InputError, Model, Problem, Progress
from xlccf.solvers.moments import BlockFailures

Row = dict[str, Any]

_FINDINGS = 5
_GROUPS: list[Head] = [
    ("group", "CCF group", "text"),
    ("model", "Model", "text"),
    ("members", "Members", "integer"),
    ("unit", "Unit", "text"),
    ("total", "Q total", "number"),
    ("beta", "Beta", "number"),
    ("bfr_own", "BFR: own", "number"),
    ("bfr_rate", "BFR: shocks", "number"),
    ("bfr_chance", "BFR: chance", "number"),
    ("bfr_lethal_rate", "BFR: lethal", "number"),
    ("remark", "Remark", "text"),
]
_EVENTS: list[Head] = [
    ("group", "CCF group", "text"),
    ("size", "k", "integer"),
    ("sets", "Sets of k", "number"),
    ("q", "Q_k", "number"),
    ("probability", "Probability in the mission", "probability"),
    ("alpha", "Alpha", "probability"),
    ("alpha_staggered", "Alpha staggered", "probability"),
    ("mgl", "MGL", "probability"),
]
_NO_EQUIVALENT = {
    "shock": "A shock may strike unlike members, and adds to their failures.",
    "propagated": "Its failures start at one source, so its members are not alike.",
    "cascade": "A cascade takes survivors only, which no independent events do.",
}


def analyse(model: Model, progress: Progress) -> Result:
    if not model.groups:
        raise InputError(Problem("The model has no CCF groups.", "Add a CCF groups table.", About("CCF groups")))
    moment = BlockFailures(model, None, (), {}).moment
    groups: list[Row] = []
    sizes: list[Row] = []
    findings = []
    for group in model.groups:
        row: Row = {"group": group.name, "model": group.model, "members": len(group.members)}
        if group.model in EVENT_MODELS:
            events = events_of(moment, group)
            # Shares are defined even where the members never fail.
            shape = event_multiples(group) if group.model in SHARE_MODELS else events.by_size
            row |= _equivalents(model, events, shape)
            sizes += _by_size(model, group, events, shape)
            if mgl := share_factors("MGL", shape):
                share = shown(mgl[0], "percent")
                findings.append(
                    f'In "{group.name}", {share} of a member\'s failures come in events that fail others too.'
                )
        else:
            row["remark"] = f"No Q_k and no equivalent. {_NO_EQUIVALENT[group.model]}"
        groups.append(row)
    by_size = (
        "Q_k is the event that fails one particular set of k members, in the group's unit: it is Factor k of the basic "
        "model. The MGL factors are beta at k = 2, gamma at k = 3, and so on. The factors hold with Q total as the "
        "members' data on the total basis, or with Q_1 on the independent basis."
    )
    by_group = (
        "Q total is one member's, over all the events that it is in. BFR's own failures and shocks are rates where "
        "the unit is a rate, and otherwise expected numbers in the mission."
    )
    return Result(
        "CCF factors",
        "exact: each model's basic events Q_k, and conversion through them",
        tables=(
            _table("events", "Basic events and equivalent factors", _EVENTS, sizes, by_size),
            _table("groups", "Groups", _GROUPS, groups, by_group),
        ),
        findings=tuple(findings[:_FINDINGS]),
        notes=("Each group is shown by itself, without other groups on the same members.", *ccf_notes(model)),
        answer=" ".join(findings[:2]) or "No group has factors that the other models could express.",
    )


def _equivalents(model: Model, events: Events, shape: Floats) -> Row:
    units = {"probability": "probability", "rate": f"per {model.settings.time_unit}", "hazard": "cumulative hazard"}
    row: Row = {"unit": units[events.unit], "total": per_member(events.by_size).sum()}
    if share_factors("MGL", shape) is None:
        return row | {"remark": f"Its members {'always' if shape.any() else 'never'} fail, so it has no equivalent."}
    remarks = []
    if beta := share_factors("beta", shape):
        row["beta"] = beta[0]
    else:
        remarks.append("No beta: some events fail several members but not all.")
    if bfr := binomial_shocks(events.additive):
        row |= {"bfr_own": bfr.own, "bfr_rate": bfr.rate, "bfr_chance": bfr.chance, "bfr_lethal_rate": bfr.lethal_rate}
    else:
        remarks.append("No BFR: the Q_k are not those of binomial shocks.")
    return row | {"remark": " ".join(remarks)}


def _by_size(model: Model, group: Group, events: Events, shape: Floats) -> list[Row]:
    m, each, time = len(group.members), per_set(events.by_size)[1:], model.settings.mission_time
    columns: dict[str, Any] = {"size": range(1, m + 1), "sets": set_counts(m)[1:], "q": each}
    if events.unit == "probability":
        columns["probability"] = each
    elif time is not None:
        columns["probability"] = -np.expm1(-each * (time if events.unit == "rate" else 1))
    if mgl := share_factors("MGL", shape):
        columns["alpha"] = share_factors("alpha", shape)
        columns["alpha_staggered"] = share_factors("alpha staggered", shape)
        columns["mgl"] = (None, *mgl)
    return [{"group": group.name} | {name: values[k] for name, values in columns.items()} for k in range(m)]


def _table(name: str, title: str, heads: list[Head], rows: list[Row], caption: str) -> Table:
    return table_of(name, title, heads, ([row.get(key) for key, _, _ in heads] for row in rows), caption)
