"""Beside a Repair table, the formulas still count the repairs, tests and transitions of the other components."""

import math

import pytest

from tests.tables.sheets import rows
from xlccf.formulas.registry import call

STRUCTURE = rows(
    "Block | Logic | Members \n Site | series | Bank, Feed \n Bank | parallel | Fan \n Feed | series | Pump"
)
REPAIR = rows("Block | Repair rate \n Bank | 0.5")
MENDED = 0.1 / 0.11 + 0.01 / 0.11 * math.exp(-0.11 * 30)
MOVES = [
    rows("Component | State | Performance | Probability \n Pump | up | 1 \n Pump | down | 0"),
    rows("Component | From | To | Rate \n Pump | up | down | 0.01 \n Pump | down | up | 0.1"),
]


@pytest.mark.parametrize(
    ("pump", "more", "up"),
    [
        ("0.01 | 10", [], MENDED),
        ("0.01 | | 20", [], math.exp(-0.01 * 10)),
        ("", MOVES, MENDED),
        ("0.01", [], math.exp(-0.01 * 30)),
    ],
)
def test_the_system_at_a_time_is_the_product_of_its_parts(pump, more, up):
    parts = rows(f"Component | Count | Failure rate | Repair time | Test interval \n Fan | 2 | 0.1 \n Pump | | {pump}")
    tables = [parts, STRUCTURE, REPAIR, *more]
    bank = call("CCF_AVAILABILITY", ["Bank", 30, *tables])
    for name in (None, "site"):
        assert call("CCF_AVAILABILITY", [name, 30, *tables]) == pytest.approx(bank * up, rel=1e-9)
        assert call("CCF_UNAVAILABILITY", [name, 30, *tables]) == pytest.approx(1 - bank * up, rel=1e-9)


def test_the_top_by_name_and_any_other_block_have_a_long_run():
    tables = [rows("Component | Count | Failure rate | Repair time \n Fan | 2 | 0.1 \n Pump | | 0.01 | 10")]
    tables += [STRUCTURE, REPAIR]
    bank, feed, plant = (call("CCF_AVAILABILITY", [name, None, *tables]) for name in ("Bank", "Feed", "Site"))
    assert (feed, plant) == pytest.approx((0.1 / 0.11, bank * 0.1 / 0.11), rel=1e-12)


def test_the_top_by_name_has_the_first_failure_of_the_whole():
    fans = "Component | Count | Failure rate | Repair time \n Fan | 2 | 0 \n Pump | | 0.01 | 10"
    assert call("CCF_MTTFF", ["Site", rows(fans), STRUCTURE, REPAIR]) == pytest.approx(100, rel=1e-9)
