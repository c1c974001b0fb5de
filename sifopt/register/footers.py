"""Rows that are no equipment: repeated headers, totals, footnotes and footers."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from sifopt.errors import shown
from sifopt.register.cells import NOT_APPLICABLE
from sifopt.register.decimals import Convention
from sifopt.register.extras import fits
from sifopt.register.grid import UNCALCULATED, Cell, Doubt
from sifopt.register.headers import NAMES, RATES, Column
from sifopt.register.layout import Body, cell_at
from sifopt.study import quantities, schema
from sifopt.study.money import is_money

_TOTAL = re.compile(
    r"\b(?:(?:sub|grand|sous)[- ]?)?(?:totals?|totaal|totale|totaux|sum|somme|suma)\b"
    r"|\b(?:zwischen|gesamt|teil)?(?:summe|ergebnis)\b|\bgesamt\b|[σ∑]|合计|小计|总计|итого"
)
_FILLER = re.compile(
    r"\b(?:of|for|per|all|sifs?|function|subsystem|loop|plant|channel|général|failure|rates?"
    r"|costs?|λ\w*|lambda\w*|du|fit|pfd\w*)\b|[\W_]"
)
_NOTE = re.compile(
    r"(?:(?:foot)?notes?|n\.?b\.?|remarks?|legend|anmerkung(?:en)?|hinweise?|remarques?)"
    r"\s*(?:\d+|:|$)|(?:sources?|key|date|quelle|stand|file|assumptions?)\s*:"
    r"|(?:prepared|checked|approved|reviewed|verified|issued|printed)\s*(?:by|on|:|$)"
    r"|(?:page|seite|sheet) \d+(?: ?(?:of|von|sur|/) ?\d+)?$"
    r"|rev(?:ision)?\b\.?:? ?\w{0,2}(?:$|[,:])"
    r"|end of (?:list|table|register|report)|confidential|©|copyright"
)
_MARK = re.compile(r"[*†‡^]|[(\[]?\d\d?[)\]]")
_DASHES = re.compile(r"[-\u2010-\u2015\u2212 ]*")
_LEADING = re.compile(r"[.,]?\d[\d.,' ]*(?:e[+-]?\d+)?")
_FREE_TEXT = ("source", "alternative_for", "currency", "components", *schema.DESCRIPTION)
_SENTENCE_WORDS = 4
#: A total may be shown to three digits.
_ROUNDING = 0.005


@dataclass
class Sifted:
    """The rows to read, and what each of the others is."""

    body: Body = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)


def _amount(cell: Cell, mark: str) -> float:
    """A cell's leading number, with ``mark`` as the decimal one; 0 if it has none."""
    if not isinstance(cell, str):
        return cell
    with suppress(ValueError):
        if found := _LEADING.match(quantities.plain(cell)):
            return float(re.sub(rf"[^\de+\-{mark}]", "", found[0]).replace(",", "."))
    return 0.0


def _is_form(cells: list[Cell]) -> bool:
    """Whether a row has only labels and their answers, like "Prepared by:", "JS", "Date:"."""
    texts = [quantities.plain(str(cell)[:200]) for cell in cells if cell != ""]
    return bool(_NOTE.match(texts[0])) and all(
        ":" in (before[-1:], text[-1:]) for before, text in pairwise(["", *texts])
    )


class _Sifter:
    def __init__(self, columns: list[Column], convention: Convention, body: Body) -> None:
        self._columns, self._convention, self._all = columns, convention, body
        self._names = [i for i, c in enumerate(columns) if c.key in NAMES]
        self._devices = [i for i in self._names if columns[i].key == "component"]
        self._rates = [i for i, c in enumerate(columns) if c.key in RATES]
        self._figures = [i for i, c in enumerate(columns) if c.key not in ("", *NAMES, *_FREE_TEXT)]
        self._plans = [
            i
            for i in self._figures
            if columns[i].key == "voting" or columns[i].key.endswith("test_interval")
        ]
        self._above: dict[int, Cell] = {}  #: the last name, voting and interval in each column
        rows = reversed(body.items())
        self._end = next((row for row, cells in rows if self._has(cells, self._figures, 2)), 0)
        self.result = Sifted()

    def _has(self, cells: list[Cell], indexes: list[int], count: int = 1) -> bool:
        """Whether so many of these cells look like values, right or wrong."""
        for index in indexes:
            if (cell := cell_at(cells, index)) == "":
                continue
            text = str(cell)
            figure = cell == UNCALCULATED or re.fullmatch(r"[\d.,]+ ?\S{0,8}", text)
            dated = re.match(r"\d+[-./]\d+[-./]\d+", text)
            count -= bool(figure and not dated) or fits(
                cell, self._columns[index], self._convention
            )
            if not count:
                return True
        return False

    def _terms(self, index: int, total: Cell) -> int:
        """How many of the last rows add up to this in a column; 0 if none do."""
        for mark in ".,":
            wanted, running, count = _amount(total, mark), 0.0, 0
            for cells in reversed(self.result.body.values()) if wanted else ():
                amount = _amount(cell_at(cells, index), mark)
                running, count = running + amount, count + bool(amount)
                if abs(running - wanted) <= _ROUNDING * wanted:
                    return count
                if running > wanted:
                    break
        return 0

    def _sums(self, cells: list[Cell]) -> list[int]:
        """For each rate of a row, how many rows above add up to it."""
        stated = ((i, cell_at(cells, i)) for i in self._rates)
        return [self._terms(i, cell) for i, cell in stated if _amount(cell, ".")]

    def _is_new(self, cells: list[Cell], index: int) -> bool:
        return cell_at(cells, index) not in ("", self._above.get(index), *NOT_APPLICABLE)

    def _total(self, row: int, cells: list[Cell], index: int, label: str) -> str:
        rest = _TOTAL.sub("", label)
        about = _FILLER.sub("", rest)
        plainly = not about or any(
            about in _FILLER.sub("", quantities.plain(str(name)))
            for i, name in self._above.items()
            if self._columns[i].key in ("sif", "subsystem")
        )
        sums = self._sums(cells)
        adds_up = all(sums)
        own = [i for i in (*self._names, *self._plans) if i != index and self._is_new(cells, i)]
        if plainly and sums and adds_up:
            # A sum that is dragged along the row adds up the intervals too.
            own = [
                i
                for i in own
                if not (self._columns[i].key.endswith("interval") and self._terms(i, cells[i]) > 1)
            ]
        heads = self._columns[index].key in ("sif", "subsystem") and not (plainly and sums)
        named = any(cell_at(cells, i) != "" for i in self._devices)
        if index not in self._devices and (own or named or (heads and self._continued(row))):
            return ""
        # Under its subsystem's name, "Total flow" may be a device like the one above it.
        named_device = about and index in self._devices and min(sums, default=0) < 2
        if plainly and adds_up and not (own or named_device):
            return "a total"
        name = shown(cells[index])
        if index in self._devices:
            if plainly or (sums and min(sums) > 1):
                reason = (
                    f"{name} may be a total, but is read as a device"
                    f"{', since it is not the sum of the rows above' * (not adds_up)}. "
                    "Delete the row, or rename the device."
                )
                self.result.doubts.append(Doubt(row, index, reason))
            return ""
        if not (sums or plainly):
            return ""
        if not adds_up:
            reason = (
                f"{name} is skipped as a total, but is not the sum of the rows above. "
                "See that no device is missing, and delete the row."
            )
            self.result.doubts.append(Doubt(row, None, reason))
        return "a total"

    def _continued(self, row: int) -> bool:
        """Whether the next row has equipment, and leaves its function to the rows above."""
        cells = self._all.get(row + 1, [])
        sif = next(i for i in self._names if self._columns[i].key == "sif")
        return cell_at(cells, sif) == "" and self._has(cells, self._rates)

    def _unnamed_total(self, row: int, cells: list[Cell], filled: list[int]) -> str:
        summed = all(i in self._rates or is_money(self._columns[i].study_key) for i in filled)
        sums = self._sums(cells) if summed else []
        if not sums or min(sums) < 2 or all(self._columns[i].key.endswith("pfd") for i in filled):
            return ""
        if len(sums) < 2 and min(sums) < 3:
            reason = (
                "this row has no name and is the sum of those above, so it is skipped as a total. "
                "Name the device, or write Total."
            )
            self.result.doubts.append(Doubt(row, None, reason))
        return "a total"

    def _note(self, row: int, cells: list[Cell], filled: list[int]) -> str:
        index = filled[0]
        if self._has(cells, self._rates) or self._has(cells, self._plans):
            return ""
        key, text = self._columns[index].key, quantities.plain(str(cells[index])[:200])
        opens = key in ("sif", "subsystem") and self._continued(row)
        if row > self._end and _is_form(cells) and not self._has(cells, self._figures):
            return "a note"
        wordy = len(text.split()) >= _SENTENCE_WORDS
        if _NOTE.match(text):
            return (
                ""
                if (opens or key == "component") and self._has(cells, self._figures)
                else "a note"
            )
        if key == "sif" and not (_MARK.match(text) or ":" in text):
            return ""  # a function that is not filled in yet
        if opens or self._has(cells, self._figures) or key in _FREE_TEXT:
            return ""
        equipment = [
            i for i in filled if self._columns[i].key in ("subsystem", "component", *RATES)
        ]
        if row > self._end and (not equipment or (wordy and _MARK.match(text))):
            return "a note"
        after_gap = row > self._end and row - 1 not in self.result.body
        if len(filled) > 1 or key == "sif" or not (_MARK.match(text) or (wordy and after_gap)):
            return ""
        if equipment and not (wordy and _MARK.match(text)):
            reason = (
                f"{shown(cells[index])} has no figures, and is skipped as a note. If it is a "
                'device, give its rates; if not, start it with "Note:".'
            )
            self.result.doubts.append(Doubt(row, index, reason))
        return "a note"

    def _texts(self, cells: list[Cell]) -> Iterator[tuple[int, str]]:
        """The cells that may label a total: the names, or in a row with none, any."""
        named = any(self._is_new(cells, i) for i in self._names)
        for index in self._names if named else range(min(len(cells), len(self._columns))):
            if isinstance(cell := cell_at(cells, index), str) and cell:
                yield index, quantities.plain(cell[:200])

    def _kind(self, row: int, cells: list[Cell]) -> str:
        filled = [
            i
            for i, (cell, column) in enumerate(zip(cells, self._columns, strict=False))
            if column.key and cell != ""
        ]
        if not filled:
            return "" if any(cells[len(self._columns) :]) else "outside the columns in use"
        if all(_DASHES.fullmatch(str(cell)) for cell in cells):
            return "a row of dashes"
        for index, text in self._texts(cells):
            if _TOTAL.search(text) and (kind := self._total(row, cells, index, text)):
                return kind
        return self._unnamed_total(row, cells, filled) or self._note(row, cells, filled)

    def sift(self, row: int, cells: list[Cell]) -> None:
        if kind := self._kind(row, cells):
            self.result.skipped[row] = kind
            return
        self.result.body[row] = cells
        for index in (*self._names, *self._plans):
            if (cell := cell_at(cells, index)) != "":
                self._above[index] = cell


def sift(columns: list[Column], convention: Convention, body: Body) -> Sifted:
    """A row that could be a device is skipped only with a doubt."""
    sifter = _Sifter(columns, convention, body)
    for row, cells in body.items():
        sifter.sift(row, cells)
    return sifter.result
