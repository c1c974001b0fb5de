"""Give each doubt about the table to the functions that it could move."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from sifopt import words
from sifopt.register.functions import Function
from sifopt.register.grid import Doubt
from sifopt.register.headers import RATES
from sifopt.register.layout import Body, Layout, cell_at
from sifopt.register.titles import Header
from sifopt.study import quantities
from sifopt.study.editing import table_at
from sifopt.study.schema import DESCRIPTION

_CHANNELS = re.compile(r"\d\W*(?:oo|out\W*of|of|v|/)\W*(\d)", re.IGNORECASE)
#: What tells one of several like devices from the others: a number, or a letter after one.
_SERIAL = re.compile(r"\d+[a-h]?\b|\b[a-h]\b|\b(?:north|south|east|west|left|right|upper|lower)\b")


def bearing(doubts: Iterable[Doubt], header: Header, skipped: Mapping[int, str]) -> Iterator[Doubt]:
    """Those doubts about cells that could move a figure."""
    keys = dict(enumerate(column.key for column in header.columns))
    for doubt in doubts:
        key = None if doubt.column is None else keys.get(doubt.column, "")
        if key in ("", "source", *DESCRIPTION):
            continue
        # A row may be skipped only because the rate that is in doubt was not read.
        lost = key in RATES and skipped.get(doubt.row) not in ("a total", "above the header")
        if doubt.row not in skipped or doubt.row in header.rows or lost:
            yield doubt


def cast_doubts(
    layout: Layout,
    functions: list[Function],
    body: Body,
    header_rows: Collection[int],
    doubts: Iterable[Doubt],
) -> None:
    """A doubt on the header is about all rows, and one on a row of no function about that above."""
    owners = {layout.source(line).row: each for each in functions for line in each.lines}
    rows = sorted(owners)
    given: set[tuple[int, int, int | None, str]] = set()
    for row, index, reason in doubts:
        if row <= max(header_rows):
            about = [r for r in rows if index is None or cell_at(body[r], index) != ""]
        else:
            about = [rows[max(bisect_right(rows, row) - 1, 0)]]
        for function in (owners[each] for each in about):
            # What holds for a whole unused column is said once, at its first cell.
            in_use = index is None or layout.columns[index].key
            once = id(function), row if in_use else 0, index, reason
            if once not in given:
                given.add(once)
                function.to_check.append(f"{layout.cell(row, index)}: {reason}")


def doubt_voted_tags(function: Function) -> None:
    """Rows like PT-101A, B and C under one voting are its channels, yet would be read in series."""
    for index, subsystem in enumerate(function.document["subsystem"]):
        if len(subsystem["component"]) < 2:
            continue
        votings = f"{subsystem.get('voting')} {subsystem.get('current', {}).get('voting')}"
        counts = {int(each) for each in _CHANNELS.findall(votings)}
        alike = defaultdict(list)
        for place, component in enumerate(subsystem["component"]):
            if not {"channels", "alternative_for"} & component.keys():
                stem = _SERIAL.sub("", quantities.plain(component["name"]))
                alike[stem].append(("subsystem", index, "component", place))
        for paths in alike.values():
            if len(paths) > 1 and max(counts, default=1) > 1:
                names = words.names(table_at(function.document, path)["name"] for path in paths)
                function.to_check.append(
                    f"{function.layout.place(function.rows[paths[1]], 'component')}: {names} "
                    "look like the voted channels, but are read in series, all in every channel. "
                    "Keep one row for like channels, or say in a channels column which each is in."
                )
