"""A study's text while it is edited: its history, and the file that it belongs to."""

import codecs
import os
import shutil
import stat
import tomllib
from collections import deque
from collections.abc import Callable
from pathlib import Path

from sifopt.errors import StudyError
from sifopt.storage.folder import writing
from sifopt.storage.staging import staging
from sifopt.study import capacity, files
from sifopt.study.encoding import read_bytes

_MOST_UNDONE = 200


def _on_disk(path: Path) -> bytes | None:
    return read_bytes(path, capacity.STUDY_BYTES) if os.path.lexists(path) else None


class Draft:
    """Always valid TOML, though perhaps no valid study. ``origin`` names it in messages."""

    def __init__(self, content: bytes, origin: str, path: Path | None = None) -> None:
        self.origin, self.path = origin, path
        self._before: deque[str] = deque(maxlen=_MOST_UNDONE)
        self._after: list[str] = []
        self._run: object = None
        self._read(content)

    def _read(self, content: bytes) -> None:
        text, self.notes = files.study_text(content, self.origin)
        self._content, self._saved = content, text
        self._hold(text)

    def _hold(self, text: str) -> None:
        self.text, self.document = text, tomllib.loads(text)

    @property
    def is_edited(self) -> bool:
        """Whether it differs from what was read or last saved."""
        return self.text != self._saved

    @property
    def can_undo(self) -> bool:
        """Whether there is an edit to take back."""
        return bool(self._before)

    @property
    def can_redo(self) -> bool:
        """Whether one was taken back."""
        return bool(self._after)

    def edit(self, change: Callable[[str], str], run: object = None) -> None:
        """Apply a change. Those in a row with the same ``run``, like keystrokes, count as one.

        Each then starts from the text before the first, so a field that is emptied and typed
        again keeps its place and its comment.
        """
        goes_on = run is not None and run == self._run
        base = self._before[-1] if goes_on else self.text
        text = change(base)
        if len(text.encode()) > capacity.STUDY_BYTES:
            raise StudyError(f"That would pass a study's limit of {capacity.STUDY_BYTES:,} bytes.")
        if text == self.text:
            return
        if not goes_on:
            self._before.append(base)
        elif text == base:
            self._before.pop()
        self._after.clear()
        self._run = run if text != base else None
        self._hold(text)

    def undo(self) -> None:
        """Take back the last edit, if there is one."""
        if self._before:
            self._after.append(self.text)
            self._run = None
            self._hold(self._before.pop())

    def redo(self) -> None:
        """Make again the edit that was last taken back."""
        if self._after:
            self._before.append(self.text)
            self._hold(self._after.pop())

    def content(self) -> bytes:
        """The file, in UTF-8, with the line ends and the byte-order mark that it had."""
        if not self.is_edited:
            return self._content
        ends = "\r\n" if b"\r" in self._content else "\n"
        marked = self._content.startswith(codecs.BOM_UTF8)
        return self.text.replace("\n", ends).encode("utf-8-sig" if marked else "utf-8")

    def changed_on_disk(self) -> bool:
        """Whether its file is no longer as it was read or last saved."""
        try:
            return self.path is not None and _on_disk(self.path) != self._content
        except StudyError:
            return True

    def reload(self, path: Path) -> None:
        """Take up the file as it is now. That can be undone."""
        text = self.text
        self._read(read_bytes(path, capacity.STUDY_BYTES))
        self._before.append(text)
        self._after.clear()
        self._run = None

    def save(self, path: Path, origin: str) -> None:
        """Replace its own file in one step, or write a new one. Nothing else is ever replaced."""
        files.check_study_name(path)
        content = self.content()
        with writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with staging(path.parent) as stage:
                with (new := stage / "study").open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
                if os.path.lexists(path):  # looked at last, so that the gap is as short as can be
                    self._check_replaceable(path, origin)
                    shutil.copymode(path, new)
                os.replace(new, path)
        self.path, self.origin, self._run = path, origin, None
        self._read(content)

    def _check_replaceable(self, path: Path, origin: str) -> None:
        if path != self.path:
            reason = "already exists"
        elif not path.stat().st_mode & stat.S_IWUSR:
            reason = "is read-only"
        elif self.changed_on_disk():
            reason = "has changed on disk since it was opened"
        else:
            return
        raise StudyError(f"{origin}: {reason}, and is left as it is. Save under another name.")
