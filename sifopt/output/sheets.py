"""Workbooks in which numbers are numbers and text is only ever text."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sifopt.words import printable

_WIDEST, _NARROWEST = 60, 10
_ROWS_MEASURED = 200
_LONGEST_CELL = 32_000


class Sheet(NamedTuple):
    """A table under a frozen header. ``notes`` are lines below it."""

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]
    notes: Sequence[str] = ()
    filtered: bool = True


def _number_format(value: float) -> str:
    size = abs(value)
    if 0 < size < 0.01 or size >= 1e12:
        return "0.00E+00"
    if size >= 1000:
        return "#,##0"
    return "0" if float(value).is_integer() else "0.00##" if size < 1 else "0.0#"


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """An xlsx file. Cells are written by type, so no text can become a formula or a link."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        bold = book.add_format(
            {"bold": True, "bg_color": "#E8EDF2", "text_wrap": True, "valign": "top"}
        )
        formats: dict[str, object] = {}
        for name, header, rows, notes, filtered in sheets:
            sheet = book.add_worksheet(name)
            widths = [max(map(len, title.replace(".", " ").split() or [""])) for title in header]
            for column, title in enumerate(header):
                sheet.write_string(0, column, printable(title), bold)
            last = 0
            for last, row in enumerate(rows, 1):
                for column, value in enumerate(row):
                    if isinstance(value, bool):
                        sheet.write_boolean(last, column, value)
                    elif isinstance(value, int | float) and math.isfinite(value):
                        code = _number_format(value)
                        if code not in formats:
                            formats[code] = book.add_format({"num_format": code})
                        sheet.write_number(last, column, value, formats[code])
                    elif value not in (None, ""):
                        text = printable(str(value))[:_LONGEST_CELL]
                        sheet.write_string(last, column, text)
                        if last <= _ROWS_MEASURED:
                            widths[column] = max(widths[column], len(text))
            for offset, note in enumerate(notes, 2):
                sheet.write_string(last + offset, 0, printable(note)[:_LONGEST_CELL])
            for column, width in enumerate(widths):
                sheet.set_column(column, column, min(max(width + 3, _NARROWEST), _WIDEST))
            sheet.freeze_panes(1, 0)
            if filtered and last:
                sheet.autofilter(0, 0, last, len(header) - 1)
    return content.getvalue()
