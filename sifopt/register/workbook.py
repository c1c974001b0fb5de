"""Read an xlsx register: its sheet, its merged cells, its percentages and its formulas."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from sifopt.errors import StudyError, shown, suggestion
from sifopt.register.grid import TITLE_ROWS, Cell, Grid, check_size, header_row, sheet_origin
from sifopt.register.headers import is_unit
from sifopt.study import capacity

#: Stands for a formula whose result the file does not hold. No value parses from it.
UNCALCULATED = "\0formula"

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_ROW_WITH_VALUE = re.compile(rb"</c>(?:<c [^>]*/>)*+</row>")
_FORMULA = re.compile(rb"<(?:\w{1,9}:)?f[ >/]")
_QUOTED = re.compile(r'"[^"]*"|\\.')


def _value(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        code = cell.number_format or ""
        if "%" in _QUOTED.sub("", code):
            return f"{100 * value:.13g} %"
        # A format such as 0 "years" shows a unit, and what the reader sees must win.
        unit = re.sub(r'["\\]', "", "".join(_QUOTED.findall(code.split(";")[0]))).strip()
        return f"{value:.15e} {unit}" if is_unit(unit) else float(value)
    return "" if value is None else str(value).strip()


def _rows(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    sheet.reset_dimensions()  # some programs state them wrongly
    for number, row in enumerate(sheet.iter_rows(), 1):
        if filled := [index for index, cell in enumerate(row) if cell.value not in (None, "")]:
            width = min(filled[-1] + 1, capacity.REGISTER_COLUMNS + 1)
            yield number, [_value(cell) for cell in row[:width]]


def _choose(book: Any, file: str, name: str | None) -> Any:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is not None:
        if name not in sheets:
            raise StudyError(
                f"{file}: --sheet {shown(name)} is not in it. {suggestion(name, sheets)}"
            )
        return sheets[name]
    found = [
        title
        for title, sheet in sheets.items()
        if header_row(dict(islice(_rows(sheet), TITLE_ROWS)))[0]
    ]
    if len(found) > 1:
        raise StudyError(
            f"{file}: sheets {', '.join(map(shown, found))} each look like a register. "
            "Name one with --sheet."
        )
    return sheets[found[0]] if found else book.worksheets[0]


def _put(rows: dict[int, list[Cell]], number: int, index: int, value: Cell) -> None:
    cells = rows[number]
    cells += [""] * (index + 1 - len(cells))
    cells[index] = value


def _merged(xml: bytes) -> Iterator[tuple[int, int, int, int]]:
    from openpyxl.utils.cell import range_boundaries

    for reference in _MERGED.findall(xml):
        left, top, right, bottom = (each or 0 for each in range_boundaries(reference.decode()))
        yield top, bottom, left - 1, right - 1


def _fill_merged(rows: dict[int, list[Cell]], merged: list[tuple[int, int, int, int]]) -> None:
    """Repeat each merged cell over what it covers, as a reader sees it."""
    last = max(rows, default=0)
    for top, bottom, left, right in merged:
        if left >= len(rows.get(top, ())):
            continue
        # Words across several columns are a title; a figure across them is meant for each.
        value = rows[top][left]
        right = (
            min(right, capacity.REGISTER_COLUMNS - 1)
            if re.fullmatch(r"[\d.,]+ ?\S{0,6}", str(value))
            else left
        )
        for number in range(top, min(bottom, last) + 1):
            for index in range(left, right + 1) if number in rows else ():
                _put(rows, number, index, value)


def _mark_uncalculated(rows: dict[int, list[Cell]], values: Any, formulas: Any) -> None:
    """A formula that no program has calculated would otherwise read as a blank, so as 0."""
    formulas.reset_dimensions()
    for number, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        for index, (value, formula) in enumerate(zip(*pair, strict=True)):
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                rows.setdefault(number, [])
                _put(rows, number, index, UNCALCULATED)


def _read(content: bytes, file: str, name: str | None) -> Grid:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(each.file_size for each in archive.infolist()) > capacity.WORKBOOK_UNPACKED_BYTES:
        raise StudyError(
            f"{file}: its unpacked size is over the limit of {capacity.WORKBOOK_UNPACKED_BYTES:,} "
            "bytes. Copy the register's sheet to a workbook of its own, or save it as CSV."
        )
    for part in archive.namelist():
        if "worksheets/" in part:
            rows_with_values = islice(
                _ROW_WITH_VALUE.finditer(archive.read(part)), capacity.REGISTER_ROWS + 2
            )
            check_size(file, sum(1 for _ in rows_with_values) - 1)

    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    sheet = _choose(book, file, name)
    origin = sheet_origin(file, sheet.title)
    xml = archive.read(sheet._worksheet_path)  # the streaming reader does not list merged cells
    rows = dict(_rows(sheet))
    check_size(origin, len(rows) - 1, max(map(len, rows.values()), default=0))
    if _FORMULA.search(xml):
        formulas = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        _mark_uncalculated(rows, sheet, formulas[sheet.title])
    merged = list(_merged(xml))
    _fill_merged(rows, merged)
    others = [shown(title) for title in book.sheetnames if title != sheet.title]
    notes = [f"Unused sheets: {', '.join(others)}."] * bool(others)
    return Grid(origin, dict(sorted(rows.items())), notes, merged=merged)


def read_workbook(content: bytes, file: str, sheet: str | None) -> Grid:
    """The cells of the named sheet, or of the only one that looks like a register."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter(
                "ignore", UserWarning
            )  # styles and extensions that openpyxl skips
            return _read(content, file, sheet)
    except StudyError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        raise StudyError(
            f"{file}: cannot be read as a workbook ({type(error).__name__}). "
            "Save it again as xlsx or CSV."
        ) from None
