"""The extension in a real LibreOffice Calc."""

import shutil
import time

import openpyxl
import pytest

from tests.addin.books import TABLES, beside, lengthy, pumps, same, values
from xlccf import job
from xlccf.formulas.examples import PUMPS
from xlccf.formulas.registry import call, formulas
from xlccf.tables.grid import address
from xlccf.workbook.marks import is_replaceable
from xlccf.workbook.templates import TEMPLATES, described, find
from xlccf.workbook.write import write_sheets

pytestmark = pytest.mark.only_on("linux", "darwin")

INPUTS = ("Undetected rate", "Failure rate", "Failure probability", "Probability", "Occurrence", "Mean life")


def everything(calc):
    return {sheet: (calc.cells(sheet), calc.drawings(sheet)) for sheet in calc.sheets()}


def headless(path, out):
    job.save(job.solve(path), out)
    return openpyxl.load_workbook(out, data_only=True)


def an_input(calc):
    """The sheet, cell and value of an input that the model's figures depend on."""
    for sheet in ("Safety function", "Components", "CCF groups", "FMEA"):
        cells = calc.cells(sheet) if sheet in calc.sheets() else {}
        for header in (*INPUTS, *["Factor 1"] * ("beta" in cells.values())):
            for name in (name for name, value in cells.items() if str(value).startswith(header)):
                below = f"{name[0]}{int(name[1:]) + 1}"
                if isinstance(cells.get(below), float):
                    return sheet, below, cells[below]
    settings = calc.cells("Settings")
    return "Settings", beside(settings, "Mission time"), settings[beside(settings, "Mission time")]


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "blank"])
def test_a_template_is_live_and_runs_as_it_does_headless(calc, name, tmp_path):
    calc.open(shutil.copy(find(name), tmp_path))
    calc.recalculate()
    stored = values(openpyxl.load_workbook(find(name), data_only=True)["Dashboard"])
    assert calc.cells("Dashboard") == same(stored)

    sheet, cell, value = an_input(calc)
    value = value + 1 if sheet == "FMEA" else float(f"{value * 0.75:.6g}")
    calc.type(sheet, cell, value)
    assert calc.cells("Dashboard") != same(stored) or name == "selftest"

    edited = openpyxl.load_workbook(find(name))
    edited[sheet][cell] = value
    edited.save(tmp_path / "edited.xlsx")
    expected = headless(tmp_path / "edited.xlsx", tmp_path / "out.xlsx")
    assert calc.press("run") == ["", False]
    assert sorted(calc.sheets()) == sorted(expected.sheetnames)
    for each in expected:
        assert calc.cells(each.title) == same(values(each)), each.title

    drawn = {each.title: calc.drawings(each.title) for each in expected if is_replaceable(each.title, each["A1"].value)}
    printed = list(map(calc.print_areas, drawn))
    calc.open(tmp_path / "out.xlsx")
    assert printed == list(map(calc.print_areas, drawn))
    for sheet, drawings in drawn.items():
        for (*place, series), (*right_place, right_series) in zip(drawings, calc.drawings(sheet), strict=True):
            assert place == pytest.approx(right_place, abs=100), sheet  # in hundredths of a millimetre
            assert series == right_series, sheet


def test_the_self_test_passes_only_once_it_is_started(calc, tmp_path):
    calc.open(shutil.copy(find("selftest"), tmp_path))
    count = len(described("selftest").dashboard[1].rows)
    assert "pass" not in calc.cells("Dashboard").values()
    calc.type("Dashboard", "B7", 1)
    cells = calc.cells("Dashboard")
    assert {cells[f"A{name[1:]}"]: cells[f"C{name[1:]}"] for name, value in cells.items() if value == "FAIL"} == {}
    assert list(cells.values()).count("pass") == count
    assert set(formulas()) <= set(cells.values())
    assert cells["B8"] == "all pass"
    calc.type("Components", "D5", 2e-4)
    assert calc.cells("Dashboard")["B8"].endswith(" FAIL")


def test_bad_input_gives_error_values_and_check_says_why(calc, tmp_path):
    typed = ["=CCF_KOFN(1,2,0.5)", "=CCF_KOFN(1,2,1.5)", '=CCF_KOFN(1,2,"x")', "=CCF_RELIABILITY(,,Structure!A1:C2)"]
    calc.open(pumps(tmp_path / "book.xlsx", formulas=typed))
    calc.type("Mine", "C5:C6", "=CCF_KOFN(1;2;{0.1|7})")
    expected = {"A1": 0.25, "A2": "#NUM!", "A3": "#VALUE!", "A4": "#VALUE!", "C5": 0.01, "C6": "#NUM!"}
    assert calc.cells("Mine") == same(expected)
    message, failed = calc.press("check")
    assert failed
    assert 'Mine!A2: The formula gives #NUM!: The argument "q" must be from 0 to 1, not 1.5.' in message
    assert "Mine!A3" in message
    assert "Mine!A4" in message
    assert calc.selected() == "$Mine.$A$2"


def test_answers_work_inside_other_formulas(calc, tmp_path):
    good, bad = "CCF_KOFN(1,2,0.5)", "CCF_KOFN(1,2,7)"
    expected = {
        f"=1-{good}": 0.75,
        f'=IF({good}<0.3,"low","high")': "low",
        f'=ROUND({good},1)&" of it"': "0.3 of it",
        f"=SUM({good},{good})": 0.5,
        f"=ISNUMBER({good})+ISERROR({bad})": 2,
        f'=IFERROR({bad},"bad")': "bad",
        f"=1-{bad}": "#NUM!",
        f"=SUM({bad},1)": "#NUM!",
        f'=IF({bad}<0.3,"low","high")': "#NUM!",
        f'=IF(CCF_CHECK({TABLES})="OK",1,2)': 1,
        f"=[1]!{good}": 0.25,
        f"='C:\\a b\\xlccf.xlam'!{good}": 0.25,
    }
    calc.open(pumps(tmp_path / "book.xlsx", formulas=expected))
    assert dict(zip(expected, calc.cells("Mine").values(), strict=True)) == same(expected)


def test_an_array_formula_on_whole_tables_gives_all_its_rows(calc, tmp_path):
    calc.open(shutil.copy(find("selftest"), tmp_path))
    calc.add_sheet("Mine")
    tables = "Settings[#All];Components[#All];Structure[[#All]];CCF_groups[#All]"
    calc.type("Mine", "A1:E6", f'=CCF_RESULT("ugf.importance";{tables})')
    calc.press("reenter")
    rows = call("CCF_RESULT", ["ugf.importance", *PUMPS.values()])
    assert calc.cells("Mine") == same({address(i, j): rows[i][j] for i in range(6) for j in range(5)})


def test_an_error_cell_in_a_table_is_not_a_blank(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx", formulas=["=CCF_RELIABILITY(,,Components!A1:C3,Structure!A1:C2)"]))
    calc.type("Components", "C1", "Description")
    assert calc.cells("Mine")["A1"] == pytest.approx(0.98)
    calc.type("Components", "C2", "=1/0")
    assert calc.cells("Mine")["A1"].startswith(("#", "Err:"))


def test_check_tells_of_a_blank_cell_that_calc_took_for_zero(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx", formulas=[f"=CCF_RELIABILITY(B1,,{TABLES})"]))
    message, failed = calc.press("check")
    assert failed
    assert "Mine!A1: The formula shows 1, but should give 0.98." in message


def test_check_tells_of_a_date_that_calc_took_for_its_number(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx", formulas=[f"=CCF_RELIABILITY(B1,,{TABLES})"]))
    calc.type("Mine", "B1", "=DATE(2024;2;3)")
    assert calc.cells("Mine")["A1"] == 0
    message, failed = calc.press("check")
    assert failed
    assert "is a date or a time of day (2024-02-03)" in message


@pytest.mark.parametrize("button", ["check", "run", "run.ugf"])
def test_a_wrong_model_selects_the_cell_and_changes_nothing(calc, tmp_path, button):
    calc.open(pumps(tmp_path / "book.xlsx"))
    assert calc.press("check") == ["Check found no problems.", False]
    calc.type("Structure", "C2", "A, Bx")
    before = everything(calc)
    message, failed = calc.press(button)
    assert failed
    assert "Structure!C2" in message
    assert calc.selected() == "$Structure.$C$2"
    assert everything(calc) == before
    assert len(calc.documents()) == 1


def test_a_second_run_replaces_only_result_sheets_and_formulas_follow(calc, tmp_path):
    calc.open(pumps(tmp_path / 'Pompe d\'été "1" & $(x).xlsx'))
    calc.add_sheet("Summary")
    calc.type("Summary", "A1", "my own")
    calc.press("run")
    sheets, drawings = calc.sheets(), calc.drawings("Reliability")
    calc.type("Mine", "A1", f"=$Reliability.{beside(calc.cells('Reliability'), 'Unreliability')}")
    assert calc.cells("Mine")["A1"] == pytest.approx(0.02)
    calc.type("Components", "B2", 0.3)
    assert calc.press("run") == ["", False]
    assert calc.cells("Mine")["A1"] == pytest.approx(0.06)
    assert calc.cells("Summary") == {"A1": "my own"}
    assert calc.sheets() == sheets
    assert calc.drawings("Reliability") == drawings != []
    assert calc.selected() == "$'Summary results'.$A$1"
    calc.undo()
    assert calc.cells("Mine")["A1"] == pytest.approx(0.02)


def test_a_cell_that_is_still_being_typed_counts(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx"))
    calc.start_typing("Components", "B2", "1")
    assert calc.cells("Components")["B2"] == 0.1
    calc.press("run")
    cells = calc.cells("Summary")
    assert cells[beside(cells, "Unreliability")] == pytest.approx(0.2)


def test_a_failure_halfway_puts_the_sheets_back(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx"))
    calc.press("run")
    calc.type("Components", "B2", 0.3)
    before = {sheet: (calc.cells(sheet), len(calc.drawings(sheet))) for sheet in calc.sheets()}
    run = job.solve(pumps(tmp_path / "other.xlsx", first=0.3), ["ugf", "faulttree"])
    names = write_sheets(run.report, tmp_path / "results.xlsx")
    with pytest.raises(AssertionError, match="KeyError"):
        calc.bring(tmp_path / "results.xlsx", [*names, "A sheet that the results lack"])
    assert {sheet: (calc.cells(sheet), len(calc.drawings(sheet))) for sheet in calc.sheets()} == before


def test_one_analysis_names_the_sheets_that_it_leaves_out_of_date(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx"))
    calc.press("run")
    assert calc.press("run.faulttree") == ["", False]
    assert calc.selected() == "$'Fault tree'.$A$1"
    calc.type("Components", "B2", 0.3)
    assert 'from earlier inputs: "Reliability".' in calc.press("run.faulttree")[0]


@pytest.mark.parametrize("sheet", ["Reliability", ""])
def test_protection_stops_a_run_before_any_change(calc, tmp_path, sheet):
    calc.open(pumps(tmp_path / "book.xlsx"))
    calc.press("run")
    calc.type("Components", "B2", 0.3)
    calc.protect(sheet)
    before = everything(calc)
    message, failed = calc.press("run")
    assert failed
    assert "Unprotect" in message
    assert everything(calc) == before


@pytest.mark.parametrize(("suffix", "kind"), [("xlsx", "Calc MS Excel 2007 XML"), ("ods", "calc8")])
def test_a_saved_workbook_stays_live_and_runs_headless(calc, tmp_path, suffix, kind):
    calc.open(pumps(tmp_path / "book.xlsx", formulas=[f"=_xludf.CCF_UNRELIABILITY(,,{TABLES})"]))
    assert not calc.modified()
    calc.type("Components", "B2", 0.3)
    calc.save(tmp_path / f"saved.{suffix}", kind)
    cells = job.solve(tmp_path / f"saved.{suffix}").report.results["formulas"]["cells"]
    assert list(cells["value"]) == [pytest.approx(0.06)]
    calc.open(tmp_path / f"saved.{suffix}")
    calc.type("Components", "B2", 0.4)
    assert calc.cells("Mine")["A1"] == pytest.approx(0.08)


def test_re_enter_mends_formulas_and_keeps_arrays(calc):
    calc.open("")
    calc.type("Sheet1", "A1", "=_xludf.CCF_KOFN(1;2;0.5)")
    calc.type("Sheet1", "B1:B2", "=_xludf.CCF_KOFN(1;2;{0.1|0.2})")
    calc.type("Sheet1", "C1", "_xludf.CCF_KOFN(1;2;0.5) as text")
    assert calc.cells("Sheet1")["A1"] == "#NAME?"
    assert calc.press("reenter") == ["Formulas entered again: 2.", False]
    assert calc.cells("Sheet1") == same({"A1": 0.25, "B1": 0.01, "B2": 0.04, "C1": "_xludf.CCF_KOFN(1;2;0.5) as text"})


@pytest.mark.parametrize(("button", "sheet"), [("new.feedwater", "Dashboard"), ("help", "xlccf help")])
def test_a_template_and_help_open_as_new_documents(calc, button, sheet):
    calc.open("")
    assert calc.press(button) == ["", False]
    assert [url for url, sheets in calc.documents() if sheet in sheets] == [""]


def outcome_of_the_click(calc):
    for _ in range(1500):
        if outcomes := calc.outcomes():
            return outcomes
        time.sleep(0.1)
    raise TimeoutError


def test_long_work_leaves_calc_free_and_stops(calc, tmp_path):
    calc.open(lengthy(tmp_path / "book.xlsx"))
    before = everything(calc)
    calc.click("run")
    assert calc.press("check") == ["xlccf is still working. Wait for it, or press Stop.", True]
    for _ in range(600):
        if "Simulat" in calc.status():
            break
        time.sleep(0.1)
    assert "Simulat" in calc.status()
    assert calc.press("stop") == ["", False]
    assert calc.outcomes() == [["", True]]
    assert calc.press("stop") == ["Nothing is running.", False]
    assert everything(calc) == before
    assert not calc.modified()


def test_closing_the_document_stops_its_run(calc, tmp_path):
    calc.open(lengthy(tmp_path / "book.xlsx"))
    calc.click("run")
    calc.open(pumps(tmp_path / "other.xlsx"))
    assert calc.outcomes() == [["", True]]
    calc.click("run")
    assert outcome_of_the_click(calc) == [["", False]]
    assert "Summary" in calc.sheets()


def test_results_stay_out_of_a_document_that_was_edited_meanwhile(calc, tmp_path):
    calc.open(pumps(tmp_path / "book.xlsx"))
    calc.click("run", ["Components", "B2", 0.3])
    assert "edited during the run" in outcome_of_the_click(calc)[0][0]
    assert "Summary" not in calc.sheets()
    assert [url for url, sheets in calc.documents() if "Summary" in sheets] == [""]


def test_the_blank_template_is_live_with_all_its_tables(calc, tmp_path):
    calc.open(shutil.copy(find("blank"), tmp_path))
    headers = {value: name for name, value in calc.cells("Components").items()}
    for header, typed in (("Component", "Pump"), ("Failure probability", 0.25)):
        calc.type("Components", f"{headers[header][0]}{int(headers[header][1:]) + 1}", typed)
    cells = calc.cells("Dashboard")
    assert cells[beside(cells, "Unreliability")] == 0.25
