"""Read a user's file within a size limit, and decode it as people save text."""

import codecs
from pathlib import Path

from sifopt.errors import StudyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def decode(content: bytes, origin: str) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252. Lines end in LF."""
    names = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not names and b"\0" in (head := content[:400]):
        names = ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    for name in names or ["utf-8", "cp1252"]:
        try:
            text = content.decode(name)
        except UnicodeDecodeError:
            continue
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise StudyError(f"{origin}: this is not text in a known encoding. Save it as UTF-8.")
