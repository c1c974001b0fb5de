"""Fonts for letters that matplotlib's own lacks, such as those of Chinese names."""

import contextlib
import logging
import warnings
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

from sifopt.errors import Notice

_BOX = "□"
_NO_FONT = (
    "No font on this computer has every letter of the names, so the plots show boxes for some. "
    "Install one that does, such as Noto Sans CJK for Chinese, and run again."
)
_REGULAR = 400


@cache
def _installed() -> list[FontEntry]:
    """The upright fonts, plainest first. Matplotlib's own list misses any installed since."""
    for path in set(font_manager.findSystemFonts()) - {each.fname for each in fontManager.ttflist}:
        with contextlib.suppress(Exception):  # a damaged font, or one of bitmaps
            fontManager.addfont(path)

    def rank(font: FontEntry) -> tuple[int, bool, bool, str]:
        weight = font.weight if isinstance(font.weight, int) else _REGULAR
        return abs(weight - _REGULAR), "Mono" in font.name, "Sans" not in font.name, font.name

    # A font of last resort claims every letter, and draws a box for each.
    real = (each for each in fontManager.ttflist if "LastResort" not in each.name.replace(" ", ""))
    return sorted((each for each in real if each.style == "normal"), key=rank)


def _lacking(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = get_font(path)
    except (OSError, RuntimeError):
        return letters
    return frozenset(each for each in letters if not font.get_char_index(ord(each)))


def _file_of(family: str) -> str:
    return findfont(FontProperties(family=[family]))


def _not_of_weight(record: logging.LogRecord) -> bool:
    return "font weight" not in record.getMessage()


def _fallbacks(letters: frozenset[str]) -> tuple[list[str], frozenset[str]]:
    """Families that have the letters, and the letters that none has."""
    # Many such fonts come in one weight, which matplotlib would remark on at every size.
    logging.getLogger(font_manager.__name__).addFilter(_not_of_weight)
    families = []
    for font in _installed():
        if letters and _lacking(font.fname, letters) != letters:
            left = _lacking(_file_of(font.name), letters)
            families += [font.name] * (left != letters)
            letters = left
    return families, letters


def find_fonts(texts: Iterable[Text]) -> None:
    """Give each text the fonts that it needs. Letters in no font become boxes, with a notice."""
    needy: dict[Text, frozenset[str]] = {}
    for text in texts:
        letters = frozenset(each for each in text.get_text() if not each.isascii())
        for family in text.get_fontfamily() if letters else ():
            letters = _lacking(_file_of(family), letters)
        if letters:
            needy[text] = letters
    if not needy:
        return
    families, missing = _fallbacks(frozenset().union(*needy.values()))
    for text in needy:
        text.set_fontfamily([*text.get_fontfamily(), *families])
        text.set_text(text.get_text().translate(dict.fromkeys(map(ord, missing), _BOX)))
    if missing:
        warnings.warn(_NO_FONT, Notice, stacklevel=1)
