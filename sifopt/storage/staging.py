"""Replace several files as one: all of them, or else none.

New files are written to a hidden folder beside their places. Then every old file moves out, and
only then every new one in, so the two are never seen together. The moves are listed beforehand, so
that they can be undone after a refusal, or by the next run after a kill.

``tempfile`` is avoided. Its folders are private, and files made in one keep its permissions; and on
Windows it tries two thousand million names in a folder that it may not write to.
"""

import contextlib
import json
import os
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO

_PREFIX = ".writing-"
#: Held while its run lives, and empty until it is held.
_LOCK = "lock"
#: Exists only while files are moving.
_MOVES = "moves.json"
#: Where no lock can tell, a folder untouched for this long has been left behind.
_STALE_SECONDS = 3600

Moves = list[tuple[Path, Path]]
#: A file's bytes, whole or in pieces that are made as it is written.
Content = bytes | Iterable[bytes]


def _lock(file: IO[bytes]) -> None:
    """Hold the file until it is closed or the process dies. Raises if another holds it."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove(stage: Path) -> None:
    """Delete a stage and its branches in subfolders, unless it holds files that must go back."""
    with contextlib.suppress(OSError):
        if not (stage / _MOVES).exists():
            for each in [*(entry / stage.name for entry in stage.parent.iterdir()), stage]:
                shutil.rmtree(each, ignore_errors=True)


@contextlib.contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A new hidden folder within ``folder``, which other runs leave alone."""
    stage = folder / f"{_PREFIX}{os.urandom(4).hex()}"
    stage.mkdir()
    try:
        with (stage / _LOCK).open("wb", buffering=0) as lock:
            with contextlib.suppress(OSError):  # some network drives have no locks
                _lock(lock)
                lock.write(b"held")
            yield stage
    finally:
        _remove(stage)


def _undo(stage: Path, moves: Moves) -> None:
    for source, target in reversed(moves):
        if os.path.lexists(target) and not os.path.lexists(source):
            os.replace(target, source)
    (stage / _MOVES).unlink(missing_ok=True)


@contextlib.contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Have a failure name the file that the user knows, and not its hidden copy."""
    try:
        yield
    except OSError as error:
        error.filename = path
        raise


def _write(path: Path, content: Content) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
        return
    with path.open("wb", buffering=1 << 20) as file:
        file.writelines(content)


def replace_together(
    folder: Path, files: Mapping[Path, Content], displaced: Mapping[Path, Path | None]
) -> None:
    """Write ``files``, and give each of ``displaced`` its new name, or delete it if it has none.

    Each lies in ``folder`` or in a subfolder of it.
    """
    with staging(folder) as stage:
        # A branch in each subfolder gives its files that folder's group and access rights.
        for parent in {path.parent for path in (*files, *displaced)}:
            with _blaming(parent):
                (parent / stage.name).mkdir(parents=True, exist_ok=True)
        arriving = [(path.parent / stage.name / f"new{n}", path) for n, path in enumerate(files)]
        for copy, path in arriving:
            with _blaming(path):
                _write(copy, files[path])
        if len(arriving) == 1 and not displaced:
            with _blaming(arriving[0][1]):
                os.replace(*arriving[0])  # one step, so there is nothing to undo
            return
        leaving = [
            (path, displaced.get(path) or path.parent / stage.name / f"old{n}")
            for n, path in enumerate(dict.fromkeys([*displaced, *files]))
        ]
        moves = leaving + arriving
        listed = [[path.relative_to(folder).as_posix() for path in move] for move in moves]
        try:
            with _blaming(folder):
                (stage / _MOVES).write_text(json.dumps(listed), "ascii")
            for path, aside in leaving:
                with _blaming(path), contextlib.suppress(FileNotFoundError):
                    os.replace(path, aside)
            for copy, path in arriving:
                with _blaming(path):
                    os.replace(copy, path)
        except BaseException:
            with contextlib.suppress(OSError):  # then the list stays, for the next run
                _undo(stage, moves)
            raise
        (stage / _MOVES).unlink()


def _is_abandoned(stage: Path) -> bool:
    try:
        with (stage / _LOCK).open("r+b") as lock:
            _lock(lock)
            if lock.read():
                return True
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass
    return time.time() - stage.stat().st_mtime > _STALE_SECONDS


def _listed_moves(stage: Path) -> Moves:
    try:
        listed = json.loads((stage / _MOVES).read_bytes())
        return [(stage.parent / source, stage.parent / target) for source, target in listed]
    except (FileNotFoundError, ValueError, TypeError):
        return []  # the list is complete before anything moves


def clear_abandoned(folder: Path) -> None:
    """Put back what killed runs had moved, and delete what they left."""
    for stage in list(folder.glob(f"{_PREFIX}*")):
        with contextlib.suppress(OSError):
            if stage.is_symlink() or not _is_abandoned(stage):
                continue
            # Another user's list could name any file of ours.
            if sys.platform == "win32" or stage.stat().st_uid == os.geteuid():
                _undo(stage, _listed_moves(stage))
            _remove(stage)
