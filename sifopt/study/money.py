"""Sums of money as people type them, like "40 k€", and the currencies that they name."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sifopt import words
from sifopt.errors import KeyPath, Mistake, shown
from sifopt.study import quantities
from sifopt.study.spellings import SCALES

CURRENCY = r"[$€£¥₹]|eur|usd|gbp|nok|sek|dkk|chf|cad|aud|jpy|cny|inr|brl|pln"
_CODES = {"€": "EUR", "£": "GBP", "₹": "INR"}
#: The currencies that share a sign.
_SIGNED = {"$": {"USD", "CAD", "AUD"}, "¥": {"JPY", "CNY"}}
_SCALE = "|".join(sorted(SCALES, key=len, reverse=True))
_UNIT = re.compile(rf"({CURRENCY})? ?(?:({_SCALE})\.?)? ?({CURRENCY})?")
_SUM = re.compile(
    r"(?P<before>[^\d.,+-]*)(?P<figure>[+-]?[.,]?\d(?:.*\d)?)(?:[.,]-+)?(?P<after>\D*)"
)
_POINT_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


@lru_cache(maxsize=256)
def is_money(key: str) -> bool:
    """Whether a key's values are sums of money."""
    return key in ("price", "cost") or key.endswith(("_cost", "cost_per_year"))


def unit_of(text: str) -> tuple[str, str] | None:
    """The multiplier and the currency in a plain unit, either perhaps empty; None if it is none.

    >>> unit_of("keur"), unit_of("$"), unit_of("h")
    (('k', 'eur'), ('', '$'), None)
    """
    match = _UNIT.fullmatch(text.strip())
    if not match or (match[1] and match[3]):
        return None
    scale, currency = match[2] or "", match[1] or match[3] or ""
    # "T€" is a thousand, but "5 t" is a weight and "$5T" a trillion.
    return None if scale == "t" and not match[3] else (scale, currency)


def parts(text: str) -> tuple[str, str, str] | None:
    """The figure, the multiplier and the currency of a sum; None if it has other words.

    >>> parts("$1.2M")
    ('1.2', 'm', '$')
    """
    match = _SUM.fullmatch(quantities.plain(text[: quantities.LONGEST_TEXT + 1]))
    unit = match and unit_of(f"{match['before'].strip()} {match['after'].strip()}")
    if not (match and unit) or (match["before"] and not unit[1]):  # "M10" is no sum
        return None
    return match["figure"], *unit


def amount(value: object) -> float:
    """A number, 0 or more, that may have a currency and a multiplier.

    >>> amount("40 k€"), amount("USD 1.2 million"), amount(2500)
    (40000.0, 1200000.0, 2500.0)
    """
    found = parts(value) if isinstance(value, str) else None
    if not found or not any(found[1:]):
        return quantities.number(value)
    figure, scale, _ = found
    if not scale and _POINT_OR_THOUSANDS.fullmatch(figure):
        raise ValueError(
            f"{shown(value)} is ambiguous. Write {figure.replace('.', '')} or {float(figure):g}."
        )
    # In decimal, so that "1.1 k€" is exactly what 1100 is.
    return float(Decimal(repr(quantities.number(figure))) * Decimal(SCALES.get(scale, 1)))


def codes(named: Iterable[str]) -> set[str]:
    """Currencies by their codes, without a sign that one of those stands for."""
    found = {_CODES.get(each, each.upper()) for each in named if each}
    return {each for each in found if found.isdisjoint(_SIGNED.get(each, ()))}


def _named(value: Any, at: KeyPath = ()) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            if not isinstance(each, str):
                yield from _named(each, (*at, key))
            elif is_money(str(key)) and (found := parts(each)) and found[2]:
                yield (*at, key), found[2]


def mixed_currencies(document: dict[str, Any], stated: str) -> Iterator[Mistake]:
    """The first sum in another currency than those before it, or than the ``stated`` one."""
    # A code like "ZAR" is a currency of its own, and so is "kEUR".
    seen = {stated} if re.fullmatch("[A-Z]{3}", stated) or unit_of(stated.lower()) else set()
    for path, currency in _named(document):
        seen.add(currency)
        if len(found := codes(seen)) > 1:
            listed = words.listing(sorted(found))
            yield Mistake(path, f"{path[-1]} leaves costs in {listed}. Use one currency.")
            return
