"""What is kept between edits never shows: a warm reading is a fresh one, with every message."""

import datetime
import math
import random

import pytest

from xlccf.formulas.models import Tables, reading_of
from xlccf.formulas.registry import call
from xlccf.model import InputError
from xlccf.tables import read_model, reading
from xlccf.tables.grid import CellError, Grid
from xlccf.tables.layout import kept
from xlccf.workbook.templates import TEMPLATES, described

ODD = (
    *(None, "", 0, 1, True, False, -1, 0.5, 1e200, math.nan, math.inf, "Total", "1,5", "5%", "2oo3", "3 h", '"'),
    *("A remark", "Name", CellError("#N/A"), datetime.datetime(2024, 2, 3)),
)


def tables_of(name):
    tables = described(name).tables.values()
    return [[[*row, *[None] * (len(rows[0]) - len(row))] for row in rows] for rows in tables]


def is_number(cell):
    return type(cell) in (int, float)


def edit_a_number(rng, tables):
    places = [(rows, row, c) for rows in tables for row in rows for c, cell in enumerate(row) if is_number(cell)]
    if places:
        rows, row, column = rng.choice(places)
        above = sum(each[column] for each in rows[: rows.index(row)] if is_number(each[column]))
        row[column] = rng.choice([row[column] * (1 + 1e-9), row[column] * 0.9, row[column] * 0.9, above, 0])


def edit_anything(rng, tables):
    rows = rng.choice(tables)
    index, column = rng.randrange(len(rows)), rng.randrange(len(rows[0]))
    kind = rng.choice(["odd", "odd", "copy", "repeat", "clear", "total", "total", "unit"])
    if kind in ("odd", "copy"):
        rows[index][column] = rng.choice(ODD if kind == "odd" else rng.choice(rows))
    elif kind == "repeat":
        rows.insert(index, list(rng.choice(rows)))
    elif kind == "clear":
        rows[index] = [None] * len(rows[0])
    elif kind == "total":
        sums = [sum(filter(is_number, cells)) or None for cells in zip(*rows[: index + 1], strict=True)]
        rows.insert(index + 1, [rng.choice([None, "Total", "Total of all"]), *sums[1:]])
    else:
        rows[0][column] = f"{rows[0][column]} ({rng.choice(['%', 'years', 'FIT'])})"


def outcome(read, tables):
    try:
        found = read(tables)
    except InputError as error:
        return error.problems
    return found.model, found.notes, found.warnings, list(found.columns.rows())


def warm(tables):
    return reading_of(Tables(tuple(tables)))


def fresh(tables):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reading, "lay_out", kept._lay_out)
        return read_model(Grid(rows, f"Range {n}", by_headers=True) for n, rows in enumerate(tables, 1))


@pytest.mark.parametrize("name", TEMPLATES)
def test_after_any_edits_a_warm_reading_is_a_fresh_one(name):
    rng = random.Random(name)
    for others in (0, 1, 1, 1, 1, 1, 1, 2, 3):
        tables = tables_of(name)
        for edit in [edit_anything] * others + [edit_a_number] * 4:
            edit(rng, tables)
            assert outcome(warm, tables) == outcome(fresh, tables)


def test_a_row_becomes_a_total_and_stops_being_one_by_its_number():
    parts = [["Component", "Failure probability"], ["A", 0.125], ["B", 0.25], [None, 0.5]]
    tables = parts, [["Block", "Logic", "Members"], ["Pair", "parallel", "A, B"]]
    for last, first in ((0.5, 0.125), (0.375, 0.125), (0.375, 0.25), (0.5, 0.25)):
        parts[3][1], parts[1][1] = last, first
        answer = call("CCF_UNRELIABILITY", [None, None, *tables])
        if last == first + 0.25:
            assert answer == pytest.approx(first * 0.25)
        else:
            assert "Range 1!A4: This row has data" in answer.cause


@pytest.mark.parametrize("name", ["production", "plant", "sil", "risk"])
def test_tables_are_not_sought_again_after_a_number_is_edited(name, monkeypatch):
    tables = tables_of(name)
    before = warm(tables).model
    monkeypatch.setattr(kept, "find_tables", None)
    rows = (row for rows in tables if "Failure mode" not in rows[0] for row in rows)
    row, column = next((row, c) for row in rows for c, cell in enumerate(row) if type(cell) is float)
    row[column] *= 1 - 1e-13
    assert warm(tables).model != before
