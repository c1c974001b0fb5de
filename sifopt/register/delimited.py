"""Read a CSV register: its code page, its delimiter and its cells."""

import csv
import io
import re
from itertools import islice

from sifopt.errors import StudyError, shown
from sifopt.register.grid import TITLE_ROWS, Cell, Grid, check_size, header_row
from sifopt.study import capacity
from sifopt.study.encoding import code_pages, decode, is_unicode

_DELIMITERS = ",;\t"
#: Excel's way to name the delimiter, on a first line of its own.
_STATED = re.compile(r'"?sep=([^\w"\r\n ])"?[,;\t ]*[\r\n]', re.IGNORECASE)
_SAMPLE = 200_000
_END = "end of file"
_QUOTE_CURE = "Close the quote, or remove it."
_LINE_WITH_CONTENT = re.compile(rb"[^\s,;\0][^\r\n]*")


def _rows(text: str, delimiter: str, origin: str, most: int | None = None) -> dict[int, list[Cell]]:
    """The rows that are not empty; with ``most``, only a first look at that many."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: dict[int, list[Cell]] = {}
    number = 0
    try:
        for number, cells in enumerate(islice(reader, most), 1):
            if any(map(str.strip, cells)):
                check_size(origin, len(rows) - 1, 0 if most else len(cells))
                rows[number] = list(cells)
    except csv.Error as error:
        if most is None:
            raise StudyError(f"{origin}, row {number + 1}: {error}. {_QUOTE_CURE}") from None
    return rows


def _all_rows(text: str, delimiter: str, origin: str) -> dict[int, list[Cell]]:
    """Every row, refusing a stray quote, which would fold the rows after it into one cell."""
    rows = _rows(f"{text}\n{_END}", delimiter, origin)
    last = max(rows)
    swallowed = [] if rows.pop(last) == [_END] else [last]
    gaps = len(rows.get(header_row(rows)[1], ())) - 1
    for number, cells in rows.items():
        # Two whole rows' worth of separators in one row is more than a note with commas has.
        hidden = sum(cell.count(delimiter) for cell in map(str, cells) if "\n" in cell)
        if hidden and hidden + len(cells) - 1 >= 2 * gaps > 0:
            swallowed.append(number)
    if swallowed:
        raise StudyError(
            f"{origin}, row {min(swallowed)}: a quoted cell runs on into the next rows. "
            f"{_QUOTE_CURE}"
        )
    return {number: [str(cell).strip() for cell in cells] for number, cells in rows.items()}


def _best_delimiter(text: str, origin: str) -> tuple[int, str]:
    """How many keys the header names under the delimiter that gives it the most."""
    stated = _STATED.match(text)
    delimiters = (stated[1] if stated else "") + _DELIMITERS
    scores = [
        header_row(_rows(text[:_SAMPLE], each, origin, 10 * TITLE_ROWS))[0] for each in delimiters
    ]
    return max(scores), delimiters[scores.index(max(scores))]


def _code_page(content: bytes, origin: str) -> str:
    """The Windows code page that gives the best header; of those, the best text."""
    return max(
        code_pages(content),
        key=lambda page: _best_delimiter(content[:_SAMPLE].decode(page, "replace"), origin)[0],
    )


def read_delimited(content: bytes, origin: str, encoding: str | None) -> Grid:
    """The cells of a CSV file. ``encoding`` overrides what is detected."""
    lines = islice(_LINE_WITH_CONTENT.finditer(content), capacity.REGISTER_ROWS + 2)
    check_size(origin, sum(1 for _ in lines) - 1)
    notes = []
    if encoding is None and not is_unicode(content):
        encoding = _code_page(content, origin)
        notes.append(
            f"The file is not Unicode and was read as {encoding}. If names look wrong, give "
            "--encoding or save it as UTF-8."
        )
    try:
        text = decode(content, origin, encoding)
    except LookupError:
        raise StudyError(
            f"--encoding {shown(encoding)} is not known. Name one like cp1250."
        ) from None
    delimiter = _best_delimiter(text, origin)[1]
    return Grid(
        origin,
        _all_rows(text, delimiter, origin),
        notes,
        semicolons=delimiter == ";",
        delimited=True,
    )
