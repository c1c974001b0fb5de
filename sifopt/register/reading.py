"""Read a register file into its functions."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.register.cells import DECIMAL_COMMA, currency_of
from sifopt.register.delimited import read_delimited
from sifopt.register.functions import Function, Layout, group
from sifopt.register.grid import Cell, Grid, column_letters, header_row
from sifopt.register.headers import NAMES, Column, columns_of, is_unit, nearest_key
from sifopt.register.workbook import read_workbook
from sifopt.study import capacity
from sifopt.study.encoding import read_bytes
from sifopt.study.quantities import plain

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SHARES = ("beta", "beta_d", "beta_s", "partial_test_coverage", "proof_test_coverage")


@dataclass(frozen=True)
class Register:
    """``warnings`` say what in the file was not used, or was read by a guess."""

    origin: str
    functions: list[Function]
    warnings: list[str]


def _grid(path: Path, sheet: str | None, encoding: str | None) -> Grid:
    content = read_bytes(path, capacity.REGISTER_BYTES)
    if content.startswith(_OLD_OFFICE):
        raise StudyError(
            f"{path}: is an old or password-protected workbook. Save it as plain xlsx or CSV."
        )
    if content.startswith(_ZIP):
        if encoding:
            raise StudyError(f"{path}: a workbook has no --encoding. Leave it out.")
        return read_workbook(content, str(path), sheet)
    if sheet is not None:
        raise StudyError(f"{path}: a CSV file has no --sheet. Leave it out.")
    return read_delimited(content, str(path), encoding)


def _columns(grid: Grid, row: int, body: dict[int, list[Cell]]) -> list[Column]:
    """The header's columns. A row of units under it is taken out of ``body``."""
    columns = columns_of([str(cell) for cell in grid.rows[row]])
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
        and any(is_unit(t) for _, t in stated)
    ):
        for index, text in stated:
            # Units that disagree are kept together, so that no cell can be read with them.
            units = dict.fromkeys(filter(None, [columns[index].unit, plain(text)]))
            columns[index] = columns[index]._replace(unit=" ".join(units))
        del body[row + 1]
    keys = Counter(column.key for column in columns if column.key)
    faults = [f"there is no {name} column. Add one." for name in NAMES if name not in keys]
    for key in (key for key, count in keys.items() if count > 1):
        twins = [
            f"{column_letters(i)} {shown(c.header)}" for i, c in enumerate(columns) if c.key == key
        ]
        faults.append(f"columns {words.listing(twins)} all give {key}. Keep one.")
    if faults:
        raise StudyError("\n".join(f"{grid.origin}, row {row}: {fault}" for fault in faults))
    return columns


def _notes(columns: list[Column], body: dict[int, list[Cell]]) -> Iterator[str]:
    filled = {i for cells in body.values() for i, cell in enumerate(cells) if cell != ""}
    unused = []
    for index in sorted(filled | set(range(len(columns)))):
        header, key, _ = columns[index] if index < len(columns) else Column("")
        if not key and (header or index in filled):
            near = nearest_key(header)
            unused.append(
                f"{column_letters(index)} {shown(header)}"
                + (f" (did you mean {near}?)" if near else "")
            )
    if unused:
        yield f"Unused columns: {', '.join(unused)}."
    for index, column in enumerate(columns):
        if column.unit == "%" and column.key in _SHARES:
            typed = {str(cells[index]) for cells in body.values() if index < len(cells)} - {
                "",
                "0",
                "0.0",
            }
            if (
                typed
                and all(text.startswith(("0.", "0,", ".", "1.0")) or text == "1" for text in typed)
                and not any("%" in t for t in typed)
            ):
                yield (
                    f"Column {column_letters(index)} {shown(column.header)} is in percent, "
                    "yet has nothing "
                    "above 1. If those are fractions, take the % out of its header."
                )


def read_register(path: Path, sheet: str | None = None, encoding: str | None = None) -> Register:
    """Raises ``StudyError`` only for what spoils the whole file. Functions keep their faults."""
    grid = _grid(path, sheet, encoding)
    count, row = header_row(grid.rows)
    if not count:
        raise StudyError(
            f"{grid.origin}: no row looks like a header. It needs columns such as sif, subsystem, "
            "component and lambda_du; sifopt new register.xlsx writes a template."
        )
    # A header repeated at a page break is not a component.
    body = {n: cells for n, cells in grid.rows.items() if n > row and cells != grid.rows[row]}
    columns = _columns(grid, row, body)
    numeric = [
        i
        for i, column in enumerate(columns)
        if column.key not in ("", "source", "position", *NAMES)
    ]
    typed = {cells[i] for cells in body.values() for i in numeric if i < len(cells)}
    commas = grid.semicolons or any(
        DECIMAL_COMMA.search(c) for c in typed if isinstance(c, str) and "{" not in c
    )
    found = list(group(Layout(grid.origin, columns, commas, grid.delimited), body.items()))
    functions = [each for each in found if each.rows]
    if not functions:
        raise StudyError(
            f"{grid.origin}: has no rows under its header. Add one for each component."
        )
    currencies = set(filter(None, map(currency_of, columns)))
    if len(currencies) > 1:
        raise StudyError(
            f"{grid.origin}, row {row}: costs are in {words.listing(sorted(currencies))}. "
            "Use one currency."
        )
    for function in functions if currencies else ():
        function.document.setdefault("economics", {}).setdefault("currency", min(currencies))
    warnings = [*grid.notes, *_notes(columns, body)]
    if headings := [shown(each.name) for each in found if not each.rows]:
        warnings.append(
            f"Rows with a sif and nothing else are not planned: {words.listing(headings, most=20)}."
        )
    return Register(grid.origin, functions, warnings)
