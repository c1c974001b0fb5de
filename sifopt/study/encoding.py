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


def _marked(content: bytes) -> list[str]:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, gives away."""
    names = [name for mark, name in _MARKS if content.startswith(mark)][:1]
    if not names and b"\0" in (head := content[:400]):
        return ["utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"]
    return names


def is_unicode(content: bytes) -> bool:
    """Whether the bytes need no guess at a code page. UTF-8 with a stray byte or two is UTF-8."""
    if _marked(content):
        return True
    text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd") - content.count("\ufffd".encode())
    return 2 * stray <= len(text) - len(text.encode("ascii", "ignore")) - stray


def decode(content: bytes, origin: str, encoding: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else Windows-1252. Lines end in LF."""
    name = encoding or [*_marked(content), "utf-8" if is_unicode(content) else "cp1252"][0]
    try:
        text = content.decode(name)
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise StudyError(
            f"{origin}: line {line} is not text in {name}. Retype it, and save the file as UTF-8."
        ) from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
