"""Read a register file into its functions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.register import extras, footers, remarks, wide
from sifopt.register.choices import Choices
from sifopt.register.decimals import convention_of
from sifopt.register.delimited import read_delimited
from sifopt.register.doubts import bearing, cast_doubts, doubt_voted_tags
from sifopt.register.frames import read_frame
from sifopt.register.functions import Function, group
from sifopt.register.further_tests import stray_columns
from sifopt.register.grid import Grid, header_row
from sifopt.register.headers import (
    ALSO_KNOWN,
    BRACKETS,
    HEADER_COLUMNS,
    NAMES,
    Column,
    is_added,
    is_unit,
    recognised,
)
from sifopt.register.layout import Body, Layout, cell_at, distinct, titled
from sifopt.register.numerals import numerals
from sifopt.register.supplied import supplied_values, supply
from sifopt.register.titles import Header, loosely, read_header
from sifopt.register.workbook import is_workbook, read_workbook
from sifopt.study import capacity
from sifopt.study.encoding import read_bytes
from sifopt.study.vocabulary import squeezed

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Register:
    """``warnings`` say what in the file was not used, or was read by a guess."""

    origin: str
    functions: list[Function]
    warnings: list[str]
    #: Why some added columns, by their keys, can be read for no function.
    misfits: dict[str, str]
    header: Header
    #: What each row is that holds no part of a function.
    skipped: dict[int, str]
    choices: Choices = field(default_factory=Choices)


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


def _find_header(read: Callable[[], Grid], choices: Choices) -> tuple[Grid, int]:
    """The table and its header's row. Loose headers count only where no plain ones are found."""

    def bare(text: str) -> str:
        return squeezed(BRACKETS.sub("", text[:200]))

    named = {bare(name) for name in choices.columns}

    def mapped(text: str) -> str:
        return bare(text) if named and bare(text) in named else ""

    for also in (mapped, lambda text: mapped(text) or loosely(text)):
        token = ALSO_KNOWN.set(also)
        try:
            grid = read()
            count, row = header_row(grid.rows)
        finally:
            ALSO_KNOWN.reset(token)
        if count:
            return grid, row
    raise StudyError(
        f"{grid.origin}: no row looks like a header. It needs columns such as sif, subsystem, "
        "component and lambda_du; sifopt new register.xlsx writes a template, and "
        '--column "HEADER=key" names your own.'
    )


def _check_names(origin: str, row: int, header: Header) -> None:
    keys = {column.key for column in header.columns}
    unused = [each.header for each in header.columns if each.header and not each.key]
    faults = [
        f"{origin}, row {row}: there is no {name} column. Add one"
        + f', or name it with --column "HEADER={name}"' * bool(unused)
        + "."
        for name in (NAMES[:1] if header.parts else NAMES)
        if name not in keys
    ]
    if faults:
        faults += [
            f"Column {titled(index, column)} is taken for the {column.key}."
            for index, column in enumerate(header.columns)
            if column.key in NAMES
            and index not in header.chosen
            and not recognised([column.header])
        ]
        faults += [f"Unused columns: {words.names(unused, 40)}."] if unused else []
        raise StudyError("\n".join(faults))


def _head_rows(grid: Grid, header: Header) -> dict[int, str]:
    """The header and the titles over it, wherever a page break repeats them."""
    heads = [grid.rows[number] for number in header.rows]
    titles = [cells for number, cells in grid.rows.items() if number < header.rows[0]]
    found, over = {}, False
    for number, cells in reversed(grid.rows.items()):
        if over := cells in heads or (over and cells in titles):
            found[number] = "the header" if cells in heads else "above the header"
    return found


def _check_one_header(origin: str, columns: list[Column], body: Body) -> None:
    """Rows under a second, different header or row of units would be read by the first."""
    keys = [column.key for column in columns]
    component = keys.index("component" if "component" in keys else "sif")
    for number, cells in body.items():
        name = str(cells[component]) if component < len(cells) else ""
        if name and not recognised([name]):
            continue
        # Shared equipment needs no component, and its function's "1 /y" is no unit.
        label = str(cell_at(cells, keys.index("shared_as"))) if "shared_as" in keys else ""
        unit = is_unit(label.strip("()[]")) or not any(map(str.isalnum, label))
        named = cell_at(cells, keys.index("sif")) != "" and not unit
        texts = [
            str(cell)
            for cell, column in zip(cells, columns, strict=False)
            if column.key
            not in ("", "type", "partial_test_equipment_type", "currency", "sif", "subsystem")
            and not is_added(column.key)
        ]
        if recognised(texts) >= HEADER_COLUMNS or (
            not (name or named) and any(is_unit(t.strip("()[]")) for t in texts)
        ):
            raise StudyError(
                f"{origin}, row {number}: is a second header or row of units. "
                "Keep one for the whole table."
            )


def read_register(
    path: "Path | pandas.DataFrame",
    sheet: str | None = None,
    encoding: str | None = None,
    choices: Choices | None = None,
) -> Register:
    """Raises ``StudyError`` only for what spoils the whole file. Functions keep their faults."""
    choices = choices or Choices()
    supplied = supplied_values(choices)
    grid, row = _find_header(lambda: _grid(path, sheet, encoding), choices)
    header = read_header(grid, row, choices)
    columns = header.columns
    _check_names(grid.origin, row, header)
    skipped = _head_rows(grid, header)
    below = {number: cells for number, cells in grid.rows.items() if number not in skipped}
    extras.find_mode(header, below)
    doubts = extras.drop_twins(header, below)
    _check_one_header(grid.origin, columns, below)
    convention, unused = convention_of(grid, columns, below, choices.decimal), len(header.unused)
    sifted = footers.sift(columns, convention, below)
    body = sifted.body
    doubts += extras.drop_namesakes(header, body, convention)
    if sifted.skipped or len(header.unused) > unused:
        convention = convention_of(grid, columns, body, choices.decimal)
    doubts += [*sifted.doubts, *extras.unused_doubts(header, body)]
    # Some programs end every row, but not the header, with a separator.
    most = max(len(columns), min(map(len, body.values()), default=0)) if grid.delimited else None
    layout, lines = Layout(grid.origin, columns, convention, most, supplied=set(supplied)), body
    if header.parts:
        lines, sources, more = wide.lengthen(columns, header.parts, body)
        doubts += more
        layout = replace(
            layout,
            columns=[*columns, *(Column("", key) for key in NAMES[1:])],
            most_cells=most and most + len(NAMES[1:]),
            sources=sources,
        )
    found = list(group(layout, lines.items()))
    numerals.cache_clear()  # a large plant needs the room
    functions = [each for each in found if each.rows]
    if not functions:
        raise StudyError(
            f"{grid.origin}: has no rows under its header. Add one for each component."
        )
    skipped |= sifted.skipped
    of_cells = bearing([*grid.doubts, *convention.doubts], header, skipped)
    cast_doubts(layout, found, body, header.rows, [*of_cells, *doubts])
    warnings = [*choices.notes, *header.notes, *grid.notes, *convention.notes]
    warnings += [*remarks.column_notes(header, below), *remarks.row_notes(sifted.skipped, below)]
    warnings += supply(functions, supplied)
    currency, misfits = remarks.one_currency(layout, row, body)
    for function in functions:
        doubt_voted_tags(function)
        if currency:
            function.document.setdefault("economics", {}).setdefault("currency", currency)
    misfits |= stray_columns(
        layout, row, lambda index: index not in header.chosen and bool(distinct(body, index))
    )
    if headings := [shown(each.name) for each in found if not each.rows]:
        warnings.append(
            f"Rows with a sif and nothing else are not planned: {words.listing(headings, most=20)}."
        )
    return Register(grid.origin, functions, warnings, misfits, header, skipped, choices)
