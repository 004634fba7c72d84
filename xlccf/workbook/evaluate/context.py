"""One formula at a time: pyOfficeEditor's evaluator, with the CCF_ functions, shortcuts and guards.

A guard raises `UnsupportedFormulaError` wherever the evaluator could give another value than the user's Excel.
"""

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import replace

from xlccf.formulas.arguments import Given
from xlccf.formulas.registry import call, formulas
from xlccf.tables.grid import Cell, CellError, Grid
from xlccf.workbook.evaluate.cells import Cells, Key, Trait, Unknown, scalar_of, stored_of
from xlccf.workbook.evaluate.library import (
    FUNCTIONS,
    Area,
    Array,
    ErrorValue,
    Evaluator,
    Reference,
    Scalar,
    UnsupportedFormulaError,
    Value,
    nodes,
    registry,
)
from xlccf.workbook.evaluate.shortcuts import CELL_BY_CELL, LOOKUPS, by_index, totals_whole_columns
from xlccf.workbook.read.displays import as_shown
from xlccf.workbook.source import Stored

_RANDOM = {"RAND", "RANDARRAY", "RANDBETWEEN"}
_OF_THE_MOMENT = {"CELL", "INFO", "NOW", "TODAY"}
_REGIONAL = re.compile(r"\d,\d|^\s*[1-9]\d{0,2}\.\d{3}\s*$|^\s*\d{1,2}[/.-]\d{1,2}[/.-]\d+\s*$")
"""Text that is another number or date in another country."""
_SIZE_ARGUMENTS = {"EXPAND": (1, 2), "MAKEARRAY": (0, 1), "MUNIT": (0, 0), "SEQUENCE": (0, 1)}
_TERMS = dict.fromkeys(("COMBIN", "COMBINA", "PERMUT"), 1) | dict.fromkeys(
    (
        *("BINOM.DIST", "BINOM.DIST.RANGE", "BINOM.INV", "BINOMDIST", "CRITBINOM"),
        *("HYPGEOM.DIST", "HYPGEOMDIST", "NEGBINOM.DIST", "NEGBINOMDIST", "POISSON", "POISSON.DIST"),
    ),
    0,
)
"""The argument that says how many exact terms the evaluator works through, one by one."""
_MOST_TERMS = 2_000
_LOOKUP = replace(FUNCTIONS["LOOKUP"], kinds=(registry.V, registry.A, registry.A))
"""Excel works out its ranges as arrays in any formula, which LOOKUP(2, 1/(A:A=x), B:B) relies on."""
_LARGEST_ARRAY = 2_000_000
_FIRST_TYPED_YEAR = 1930
"""An entry such as 2/3 or 1-30 becomes no earlier date. A difference of dates may show as one, and is a number."""


class Evaluation(Evaluator):
    def __init__(self, cells: Cells, key: Key, array: bool) -> None:
        super().__init__(cells, key[0], key[1] + 1, key[2] + 1, array=array)
        self._cells = cells
        self._blank_rows: int | None = None
        """How many rows and columns past the last filled one the function at hand needs of a range. None: all."""
        self.errors: list[CellError] = []
        """Those that CCF_ functions gave, with their causes."""

    def call_function(self, node: nodes.Call) -> Value:
        name = node.function
        if name in _RANDOM or not (name in FUNCTIONS or _is_ours(name) or self.is_lambda(name)):
            raise UnsupportedFormulaError(f"the function {name}")
        if name in _OF_THE_MOMENT:
            self._cells.seen |= Trait.CLOCK
        if name == "VALUE" and node.args:
            for value in self.array_of(self.operand(self.evaluate(node.args[0]))).items():
                self.coerce_number(value)
        if name in _SIZE_ARGUMENTS:
            sides = (self.first(self.evaluate(node.args[at])) for at in _SIZE_ARGUMENTS[name] if at < len(node.args))
            self._make_room(math.prod(int(side) for side in sides if isinstance(side, float) and side > 0))
        if name in _TERMS and len(node.args) > _TERMS[name]:
            counts = self.array_of(self.operand(self.evaluate(node.args[_TERMS[name]]))).items()
            if any(isinstance(count, float) and count > _MOST_TERMS for count in counts):
                raise UnsupportedFormulaError(f"{name} of more than {_MOST_TERMS:,}")
        if (found := by_index(self, self._cells, node)) is not None:
            return found
        if (self.array or name == "SUMPRODUCT") and totals_whole_columns(node):
            found = self._call_with(node, blank_rows=1)
            if found == self._call_with(node, blank_rows=2):
                return found
        return self._call_with(node, 1 if name in LOOKUPS else self._blank_rows if name in CELL_BY_CELL else None)

    def _call_with(self, node: nodes.Call, blank_rows: int | None) -> Value:
        outer, self._blank_rows = self._blank_rows, blank_rows
        try:
            if node.function == "LOOKUP" and len(node.args) in (2, 3):
                return registry.call(_LOOKUP, self, node.args)
            return self._ccf(node) if _is_ours(node.function) else super().call_function(node)
        finally:
            self._blank_rows = outer

    def coerce_number(self, value: Scalar) -> float | ErrorValue:
        if isinstance(value, str) and _REGIONAL.search(value):
            raise UnsupportedFormulaError(f'the text "{value}" as a number, which depends on the regional settings')
        return super().coerce_number(value)

    def grid(self, reference: Reference) -> Scalar | Array:
        area = reference.area
        if area is None:
            return super().grid(reference)
        if self._blank_rows:
            height, width = map(max, zip(*map(self._cells.used, self._cells.sheets), strict=True))
            area = _clipped(area, area.top + height - 1 + self._blank_rows, area.left + width - 1 + self._blank_rows)
        self._make_room(area.height * area.width)
        return super().grid(Reference.of(area))

    def broadcast(
        self, operation: Callable[[Scalar, Scalar], Scalar], left: Scalar | Array, right: Scalar | Array
    ) -> Array:
        arrays = [each for each in (left, right) if isinstance(each, Array)]
        self._make_room(max((a.height for a in arrays), default=1) * max((a.width for a in arrays), default=1))
        return super().broadcast(operation, left, right)

    def _make_room(self, size: int) -> None:
        if size > _LARGEST_ARRAY:
            raise UnsupportedFormulaError(f"an array of more than {_LARGEST_ARRAY:,} cells")
        self._cells.charge(size)

    def _ccf(self, node: nodes.Call) -> Value:
        unknown: list[Unknown] = []
        given = [self._given(self.evaluate(arg), unknown) for arg in node.args]
        self._cells.seen |= Trait.CCF
        answer = call(node.function, given)
        rows = answer if isinstance(answer, list) else [[answer]]
        errors = [value for row in rows for value in row if isinstance(value, CellError)]
        for cell in unknown:  # such a cell matters only if the model uses it
            if any(cell.cause in error.cause for error in errors):
                raise UnsupportedFormulaError(cell.reason)
        self.errors += errors
        values = [[scalar_of(float(v) if type(v) is int else v) for v in row] for row in rows]
        return Array(values) if isinstance(answer, list) else values[0][0]

    def _given(self, value: Value, unknown: list[Unknown]) -> Given:
        """An argument as a host would pass it, but with its place on the sheet."""
        if isinstance(value, Array):
            return [[stored_of(item) for item in row] for row in value.rows]
        if not isinstance(value, Reference):
            return stored_of(value)
        if (area := value.area) is None:
            return CellError("#VALUE!", "A range must be one rectangle.")
        grid, cells = self._cells.once(area, lambda: self._grid_of(area))
        unknown += cells
        return grid

    def _grid_of(self, area: Area) -> tuple[Grid, list[Unknown]]:
        found = self._cells.stored(area)
        if area.height * area.width > 100_000:  # whole columns or rows: up to the first blank one
            last_row, last_column = found[-1][0] if found else 0, max((cell[1] for cell in found), default=0)
            area = _clipped(area, last_row + 2, last_column + 2)
        filled = {row - area.top + 1 for row, _, _ in found}
        self._make_room(len(filled) * area.width)
        self._cells.charge(area.height * area.width // 8)  # blank cells cost little
        blank: list[Cell] = [None] * area.width
        rows = [blank.copy() if index in filled else blank for index in range(area.height)]
        displays = self._cells.sheets[area.sheet].displays
        for row, column, value in found:
            is_date = displays.get((row, column)) == "date"
            rows[row - area.top + 1][column - area.left + 1] = (
                _as_typed(value, self._cells.epoch_1904) if is_date else value
            )
        unknown = [value for _, _, value in found if isinstance(value, Unknown)]
        return Grid(rows, area.sheet, (area.top - 1, area.left - 1)), unknown


def _as_typed(value: Stored, epoch_1904: bool) -> Cell:
    """What a cell that shows a date hands over. The VBA of the add-in has the same rule."""
    shown = as_shown(value, "date", epoch_1904) if isinstance(value, float) else None
    return shown if isinstance(shown, datetime.datetime) and shown.year >= _FIRST_TYPED_YEAR else value


def _is_ours(name: str) -> bool:
    return name.startswith("CCF_") and name in formulas()


def _clipped(area: Area, bottom: int, right: int) -> Area:
    return replace(
        area, bottom=min(area.bottom, max(bottom, area.top + 1)), right=min(area.right, max(right, area.left + 1))
    )
