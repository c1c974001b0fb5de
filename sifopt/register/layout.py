"""What the whole table shares, and how messages name its cells."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from sifopt.errors import shown
from sifopt.register.cells import study_value
from sifopt.register.decimals import Convention
from sifopt.register.grid import Cell, column_letters
from sifopt.register.headers import PLACE_OF, Column, is_added

_REMEMBERED = 2_000
#: Rows by their numbers.
Body = dict[int, list[Cell]]


def cell_at(cells: list[Cell], index: int) -> Cell:
    """A row's cell, which is blank past its end."""
    return cells[index] if index < len(cells) else ""


def distinct(body: Body, index: int) -> set[Cell]:
    """A column's cells that are not blank."""
    return {cells[index] for cells in body.values() if index < len(cells)} - {""}


def titled(index: int, column: Column) -> str:
    """How messages name a column."""
    return f"{column_letters(index)} {shown(column.header)}"


class Source(NamedTuple):
    """The cells of the file that make one line."""

    row: int
    columns: Collection[int]


@dataclass(frozen=True)
class Layout:
    """A line is one component. It has the number of its row, unless ``sources`` has another."""

    origin: str
    columns: list[Column]
    convention: Convention
    #: The most cells that a row can have without some having shifted; None in a workbook.
    most_cells: int | None
    sources: Mapping[int, Source] = field(default_factory=dict)
    supplied: Collection[str] = ()  #: the keys of ``--set``
    _known: dict[tuple[Cell, Column], object] = field(
        default_factory=dict, init=False, compare=False
    )

    def value(self, cell: Cell, column: Column) -> object:
        """``study_value``. A plant repeats most of its cells, so plain text is read once."""
        plain = type(cell) is str
        if not plain or (value := self._known.get((cell, column))) is None:
            value = study_value(cell, column, self.convention)
            if plain and isinstance(value, str | list) and len(self._known) < _REMEMBERED:
                self._known[cell, column] = value
        return value.copy() if isinstance(value, list) else value

    def source(self, line: int) -> Source:
        """Where a line is in the file."""
        return self.sources.get(line) or Source(line, range(len(self.columns)))

    def index_of(self, key: str, line: int = 0) -> int | None:
        """Which column gives a line a key."""
        return next((i for i in self.source(line).columns if self.columns[i].key == key), None)

    def cell(self, row: int, index: int | None) -> str:
        """How messages name a cell of the file, or a whole row."""
        column = "" if index is None else f", column {titled(index, self.columns[index])}"
        return f"{self.origin}, row {row}{column}"

    def place(self, line: int, key: str) -> str:
        """How messages name a line's cell, or just its row where the key has no column."""
        index = self.index_of(key, line) if key else None
        place = self.cell(self.source(line).row, index)
        if key in self.supplied:
            return f"{place} ({'or ' * (index is not None)}--set {key})"
        if index is None and line in self.sources:
            own = [i for i in self.sources[line].columns if self.columns[i].place[0]]
            place += f", near column {titled(own[0], self.columns[own[0]])}" if own else ""
        if index is not None or not (key in PLACE_OF or is_added(key)):
            return place
        return f"{place} (no {key} column{'; see --column and --set' * (not is_added(key))})"
