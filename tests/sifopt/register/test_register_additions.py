"""Datasheet columns in a register, which version 0.1 left unused."""

import json
from pathlib import Path

import openpyxl
import pytest

from sifopt.register.headers import ADDED, PLACE_OF
from tests.builders import CASES
from tests.registers import figures, save, table, with_columns

REGISTERS = CASES / "registers"


@pytest.fixture
def clean(run_json):
    return figures(run_json("plant", save(table())))


def test_every_later_key_is_listed_as_added():
    # Version 0.1 knew 77 columns besides the three names. A newer one must not block old files.
    assert len(PLACE_OF.keys() - ADDED) == 77
    assert PLACE_OF.keys() >= ADDED


def test_four_rates_and_an_sff(run_json):
    printed = run_json("plant", REGISTERS / "four-rates.csv", "--out", ".")
    (sif,) = printed["sifs"]
    assert (sif["current"]["sil"], sif["to_check"]) == (1, [])
    assert sif["current"]["spurious_trips_per_year"] == pytest.approx(151e-9 * 8760)
    assert '"SFF" as safe_failure_fraction' in printed["warnings"][0]
    header, row = list(openpyxl.load_workbook("plant.xlsx")["Verification"].values)[:2]
    cells = dict(zip(header, row, strict=True))
    wanted = "Function", "Component", "HFT required", "SFF (%)", "Diagnostic coverage (%)"
    assert [cells[key] for key in wanted] == ["LSLL-1", "Tuning fork", 0, 69, 15.1]


def test_a_target_rrf_beside_a_sil(run_json):
    first = run_json("plant", REGISTERS / "sil-plus-rrf.xlsx")["sifs"][0]
    assert first["current"]["margin"] == pytest.approx(2e-3 / 2.3225e-3 - 1, rel=1e-3)
    assert first["recommended"]["pfd_avg"] < 2e-3


def test_rows_with_a_pfd_alone(run, run_json):
    file = REGISTERS / "pfd-only-row.csv"
    passing, failing = run_json("plant", file, "--out", ".")["sifs"]
    assert passing["current"]["subsystems"][1]["pfd_avg"] == pytest.approx(1.39e-5)
    assert failing["current"]["pfd_avg"] == pytest.approx(4.379e-4 + 1.39e-5 + 1.2e-2, rel=1e-4)
    assert (passing["recommended"]["sil"], failing["recommended"]) == (2, None)
    assert 'row 3, column I "PFDavg"' in passing["to_check"][0]
    assert "PSHH-2 check" in " ".join(run("plant", file).stdout.split())
    assert "has no pfd_interval" in Path("plant.html").read_text("utf-8")
    book = openpyxl.load_workbook("plant.xlsx")
    assert book["Functions"]["B2"].value == "check"
    assert ("PSHH-2", "check", passing["to_check"][0]) in book["Messages"].values
    assert "# TO CHECK" in Path("studies/PSHH-2.toml").read_text("utf-8")
    assert run_json("evaluate", "studies/PSHH-2.toml")["pfd_avg"] == passing["current"]["pfd_avg"]


@pytest.mark.parametrize(
    "columns",
    [
        {"PFD": ["PFD-101", "", "", ""]},
        {"SFF": ["high", 0.9, "", ""]},
        {"DC": [24, "", "", ""]},
        {"DC": ["100 %", "", "", ""]},
        {"λSD": [5, "", "", ""]},
        {"Target RRF": [500, 600, "", ""]},
        {"pfd_interval": ["1 y", "", "", ""]},
        {"lambda_du_with_partial_test (FIT)": [900, "", "", ""]},
        {"on_detected_failure": ["", "", "trip", ""]},
        {"subsystem_hardware_route": ["1H", "", "", ""]},
        {"PFD": [1e-3, "", "", ""], "PFDavg": [2e-3, "", "", ""]},
    ],
)
def test_a_column_that_does_not_fit_stays_unused(run_json, clean, columns):
    printed = run_json("plant", with_columns(columns))
    assert figures(printed) == clean
    assert [bool(sif["to_check"]) for sif in printed["sifs"]] == [True, False]
    assert "Unused columns" in printed["warnings"][0]


def test_one_misfit_puts_the_whole_column_in_doubt_unless_a_function_needs_it(run_json, clean):
    printed = run_json("plant", with_columns({"Target RRF": ["TBD", "", "", 5000]}))
    assert figures(printed) == clean
    assert all('row 2, column M "Target RRF"' in sif["to_check"][0] for sif in printed["sifs"])
    needing = with_columns({"PFH": ["?", "", "", 6e-6]}, table({(5, "K"): ""}))
    last = run_json("plant", needing)["sifs"][1]
    assert last["current"]["pfd_avg"] == pytest.approx(clean[1][1]["pfd_avg"])
    assert "only because the function needs it" in last["to_check"][0]


def test_a_bad_cell_that_a_function_needs_is_its_error(run_json):
    file = with_columns({"PFH": ["", "", "", "soon"]}, table({(5, "K"): ""}))
    assert 'row 5, column M "PFH"' in run_json("plant", file, status=2)["sifs"][1]["error"]


def test_a_key_that_the_model_refuses_stays_unused(run_json):
    rows = table({(5, "L"): ""})
    file = with_columns({"model": ["", "", "", "wu"], "fixed_pfd": ["", "", "", 0.01]}, rows)
    assert "cannot represent fixed_pfd" in run_json("plant", file)["sifs"][1]["to_check"][0]


@pytest.mark.parametrize(
    "header", ["Certified SIL", "Internal fault tolerance", "HFT", "RRF", "SIL"]
)
def test_a_column_that_could_flatter_needs_its_exact_key(run_json, clean, header):
    printed = run_json("plant", with_columns({header: [1] * 4}))
    assert figures(printed) == clean
    assert f'Unused columns: M "{header}"' in printed["warnings"][0]


def test_exact_keys_a_subsystems_route_and_a_table(run_json):
    columns = {
        "certified_sil": ["", "SIL 3", 3, ""],
        "hardware_route": ["none", "", "", ""],
        "subsystem_hardware_route": ["2H", "", "", ""],
        "PFDavg": ["", "", "", "1 y=1e-3|4 y=4e-3"],
    }
    first, second = run_json("plant", with_columns(columns, table({(5, "K"): "", (5, "L"): ""})))[
        "sifs"
    ]
    assert [part["sil_by_architecture"] for part in first["current"]["subsystems"]] == [3, 3]
    assert second["current"]["pfd_avg"] == pytest.approx(4e-3, rel=1e-3)
    assert first["to_check"] == second["to_check"] == []


def test_words_about_a_function_are_never_an_error(run_json, clean):
    columns = {
        "Hazard": ["{ fire | blast", "other", "", "x" * 3000],
        "Rev": [2, 3, "", "A"],
        "Revision": ["B", "", "", ""],
        "Author": ["=me", "", "", "N/A"],
    }
    printed = run_json("plant", with_columns(columns), "--out", ".")
    assert figures(printed) == clean
    assert not any(sif["to_check"] for sif in printed["sifs"])
    assert "left out in row 2, 3 and 5" in printed["warnings"][-1]
    row = list(openpyxl.load_workbook("plant.xlsx")["Verification"].values)[1]
    assert row[-4:] == ("{ fire | blast", None, "2", "=me")


def test_added_cells_never_change_which_rows_make_a_function(run_json, clean):
    header, *body = table({(2, "A"): ""})
    blank = [""] * 12
    rows = [
        [*header, "Hazard", "PFDavg", "Rev"],
        ["Überdruck 1", *blank[1:], "Fire", "", "A"],
        *body[:3],
        [*blank, "", "0,002", ""],
        body[3],
    ]
    printed = run_json("plant", save(rows), "--out", ".")
    assert figures(printed) == clean
    assert "names no equipment" in printed["sifs"][0]["to_check"][0]
    assert 'hazard = "Fire"' in Path("studies/Überdruck-1.toml").read_text("utf-8")


def test_a_sheet_of_results_does_not_become_a_second_register(run_json, clean):
    book = openpyxl.Workbook()
    for row in table():
        book.active.append([cell or None for cell in row])
    book.create_sheet("Results").append(["SIF", "PFDavg", "SFF", "Author"])
    book.save("r.xlsx")
    assert json.dumps(figures(run_json("plant", "r.xlsx"))) == json.dumps(clean)


def test_an_interval_in_the_header_and_a_column_of_results(run_json, clean):
    file = with_columns({"PFDavg (4 y)": ["", "", "", 0.02]}, table({(5, "K"): "", (5, "L"): ""}))
    last = run_json("plant", file)["sifs"][1]
    assert (last["current"]["pfd_avg"], last["to_check"]) == (pytest.approx(0.02), [])
    printed = run_json("plant", with_columns({"PFDavg": [0.5, "", "", ""]}))
    assert (figures(printed), printed["sifs"][0]["to_check"]) == (clean, [])
    assert "but 5.00e-1 by pfd" in " ".join(printed["sifs"][0]["warnings"])
