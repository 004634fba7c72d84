"""A two-state model as Open-PSA, at its mission time."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from xlccf.ccf.conversion import share_factors
from xlccf.ccf.parametric import event_multiples
from xlccf.exchange.openpsa.deviates import DeviateWriter, draws_of, write_number
from xlccf.exchange.openpsa.forks import write_event_trees
from xlccf.exchange.openpsa.names import Identifiers, labelled
from xlccf.model import (
    SHARE_MODELS,
    About,
    Exponential,
    Group,
    Model,
    Probability,
    Problem,
    TooLargeError,
    Weibull,
    quoted,
)
from xlccf.model.eventtree import Initiator
from xlccf.model.limits import OPEN_PSA_EVENTS
from xlccf.solvers.faulttree.circuit import TRUE, Event, Gate, as_gates
from xlccf.solvers.faulttree.events import Sizes, set_events
from xlccf.solvers.faulttree.tested import as_tested
from xlccf.solvers.faulttree.tree import TopEvent, Tree, require_two_state
from xlccf.solvers.moments import snapshot


def to_xml(model: Model) -> tuple[bytes, list[Problem]]:
    """The file, and what it can't say as the model does."""
    if not model.sequences:
        model.require_top()
    if model.roots:
        require_two_state(model, model.roots)
    parts = snapshot(tested := as_tested(model))
    under = set(model.bottom_up(model.roots))
    groups = [group for group in model.groups if not under.isdisjoint(group.members)]
    native = {group.name: group for group in groups if _has_own_form(model, group)}
    events = set_events(model, parts)
    _refuse_large([group for group in groups if group.name in events and group.name not in native], events)
    writer = _Writer(model, Tree(tested, parts, events, native, TopEvent.any_failed(*model.roots)), native.values())
    indent(writer.root)
    warnings = writer.numbers.warnings()
    if plain := [group.name for group in groups if group.name not in native]:
        cause = f"Open-PSA has no CCF model that means the same as {quoted(plain)}."
        warnings.append(
            Problem(cause, "The file holds those common cause events as basic events, with the same result.")
        )
    if model.needs_time:
        time = f"{model.require_mission_time():g} ({model.settings.time_unit})"
        cause = f"The file holds the model at its mission time, {time}."
        warnings.append(Problem(cause, "To check another time, change the workbook and export it again."))
    if tests := [
        each.name for each in model.components if each.upkeep.test_interval and not model.settings.tests_in_trees
    ]:
        cause = f"The file leaves out the tests of {quoted(tests)}, as the fault tree does."
        warnings.append(Problem(cause, 'To keep them, set "Tests in trees" to yes in Settings.'))
    if unused := [name for name in (*model.block, *model.component) if name not in under | writer.tree.own.keys()]:
        warnings.append(Problem(f"The file leaves out what no top or sequence uses: {quoted(unused)}."))
    return tostring(writer.root, "utf-8", xml_declaration=True) + b"\n", warnings


def _has_own_form(model: Model, group: Group) -> bool:
    """Open-PSA's groups split a total probability, and their members are no more than basic events."""
    return (
        group.model in SHARE_MODELS
        and group.splits_total
        and not group.unlike
        and all(isinstance(model.component[name].failure, Probability) for name in group.members)
        and all(other.source != name for name in group.members for other in model.groups_of[name])
    )


def _refuse_large(groups: Iterable[Group], events: dict[str, Sizes]) -> None:
    problems = [
        Problem(
            f'Open-PSA needs a basic event for each set of members that "{group.name}" can fail, '
            f"and those are more than {OPEN_PSA_EVENTS:,}.",
            "Only beta, MGL and alpha groups of components with a total failure probability can be larger.",
            About("CCF groups", group.name, "Members"),
        )
        for group in groups
        if sum(math.comb(len(group.members), size) for size in events[group.name]) > OPEN_PSA_EVENTS
    ]
    if problems:
        raise TooLargeError(*problems)


class _Writer:
    def __init__(self, model: Model, tree: Tree, groups: Iterable[Group]) -> None:
        self.tree, self.model, self.circuit = tree, model, tree.circuit
        self._identifiers = Identifiers()
        self._plain = as_gates(self.circuit, [tree.failure[name] for name in model.roots])
        titles = {self._plain[literal]: name for literal, name in tree.names.items() if literal in self._plain}
        self._roots = {name: self._plain[tree.failure[name]] for name in model.roots}
        for name, literal in self._roots.items():
            node = self.circuit.nodes[abs(literal)]
            if literal <= TRUE or (name == model.top and not isinstance(node, Gate)):
                self._roots[name] = self.circuit.add(Gate(1, (literal,)))
        titles |= {literal: name for name, literal in reversed(self._roots.items())}
        numbers = self.circuit.under(list(self._roots.values())[::-1])[::-1]
        self._members = {name: self._identifiers.new(name) for group in groups for name in group.members}
        self._titles, self._ids = self._name(numbers, titles)
        self.root, self._data, self._mission_time = Element("opsa-mef"), Element("model-data"), ""
        self.numbers = DeviateWriter(draws_of(model), self._parameter)
        write_event_trees(self.root, model, self._frequency, self._collect)
        gates = Identifiers().define(self.root, "fault-tree", model.settings.title or "Model")
        for group in groups:
            self._group(group)
        in_groups = set(self._members.values())
        for number in numbers:
            node = self.circuit.nodes[number]
            if number == TRUE:
                SubElement(self._element(self._data, "house-event", number), "constant", value="true")
            elif isinstance(node, Gate):
                self._gate(self._element(gates, "gate", number), node)
            elif isinstance(node, Event) and self._ids[number] not in in_groups:
                self._event(self._element(self._data, "basic-event", number), node)
        self.root.append(self._data)

    def _name(self, numbers: list[int], titles: dict[int, str]) -> tuple[dict[int, str], dict[int, str]]:
        """A gate with no name of its own is numbered after the nearest above it that has one."""
        own = {events[0]: name for name, events in self.tree.own.items()}
        above: dict[int, str] = {}
        parts: dict[str, int] = {}
        names, ids = {}, {}
        for number in numbers:
            node = self.circuit.nodes[number]
            title = node.name if isinstance(node, Event) else "True" if number == TRUE else titles.get(number)
            stem = title or above[number]
            if title is None:
                parts[stem] = parts.get(stem, 0) + 1
                title = f"{stem} part {parts[stem]}"
            elif isinstance(node, Gate) and title in self.model.component:
                title = f"{title} failed"
            for literal in node.inputs:
                above.setdefault(abs(literal), stem)
            names[number] = title
            ids[number] = self._members.get(own.get(number, "")) or self._identifiers.new(title)
        return names, ids

    def _element(self, parent: Element, kind: str, number: int) -> Element:
        title = self._titles[number]
        item = self.model.block.get(title) or self.model.component.get(title)
        return labelled(
            SubElement(parent, f"define-{kind}", name=self._ids[number]), title, item.description if item else ""
        )

    def _parameter(self, name: str) -> Element:
        return self._identifiers.define(self._data, "parameter", name)

    def _frequency(self, initiator: Initiator) -> str:
        parameter = self._parameter(f"{initiator.name}-frequency")
        self.numbers.write(parameter, initiator.frequency, "Initiators", initiator.name, "Frequency")
        return parameter.attrib["name"]

    def _collect(self, parent: Element, name: str, failed: bool) -> None:
        self._gate(parent, Gate(1, (self._roots[name] if failed else -self._roots[name],)))

    def _gate(self, parent: Element, gate: Gate) -> None:
        if len(gate.inputs) > 1:
            parent = SubElement(parent, gate.kind, {"min": str(gate.least)} if gate.kind == "atleast" else {})
        for literal in gate.inputs:
            node = self.circuit.nodes[abs(literal)]
            kind = "house-event" if abs(literal) == TRUE else "gate" if isinstance(node, Gate) else "basic-event"
            SubElement(parent if literal > 0 else SubElement(parent, "not"), kind, name=self._ids[abs(literal)])

    def _event(self, parent: Element, event: Event) -> None:
        """A component keeps its data unless a group takes a part of it, or Open-PSA has no such law."""
        component = None if event.group else self.model.component.get(event.name)
        split = any(group.splits_total for group in self.model.groups_of.get(event.name, ()))
        if component is None or split or not isinstance(component.failure, Exponential | Weibull | Probability):
            write_number(parent, event.probability)
            return
        failure, upkeep, name = component.failure, component.upkeep, component.name
        if isinstance(failure, Probability):
            self.numbers.write(parent, failure.probability, "Components", name, "Failure probability")
            return
        interval = upkeep.test_interval if self.model.settings.tests_in_trees else None
        if isinstance(failure, Weibull):
            law = SubElement(parent, "Weibull")
            self.numbers.write(law, failure.scale, "Components", name, "Scale")
            self.numbers.write(law, failure.shape, "Components", name, "Shape")
            write_number(law, 0)
        else:
            law = SubElement(parent, "periodic-test" if interval else "exponential")
            self.numbers.write(law, failure.rate, "Components", name, "Failure rate")
        if interval:
            repair = [1 / upkeep.repair_time] if upkeep.repair_time else []
            for value in (*repair, interval, interval if upkeep.first_test is None else upkeep.first_test):
                write_number(law, value)
        if not self._mission_time:
            write_number(parameter := self._parameter("mission-time"), self.model.require_mission_time())
            self._mission_time = parameter.attrib["name"]
        SubElement(law, "parameter", name=self._mission_time)

    def _group(self, group: Group) -> None:
        m, failure = len(group.members), self.model.component[group.members[0]].failure
        assert isinstance(failure, Probability)
        factors = [*group.factors, *[0.0] * m]
        if group.model == "beta":
            model, levels = "beta-factor", {m: factors[0]}
        elif group.model == "alpha":
            model, levels = "alpha-factor", dict(enumerate(factors[:m], 1))
        else:
            as_mgl = factors if group.model == "MGL" else share_factors("MGL", event_multiples(group)) or ()
            model, levels = "MGL", dict(enumerate(as_mgl[: m - 1], 2))
        element = self._identifiers.define(self.root, "CCF-group", group.name)
        element.set("model", model)
        members = SubElement(element, "members")
        for name in group.members:
            SubElement(members, "basic-event", name=self._members[name])
        self.numbers.write_total(SubElement(element, "distribution"), failure.probability, group.members)
        listed = SubElement(element, "factors")
        for index, (level, factor) in enumerate(levels.items(), 1):
            column = f"Factor {index}" if group.model in ("beta", "MGL") else ""
            self.numbers.write(SubElement(listed, "factor", level=str(level)), factor, "CCF groups", group.name, column)
