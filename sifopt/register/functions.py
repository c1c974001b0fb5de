"""Group a register's rows into functions, each a study document that knows its cells."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic import ValidationError

from sifopt.errors import KeyPath, Mistake, shown
from sifopt.register.cells import NOT_APPLICABLE
from sifopt.register.grid import UNCALCULATED, Cell
from sifopt.register.headers import (
    NAMES,
    PLACE_OF,
    Column,
    column_key,
    is_added,
    name_of_test,
    table_of,
)
from sifopt.register.layout import Layout
from sifopt.study import quantities, schema
from sifopt.study.editing import table_at
from sifopt.study.validation import Document

_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A")
_OPTIONAL_INTERVALS = ("current_partial_test_interval", "current_overhaul_interval")
_NOTHING = re.compile(r"0+([.,]0*)? ?%?|no|false|none|never", re.IGNORECASE)


class Addition(NamedTuple):
    """A cell under an added key. ``owner`` is None if its row names no such thing.

    A further test's cell is its subsystem's, or if it is a coverage, its component's.
    """

    row: int
    owner: KeyPath | None
    column: Column
    cell: Cell


@dataclass
class Function:
    """One function of the register. ``faults`` are mistakes of the register, already worded."""

    name: str
    layout: Layout
    document: Document
    #: The row of the function (the empty path), and of each subsystem and component.
    rows: dict[KeyPath, int] = field(default_factory=dict)
    #: The row of each value of a further test, which may be any of its subsystem's.
    cells: dict[KeyPath, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  #: every row that was read into it
    #: Keys whose cells have a fault, so that their absence is no second mistake.
    unreadable: set[KeyPath] = field(default_factory=set)
    #: Keys whose values are from ``--set``, and in no cell.
    supplied: set[KeyPath] = field(default_factory=set)
    #: Cells that are not in the document yet.
    additions: list[Addition] = field(default_factory=list)
    #: Why its reading is in doubt, each reason with its cell.
    to_check: list[str] = field(default_factory=list)
    #: Whether its document lacks a cell without which it would look safer than it is.
    unjudged: bool = False

    def describe(self, mistakes: Iterable[Mistake]) -> str | None:
        """Every fault and mistake, each on a line that names its cell; None if there is none."""
        lines = list(self.faults)
        for path, message in mistakes:
            if path in self.unreadable or not message:
                continue
            owner = next(path[:size] for size in (4, 2, 0) if path[:size] in self.rows)
            key = column_key(path, self.document)
            key = NAMES[len(owner) // 2] if key == "name" else key
            if key in NAMES and message.startswith(('name = ""', "there is no")):
                message = f"the {key} is blank. Name it."
            row = self.cells.get(path, self.rows[owner])
            lines.append(f"{self.layout.place(row, key)}: {message}")
        return "\n".join(lines) or None

    def enter(self, owner: KeyPath, column: Column, cell: Cell, number: int) -> None:
        """Put a cell of row ``number`` in the document, or note its fault."""
        kind, *nested, key = column.place
        first = self.rows.get(owner) or self.cells.setdefault((*owner, *nested, key), number)
        try:
            value = self.layout.value(cell, column)
        except ValueError as error:
            self.faults.append(f"{self.layout.place(number, column.key)}: {key} = {error}")
            self.unreadable.add((*owner, *nested, key))
            return
        if (
            number == first
            and column.key in _OPTIONAL_INTERVALS
            and str(cell).lower() in NOT_APPLICABLE
        ):
            value = "none"
        if value is None:
            return
        if number == first:
            table_at(self.document, (*owner, *nested))[key] = value
            return
        table = table_at(self.document, owner)
        stated = (table.get(nested[0], {}) if nested else table).get(key)
        if not same(table_of(kind, *nested), key, stated, value):
            first = self.layout.source(first).row
            self.faults.append(
                f"{self.layout.place(number, column.key)}: "
                f"{key} = {shown(value)} contradicts row {first}, "
                f"which has {'a blank' if stated is None else shown(stated)}. "
                f"Give it on row {first} alone, "
                f"or name a new {'subsystem' if owner else 'sif'} here."
            )


def same(model: type[schema.Table], key: str, first: object, second: object) -> bool:
    """Whether two cells say the same, perhaps in other words. A blank says the default."""
    if first == second:
        return True
    try:
        parsed = [
            getattr(model.model_validate({} if v is None else {key: v}), key)
            for v in (first, second)
        ]
    except ValidationError:
        return False
    if isinstance(parsed[0], float) and isinstance(parsed[1], float):
        return first is not None and abs(parsed[0] - parsed[1]) <= 1e-12 * parsed[0]
    return first is not None and bool(parsed[0] == parsed[1])


def _name(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def _no_name(text: str) -> bool:
    return text == UNCALCULATED or text.lower() in NOT_APPLICABLE or bool(_ERROR.fullmatch(text))


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        last = {column.key: index for index, column in enumerate(layout.columns)}
        self._names = [last[key] for key in NAMES]
        used = [(i, c, c.place[0]) for i, c in enumerate(layout.columns) if c.key]
        self._settings = [
            each for each in used if each[1].key in PLACE_OF and not is_added(each[1].key)
        ]
        self._added = [each for each in used if is_added(each[1].key)]
        self.functions: dict[str, Function] = {}
        self._subsystems: dict[tuple[str, str], int] = {}
        self._function: Function | None = None
        self._subsystem: int | None = None
        self._above: Function | None = None  #: that of the last row with content
        self._settled = False  #: whether any function so far has settings in its rows

    def _enter(self, sif: str, subsystem: str, number: int) -> tuple[Function, int]:
        """Move to the row's function and subsystem. Names match whatever their case."""
        if sif or self._function is None:
            document = {"format": schema.FORMAT, "name": sif, "subsystem": []}
            fresh = Function(
                sif or f"row {self._layout.source(number).row}", self._layout, document
            )
            found = self.functions.setdefault(quantities.plain(sif), fresh)
            if found is not self._function:
                self._function, self._subsystem = found, None
        function = self._function
        if subsystem or self._subsystem is None:
            key = function.name, quantities.plain(subsystem)
            self._subsystem = self._subsystems.setdefault(key, len(function.document["subsystem"]))
        return function, self._subsystem

    def heading(self, sif: str, number: int) -> None:
        """A row with a function's name alone: the rows below it may continue it."""
        self._enter(sif, "", number)[0].lines.append(number)
        self._subsystems.pop((self._function.name if self._function else "", ""), None)
        self._subsystem = None

    def read(self, number: int, cells: list[Cell]) -> None:
        width = len(self._layout.columns)
        most = self._layout.most_cells
        spilled = most is not None and (len(cells) > most or any(cells[width:]))
        cells = cells + [""] * (width - len(cells))
        sif, subsystem, component = (_name(cells[index]) for index in self._names)
        unnamed = [
            key
            for key, name in zip(NAMES, (sif, subsystem, component), strict=True)
            if _no_name(name)
        ]
        sif, subsystem = ("" if _no_name(name) else name for name in (sif, subsystem))
        if not (subsystem or component or any(cells[i] != "" for i, _, k in self._settings if k)):
            # Shared equipment that is defined above needs only its label.
            labels = (_name(cells[i]) for i, c, _ in self._added if c.key == "shared_as")
            subsystem = next((e for e in labels if not (_no_name(e) or _NOTHING.fullmatch(e))), "")
        if not (subsystem or component or any(cells[i] != "" for i, _, _ in self._settings)):
            if sif:
                self.heading(sif, number)
            self._set_aside(number, cells, {})
            return
        function, index = self._enter(sif, subsystem, number)
        document, at = function.document, ("subsystem", index)
        own_settings = any(cells[i] != "" for i, _, kind in self._settings if not kind)
        bare = self._settled and not (function.rows or own_settings or self._layout.sources)
        self._settled |= own_settings
        if bare and (subsystem or component) and self._above:
            # Left alone, the function above would pass on part of its equipment.
            # With --set, a function may well have no settings of its own.
            supplied = any(not PLACE_OF[key][0] for key in self._layout.supplied)
            (self._above.to_check if supplied else self._above.faults).append(
                f"{self._layout.place(number, 'sif')}: this row goes to {shown(function.name)}, "
                "which has no settings of its own, "
                "and may belong here. Clear the stray sif cell, or give that function its settings."
            )
        self._above = function
        function.rows.setdefault((), number)
        function.lines.append(number)
        function.faults += [
            f"{self._layout.place(number, key)}: this is no name. Type the {key}'s name, "
            "not a dash or a formula."
            for key in unnamed
        ]
        if at not in function.rows:
            function.rows[at] = number
            document["subsystem"].append({"name": subsystem, "component": []})
        table = document["subsystem"][index]
        inner = (*at, "component", len(table["component"]))
        # A row may hold only a function's or a subsystem's settings, above its components.
        if component or any(cells[i] != "" for i, _, kind in self._settings if kind == "component"):
            function.rows[inner] = number
            table["component"].append({"name": component})
        if spilled:
            function.faults.append(
                f"{self._layout.place(number, '')}: has more cells than the header, so they have "
                "shifted. Put quotes around cells that hold the separator."
            )
        owners: dict[str, KeyPath] = {"subsystem": at, "test": at}
        owners |= {"component": inner} if inner in function.rows else {}
        for position, column, kind in self._settings:
            if cells[position] != "":
                function.enter(owners.get(kind, ()), column, cells[position], number)
        self._set_aside(number, cells, owners)

    def _set_aside(self, number: int, cells: list[Cell], owners: Mapping[str, KeyPath]) -> None:
        if not self._function:
            return
        given = [each for each in self._added if cells[each[0]] != ""]
        if given and self._function.lines[-1:] != [number]:
            self._function.lines.append(number)
        stated = {c.key for i, c, _ in given if str(cells[i]).lower() not in NOT_APPLICABLE}
        for position, column, kind in given:
            cell = cells[position]
            if column.key == "shared_as" and _NOTHING.fullmatch(str(cell)):
                continue
            if str(cell).lower() in NOT_APPLICABLE:
                if _decision_of(column) not in stated:
                    continue
                cell = "none"  # beside an interval, it says that this is not done today
            of = "component" if column.study_key == "coverage" else kind
            owner = owners.get(of) if of else ()
            self._function.additions.append(Addition(number, owner, column, cell))


def _decision_of(column: Column) -> str | None:
    """For today's interval of a further test or a replacement, the key of its decision."""
    if column.place[1] != "current" or not column.key.endswith("interval"):
        return None
    return "".join(column.key.rpartition("current_")[::2])


def _without_idle_tests(additions: list[Addition]) -> list[Addition]:
    """Cells that all say 0, no or none only fill a test's columns where it is not done."""

    def test(each: Addition) -> tuple[KeyPath, str]:
        return (each.owner or ())[:2], name_of_test(each.column.key)

    done = {test(each) for each in additions if not _NOTHING.fullmatch(str(each.cell))}
    return [each for each in additions if test(each) in done or not test(each)[1]]


def _tidy(function: Function) -> None:
    """A lone "N/A" for today's partial tests does not mean that today's plan is given."""
    for table in function.document["subsystem"]:
        today = table.get("current", {})
        if today and all(value == "none" for value in today.values()):
            for key in [key for key in today if key not in table]:
                del today[key]
            if not today:
                del table["current"]


def group(layout: Layout, rows: Iterable[tuple[int, list[Cell]]]) -> Iterator[Function]:
    """The functions in the order of their first rows. One with no ``rows`` was only a heading."""
    reader = _Reader(layout)
    for number, cells in rows:
        reader.read(number, cells)
    for function in reader.functions.values():
        _tidy(function)
        function.additions = _without_idle_tests(function.additions)
        yield function
