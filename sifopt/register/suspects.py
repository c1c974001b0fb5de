"""Figures that can be read, but that are more often a slip than the truth."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from sifopt import words
from sifopt.errors import shown
from sifopt.register.grid import Cell, InFull, WithPower, column_letters
from sifopt.register.headers import NAMES, Column, table_of
from sifopt.register.kinds import unit_of
from sifopt.study import datasheet, money, quantities

#: Certificates give these as 0 for most mechanical parts, and a blank is 0 too.
_OTHER_RATES = ("lambda_dd", "lambda_s", "lambda_sd", "lambda_su")
#: Below what a percentage may be a fraction. IEC 61508-6 has a β of 0.5 %, and none of 50 %.
_SHARES = dict.fromkeys(("beta", "beta_d", "beta_s"), 0.5) | dict.fromkeys(
    (
        "partial_test_coverage",
        "proof_test_coverage",
        "diagnostic_coverage",
        "safe_failure_fraction",
        "coverage",
        "required_margin",
    ),
    1.0,
)
#: Shares that are far below 1, and that a format with few decimals shows as 0.
_SMALL_SHARES = (
    "wear_per_partial_test",
    "wear_per_proof_test",
    "wear",
    "partial_test_trip_probability",
    "trip_probability",
    "partial_test_unavailability",
    "left_disabled_per_proof_test",
    "left_disabled_per_partial_test",
    "fixed_pfd",
)
_ROUNDED_AWAY = re.compile(r"0[.,]0+\s?%?")


def _is_zero(cell: Cell) -> bool:
    if isinstance(cell, str) and "0" in cell[:2]:
        with suppress(ValueError):
            return not quantities.split_unit(cell, "", "")[0]
    return cell == 0


def _small_share(cell: Cell, below: float) -> float | None:
    for entry in str(cell).replace("..", "|").split("|"):
        with suppress(ValueError):
            if 0 < (share := quantities.number(entry)) < below:
                return share
    return None


def stored_instead(cell: Cell, column: Column) -> float | None:
    """The stored number, if its format scales it to what the column's key cannot be."""
    if not isinstance(cell, InFull | WithPower) or column.key in ("", *NAMES):
        return None
    kind, *nested, key = column.place
    if isinstance(cell, InFull) and cell.currency and not money.is_money(key):
        return cell.stored
    unit = unit_of(column) if isinstance(cell, InFull) else ""
    try:
        table_of(kind, *nested).model_validate({key: f"{cell} {unit}".strip()})
    except ValueError:
        return cell.stored
    return None


def suspicion(cell: Cell, column: Column) -> str | None:
    """What was seen, how it is read, and the cure."""
    key = column.study_key
    if (stored := stored_instead(cell, column)) is not None:
        return (
            f"its number format shows a multiple that does not suit {key}. It was read as "
            f"{stored:.15g}. Clear the format, and type what is meant."
        )
    if key in datasheet.DANGEROUS and _is_zero(cell):
        return (
            f"{key} is exactly 0, as a failed look-up or a rounded figure leaves it, and is read "
            "as never failing in this way. Give the rate, however small."
        )
    if key in _SMALL_SHARES and isinstance(cell, str) and _ROUNDED_AWAY.fullmatch(cell):
        return f"{shown(cell)} is read as 0, but may be a small figure, rounded. Give it, or 0."
    if key in _SMALL_SHARES and cell in (1, "1") and column.unit not in ("%", "percent"):
        return (
            "1 is read as 100 %, but is also what a spreadsheet with decimal commas makes of "
            '0.001. Write "0.1 %" or "100 %".'
        )
    below = _SHARES.get(key.removesuffix("_range")) if column.unit in ("%", "percent") else None
    if below and (share := _small_share(cell, below)):
        return (
            f"{share:g} in a column of percentages is read as {share:g} %, but may be a fraction. "
            f'Write "{100 * share:g} %" or "{share:g} %".'
        )
    return None


def harmless_zeros(columns: Sequence[Column], cells: Sequence[Mapping[int, Cell]]) -> Iterator[str]:
    """A note on the safe and detected rates that are 0, given each column's cells by row."""
    places = []
    for index, (column, own) in enumerate(zip(columns, cells, strict=True)):
        zeros = set(filter(_is_zero, set(own.values()))) if column.key in _OTHER_RATES else ()
        if zeros:
            rows = words.listing([str(row) for row, cell in own.items() if cell in zeros])
            places.append(f"column {column_letters(index)} {shown(column.header)}, row {rows}")
    if places:
        yield (
            f"A safe or detected rate is exactly 0 in {'; '.join(places)}. Check that none is a "
            "failed look-up; leave it blank where it is truly 0."
        )
