"""Everything that is open."""

import os
from pathlib import Path

from sifopt.errors import StudyError, shown, suggestion
from sifopt.storage.folder import writing
from sifopt.study import capacity
from sifopt.study.encoding import read_bytes
from sifopt.study.files import bundled
from sifopt.workbench.desk import Desk
from sifopt.workbench.draft import Draft
from sifopt.workbench.places import Places, is_register
from sifopt.workbench.register_desk import RegisterDesk
from sifopt.workbench.study_desk import BLANK, StudyDesk

#: Desks that keep their processes though no page shows them.
_MOST_AWAKE = 4


class Bench:
    """Each ``open_`` method returns the number of a desk."""

    def __init__(self, folder: Path, named: str | None = None) -> None:
        is_file = named is not None and os.path.isfile(named)
        self.places = Places(folder, Path(named) if named and is_file else None)
        self.desks: list[Desk] = []
        self._visited: list[Desk] = []
        self.first = None
        if named is not None:
            self.first = self.open_file(named) if is_file else self.open_case(named)

    def _add(self, desk: Desk) -> int:
        self.desks.append(desk)
        return len(self.desks) - 1

    def open_text(self, content: bytes = BLANK, origin: str = "new-function.toml") -> int:
        """A study that has no file yet."""
        return self._add(StudyDesk(self.places, Draft(content, origin)))

    def open_case(self, name: str) -> int:
        """A copy of a bundled case."""
        if not (path := bundled().get(name)):
            raise StudyError(
                f"{name}: there is no such file. Check the path, or name a bundled case. "
                + suggestion(Path(name).stem, bundled())
            )
        if is_register(path.name):
            return self._add(RegisterDesk(self.places, path, path.name))
        return self.open_text(path.read_bytes(), path.name)

    def open_file(self, name: str) -> int:
        """A file, on the desk that has it already if there is one."""
        path = self.places.allowed(name)
        for number, desk in enumerate(self.desks):
            if desk.path == path:
                return number
        origin = self.places.label(path)
        if is_register(path.name):
            return self._add(RegisterDesk(self.places, path, origin))
        draft = Draft(read_bytes(path, capacity.STUDY_BYTES), origin, path)
        return self._add(StudyDesk(self.places, draft))

    def open_upload(self, name: str, content: bytes) -> int:
        """A copy of a file from anywhere, which the user chose in the browser."""
        name = name.replace("\\", "/").rpartition("/")[2]
        if not is_register(name):
            return self.open_text(content, name or "upload.toml")
        if not name.isprintable() or ":" in name:
            raise StudyError(f"{shown(name)} is not a file's name. Rename it.")
        path = self.places.scratch() / name
        with writing(Path(name)):
            path.write_bytes(content)
        return self._add(RegisterDesk(self.places, path, name))

    def visit(self, desk: Desk) -> None:
        """Wake a desk for a page, and let those that were left longest ago rest."""
        self._visited = [desk, *(each for each in self._visited if each is not desk)]
        for each in self._visited[_MOST_AWAKE:]:
            if each.is_awake and not each.watchers:
                each.rest()
        desk.wake()

    def close(self) -> None:
        """End every process, and remove the scratch files."""
        for desk in self.desks:
            desk.rest()
        self.places.close()
