"""Tables laid out as people do: each gives the plain table's documents, or a named doubt."""

from math import expm1
from pathlib import Path

import pytest

from sifopt.plant.running import prepare
from sifopt.register import reading
from sifopt.register.choices import Choices
from sifopt.register.grid import Doubt
from tests.builders import CASES
from tests.registers import HEADER, save, table, with_columns

pytestmark = pytest.mark.usefixtures("run")
REGISTERS = CASES / "registers"


def read(rows, **choices):
    file = rows if isinstance(rows, str | Path) else save(rows)
    return prepare(reading.read_register(Path(file), choices=Choices(**choices)), None)[0]


def documents(register):
    assert [each.faults for each in register.functions] == [[]] * len(register.functions)
    return [each.document for each in register.functions]


def doubts(register):
    return [" ".join(each.to_check) for each in register.functions]


def assert_clean(register, plain=None):
    assert documents(register) == documents(read(plain or table()))
    assert not any(doubts(register))


def row(**cells):
    return [cells.get(letter, "") for letter in "ABCDEFGHIJKL"]


def with_row(after, *more):
    rows = table()
    return [*rows[:after], *more, *rows[after:]]


@pytest.mark.parametrize(
    ("after", "extra", "kind"),
    [
        (4, row(J="Subtotal", K=600.5), "total"),
        (4, row(J="Valve total", K="600.5 FIT"), "total"),
        (4, row(D="Total Überdruck 1", I=2000, K=1400.5), "total"),
        (4, row(A="Überdruck 1 Total", K=1400), "total"),
        (4, row(A="Überdruck 1", D="Valve", E="1oo1", J="Sub-total:", K=600.5), "total"),
        (2, row(J="Zwischensumme", K=800), "total"),
        (5, row(A="Grand total", I=2100, K=7400.5), "total"),
        (5, row(A="Total cost", I=2100), "total"),
        (5, row(H="Sum", K=7400.5), "total"),
        (5, row(K=7400.5), "total"),
        (5, row(B="Note 1: rates from OREDA"), "note"),
        (2, row(J="Note: replaced in 2019"), "note"),
        (2, row(A="Note 2: see the data sheet"), "note"),
        (5, row(J="* from the maker's safety manual"), "note"),
        (5, row(A="Prepared by:", B="JS", D="Date:", E="2024-01-31"), "note"),
        (5, row(B="Checked by:", C="JS", J="Date:", K="2024-01-31"), "note"),
        (5, row(F="Page 1 of 2"), "note"),
        (5, row(C="Acme Refining"), "note"),
    ],
)
def test_totals_and_notes_are_skipped_and_listed(after, extra, kind):
    register = read(with_row(after, extra))
    assert_clean(register)
    assert f"Skipped as a {kind}: row {after + 1} " in register.warnings[0]


@pytest.mark.parametrize(
    ("name", "rate", "doubted"),
    [
        ("Total flow meter", 150, False),
        ("Sum amplifier", 70, False),
        ("Note 1 relay", 70, False),
        ("* Relay", 70, False),
        ("Total flow meter", 600.5, True),
        ("Total", 70, True),
    ],
)
def test_a_device_is_never_dropped_for_its_name(name, rate, doubted):
    register = read(with_row(4, row(J=name, K=rate)))
    assert documents(register)[0]["subsystem"][1]["component"][2]["name"] == name
    assert [bool(each) for each in doubts(register)] == [doubted, False]


@pytest.mark.parametrize("extra", [row(D="Total", K=70), row(K=600.5), row(J="* Relay")])
def test_a_skipped_row_that_could_be_a_device_is_in_doubt(extra):
    first, second = doubts(read(with_row(4, extra)))
    assert ("row 5" in first, second) == (True, "")


def test_a_function_may_be_called_total():
    register = read(table({(5, "A"): "Total"}))
    assert [each["name"] for each in documents(register)] == ["Überdruck 1", "Total"]


def test_a_device_without_rates_is_no_footnote(run):
    assert "row 6" in run("plant", save(with_row(5, row(J="Relay"))), "--check", status=2).stderr


GERMAN = [
    "Funktion",
    "Ziel",
    "Dauer",
    "Gruppe",
    "Auswahl",
    "Intervall",
    "Heute",
    "Faktor",
    "Kosten",
    "Gerät",
    "Rate",
    "Grad",
]
TOP = ["SIF", "Target", "Mission time", "Subsystem", "Voting", "Intervals (months)", ""]
TOP += ["Beta", "Shutdown cost", "Component", "Failure rate (FIT)", "Coverage (%)"]
LOW = ["", "SIL", "(y)", "", "", "PTI", "Current PTI", "%", "", "", "λDU", "Proof test"]
BAND = row(A="General", D="Equipment", K="Failure rates (FIT)")


@pytest.mark.parametrize(
    "head",
    [
        [TOP, LOW],
        [BAND, [each.removesuffix(" (FIT)") for each in HEADER]],
        [HEADER, GERMAN],
        [GERMAN, HEADER],
        *(
            [[form.format(own, other) for own, other in zip(HEADER, GERMAN, strict=True)]]
            for form in ("{} / {}", "{1}\n{0}", "{1} - {0}", "名称 {}")
        ),
    ],
)
def test_two_rows_and_two_languages(head):
    assert_clean(read([["Site register"], [], *head, *table()[1:4], *head, table()[4]]))


def test_a_page_break_may_repeat_the_titles():
    head = [["Site register", "Rev 7"], row(A="General", D="Equipment"), HEADER]
    assert_clean(read([*head, *table()[1:3], *head, *table()[3:]]))


def test_a_scale_is_not_taken_for_a_translation():
    columns = {f"{key} / k€": [1, 1, "", 1] for key in ("repair_cost", "price", "overhaul_cost")}
    assert "repair_cost" not in documents(read(with_columns(columns)))[0]["subsystem"][0]


@pytest.mark.parametrize(
    "columns",
    [
        {"Function": ["Trip"] * 4},
        {"Device": ["3051S", "", "", ""]},
        {"Model": ["3051S", 3051, "", ""]},
        {"Type": ["Radar", "Ball", "", ""]},
        {"MooN": ["1oo2", "", "", ""]},
        {"Flow rate": [5] * 4, "Target date": [2030] * 4, "Rate source": ["OREDA"] * 4},
    ],
)
def test_an_ordinary_extra_column_is_listed(columns):
    register = read(with_columns(columns))
    assert_clean(register)
    assert f'Unused columns: M "{next(iter(columns))}"' in register.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Proof test effectiveness", "70 %"),
        ("Failure rate", 900),
        ("Required risk reduction", 500),
        ("lamda_dd", 900),
        ("PTI (y)", 3),
        ("Proof test cost in k€", 2),
        ("Mean time to repair", 72),
        ("SIL (LOPA)", 3),
        ("Overhaul", "2019-05-01"),
    ],
)
def test_an_unused_column_that_may_matter_is_in_doubt_until_set_aside(header, cell):
    file = with_columns({header: ["", cell, cell, ""]})
    first, second = read(file).functions
    assert (len(first.to_check), second.to_check) == (1, [])
    assert f'row 3, column M "{header}"' in first.to_check[0]
    assert_clean(read(file, columns={header: "none"}))


def test_a_row_for_each_voted_tag_is_in_doubt():
    rows = with_row(2, row(J="PT-1B", K=810))
    rows[1][9] = "PT-1A"
    assert '"PT-1A" and "PT-1B" look like the voted channels' in doubts(read(rows))[0]
    placed = [[*cells, n] for cells, n in zip(rows, ["channels", 1, 2, "", "", ""], strict=True)]
    assert not any(doubts(read(placed)))


LONG = [
    ["SIF", "SIL", "Mission (y)", "Subsystem", "Voting", "PTI (mo)", "Component", "λDU"],
    ["F1", 2, 15, "Sensor", "1oo1", 12, "PT-1", "600 FIT"],
    ["", "", "", "FE", "1oo1", 6, "XV-1", "0.01 /y"],
]
WIDE = ["F1", 2, 15, "PT-1", "1oo1", 12, 600, "XV-1", "1oo1", 6, 0.01]


def wide_header(form):
    units = {"Sensor": "FIT", "FE": "/y"}
    return LONG[0][:3] + [
        form.format(label, key)
        for label, unit in units.items()
        for key in ("Tag", "Voting", "PTI (mo)", f"λDU ({unit})")
    ]


@pytest.mark.parametrize(
    "head",
    [
        *([wide_header(form)] for form in ("{} {}", "{1} - {0}", "{1} [{0}]", "{}_{}")),
        [row(D="Sensor", H="FE")[:11], wide_header("{1}")],
        [
            row(A="SIF", B="SIL", C="Mission (y)", D="Sensor", H="FE"),
            [""] * 3 + wide_header("{1}")[3:],
        ],
        [[{3: "Sensor", 7: "FE"}.get(i, each) for i, each in enumerate(wide_header("{1}"))]],
    ],
)
def test_a_wide_table_gives_the_long_one(head):
    assert_clean(read([*head, WIDE, ["Total", *[""] * 5, 600]]), LONG)


def test_a_wide_workbook_is_planned(run_json):
    # Each subsystem has the mean of 1 - exp(-rate t) over a year, and their PFDs add.
    exposures = [fit * 1e-9 * 8760 for fit in (600, 120, 1350)]
    expected = sum(1 + expm1(-each) / each for each in exposures)
    (sif,) = run_json("plant", REGISTERS / "wide.xlsx")["sifs"]
    assert sif["current"]["pfd_avg"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("more", "doubted"),
    [
        (["FE tag", "FE λDU (FIT)"], False),
        (["FE solenoid tag", "FE solenoid λDU (FIT)"], False),
        (["Solenoid", "Solenoid λDU (FIT)"], True),
    ],
)
def test_several_components_in_a_group(more, doubted):
    register = read([wide_header("{} {}") + more, [*WIDE, "SV-1", 300]])
    assert bool(doubts(register)[0]) == doubted
    assert documents(register) == documents(read([*LONG, [*[""] * 6, "SV-1", "300 FIT"]]))


def test_a_wide_tables_messages_name_the_real_cell(run_json):
    rows = [wide_header("{} {}"), [*WIDE[:9], "soon", 0.01], ["F2", *WIDE[1:7]]]
    bad, short = run_json("plant", save(rows), "--check", status=2)["sifs"]
    assert 'row 2, column J "FE PTI (mo)"' in bad["error"]
    assert 'row 3: the columns of "FE" are blank' in short["to_check"][0]


def test_an_unlabelled_coverage_is_not_given_to_every_subsystem():
    rows = [[*wide_header("{} {}"), "PTC (%)"], [*WIDE, 70]]
    assert documents(read(rows)) == documents(read(LONG))
    assert '--column "PTC (%)=FE proof_test_coverage"' in doubts(read(rows))[0]
    assert '"PTC (%)" (it names no subsystem)' in read(rows).warnings[0]
    for_all = documents(read(rows, columns={"PTC (%)": "proof_test_coverage"}))[0]["subsystem"]
    assert [each["component"][0]["proof_test_coverage"] for each in for_all] == ["70 %"] * 2
    parts = documents(read(rows, columns={"PTC (%)": "FE proof_test_coverage"}))[0]["subsystem"]
    assert [each["component"][0].get("proof_test_coverage") for each in parts] == [None, "70 %"]


def test_wide_columns_that_are_shared_or_mapped():
    rows = [[*wide_header("{} {}"), "MTTR (h)", "FE effectiveness (%)"], [*WIDE, 8, 70]]
    register = read(rows, columns={"FE effectiveness": "proof_test_coverage"})
    parts = documents(register)[0]["subsystem"]
    assert [each["mttr"] for each in parts] == ["8 h"] * 2
    assert [each["component"][0].get("proof_test_coverage") for each in parts] == [None, "70 %"]


@pytest.mark.parametrize(
    ("doubt", "doubted"),
    [
        (Doubt(1, 7, "?"), [True, False]),  # the header of a column that only the first uses
        (Doubt(1, None, "?"), [True, True]),
        (Doubt(5, None, "?"), [False, False]),  # a total
        (Doubt(6, 0, "?"), [False, True]),  # a heading
        (Doubt(2, 12, "?"), [False, False]),  # an unused cell
    ],
)
def test_which_functions_a_doubt_reaches(monkeypatch, doubt, doubted):
    rows = with_row(4, row(J="Total", K=600.5), row(A="Level 2"))
    rows[-1][0] = ""
    grid = reading.read_delimited(Path(save(rows)).read_bytes(), "r.csv", None)
    grid.doubts.append(doubt)
    monkeypatch.setattr(reading, "read_delimited", lambda *_: grid)
    assert [bool(each) for each in doubts(read(rows))] == doubted


@pytest.mark.parametrize(
    ("header", "cost"),
    [
        ("Spend in k€", 2000),
        ("kEUR per test", 2000),
        ("Spend in thousands of EUR", 2000),
        ("Spend (EUR)", 2),
        ("Spend 2000", 2),
    ],
)
def test_a_mapped_column_keeps_its_multiplier(header, cost):
    register = read(with_columns({header: [2, 2, "", 2]}), columns={header: "proof_test_cost"})
    assert float(documents(register)[0]["subsystem"][0]["proof_test_cost"]) == cost


@pytest.mark.parametrize("header", ["Spend in 1000 EUR", "k€ (all in)"])
def test_a_mapped_column_never_loses_its_multiplier(run_json, header):
    file = with_columns({header: [2, 2, "", 2]})
    record = run_json("plant", file, "--column", f"{header}=proof_test_cost", "--check", status=2)
    assert "column M" in record["sifs"][0]["error"]


def test_a_scaled_unit_needs_no_brackets():
    rows = [[*LONG[0][:-1], "λDU in 1e-6/h"], [*LONG[1][:-1], 0.6]]
    assert documents(read(rows)) == documents(read([[*LONG[0][:-1], "λDU (1e-6/h)"], rows[1]]))


def test_a_unit_is_no_part_of_a_label():
    rows = [[*wide_header("{1} - {0}"), "PTC (%) - FE"], [*WIDE, 70]]
    final = documents(read(rows))[0]["subsystem"][1]
    assert (final["name"], final["component"][0]["proof_test_coverage"]) == ("FE", "70 %")


def test_a_refusal_says_how_a_loose_header_was_taken(run):
    file = save(table({(1, "A"): "Ref", (1, "J"): "Tag No"}))
    assert 'J "Tag No" is taken for the sif' in run("plant", file, status=2).stderr
