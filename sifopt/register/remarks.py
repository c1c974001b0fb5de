"""What to tell the user of the table as a whole: what was left out, and in what currency it is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from sifopt import words
from sifopt.errors import StudyError, shown
from sifopt.register.cells import currencies_in
from sifopt.register.grid import column_letters
from sifopt.register.headers import SHARES, Column, hint, is_added
from sifopt.register.layout import Body, Layout, distinct, titled
from sifopt.register.titles import Header

_LIKE_FRACTION = re.compile(r"0?[.,]0*[1-9]\d*")
_MOST_LISTED = 20


def column_notes(header: Header, body: Body) -> Iterator[str]:
    """The unused columns, and percentages that look like fractions."""
    columns = header.columns
    filled = {i for cells in body.values() for i, cell in enumerate(cells) if cell != ""}
    unused = []
    for index in sorted(filled | set(range(len(columns)))):
        column = columns[index] if index < len(columns) else Column("")
        if not column.key and (column.header or index in filled):
            why = f" ({why})" if (why := header.why_unused(index)) else hint(column.header)
            unused.append(f"{titled(index, column)}{why}")
    if unused:
        yield f"Unused columns: {', '.join(unused)}."
    for index, column in enumerate(columns):
        if column.unit != "%" or column.study_key not in SHARES:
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


def row_notes(skipped: Mapping[int, str], body: Body) -> Iterator[str]:
    """The skipped rows, each with its first cell."""
    kinds = defaultdict(list)
    for row, kind in skipped.items():
        kinds[kind].append(f"{row} {shown(next((c for c in body[row] if c != ''), ''))}")
    for kind, rows in kinds.items():
        yield f"Skipped as {kind}: row {words.listing(rows, _MOST_LISTED)}."


def one_currency(layout: Layout, row: int, body: Body) -> tuple[str | None, dict[str, str]]:
    """The one currency that is named, and the misfits of added columns that name another."""
    found: set[str] = set()
    misfits = {}

    def joined(more: set[str]) -> set[str]:
        both = found | more
        return both - {"$"} if both & {"USD", "CAD", "AUD"} else both

    def fault(currencies: set[str]) -> str:
        return f"costs are in {words.listing(sorted(currencies))}. Use one currency."

    named = [(c.key, currencies_in(c, distinct(body, i))) for i, c in enumerate(layout.columns)]
    found = joined({each for key, own in named if not is_added(key) for each in own})
    if len(found) > 1:
        raise StudyError(f"{layout.origin}, row {row}: {fault(found)}")
    for key, own in named:
        if len(both := joined(own)) > 1:
            misfits[key] = f"{layout.place(row, key)}: {fault(both)}"
        else:
            found = both
    return min(found, default=None), misfits
