"""Parsers for whole study values, built on those for single quantities: bounds, menus, grids."""

import contextlib
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import TypeVar

from pfdavg.hardware import Voting
from pfdavg.schedule import YEAR
from pfdavg.stated_pfd import Point
from sifopt.errors import StudyError, shown, suggestion
from sifopt.study import capacity, quantities

T = TypeVar("T")
Parser = Callable[[object], T]

#: The PDS method's multipliers on β, for K = 1 to N - 1.
_PDS = {2: (1.0,), 3: (0.5, 2.0), 4: (0.3, 1.1, 2.8), 5: (0.2, 0.8, 1.6, 3.6)}
_PDS[6] = (0.15, 0.6, 1.2, 1.9, 4.5)
PDS_FACTORS = {
    Voting(required, channels): factor
    for channels, factors in _PDS.items()
    for required, factor in enumerate(factors, 1)
}


@dataclass(frozen=True)
class Span:
    """Any value from ``low`` to ``high``."""

    low: float
    high: float


def option(name: str, parse: Parser[T], value: object) -> T:
    """Parse a command's option or a function's argument as a study's value would be."""
    try:
        return parse(value)
    except ValueError as error:
        raise StudyError(f"{name} = {error}") from None


def within(parse: Parser[float], low: float, high: float, cure: str) -> Parser[float]:
    """A parser that also holds its result to a closed range."""

    def bounded(value: object) -> float:
        amount = parse(value)
        if not low <= amount <= high:
            raise ValueError(f"{shown(value)} is out of range. {cure}")
        return amount

    return bounded


def whole(low: int, high: int) -> Parser[int]:
    """A parser for whole numbers in a closed range."""

    def parse(value: object) -> int:
        amount = -1.0 if isinstance(value, int) and value < 0 else quantities.number(value)
        if not (amount.is_integer() and low <= amount <= high):
            raise ValueError(
                f"{shown(value)} is not a whole number from {low} to {high:,}. Write one."
            )
        return int(amount)

    return parse


def one_of(words: Iterable[str]) -> Parser[str]:
    """A parser for one of some words, in any case."""
    known = {word.lower(): word for word in words}

    def parse(value: object) -> str:
        text = quantities.plain(value) if isinstance(value, str) else shown(value)
        if text not in known:
            raise ValueError(f"{shown(value)} is not known. {suggestion(text, known.values())}")
        return known[text]

    return parse


def text(value: object) -> str:
    """Words that are not blank."""
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f'{shown(value)} is not text. Write words in quotes, like "Valves".')
    if len(value) > capacity.TEXT_LENGTH:
        raise ValueError(
            f"{shown(value)} is too long. Use {capacity.TEXT_LENGTH} characters at most."
        )
    return value.strip()


def revision(value: object) -> str:
    """Words, or a whole number."""
    return text(str(value) if type(value) is int and abs(value) < 1e15 else value)


def label(value: object) -> str:
    """What some equipment is known by. A mere tick would make one item of all that have it."""
    if isinstance(value, bool) or quantities.plain(str(value)) in (
        "yes",
        "y",
        "x",
        "true",
        "shared",
    ):
        raise ValueError(f'{shown(value)} is no label. Give the equipment\'s tag, like "XV-100".')
    return " ".join(revision(value).split())


def day(value: object) -> date:
    """A date, or one in ISO form. Other forms read differently from country to country."""
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    with contextlib.suppress(ValueError):
        if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value.strip()):
            return date.fromisoformat(value.strip())
    raise ValueError(f"{shown(value)} is not a date. Write year, month and day, like 2027-03-01.")


seed = whole(0, 2**32 - 1)
mission = within(
    quantities.period,
    1,
    capacity.MISSION_YEARS * YEAR,
    f"Use a time from 1 h to {capacity.MISSION_YEARS} y.",
)
_interval = within(quantities.period, 1 / 60, 1e6 * YEAR, "Use a time from 1 min to 1e6 y.")


def interval(value: object) -> float:
    """A time between tests. "6,12 mo" is more likely two of them than a decimal comma."""
    pair = (
        re.match(r"[^\d.,]*([1-9]\d{0,3}),([1-9]\d{0,3})(?![\d.,])", value.strip())
        if isinstance(value, str)
        else None
    )
    if pair and 1 < int(pair[1]) < int(pair[2]) and int(pair[2]) % int(pair[1]) == 0:
        raise ValueError(
            f"{shown(value)} is ambiguous. Write {pair[1]}.{pair[2]}, "
            "or list the two intervals apart."
        )
    return _interval(value)


def typed_choices(text: str) -> list[str] | dict[str, str]:
    """A menu or a range on one line, as a study file would have it.

    >>> typed_choices("1 y|2 y"), typed_choices("1 y..5 y step 1 y")
    (['1 y', '2 y'], {'min': '1 y', 'max': '5 y', 'step': '1 y'})
    """
    low, dots, rest = text.partition("..")
    high, _, step = rest.partition(" step ")
    return {"min": low, "max": high} | ({"step": step} if step else {}) if dots else text.split("|")


def interval_or_none(value: object) -> float | None:
    """An interval, or None where the work is not done."""
    return None if quantities.is_never(value) else interval(value)


def menu(parse: Parser[T]) -> Parser[tuple[T, ...]]:
    """A parser for one value or a list of them. Repeats count once."""

    def entries(value: object) -> tuple[T, ...]:
        listed = value if isinstance(value, list) else [value]
        if not listed:
            raise ValueError("[] is empty. List at least one value.")
        if len(listed) > capacity.MENU_ENTRIES:
            raise ValueError(f"{shown(value)} is too long. List {capacity.MENU_ENTRIES:,} at most.")
        parsed, faults = [], []
        for entry in listed:
            try:
                parsed.append(parse(entry))
            except ValueError as error:
                faults.append(str(error))
        if faults:
            raise ValueError(" Also, ".join(faults[:5]))
        return tuple(dict.fromkeys(parsed))

    return entries


def table_of(
    value: object, required: tuple[str, ...], optional: tuple[str, ...] = ()
) -> dict[str, object]:
    """An inline table that has every required key and no unknown one."""
    if not isinstance(value, dict):
        example = ", ".join(f"{key} = ..." for key in required[:2])
        raise ValueError(f"{shown(value)} is not a table. Write it like {{ {example} }}.")
    for key in value:
        if key not in required + optional:
            cure = suggestion(key, required + optional)
            raise ValueError(f"{{...}} has the unknown key {shown(key)}. {cure}")
    if missing := [key for key in required if key not in value]:
        raise ValueError(f"{{...}} has no {', '.join(missing)}. Add what is missing.")
    return value


def entry(table: dict[str, object], key: str, parse: Parser[T]) -> T:
    """One value of an inline table, with its key in any message."""
    try:
        return parse(table[key])
    except ValueError as error:
        raise ValueError(f"{{...}}: {key} = {error}") from None


def bounds(table: dict[str, object], parse: Parser[float], others: tuple[str, ...] = ()) -> Span:
    """``min`` and ``max`` of an inline table that may have ``others`` too."""
    table_of(table, ("min", "max"), others)
    low, high = entry(table, "min", parse), entry(table, "max", parse)
    if low > high:
        raise ValueError(
            f"{{...}} has min {shown(table['min'])} above max {shown(table['max'])}. Swap them."
        )
    return Span(low, high)


def intervals(parse: Parser[float | None]) -> Parser[tuple[float | None, ...] | Span]:
    """A parser for an interval decision: a value, a menu, a grid or a continuous range."""

    def decision(value: object) -> tuple[float | None, ...] | Span:
        if not isinstance(value, dict):
            return menu(parse)(value)
        span = bounds(value, interval, ("step",))
        if "step" not in value:
            return span if span.high > span.low * (1 + 1e-9) else (span.low,)
        step = entry(value, "step", interval)
        count = int((span.high - span.low) / step + 1e-9) + 1
        if count > capacity.MENU_ENTRIES:
            raise ValueError(
                f"{{...}} has {count:,} steps, and the limit is {capacity.MENU_ENTRIES:,}. "
                "Use a longer step, or leave step out for a continuous range."
            )
        return tuple(span.low + index * step for index in range(count))

    return decision


def times(value: object) -> tuple[float, ...]:
    """Distinct times, in order."""
    return tuple(sorted(menu(interval)(value)))


def turnarounds(value: object) -> tuple[float, ...]:
    """Candidate intervals between turnarounds, from the shortest."""
    listed = intervals(interval)(value)
    if isinstance(listed, Span) or len(listed) > capacity.TURNAROUNDS:
        raise ValueError(
            f"{shown(value)} is too many intervals. List up to {capacity.TURNAROUNDS}, "
            "or give a step."
        )
    return tuple(sorted(filter(None, listed)))


def fraction_range(value: object) -> tuple[float, float]:
    """The two ends between which a fraction lies."""
    if isinstance(value, list) and len(value) == 2:
        value = {"min": value[0], "max": value[1]}
    if not isinstance(value, dict):
        raise ValueError(f'{shown(value)} is not a range. Write its ends, like ["50 %", "80 %"].')
    span = bounds(value, quantities.fraction)
    return span.low, span.high


def beta_factors(value: object) -> dict[Voting, float]:
    """Multipliers on β by voting."""
    if isinstance(value, str) and quantities.plain(value) == "pds":
        return PDS_FACTORS
    if not isinstance(value, dict):
        raise ValueError(f'{shown(value)} is not a table. Write "pds", or like {{ "2oo3" = 2.0 }}.')
    factor = within(quantities.number, 1e-6, 100, "Use a multiplier above 0, up to 100.")
    factors = {quantities.voting(key): factor(each) for key, each in value.items()}
    if len(factors) < len(value):
        raise ValueError(f"{shown(value)} names a voting twice. Keep one entry for each.")
    return factors


_pfd = within(quantities.fraction, 1e-30, 0.99, "Use a PFD above 0, up to 0.99, like 3.1e-5.")


def stated_pfd(value: object) -> float | tuple[Point, ...]:
    """One PFDavg, or a table of them by proof test interval, from the shortest."""
    if not isinstance(value, dict):
        return _pfd(value)
    if not 0 < len(value) <= capacity.PFD_POINTS:
        raise ValueError(
            f"{{...}} has {len(value):,} entries. Give 1 to {capacity.PFD_POINTS}, like "
            '{ "1 y" = 3.1e-5, "5 y" = 1.34e-4 }.'
        )
    try:
        points = sorted((interval(key), _pfd(each), key) for key, each in value.items())
    except ValueError as error:
        raise ValueError(f"{{...}}: {error}") from None
    for (early, low, first), (late, high, second) in pairwise(points):
        if late <= early * (1 + 1e-9):
            raise ValueError(f"{{...}} has {shown(first)} again as {shown(second)}. Keep one.")
        if high < low:
            raise ValueError(
                f"{{...}} falls from {low:g} at {shown(first)} to {high:g} at {shown(second)}, "
                "and PFDavg cannot fall as tests grow rarer. Check the figures."
            )
    return tuple((hours, pfd) for hours, pfd, _ in points)


def inner_voting(value: object) -> Voting:
    """How the like units of one component vote."""
    voting = quantities.voting(value)
    if quantities.is_1oo2d(value):
        raise ValueError(f'{shown(value)} is only for a subsystem. Write "1oo2".')
    if voting.channels > capacity.UNITS:
        raise ValueError(f"{shown(value)} has too many units. Use at most {capacity.UNITS}.")
    return voting


def coverages(value: object) -> dict[str, float]:
    """A share for each of some components, by name."""
    if not isinstance(value, dict):
        raise ValueError(
            f'{shown(value)} names no component. Write it like {{ "Ball valve" = 0.98 }}.'
        )
    shares = {str(name).strip(): entry(value, name, quantities.fraction) for name in value}
    if len(shares) < len(value):
        raise ValueError(f"{shown(value)} names a component twice. Keep one entry for each.")
    return shares
