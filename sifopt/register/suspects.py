"""Figures that can be read, but that are more often a slip than the truth."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from sifopt import words
from sifopt.errors import shown
from sifopt.register.grid import Cell, column_letters
from sifopt.register.headers import Column
from sifopt.study import quantities

_DANGEROUS_RATES = ("lambda_du", "lambda_d", "lambda_du_with_partial_test", "pfh")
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


def suspicion(cell: Cell, column: Column) -> str | None:
    """What was seen, how it is read, and the cure."""
    key = column.study_key
    if key in _DANGEROUS_RATES and _is_zero(cell):
        return (
            f"{key} is exactly 0, as a failed look-up or a rounded figure leaves it, and is read "
            "as never failing in this way. Give the rate, however small."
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
