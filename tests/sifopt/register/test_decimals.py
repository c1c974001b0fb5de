import csv
from pathlib import Path

import pandas as pd
import pytest

from sifopt.errors import StudyError
from sifopt.register.cells import study_value
from sifopt.register.decimals import convention_of
from sifopt.register.grid import Grid
from sifopt.register.headers import columns_of
from sifopt.register.reading import read_register
from sifopt.study.validation import validate
from tests.registers import save, table, with_columns

pytestmark = pytest.mark.usefixtures("run")
CASES = Path(__file__).parents[2] / "cases" / "registers"
RATE, COST, BETA = "lambda_du (FIT)", "shutdown_cost", "beta (%)"
HOURS, DAYS = "proof_test_interval (h)", "partial_test_interval (d)"


def convention(cells, decimal=None, kind=","):
    """Of one row, given by header. ``kind`` is its delimiter, or "xlsx"."""
    grid = Grid("r", {2: list(cells.values())}, semicolons=kind == ";", delimited=kind != "xlsx")
    return convention_of(grid, columns_of(list(cells)), grid.rows, decimal)


def first(cells, decimal=None, kind=","):
    """The first cell's value, and the doubts on the row."""
    found = convention(cells, decimal, kind)
    value = study_value(next(iter(cells.values())), columns_of(list(cells))[0], found)
    return value, [each.reason for each in found.doubts]


def studies(register):
    functions = read_register(Path(register) if isinstance(register, str) else register).functions
    assert [each.faults + each.to_check for each in functions] == [[]] * len(functions)
    return [validate(each.document, "") for each in functions]


@pytest.mark.parametrize("kind", [",", ";", "xlsx"])
@pytest.mark.parametrize(
    ("cells", "value"),
    [
        ({RATE: "1,350", BETA: "7.5"}, "1350 FIT"),
        ({RATE: "1.350", BETA: "7,5"}, "1350 FIT"),
        ({RATE: "1,350", BETA: "7,5"}, "1.350 FIT"),
        ({RATE: "1.125", BETA: "7.5"}, "1.125 FIT"),
        ({RATE: "1.350", "pfd": "2,00E-04"}, "1350 FIT"),
        ({RATE: "1,350", COST: "1,250,000"}, "1350 FIT"),
        ({RATE: "1.350", COST: "40.000 €"}, "1350 FIT"),
        ({"λDU (1e-9/h)": "1,350", BETA: "7.5"}, "1350 x10^-9/h"),
        ({"λDU (1/h)": "1.350×10^-6", BETA: "7.5"}, "1.350×10^-6 1/h"),
        ({"λDU (1/h)": "1.350E-06", BETA: "7,5"}, "1.350E-06 1/h"),
        ({COST: "50,000"}, "50000"),
        ({COST: "2.500,- €", BETA: "7,5"}, "2500"),
        ({COST: "1,250 M€", BETA: "7,5"}, "1250000"),
        ({"shutdown_cost (kEUR)": 1.125}, "1125"),
        ({"shutdown_cost (k€)": "2500 €"}, "2500"),
        ({"shutdown_cost (T€)": "40"}, "40000"),
        ({"mttr": "1.000 h", BETA: "7,5"}, "1000 h"),
        ({HOURS: "4,380|8,760", BETA: "7.5"}, ["4380 h", "8760 h"]),
        ({HOURS: "1.000..8.760", BETA: "7,5"}, {"min": "1000 h", "max": "8760 h"}),
        ({HOURS: '{min="1.000 H", max="2 y"}', BETA: "7,5"}, {"min": "1000 H", "max": "2 y"}),
        ({"pfd": "8.760 h=3,1e-5"}, {"8760 h": "3,1e-5"}),
        ({DAYS: "0|30|Quarterly"}, ["none", "30 d", "Quarterly"]),
        ({DAYS: 0.0}, "none"),
    ],
)
def test_what_the_file_settles_is_read_with_no_doubt(cells, value, kind):
    assert first(cells, kind=kind) == (value, [])


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({RATE: "1,350"}, ","),
        ({RATE: "1.350"}, ";"),
        ({RATE: "1.350", BETA: "7.5"}, ";"),
        ({RATE: "1.350", BETA: "7,5", "mttr (h)": "0.5"}, ","),
        ({RATE: "1,350", BETA: "7.5 %"}, "xlsx"),  # a percent cell has a point in any language
        ({RATE: "1,350", "Clause": "3.2", "source": "Table 4.1"}, ","),
        ({COST: "50,000", BETA: "7,5"}, ";"),
        ({"lambda_du (FPMH)": "1.350", BETA: "7,5"}, ";"),
    ],
)
def test_what_is_unsettled_and_was_refused_offers_the_option(cells, kind):
    with pytest.raises(ValueError, match=r"is ambiguous .* --decimal"):
        first(cells, kind=kind)


@pytest.mark.parametrize(
    "cells",
    [
        {RATE: "1.350", "lambda_s (FIT)": "600"},
        {RATE: "1.350", "mttr": "0.5 d"},
        {COST: "2.500", BETA: "7.5"},
        {"mttr": "1.000 h", "mission_time (y)": "1.125"},
        {"λDU (1e-9/h)": "1,350"},
    ],
)
def test_what_is_unsettled_and_opened_has_a_doubt_on_that_cell_alone(cells):
    (doubt,) = convention(cells).doubts
    assert doubt[:2] == (2, 0)
    assert "--decimal" in doubt.reason
    assert next(iter(cells.values())).replace(",", ".") in first(cells)[0]


@pytest.mark.parametrize(
    "cells",
    [
        {"lambda_du (FPMH)": "1.125", "mission_time (y)": "12.125", "PTC (%)": "99.875"},
        {RATE: "600.000", COST: "300.000", "mttr (h)": "0.500"},
    ],
)
def test_three_decimals_that_are_plainly_decimals_draw_no_doubt(cells):
    value, doubts = first(cells)
    assert (value.split()[0], doubts) == (next(iter(cells.values())), [])


def test_a_comma_between_intervals_is_never_one_number_in_silence():
    for decimal in (",", ".", None):
        with pytest.raises(ValueError, match="between two intervals"):
            first({DAYS: "90,180"}, decimal)
    assert "may be two" in first({DAYS: "30,45"})[1][0]


def test_the_option_decides_and_cells_against_it_are_in_doubt():
    assert first({RATE: "1.350"}, ",") == ("1350 FIT", [])
    assert first({RATE: "1.350"}, ".", ";") == ("1.350 FIT", [])
    assert first({"PTC": "99.875 %"}, ",", "xlsx") == ("99.875 %", [])
    value, (doubt,) = first({RATE: "450.5"}, ",")
    assert (value, 'against --decimal ","' in doubt) == ("450.5 FIT", True)
    with pytest.raises(StudyError, match="no decimal mark"):
        convention({RATE: "1"}, "comma")


def test_the_convention_says_how_it_was_decided():
    assert str(convention({RATE: "1.350", BETA: "7,5"})) == 'decimal comma: shown by "7,5" in B2'
    assert str(convention({RATE: "1"}, ".")) == "decimal point: given by --decimal"
    assert str(convention({RATE: "1.5", BETA: "7,5"})) == (
        'decimal mark not settled: "1.5" in A2 suggests a point, and "7,5" in B2 a comma'
    )


@pytest.mark.parametrize("zero", [0.0, "0", "0,00E+00", "0 FIT"])
def test_a_dangerous_rate_of_zero_is_in_doubt_and_a_safe_one_is_noted(zero):
    found = convention({RATE: zero, "λDD (FIT)": zero, "lambda_s (FIT)": "0.5", COST: zero})
    assert [(each.column, "exactly 0" in each.reason) for each in found.doubts] == [(0, True)]
    assert 'exactly 0 in column B "λDD (FIT)", row 2.' in found.notes[0]


@pytest.mark.parametrize(
    ("header", "cell", "doubts"),
    [
        (BETA, 0.1, 1),
        ("PTC (%)", "0,9", 1),
        ("beta_range (%)", "0.02|5", 1),
        (BETA, 0.5, 0),
        (BETA, "0.1 %", 0),
        ("beta", 0.1, 0),
    ],
)
def test_a_percentage_that_may_be_a_fraction(header, cell, doubts):
    assert ["may be a fraction" in each for each in first({header: cell})[1]] == [True] * doubts


@pytest.mark.parametrize("language", ["de", "fr", "us"])
def test_the_template_as_libreoffice_saves_it(run, language):
    run("new", "r.xlsx")
    assert studies(CASES / f"template-{language}.csv") == studies("r.xlsx")


def test_points_between_thousands_in_a_file_with_commas():
    path = CASES / "de-comma-thousands.csv"
    with path.open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    clean = studies(save([header, *([cell.replace(".", "") for cell in row] for row in rows)]))
    assert studies(path) == studies(pd.DataFrame(rows, columns=header)) == clean
    assert '"80.000" in D2 is 80000' in read_register(path).warnings[0]


def test_a_doubt_reaches_only_its_function(run_json):
    rows = table({(2, "H"): 7, (3, "K"): 450, (5, "K"): "6.000"})
    clean, doubted = run_json("plant", save(rows))["sifs"]
    assert clean["to_check"] == []
    assert 'row 5, column K "lambda_du (FIT)": 6.000 is read as 6,' in doubted["to_check"][0]


@pytest.mark.parametrize("delimiter", ";,~")
def test_excels_line_that_names_the_delimiter(delimiter):
    content = Path(save(table(), delimiter=delimiter)).read_bytes()
    Path("sep.csv").write_bytes(f"\ufeffsep={delimiter}\r\n".encode() + content)
    assert studies("sep.csv") == studies(save(table()))


def test_a_chinese_register_is_not_taken_for_korean():
    path = Path(save(table({(2, "A"): "分离器高压"}), encoding="gbk"))
    assert read_register(path).functions[0].name == "分离器高压"


@pytest.mark.parametrize(
    ("header", "cell", "doubted"),
    [
        ("wear_per_partial_test", "0,00", True),
        ("wear_per_partial_test", "0.0%", True),
        ("partial_test_trip_probability", 1.0, True),
        ("wear_per_partial_test", "1", True),
        ("wear_per_partial_test (%)", "1", False),
        ("wear_per_partial_test", "0", False),
        ("wear_per_partial_test", "0.00E+00", False),
    ],
)
def test_a_small_share_that_a_spreadsheet_may_have_changed_is_doubted(header, cell, doubted):
    assert bool(first({header: cell})[1]) == doubted


def test_an_empty_column_in_thousands_names_no_currency():
    columns = {"currency": ["EUR", "", "", "EUR"], "price (kUSD)": ["", "-", "", ""]}
    assert [each.economics.currency for each in studies(with_columns(columns))] == ["EUR"] * 2
    with pytest.raises(StudyError, match="EUR and USD"):
        studies(with_columns(columns | {"price (kUSD)": ["", "5", "", ""]}))


def test_a_stray_zero_byte_does_not_make_a_file_utf_16():
    assert [each.target_sil for each in studies(save(table({(2, "J"): "Transmitter\0"})))] == [2, 1]
