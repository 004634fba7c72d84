"""A formula after an edit gives what it would give in a fresh process."""

import copy
import math
import random
import sys

import pytest

from tests.formulas.test_kept_layouts import is_number, tables_of
from xlccf.formulas.registry import call, formulas
from xlccf.solvers.cache import Cache
from xlccf.solvers.core import search

ASKED = {
    "production": ("UNRELIABILITY", "DISTRIBUTION", "UNRELIABILITY_WITHOUT"),
    "feedwater": ("UNRELIABILITY", "TOP_PROBABILITY", "SIGNATURE", "CUT_SETS"),
    "network": ("UNRELIABILITY", "B10", "SIGNATURE"),
    "compressors": ("UNAVAILABILITY", "MTTFF"),
    "towers": ("UNAVAILABILITY", "REPAIR_COST"),
    "plant": ("UNAVAILABILITY", "DOWNTIME", "PRODUCTION_AVAILABILITY"),
    "sil": ("FUNCTION_PFD", "LONGEST_INTERVAL"),
    "fmea": ("FMEA",),
}


def forget_everything():
    for module in [module for name, module in sys.modules.items() if name.startswith("xlccf.")]:
        for each in vars(module).values():
            if isinstance(each, Cache):
                each.clear()
            elif hasattr(each, "cache_clear"):
                each.cache_clear()


def edited(rng, tables):
    """One number is nudged, halved, stepped, or made like another in its column."""
    tables = copy.deepcopy(tables)
    places = [(rows, row, c) for rows in tables for row in rows for c, cell in enumerate(row) if is_number(cell)]
    rows, row, column = rng.choice(places)
    number, others = row[column], [each[column] for each in rows if is_number(each[column])]
    steps = [number - 1, number + 1] if number == int(number) else [number * (1 - 1e-9), number / 2]
    row[column] = rng.choice([*steps, rng.choice(others)])
    return tables


@pytest.mark.parametrize("template", ASKED)
def test_after_any_edited_numbers_a_warm_answer_is_a_fresh_one(template):
    rng, asked = random.Random(template), [formulas()[f"CCF_{name}"] for name in ASKED[template]]

    def answers(tables):
        return [call(each.name, [*[None] * (len(each.arguments) - 1), *tables]) for each in asked]

    kept, history = tables_of(template), []
    for _ in range(25):
        tables = edited(rng, kept)
        history.append((tables, warm := repr(answers(tables))))
        kept = kept if "CellError" in warm else tables
    assert len({warm for _, warm in history if "CellError" not in warm}) > 3
    for tables, warm in history:
        forget_everything()
        assert repr(answers(tables)) == warm


def test_an_edited_number_counts_and_compiles_nothing(monkeypatch):
    parts = [["Component", "Failure rate"], ["Edited A", 1e-3], ["Edited B", 1e-3]]
    tables = parts, [["Block", "Logic", "Members"], ["Pair", "parallel", "Edited A, Edited B"]]
    call("CCF_UNRELIABILITY", [None, 100, *tables])
    monkeypatch.setattr(search, "Circuit", None)
    for a, b in ((2e-3, 2e-3), (2e-3, 1e-3), (4e-3, 1e-3)):  # the two are of one type, and then of two
        parts[1][1], parts[2][1] = a, b
        failed = math.expm1(-100 * a) * math.expm1(-100 * b)
        assert call("CCF_UNRELIABILITY", [None, 100, *tables]) == pytest.approx(failed, rel=1e-12)
        assert call("CCF_MTTF", tables) == pytest.approx(1 / a + 1 / b - 1 / (a + b), rel=1e-8)
