"""What a person sees in a workbook. Each is compared with the same register as CSV."""

import datetime
import re
import shutil
import zipfile
from pathlib import Path

import odfdo
import openpyxl
import pandas
import pytest

from sifopt.errors import StudyError
from sifopt.register.grid import column_letters
from sifopt.register.reading import read_register
from sifopt.register.workbook import read_workbook
from sifopt.study import capacity
from sifopt.study.quantities import split_unit
from tests.registers import HEADER, ROWS, save, table
from tests.workbooks import STRUCK, written

#: LibreOffice made formatted.ods and .xls from formatted.xlsx, and the locked ones with a password.
CASES = Path(__file__).parents[2] / "cases" / "registers"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(name, **options):
    return read_register(Path(name), **options)


def parsed(value):
    """A document with each figure as a number and its unit, however it was spelt."""
    if isinstance(value, dict):
        return {key: parsed(each) for key, each in value.items()}
    if isinstance(value, list):
        return list(map(parsed, value))
    try:
        return split_unit(value, "", "")
    except ValueError:
        return value


def documents(register):
    assert [each.faults for each in register.functions] == [[], []]
    return [parsed(each.document) for each in register.functions]


def clean(changes=None):
    return documents(read(save(table(changes))))


def doubts(register):
    """Without the file and the sheet."""
    return [
        reason.removeprefix(f"{register.origin}, ")
        for each in register.functions
        for reason in each.to_check
    ]


def rewritten(source, *changes):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile("changed", "w") as new:
        for part in old.namelist():
            content = old.read(part)
            for before, after in changes:
                content = content.replace(before, after)
            new.writestr(part, content)
    return "changed"


def strict(source):
    return rewritten(
        source,
        *(
            (
                b"schemas.openxmlformats.org/%s/2006/%s" % names,
                b"purl.oclc.org/ooxml/%s/%s" % names,
            )
            for names in ((b"spreadsheetml", b"main"), (b"officeDocument", b"relationships"))
        ),
        (b"<workbook ", b'<workbook conformance="strict" '),
    )


@pytest.mark.parametrize("kind", ["xlsx", "strict", "ods", "xls"])
def test_every_format_shows_the_same_whatever_the_files_name(kind):
    source = strict(CASES / "formatted.xlsx") if kind == "strict" else CASES / f"formatted.{kind}"
    register = read(shutil.copy(source, "register.csv"))
    assert documents(register) == clean({(5, "G"): "4 years"})
    partly, wholly, hidden = doubts(register)
    assert partly.startswith("row 2, column K")
    assert '"600" is struck out in "600 800", which was read as "800"' in partly
    assert wholly.startswith("row 3, column K")
    assert "this cell is struck out, but was counted" in wholly
    assert hidden.startswith("row 4")
    assert "this row is hidden or filtered out, but was counted" in hidden
    notes = " ".join(register.warnings)
    assert '"Rev A" looks like a register too, but is hidden' in notes
    assert ("cannot see formulas" in notes) == (kind == "xls")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda b, s: None, []),
        (lambda b, s: s.write_row(3, 0, ROWS[2], b.add_format(STRUCK)), ["4"]),
        (lambda b, s: s.set_row(2, 0), ["3"]),
        (lambda b, s: s.set_column("H:H", options={"hidden": True}), ["H1", "H2"]),
        (lambda b, s: s.write("H1", HEADER[7], b.add_format(STRUCK)), ["H1"]),
        (lambda b, s: s.write("H1", "beta_x000D_\r\n(%)"), []),
        (
            lambda b, s: s.merge_range("L3:L4", 95, b.add_format(STRUCK)),
            ["L3", "L4"],
        ),
        (
            lambda b, s: s.write_rich_string("F5", "12|", b.add_format(STRUCK), "24", "|48"),
            ["F5"],
        ),
        (
            # The first run has no font of its own, and so is struck with its cell.
            lambda b, s: s.write_rich_string(
                "K5", "1", b.add_format({"bold": True}), "6000", b.add_format(STRUCK)
            ),
            ["K5"],
        ),
        (
            lambda b, s: [
                s.write(cell, cost, b.add_format({"num_format": code}))
                for cell, cost, code in (("I3", 2000, "0 [$€-407]"), ("I5", 100, "[$£-809]0"))
            ],
            ["I5"],
        ),
    ],
)
def test_what_is_struck_or_hidden_is_doubted_and_never_dropped(change, expected):
    register = read(written(change))
    assert documents(register) == clean()
    grid = read_workbook(Path("r.xlsx").read_bytes(), "r.xlsx", None)
    assert [
        f"{'' if column is None else column_letters(column)}{row}" for row, column, _ in grid.doubts
    ] == expected


@pytest.mark.parametrize(
    ("formula", "result", "calculated", "doubt"),
    [
        ("=50*2", 0, False, "may never have been calculated"),
        ("=VLOOKUP(J5,Costs!A:B,2,0)", 0, True, "gives 0"),
        ("='Cost data'!$B$2", 0, True, "gives 0"),
        ("=K5*0", 0, True, None),
        ("=VLOOKUP(J5,Costs!A:B,2,0)", 100, True, None),
    ],
)
def test_a_formulas_zero_is_doubted_if_it_may_stand_for_nothing(formula, result, calculated, doubt):
    def change(book, sheet):
        sheet.write_formula("I3", "=1000*2", None, 2000)
        sheet.write_formula("I5", formula, None, result)

    name = written(change)
    register = read(rewritten(name, (b' fullCalcOnLoad="1"', b"")) if calculated else name)
    assert documents(register) == clean({(5, "I"): result})
    assert [doubt in each for each in doubts(register)] == ([True] if doubt else [])


def test_a_lookup_that_gives_a_blank_is_doubted():
    name = written(
        lambda b, s: s.write_formula("L5", '=IFERROR(VLOOKUP(J5,X:Y,2,0),"")', None, "?")
    )
    (doubt,) = doubts(read(rewritten(name, (b"<v>?</v>", b"<v></v>"))))
    assert doubt.startswith('row 5, column L "proof_test_coverage (%)": this formula gives nothing')


def test_figures_on_two_lines_are_doubted():
    (doubt,) = doubts(read(written(rows=table({(5, "K"): "600\n700"}))))
    assert "several lines" in doubt


def test_a_date_or_an_error_is_refused_as_a_figure_and_kept_as_words():
    book = openpyxl.Workbook()
    day = datetime.datetime(2026, 12, 6)
    changes = {(2, "F"): day, (3, "G"): datetime.time(6), (4, "L"): "#REF!"}
    for row, source in zip(table(changes), ["source", "", "", "", day], strict=True):
        book.active.append([*row, source])
    book.save("r.xlsx")
    first, second = read("r.xlsx").functions
    assert ["is a date or a time" in each for each in first.faults] == [True, True, False]
    assert '"#REF!" is a formula\'s error' in first.faults[2]
    assert second.document["subsystem"][0]["component"][0]["source"] == "2026-12-06 00:00:00"


@pytest.mark.parametrize(
    ("cell", "code"), [("C2", '0"k"'), ("K2", '0" k€"'), ("G2", '0" e-6/h"'), ("B2", '0"k"')]
)
def test_a_scale_that_does_not_suit_its_column_is_doubted_and_not_applied(cell, code):
    book = openpyxl.Workbook()
    for row in table():
        book.active.append(row)
    book.active[cell].number_format = code
    book.save("r.xlsx")
    assert documents(read("r.xlsx")) == clean()
    (doubt,) = doubts(read("r.xlsx"))
    assert "does not suit" in doubt


def test_a_flag_that_ods_keeps_as_a_formula_is_no_uncalculated_zero():
    document = odfdo.Document("spreadsheet")
    sheet = odfdo.Table("Register")
    sheet.set_values([[*row, ""] for row in table()])
    sheet.set_value("M1", "staggered")
    sheet.set_cell("M2", odfdo.Cell(0, formula="of:=FALSE()"))
    document.body.clear()
    document.body.append(sheet)
    document.save("r.ods")
    assert doubts(read("r.ods")) == []
    assert documents(read("r.ods"))[0]["subsystem"][0]["staggered"] == "false"


def test_a_spreadsheet_neither_rounds_nor_misreads_the_template(run):
    run("new", "r.xlsx")
    run("new", "r.csv")
    sheet = openpyxl.load_workbook("r.xlsx")["Register"]
    assert {cell.number_format for row in sheet for cell in row} == {"General"}
    assert not re.search(r",\d+\.\d+,", Path("r.csv").read_text())


def test_a_data_frame_has_its_escapes_and_dates_read_likewise():
    header, *rows = table({(1, "H"): "beta_x000D_\n(%)", (5, "F"): pandas.Timestamp(2026, 12, 6)})
    first, second = read_register(pandas.DataFrame(rows, columns=header)).functions
    assert parsed(first.document) == clean()[0]
    assert "is a date or a time" in second.faults[0]


def test_a_hidden_sheet_is_read_if_it_is_named_or_the_only_register():
    def hide(book, sheet):
        book.add_worksheet("Cover").activate()
        sheet.hide()

    register = read(written(hide))
    assert documents(register) == documents(read("r.xlsx", sheet="SIFs")) == clean()
    assert 'Sheet "SIFs" is hidden, but was read' in register.warnings[1]


def test_a_rule_that_strikes_is_named():
    def rule(book, sheet):
        strike = {"type": "formula", "criteria": "=$K2>900", "format": book.add_format(STRUCK)}
        sheet.conditional_format("A2:L5", strike)

    assert "conditional formats" in read(written(rule)).warnings[0]


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_locked_or_damaged_file_gets_one_line(kind):
    # A locked xlsx is a container of the old kind, with a stream of this name.
    Path("locked.xlsx").write_bytes(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    with pytest.raises(StudyError, match=r"^.*: is protected by a password\. .*$"):
        read("locked.xlsx" if kind == "xlsx" else CASES / f"locked.{kind}")
    Path("cut").write_bytes((CASES / f"formatted.{kind}").read_bytes()[:2000])
    with pytest.raises(StudyError, match=r"^cut: cannot be read as a workbook.*damaged.*$"):
        read("cut")


def test_other_kinds_of_file_are_named():
    Path("page.xls").write_text("<html>\n<table><tr><td>sif</td></tr></table></html>")
    with pytest.raises(StudyError, match="is a web page"):
        read("page.xls")
    with zipfile.ZipFile("binary.xlsb", "w") as binary:
        binary.writestr("xl/workbook.bin", b"")
    with pytest.raises(StudyError, match="is a binary workbook"):
        read("binary.xlsb")


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
@pytest.mark.parametrize("what", ["rows", "columns"])
def test_the_limits_hold_in_every_format(monkeypatch, kind, what):
    monkeypatch.setattr(capacity, f"REGISTER_{what.upper()}", 3)
    with pytest.raises(StudyError, match=f"limit of 3 {what}"):
        read(CASES / f"formatted.{kind}", sheet="SIFs")
