"""Further tests, replacements, inner votes and high demand in a register."""

import tomllib
from pathlib import Path

import openpyxl
import pytest

import sifopt
from tests.builders import CASES, document, subsystem
from tests.registers import as_register, figures, save, table, with_columns

REGISTERS = CASES / "registers"
LEAK = {
    "test.Leak.interval (mo)": ["", 3, "", ""],
    "test.Leak.coverage (%)": ["", 80, "", ""],
    "test.Leak.cost": ["", 10, "", ""],
}
HIGH = {"Demand mode": ["", "", "", "High demand"]}


@pytest.fixture(autouse=True)
def in_an_empty_folder(run):
    pass


def planned(columns=None, rows=None):
    file = with_columns(columns, rows) if columns else save(rows or table())
    return sifopt.plan_plant(file).to_dict()


def valve(printed):
    return printed["sifs"][0]["current"]["subsystems"][1]


@pytest.mark.parametrize("file", sorted(REGISTERS.glob("studies/*.toml")), ids=lambda p: p.stem)
def test_a_register_gives_what_the_study_gives(file):
    (sif,) = planned(rows=as_register(tomllib.loads(file.read_text("utf-8"))))["sifs"]
    assert (sif["error"], sif["to_check"]) == (None, [])
    assert sif["current"] == sifopt.optimize(file).current.to_dict()


def test_open_decisions_and_todays_values_give_what_the_study_gives():
    name = 'Leak [v1.2] (API 598), "Seat".cost'
    solenoid = {"name": "Solenoid", "voting": ["1oo1", "1oo2"], "lambda_s": "900 FIT", "price": 90}
    solenoid |= {"replacement_interval": ["2 y", "none"], "replacement_cost": 70}
    solenoid |= {"current": {"voting": "1oo1", "replacement_interval": "2 y"}}
    test = {"name": name, "interval": ["3 mo", "6 mo", "none"], "current": {"interval": "none"}}
    test |= {"coverage": {"Valve": 0.8}, "cost": 40, "source": "Manual 4,5"}
    parts = [{}, solenoid | {"trips_announced": True}]
    whole = document(subsystem(parts, beta=0.1, mttr="8 h", test=[test]), target_pfd=4e-3)
    (sif,), result = planned(rows=as_register(whole))["sifs"], sifopt.optimize(whole)
    assert sif["recommended"]["subsystems"][0]["test_intervals_h"][name]
    assert [sif["recommended"], sif["current"]] == [
        result.recommended.to_dict(),
        result.current.to_dict(),
    ]


@pytest.mark.parametrize(
    "columns",
    [
        {"Test.Leak.Interval [months]": ["", 3, "", ""], "TEST.LEAK.COVERAGE": ["", 0.8, "", ""]},
        {"test. Leak .interval (mo.)": ["", "", 3, ""], "test.Leak.coverage %": ["", 80, 0, ""]},
        {
            "test.Leak.interval": ["none", "3 mo", "0.25 y", "N/A"],
            "test.Leak.coverage": [0, "80 %", "-", 0],
            "test.Leak.shutdown": ["no", "no", "no", "no"],
        },
    ],
)
def test_a_test_as_people_write_it_exists_only_where_it_has_cells(columns):
    printed = planned(columns)
    assert valve(printed) == valve(planned(LEAK | {"test.Leak.cost": [""] * 4}))
    assert valve(printed)["test_intervals_h"] == {"Leak": 2190}
    assert printed["sifs"][0]["current"]["subsystems"][0]["test_intervals_h"] == {}
    assert [sif["to_check"] for sif in printed["sifs"]] == [[], []]
    assert 'as the test "Leak"' in printed["warnings"][0]


def test_a_workbooks_numbers_and_a_dash_for_today():
    book = openpyxl.Workbook()
    more = [
        ["test.Leak.interval (mo)", "test.Leak.today's interval", "test.Leak.coverage"],
        [None, "-", None],
        ["3|6", "N/A", 0.8],
        *[[None] * 3] * 2,
    ]
    flags = ["test.Leak.shutdown", None, 1, None, None]
    for row, cells, flag in zip(table(), more, flags, strict=True):
        book.active.append([*(cell or None for cell in row), *cells, flag])
    book.save("r.xlsx")
    printed = sifopt.plan_plant("r.xlsx").to_dict()
    assert valve(printed)["test_intervals_h"] == {"Leak": None}
    assert printed["sifs"][0]["to_check"] == []


@pytest.mark.parametrize(
    ("columns", "cell"),
    [
        ({"test.Leak.shutdown": ["", "maybe", "", ""]}, 'row 3, column P "test.Leak.shutdown"'),
        ({"test.Leak.wear": ["", "", 7, ""]}, 'row 4, column P "test.Leak.wear"'),
        ({"test.Leak.cost": ["", 10, 20, ""]}, 'row 4, column O "test.Leak.cost"'),
        ({"test.Leak.coverage (%)": ["", 80, 120, ""]}, "row 4, column N"),
        ({"test.Leak.coverage (%)": [""] * 4}, "row 3, column N"),
        ({"test.Leak.interval (mo)": [""] * 4}, "row 3, column M"),
        ({"test.Leak.interval (mo)": ["", "3|6", "", ""]}, "no test.Leak.current_interval column"),
        ({"test.Leak.shutdwon": ["", "yes", "", ""]}, 'row 1, column P "test.Leak.shutdwon"'),
        ({"test.Laek.shutdown": ["", "yes", "", ""]}, 'row 1, column P "test.Laek.shutdown"'),
        ({"Leak wear": ["", 0.01, "", ""]}, 'row 1, column P "Leak wear"'),
        ({"test.leak.Cost": ["", 9, "", ""]}, "all give test.Leak.cost"),
        ({"test.Leak.cost": ["", "€10", "", ""], "repair_cost (USD)": [""] * 4}, "one currency"),
    ],
)
def test_a_test_of_which_any_column_does_not_fit_is_not_used_at_all(columns, cell):
    printed = planned(LEAK | columns)
    assert figures(printed) == figures(planned())
    first, second = (sif["to_check"] for sif in printed["sifs"])
    assert any(each.startswith('The test "Leak" is not used') and cell in each for each in first)
    assert second == []


def test_a_test_that_does_not_fit_leaves_other_columns_read():
    other = {"test.B.interval": ["", "soon", "", ""], "test.B.coverage": ["", 0.5, "", ""]}
    assert valve(planned(LEAK | other))["test_intervals_h"] == {"Leak": 2190}
    five = {key.replace("Leak", name): cells for name in "ABCDE" for key, cells in LEAK.items()}
    part = valve(planned(five | {"λSU (FIT)": ["", 1000, "", ""]}))
    assert part["test_intervals_h"] == {}
    assert part["spurious_trips_per_year"] == pytest.approx(1e-6 * 8760)


def test_a_replacement_falls_with_its_cost():
    columns = {"replacement_interval": ["", "", "2 y", ""], "replacement_cost": ["", "", "ask", ""]}
    printed = planned(columns)
    assert figures(printed) == figures(planned())
    assert 'row 4, column N "replacement_cost"' in printed["sifs"][0]["to_check"][0]


def test_high_demand_is_judged_by_pfh():
    (sif,) = sifopt.plan_plant(REGISTERS / "demand-mode.csv").sifs
    assert (sif["current"]["pfh"], sif["current"]["sil"]) == (pytest.approx(1.5e-6), 1)
    assert (sif["recommended"], sif["to_check"]) == (None, [])


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Mode of operation", "Continuous"), ("demand_mode", "HD"), ("Mode", "High-demand mode")],
)
def test_spellings_of_the_mode(header, cell):
    first, second = planned({header: ["Low demand", "low", "", cell]})["sifs"]
    assert (first["current"]["pfh"], second["current"]["pfh"]) == (None, pytest.approx(6e-6))
    assert first["to_check"] == second["to_check"] == []


def test_a_loose_header_is_not_the_mode_without_those_very_words():
    printed = planned({"Demand source": ["", "", "", "High demand for steam"]})
    assert figures(printed) == figures(planned())


def test_a_target_pfh_and_an_rrf_each_serve_their_own_mode():
    targets = {"Target PFH (1/h)": ["", "", "", 8e-6], "Target RRF": [150, "", "", 20]}
    low, high = planned(HIGH | targets)["sifs"]
    assert low["current"]["margin"] == pytest.approx(1 / 150 / low["current"]["pfd_avg"] - 1)
    assert high["current"]["margin"] == pytest.approx(8 / 6 - 1)
    assert low["to_check"] == []
    assert "target_rrf column is not used" in high["to_check"][0]


def test_another_functions_bad_cell_never_undoes_high_demand_or_units_in_series():
    unsure, high = planned({"Demand mode": ["TBD", "", "", "High"]})["sifs"]
    assert (unsure["current"]["pfh"], high["current"]["pfh"]) == (None, pytest.approx(6e-6))
    assert all('row 2, column M "Demand mode"' in sif["to_check"][0] for sif in (unsure, high))
    voted = planned({"component_voting": ["2oo2", "", "", "two"]})["sifs"][0]
    assert voted["current"]["subsystems"][0]["component_votings"] == {"Transmitter": "2oo2"}


@pytest.mark.parametrize(
    ("columns", "rows", "cause"),
    [
        (HIGH | {"bypass_per_proof_test": ["", "", "", "4 h"]}, None, "row 5, column N"),
        (HIGH | {"fixed_pfd": ["", "", "", 0.01]}, table({(5, "K"): ""}), "row 5"),
        (HIGH | {"Mode of demand": ["", "", "", "Low"]}, None, "Keep one"),
        ({"Demand mode": ["", "", "", "High (see HAZOP)"]}, None, "row 5, column M"),
        ({"Target PFH": ["", "", "", 1e-6]}, None, 'needs demand_mode = "high"'),
        ({"component_voting": ["", "", "", "2oo2"]}, None, "beta is missing"),
    ],
)
def test_a_function_that_would_look_safer_without_a_cell_is_not_judged(
    run_json, columns, rows, cause
):
    printed = run_json("plant", with_columns(columns, rows), "--out", ".")
    other, sif = printed["sifs"]
    assert figures(printed) == [figures(planned())[0], [None] * 4]
    assert other["to_check"] == []
    assert any("is not judged" in each and cause in each for each in sif["to_check"])
    assert printed["totals"]["not_judged"] == ["Level 2"]
    assert openpyxl.load_workbook("plant.xlsx")["Functions"]["B3"].value == "check"
    assert not Path("studies/Level-2.toml").exists()


@pytest.mark.parametrize(
    ("name", "after", "line"),
    [
        (
            "strategies.csv",
            6,
            "Total,,,36,,,,48,20,2700,9000,,4900,440,48700,,,,500,,,98,4000,,,6,85,50",
        ),
        ("demand-mode.csv", 1, ",,,-,,,,-,-"),
        ("demand-mode.csv", 2, ",,,-,,,,-,-"),
    ],
)
def test_a_sum_of_every_column_and_a_row_of_dashes_are_skipped(name, after, line):
    lines = (REGISTERS / name).read_text("utf-8").splitlines()
    Path(name).write_text("\n".join([*lines[:after], line, *lines[after:]]), "utf-8")
    plant = sifopt.plan_plant(name)
    assert plant.sifs == sifopt.plan_plant(REGISTERS / name).sifs
    assert any(w.startswith("Skipped as") and f"row {after + 1} " in w for w in plant.warnings)
