"""Read a user's file within a size limit, and decode it as people save text."""

import codecs
import re
import unicodedata
from pathlib import Path

from sifopt.errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_ALPHABETIC = (WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1257")
#: The two-byte codes of everyday characters. Korean's lie within Chinese's, so it comes first.
_EVERYDAY = {
    "cp949": re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
    "gbk": re.compile(rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x98].", re.DOTALL),
    "cp950": re.compile(rb"[\xa1-\xc6].", re.DOTALL),
}
_EVERYDAY_SHARE = 0.9
_PLAIN_SYLLABLE = re.compile("[GNDRMBSJCKTPH]?(?!YAE|WAE)[AEIOUWY]+(?:[GNLMB]|NG)?")
#: What other scripts, and Central European text, look like when read as Windows-1252.
_OTHER_SCRIPT = re.compile("[^\x00-\x7f\xa0]{4}")
_CENTRAL = re.compile("(?!m\xb3h)[a-z][\xa3\xa5\xb3\xb9\xbf\u0153\u0178]+[a-z]|\ufffd")
#: Database exports leave a zero byte here and there. UTF-16 has one in each digit and separator.
_STRAY_ZEROS = 8
_SAMPLE = 200_000


def read_bytes(path: Path, most: int) -> bytes:
    """The file's content, if it has at most ``most`` bytes."""
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise StudyError(f"{path}: cannot be read ({reason}). Check the path.") from None
    if len(content) > most:
        raise StudyError(f"{path}: the file size is over the limit of {most:,} bytes. Split it.")
    return content


def _marked(content: bytes) -> list[str]:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, gives away."""
    names = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not names and b"\0" in (head := content[:400]) and content.count(0) > _STRAY_ZEROS:
        return ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    return names


def is_unicode(content: bytes) -> bool:
    """Whether the bytes need no guess at a code page. UTF-8 with a stray byte or two is UTF-8."""
    if _marked(content):
        return True
    text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd") - content.count("\ufffd".encode())
    return 2 * stray <= len(text) - len(text.encode("ascii", "ignore")) - stray


def _is_alphabet(sample: bytes, page: str) -> bool:
    """Whether the bytes are whole words of Cyrillic or Greek, with capitals where they belong."""
    text = sample.decode(page, "replace")
    found = [word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()]
    good = [
        word
        for word in found
        if re.fullmatch("[\u0386-\u0457]+", word)
        and (word.isupper() or word[1:] == word[1:].lower())
    ]
    size = len(text) - len(text.encode("ascii", "ignore"))
    return any(len(word) > 2 for word in good) and sum(map(len, good)) >= _EVERYDAY_SHARE * size


def _is_rare_syllable(letter: str) -> bool:
    """Whether it is Korean with a doubled or unusual sound, as Chinese read as Korean often is."""
    name = unicodedata.name(letter, "").partition("HANGUL SYLLABLE ")[2]
    return bool(name) and not _PLAIN_SYLLABLE.fullmatch(name)


def _is_everyday(sample: bytes, page: str) -> bool:
    """Whether the bytes are words in the common characters of an East Asian code page."""
    try:
        text = sample.decode(page)
    except UnicodeError:
        return False
    letters = re.findall("[^\x00-\x7f]", text)
    common = sum(bool(_EVERYDAY[page].fullmatch(each.encode(page, "replace"))) for each in letters)
    in_words = sum(map(len, re.findall("[^\x00-\x7f]{2,}", text)))
    if 3 * sum(map(_is_rare_syllable, letters)) >= len(letters):
        return False
    return common >= _EVERYDAY_SHARE * len(letters) and 2 * in_words > len(letters)


def code_pages(content: bytes) -> list[str]:
    """The Windows code pages that text which is not Unicode may be in, the likeliest first."""
    lines = content[:_SAMPLE].splitlines()[: -1 if len(content) > _SAMPLE else None]
    sample = b"\n".join(line for line in lines if not line.isascii())
    pages = [*_ALPHABETIC, *_EVERYDAY]
    likely = [page for page in ("cp1251", "cp1253") if _is_alphabet(sample, page)]
    likely += [page for page in _EVERYDAY if _is_everyday(sample, page)]
    western = sample.decode(WESTERN, "replace")
    if not likely and ((other := _OTHER_SCRIPT.search(western)) or _CENTRAL.search(western)):
        from charset_normalizer import from_bytes

        pieces = (each for each in re.split(rb'[,;\t\n"=#]', sample) if not each.isascii())
        matches = from_bytes(b" ".join(pieces), cp_isolation=pages if other else [*_ALPHABETIC])
        likely = [each.encoding for each in matches]
    return list(dict.fromkeys([*likely, *pages]))


def decode(content: bytes, origin: str, encoding: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252. Lines end in LF."""
    name = encoding or [*_marked(content), "utf-8" if is_unicode(content) else WESTERN][0]
    try:
        text = content.decode(name)
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise StudyError(
            f"{origin}: line {line} is not text in {name}. Retype it, and save the file as UTF-8."
        ) from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
