"""Write results so that nothing is ever half written and no input is replaced."""

import contextlib
import errno
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from sifopt.errors import StudyError
from sifopt.storage.staging import Content, clear_abandoned, replace_together, staging

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def unwritable(place: object, error: OSError, elsewhere: str = "choose another place") -> str:
    """Why a place cannot be written, and the cure."""
    is_file = os.path.isfile(str(place))
    if error.errno in NO_ROOM:
        cure = "Free some space on its disk"
    elif isinstance(error, FileExistsError) and is_file:
        return f"{place}: is a file, where a folder is needed. Move it, or {elsewhere}."
    elif isinstance(error, PermissionError) and is_file and os.access(str(place), os.W_OK):
        cure = "Close the program that has it open, such as Excel"
    else:
        cure = "Check that you may write there"
    return f"{place}: cannot be written ({error.strerror or error}). {cure}, or {elsewhere}."


@contextlib.contextmanager
def writing(place: Path) -> Iterator[None]:
    """Turn a failure to write into a refusal."""
    try:
        yield
    except OSError as error:
        raise StudyError(unwritable(place, error)) from None


class Folder:
    """An output folder. It is checked at once, before a long run rather than after."""

    def __init__(self, path: Path, inputs: Iterable[Path | None] = ()) -> None:
        self.path = path
        self._inputs = [each for each in inputs if each is not None]
        with writing(path):
            path.mkdir(parents=True, exist_ok=True)
            clear_abandoned(path)
            with staging(path):
                pass

    def write(
        self, files: Mapping[str, Content], displaced: Mapping[Path, Path | None] | None = None
    ) -> list[Path]:
        """Write every file, or else change nothing.

        In the same step, each of ``displaced`` gets its new name, or is deleted if it has none.
        """
        targets = {self.path / name: content for name, content in files.items()}
        with writing(self.path):
            for target in targets:
                if target.is_dir():
                    raise StudyError(f"{target}: is a folder. Move it, or choose another place.")
                if target.exists() and any(i.exists() and target.samefile(i) for i in self._inputs):
                    raise StudyError(f"{target}: is an input of this run. Choose another folder.")
        try:
            replace_together(self.path, targets, displaced or {})
        except OSError as error:
            place = error.filename if isinstance(error.filename, Path) else self.path
            raise StudyError(unwritable(place, error)) from None
        return list(targets)


def create(path: Path, content: bytes) -> None:
    """Write a new file, and refuse to replace one."""
    if os.path.lexists(path):
        raise StudyError(f"{path}: already exists and is left as it is. Choose another name.")
    Folder(path.parent).write({path.name: content})
