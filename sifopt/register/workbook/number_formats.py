"""What a number format makes of a stored value: its unit, its scale, or a doubt."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from sifopt.errors import shown
from sifopt.register.grid import Cell, InFull, WithPower
from sifopt.register.headers import is_unit
from sifopt.study.quantities import plain

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|[_*].|\[\$(?P<money>[^\]-]*)[^\]]*\]'
    r"|\[(?P<test><=|>=|<>|[<>=]) *(?P<bound>[-+]?\d*\.?\d+(?:e[-+]?\d+)?)\]|\[[^\]]*\]"
    r"|(?P<digits>general|@|[0#?]+ ?/ ?[\d#?]+|\.?[0#?][0#?.,]*(?:e[+-][0#]+)?,*)|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)
_TESTS = {"<": operator.lt, "<=": operator.le, "=": operator.eq}
_TESTS |= {">": operator.gt, ">=": operator.ge, "<>": operator.ne}
_CURRENCY = re.compile(
    r"(?:\b(?:us|r|ca?|au?))?\$|[€£¥₹]|(?:euros?|eur|usd|gbp|nok|sek|dkk|chf|cad|aud|jpy|cny|inr"
    r"|brl|pln|kr|zł)\b\.?"
)
_ALIASES = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "₹": "inr", "zł": "pln"}
_ALIASES |= {"r$": "brl"} | dict.fromkeys(("usd", "cad", "aud", "us$"), "$")
_ALIASES |= dict.fromkeys(("nok", "sek", "dkk"), "kr") | dict.fromkeys(("jpy", "cny"), "¥")
#: Words for a multiple, by their power of 1,000.
_MULTIPLES = dict.fromkeys(("k", "t", "tsd", "thousand"), 1)
_MULTIPLES |= dict.fromkeys(("m", "mm", "mn", "mio", "mill", "million"), 2)
_POWER = re.compile(r"(?:e|[x*×·] ?10 ?\^?) ?(-\d\d?) ?(.+)")
#: Words that add nothing to a number.
_LABELS = ("", "sil", "sc")
_WORDS_FOR_ZERO = ("-", "--", "—", "none", "nil")


class Seen(NamedTuple):
    """A cell as a person reads it."""

    cell: Cell
    doubt: str = ""
    currency: str = ""


class _Section(NamedTuple):
    """The part of a format that serves some values."""

    text: str  #: all that is shown beside the digits
    digits: str  #: the placeholders; empty if the value is not shown
    percents: int  #: the signs that multiply by 100, unlike those that are quoted or only pad
    thousands: int  #: the commas that divide by 1,000
    condition: tuple[str, float] | None
    money: str  #: a currency outside quotes, which often comes from the locale and sets none


def _section(tokens: list[re.Match[str]]) -> _Section:
    text, digits, percents, condition, money = "", "", 0, None, ""
    for token in tokens:
        if token["test"]:
            condition = token["test"], float(token["bound"])
        elif token["digits"]:
            digits += token["digits"]
            text += " "
        elif token["other"] == "," and digits:
            digits += ","
        elif token["other"] == "%":
            percents += 1
        elif token["money"] or token["other"] in tuple("$€£¥"):
            money += plain(token["money"] or token["other"])
        else:
            text += token["quoted"] or token["escaped"] or token["other"] or ""
    thousands = sum(map(len, re.findall(r",+(?=\.|$)", digits)))
    return _Section(" ".join(text.split()), digits, percents, thousands, condition, money)


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[list[_Section], _Section | None]:
    """Those for numbers, and the one for text."""
    groups: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code or "General"):
        if token["other"] == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    sections = list(map(_section, groups))
    if len(sections) > 3 or "@" in sections[-1].digits:
        return sections[:-1], sections[-1]
    return sections, None


def _section_for(value: float, sections: list[_Section]) -> _Section:
    usual = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)]
    for section, fallback in zip(sections[:-1], usual, strict=False):
        test, bound = section.condition or fallback
        if _TESTS[test](value, bound):
            return section
    last = sections[-1]
    if last.condition and not _TESTS[last.condition[0]](value, last.condition[1]):
        return _Section("", "General", 0, 0, None, "")
    return last


class _Meaning(NamedTuple):
    unit: str = ""
    factor: float = 1.0
    currency: str = ""
    fault: str = ""
    scaled: bool = False


@lru_cache(maxsize=1024)
def _meaning(section: _Section) -> _Meaning:
    text = plain(section.text).replace("(s)", "").strip("()[]+-,. ")
    found = _CURRENCY.search(text)
    currency = section.money or (found[0] if found else "")
    rest = _CURRENCY.sub("", text, 1).strip("()[]+-,. ")
    unknown = f"shows {shown(section.text)} beside the number, which is no unit that sifopt knows"
    if section.percents:
        clear = rest in _LABELS and section.percents == 1 and not section.thousands
        return _Meaning("%", 100.0, fault="" if clear else "shows more than a plain percentage")
    # Alone, "M" may be months and "t" tonnes.
    if rest in _MULTIPLES and (currency or section.thousands or rest == "k"):
        return _Meaning("", 1000.0 ** (_MULTIPLES[rest] - section.thousands), currency, scaled=True)
    if section.thousands:
        return _Meaning(
            fault=f"shows the number divided by {1000**section.thousands:,}", scaled=True
        )
    if is_unit(text):
        return _Meaning(section.text if is_unit(section.text) else text, currency=currency)
    if (power := _POWER.fullmatch(text)) and is_unit(power[2]):
        return _Meaning(power[2], 10.0 ** int(power[1]))
    return _Meaning(currency=currency, fault="" if rest in _LABELS else unknown)


def _doubt(fault: str, read: str) -> str:
    return (
        f"its number format {fault}. It was read as {shown(read)}. "
        "Clear the format, and type what is meant."
    )


def _in_place(section: _Section) -> str:
    return (
        f"shows {shown(section.text)} in place of the value" if section.text else "hides the value"
    )


def seen_number(value: float, code: str) -> Seen:
    """Rounding is not followed: the stored digits count.

    >>> [seen_number(40, code).cell for code in ('0" k€"', '0"%"', "0%", "0_%")]
    [40000.0, '40 %', '4000 %', 40.0]
    """
    if code == "General" or not (sections := _sections(code)[0]):
        return Seen(float(value))
    section = _section_for(value, sections)
    if not section.digits.strip("?#" if value == 0 and section.text else ""):
        # An accounting format shows 0 as a dash, and a percentage may have its own word for it.
        if value == 0 and _CURRENCY.sub("", plain(section.text)).strip() in _WORDS_FOR_ZERO:
            return Seen(0.0)
        unit, factor, currency, _, scaled = _meaning(sections[0])
        fault = _in_place(section)
    else:
        unit, factor, currency, fault, scaled = _meaning(section)
    amount = float(value) if factor == 1 else float(f"{value * factor:.13g}")
    if unit == "%":
        cell: Cell = f"{amount:.13g} %"
    elif unit:
        cell = (str if factor == 1 else WithPower)(f"{amount:.15e} {unit}")
    else:
        cell = InFull(amount) if scaled else amount
    if isinstance(cell, InFull | WithPower):
        cell.stored = float(value)
    if isinstance(cell, InFull):
        cell.currency = currency
    currency = currency.rstrip(".")
    return Seen(
        cell,
        _doubt(fault, f"{amount:.15g} {unit}".strip()) if fault else "",
        _ALIASES.get(currency, currency).upper(),
    )


def seen_text(text: str, code: str) -> Seen:
    """Text is read as typed, with a doubt if its format hides it or adds words to it."""
    section = None if code == "General" else _sections(code)[1]
    if not text or section is None:
        return Seen(text)
    if not section.digits:
        return Seen(text, _doubt(_in_place(section), text))
    if re.search(r"[\w%]", section.text):
        return Seen(text, _doubt(f"shows {shown(section.text)} beside the text", text))
    return Seen(text)
