"""Figures in plain words."""

import html
import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from objectives.sil import Target
from pfdavg.schedule import DAY, MONTH, WEEK, YEAR

_UNITS = (("y", YEAR), ("mo", MONTH), ("w", WEEK), ("d", DAY), ("h", 1.0))
#: What each figure that a SIL can be read from is called.
PFD_NAMES = {
    "pfd_avg": "PFDavg",
    "pfd_worst_year": "PFDavg in the worst year",
    "pfd_whole_cycles": "PFDavg over whole cycles",
    "pfh": "PFH",
    "pfh_worst_year": "PFH in the worst year",
}
_LONGEST_TITLE = 150
_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Text with control characters spelled out, so that a name cannot drive the terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def duration(hours: float | None) -> str:
    """A duration in the largest unit that it fills exactly, or else to three digits.

    >>> duration(13870), duration(336), duration(1000), duration(None)
    ('19 mo', '2 w', '41.7 d', 'none')
    """
    if hours is None:
        return "none"
    for unit, size in _UNITS[:-1]:
        count = round(hours / size)
        if count and abs(hours / size - count) < 1e-9 and (count < 1000 or unit == "y"):
            return f"{count} {unit}"
    unit, size = next(
        (each for each in _UNITS if each[0] != "w" and hours >= 2 * each[1]), _UNITS[-1]
    )
    return f"{hours / size:.3g} {unit}"


def probability(value: float | None) -> str:
    """Three digits, or more where three would round up onto a SIL bound.

    >>> probability(9.926e-4), probability(9.9996e-4)
    ('9.93e-4', '9.9996e-4')
    """
    if not value:
        return "n/a" if value is None else "0"
    for digits in range(2, 9):
        text = f"{value:.{digits}e}"
        if float(text.split("e")[0]) != 1 or float(text) <= value * (1 + 1e-9):
            break
    return re.sub(r"e([+-])0", r"e\1", text).replace("e+0", "")


def amount(value: float | None) -> str:
    """A count or a sum of money: whole from 1,000 up, else to three or four digits."""
    if value is None:
        return "n/a"
    if abs(value) >= 1e15:
        return f"{Decimal(value):.3g}"  # a count of designs can be too large for a float
    return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:.{4 if abs(value) >= 10 else 3}g}"


def percent(share: float | None) -> str:
    """A share, to two digits or as a whole number."""
    if share is None or not math.isfinite(share):
        return "n/a"
    return f"{100 * share:,.0f} %" if abs(share) >= 0.0995 else f"{100 * share:.2g} %"


def share(fraction: float) -> str:
    """A share to 0.1 %, never rounded up onto a step of the routes' tables or onto the whole.

    >>> share(0.69198), share(0.5996)
    ('69.2 %', '59.9 %')
    """
    return f"{tenths(fraction):.1f} %"


def tenths(fraction: float) -> float:
    """The number of percent that ``share`` shows."""
    near = round(100 * fraction, 1)
    onto = near in (60, 90, 99, 100) and round(100 * fraction, 9) < near
    return round(near - 0.1, 1) if onto else near


def fit(rate: float) -> str:
    """A failure rate in FIT, one in 1e9 hours."""
    return f"{amount(rate * 1e9)} FIT"


def chance(probability: float | None) -> str:
    """A probability as a whole percentage, rounded down and never shown as certain.

    >>> chance(0.8996), chance(1.0)
    ('89 %', 'over 99 %')
    """
    if probability is None:
        return "n/a"
    return "over 99 %" if probability > 0.995 else f"{math.floor(100 * probability + 1e-9)} %"


def as_written(value: object) -> str:
    """A study's value, without the quotes around its text.

    >>> as_written({"min": "1 y", "steps": [1, True]})
    '{ min = 1 y, steps = [1, true] }'
    """
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {as_written(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_written, value)) + "]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def kind_of(warning: str) -> str:
    """A warning without its names and figures, which those of one kind have in common."""
    return re.sub(r'".*"|^[^:.]*: |[\d.,e-]*\d', "", warning)


def listing(items: list[str], most: int = 4) -> str:
    """``a, b and c``, with a count in place of a long tail."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def names(items: Iterable[str], most: int = 4) -> str:
    """A listing of users' names, each once and in quotes."""
    return listing([f'"{each}"' for each in dict.fromkeys(items)], most)


def own_name(name: str) -> str:
    """A further test's name, in quotes where it could be taken for one of the usual events.

    >>> own_name("Leak test"), own_name("Overhaul")
    ('Leak test', '"Overhaul"')
    """
    usual = re.match("(partial test|proof test|overhaul|mission's end)$|replacement of", name, re.I)
    return f'"{name}"' if usual else name


def level(sil: int) -> str:
    """A SIL, of which 0 is none."""
    return f"SIL {sil}" if sil else "no SIL"


def target(wanted: Target) -> str:
    """What a design must attain."""
    parts = [f"SIL {wanted.sil}"] if wanted.sil else []
    if wanted.figure:
        parts.append(f"{wanted.mode.name} below {probability(wanted.figure)}")
    margin = (
        f" with a margin of {percent(wanted.required_margin)}" if wanted.required_margin else ""
    )
    return " and ".join(parts) + margin


class Display(NamedTuple):
    """A line, and a header with rows."""

    title: str
    table: tuple[Sequence[str], Sequence[Sequence[str]]]


class Shown:
    """Shows as one line at a prompt, and as a table with any warnings in a notebook."""

    def _shown(self) -> Display:
        raise NotImplementedError

    def _notices(self) -> list[str]:
        return list(getattr(self, "warnings", ()))

    def __repr__(self) -> str:
        title, count = " ".join(self._shown().title.split()), len(getattr(self, "warnings", ()))
        title = title if len(title) <= _LONGEST_TITLE else f"{title[:_LONGEST_TITLE]}..."
        warned = f"; {count} warning{'s' * (count > 1)}" * bool(count)
        return f"<{type(self).__name__}: {printable(title)}{warned}>"

    def _repr_html_(self) -> str:
        def tagged(tag: str, texts: Iterable[str]) -> str:
            # Notebooks read text between dollar signs as mathematics, unless an element parts them.
            safe = (html.escape(printable(each)).replace("$", "<span>$</span>") for each in texts)
            return "".join(f"<{tag}>{each}</{tag}>" for each in safe)

        title, (header, rows) = self._shown()
        body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows)
        return (
            f"{tagged('p', [title])}<table><thead><tr>{tagged('th', header)}</tr></thead>"
            f"<tbody>{body}</tbody></table><ul>{tagged('li', self._notices())}</ul>"
        )
