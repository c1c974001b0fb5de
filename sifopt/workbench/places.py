"""Where the workbench may read and write: under the working folder, and the file named at start."""

import os
import secrets
import shutil
from pathlib import Path

from sifopt.errors import StudyError, shown
from sifopt.storage.folder import writing
from sifopt.study import capacity
from sifopt.study.files import REGISTER_SUFFIXES


def is_register(name: str) -> bool:
    """Whether a file's name is that of a spreadsheet."""
    return Path(name).suffix.lower() in REGISTER_SUFFIXES


def most_bytes(name: str) -> int:
    """The limit on a file of this name."""
    return capacity.REGISTER_BYTES if is_register(name) else capacity.STUDY_BYTES


class Places:
    """Every path that comes from the browser goes through ``allowed``."""

    def __init__(self, root: Path, named: Path | None = None) -> None:
        self.root = root.resolve()
        self._named = named and named.resolve()
        self._scratch = self.root / f".sifopt-workbench-{secrets.token_hex(4)}"

    def allowed(self, path: str | Path) -> Path:
        """Where a path really leads, if that is allowed."""
        try:
            real = Path(os.path.realpath(self.root / path))
        except (OSError, ValueError):
            raise StudyError(f"{shown(str(path))} is not a file's name. Choose another.") from None
        if real != self._named and not real.is_relative_to(self.root):
            raise StudyError(
                f"{shown(str(path))} is outside the working folder. Choose a place inside it, or "
                "start the workbench in that folder."
            )
        return real

    def label(self, path: Path) -> str:
        """A path as the command line would be given it."""
        return (path.relative_to(self.root) if path.is_relative_to(self.root) else path).as_posix()

    def listing(self, folder: str) -> tuple[list[str], list[str]]:
        """The folders, and the studies and registers, directly in a folder."""
        folders, files, place = [], [], self.allowed(folder)
        try:
            entries = sorted(place.iterdir(), key=lambda each: each.name.casefold())
        except OSError as error:
            raise StudyError(f"{folder}: cannot be read ({error.strerror}).") from None
        for each in entries:
            inside = Path(os.path.realpath(each)).is_relative_to(self.root)
            if not inside or each.name.startswith((".", "~$", "__")):
                continue
            if os.path.isdir(each):
                folders.append(self.label(each))
            elif os.path.isfile(each) and (
                is_register(each.name) or each.suffix.lower() == ".toml"
            ):
                files.append(self.label(each))
        return folders, files

    def scratch(self) -> Path:
        """A new hidden folder, which lasts until the workbench stops."""
        folder = self._scratch / secrets.token_hex(4)
        with writing(self.root):
            folder.mkdir(parents=True)
        return folder

    def close(self) -> None:
        """Remove the scratch folders."""
        shutil.rmtree(self._scratch, ignore_errors=True)
