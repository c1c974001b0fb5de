"""The test register as workbooks."""

import xlsxwriter

from tests.registers import table

STRUCK = {"font_strikeout": True}


def written(change=lambda book, sheet: None, rows=None, name="r.xlsx"):
    """The register on a sheet "SIFs", after a change to it."""
    with xlsxwriter.Workbook(name) as book:
        sheet = book.add_worksheet("SIFs")
        for number, row in enumerate(rows or table()):
            sheet.write_row(number, 0, row)
        change(book, sheet)
    return name
