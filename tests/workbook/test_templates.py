"""The shipped templates, and the workbooks of imported models."""

import math
import re

import openpyxl
import pytest

from tests.workbook.written import AWKWARD, cells, faults, parts
from xlccf import job
from xlccf.model import InputError
from xlccf.tables import read_model
from xlccf.tables.schema import TABLES
from xlccf.workbook import templates
from xlccf.workbook.read import read_book
from xlccf.workbook.templates import TEMPLATES, described, find
from xlccf.workbook.templates.build import build
from xlccf.workbook.templates.description import LiveArray, LiveFigure, Template
from xlccf.workbook.write import write_model_book

VALUE = re.compile(rb"(?<=v>)(-?\d[\d.]*(?:[eE][-+]?\d+)?)(?=<)")


def dashboard(path):
    rows = openpyxl.load_workbook(path, data_only=True)["Dashboard"].iter_rows(values_only=True)
    filled = ([value for value in row if value is not None] for row in rows)
    return {row[0]: row[1:] for row in filled if row}


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_file_matches_its_builder(name, tmp_path):
    """If not, run `python -m xlccf.workbook.templates`. Stored values may differ in their last digits."""
    (fresh := tmp_path / "fresh.xlsx").write_bytes(build(described(name)))
    built, shipped = parts(fresh), parts(find(name))
    assert built.keys() == shipped.keys()
    for part in built:
        one, other = VALUE.split(built[part]), VALUE.split(shipped[part])
        assert one[::2] == other[::2], part
        for a, b in zip(one[1::2], other[1::2], strict=True):
            assert math.isclose(float(a), float(b), rel_tol=1e-7), part


def test_every_shipped_file_is_listed():
    assert {path.stem for path in templates.folder().glob("*.xlsx") if "." not in path.stem} == set(TEMPLATES)
    with pytest.raises(InputError, match="blank, compressors"):
        find("../README")


@pytest.mark.parametrize("name", ["blank", "feedwater"])
def test_a_template_is_valid_and_has_a_hint_on_every_column(name):
    assert faults(find(name)) == []
    book = openpyxl.load_workbook(find(name))
    assert book.sheetnames[:2] == ["Start here", "Dashboard"]
    assert b"fullCalcOnLoad" not in parts(find(name))["xl/workbook.xml"]
    for sheet in book.worksheets[2:]:
        (table,) = sheet.tables.values()
        for cell in (cell for row in sheet[table.ref] for cell in row):
            (rule,) = (rule for rule in sheet.data_validations.dataValidation if cell.coordinate in rule.sqref)
            assert rule.prompt
    (logic,) = (rule for rule in book["Structure"].data_validations.dataValidation if "B900" in rule.sqref)
    assert logic.formula1.strip('"').split(",") == list(TABLES["Structure"].column("Logic").choices)


@pytest.mark.parametrize(("name", "reliability"), [("feedwater", 0.7464628), ("production", 0.8565876475372425)])
def test_the_papers_examples_run_and_their_dashboards_hold_the_values(name, reliability, tmp_path):
    stored = dashboard(find(name))
    assert stored["Reliability at the demand in Settings"] == [pytest.approx(reliability, rel=1e-12)]
    assert "OK" in stored
    run = job.solve(find(name))
    assert run.report.results["ugf"]["reliability"] == pytest.approx(reliability, rel=1e-12)
    assert stored["Unreliability without CCF"] == [
        pytest.approx(run.report.results["ugf"]["unreliability_without_ccf"])
    ]
    assert run.report.warnings == ()
    job.save(run, out := tmp_path / "out.xlsx")
    assert faults(out) == []


@pytest.mark.parametrize(
    ("entries", "analysis", "figure", "value"),
    [
        (
            {
                "Components": [{"Component": "P", "Count": 2, "Failure probability": 0.1}],
                "Structure": [{"Block": "Pumps", "Logic": "parallel", "Members": "P"}],
            },
            *("ugf", "unreliability", 0.01),
        ),
        (
            {
                "Safety function": [
                    {"Subsystem": "Valve", "Voting": "1oo1", "Undetected rate": 1e-6, "Proof test interval": 1000}
                ]
            },
            *("sil", "pfd_iec", 5e-4),
        ),
        (
            {
                "Components": [{"Component": "P", "Failure rate": 0.25}],
                "Structure": [{"Block": "Pump", "Logic": "k-out-of-n", "Members": "P", "k": 1}],
                "Repair": [{"Block": "Pump", "Repair rate": 1}],
            },
            *("repair", "availability", 0.8),
        ),
    ],
)
def test_the_blanks_empty_tables_do_no_harm(entries, analysis, figure, value, tmp_path):
    book = openpyxl.load_workbook(find("blank"))
    for name, rows in entries.items():
        for header in book[name][4]:
            for place, row in enumerate(rows, 1):
                header.offset(place).value = row.get(header.value)
    book.save(path := tmp_path / "mine.xlsx")
    report = job.solve(path).report
    assert set(report.results) == {analysis, "formulas"}
    assert report.results[analysis][figure] == pytest.approx(value)
    assert (report.title, report.warnings, job.check(path)) == ("mine", (), ())


def test_a_live_array_takes_the_size_of_its_result(tmp_path):
    array = LiveArray("Levels", '=CCF_RESULT("ugf.distribution",{tables})', ("number", "probability", "probability"))
    (path := tmp_path / "t.xlsx").write_bytes(build(Template("T", (), described("feedwater").tables, (array,))))
    assert dashboard(path)[8][0] == pytest.approx(0.544168827)
    assert faults(path) == []


def test_a_failing_dashboard_is_not_built():
    with pytest.raises(ValueError, match="fails"):
        build(Template("T", (), described("feedwater").tables, (LiveFigure("Bad", "=CCF_KOFN(4,3,0.1)"),)))


def test_an_imported_model_reads_back_with_its_names_as_text(tmp_path):
    names = [name for name in AWKWARD if "\x01" not in name]
    tables = {
        "Components": [("Component", "Failure probability"), *((name, 1 / 3) for name in names)],
        "Structure": [("Block", "Logic", "Members"), ("=Top", "series", ", ".join(names))],
    }
    write_model_book(tables, path := tmp_path / "model.xlsx", "=Imported")
    model = read_model(read_book(path).grids).model
    assert (model.settings.title, model.top, model.blocks[0].members) == ("=Imported", "=Top", tuple(names))
    assert model.components[0].failure.probability == 1 / 3
    assert {cell.data_type for cell in cells(path, "Structure")} == {"s"}
    assert faults(path) == []
