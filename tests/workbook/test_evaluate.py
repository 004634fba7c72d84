import random

import pytest

from tests.books import as_calculated, cell_of, patched, read_sheets, saved_by_calc, write_book
from xlccf.formulas.examples import PUMPS
from xlccf.model import InputError
from xlccf.tables import read_model
from xlccf.tables.grid import CellError
from xlccf.workbook.evaluate import cells, context
from xlccf.workbook.marks import mark
from xlccf.workbook.read import read_book

SHEET = "xl/worksheets/sheet1.xml"
TABLES = "Settings!A1:B3,Components!A:D,Structure!A1:C3,'CCF groups'!A1:D2"
RELIABILITY = pytest.approx(0.9683410934931656, rel=1e-12)
DATA = [["Item", "Rate", "Hours"], ["pump", 2e-5, 100], ["Valve", 3e-6, 200], [101, 0.25, 300], ["PUMP", 9, 400]]
ORDINARY = [
    "=-2^2+2^3^2-10%",
    "=1-EXP(-'Vendor data'!B2*8760)",
    "=VLOOKUP(\"Pump\",'Vendor data'!A:C,2,FALSE)",
    "=VLOOKUP(\"V*\",'Vendor data'!A:C,3,0)",
    "=VLOOKUP(101,'Vendor data'!A:C,2,0)",
    "=IFERROR(VLOOKUP(\"none\",'Vendor data'!A:C,2,0),-1)",
    "=INDEX('Vendor data'!B:B,MATCH(\"valve\",'Vendor data'!A:A,0))",
    "=MATCH(250,'Vendor data'!C2:C5)",
    "=HLOOKUP(\"Hours\",'Vendor data'!1:5,3,FALSE)",
    "=SUMIF('Vendor data'!A:A,\"pump\",'Vendor data'!C:C)+COUNTIFS('Vendor data'!C:C,\">150\")",
    "=SUMPRODUCT('Vendor data'!B2:B5*'Vendor data'!C2:C5)",
    "=Year*2+SUM(Rates)",
    '=IF(Z99="","a;b",1)&ROUND(2.5,0)&TEXT(0.0123,"0.0%")',
    "=SUM({1,2;3,4})+MOD(-7,3)+INT(-1.5)",
    "=WEIBULL(1000,1.5,2000,TRUE)+BINOMDIST(1,3,0.1,TRUE)+GAMMALN(4.5)",
    "=SUM(OFFSET('Vendor data'!C2,1,0,2,1))",
    "=A1+A3",
]


def with_names(book):
    columns = [{"header": header} for header in DATA[0]]
    book.get_worksheet_by_name("Vendor data").add_table("A1:C5", {"name": "Parts", "columns": columns})
    book.define_name("Year", "=365*24")
    book.define_name("Rates", "='Vendor data'!$B$2:$B$3")


def column(book, count):
    return [cell_of(book, f"A{row + 1}") for row in range(count)]


def one(folder, formula, **sheets):
    return cell_of(read_sheets(folder, {"Dash": [[formula]], **sheets}), "A1")


@pytest.mark.only_on("linux", "darwin")
def test_ordinary_formulas_agree_with_calc(tmp_path):
    sheets = {"Dash": [[formula] for formula in ORDINARY], "Vendor data": DATA}
    path = write_book(tmp_path / "book.xlsx", sheets, with_names)
    ours = read_book(path)
    (values_only,), (ods,) = (saved_by_calc([path], kind, tmp_path / kind) for kind in ("xls", "ods"))
    expected = column(read_book(values_only), len(ORDINARY))
    expected = [each if isinstance(each, str) else pytest.approx(each, rel=1e-12) for each in expected]
    for book in ours, read_book(ods):
        assert (book.warnings, book.formulas) == ((), None)
        assert column(book, len(ORDINARY)) == expected
        assert len(book.values["Dash"]) == len(ORDINARY)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ('=_xlfn.XLOOKUP("VALVE",D!A:A,D!C:C)', 200),
        ('=_xlfn.XLOOKUP("101",D!A:A,D!C:C)', CellError("#N/A")),
        ('=VLOOKUP("pump",D!A:C,4,FALSE)', CellError("#REF!")),
        ("=VLOOKUP(0.1+0.15,D!B:C,2,FALSE)", 300),
        ("=_xlfn.LET(_xlpm.x,3,_xlpm.x*2)", 6),
        ("=D!A1:A5", "Item"),
        ("=D!Z9", 0),
        ("=Gone!A1", CellError("#REF!")),
    ],
)
def test_as_excel_does(tmp_path, formula, value):
    assert one(tmp_path, formula, D=DATA) == value


@pytest.mark.parametrize(
    "prefix", ["", "_xludf.", "[1]!", "'C:\\My add-ins\\xlccf.xlam'!", "xlccf.xlam!", "ORG.XLCCF.FORMULAS."]
)
def test_prefixes(tmp_path, prefix):
    assert one(tmp_path, f"=1*{prefix}ccf_reliability(,,{TABLES})", **PUMPS) == RELIABILITY


def test_table_references(tmp_path):
    data = [[*row, "=Parts[[#This Row],[Rate]]*Parts[[#This Row],[Hours]]"] for row in DATA]
    dash = [["=SUM(parts[hours])", "=ROWS(Parts[[#All]])", '=VLOOKUP("Valve",Parts,3,FALSE)', "='Vendor data'!D4"]]
    assert read_sheets(tmp_path, {"Dash": dash, "Vendor data": data}, with_names).grids[0].rows == [[1000, 5, 200, 75]]


def test_a_skipped_or_blank_argument_is_not_zero(tmp_path):
    formulas = [[f"=CCF_RELIABILITY({arguments},{TABLES})"] for arguments in (",", "Z1,Z1", "0,", ",0")]
    assert column(read_sheets(tmp_path, {"Dash": formulas, **PUMPS}), 4) == [RELIABILITY, RELIABILITY, 1, 1]


def test_formulas_feed_the_model_and_stale_values_lose(tmp_path):
    components = [*PUMPS["Components"][:2], ["Valve", 1, 150, ("=Dash!B1/1000", 0.5)]]
    dash = [[(f"=CCF_RELIABILITY(,,{TABLES})", 0.5), ("=CCF_KOFN(1,3,0.1)", 0.5), ("=1-A1", 0.5), "=2+2"]]
    book = read_sheets(tmp_path, {"Dash": dash, **PUMPS, "Components": components})
    assert book.values["Dash"][0, 0] == RELIABILITY
    assert read_model(book.grids).model.component["Valve"].failure.rate == pytest.approx(1e-6)
    rows = book.formulas.to_json()["cells"]
    assert [(row["sheet"], row["cell"]) for row in rows] == [*(("Dash", f"{c}1") for c in "ABCD"), ("Components", "D3")]
    assert rows[0]["value"] == RELIABILITY


def test_a_saved_value_that_differs_is_told(tmp_path):
    book = read_book(
        as_calculated(write_book(tmp_path / "book.xlsx", {"S": [[("=2+2", 5), ("=1/3", 0.333333333333333)]]}))
    )
    assert cell_of(book, "A1") == 4
    assert [warning.cause for warning in book.warnings] == [
        "The formula gives 4, which is used, but its saved value is 5."
    ]


def test_array_formulas(tmp_path):
    def more(book):
        book.worksheets()[0].write_array_formula("B1:B4", f"{{=CCF_RELIABILITY(,A1:A3,{TABLES})}}")

    book = read_sheets(tmp_path, {"Dash": [[0, None, "=SUM(B1:B2)-1"], [1000], [-1]], **PUMPS}, more)
    assert [cell_of(book, cell) for cell in ("B1", "B2", "C1")] == [1, RELIABILITY, RELIABILITY]
    assert [book.values["Dash"][row, 1].code for row in (2, 3)] == ["#NUM!", "#N/A"]


@pytest.mark.parametrize(("length", "total"), [(1, 1), (2, 3), (4, 10), (5, CellError("#SPILL!"))])
def test_a_spilled_range_follows_its_inputs(tmp_path, length, total):
    def more(book):
        book.worksheets()[0].write_dynamic_array_formula("C1:C2", "=SEQUENCE(B1)", None, 99)

    book = read_sheets(tmp_path, {"S": [["=SUM(C1:C4)", length], [], [], [], [None, None, "in the way"]]}, more)
    assert getattr(cell_of(book, "A1"), "code", None) == getattr(total, "code", None)
    assert isinstance(total, CellError) or cell_of(book, "A1") == total


def test_filled_formulas_and_long_chains(tmp_path):
    path = write_book(tmp_path / "book.xlsx", {"S": []})
    rows = "".join(f'<row r="{n}"><c r="A{n}"><f t="shared" si="0"/></c></row>' for n in range(2, 3001))
    first = '<row r="1"><c r="A1"><f t="shared" si="0" ref="A1:A3000">A2+$B$1</f></c><c r="B1"><v>2</v></c></row>'
    book = read_book(patched(path, SHEET, b"<sheetData/>", f"<sheetData>{first}{rows}</sheetData>".encode()))
    assert cell_of(book, "A1") == 6000


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("=IFERROR(MyMacro(1),0)", "the function MYMACRO"),
        ("=[1]Vendor!A1", "another workbook"),
        ("=RAND()", "the function RAND"),
        ('="1,200"*1', "regional settings"),
        ('=VALUE("0,5")', "regional settings"),
        ("=A1+1", "circular"),
        ("=1+*2", "syntax"),
        ("=SUM(_xlfn.SEQUENCE(1000000,1000))", "an array of more than"),
        ("=SUMPRODUCT(Z2:Z100000*AA2:XFD2)", "an array of more than"),
    ],
)
def test_what_cannot_be_worked_out_keeps_its_saved_value(tmp_path, formula, words):
    book = read_sheets(tmp_path, {"S": [[(formula, 0.25), ("=A1*2", 9), "=CCF_KOFN(1,2,A1)"]]})
    assert book.grids[0].rows == [[0.25, 0.5, 0.0625]]
    (warning,) = book.warnings
    assert (warning.cell, words in warning.cause, (0, 0) in book.values["S"]) == ("A1", True, False)


@pytest.mark.parametrize("saved", ["", 0])
def test_without_a_saved_value_it_is_an_error_only_where_needed(tmp_path, saved):
    dash = [[("=MyMacro()", saved), "=IFERROR(A1,0.5)"]]
    noted = [[*row, note] for row, note in zip(PUMPS["Components"], ("Notes", "=Dash!B1", None), strict=True)]
    live = f"=CCF_RELIABILITY(,,{TABLES.replace('A:D', 'A:E')})"
    book = read_sheets(tmp_path, {"Dash": [*dash, [live]], **PUMPS, "Components": noted})
    assert cell_of(book, "A2") == RELIABILITY
    assert read_model(book.grids).model.top == "Station"
    assert "no saved value" in book.warnings[0].cause

    needed = {**PUMPS, "Components": [*PUMPS["Components"][:2], ["Valve", 1, 150, "=Dash!B1"]]}
    with pytest.raises(InputError, match=r"Components!D3.*Dash!A1.*MYMACRO"):
        read_model(read_sheets(tmp_path, {"Dash": dash, **needed}).grids)
    with pytest.raises(InputError, match=r"Dash!A2.*Dash!A1.*MYMACRO"):
        read_sheets(tmp_path, {"Dash": [*dash, [live]], **needed})


def test_a_failing_formula_names_its_cause(tmp_path):
    structure = [*PUMPS["Structure"][:2], ["Pumps", "sum", "Pmup"]]
    dash = [[f"=1-CCF_RELIABILITY(,,{TABLES})", "=IFERROR(CCF_KOFN(3,2,0.1),0)"]]
    book = read_sheets(tmp_path, {"Dash": dash, **PUMPS, "Structure": structure})
    (failure,) = book.failures
    assert (failure.sheet, failure.cell, "Structure!C3" in failure.cause) == ("Dash", "A1", True)
    assert book.formulas.to_json()["cells"][0] == {"sheet": "Dash", "cell": "A1", "value": None, "error": "#VALUE!"}


def test_values_read_from_result_sheets_are_not_stored(tmp_path):
    sheets = {"Mine": [["=Summary!A2", "=A1*2", "=Survival!A2", "=3"]], "Summary": [[mark("Summary")], [0.9]]}
    book = read_sheets(tmp_path, sheets)
    assert (book.values, book.warnings) == ({"Mine": {(0, 0): None, (0, 1): None, (0, 2): None, (0, 3): 3}}, ())


def test_subtotals_leave_out_hidden_rows_as_excel_does(tmp_path):
    def more(book):
        book.worksheets()[0].set_row(1, None, None, {"hidden": True})

    rows = [[1, "=SUBTOTAL(109,A1:A3)", "=SUBTOTAL(9,A1:A3)"], [2], ["=SUBTOTAL(9,A1:A2)"]]
    assert read_sheets(tmp_path, {"S": rows}, more).grids[0].rows[0] == [1, 1, 3]


def test_exact_lookups_cost_little_and_other_reads_are_bounded(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "FORMULA_READS", 50_000)
    rows = [[n, n * 2, f"=VLOOKUP({n},A:B,2,FALSE)"] for n in range(1, 501)]
    book = read_sheets(tmp_path, {"Mine": [[("=SUM(States!A:A)", -1)]] * 500, "States": rows})
    assert [row[2] for row in book.grids[1].rows] == [row[1] for row in rows]
    assert (cell_of(book, "A1"), cell_of(book, "A500")) == (125_250, -1)
    assert "50,000 cells" in book.warnings[0].cause


def test_shortcuts_give_what_the_plain_evaluator_gives(tmp_path, monkeypatch):
    rng = random.Random(1)
    values = ["pump", "PUMP", "Valve", "p*", ">1", "101", 101, 0.3, 0, True, None]
    rows = [[rng.choice(values), rng.choice(values), rng.random()] for _ in range(25)]
    shapes = [
        "VLOOKUP({},D!A1:C40,3,0)",
        "MATCH({},D!B2:B30,FALSE)",
        "_xlfn.XLOOKUP({},D!A1:A40,D!C3:C42)",
        "SUMIF(D!A1:A40,{},D!C2:C41)",
        "COUNTIF(D!A:A,{})",
        'SUMIFS(D!C1:C40,D!A1:A40,{},D!B1:B40,"<>pump")',
        "_xlfn.MAXIFS(D!C1:C40,D!B1:B40,{})",
    ]
    sought = [*(f"D!A{row}" for row in range(1, 26)), '"none"', "0.1+0.2", "1/0", ""]
    path = write_book(tmp_path / "b.xlsx", {"S": [[f"={s.format(x)}" for s in shapes] for x in sought], "D": rows})
    quick = read_book(path)
    monkeypatch.setattr(context, "by_index", lambda *_: None)
    assert (quick.values, quick.warnings) == (read_book(path).values, ())


def test_totals_of_whole_columns_skip_blank_rows_only_where_they_add_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "FORMULA_READS", 5_000)
    formulas = [['=SUMPRODUCT(--(D!A:A="pump"),D!C:C)', ('=SUMPRODUCT(--(D!A:A=""))', 1_048_571)]]
    book = read_sheets(tmp_path, {"S": formulas, "D": DATA})
    assert (book.grids[0].rows, [warning.cell for warning in book.warnings]) == ([[500, 1_048_571]], ["B1"])


def test_lookup_works_out_its_ranges_as_arrays(tmp_path):
    book = read_sheets(tmp_path, {"Dash": [['=LOOKUP(2,1/(Data!A:A="pump"),Data!C:C)']], "Data": DATA})
    assert cell_of(book, "A1") == 400


def test_endless_sums_and_long_texts_keep_their_saved_values(tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "FORMULA_READS", 1_000)
    book = read_sheets(tmp_path, {"Dash": [[("=BINOMDIST(5e8,1e9,0.5,TRUE)", 0.5), ('=REPT("a",30000)', "a")]]})
    assert (cell_of(book, "A1"), cell_of(book, "B1"), len(book.warnings)) == (0.5, "a", 2)


@pytest.mark.parametrize(("serial", "shown"), [(45323, "2024-02-01"), (10959, "1930-01-01"), (400, "")])
def test_an_entry_that_became_a_date_is_refused_but_not_a_difference_of_dates(tmp_path, serial, shown):
    parts = [["Component", "Failure probability", "Performance"], ["Pump", 0.25]]
    formulas = [["=CCF_PERFORMANCE(,,Mine!A1:C2)"], ["=CCF_RELIABILITY(Mine!C2,,Mine!A1:B2)"]]

    def dated(book):
        book.get_worksheet_by_name("Mine").write("C2", serial, book.add_format({"num_format": "d-mmm"}))

    book = read_sheets(tmp_path, {"Dash": formulas, "Mine": parts}, dated)
    if shown:
        assert [f"is a date or a time of day ({shown})" in each.cause for each in book.failures] == [True, True]
        assert "Mine!C2" in book.failures[0].cause
    else:
        assert column(book, 2) == [0.75 * serial, 0]
