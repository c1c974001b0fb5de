"""From what a sheet stores to what a person sees in it, with a doubt where the two may differ."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from sifopt import words
from sifopt.errors import shown
from sifopt.register.grid import (
    TITLE_ROWS,
    UNCALCULATED,
    Cell,
    Dated,
    Doubt,
    Failed,
    Grid,
    NoFigure,
    check_size,
    typed_text,
)
from sifopt.register.headers import is_unit
from sifopt.register.workbook.number_formats import Seen, seen_number, seen_text
from sifopt.register.workbook.stored import Sheet, Stored, Surround
from sifopt.study import capacity

#: A formula that fetches a cell, and gives 0 if that is empty.
_FETCHES = re.compile(
    r"(?:LOOKUP|INDEX|OFFSET|INDIRECT|SUMIFS?|DGET|IFERROR|IFNA)\("
    r"|^[=+]*(?:\[[^\]]*\]|(?:[^!(]*!|'[^']*'!)?\$?[A-Z]+\$?\d+)$",
    re.IGNORECASE,
)
#: Figures on several lines, which would run together as one with its thousands set apart.
_STACKED = re.compile(r"(?:[\d |]*\|)? *\d{1,3}(?: *\n\s*\d{3})+(?!\d).*")
_FIGURE = re.compile(r"[\d.,]+ ?\S{0,6}")

_STRUCK = "is struck out, but was counted. Delete it, or clear the strike."
_HIDDEN_ROW = "this row is hidden or filtered out, but was counted. Show the row, or delete it."
_HIDDEN_COLUMN = "this column is hidden, but was read. Show it, or delete it."
_PLACEHOLDER = (
    "this formula may never have been calculated, and was read as its stored 0. "
    "Recalculate the workbook and save it, or type the value."
)


def _wholly_struck(stored: Stored) -> bool:
    if stored.runs:
        return all(struck for text, struck in stored.runs if text.strip())
    return stored.struck


def _text(text: str, stored: Stored) -> Seen:
    text = typed_text(text)
    gone = stored.runs and typed_text("".join(piece for piece, struck in stored.runs if struck))
    if gone and not _wholly_struck(stored):
        kept = typed_text("".join(piece for piece, struck in stored.runs if not struck))
        # A figure that is struck with no other in its place is all there is to read.
        read = text if is_unit(kept) else kept
        read = re.sub(r"\|\s*(?=\|)", "", read).strip("| ")
        return Seen(
            read,
            f"{shown(gone)} is struck out in {shown(text)}, which was read as {shown(read)}. "
            "Delete what is struck.",
        )
    if "\n" in text and _STACKED.fullmatch(text):
        return Seen(
            text,
            f"{shown(text)} has figures on several lines, which were read as one number. "
            "Keep one, or put | between them.",
        )
    return seen_text(text, stored.code)


def _see(stored: Stored) -> Seen:
    value = stored.value
    if isinstance(value, str):
        return Seen(value) if isinstance(value, NoFigure) else _text(value, stored)
    if isinstance(value, bool):
        return Seen(str(value).lower())
    if isinstance(value, int | float):
        return seen_number(value, stored.code)
    return Seen(Dated(value))


def _put(cells: list[Cell], index: int, value: Cell) -> None:
    cells += [""] * (index + 1 - len(cells))
    cells[index] = value


class _Viewer:
    """Takes a sheet's rows one by one, and keeps what bears on their doubts."""

    def __init__(self) -> None:
        self.rows: dict[int, list[Cell]] = {}
        self.surround = Surround()
        self._doubts: list[Doubt] = []
        self._currencies: dict[str, list[tuple[int, int]]] = defaultdict(list)
        #: The formulas that give 0 or a blank, each with its place.
        self._empty_results: list[tuple[int, int, Stored]] = []
        self._calculated = False

    def add(self, number: int, row: dict[int, Stored]) -> None:
        cells: list[Cell] = []
        struck = []
        for index, stored in row.items():
            cell, doubt, currency = _see(stored)
            if stored.formula is not None and cell != UNCALCULATED and not isinstance(cell, Failed):
                if stored.value in (0, "") and stored.value is not False:
                    self._empty_results.append((number, index, stored))
                else:
                    self._calculated = True
            if cell == "":
                continue
            _put(cells, min(index, capacity.REGISTER_COLUMNS), cell)
            if doubt:
                self._doubts.append(Doubt(number, index, doubt))
            if currency:
                self._currencies[currency].append((number, index))
            if _wholly_struck(stored):
                struck.append(index)
        if cells:
            self.rows[number] = cells
        if len(struck) > 1 and len(struck) == len(cells) - cells.count(""):
            self._doubts.append(Doubt(number, None, f"this row {_STRUCK}"))
        else:
            self._doubts += [Doubt(number, index, f"this cell {_STRUCK}") for index in struck]

    def _formula_doubts(self) -> Iterator[Doubt]:
        # Programs that cannot calculate store 0 for every formula.
        placeholders = self.surround.stale or not self._calculated
        for number, index, stored in self._empty_results:
            if _FETCHES.search(stored.formula or ""):
                result, read = ("0", "0") if stored.value == 0 else ("nothing", "a blank")
                yield Doubt(
                    number,
                    index,
                    f"this formula gives {result}, as it would if what it looks up were missing. "
                    f"It was read as {read}. Fill in its source, or type the value.",
                )
            elif placeholders and stored.value == 0:
                yield Doubt(number, index, _PLACEHOLDER)

    def _currency_doubts(self) -> Iterator[Doubt]:
        counts = Counter({name: len(places) for name, places in self._currencies.items()})
        for name, _ in counts.most_common()[1:]:
            reason = (
                f"the sheet's number formats show {words.listing(sorted(counts))}. "
                f"This sum in {name} was not converted. Use one currency."
            )
            yield from (Doubt(*place, reason) for place in self._currencies[name])

    def doubts(self) -> Iterator[Doubt]:
        yield from self._doubts
        for number, cells in self.rows.items():
            if number in self.surround.hidden_rows:
                yield Doubt(number, None, _HIDDEN_ROW)
            for index in self.surround.hidden_columns:
                if index < len(cells) and cells[index] != "":
                    yield Doubt(number, index, _HIDDEN_COLUMN)
        yield from self._formula_doubts()
        yield from self._currency_doubts()


def _fill_merged(grid: Grid) -> None:
    """Repeat each merged cell, with its doubts, over what it covers."""
    rows, last = grid.rows, max(grid.rows, default=0)
    reasons = defaultdict(list)
    for number, column, reason in grid.doubts:
        reasons[number, column].append(reason)
    for top, bottom, left, right in grid.merged:
        if left >= len(rows.get(top, ())):
            continue
        # Words across several columns are a title; a figure across them is meant for each.
        value = rows[top][left]
        end = min(right, capacity.REGISTER_COLUMNS - 1) if _FIGURE.fullmatch(str(value)) else left
        for number in range(top, min(bottom, last) + 1):
            for index in range(left, end + 1) if number in rows else ():
                _put(rows[number], index, value)
                grid.doubts += [Doubt(number, index, each) for each in reasons.get((top, left), ())]


def first_rows(sheet: Sheet) -> dict[int, list[Cell]]:
    """Enough of a sheet to hold its header."""
    viewer = _Viewer()
    for row in sheet.rows(viewer.surround):
        viewer.add(*row)
        if len(viewer.rows) == TITLE_ROWS:
            break
    return viewer.rows


def grid_of(sheet: Sheet, origin: str) -> Grid:
    """Nothing hidden or wholly struck is dropped, since it may be equipment that is still there."""
    viewer = _Viewer()
    for number, row in sheet.rows(viewer.surround):
        viewer.add(number, row)
        check_size(origin, len(viewer.rows) - 1, len(viewer.rows.get(number, ())))
    rows, surround = dict(sorted(viewer.rows.items())), viewer.surround
    grid = Grid(origin, rows, surround.notes, doubts=list(viewer.doubts()), merged=surround.merged)
    _fill_merged(grid)
    grid.doubts = sorted(dict.fromkeys(grid.doubts), key=lambda each: (each.row, each.column or 0))
    return grid
