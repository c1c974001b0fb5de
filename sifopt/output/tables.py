"""Designs as rows and columns."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any

from sifopt.scoring.design import Design, SubsystemDesign, extras_of, mode_in, plan_of
from sifopt.search.front import Front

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


def _joined(value: object) -> Any:
    return " | ".join(map(str, value)) if isinstance(value, tuple) else value


class DesignColumns:
    """The columns for designs that are made of these options of each subsystem.

    The figures that are judged come first. ``like`` gives the columns where there is no design.
    An option's cells pass through ``cell``, once for all the designs that share it.
    """

    def __init__(
        self,
        options: Sequence[Sequence[SubsystemDesign]],
        like: Design,
        cell: Callable[[Any], Any] = lambda value: value,
    ) -> None:
        mode = mode_in(like)
        own = list(dict.fromkeys([mode.mean, mode.worst_year, *_DESIGN_COLUMNS]))
        always = tuple(dict.fromkeys([*SUBSYSTEM_COLUMNS, mode.mean]))
        self.header, last = [*own, "sil_capped_by", *extras_of(like)], list(_LATER_COLUMNS)
        self._own, self._later = attrgetter(*own), attrgetter(*_LATER_COLUMNS)
        self._cells: dict[int, tuple[list[Any], list[Any]]] = {}
        for parts, usual in zip(options, like.subsystems, strict=True):
            used = [each for each in _LIST_COLUMNS if any(_uses(part, each) for part in parts)]
            inner = [
                (key, name)
                for key in _BY_NAME
                for name in dict.fromkeys(chain(*(getattr(p, key) for p in parts or [usual])))
            ]
            self.header += [f"{usual.name}.{column}" for column in (*always, *used)]
            last += [f"{usual.name}.{key}.{name}" for key, name in inner]
            for part in parts:
                self._cells[id(part)] = (
                    [cell(_joined(getattr(part, column))) for column in (*always, *used)],
                    [cell(getattr(part, key).get(name)) for key, name in inner],
                )
        self.header += last

    def subsystem_cells(self) -> Iterator[Any]:
        """Every cell that some option has."""
        return (cell for cells in chain(*self._cells.values()) for cell in cells)

    def row(self, design: Design) -> list[Any]:
        """The cells of one design."""
        main, inner = zip(*[self._cells[id(part)] for part in design.subsystems], strict=True)
        return [
            *self._own(design),
            _joined(design.sil_capped_by),
            *extras_of(design).values(),
            *chain(*main),
            *self._later(design),
            *chain(*inner),
        ]


def design_table(
    designs: Sequence[Design], like: Design, numbered: bool = True
) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each design. ``like`` gives the columns where there is no row."""
    each = ([d.subsystems[index] for d in designs] for index in range(len(like.subsystems)))
    columns = DesignColumns(designs.options if isinstance(designs, Front) else list(each), like)
    rows = map(columns.row, designs)
    if numbered:
        return ["design", *columns.header], [[number, *row] for number, row in enumerate(rows, 1)]
    return columns.header, list(rows)


def inert(value: object) -> object:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if risky else value


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 CSV. Text beyond ASCII gets the byte-order mark that Excel needs to show it."""
    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in (header, *rows))
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")
