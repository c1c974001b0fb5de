"""The numbers in a cell that have a point or a comma, and what each could mean."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pfdavg.schedule import YEAR
from sifopt.register.headers import Column
from sifopt.register.kinds import unit_of
from sifopt.study import money, quantities

OTHER_MARK = {".": ",", ",": "."}

#: An entry of a menu, an end of a range, or a side of "1 y=3e-5".
_ENTRY = re.compile(r"(?:^|\||\.\.| step |=)((?:(?!\.\.| step )[^|=])*)")
_QUOTED = re.compile(r"""["']([^"']*)["']""")
_PARTS = re.compile(
    r"(?P<head>\D*?)(?P<digits>[.,]?\d+(?:[.,]\d+|[ ']\d{3}(?!\d))*)"
    rf"(?P<exponent>{quantities.EXPONENT})?(?:[.,]-+)? ?(?P<tail>.*)",
    re.ASCII | re.DOTALL,
)
_LEADING_WORDS = re.compile(r"\+?|mttf.{0,7}|(once )?(every|each|alle|tous les|cada)")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
#: The forms that only a writer of this decimal mark would use.
_SHOWING = {
    mark: re.compile(
        rf"(0|[1-9]\d*)?\{mark}\d+|[1-9]\d{{0,2}}([ '\{other}]\d{{3}})+\{mark}\d+"
        rf"|[1-9]\d{{0,2}}(\{other}\d{{3}}){{2,}}"
    )
    for mark, other in OTHER_MARK.items()
}
#: Beyond these, nobody means thousands: "1.125" years, or "1.125" per million hours.
_LONGEST, _FASTEST = 50 * YEAR, 9.9e-4
_COUNTS = ("target_rrf", "rated_strokes", "max_tests_per_year")


class Numeral(NamedTuple):
    """A number's digits, and their ``start`` in the cell as ``searched`` gives it."""

    start: int
    digits: str
    #: The decimal mark that it shows; None if its one mark may as well separate thousands.
    shows: str | None
    #: Whether it has no unit and is alone in its cell, as a spreadsheet writes numbers.
    bare: bool
    large: bool  #: whether thousands would be a sensible value
    price: bool  #: whether it is money with no multiplier, which has no third decimal
    scaled: bool  #: whether a power of ten follows it
    pair: bool  #: whether its comma may lie between two intervals, as in "90,180"

    @property
    def mark(self) -> str:
        """The last point or comma in it."""
        return self.digits.rstrip("0123456789")[-1]


def searched(cell: str) -> str:
    """The text in which numerals are placed. A table has names, which must stay as they are."""
    return cell if cell.startswith("{") else quantities.plain(cell)


def _is_large(whole: str, head: str, unit: str, key: str) -> bool:
    if money.is_money(key):
        return (money.unit_of(unit) or ("", ""))[0] in ("", "k", "t", "tsd", "thousand")
    if key in _COUNTS or key == "weibull_scale" or head.startswith("mttf"):
        return True
    with suppress(ValueError):
        return quantities.period(f"{whole} {unit}") <= _LONGEST
    with suppress(ValueError):
        return quantities.hourly_rate(f"{whole} {unit}") < _FASTEST
    return False


def _is_pair(digits: str, unit: str) -> bool:
    match = re.fullmatch(r"([1-9]\d{0,2}),([1-9]\d{0,2})", digits)
    if not match:
        return False
    first, second = map(int, match.groups())
    if second < 100:
        return 1 < first < second and (second % first == 0 or first >= 6)
    return (100 if quantities.time_unit(unit) == 1 else 6) <= first < second


def _numeral(match: re.Match[str], start: int, column: Column, alone: bool) -> Numeral | None:
    head, digits, tail = match["head"].strip(), match["digits"], match["tail"].strip()
    key, exponent = column.study_key, match["exponent"] or ""
    own = money.unit_of(f"{head} {tail}") if money.is_money(key) else None
    if not (own or _LEADING_WORDS.fullmatch(head)) or not re.search("[.,]", digits):
        return None
    unit = (own[0] if own else tail) if head or tail else quantities.plain(unit_of(column))
    # Nobody puts thousands before "E-6", but some write "1,350 x 10^-9" for 1350 FIT.
    either = _EITHER.fullmatch(digits) and not match["e"]
    shows = next((mark for mark, form in _SHOWING.items() if form.fullmatch(digits)), None)
    if not shows:
        return None
    whole = re.sub(r"\D", "", digits) + exponent
    return Numeral(
        start + match.start("digits"),
        digits,
        None if either else shows,
        bare=alone and (bool(own) or (not head and tail in ("", "%"))),
        large=bool(either) and _is_large(whole, head, unit, key),
        price=money.is_money(key) and not (unit or exponent),
        scaled=bool(exponent or re.match(quantities.EXPONENT, unit)),
        pair=key.endswith(("interval", "_times")) and _is_pair(digits, unit),
    )


def _in_table(cell: str, column: Column) -> Iterator[Numeral | None]:
    """TOML's own numbers always have points, but its strings may be times in any convention."""
    for entry in _QUOTED.finditer(cell):
        match = _PARTS.fullmatch(entry[1])
        if match and quantities.time_unit(quantities.plain(match["tail"])):
            lower = _PARTS.fullmatch(entry[1].lower()) or match
            yield _numeral(lower, entry.start(1), column, alone=False)


def _in_entries(text: str, column: Column) -> Iterator[Numeral | None]:
    entries = list(_ENTRY.finditer(text))
    for entry in entries:
        if match := _PARTS.fullmatch(entry[1]):
            yield _numeral(match, entry.start(1), column, alone=len(entries) == 1)


@lru_cache(maxsize=20_000)
def numerals(cell: str, column: Column) -> tuple[Numeral, ...]:
    """Those of a cell in a column that holds figures.

    >>> found = numerals("0,5 y|8.760 h", Column("PTI", "proof_test_interval"))
    >>> [(each.digits, each.shows) for each in found]
    [('0,5', ','), ('8.760', None)]
    """
    text = searched(cell)
    found = _in_table if text.startswith("{") else _in_entries
    return tuple(filter(None, found(text, column)))
