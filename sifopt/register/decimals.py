"""The number convention of a file or a sheet: whether "2.500" is two and a half, or thousands."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sifopt.errors import StudyError, shown
from sifopt.register.grid import Cell, Doubt, Grid, column_letters
from sifopt.register.headers import NAMES, Column, is_added
from sifopt.register.kinds import holds_figures
from sifopt.register.numerals import OTHER_MARK, Numeral, numerals, searched
from sifopt.register.suspects import harmless_zeros, suspicion
from sifopt.study import schema

_DECIMAL_COMMA = re.compile(r"(?<![\d,.])(?:0,\d+|\d+,(?:\d\d?|\d{4,}))(?![\d,.])")
#: A workbook's number with the unit of its format. It has a point whatever the sheet's convention.
_FORMATTED = re.compile(r"-?\d+\.\d+(?:e[+-]\d+)? %|-?\d\.\d{15}e[+-]\d+ .*")
_NAME = {".": "point", ",": "comma"}


def _both_ways(numeral: Numeral) -> tuple[str, str]:
    """As thousands, and as a decimal."""
    return numeral.digits.replace(numeral.mark, ""), numeral.digits.replace(",", ".")


@dataclass(frozen=True)
class Convention:
    """How numbers are written, with what to tell the user of that and of suspect figures."""

    mark: str | None = None  #: the decimal mark, if it is known
    basis: str = ""  #: how it is known, or why it is not
    stated: bool = False
    #: The keys of the columns in which an unsettled "1.350" is refused, and not only doubted.
    strict: frozenset[str] = frozenset()
    delimited: bool = True
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()

    def __str__(self) -> str:
        return f"decimal {_NAME[self.mark] if self.mark else 'mark not settled'}: {self.basis}"

    def numerals(self, cell: Cell, column: Column) -> tuple[Numeral, ...]:
        """The numbers in a cell to which the convention applies."""
        if not isinstance(cell, str) or not ("." in cell or "," in cell):
            return ()
        if not holds_figures(column) or (not self.delimited and _FORMATTED.fullmatch(cell)):
            return ()
        return numerals(cell, column)

    def is_thousands(self, numeral: Numeral) -> bool:
        """Whether a number that could be either is read as thousands."""
        return numeral.large and self.mark == OTHER_MARK[numeral.mark] and not numeral.pair

    def _cure(self, numeral: Numeral) -> str:
        whole, decimal = _both_ways(numeral)
        write = f"{whole} or {decimal.replace('.', self.mark or numeral.mark)}0"
        if self.stated:
            return f"Write {write}."
        return f'Give the decimal mark with --decimal "," or --decimal ".", or write {write}.'

    def _settled(self, numeral: Numeral, cell: str, column: Column) -> str:
        if numeral.pair:
            raise ValueError(
                f"{shown(cell)} is ambiguous. Put | between two intervals, "
                f"or write {' or '.join(_both_ways(numeral))}."
            )
        if self.is_thousands(numeral):
            return _both_ways(numeral)[0]
        refused = not numeral.scaled
        if numeral.mark == ".":
            refused = column.key in self.strict and not cell.startswith("{")
        if refused and self.mark != numeral.mark:
            raise ValueError(f"{shown(cell)} is ambiguous ({self}). {self._cure(numeral)}")
        return _both_ways(numeral)[1]

    def read(self, cell: str, column: Column) -> str:
        """The cell, with each number that could be either as a study file would have it."""
        open_ones = [each for each in self.numerals(cell, column) if not each.shows]
        text = searched(cell) if open_ones else cell
        changed = False
        for each in reversed(open_ones):
            digits = self._settled(each, cell, column)
            text = text[: each.start] + digits + text[each.start + len(each.digits) :]
            changed |= digits != each.digits
        return text if changed else cell

    def doubt(self, cell: Cell, column: Column) -> str | None:
        """Why a number in the cell may be misread."""
        for each in self.numerals(cell, column):
            if each.shows and self.stated and each.shows != self.mark:
                return (
                    f"{shown(cell)} is written for a decimal {_NAME[each.shows]} and is read so, "
                    f'against --decimal "{self.mark}". Retype it, or correct the option.'
                )
            if each.pair and self.mark != ",":
                return (
                    f"{each.digits} is read as the one interval {_both_ways(each)[1]}, but may be "
                    "two. Put | between two, or write one with a point."
                )
            if each.shows or self.mark == each.mark or self.is_thousands(each):
                continue
            if each.large or self.mark:
                whole, decimal = _both_ways(each)
                return (
                    f"{each.digits} is read as {float(decimal):g}, but may be {whole} ({self}). "
                    f"{self._cure(each)}"
                )
        return None


class _Seen(NamedTuple):
    numeral: Numeral
    row: int
    column: int

    def __str__(self) -> str:
        return f"{shown(self.numeral.digits)} in {column_letters(self.column)}{self.row}"


def _decided(seen: Sequence[_Seen], grid: Grid) -> tuple[str | None, str]:
    """The decimal mark, if all the evidence agrees and is enough, and the reason."""
    sure = [each for each in seen if each.numeral.shows and not each.numeral.pair]
    either = [each for each in seen if not each.numeral.shows and not each.numeral.pair]
    # Zeros at the end of "2.500" are thousands, unless the file pads numbers to three decimals.
    padded = {n.mark for n, *_ in sure if n.mark == n.shows and re.search(r"[.,]\d{3}$", n.digits)}
    padded |= {n.mark for n, *_ in either if not n.large and n.digits.endswith("0")}
    rounds = [
        each
        for each in either
        if each.numeral.large and each.numeral.digits[-1] == "0" and each.numeral.mark not in padded
    ]
    prices = [each for each in rounds if each.numeral.price]
    against = [each for each in rounds if grid.semicolons and each.numeral.mark == "."]
    witnesses: dict[str, _Seen] = {}
    for each in (*sure, *prices, *against):
        witnesses.setdefault(each.numeral.shows or OTHER_MARK[each.numeral.mark], each)
    if len(witnesses) > 1:
        return None, f"{witnesses['.']} suggests a point, and {witnesses[',']} a comma"
    for mark, witness in witnesses.items():
        if len(prices) > 1 or any(each.numeral.digits.endswith("000") for each in prices):
            return mark, f"shown by {witness}"
        # What was typed with a unit says little of how the spreadsheet wrote its own numbers.
        needs_bare = grid.delimited and any(
            n.bare and n.large and (n.mark == mark or grid.semicolons) for n, *_ in either
        )
        if any(each.numeral.bare or not needs_bare for each in sure):
            return mark, f"shown by {witness}"
        return None, f"{witness} is too little to go by"
    return None, "no number shows it"


def _strict(grid: Grid, columns: Sequence[Column], cells: Sequence[set[Cell]]) -> frozenset[str]:
    """The keys of the columns with any sign of decimal commas. An added one speaks for its like."""
    showing = {
        column.key
        for column, distinct in zip(columns, cells, strict=True)
        if column.study_key not in ("", "source", "alternative_for", *NAMES, *schema.DESCRIPTION)
        for cell in distinct
        if isinstance(cell, str) and "{" not in cell and _DECIMAL_COMMA.search(cell)
    }
    keys = frozenset(column.key for column in columns)
    if grid.semicolons or not all(map(is_added, showing)):
        return keys
    return frozenset(filter(is_added, keys) if showing else ())


def _notes(convention: Convention, seen: Sequence[_Seen], columns: Sequence[Column]) -> list[str]:
    """Points that separate thousands are a surprise in a file with no sign of decimal commas."""
    return [
        f"Points are read as separating thousands, so {each} is {_both_ways(each.numeral)[0]}. "
        'If they are decimal points, give --decimal ".".'
        for each in seen
        if convention.mark == ","
        and not convention.stated
        and convention.is_thousands(each.numeral)
        and columns[each.column].key not in convention.strict
    ][:1]


def _doubts(
    convention: Convention, index: int, column: Column, cells: Mapping[int, Cell]
) -> Iterator[Doubt]:
    reasons = {
        (kind, cell): convention.doubt(cell, column) or suspicion(cell, column)
        for kind, cell in {(type(each), each) for each in cells.values()}
    }
    for row, cell in cells.items():
        if reason := reasons[type(cell), cell]:
            yield Doubt(row, index, reason)


def convention_of(
    grid: Grid, columns: Sequence[Column], body: Mapping[int, list[Cell]], decimal: str | None
) -> Convention:
    """From the cells, unless the user names the ``decimal`` mark."""
    if decimal is not None and decimal not in (",", "."):
        raise StudyError(f'--decimal {shown(decimal)} is no decimal mark. Give "," or ".".')
    filled = [
        {n: row[index] for n, row in body.items() if index < len(row) and row[index] != ""}
        if column.key
        else {}
        for index, column in enumerate(columns)
    ]
    strict = _strict(grid, columns, [set(cells.values()) for cells in filled])
    convention = Convention(stated=decimal is not None, strict=strict, delimited=grid.delimited)
    seen = [
        _Seen(numeral, row, index)
        for index, (column, cells) in enumerate(zip(columns, filled, strict=True))
        for cell, row in {cell: row for row, cell in reversed(cells.items())}.items()
        for numeral in convention.numerals(cell, column)
    ]
    seen.sort(key=lambda each: each[1:])
    mark, basis = (decimal, "given by --decimal") if decimal else _decided(seen, grid)
    convention = replace(convention, mark=mark, basis=basis)
    doubts = [
        doubt
        for index, (column, cells) in enumerate(zip(columns, filled, strict=True))
        for doubt in _doubts(convention, index, column, cells)
    ]
    notes = [*_notes(convention, seen, columns), *harmless_zeros(columns, filled)]
    return replace(convention, notes=tuple(notes), doubts=tuple(sorted(doubts)))
