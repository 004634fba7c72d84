"""From a VBA wrapper to the registry and back: through xlwings' server on Windows, and through files on macOS."""

import datetime
import sys
from pathlib import Path

import pytest
from pyopenvba.apps.excel._model import Application
from pyopenvba.interpreter import EMPTY, MISSING, VBAArray, VBAErrorValue
from pyopenvba.interpreter._intrinsics import INTRINSICS
from pyopenvba.interpreter._values import VBADate

from tests.addin.excel import Excel
from tests.addin.systems import Windows, to_com
from xlccf.addin.excel.build import xlam
from xlccf.formulas.examples import PUMPS
from xlccf.formulas.registry import call, formulas
from xlccf.tables.grid import CellError
from xlccf.tables.schema import TABLES

NUM, VALUE, NA, DIV0 = map(VBAErrorValue, (2036, 2015, 2042, 2007))


def cells(excel, rows):
    """A range on a new sheet that holds these rows. Text that starts with = is a formula."""
    if not excel.app.workbooks():
        excel.app.add_workbook()
    sheet = excel.app.workbook.add_sheet(f"Table{len(excel.app.workbook.sheets_)}")
    for top, row in enumerate(rows, 1):
        for left, value in enumerate(row, 1):
            if value is not None:
                sheet.vba_get("Cells", [top, left]).vba_set("Formula", value)
    return sheet.vba_get("Range", ["A1"]).vba_get("Resize", [len(rows), max(map(len, rows))])


@pytest.fixture(params=["excel", pytest.param("mac", marks=pytest.mark.only_on("linux", "darwin"))])
def either(request):
    return request.getfixturevalue(request.param)


def as_shown(value):
    """A headless answer as VBA returns it."""
    if isinstance(value, list):
        rows = [list(map(as_shown, row)) for row in value]
        return rows if len(rows) * len(rows[0]) > 1 else rows[0][0]
    if isinstance(value, CellError):
        return {"#NUM!": NUM, "#VALUE!": VALUE, "#N/A": NA, "#DIV/0!": DIV0}[value.code]
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-12, abs=0)


def test_each_example_gives_the_headless_answer(either):
    for name, formula in formulas().items():
        given = [*formula.example.arguments, *formula.example.tables.values()]
        arguments = [
            MISSING if each is None else each if isinstance(each, str | int | float) else cells(either, each)
            for each in given
        ]
        assert either.call(name, *arguments) == as_shown(call(name, given)), name


def test_each_formula_takes_every_kind_of_cell_as_headless(either):
    kinds = [(EMPTY, None), (True, True), (DIV0, CellError("#DIV/0!")), ("é😀", "é😀")]
    kinds.append((VBADate(45413), datetime.datetime(2024, 5, 1)))
    for name, formula in formulas().items():
        count = len(formula.arguments)
        for sent, plain in kinds:
            assert either.call(name, *[sent] * count) == as_shown(call(name, [plain] * count)), (name, plain)


def test_numbers_and_text_arrive_whole(either):
    for chance in (1 - 2**-53, 1 / 3, 1.2345678901234567e-300, 0.0):
        assert either.call("CCF_KOFN", 1, 1, chance) == call("CCF_KOFN", [1, 1, chance])
    structure = [["Block", "Logic", "Members"], ["Top", "series", "Pompe d'été 可靠"]]
    said = either.call("CCF_CHECK", cells(either, PUMPS["Components"]), cells(either, structure))
    assert "Pompe d'été 可靠" in said


def test_cells_shown_as_money_or_as_a_difference_of_dates_count_as_their_numbers(either):
    place = cells(either, [[0.123456789, 1]])
    place.vba_get("Cells", [1, 1]).vba_set("NumberFormat", "$#,##0.00")
    place.vba_get("Cells", [1, 2]).vba_set("NumberFormat", "d-mmm")
    assert either.call("CCF_KOFN", 1, 1, place) == [[pytest.approx(0.123456789, rel=1e-12), 1]]


def test_an_entry_that_became_a_date_is_refused(either):
    parts = cells(either, [["Component", "Failure probability", "Performance"], ["Pump", 0.25, 45323]])
    capacity = parts.vba_get("Cells", [2, 3])
    assert either.call("CCF_PERFORMANCE", MISSING, MISSING, parts) == 0.75 * 45323
    assert either.call("CCF_RELIABILITY", capacity, MISSING, parts) == 0.75
    plain = cells(either, [["Component", "Failure probability"], ["Pump", 0.25]])
    capacity.vba_set("NumberFormat", "d-mmm")
    assert either.call("CCF_PERFORMANCE", MISSING, MISSING, parts) == VALUE
    assert either.call("CCF_RELIABILITY", capacity, MISSING, plain) == VALUE
    assert "is a date or a time of day (2024-02-01)" in either.call("CCF_CHECK", parts)


def test_a_formula_takes_every_table_of_the_format(either):
    rows = {name: PUMPS.get(name) or [[column.name for column in spec.columns]] for name, spec in TABLES.items()}
    tables = [cells(either, each) for each in rows.values()]
    expected = call("CCF_RELIABILITY", [None, None, *PUMPS.values()])
    assert either.call("CCF_RELIABILITY", MISSING, MISSING, *tables) == expected


def test_bad_input_gives_real_error_values(either):
    assert either.call("CCF_KOFN", 1, 2, 1.5) == NUM
    assert either.call("CCF_KOFN", 1, 2, "#N/A") == VALUE
    assert either.call("CCF_KOFN", 1, 2, cells(either, [[None]])) == VALUE
    assert either.call("CCF_KOFN", 1, 2, cells(either, [["=1/0"]])) == DIV0
    assert either.call("CCF_KOFN", 1, 2, VBAErrorValue(2045)) == VALUE  # #SPILL!, which xlwings takes for a number


def test_ranges_keep_their_shape_and_their_errors(either):
    assert either.call("CCF_KOFN", 1, 2, cells(either, [[0.5], ["=1/0"], [7]])) == [[0.25], [DIV0], [NUM]]
    assert either.call("CCF_KOFN", 1, 2, cells(either, [[0.5, 0], [1, None]])) == [[0.25, 0], [1, NA]]
    assert either.call("CCF_KOFN", 1, 2, VBAArray([(1, 2)], items=[0.5, 1.0])) == [[0.25, 1]]


def test_an_error_cell_in_a_table_is_not_a_blank(either):
    settings = [["Setting", "Value"], ["Mission time", 1000], ["Demand", "=1/0"]]
    tables = [cells(either, rows) for rows in {**PUMPS, "Settings": settings}.values()]
    assert isinstance(either.call("CCF_RELIABILITY", MISSING, MISSING, *tables), VBAErrorValue)


def test_whole_columns_are_read_and_a_union_is_refused(either):
    tables = [cells(either, rows) for rows in PUMPS.values()]
    expected = either.call("CCF_RELIABILITY", MISSING, MISSING, *tables)
    assert 0 < expected < 1
    assert either.call("CCF_RELIABILITY", MISSING, MISSING, *(t.vba_get("EntireColumn") for t in tables)) == expected
    union = cells(either, [[0.5, 0.5, 0.5]]).sheet.vba_get("Range", ["A1,C1"])
    assert either.call("CCF_KOFN", 1, 2, union) == VALUE


def test_the_server_is_our_python_whatever_the_workbook(excel):
    excel.app.add_workbook().add_sheet("xlccf.conf")
    excel.app.sheet("xlccf.conf").set_value("A1", "INTERPRETER_WIN")
    excel.app.sheet("xlccf.conf").set_value("B1", "other.exe")
    excel.call("CCF_KOFN", 1, 2, 0.5)
    (command,) = excel.system.commands
    _, python, rest = command.split('"')
    assert Path(python).samefile(sys.executable)
    assert python.isascii() or sys.platform != "win32"
    assert rest == " -E -P -m xlccf.addin.excel.com $(CLSID)"


def test_without_the_dll_cells_show_an_error_and_it_is_tried_once(excel):
    excel.system.dll_is_there = False
    assert [excel.call("CCF_KOFN", 1, 2, 0.5) for _ in range(3)] == [NA] * 3
    assert len(excel.system.libraries) == 1


def test_a_server_out_of_reach_is_not_tried_again_until_a_button_has_shown_why(excel, monkeypatch):
    excel.system.refusal = "Could not activate Python COM server"
    assert excel.call("CCF_KOFN", 1, 2, 0.5) == NA
    excel.system.refusal = ""
    monkeypatch.setitem(INTRINSICS, "now", lambda *call: VBADate(99999))
    assert excel.call("CCF_KOFN", 1, 2, 0.5) == NA
    assert "Could not activate Python COM server" in excel.press("nothing:help")[0]
    assert excel.call("CCF_KOFN", 1, 2, 0.5) == 0.25


@pytest.mark.only_on("win32")
def test_the_real_dll_says_why_it_cant_start_python(connect, add_member, tmp_path):
    (tmp_path / "a.xlam").write_bytes(xlam("C:\\gone\\python.exe", "C:\\gone"))
    excel = Excel(tmp_path / "a.xlam", Windows(tmp_path, connect))
    assert excel.call("CCF_KOFN", 1, 2, 0.5) == NA
    assert "Could not create Python process" in excel.app.run("XlccfTakeFault")


def test_the_wizard_gets_help_for_each_formula_and_argument(excel, add_member):
    told = {}

    def options(application, macro, description, category, texts):
        told[macro] = (description, list(dict.fromkeys(to_com(texts))))
        return EMPTY

    add_member(Application, "MacroOptions", options, None, ("Macro", "Description", "Category", "ArgumentDescriptions"))
    excel.app.run("XlccfDescribe")
    assert told == {
        name: (each.description, list(dict.fromkeys(argument.description for argument in each.arguments)))
        for name, each in formulas().items()
    }
