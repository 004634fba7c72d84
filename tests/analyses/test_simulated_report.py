"""A report on a simulated availability shows how unsure it is."""

from tests.tables.sheets import read
from xlccf.analyses.catalogue import ANALYSES

PUMPS = {
    "Components": "Component | Count | Distribution | Scale | Shape | Repair time | Crew"
    "\n Pump | 2 | Weibull | 500 | 2 | 50 | Fitters",
    "Structure": "Block | Logic | Members \n Pumps | parallel | Pump",
    "Crews": "Crew | Size \n Fitters | 1",
}


def simulated(minimum):
    settings = f"Setting | Value \n Samples | 2000 \n Minimum availability | {minimum}"
    return ANALYSES["availability"].run(read(PUMPS, Settings=settings).model)


def test_the_error_is_a_headline_and_a_close_verdict_gets_a_caution():
    clear = simulated(0.5)
    assert clear.parts["downtime_per_year_standard_error"].headline
    assert not clear.cautions
    (caution,) = simulated(clear["availability"] + clear["availability_standard_error"]).cautions
    assert "two standard errors" in caution
