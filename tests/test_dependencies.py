"""What earlier versions of our dependencies get wrong. ``make test-lowest`` tries the bounds."""

import io

import openpyxl
import pytest

from sifopt.output.sheets import Sheet, workbook_bytes


def test_typer_misses_an_argument_and_shows_its_help(run):
    assert "Missing argument" in run("evaluate", status=2).stderr
    assert "The study file to create." in run("pick", "--help").stdout


@pytest.mark.parametrize("text", ["<r>a & b</r>", "<r><t>x</t></r>"])
def test_xlsxwriter_keeps_text_that_looks_like_its_markup(text):
    content = workbook_bytes([Sheet("Names", ["Name"], [[text]])])
    assert openpyxl.load_workbook(io.BytesIO(content)).active["A2"].value == text
