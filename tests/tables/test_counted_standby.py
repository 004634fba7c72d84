"""Without capacities a standby block only works or fails, which is a trap where units are counted."""

import pytest

from tests.tables.sheets import assert_one, read

SETS = "Block | Logic | Members | k \n Sets | standby | Diesel | 2"


def warnings(performance, demand, structure):
    sheets = {
        "Settings": f"Setting | Value \n Demand | {demand}",
        "Components": f"Component | Count | Failure probability | Performance \n Diesel | 3 | 0.1 | {performance}",
        "Structure": structure,
    }
    return read(sheets).warnings


@pytest.mark.parametrize(("demand", "structure"), [(2, SETS), ("", f"{SETS} \n Site | sum | Sets")])
def test_a_demand_or_a_sum_that_counts_its_units_gets_a_warning(demand, structure):
    assert_one(warnings(1, demand, structure), "Structure!B2", "not their sum")


@pytest.mark.parametrize(("performance", "demand"), [(100, 200), (1, ""), (1, 1)])
def test_capacities_or_plain_working_get_none(performance, demand):
    assert not warnings(performance, demand, SETS)
