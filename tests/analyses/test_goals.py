"""A figure that is its goal but for rounding reaches it, whichever analysis says so."""

from tests.tables.sheets import read
from xlccf.analyses.catalogue import ANALYSES


def test_a_scenario_reaches_the_goal_that_the_typed_model_would():
    sheets = {
        "Settings": "Setting | Value \n Goal reliability | 0.49 \n Analyses | ugf, scenarios",
        "Components": "Component | Count | Failure probability \n Pump | 2 | 0.3",
        "Structure": "Block | Logic | Members \n Feed | series | Pump",
        "Scenarios": "Scenario | Item | Parameter | Value \n Worse | Pump | Failure probability | 0.4",
    }
    model = read(sheets).model
    typed = ANALYSES["ugf"].run(model)
    assert typed["reliability"] < 0.49
    assert typed.meets_goal
    assert 'Reliability reaches its goal in "As typed".' in ANALYSES["scenarios"].run(model).findings
