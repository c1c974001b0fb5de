import pytest

from sifopt.register.workbook.number_formats import seen_number, seen_text
from sifopt.study.quantities import split_unit

ACCOUNTING = '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)'


@pytest.mark.parametrize(
    ("stored", "code", "amount", "unit"),
    [
        (0.075, "0.0%", 7.5, "%"),
        (0.05, "0\\ %", 5, "%"),
        (5, '0"%"', 5, "%"),
        (5, "0\\%", 5, "%"),
        (1, "0_%", 1, ""),
        (0, "0;0%;0", 0, ""),
        (2, '0 "year(s)"', 2, "year"),
        (600, 'General" FIT"', 600, "fit"),
        (1, '[=1]0" year";0" months"', 1, "year"),
        (6, '[=1]0" year";0" months"', 6, "months"),
        (2.5, '0.0"E-06 /h"', 2.5e-6, "/h"),
        (40, '0" k€"', 40_000, ""),
        (40, '0 "TEUR"', 40_000, ""),
        (1.5, '"$"0.0"M"', 1_500_000, ""),
        (40_000, '#,##0," k€"', 40_000, ""),
        (1_500_000, '0.0,," M€"', 1_500_000, ""),
        (1500, '[>=1000]0.0,"k";0', 1500, ""),
        (300, "#,##0.00 [$€-407];[Red]-#,##0.00 [$€-407]", 300, ""),
        (300, "$#,##0", 300, ""),
        (300, '#,##0 "kr."', 300, ""),
        (0, ACCOUNTING, 0, ""),
        (12.5, ACCOUNTING, 12.5, ""),
        (2.5e-6, "[$-409]0.00E+00", 2.5e-6, ""),
        (0.5, "# ?/8", 0.5, ""),
        (0.6, "0", 0.6, ""),
        (2, '"SIL "0', 2, ""),
        (7, "@", 7, ""),
    ],
)
def test_a_format_that_a_person_reads_without_doubt(stored, code, amount, unit):
    seen = seen_number(stored, code)
    assert (split_unit(seen.cell, "", ""), seen.doubt) == ((amount, unit), "")


@pytest.mark.parametrize(
    ("stored", "code", "doubt"),
    [
        (40_000, "#,##0,", "divided by 1,000"),
        (12, '0"M"', 'shows "M" beside'),
        (2, '0"000"', 'shows "000" beside'),
        (2, '0.0"E-06"', 'shows "E-06" beside'),
        (5, ";;;", "hides the value"),
        (0, "0;-0;;@", "hides the value"),
        (99, '[>50]"high";0', 'shows "high" in place'),
    ],
)
def test_any_other_leaves_the_stored_number_in_doubt(stored, code, doubt):
    seen = seen_number(stored, code)
    assert seen.cell == stored
    assert doubt in seen.doubt


@pytest.mark.parametrize(
    ("code", "doubted"),
    [("@", False), ("0%", False), (ACCOUNTING, False), (";;;", True), ('@" y"', True)],
)
def test_text_is_doubted_if_its_format_hides_it_or_adds_to_it(code, doubted):
    seen = seen_text("12|24", code)
    assert (seen.cell, bool(seen.doubt)) == ("12|24", doubted)
