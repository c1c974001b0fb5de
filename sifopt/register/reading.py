"""Read a register file into its functions."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.register.cells import currencies_in
from sifopt.register.decimals import convention_of
from sifopt.register.delimited import read_delimited
from sifopt.register.frames import read_frame
from sifopt.register.functions import Function, Layout, group
from sifopt.register.further_tests import stray_columns
from sifopt.register.grid import Cell, Doubt, Grid, column_letters, header_row
from sifopt.register.headers import (
    HEADER_COLUMNS,
    NAMES,
    Column,
    columns_of,
    hint,
    is_added,
    is_unit,
    recognised,
)
from sifopt.register.workbook import is_workbook, read_workbook
from sifopt.study import capacity, schema
from sifopt.study.encoding import read_bytes
from sifopt.study.quantities import plain

if TYPE_CHECKING:
    import pandas

_LIKE_FRACTION = re.compile(r"0?[.,]0*[1-9]\d*")
_SHARES: tuple[str, ...] = (
    "beta",
    "beta_d",
    "beta_s",
    "partial_test_coverage",
    "proof_test_coverage",
)
_SHARES += ("diagnostic_coverage", "safe_failure_fraction", "coverage")
_LIKE_MODE = re.compile(r"mode|demand", re.IGNORECASE)
_HIGH_DEMAND = re.compile(r"high\W*demand(\W*mode)?", re.IGNORECASE)


@dataclass(frozen=True)
class Register:
    """``warnings`` say what in the file was not used, or was read by a guess."""

    origin: str
    functions: list[Function]
    warnings: list[str]
    #: Why some added columns, by their keys, can be read for no function.
    misfits: dict[str, str] = field(default_factory=dict)


def _grid(path: "Path | pandas.DataFrame", sheet: str | None, encoding: str | None) -> Grid:
    if not isinstance(path, Path):
        if not hasattr(path, "itertuples"):
            raise StudyError(f"{shown(path)} is no register. Give its path, or a DataFrame.")
        if sheet is not None or encoding is not None:
            raise StudyError("A DataFrame has no sheet or encoding. Leave them out.")
        return read_frame(path)
    content = read_bytes(path, capacity.REGISTER_BYTES)
    if is_workbook(content):
        if encoding:
            raise StudyError(f"{path}: a workbook has no --encoding. Leave it out.")
        return read_workbook(content, str(path), sheet)
    if sheet is not None:
        raise StudyError(f"{path}: a CSV file has no --sheet. Leave it out.")
    return read_delimited(content, str(path), encoding)


def _columns(grid: Grid, row: int, body: dict[int, list[Cell]]) -> list[Column]:
    """The header's columns. A row of units under it is taken out of ``body``."""
    columns = columns_of([str(cell) for cell in grid.rows[row]])
    for index, column in enumerate(columns):
        # A header like "Mode" could mean anything, but not with "High demand" under it.
        if (
            not column.key
            and _LIKE_MODE.search(column.header)
            and all(each.key != "demand_mode" for each in columns)
            and any(_HIGH_DEMAND.fullmatch(str(cell)) for cell in _distinct(body, index))
        ):
            columns[index] = column._replace(key="demand_mode")
    under = [str(cell).strip("()[]") for cell in body.get(row + 1, ())]
    stated = [
        (i, text)
        for i, text in enumerate(under[: len(columns)])
        if columns[i].key and text != columns[i].header
    ]
    stated = [(i, text) for i, text in stated if text not in ("", "-")]
    if (
        stated
        and not any(columns[i].key in NAMES for i, _ in stated)
        and any(is_unit(t) for i, t in stated if columns[i].key not in schema.DESCRIPTION)
    ):
        for index, text in stated:
            # Units that disagree are kept together, so that no cell can be read with them.
            units = dict.fromkeys(filter(None, [columns[index].unit, plain(text)]))
            columns[index] = columns[index]._replace(unit=" ".join(units))
        del body[row + 1]
    keys = Counter(column.key for column in columns if column.key and not is_added(column.key))
    faults = [f"there is no {name} column. Add one." for name in NAMES if name not in keys]
    for key in (key for key, count in keys.items() if count > 1):
        twins = [
            f"{column_letters(i)} {shown(c.header)}" for i, c in enumerate(columns) if c.key == key
        ]
        faults.append(f"columns {words.listing(twins)} all give {key}. Keep one.")
    if faults:
        raise StudyError("\n".join(f"{grid.origin}, row {row}: {fault}" for fault in faults))
    return columns


def _distinct(body: dict[int, list[Cell]], index: int) -> set[Cell]:
    return {cells[index] for cells in body.values() if index < len(cells)}


def _check_one_header(origin: str, columns: list[Column], body: dict[int, list[Cell]]) -> None:
    """Rows under a second, different header or row of units would be read by the first."""
    component = [column.key for column in columns].index("component")
    for number, cells in body.items():
        name = str(cells[component]) if component < len(cells) else ""
        if name and not recognised([name]):
            continue
        texts = [
            str(cell)
            for cell, column in zip(cells, columns, strict=False)
            if column.key
            not in ("", "type", "partial_test_equipment_type", "currency", "sif", "subsystem")
            and not is_added(column.key)
        ]
        if recognised(texts) >= HEADER_COLUMNS or (
            not name and any(is_unit(t.strip("()[]")) for t in texts)
        ):
            raise StudyError(
                f"{origin}, row {number}: is a second header or row of units. "
                "Keep one for the whole table."
            )


def _notes(columns: list[Column], body: dict[int, list[Cell]]) -> Iterator[str]:
    filled = {i for cells in body.values() for i, cell in enumerate(cells) if cell != ""}
    unused = []
    for index in sorted(filled | set(range(len(columns)))):
        header, key, _ = columns[index] if index < len(columns) else Column("")
        if not key and (header or index in filled):
            unused.append(f"{column_letters(index)} {shown(header)}{hint(header)}")
    if unused:
        yield f"Unused columns: {', '.join(unused)}."
    for index, column in enumerate(columns):
        if column.unit != "%" or column.study_key not in _SHARES:
            continue
        small = [
            n
            for n, cells in body.items()
            if index < len(cells) and _LIKE_FRACTION.fullmatch(str(cells[index]))
        ]
        if small:
            yield (
                f"Column {column_letters(index)} {shown(column.header)} is in percent, "
                "yet is below 1 in row "
                f"{words.listing(list(map(str, small)))}. If that is a fraction, "
                "multiply it by 100."
            )


def _currency(
    layout: Layout, row: int, body: dict[int, list[Cell]]
) -> tuple[str | None, dict[str, str]]:
    """The one currency that is named, and the misfits of added columns that name another."""
    found: set[str] = set()
    misfits = {}

    def joined(more: set[str]) -> set[str]:
        both = found | more
        return both - {"$"} if both & {"USD", "CAD", "AUD"} else both

    def fault(currencies: set[str]) -> str:
        return f"costs are in {words.listing(sorted(currencies))}. Use one currency."

    named = [(c.key, currencies_in(c, _distinct(body, i))) for i, c in enumerate(layout.columns)]
    found = joined({each for key, own in named if not is_added(key) for each in own})
    if len(found) > 1:
        raise StudyError(f"{layout.origin}, row {row}: {fault(found)}")
    for key, own in named:
        if len(both := joined(own)) > 1:
            misfits[key] = f"{layout.place(row, key)}: {fault(both)}"
        else:
            found = both
    return min(found, default=None), misfits


def _cast_doubts(layout: Layout, functions: list[Function], doubts: Iterable[Doubt]) -> None:
    """Each doubt on a cell that is used goes to the function of its row."""
    owners = {number: each for each in functions for number in each.lines}
    keys = {index: column.key for index, column in enumerate(layout.columns)}
    for row, index, reason in doubts:
        if row in owners and (index is None or keys.get(index)):
            key = "" if index is None else keys[index]
            owners[row].to_check.append(f"{layout.place(row, key)}: {reason}")


def read_register(
    path: "Path | pandas.DataFrame", sheet: str | None = None, encoding: str | None = None
) -> Register:
    """Raises ``StudyError`` only for what spoils the whole file. Functions keep their faults."""
    grid = _grid(path, sheet, encoding)
    count, row = header_row(grid.rows)
    if not count:
        raise StudyError(
            f"{grid.origin}: no row looks like a header. It needs columns such as sif, subsystem, "
            "component and lambda_du; sifopt new register.xlsx writes a template."
        )
    body = {number: cells for number, cells in grid.rows.items() if number > row}
    columns = _columns(grid, row, body)
    # A header repeated at a page break, with its row of units, is not a component.
    repeats = [grid.rows[n] for n in (row, row + 1) if n in grid.rows and n not in body]
    body = {number: cells for number, cells in body.items() if cells not in repeats}
    _check_one_header(grid.origin, columns, body)
    # Some programs end every row, but not the header, with a separator.
    most_cells = (
        max(len(columns), min(map(len, body.values()), default=0)) if grid.delimited else None
    )
    layout = Layout(grid.origin, columns, convention_of(grid, columns, body, None), most_cells)
    found = list(group(layout, body.items()))
    functions = [each for each in found if each.rows]
    if not functions:
        raise StudyError(
            f"{grid.origin}: has no rows under its header. Add one for each component."
        )
    _cast_doubts(layout, functions, [*grid.doubts, *layout.convention.doubts])
    currency, misfits = _currency(layout, row, body)
    for function in functions if currency else ():
        function.document.setdefault("economics", {}).setdefault("currency", currency)
    misfits |= stray_columns(layout, row, lambda index: bool(_distinct(body, index) - {""}))
    warnings = [*grid.notes, *layout.convention.notes, *_notes(columns, body)]
    if headings := [shown(each.name) for each in found if not each.rows]:
        warnings.append(
            f"Rows with a sif and nothing else are not planned: {words.listing(headings, most=20)}."
        )
    return Register(grid.origin, functions, warnings, misfits)
