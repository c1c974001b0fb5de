"""More than Sobol, a sheet or a font can hold is handled or refused, never cut in silence."""

import io
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path, image
from matplotlib.figure import Figure
from scipy.stats import qmc
from xlsxwriter.worksheet import Worksheet

import sifopt
from sifopt.errors import Notice
from sifopt.output import fonts, plots, sheets
from sifopt.output.sheets import Sheet, workbook_bytes
from sifopt.study import capacity
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

VALVE = "阀门"


def test_the_limits_are_those_of_the_libraries():
    sheet = Worksheet()
    assert (sheet.xls_rowmax, sheet.xls_colmax, sheet.xls_strmax) == (
        sheets._ROWS,
        sheets._COLUMNS,
        sheets._LONGEST_CELL,
    )
    assert qmc.Sobol.MAXDIM >= capacity.UNCERTAIN_INPUTS


def test_too_many_uncertain_inputs_are_refused(monkeypatch):
    monkeypatch.setattr(capacity, "UNCERTAIN_INPUTS", 3)
    parts = [subsystem({"error_factor": 3}, name=str(i)) for i in range(4)]
    assert sifopt.load(document(*parts[:3])).is_uncertain
    with pytest.raises(sifopt.StudyError, match="4 inputs are uncertain, and the limit is 3"):
        sifopt.load(document(*parts))


def read_back(*written):
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(written)))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book}


@pytest.mark.parametrize(
    ("count", "notes", "names"),
    [(9, 0, 1), (10, 0, 2), (7, 1, 1), (8, 1, 2), (30, 2, 5), (2, 20, 3)],
)
def test_rows_run_on_to_further_sheets(monkeypatch, count, notes, names):
    monkeypatch.setattr(sheets, "_ROWS", 10)
    lines = [f"Note {i}" for i in range(notes)]
    book = read_back(Sheet("Plans", ["n"], ([i] for i in range(count)), lines))
    assert list(book) == ["Plans", *(f"Plans ({i})" for i in range(2, names + 1))]
    assert all(rows[0] == ["n"] and len(rows) <= 10 for rows in book.values())
    cells = [row[0] for rows in book.values() for row in rows[1:]]
    assert [each for each in cells if isinstance(each, int)] == list(range(count))
    assert set(lines) <= set(cells)


def test_columns_run_on_to_further_sheets(monkeypatch):
    monkeypatch.setattr(sheets, "_COLUMNS", 3)
    assert read_back(Sheet("Front", list("abcd"), iter([[1, 2, 3, 4]]))) == {
        "Front": [["a", "b", "c"], [1, 2, 3]],
        "Front (2)": [["a", "d"], [1, 4]],
    }


@pytest.mark.parametrize("text", ["0123456789" * 4000, "𠀀" * 17_000], ids=["long", "two units"])
def test_a_text_too_long_for_a_cell_is_kept_whole(text):
    book = read_back(Sheet("Plans", ["a"], [[text], ["x" * 32_767]], [text]))
    _, (cell,), (fitting,), _, (note,) = book["Plans"]
    assert cell == note
    assert cell.startswith('[In full on the sheet "Long texts", as text 1]')
    assert len(cell.encode("utf-16-le")) <= 2 * 32_767
    assert fitting == "x" * 32_767
    assert "".join(row[2] for row in book["Long texts"][1:]) == text


def forget_fonts():
    fonts._installed.cache_clear()
    font_manager.fontManager._findfont_cached.cache_clear()


@pytest.fixture
def installed(monkeypatch):
    """The computer's font files: none at first, but for matplotlib's own."""
    paths, manager = [], font_manager.fontManager
    own = [each for each in manager.ttflist if Path(each.fname).is_relative_to(get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    forget_fonts()
    yield paths
    forget_fonts()


def solid_font(path):
    """A font in which each letter of the name fills its square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "solid": pen.glyph()}
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(dict.fromkeys(map(ord, VALVE), "solid"))
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=1000, descent=0)
    font.setupNameTable({"familyName": "Solid", "styleName": "Regular"})
    font.setupOS2(usWeightClass=500)
    font.setupPost()
    font.save(path)
    return str(path)


def test_a_name_is_drawn_in_the_font_that_has_it(installed, tmp_path, caplog):
    installed.append(solid_font(tmp_path / "solid.ttf"))
    with warnings.catch_warnings(action="error", category=Notice):
        picture = plots.png(lambda figure: figure.text(0.1, 0.3, VALVE, size=72), (3, 2))
    black = np.sum(image.imread(io.BytesIO(picture))[..., 0] < 0.5)
    # Two squares of an inch, at 130 dots an inch; an edge may move by a dot.
    assert black == pytest.approx(2 * 130**2, rel=0.03)
    assert not caplog.records


@pytest.mark.usefixtures("installed")
def test_a_name_in_no_font_gets_one_note(run):
    Path("s.toml").write_bytes(toml_bytes(document(subsystem(name=VALVE), name=VALVE)))
    printed = run("optimize", "s.toml", "--out", "o").stderr
    assert (printed.count("No font"), printed.count("Glyph")) == (1, 0)

    figure = Figure()
    with warnings.catch_warnings(record=True, action="always") as caught:
        sifopt.optimize("s.toml").plot(figure.subplots())
        figure.savefig(io.BytesIO())
    assert [each.category for each in caught if issubclass(each.category, UserWarning)] == [Notice]
