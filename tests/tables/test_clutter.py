"""What surrounds a table on a working sheet changes nothing, and a blank or a stray 0 never changes it silently."""
# ruff: noqa: E501 (a sheet or a case is easiest to read on one line)

import datetime
from dataclasses import replace

import pytest

from tests.tables.sheets import PLANT, assert_one, grids, problems, read, rows
from xlccf.model import About, Exponential, Problem
from xlccf.tables import read_model
from xlccf.tables.grid import Grid

DATA = "P1 | 1e-5 \n P2 | 1e-5 \n Valve | 2e-6"
LIVES = "P1 | 1e5 \n P2 | 1e5 \n Valve | 5e5"
SEEN = PLANT | {"Evidence": "Node | Performance \n Plant | 0"}
FMEA = {
    "Settings": "Setting | Value \n Mission time | 1000 \n Goal reliability | 0.99",
    "Structure": "Block | Logic | Members \n Plant | series | Pump, Valve",
    "FMEA": "Item | Failure mode | Sev | Occ \n Pump | Leak | 6 | 2 \n | Seizure | 8 | 3 \n Valve | Stuck | 5 | 1",
}


def same(base, **sheets):
    reading = read(base, **sheets)
    assert replace(reading.model, worksheet=None) == read(base).model
    return reading


@pytest.mark.parametrize("footer", ["Total", "TOTAL: | 0", "\n Grand total | 0"])
def test_a_totals_row_on_every_sheet(footer):
    assert not same(SEEN, **{name: f"{text} \n {footer}" for name, text in SEEN.items() if name != "Settings"}).warnings


@pytest.mark.parametrize("footer", ["Note: vendor data", "Prepared by | J. Smith", "Rev | Date | By \n A | May | JS"])
def test_a_footer_on_every_sheet(footer):
    base = PLANT if "Rev" in footer else SEEN
    assert same(base, **{name: f"{text} \n\n {footer}" for name, text in base.items()}).warnings


def test_a_block_may_be_called_total_and_mistyped_evidence_is_no_footer():
    structure = "Block | Logic | Members \n Total | {} | Pumps, Valve \n Pumps | parallel | P1, P2"
    assert read(Structure=structure.format("series")).model.top == "Total"
    assert_one(problems(Structure=structure.format("")), "Structure!B2", "blank")
    assert_one(problems(Evidence="Node | State \n Plant | failed \n\n Vlave | failed"), "Evidence!A4", "Valve")


@pytest.mark.parametrize(
    "text",
    [
        f"Revision | A \n Component | Mean life \n {LIVES}",
        f"Reviewed | once per year \n Component | Failure rate \n {DATA}",
        f"A | B \n Component | Mean life \n (1) | (2) \n {LIVES}",
        f"Item / Function | Failure rate \n {DATA}",
        "Component | Failure rate (\u03bb, per Mh) \n P1 | ''10 \n P2 | 10 \n Valve | 2",
        f"Component | Failure rate \n {DATA} \n | 0 \n 0 | 0 \n | #N/A",
        "Component | Failure rate | Date | Item no. | Location \n P1 | 1e-5 | May | 1 | Hall \n P2 | 1e-5 \n Valve | 2e-6",
        "Component | Distribution | Failure rate | Scale | Shape \n P1 | exp | 1e-5 | 0 | 0 \n P2 | | 1e-5 | 0 | 0 \n Valve | | 2e-6",
    ],
)
def test_components_among_clutter(text):
    assert not same(PLANT, Components=text).warnings


def test_zeros_alone_are_no_failure_data():
    head = "Component | Distribution | Mean life | Scale | Shape \n P1 | | 1e5 \n P2 | | 1e5 \n Valve | "
    assert problems(Components=f"{head} exponential | | | 0")[0].startswith("Components!")
    assert problems(Components=f"{head} Weibull | 0 | | 2")[0].startswith("Components!D4")
    assert problems(Components=f"{head} Weibull | 0 | 0 | 2")[0].startswith("Components!D4")


def test_a_link_or_mode_that_is_all_errors_is_not_a_leftover():
    assert_one(problems(FMEA, FMEA=f"{FMEA['FMEA']} \n | Leak | 5 | #N/A"), "FMEA!D5", "#N/A")
    network = "Block | Logic \n Plant | network"
    links = "Block | From | To \n Plant | IN | P1 \n | P1 | OUT \n | #REF! | #REF!"
    assert problems(Structure=network, Links=links)[0].startswith("Links!B4")


def test_source_may_be_where_a_groups_data_came_from():
    group = "Group | Model | Members | Factor 1 | Source \n CC | beta | P1, P2 | 0.1 | "
    same(PLANT, CCF_groups=f"{group} Handbook, 2015")
    assert_one(problems(CCF_groups=f"{group} Valve"), "CCF groups!E2", "does not use it")


@pytest.mark.parametrize(
    "text",
    [
        "Item | Failure mode | Sev | Occ | RPN | Sev | Occ | Det \n Pump | Leak | 6 | 2 | 12 | 1 | 1 | 1"
        "\n | Seizure | 8 | 3 \n Valve | Stuck | 5 | 1",
        "Item | Failure mode | Sev | Occ | | Rating | Failure rate \n Pump | Leak | 6 | 2 | | 1 | 0.1"
        "\n | Seizure | 8 | 3 | | 2 | 0.2 \n Valve | Stuck | 5 | 1 | | 3 | 0.3",
        "Item | | Failure mode | | Sev | | Occ \n Pump | | Leak | | 6 | | 2 \n | | Seizure | | 8 | | 3"
        "\n Valve | | Stuck | | 5 | | 1",
    ],
)
def test_an_fmea_with_second_ratings_a_legend_or_spacer_columns(text):
    same(FMEA, FMEA=text)


def test_a_header_split_before_its_number():
    same(PLANT, CCF_groups="Group | Model | Members | Factor \n | | | '1 \n CC | beta | P1, P2 | 0.1")


def test_another_excel_table_under_the_components_is_the_users():
    sheet = rows(f"Component | Failure rate \n {DATA} \n\n Rating | Value \n 1 | 0.5")
    tables = [Grid(sheet[:4], "Components", table="Table1"), Grid(sheet[5:], "Components", (5, 0), "Legend")]
    reading = read_model([*grids(Components=Grid(sheet, "Components")), *tables])
    assert (reading.model, reading.warnings) == (read().model, ())


def test_names_with_a_comma_or_a_non_breaking_hyphen_in_a_list():
    components = "Component | Failure rate \n P-1 | 1e-5 \n Valve, check | 2e-6"
    structure = "Block | Logic | Members \n Plant | series | Valve, check, P\u20111"
    model = read(Components=components, Structure=structure, CCF_groups=None).model
    assert model.block["Plant"].members == ("Valve, check", "P-1")


def test_a_blank_is_never_zero():
    assert_one(problems(FMEA, FMEA=FMEA["FMEA"].replace("| 8 |", "| |")), "FMEA!C3", "Severity", "blank")
    second_cause = read(FMEA, FMEA=FMEA["FMEA"].replace("Seizure | 8", "|")).model
    assert second_cause.component["Pump"] == read(FMEA).model.component["Pump"]
    function = (
        "Subsystem | Voting | DU | DD | TI | MTTR \n A | 1oo1 | 1e-6 | 1e-6 | 8760 | 8 \n B | 1oo1 | 1e-6 | | 8760 | 8"
    )
    assert_one(problems({"Safety_function": function}), "Safety function!D3", "never zero")


def test_one_fault_gives_one_problem():
    assert_one(
        problems(FMEA, FMEA=FMEA["FMEA"].replace("Pump", "Pmup"), Components="Component \n Pump \n Valve"), "FMEA!A2"
    )
    bank = {
        "Components": "Component | Count | Failure rate \n Unit | ten | 0.1",
        "Structure": "Block | Logic | Members | k \n Bank | KooN | Unit | 2",
        "Repair": "Block | Threshold | Repair rate \n Bank | 3 | 1",
    }
    assert_one(problems(bank), "Components!B2", "ten")


def test_a_blank_setting_is_located_and_a_stray_value_is_not_lost():
    missing = Problem("No time.", "Give one, or use probabilities.", About("Settings", "Mission time"))
    located = read(Settings="Setting | Value \n Title | x \n Mission time |").locate(missing)
    assert (located.cell, located.remedy) == ("B3", missing.remedy)
    assert_one(problems(Settings="Setting | Value \n Mission time | 1 \n Demand | | 5"), "Settings!B3", "C3")
    assert read(Settings="Setting | Value \n Mission time | 2 | d").model.settings.mission_time == 48
    assert_one(problems(Settings="Setting | Value \n Mission time | 2 | years or so"), "Settings!B2", "unit")


def test_a_duration_is_read_in_hours_with_a_warning_for_formulas():
    life = Grid([["Component", "Mean life"], ["Pump", datetime.timedelta(days=2)]], "Components")
    reading = read_model([life])
    assert reading.model.component["Pump"].failure == Exponential(1 / 48)
    assert_one(reading.warnings, "Components!B2", "48 hours", "see 2")


def test_each_cell_finds_the_corner_of_its_merged_range():
    merged = [(5, 1, 9, 2), (1, 3, 2, 7), (1, 1, 4, 1), (1, 2, 1, 2), (3, 4, 4, 5), (6, 4, 1_000_000, 4)]
    grid = Grid([[None] * 9] * 10, origin=(1, 1), merged=merged)
    for row in range(1, 11):
        for column in range(1, 10):
            within = [area for area in merged if area[0] <= row <= area[2] and area[1] <= column <= area[3]]
            top, left = within[0][:2] if within else (row, column)
            assert grid.corner(row - 1, column - 1) == (top - 1, left - 1)


def test_the_total_of_a_single_mode_is_not_a_second_mode():
    same(FMEA, FMEA=f"{FMEA['FMEA']} \n | Subtotal | 5 | 1")
    same(FMEA, FMEA=FMEA["FMEA"].replace("\n Valve", "\n | Total | 14 | 5 \n Valve") + "\n | Total | 5 | 1")
    assert_one(problems(FMEA, FMEA=f"{FMEA['FMEA']} \n | Total | 5 | 1"), "FMEA!B5", "Subtotal")
    each_fails_totally = "Item | Failure mode | Sev | Occ \n Pump | Total | 5 | 1 \n Valve | Total | 5 | 1"
    assert len(read(FMEA, FMEA=each_fails_totally).model.modes) == 2


def test_longer_headers_of_ratings_and_a_detection_in_words():
    same(FMEA, FMEA=FMEA["FMEA"].replace("Sev | Occ", "Severity of effect | Occ. rating"))
    same(FMEA, FMEA=FMEA["FMEA"].replace("Occ", "Occ | Detection | Det").replace("| 2", "| 2 | Visual"))
