from pathlib import Path

import openpyxl
import pytest

import sifopt
from tests.builders import study, subsystem
from tests.registers import HEADER, save, table


@pytest.fixture
def clean(run_json):
    return run_json("plant", save(table()))["sifs"]


def workbook(rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    sheet = book.create_sheet("SIFs")
    for row in rows:
        sheet.append([None if cell == "" else cell for cell in row])
    change(sheet)
    book.save("r.xlsx")
    return "r.xlsx"


def test_a_register_gives_what_the_same_study_gives(clean):
    sensors = subsystem(
        {"name": "Transmitter", "lambda_du": "800 FIT", "proof_test_coverage": 0.9},
        name="Sensors",
        voting="1oo2",
        beta=0.075,
        proof_test_interval=["1 y", "2 y", "3 y"],
        current={"proof_test_interval": "1 y"},
    )
    parts = [
        {"name": name, "lambda_du": f"{fit} FIT", "proof_test_coverage": 0.95}
        for name, fit in (("Gate", 450.5), ("Pilot", 150))
    ]
    valve = subsystem(
        parts,
        name="Valve",
        shutdown_cost=2000,
        proof_test_interval=["6 mo", "1 y", "2 y"],
        current={"proof_test_interval": "6 mo"},
    )
    result = sifopt.optimize(study(sensors, valve, mission_time="12 y", target_sil=2))
    assert [sif["name"] for sif in clean] == ["Überdruck 1", "Level 2"]
    assert (clean[0]["recommended"], clean[0]["current"]) == (
        result.recommended.to_dict(),
        result.current.to_dict(),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_encodings_delimiters_and_decimal_commas(run_json, clean, encoding, delimiter):
    rows = table({(2, "H"): "7,5", (3, "K"): "450,5"})
    assert run_json("plant", save(rows, "v.csv", delimiter, encoding))["sifs"] == clean


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1251", "Высокое давление в сепараторе"), ("cp1250", "Wysokie ciśnienie w złączu")],
)
def test_other_code_pages(run_json, encoding, name):
    file = save(table({(2, "A"): name}), encoding=encoding)
    assert run_json("plant", file)["sifs"][0]["name"] == name
    assert run_json("plant", file, "--encoding", encoding)["warnings"] == []


def test_titles_gaps_synonyms_and_extra_columns(run_json, clean):
    header = [
        "Tag",
        "SIL Target",
        "Mission Time [years]",
        "SUB-SYSTEM",
        "MooN",
        "PTI, mo",
        "Current PTI (mo)",
        "β %",
        "Shutdown cost",
        "Device",
        "λDU (1e-9/h)",
        "PTC (%)",
        "Remarks",
        "lamda_s",
    ]
    rows = table(
        {
            (2, "B"): "SIL 2",
            (3, "H"): " N/A ",
            (4, "A"): "überdruck 1 ",
            (4, "D"): "Valve",
            (4, "G"): "0.5 y",
        }
    )
    body = [[*row, "a, b", 1] for row in rows[1:]]
    printed = run_json(
        "plant",
        save(
            [["Site register"], [], header, *body[:2], [""] * 9, header, *body[2:], ["End of list"]]
        ),
    )
    assert printed["sifs"][0]["recommended"]["pfd_avg"] == pytest.approx(
        clean[0]["recommended"]["pfd_avg"], rel=1e-12
    )
    assert printed["sifs"][1]["name"] == "Level 2"
    assert (
        printed["warnings"][0]
        == 'Unused columns: M "Remarks", N "lamda_s" (did you mean lambda_s?).'
    )
    assert '"End of list"' in printed["warnings"][1]


def test_units_on_a_row_of_their_own(run_json, clean):
    split = [[*title.replace(")", "").split(" ("), ""][:2] for title in HEADER]
    assert run_json("plant", save([*zip(*split, strict=True), *table()[1:]]))["sifs"] == clean


def test_a_workbook_with_percent_and_merged_cells(run_json, clean):
    def as_people_do(sheet):
        for cell, share in (("H2", 0.075), ("L3", 0.95)):
            sheet[cell], sheet[cell].number_format = share, "0.0%"
        for cells in ("A2:A4", "B2:B4", "D3:D4", "L3:L4"):
            sheet.merge_cells(cells)

    assert run_json("plant", workbook(table(), as_people_do))["sifs"] == clean


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {(3, "K"): "1,350", (2, "H"): 7},
            'row 3, column K "lambda_du (FIT)": lambda_du = "1,350" is ambiguous',
        ),
        ({(3, "K"): "1.350", (2, "H"): "7,5", (4, "K"): 1.5}, "row 3, column K"),
        ({(3, "F"): "1|2 y"}, "only some entries have a unit"),
        ({(4, "E"): "1oo2"}, 'row 4, column E "voting": voting = "1oo2" contradicts row 3'),
        ({(4, "H"): 5}, "contradicts row 3, which has a blank"),
        ({(3, "B"): 3}, "contradicts row 2"),
        ({(2, "H"): ""}, 'row 2, column H "beta (%)": beta is missing'),
        ({(4, "J"): ""}, 'row 4, column J "component"'),
        ({(3, "G"): "soon"}, "row 3, column G"),
        ({(4, "L"): "#N/A"}, "row 4, column L"),
    ],
)
def test_a_bad_function_is_listed_with_its_cell_and_the_rest_are_planned(
    run_json, clean, changes, message
):
    bad, good = run_json("plant", save(table(changes)), status=2)["sifs"]
    assert message in bad["error"]
    assert len(bad["error"].splitlines()) == 1
    assert (bad["recommended"], good) == (None, clean[1])


def test_a_workbooks_mistakes_name_the_sheet(run):
    rows = table({(1, "K"): "lambda_du", (3, "I"): "=1000*2"})
    printed = run("plant", workbook(rows), status=2).stderr
    assert (
        'r.xlsx, sheet "SIFs", row 2, column K "lambda_du": lambda_du = 800 has no unit' in printed
    )
    assert (
        'row 3, column I "shutdown_cost": shutdown_cost = a formula with no stored result'
        in printed
    )


def test_shifted_cells_and_scaled_money_are_not_misread(run):
    rows = table()
    rows[2].append(5)
    assert "row 3: has more cells than the header" in run("plant", save(rows), status=2).stderr
    assert (
        "not a plain number"
        in run("plant", save(table({(1, "I"): "shutdown_cost (EUR x 100)"})), status=2).stderr
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["a", "b"]], "no row looks like a header"),
        ([HEADER], "no rows under its header"),
        (table({(1, "D"): "area"}), "there is no subsystem column"),
    ],
)
def test_a_file_that_is_no_register_is_refused(run, rows, message):
    assert message in run("plant", save(rows), status=2).stderr


def test_a_damaged_workbook_is_refused(run):
    Path("cut.xlsx").write_bytes(Path(workbook(table())).read_bytes()[:900])
    assert "cannot be read as a workbook" in run("plant", "cut.xlsx", status=2).stderr


@pytest.mark.parametrize("file", ["r.xlsx", "r.csv"])
def test_the_template_is_the_starter_study(run, run_json, file):
    run("new", file)
    run("new", "s.toml")
    assert (
        run_json("plant", file)["sifs"][0]["recommended"]
        == run_json("optimize", "s.toml")["recommended"]
    )


def test_one_stray_byte_does_not_garble_a_utf8_file(run):
    content = Path(save(table({(2, "A"): "Überdruck ä ö ü"}))).read_bytes()
    Path("r.csv").write_bytes(content.replace(b"Float", b"Fl\xf6at"))
    assert "line 5 is not text in utf-8" in run("plant", "r.csv", status=2).stderr


@pytest.mark.parametrize("cell", ["-", "#REF!", "Area 2", "Überdruck l"])
def test_a_stray_name_never_leaves_part_of_a_function_to_pass(run_json, cell):
    first = run_json("plant", save(table({(3, "A"): cell})), status=2)["sifs"][0]
    assert "row 3, column A" in first["error"]


@pytest.mark.parametrize("marks", [['"a', "", "", ""], ["", '"', '"', ""], ["", "", "", '"a']])
def test_an_unclosed_quote_never_swallows_a_row(run, marks):
    lines = [
        ",".join(map(str, [*row, mark]))
        for row, mark in zip(table(), ["source", *marks], strict=True)
    ]
    Path("r.csv").write_text("\n".join(lines), "utf-8")
    assert "Close the quote" in run("plant", "r.csv", status=2).stderr


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (table({(3, "F"): "6,12"}), "is ambiguous"),
        (table({(3, "I"): "$2000", (5, "I"): "100 €"}), "Use one currency"),
        ([*table()[:4], table({(1, "K"): "lambda_du (FPMH)"})[0], table()[4]], "second header"),
        ([*table()[:4], [*table()[4], ""]], "more cells than the header"),
        (table({(1, "F"): "Test interval (PST) (mo)"}), "proof_test_interval is missing"),
    ],
)
def test_what_could_be_misread_is_refused(run, rows, message):
    assert message in run("plant", save(rows), status=2).stderr


def test_a_workbook_is_read_as_it_is_shown(run_json, clean):
    def show_years(sheet):
        sheet["G5"], sheet["G5"].number_format = 4, '0 "years"'

    assert run_json("plant", workbook(table(), show_years))["sifs"] == clean
    named = run_json("plant", workbook(table({(3, "A"): "=A2"})), status=2)["sifs"]
    assert [sif["error"] is None for sif in named] == [False, True]


def test_notes_positions_and_trailing_blank_rows_change_nothing(run_json, clean):
    notes = ["Position", "a, b, c,\nd, e", "Field", "Field", ""]
    rows = [[*row, note] for row, note in zip(table(), notes, strict=True)]
    assert run_json("plant", save(rows + [[""] * 13] * 250_000))["sifs"] == clean


def test_a_fraction_in_a_percent_column_is_named(run_json):
    assert "below 1 in row 2" in run_json("plant", save(table({(2, "H"): 0.1})))["warnings"][0]
