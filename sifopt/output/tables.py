"""Designs as rows and columns."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from sifopt.scoring.design import Design, Scores, SubsystemDesign, extras_of, mode_in, plan_of

#: Scripts read these and the subsystems' columns by position, so additions go at the row's end.
_DESIGN_COLUMNS = (
    "pfd_avg",
    "pfd_worst_year",
    "pfd_worst_interval",
    "pfd_max",
    "pfd_whole_cycles",
    "rrf",
    "sil",
    "sil_by_pfd",
    "sil_by_architecture",
    "partial_tests_per_year",
    "proof_tests_per_year",
    "tests_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
    "meets_target",
    "margin",
    "sil_capped_by",
)
_LATER_COLUMNS = ("other_tests_per_year", "replacements_per_year")
SUBSYSTEM_COLUMNS = (
    "voting",
    "proof_test_interval_h",
    "partial_test_interval_h",
    "overhaul_interval_h",
    "staggered",
    "pfd_avg",
)
#: Shown only for a subsystem that uses them.
_LIST_COLUMNS = ("partial_test_times_h", "proof_test_times_h", "components")
#: Decisions by the name of a further test or a component, with a column for each name.
_BY_NAME = ("test_intervals_h", "replacement_intervals_h", "component_votings")


def _uses(part: SubsystemDesign, column: str) -> bool:
    return bool(plan_of(part)[column] if column == "components" else getattr(part, column))


def _cell(part: Scores, column: str) -> Any:
    value = getattr(part, column)
    return " | ".join(map(str, value)) if isinstance(value, tuple) else value


def design_table(
    designs: Sequence[Design], like: Design, numbered: bool = True
) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each design. ``like`` gives the columns where there is no row.

    The figures that are judged come first.
    """
    mode, names = mode_in(like), [part.name for part in like.subsystems]
    own = list(dict.fromkeys([mode.mean, mode.worst_year, *_DESIGN_COLUMNS]))
    always = tuple(dict.fromkeys([*SUBSYSTEM_COLUMNS, mode.mean]))
    columns = [
        (index, column)
        for index in range(len(names))
        for column in always + _LIST_COLUMNS
        if column in always or any(_uses(design.subsystems[index], column) for design in designs)
    ]
    inner = [
        (index, key, name)
        for index in range(len(names))
        for key in _BY_NAME
        for name in dict.fromkeys(
            name for each in designs or [like] for name in getattr(each.subsystems[index], key)
        )
    ]
    header = [
        *own,
        *extras_of(like),
        *(f"{names[index]}.{column}" for index, column in columns),
        *_LATER_COLUMNS,
        *(f"{names[index]}.{key}.{name}" for index, key, name in inner),
    ]
    rows = [
        [_cell(design, key) for key in own]
        + list(extras_of(design).values())
        + [_cell(design.subsystems[index], column) for index, column in columns]
        + [_cell(design, key) for key in _LATER_COLUMNS]
        + [getattr(design.subsystems[index], key).get(name) for index, key, name in inner]
        for design in designs
    ]
    if numbered:
        return ["design", *header], [[number, *row] for number, row in enumerate(rows, 1)]
    return header, rows


def _inert(value: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 CSV. Text beyond ASCII gets the byte-order mark that Excel needs to show it."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in (header, *rows))
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")
