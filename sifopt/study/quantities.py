"""Values as people type them. Durations become hours, and rates become per hour.

Each parser raises ``ValueError`` with a message that starts with the value and ends with the cure.
"""

import math
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from pfdavg.hardware import Voting
from sifopt.errors import shown
from sifopt.study import spellings

MOST_CHANNELS = 8
LONGEST_TEXT = 200

HOURS = spellings.HOURS
_TIME_UNITS = HOURS | spellings.HOURS_ABROAD
_NAMED_RATES = {"fit": 1e-9, "fits": 1e-9, "fpmh": 1e-6}

_GROUPED = r"[1-9]\d{0,2}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?"
_TIMES = "[x*×·⋅∙•✕]"
#: What may follow a number's digits. "10-6" is what pasting leaves of a raised exponent.
EXPONENT = (
    r" ?e(?P<e>[+-]?\d+)"
    rf"| ?{_TIMES} ?10 ?(?:\^|\*\*|(?=-\d)) ?(?P<bracket>\()?(?P<power>[+-]?\d+)(?(bracket)\))"
)
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<digits>{_GROUPED}|[.,]?\d[\d.,]*)(?:{EXPONENT})? ?(?P<unit>.*)",
    re.ASCII,
)
_FREQUENCY = re.compile(
    r"(?:(once|twice)|(\w+) ?(?:x|×|times?)|(\d+)(?= per ))(?: an? | per | ?/ ?| )(\w+)"
)
_EVERY = re.compile(r"(?:once )?(?:every|each|alle|tous les|cada) (.+)|per ([a-z]+)")
_MULTIPLE = re.compile(r"(.*?[\w.])[ -]?(?<![a-z])(dai|[a-z]+?)(?:ly)?")
_OUT_OF = "|".join(spellings.OUT_OF).replace(" ", "[ -]?")
_VOTING = re.compile(rf"([0-9]{{1,3}})[ -]?(?:{_OUT_OF})(?:(?<!/)-| )?([0-9]{{1,3}})")
_PER = re.compile(
    r"(?:(?:1|f|failures?|demands?) ?)?(?:/|per) ?"
    r"(?:(?:1e|10 ?\^ ?)\+?(?P<power>\d\d?)|(?P<million>million)|(?P<count>10{0,12}))? ?"
    r"(?P<unit>[a-z]+)\.?|(?P<inverse>[a-z]+) ?\^? ?-1",
    re.ASCII,
)
_MEAN_LIFE = re.compile(r"mttf(?:[ _]?du?| ?\(du?\))? ?[=:]? ?(.*)")
_WITH_DIAGNOSTICS = re.compile(r"1 ?oo ?2[ -]?d")
_SUPERSCRIPT = re.compile("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans(
    {
        "\u2212": "-",
        "\u2013": "-",
        "\u2011": "-",
        "\u2010": "-",
    }
    | dict.fromkeys("\u2019\u2018\u02bc", "'")
    | dict.fromkeys("\u200b\ufeff\u200e\u200f", "")
)
#: A plant's functions repeat most of their values.
_REMEMBERED = 1024


@lru_cache(_REMEMBERED)
def plain(text: str) -> str:
    """Lower case with single ordinary spaces, and ordinary signs and digits."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(r"^\g<0>", text))
        text = text.translate(_LOOKALIKES)
    return " ".join(text.lower().split())


def _decimal(digits: str, has_exponent: bool, value: object) -> str:
    """Digits with any grouping removed and a decimal point."""
    if digits.isdigit():
        return digits
    digits = digits.replace(" ", "").replace("'", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not has_exponent:
        whole, rest = digits.split(",")
        raise ValueError(f"{shown(value)} is ambiguous. Write {whole}{rest} or {whole}.{rest}.")
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}(\{group}\d{{3}})+(\{point}\d*)?", digits):
            return digits.replace(group, "").replace(point, ".")
    raise ValueError(f"{shown(value)} is not a number. Write it like 1234.5.")


@lru_cache(_REMEMBERED)
def _number_in(text: str) -> re.Match[str] | None:
    text = plain(text[:LONGEST_TEXT])
    return _NUMBER.fullmatch(f"1x{text}" if text.startswith(("10^", "10 ^")) else text)


def is_bare(text: str) -> bool:
    """Whether text is a number with no unit."""
    match = _number_in(text)
    return bool(match and not match["unit"])


def split_unit(value: object, what: str, example: str) -> tuple[float, str]:
    """A finite number that is not negative, and the text that follows it."""
    unit = ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        amount = math.inf if abs(value) > 1e300 else float(value)
    elif isinstance(value, str) and (match := _number_in(value)):
        if len(value) > LONGEST_TEXT:
            raise ValueError(f"{shown(value)} is too long for {what}. Write it like {example}.")
        exponent = match["e"] or match["power"]
        digits = _decimal(match["digits"], exponent is not None, value)
        amount, unit = float(f"{match['sign']}{digits}e{exponent or 0}"), match["unit"]
    else:
        raise ValueError(f"{shown(value)} is not {what}. Write it like {example}.")
    if not math.isfinite(amount):
        raise ValueError(f"{shown(value)} is not a finite number. Write it like {example}.")
    if amount < 0:
        raise ValueError(f"{shown(value)} is negative. Write 0 or more, like {example}.")
    if amount > 1e30:
        raise ValueError(f"{shown(value)} is too large. Write it like {example}.")
    return amount + 0.0, unit


def number(value: object) -> float:
    """A plain number, 0 or more.

    >>> number("2,5E-06"), number("150 000")
    (2.5e-06, 150000.0)
    """
    amount, unit = split_unit(value, "a number", "1500")
    if unit:
        raise ValueError(f"{shown(value)} is not a plain number. Write it with no unit, like 1500.")
    return amount


def duration(value: object) -> float:
    """Hours.

    >>> duration("12 Months"), duration("730h")
    (8760.0, 730.0)
    """
    amount, unit = split_unit(value, "a duration", '"6 mo"')
    if not unit and amount:
        raise ValueError(f'{shown(value)} has no unit. Add h, d, w, mo or y, like "6 mo".')
    if unit and not time_unit(unit):
        raise ValueError(f"{shown(value)} has no known unit of time. Use h, d, w, mo or y.")
    return amount * (time_unit(unit) or 0.0)


@lru_cache(_REMEMBERED)
def time_unit(unit: str) -> float | None:
    """The hours in a unit of time; None if it is no such unit."""
    return _TIME_UNITS.get(re.sub(r"\.?(\((s|e|n|es)\))?$", "", unit))


def _period_in_words(text: str) -> float | None:
    if hours := spellings.PERIODS.get(re.sub("[ -]", "", text)):
        return hours
    if match := _FREQUENCY.fullmatch(text):
        word = match[1] or match[2] or match[3]
        count = int(word) if word.isdecimal() else spellings.COUNTS.get(word)
        hours = time_unit(match[4]) or spellings.PERIODS.get(match[4])
        return hours / count if hours and count else None
    if match := _EVERY.fullmatch(text):
        text = match[1] or match[2]
        if hours := time_unit(text) or spellings.PERIODS.get(text):
            return hours
    if match := _MULTIPLE.fullmatch(text):
        hours = time_unit({"m": "mo", "dai": "d"}.get(match[2], match[2]))
        with suppress(ValueError):
            return hours and hours * (spellings.COUNTS.get(match[1]) or number(match[1]))
    return None


def period(value: object) -> float:
    """The hours of something that lasts too long for "m" to be minutes, also in words.

    >>> [period(text) / 730 for text in ("Annually", "12M", "every 6 months", "twice a year")]
    [12.0, 12.0, 6.0, 6.0]
    """
    try:
        return duration(value)
    except ValueError:
        text = plain(value) if isinstance(value, str) and len(value) <= LONGEST_TEXT else ""
        if both := spellings.DOUBLE_MEANINGS.get(re.sub("[ -]", "", text)):
            raise ValueError(f"{shown(value)} has two meanings. Write {both}.") from None
        if hours := _period_in_words(text):
            return hours
        raise


def is_never(value: object) -> bool:
    """Whether an interval says that the work is not done: "none", "No", "N/A" or 0."""
    if isinstance(value, str):
        text = plain(value)
        if text in spellings.NOT_DONE or text in spellings.NOT_APPLICABLE:
            return True
        if text in spellings.TRUTHS or not text.startswith("0"):
            return spellings.TRUTHS.get(text) is False
        with suppress(ValueError):
            amount, unit = split_unit(text, "", "")
            return not amount and bool(unit in ("", "m") or time_unit(unit))
    return isinstance(value, int | float) and not value


def rate_unit(unit: str) -> float | None:
    """What one of a rate's unit is per hour; None if it is no such unit."""
    if match := _PER.fullmatch(unit):
        hours = HOURS.get(match["unit"] or match["inverse"])
        count = 1e6 if match["million"] else int(match["count"] or 10 ** int(match["power"] or 0))
        return 1 / (hours * count) if hours else None
    return _NAMED_RATES.get(unit)


def rate(value: object) -> float:
    """Events per hour.

    >>> [f"{rate(text):.1e}" for text in ("2500 FIT", "2.5 /1e6 h", "MTTF 40 y")]
    ['2.5e-06', '2.5e-06', '2.9e-06']
    """
    if isinstance(value, str) and (mean := _MEAN_LIFE.fullmatch(plain(value))):
        try:
            hours = duration(mean[1])
        except ValueError as error:
            raise ValueError(f"{shown(value)} is no mean life: {error}") from None
        if hours < 1e-30:
            raise ValueError(f'{shown(value)} is no mean life. Write it like "MTTF 40 y".')
        return 1 / hours
    amount, unit = split_unit(value, "a rate", '"2.5e-6 /h"')
    if not unit and not amount:
        return 0.0
    if (scale := rate_unit(unit)) is None:
        fault = "has no known unit of rate" if unit else "has no unit"
        raise ValueError(
            f'{shown(value)} {fault}. Write it like "2.5e-6 /h", "0.02 /y", "2500 FIT" '
            'or "MTTF 40 y".'
        )
    return amount * scale


def hourly_rate(value: object) -> float:
    """A rate that is per hour by its definition, and so needs no unit."""
    with suppress(ValueError):
        return number(value)
    return rate(value)


def ratio(value: object) -> float:
    """A number or a percentage, which may exceed 1."""
    amount, unit = split_unit(value, "a fraction", '0.6 or "60 %"')
    if unit not in ("", "%", "percent"):
        raise ValueError(f'{shown(value)} is not a fraction. Write it like 0.6 or "60 %".')
    return amount / 100 if unit else amount


def fraction(value: object) -> float:
    """A share from 0 to 1.

    >>> fraction("60%"), fraction(0.6)
    (0.6, 0.6)
    """
    amount = ratio(value)
    if amount <= 1:
        return amount
    if amount <= 100 and not split_unit(value, "", "")[1]:
        cure = f'Write {amount / 100:g} or "{amount:g} %".'
    else:
        cure = 'Write a value from 0 to 1, or up to "100 %".'
    raise ValueError(f"{shown(value)} is not a fraction. {cure}")


def margin(value: object) -> float:
    """A fraction that may pass 100 %, but only when written as a percentage."""
    return ratio(value) if split_unit(value, "a fraction", '"20 %"')[1] else fraction(value)


def is_1oo2d(value: object) -> bool:
    """Whether a voting is written as 1oo2 with diagnostics."""
    return isinstance(value, str) and bool(_WITH_DIAGNOSTICS.fullmatch(plain(value)))


def voting(value: object) -> Voting:
    """K out of N. 1oo2D is taken as 1oo2.

    >>> voting("1OO2")
    Voting(required=1, channels=2)
    """
    if is_1oo2d(value):
        return Voting(1, 2)
    text = plain(value) if isinstance(value, str) else ""
    match = _VOTING.fullmatch(text)
    if not match:
        raise ValueError(f'{shown(value)} is not a voting. Write "KooN", like "1oo2" or "2oo3".')
    required, channels = int(match[1]), int(match[2])
    if not 1 <= required <= channels:
        raise ValueError(
            f'{shown(value)} needs {required} of {channels} channels. In "KooN", K is from 1 to N.'
        )
    if channels > MOST_CHANNELS:
        raise ValueError(f"{shown(value)} has too many channels. Use at most {MOST_CHANNELS}.")
    return Voting(required, channels)


def boolean(value: object) -> bool:
    """True or false."""
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and plain(value) in spellings.TRUTHS:
        return spellings.TRUTHS[plain(value)]
    raise ValueError(f"{shown(value)} is neither true nor false. Write true or false.")


def sil(value: object) -> int:
    """A level from 1 to 4, also as "SIL 2", "SIL II" or "SC 3"."""
    with suppress(ValueError):
        bare = re.sub(r"^(sil|sc)[ -]?", "", plain(value)) if isinstance(value, str) else value
        level = spellings.ROMAN.get(str(bare)) or number(bare)
        if level in (1, 2, 3, 4):
            return int(level)
    raise ValueError(f"{shown(value)} is not a SIL. Write 1, 2, 3 or 4.")
