"""The study files that ``plant`` writes, which a later run replaces unless someone edited them."""

import hashlib
import unicodedata
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

from sifopt.storage.folder import Folder, writing
from sifopt.words import listing

FOLDER = "studies"


def _stamp(content: bytes) -> bytes:
    return f"# Written by sifopt plant ({hashlib.sha256(content).hexdigest()[:16]}).\n".encode()


def stamped(content: bytes) -> bytes:
    """The file with a first line that shows whether the rest is as it was written."""
    return _stamp(content) + content


def _unedited(path: Path) -> bool:
    try:
        content = path.read_bytes()
    except PermissionError:
        return False  # so it is kept
    return content == stamped(content.partition(b"\n")[2])


def _folded(path: Path) -> str:
    """What names have in common that some file system takes for the same."""
    return unicodedata.normalize("NFD", path.as_posix()).casefold()


def _set_aside(path: Path, word: str) -> Path:
    names = (path.with_suffix(f".{word}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not name.exists())


def write_replacing(
    folder: Folder, files: Mapping[str, bytes], say: Callable[[str], None], outdated: str = ""
) -> None:
    """Write the files. Unedited studies go, and edited ones that are in the way are set aside.

    So is the file named ``outdated``, which would pass for a part of these results.
    """
    wanted = {_folded(folder.path / name) for name in files}
    displaced: dict[Path, Path | None] = {}
    with writing(folder.path):
        for path in sorted(filter(Path.is_file, (folder.path / FOLDER).glob("*.toml"))):
            if _unedited(path):
                displaced[path] = None
            elif _folded(path) in wanted:
                displaced[path] = _set_aside(path, "edited")
        stale = folder.path / outdated
        old = {stale: _set_aside(stale, "old")} if stale.is_file() else {}
    folder.write(files, displaced | old)
    for name in old.values():
        say(f"{outdated} is of an earlier plan, and is kept as {name.name}.")
    if kept := [name.name for name in displaced.values() if name]:
        say(f"Edited studies are kept as {listing(kept)}.")
