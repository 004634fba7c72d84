"""The one reader: grids in, a checked model out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from types import ModuleType

from xlccf.analyses.result import Column, Table
from xlccf.model import About, InputError, Model, Problem, TooLargeError, rules
from xlccf.model.fmea import worksheet_of
from xlccf.tables.fingerprint import fingerprint_of
from xlccf.tables.grid import Grid
from xlccf.tables.layout.find_tables import has_table
from xlccf.tables.layout.kept import lay_out
from xlccf.tables.layout.pick_columns import Layout
from xlccf.tables.readers.components import define_components, define_unlisted, read_components
from xlccf.tables.readers.context import Context
from xlccf.tables.readers.events import read_events
from xlccf.tables.readers.evidence import read_evidence
from xlccf.tables.readers.fmea import Fmea
from xlccf.tables.readers.gates import define_gates, read_gates
from xlccf.tables.readers.groups import read_groups, with_basic_factors
from xlccf.tables.readers.places import Places
from xlccf.tables.readers.repair import read_repair
from xlccf.tables.readers.settings import read_settings
from xlccf.tables.readers.states import read_states
from xlccf.tables.readers.structure import read_blocks
from xlccf.tables.readers.top import read_top
from xlccf.tables.schema import ADDED_TOPICS, TABLES, TOPICS

_OF_A_SYSTEM = TABLES.keys() - {"Settings", "FMEA", "Safety function", "Events"}


@dataclass(frozen=True, eq=False)
class Reading:
    """A model, and how it was read."""

    model: Model
    notes: tuple[str, ...]
    """Each default, conversion and rescaling."""
    near_misses: tuple[Problem, ...]
    """Those of the warnings that may explain why an analysis lacks something: a sheet, column or setting not read."""
    _warnings: Sequence[Problem] = field(repr=False)
    _layouts: Sequence[Layout] = field(repr=False)
    _places: Places = field(repr=False)

    def locate(self, problem: Problem) -> Problem:
        """The problem with the sheet and cell of what it is about."""
        return self._places.locate(problem)

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        left_out = (as_left_out(*each) for each in self.model.obstacles)
        return *self.near_misses, *self._warnings, *left_out, *map(self.locate, rules.doubts(self.model))

    @cached_property
    def fingerprint(self) -> str:
        """Changes with the model, and not with its layout."""
        return fingerprint_of(self.model)

    @cached_property
    def columns(self) -> Table:
        """How each column was read."""
        described: dict[tuple[str, ...], tuple[str, ...]] = {}
        for row in (row for layout in self._layouts for row in layout.describe()):
            if described.setdefault(row[:3], row)[4].startswith("not read"):  # a worksheet may read more of an FMEA
                described[row[:3]] = row
        rows = list(described.values())
        names = ("table", "sheet", "cell", "header", "read_as")
        columns = [
            Column(name, name.replace("_", " ").capitalize(), [row[index] for row in rows], "text")
            for index, name in enumerate(names)
        ]
        return Table("columns", "How each column was read", tuple(columns))


def read_model(grids: Iterable[Grid], title: str = "") -> Reading:
    """Read and check a model. `title` serves where Settings has none.

    Raises InputError with every problem, each with its sheet and cell. Grids with no table give an empty model.
    """
    grids = list(grids)
    alone = None if has_table(grids, _OF_A_SYSTEM) or any(g.by_headers for g in grids) else _as_worksheet(grids, title)
    if alone and (len(worksheet_of(alone.model).items) > 1 or alone.model.settings.mission_time is None):
        return alone
    try:
        return _read(grids, title, rates=True)
    except InputError:
        if not has_table(grids, ("Structure", "Gates")) and (alone := alone or _as_worksheet(grids, title)):
            return alone
        raise


def _as_worksheet(grids: list[Grid], title: str) -> Reading | None:
    """An FMEA that no structure needs is only ranked and classed: its items are no components, and need no rates."""
    try:
        reading = _read(grids, title, rates=False)
    except InputError:
        return None
    return reading if reading.model.worksheet and not reading.model.blocks else None


def _read(grids: list[Grid], title: str, rates: bool) -> Reading:
    layouts, rows, log = lay_out(grids, rates)
    places = Places(layouts)
    if rows is not None:
        context = Context(rows, log, places)
        model = model_of(context, title)
        for problem in log.three_decimals if log.other_marks else ():
            cause = f"{problem.cause}, since {log.other_marks}."
            log.problems.add(replace(problem, cause=cause), "numbers like these")
        try:
            problems = rules.problems(model, context.unsure)
        except TooLargeError as error:
            raise TooLargeError(*map(places.locate, error.problems)) from None
        for problem in problems:
            log.problems.add(places.locate(problem), f"problems in {problem.about.table}" if problem.about else "")
    if log.problems:
        raise InputError(*log.problems.listed(), *log.near_misses)
    if (model.needs_time or model.subsystems) and places.row(About("Settings", "Time unit")) is None:
        log.note("With no Time unit, times are in hours and rates are per hour, unless they name another unit.")
    return Reading(
        model, tuple(log.notes), tuple(log.near_misses), log.warnings.listed(), list(layouts.values()), places
    )


def as_left_out(analysis: str, problem: Problem) -> Problem:
    """The warning that a problem has stopped one analysis."""
    return replace(problem, cause=f'The analysis "{analysis}" is left out. {problem.cause}')


def model_of(context: Context, title: str) -> Model:
    settings, top_row = read_settings(context, title)
    tables = {name for name, rows in context.tables.items() if rows}
    typed = tables.union(*(row.cells for name in tables for row in context.rows(name)))
    has_worksheets = not tables <= TABLES.keys()
    component_rows = define_components(context)
    block_rows = [(row, context.names.define(row, "block")) for row in context.rows("Structure")]
    gate_rows = define_gates(context)
    group_rows = [(row, context.names.define(row, "group")) for row in context.rows("CCF groups")]
    component_rows += define_unlisted(context)
    fmea, events = Fmea(context, settings, ranked=has_worksheets), read_events(context)
    groups = read_groups(context, group_rows, fmea, events)
    states = read_states(context, groups)
    life_data, fits = _reader("lifefit").read_life_data(context, component_rows) if "Life data" in tables else ([], {})
    components = read_components(context, component_rows, states, fmea, fits)
    blocks = read_blocks(context, block_rows) + read_gates(context, gate_rows)
    model = Model(
        settings,
        tuple(components),
        tuple(blocks),
        read_top(context, top_row, blocks, components),
        tuple(with_basic_factors(context, groups, components)),
        tuple(fmea.modes),
        tuple(read_repair(context)),
        tuple(read_evidence(context, states)),
        tuple(events),
        life_data=tuple(life_data),
    )
    if has_worksheets:
        model = replace(model, worksheet=_reader("worksheet").read_worksheets(context, model))
    model = _with_obstacles(context, model)
    if "Safety function" in tables:
        model = replace(model, subsystems=tuple(_reader("safety").read_subsystems(context, model)))
    if typed & TOPICS["availability"].names or any(block.logic == "standby" for block in blocks):
        model = _reader("availability").read_spares(context, model)
    for topic in ADDED_TOPICS:
        if typed & TOPICS[topic].names or topic in settings.analyses:
            with context.log.only_for(topic):
                larger = _reader(topic).read(replace(context, unsure={*context.unsure}), model)
                model = model if context.log.problems else larger
    if typed & TOPICS["design"].names:
        model = _reader("design").without_options(context, model)
    return _with_obstacles(context, model)


def _reader(name: str) -> ModuleType:
    """A reader that most models don't need, and that would slow their start."""
    return import_module(f"xlccf.tables.readers.{name}")


def _with_obstacles(context: Context, model: Model) -> Model:
    found = context.log.obstacles.items()
    obstacles = tuple((name, problem) for name, each in found if each for problem in each.listed())
    return model if obstacles == model.obstacles else replace(model, obstacles=obstacles)
