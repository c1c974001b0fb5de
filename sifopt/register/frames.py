"""Read a register from a pandas DataFrame."""

from datetime import date, time
from typing import TYPE_CHECKING, Any

from sifopt.errors import StudyError
from sifopt.register.grid import Cell, Dated, Grid, check_size, typed_text
from sifopt.register.headers import columns_of
from sifopt.study.editing import inline_toml, plain_data

if TYPE_CHECKING:
    import pandas

_ORIGIN = "DataFrame"


def _cell(value: Any) -> Cell:
    from pandas import isna

    value = plain_data(value)
    if isinstance(value, list):
        return "|".join(
            str(each).lower() if isinstance(each, bool) else str(each) for each in value
        )
    if isinstance(value, dict):
        return inline_toml(value)
    if isinstance(value, bool):
        return str(value).lower()
    if isna(value):
        return ""
    if isinstance(value, date | time):
        return Dated(value)
    return float(value) if isinstance(value, int | float) else typed_text(str(value))


def _check_order(frame: "pandas.DataFrame", header: list[Cell]) -> None:
    """A blank name continues the row above, so sorting would move its component elsewhere."""
    if frame.index.dtype.kind not in "iu" or not frame.index.is_unique:
        return
    ranks = frame.index.argsort().argsort().tolist()
    moved = [row for row, rank in enumerate(ranks) if row and rank != ranks[row - 1] + 1]
    for place, column in enumerate(columns_of(list(map(str, header)))):
        for row in moved if column.key in ("sif", "subsystem") else ():
            if _cell(frame.iat[row, place]) == "" and any(map(_cell, frame.iloc[row])):
                raise StudyError(
                    f"{_ORIGIN}: index {frame.index[row]} has a blank {column.key}, which would "
                    "continue the row above, but the rows have been reordered. Fill the column "
                    "before sorting, or reset the index if the order is right."
                )


def read_frame(frame: "pandas.DataFrame") -> Grid:
    """The cells, numbered as a spreadsheet would have them: the header is row 1."""
    check_size(_ORIGIN, *frame.shape)
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    header: list[Cell] = [
        typed_text(" ".join(map(str, title)) if isinstance(title, tuple) else str(title))
        for title in frame
    ]
    _check_order(frame, header)
    rows = [header, *(list(map(_cell, row)) for row in frame.itertuples(index=False, name=None))]
    return Grid(_ORIGIN, {n: row for n, row in enumerate(rows, 1) if any(c != "" for c in row)})
