"""The sheets of an xlsx or xlsm workbook, strict or not, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from sifopt.register.grid import UNCALCULATED, Failed, check_size
from sifopt.register.workbook.stored import CONDITIONAL, Row, Sheet, Stored, Surround
from sifopt.study import capacity

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_ROW_WITH_VALUE = re.compile(rb"</c>(?:<c [^>]*/>)*+</row>")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_STALE = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_TRUE = ("1", "true")
#: Built-in formats that openpyxl does not list: East Asian dates, and Thai percentages.
_MORE_DATES = (*range(27, 37), *range(50, 59))
_FORMATS = BUILTIN_FORMATS | {44: BUILTIN_FORMATS[43], 67: "0%", 68: "0.00%"}

#: A piece of text, and whether it is struck; None where it follows its cell's font.
_Runs = list[tuple[str, bool | None]]


def _usual_form(content: bytes) -> bytes:
    """A strict workbook differs, for what is read here, only in its namespaces."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "_rels/.rels" not in archive.namelist() or not _STRICT.search(archive.read("_rels/.rels")):
        return content
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as copy:
        for part in archive.namelist():
            xml = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(part))
            copy.writestr(part, xml.replace(b' conformance="strict"', b""))
    return rewritten.getvalue()


def _runs(text: Element | None) -> _Runs:
    runs: _Runs = []
    if text is None or text.find(f"{_MAIN}r") is None:
        return runs
    for run in (text, *text.iterfind(f"{_MAIN}r")):
        font, strike = run.find(f"{_MAIN}rPr"), run.find(f"{_MAIN}rPr/{_MAIN}strike")
        struck = strike is not None and strike.get("val", "1") in _TRUE
        runs.append((run.findtext(f"{_MAIN}t", ""), None if font is None else struck))
    return runs


class _Book:
    """Read by openpyxl's parser, as its streaming sheets give no hidden rows, merges or runs."""

    def __init__(self, content: bytes) -> None:
        reader: Any = ExcelReader(io.BytesIO(content), read_only=True, keep_links=False)
        reader.read()
        self.book, self._archive, self._strings = reader.wb, reader.archive, reader.shared_strings
        self._stale = bool(_STALE.search(self._archive.read(reader.parser.workbook_part_name)))
        self._looks = [self._look(style) for style in self.book._cell_styles]
        self._dates = set(self.book._date_formats) | {
            index
            for index, style in enumerate(self.book._cell_styles)
            if style.numFmtId in _MORE_DATES
        }
        self._shared_runs: dict[int, _Runs] = {}
        part = reader.package.find(SHARED_STRINGS)
        xml = self._archive.read(part.PartName[1:]) if part else b""
        if xml and (b"strike" in xml or any(struck for _, struck in self._looks)):
            texts = (node for _, node in iterparse(io.BytesIO(xml)) if node.tag == f"{_MAIN}si")
            for index, text in enumerate(texts):
                self._shared_runs[index] = _runs(text)
                text.clear()

    def _look(self, style: Any) -> tuple[str, bool]:
        """A style's number format, and whether it strikes."""
        own, fonts = style.numFmtId - BUILTIN_FORMATS_MAX_SIZE, self.book._fonts
        code = self.book._number_formats[own] if own >= 0 else _FORMATS.get(style.numFmtId)
        return code or "General", style.fontId < len(fonts) and bool(fonts[style.fontId].strike)

    def _stored(self, cell: dict[str, Any], node: Element, shared: dict[str, str]) -> Stored | None:
        value, formula = cell["value"], None
        if (found := node.find(f"{_MAIN}f")) is not None:
            group = found.get("si")
            formula = found.text or ""
            formula = shared.setdefault(group, formula) if group else formula
            if value is None:
                value = UNCALCULATED if cell["data_type"] == "n" else ""
        elif value in (None, ""):
            return None
        style = cell["style_id"] or 0
        code, struck = self._looks[style] if style < len(self._looks) else ("General", False)
        if cell["data_type"] == "e":
            value = Failed(value)
        runs = None
        if (kind := node.get("t")) == "inlineStr":
            runs = _runs(node.find(f"{_MAIN}is"))
        elif kind == "s" and self._shared_runs:
            runs = self._shared_runs.get(int(node.findtext(f"{_MAIN}v") or -1))
        pieces = [(text, struck if own is None else own) for text, own in runs] if runs else ()
        return Stored(value, code, struck, pieces, formula)

    def rows(self, part: str, surround: Surround) -> Iterator[Row]:
        shared: dict[str, str] = {}
        with self._archive.open(part) as source:
            parser: Any = WorkSheetParser(
                source,
                self._strings,
                data_only=True,
                epoch=self.book.epoch,
                date_formats=self._dates,
                timedelta_formats=self.book._timedelta_formats,
            )
            parse_cell = parser.parse_cell
            parser.parse_cell = lambda node: (
                self._stored(parse_cell(node), node, shared),
                parser.col_counter - 1,
            )
            for number, cells in parser.parse():
                if row := {index: stored for stored, index in cells if stored}:
                    if _is_hidden(parser.row_dimensions.get(str(number), {}), "ht"):
                        surround.hidden_rows.add(number)
                    yield number, row
                parser.row_dimensions.clear()
        self._finish(parser, surround)

    def _finish(self, parser: Any, surround: Surround) -> None:
        surround.stale = self._stale
        for span in parser.column_dimensions.values():
            if _is_hidden(span, "width"):
                last = min(int(span.get("max", span["min"])), capacity.REGISTER_COLUMNS)
                surround.hidden_columns.update(range(int(span["min"]) - 1, last))
        for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
            surround.merged.append((span.min_row, span.max_row, span.min_col - 1, span.max_col - 1))
        used = {rule.dxfId for ranges in parser.formatting for rule in ranges.rules}
        if any(
            style.numFmt or (style.font and style.font.strike)
            for index, style in enumerate(self.book._differential_styles.styles)
            if index in used
        ):
            surround.notes.append(CONDITIONAL)


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or attributes.get(size) in ("0", "0.0")


def sheets(content: bytes, file: str) -> list[Sheet]:
    """A sheet that is too long is refused before any is parsed."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    for part in archive.namelist():
        if "worksheets/" in part:
            filled = islice(
                _ROW_WITH_VALUE.finditer(archive.read(part)), capacity.REGISTER_ROWS + 2
            )
            check_size(file, sum(1 for _ in filled) - 1)
    opened = _Book(_usual_form(content))
    return [
        Sheet(each.title, each.sheet_state != "visible", partial(opened.rows, each._worksheet_path))
        for each in opened.book.worksheets
    ]
