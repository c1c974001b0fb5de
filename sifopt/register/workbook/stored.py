"""A sheet as its file stores it, in terms that every format shares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from sifopt.errors import StudyError

Value = str | float | bool | date | time | timedelta
#: Said where a sheet has such rules, since none is evaluated.
CONDITIONAL = (
    "The sheet has conditional formats that strike cells out or change how numbers show. "
    "They were not applied."
)


class Stored(NamedTuple):
    """A cell that has a value or a formula."""

    value: Value
    code: str = "General"  #: its number format, as Excel writes one
    struck: bool = False
    #: Text in several fonts: each piece, and whether it is struck. These overrule ``struck``.
    runs: Sequence[tuple[str, bool]] = ()
    formula: str | None = None


#: A row's number, from 1, and its cells by their columns, from 0.
Row = tuple[int, dict[int, Stored]]


@dataclass
class Surround:
    """What a sheet holds beside its cells. It is complete once all the rows have been read."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  #: as in ``Grid``
    #: Whether the file says that its formulas have yet to be calculated.
    stale: bool = False
    notes: list[str] = field(default_factory=list)


class Sheet(NamedTuple):
    """``rows`` gives those that have cells, in order, and fills in the surround as it goes."""

    name: str
    hidden: bool
    rows: Callable[[Surround], Iterator[Row]]


def locked(file: str) -> StudyError:
    """The error for an encrypted workbook."""
    return StudyError(f"{file}: is protected by a password. Save a copy without one.")
