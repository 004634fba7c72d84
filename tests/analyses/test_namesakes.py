"""Items of one name in different places of an FMEA stay apart in every table and sum."""

import pytest

from tests.tables.sheets import assert_one, problems, read
from xlccf.analyses.catalogue import ANALYSES
from xlccf.tables import read_model, to_rows
from xlccf.tables.grid import Grid

HEAD = "Component | Failure mode | S | O"
PUMP, VALVE = "Seal | Leaks | 2 | 3 \n | Tears | 4 | 1", "Seal | Leaks | 5 | 5"
APART = [
    {
        "FMEA": f"Subsystem | {HEAD} \n Pump | Seal | Leaks | 2 | 3 \n | | Tears | 4 | 1 \n Valve | {VALVE}",
    },
    {"Risks": f"Item | {HEAD} \n Pump | Seal | Leaks | 2 | 3 \n pump | Seal | Tears | 4 | 1 \n Valve | {VALVE}"},
    {"FMEA": f"{HEAD} \n Pump \n {PUMP} \n Valve \n {VALVE}"},
    {"Pump": f"{HEAD} \n {PUMP}", "Valve": f"{HEAD} \n {VALVE}"},
    {"FMEA": f"{HEAD} | Tag \n Seal | Leaks | 2 | 3 | Pump \n | Tears | 4 | 1 \n {VALVE} | Valve"},
]
TOGETHER = [
    f"Function | {HEAD} \n Hold | Seal | Leaks | 2 | 3 \n Guide | Seal | Tears | 4 | 1",
    f"Item | {HEAD} \n FM-1 | Seal | Leaks | 2 | 3 \n FM-2 | Seal | Tears | 4 | 1",
    f"Subsystem | {HEAD} \n Pump | Seal | Leaks | 2 | 3 \n ditto | Seal | Tears | 4 | 1",
    f"{HEAD} | Action \n Seal | Leaks | 2 | 3 \n | | | | Fit a guard \n Seal | Tears | 4 | 1",
]
RELAYS = (
    "Subsystem | Component | Count | Failure mode | Failure rate (FIT) | Effect class | Severity"
    "\n Input | Relay | 4 | Welds | 10 | dangerous | 3 \n Output | Relay | | Welds | 7 | dangerous | 3"
)
FUNCTION = "Subsystem | Voting | Proof test interval | Components \n Trip | 1oo1 | 8760 | "


def column(model, analysis, table, name):
    rows = ANALYSES[analysis].run(model).to_json()[table]
    return {row["component"]: row[name] for row in rows}


@pytest.mark.parametrize("sheets", APART)
def test_a_column_a_heading_or_a_sheet_tells_them_apart(sheets):
    model = read(sheets).model
    again = read_model([Grid(rows, name) for name, rows in to_rows(model).items() if name == "FMEA"]).model
    for each in (model, again):
        assert column(each, "fmea", "components", "total_rpn") == {"Valve: Seal": 25, "Pump: Seal": 10}


@pytest.mark.parametrize("sheet", TOGETHER)
def test_functions_references_and_notes_split_no_item(sheet):
    assert column(read({"FMEA": sheet}).model, "fmea", "components", "total_rpn") == {"Seal": 10}


def test_each_has_its_own_count_rate_and_criticality():
    model = read({"FMEA": RELAYS}).model
    fit = {"Input: Relay": 40, "Output: Relay": 7}
    assert column(model, "fmeda", "components", "undetected_fit") == pytest.approx(fit)
    assert column(model, "fmea", "criticality", "criticality") == pytest.approx({n: f * 1e-9 for n, f in fit.items()})


def test_a_safety_function_must_say_which_it_means():
    refused = problems({"FMEA": RELAYS, "Safety_function": FUNCTION + "Relay"})
    assert_one(refused, "Safety function!D2", '"Input: Relay" and "Output: Relay"')
    (trip,) = read({"FMEA": RELAYS, "Safety_function": FUNCTION + "Output: Relay"}).model.subsystems
    assert trip.undetected_rate == pytest.approx(7e-9, rel=1e-12, abs=0)


def test_a_part_of_the_structure_stays_one_with_a_warning():
    found = read(APART[0], Structure="Block | Logic | Members \n Plant | series | Seal")
    assert column(found.model, "fmea", "components", "total_rpn") == {"Seal": 35}
    assert_one(found.warnings, "FMEA!B4", '"Pump" and "Valve"')
