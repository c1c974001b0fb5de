"""The sheets of an OpenDocument spreadsheet, through odfdo."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from functools import partial

from odfdo import Cell, Document, Element

from sifopt.register.grid import UNCALCULATED, Failed
from sifopt.register.workbook.ods_styles import Styles
from sifopt.register.workbook.stored import CONDITIONAL, Row, Sheet, Stored, Surround
from sifopt.study import capacity

_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def _count(element: Element, what: str) -> int:
    return int(element.get_attribute_string(f"table:number-{what}") or 1)


def _is_hidden(element: Element) -> bool:
    return element.get_attribute_string("table:visibility") in ("collapse", "filter")


def _runs(text: Element, struck: bool, styles: Styles) -> Iterator[tuple[str, bool]]:
    own = styles.strikes("text", text.get_attribute_string("text:style-name"))
    struck = struck if own is None else own
    yield _SPACES.get(text.tag, text.text), struck
    for inner in text.children:
        yield from _runs(inner, struck, styles)
        yield inner.tail or "", struck


def _stored(cell: Cell, style: str | None, styles: Styles) -> Stored | None:
    formula = cell.formula and cell.formula.partition("=")[2]
    code, struck = styles.look(style)
    held = cell.value if cell.type != "string" else None
    if held is None or isinstance(held, bytes):
        lines = [each for each in cell.children if each.tag == "text:p"]
        runs = [run for line in lines for run in (*_runs(line, struck, styles), ("\n", struck))]
        text = "".join(piece for piece, _ in runs).strip()
        if cell.get_attribute_string("calcext:value-type") == "error":
            return Stored(Failed(text if text.startswith("#") else "#VALUE!"), formula=formula)
        if formula and not (lines or cell.type):
            return Stored(UNCALCULATED, formula=formula)
        # Where the two differ, the paragraphs hold what the format shows.
        if typed := cell.get_attribute_string("office:string-value"):
            return Stored(typed, code, struck, formula=formula)
        return Stored(text, code, struck, runs, formula) if text or formula else None
    if isinstance(held, date) and not isinstance(held, datetime):
        held = datetime.combine(held, time())
    if formula in ("TRUE()", "FALSE()"):  # how LibreOffice keeps the flags of an xlsx file
        return Stored(formula == "TRUE()", code, struck)
    if cell.type == "percentage" and code == "General":
        code = "0%"
    return Stored(float(held) if isinstance(held, Decimal) else held, code, struck, formula=formula)


def _rows(table: Element, styles: Styles, surround: Surround) -> Iterator[Row]:
    """Repeats are expanded only where they hold something: empty ones run to the sheet's edge."""
    most = capacity.REGISTER_COLUMNS + 1
    defaults: list[str | None] = []
    for column in table.get_elements("descendant::table:table-column"):
        span = range(len(defaults), min(len(defaults) + _count(column, "columns-repeated"), most))
        defaults += [column.get_attribute_string("table:default-cell-style-name")] * len(span)
        surround.hidden_columns.update(span if _is_hidden(column) else ())
    defaults += [None] * (most - len(defaults))
    number, used = 1, set()
    for line in table.get_elements("descendant::table:table-row[not(ancestor::table:shapes)]"):
        row, index = {}, 0
        default = line.get_attribute_string("table:default-cell-style-name")
        for cell in (each for each in line.children if isinstance(each, Cell)):
            start, index = index, index + _count(cell, "columns-repeated")
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                surround.merged.append((number, number + down - 1, start, start + across - 1))
            for place in range(min(start, most - 1), min(index, most)):
                style = cell.style or default or defaults[place]
                if not (stored := _stored(cell, style, styles)):
                    break
                row[place] = stored
                used.add(style)
        top, number = number, number + _count(line, "rows-repeated")
        for each in range(top, min(number, top + capacity.REGISTER_ROWS + 2)) if row else ():
            surround.hidden_rows.update([each] * _is_hidden(line))
            yield each, row
    if any(map(styles.alters_by_condition, used)):
        surround.notes.append(CONDITIONAL)


def sheets(content: bytes) -> list[Sheet]:
    """A text document has none, whatever tables it holds."""
    document = Document(io.BytesIO(content))
    styles = Styles(document)
    return [
        Sheet(
            table.get_attribute_string("table:name") or "",
            styles.hides_sheet(table.get_attribute_string("table:style-name")),
            partial(_rows, table, styles),
        )
        for table in document.content.root.get_elements(
            "office:body/office:spreadsheet/table:table"
        )
    ]
