"""The number convention of a file or a sheet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sifopt.register.grid import Cell, Doubt, Grid
from sifopt.register.headers import NAMES, Column, is_added
from sifopt.study import schema

_DECIMAL_COMMA = re.compile(r"(?<![\d,.])(?:0,\d+|\d+,(?:\d\d?|\d{4,}))(?![\d,.])")


@dataclass(frozen=True)
class Convention:
    """How numbers are written, with what to tell the user of that."""

    commas: frozenset[str]  #: the keys of the columns that may have decimal commas
    notes: tuple[str, ...] = ()
    doubts: tuple[Doubt, ...] = ()


def convention_of(
    grid: Grid, columns: Sequence[Column], body: Mapping[int, list[Cell]], decimal: str | None
) -> Convention:
    """From the cells, unless the user names the ``decimal`` mark."""
    showing = {
        column.key
        for index, column in enumerate(columns)
        if column.study_key not in ("", "source", "alternative_for", *NAMES, *schema.DESCRIPTION)
        for cell in {cells[index] for cells in body.values() if index < len(cells)}
        if isinstance(cell, str) and "{" not in cell and _DECIMAL_COMMA.search(cell)
    }
    keys = frozenset(column.key for column in columns)
    if decimal == "," or grid.semicolons or not all(map(is_added, showing)):
        return Convention(keys)
    return Convention(frozenset(filter(is_added, keys) if showing else ()))
