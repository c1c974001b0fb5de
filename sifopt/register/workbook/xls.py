"""The sheets of an Excel 97-2003 workbook, through xlrd."""

import io
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd

from sifopt.register.grid import Dated, Failed
from sifopt.register.workbook.stored import Row, Sheet, Stored, Surround, Value, locked

_UNSEEN = (
    "In an xls file sifopt cannot see formulas or conditional formats, so a lookup that found "
    "nothing passes as a 0 or a blank. Save it as xlsx to have formulas checked."
)


def _value(book: Any, cell: Any) -> Value:
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Failed(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return Dated(moment.time() if 0 <= cell.value < 1 else moment)
        return Failed("#VALUE!")
    value: str | float = cell.value
    return value


def _stored(book: Any, cell: Any, changes: list[tuple[int, int]]) -> Stored:
    """``changes`` are the places in the cell's text at which another font starts."""
    style = book.xf_list[cell.xf_index]
    fonts = [(0, style.font_index), *changes]
    struck = [bool(book.font_list[font].struck_out) for _, font in fonts]
    starts = [start for start, _ in fonts]
    runs = [
        (cell.value[start:end], each)
        for start, end, each in zip(starts, [*starts[1:], None], struck, strict=True)
        if changes
    ]
    code = getattr(book.format_map.get(style.format_key), "format_str", None)
    return Stored(_value(book, cell), code or "General", struck[0], runs)


def _rows(book: Any, sheet: Any, surround: Surround) -> Iterator[Row]:
    surround.notes.append(_UNSEEN)
    surround.hidden_rows |= {
        index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden or not row.height
    }
    surround.hidden_columns |= {
        index for index, column in sheet.colinfo_map.items() if column.hidden or not column.width
    }
    surround.merged += [
        (top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells
    ]
    for place in range(sheet.nrows):
        if row := {
            index: _stored(book, cell, sheet.rich_text_runlist_map.get((place, index), []))
            for index, cell in enumerate(sheet.row(place))
            if cell.value != ""
        }:
            yield place + 1, row


def sheets(content: bytes, file: str) -> list[Sheet]:
    """The format itself keeps a sheet within the limits on rows and columns."""
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked(file) from None
        raise
    return [
        Sheet(each.name, bool(each.visibility), partial(_rows, book, each))
        for each in book.sheets()
    ]
