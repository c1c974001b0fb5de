"""The unit that a header names, with or without brackets."""

import re
from functools import lru_cache

from sifopt.register.headers import BRACKETS, SHARES, column_of, is_unit
from sifopt.study import money, quantities

LIKE_MONEY = re.compile(
    r"[$€£¥₹]|000|thousand|tausend|tsd|mill|mio|^[kmt]?(eur|usd|gbp|chf|[nsd][oek]k)|^k$"
)
_POWER = re.compile(r"x? ?(1?e|10 ?\^?) ?-\d+ ?(.*)")
_MULTIPLIER = re.compile(
    r"(?<![2-9])000|^(k|thousands?|millions?|tausend|tsd|mio)\b", re.IGNORECASE
)
#: Where a unit may start, and all up to the end or to a label or a translation.
_TAIL = re.compile(
    r"(?:(\s+in|\s+/|,)\s+|\s+)(?=(\S.*?)(?:$|\n| [-\u2013|] | / \w{5}))", re.IGNORECASE
)


def units_in(text: str) -> list[str]:
    """What a header has in brackets, but for another name of a key."""
    return [each for each in BRACKETS.findall(text) if not column_of(each).key]


def suits(unit: str, key: str) -> bool:
    """Whether a unit can be this key's."""
    unit = quantities.plain(unit)
    if money.is_money(key):
        return bool(LIKE_MONEY.search(unit))
    if key.startswith("lambda") or key == "pfh":
        return unit not in quantities.HOURS and bool(is_unit(unit) or re.search(r"\d", unit))
    if key.endswith(("interval", "time", "life", "mttr", "mrt")):
        return unit in quantities.HOURS
    return key in SHARES and unit == "%"


def is_scaled(unit: str) -> bool:
    """Whether a plain unit is a currency, or has a multiplier."""
    if power := _POWER.fullmatch(unit):
        return not power[2] or is_unit(power[2])
    return bool(LIKE_MONEY.search(unit) and money.unit_of(unit))


@lru_cache(maxsize=4096)
def bracketed(header: str) -> str:
    """A header with its unit in brackets, where it can be told from the name.

    >>> bracketed("Test cost in k€"), bracketed("λDU 1e-6/h - Sensor"), bracketed("Valve A")
    ('Test cost (k€)', 'λDU (1e-6/h) - Sensor', 'Valve A')
    """
    for found in () if BRACKETS.search(header) else _TAIL.finditer(header[:200]):
        unit = quantities.plain(found[2])
        led = (found[1] and unit != "a") or unit.startswith("per ")
        if is_scaled(unit) or (led and is_unit(unit)):
            return f"{header[: found.start()]} ({found[2]}){header[found.end(2) :]}"
    return header


def units_for(header: str, key: str) -> list[str]:
    """The units of a header that the user gives a key. No multiplier is lost, wherever it is.

    >>> units_for("kEUR per test", "proof_test_cost"), units_for("Rate per 1e6 h", "lambda_du")
    (['kEUR'], ['per 1e6 h'])
    """
    if money.is_money(key):
        words = re.split(r"[\s_/]+", BRACKETS.sub(" ", header))
        sums = [w for w in words if is_scaled(quantities.plain(w)) or _MULTIPLIER.search(w)]
        return [" ".join([*sums, *units_in(header)])] if sums else units_in(header)
    header = bracketed(header)
    words = re.split(r"[\s_,]+|(?=%)", BRACKETS.sub(" ", header).strip())[1:]
    powers = [each for each in words if _POWER.fullmatch(quantities.plain(each))]
    if units := units_in(header):
        return [*powers, *units]
    return powers or [each for each in words[-1:] if suits(each, key)]
