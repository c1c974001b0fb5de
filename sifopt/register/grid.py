"""A table's cells, however its file stores them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from sifopt.errors import StudyError, shown
from sifopt.register.headers import HEADER_COLUMNS, recognised
from sifopt.study import capacity

#: Text as typed, or a number that a workbook stored as one.
Cell = str | float
#: How far down the header may be, in rows that are not empty.
TITLE_ROWS = 100
#: Stands for a formula whose result the file does not hold. No value parses from it.
UNCALCULATED = "\0formula"

_ESCAPED_SPACE = re.compile("_x00(09|0A|0D|20|A0)_", re.IGNORECASE)


class InFull(float):
    """A number that its format shows in thousands or millions. No header multiplies it again."""

    stored: float
    currency: str


class WithPower(str):
    """A number and its unit, where the format shows a power of ten before that, like "e-6/h"."""

    stored: float


class NoFigure(str):
    """What a spreadsheet put in the place of a figure. It may still serve as words."""

    fault: str


class Dated(NoFigure):
    """A cell that is stored as a date or a time."""

    fault = (
        'is a date or a time, as a spreadsheet makes of entries like "6-12". '
        "Format the cell as text, and type it again."
    )


class Failed(NoFigure):
    """An error value, such as #REF!."""

    fault = "is a formula's error. Mend the formula, or type the value."


class Doubt(NamedTuple):
    """Why a cell, or with no ``column`` its whole row, may not say what was meant."""

    row: int
    column: int | None  #: from 0
    reason: str


@dataclass
class Grid:
    """The rows that are not empty, by their number in the file, from 1."""

    origin: str  #: the file, and its sheet
    rows: dict[int, list[Cell]]
    notes: list[str] = field(default_factory=list)
    semicolons: bool = False
    #: Whether a cell past the header's last means that cells have shifted.
    delimited: bool = False
    doubts: list[Doubt] = field(default_factory=list)
    #: Each merged range: its top and bottom rows, then its left and right columns, from 0.
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


def typed_text(stored: str) -> str:
    r"""Text without Excel's escapes for line breaks and spaces.

    >>> typed_text("beta_x000D_\n(%) ")
    'beta\n(%)'
    """
    if "_x" in stored or "\r" in stored:
        stored = _ESCAPED_SPACE.sub(lambda code: chr(int(code[1], 16)), stored)
        stored = re.sub(r"\r+\n?", "\n", stored)
    return stored.strip()


def header_row(rows: dict[int, list[Cell]]) -> tuple[int, int]:
    """How many keys the likeliest header names, and its row; (0, 0) if none looks like one."""
    scored = [
        (recognised([cell for cell in cells if isinstance(cell, str)]), -number)
        for (number, cells), _ in zip(rows.items(), range(TITLE_ROWS), strict=False)
    ]
    count, row = max(scored, default=(0, 0))
    return (count, -row) if count >= HEADER_COLUMNS else (0, 0)


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column counted from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def sheet_origin(file: str, sheet: str) -> str:
    """How messages name a sheet."""
    return f"{file}, sheet {shown(sheet)}"


def check_size(origin: str, rows: int, columns: int = 0) -> None:
    """Refuse a table past the limits."""
    for what, count, most in (
        ("rows", rows, capacity.REGISTER_ROWS),
        ("columns", columns, capacity.REGISTER_COLUMNS),
    ):
        if count > most:
            raise StudyError(
                f"{origin}: has more than the limit of {most:,} {what}. Split it, "
                f"or delete unused {what}."
            )
