"""Workbooks in which numbers are numbers and text is only ever text."""

import contextlib
import io
import math
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, count, islice
from typing import Any, NamedTuple

from sifopt.errors import StudyError
from sifopt.storage.folder import unwritable
from sifopt.words import printable

_WIDEST, _NARROWEST = 60, 10
_ROWS_MEASURED = 200
#: What Excel holds: rows and columns in a sheet, and UTF-16 units in a cell.
_ROWS, _COLUMNS, _LONGEST_CELL = 1_048_576, 16_384, 32_767
#: Characters that fit in a cell with a remark, even if each takes two units.
_PIECE = 16_000
_LONG_TEXTS = "Long texts"
_TALLEST = 409
_A4 = 9


class Heading(list[str]):
    """A row that heads a further table on the same sheet."""


class Sheet(NamedTuple):
    """A table under a frozen header. ``notes`` are lines below it.

    With ``widths``, it is a page to print: text wraps, and a row's last cell runs to the edge.
    """

    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[object]]
    notes: Sequence[str] = ()
    filtered: bool = True
    widths: Sequence[int] = ()
    rounded: bool = True  #: whether numbers are shown to a few digits


def _number_format(value: float) -> str:
    size = abs(value)
    if 0 < size < 0.01 or size >= 1e12:
        return "0.00E+00"
    if size >= 1000:
        return "#,##0"
    return "0" if float(value).is_integer() else "0.00##" if size < 1 else "0.0#"


def _height(row: Sequence[object], widths: Sequence[int]) -> int:
    """Points for a row whose last cell runs on to the page's edge. Not all programs work it out."""
    room = [*widths[: len(row) - 1], sum(widths[len(row) - 1 :])]
    lines = (
        sum(len(textwrap.wrap(line, width - 1)) or 1 for line in cell.splitlines())
        for cell, width in zip(row, room, strict=False)
        if isinstance(cell, str)
    )
    return min(15 * max([1, *lines]), _TALLEST)


def _narrowed(sheet: Sheet) -> Iterator[Sheet]:
    """The table in as many bands of columns as it needs. Each repeats the first column."""
    if len(sheet.header) <= _COLUMNS:
        yield sheet
        return
    table = [sheet.header, *sheet.rows]
    for start in range(1, len(sheet.header), _COLUMNS - 1):
        header, *rows = ([*row[:1], *row[start : start + _COLUMNS - 1]] for row in table)
        yield sheet._replace(header=list(map(str, header)), rows=rows)


def _shortened(sheet: Sheet) -> Iterator[Sheet]:
    """The table in as many runs of rows as it needs. Notes that do not fit below become rows."""
    rows, room = iter(sheet.rows), _ROWS - 1
    if len(sheet.notes) > room // 2:
        rows, sheet = chain(rows, [[]], ([note] for note in sheet.notes)), sheet._replace(notes=())
    room -= len(sheet.notes) + bool(sheet.notes)
    yield sheet._replace(rows=islice(rows, room))
    for first in rows:
        yield sheet._replace(rows=chain([first], islice(rows, room - 1)))


def _parts(sheet: Sheet) -> Iterator[Sheet]:
    """The table as sheets that Excel can hold: "Plans", "Plans (2)" and so on."""
    names = chain([sheet.name], (f"{sheet.name} ({number})" for number in count(2)))
    for band in _narrowed(sheet):
        for part in _shortened(band):
            yield part._replace(name=next(names))


class _LongTexts:
    """Texts that no cell can hold. They are kept whole, in pieces, on a sheet of their own."""

    def __init__(self) -> None:
        self._texts: dict[str, int] = {}

    def fitted(self, text: str) -> str:
        """The text, or else its start and where to find it all."""
        if len(text) <= _PIECE or len(text.encode("utf-16-le")) <= 2 * _LONGEST_CELL:
            return text
        number = self._texts.setdefault(text, len(self._texts) + 1)
        return f'[In full on the sheet "{_LONG_TEXTS}", as text {number}] {text[:_PIECE]}...'

    def sheets(self) -> Iterator[Sheet]:
        """Their sheet, if there are any by the time that it is asked for."""
        rows = [
            [number, piece, text[start : start + _PIECE]]
            for text, number in self._texts.items()
            for piece, start in enumerate(range(0, len(text), _PIECE), 1)
        ]
        if rows:
            yield Sheet(_LONG_TEXTS, ["Text", "Piece", "Content"], rows)


def _fill(
    sheet: Any, content: Sheet, style: Callable[..., object], fitted: Callable[[str], str]
) -> None:
    _, header, rows, notes, filtered, widths, rounded = content
    measured = [max(map(len, title.replace(".", " ").split() or [""])) for title in header]
    page = {"text_wrap": True, "valign": "top", "align": "left"} if widths else {}
    plain, bold = style(**page), style(bold=True, bg_color="#E8EDF2", text_wrap=True, valign="top")
    for last, row in enumerate(chain([Heading(header)], rows)):
        look = bold if isinstance(row, Heading) else plain
        if widths and row:
            sheet.set_row(last, _height(row, widths))
            if len(row) < len(widths):
                sheet.merge_range(last, len(row) - 1, last, len(widths) - 1, "", look)
        for column, value in enumerate(row):
            if isinstance(value, bool):
                sheet.write_boolean(last, column, value)
            elif isinstance(value, int | float) and math.isfinite(value):
                code = _number_format(value) if rounded else "General"
                sheet.write_number(last, column, value, style(num_format=code, **page))
            elif value not in (None, "") or look is bold:
                text = fitted(printable(str(value)))
                sheet.write_string(last, column, text, look)
                if 0 < last <= _ROWS_MEASURED and not widths:
                    measured[column] = max(measured[column], len(text))
    for offset, note in enumerate(notes, 2):
        sheet.write_string(last + offset, 0, fitted(printable(note)))
    for column, width in enumerate(
        widths or [min(max(w + 3, _NARROWEST), _WIDEST) for w in measured]
    ):
        sheet.set_column(column, column, width)
    sheet.freeze_panes(1, 0)
    if filtered and last:
        sheet.autofilter(0, 0, last, len(header) - 1)
    if widths:
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(0.4, 0.4, 0.5, 0.5)
        sheet.fit_to_pages(1, 0)


def _zipped(sheets: Iterable[Sheet], scratch: str) -> bytes:
    import xlsxwriter

    content, long_texts = io.BytesIO(), _LongTexts()
    options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
    book = xlsxwriter.Workbook(content, options)
    style = cache(lambda **settings: book.add_format(settings))
    try:
        for sheet in chain(sheets, long_texts.sheets()):
            for part in _parts(sheet):
                _fill(book.add_worksheet(part.name), part, style, long_texts.fitted)
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None
    finally:
        for each in book.worksheets():  # a failure leaves their temporary files open
            with contextlib.suppress(OSError):
                each.row_data_fh.close()
    return content.getvalue()


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """An xlsx file. Cells are written by type, so no text can become a formula or a link."""
    try:
        with tempfile.TemporaryDirectory(prefix="sifopt-", ignore_cleanup_errors=True) as scratch:
            return _zipped(sheets, scratch)
    except OSError as error:
        place = f"The workbook's temporary files in {tempfile.tempdir or 'the temporary folder'}"
        raise StudyError(unwritable(place, error, "set TMPDIR to another folder")) from None
