"""Gather a subsystem's further tests from its cells in the columns ``test.NAME.KEY``."""

from collections.abc import Callable, Collection, Iterator

from sifopt.errors import KeyPath, shown
from sifopt.register.cells import study_value
from sifopt.register.functions import Function
from sifopt.register.grid import Cell, column_letters
from sifopt.register.headers import TEST_KEYS, TEST_PREFIX, Column, key_of_test, name_of_test
from sifopt.register.layout import Layout
from sifopt.study import quantities
from sifopt.study.editing import table_at


def _names(layout: Layout) -> list[str]:
    """The tests, in the order of their columns."""
    return list(dict.fromkeys(filter(None, (name_of_test(each.key) for each in layout.columns))))


def _is_stray(column: Column, names: list[str], keys: set[str]) -> bool:
    if name := name_of_test(column.key):
        return keys.isdisjoint({f"test.{name}.interval", f"test.{name}.coverage"})
    header = quantities.plain(column.header)
    tails = (header.partition(quantities.plain(name))[2] for name in names)
    return not column.key and bool(
        TEST_PREFIX.match(header) or any(key_of_test(tail).key for tail in tails)
    )


def stray_columns(layout: Layout, row: int, filled: Callable[[int], bool]) -> dict[str, str]:
    """Why no test can be read, if a header in ``row`` looks like a slip for a test's column.

    That column may hold any test's cost, wear or shutdown, without which the test would be free.
    """
    names, keys = _names(layout), {each.key for each in layout.columns}
    for index, column in enumerate(layout.columns if names else ()):
        if _is_stray(column, names, keys) and filled(index):
            return {
                "test": f"{layout.origin}, row {row}, column {column_letters(index)} "
                f"{shown(column.header)}: this may belong to a test. Head it test.NAME.KEY, with "
                f"the NAME of a test that has an interval and one of {', '.join(TEST_KEYS)}; or "
                "rename it."
            }
    return {}


def _path(function: Function, keys: Collection[str], subsystem: KeyPath, name: str) -> KeyPath:
    """The way to a subsystem's test. Its tests are all made when the first is met."""
    table = table_at(function.document, subsystem)
    if "test" not in table:
        own = {
            name_of_test(each.column.key)
            for each in function.additions
            if each.column.key in keys and each.owner and each.owner[:2] == subsystem
        }
        table["test"] = [{"name": each} for each in _names(function.layout) if each in own]
    return (*subsystem, "test", [each["name"] for each in table["test"]].index(name))


def enter_test(
    function: Function, keys: Collection[str], owner: KeyPath, column: Column, cell: Cell, row: int
) -> None:
    """Put a test's cell in the document, or note its fault. ``keys`` are the columns in use."""
    at = _path(function, keys, owner[:2], name_of_test(column.key))
    if column.study_key != "coverage":
        function.enter(at, column, cell, row)
        return
    try:
        share = study_value(cell, column, function.layout.convention)
        if quantities.fraction(share):
            component = table_at(function.document, owner)["name"]
            table_at(function.document, (*at, "coverage"))[component] = share
    except ValueError as error:
        function.faults.append(f"{function.layout.place(row, column.key)}: coverage = {error}")
        function.unreadable.add((*at, "coverage"))


def uncovered(function: Function) -> Iterator[tuple[str, str]]:
    """The column and the fault of each test that covers no component."""
    for index, subsystem in enumerate(function.document["subsystem"]):
        for place, test in enumerate(subsystem.get("test", ())):
            if "coverage" not in test:
                key, at = f"test.{test['name']}.coverage", ("subsystem", index)
                function.unreadable.add((*at, "test", place, "coverage"))
                yield (
                    key,
                    f"{function.layout.place(function.rows[at], key)}: the test finds nothing. "
                    'On the row of each component that it covers, give its share, like "90 %".',
                )
