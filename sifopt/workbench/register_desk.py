"""An open register: how it is read, and its plan."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from sifopt.errors import StudyError
from sifopt.workbench.desk import Desk
from sifopt.workbench.jobs import register as jobs
from sifopt.workbench.places import Places

Stage = Literal["reading", "unread", "read", "planning", "planned"]


class RegisterDesk(Desk):
    """The register itself is never written. Its plan goes to a scratch folder."""

    def __init__(self, places: Places, path: Path, origin: str) -> None:
        super().__init__(places)
        self._path, self._origin = path.resolve(), origin
        self.options = jobs.Options()
        self.stage: Stage = "reading"
        self.refusal = ""
        self.reading: jobs.Reading | None = None
        #: The columns when it could last be read, so that a choice that spoils that can be mended.
        self.columns: list[dict[str, Any]] = []
        self.plan: jobs.Plan | None = None
        self._stamp = self._stamped()
        self._out: Path | None = None

    @property
    def origin(self) -> str:
        return self._origin

    @property
    def path(self) -> Path:
        return self._path

    def _stamped(self) -> tuple[int, int] | None:
        try:
            found = os.stat(self.path)
        except OSError:
            return None
        return found.st_mtime_ns, found.st_size

    def look_at_disk(self) -> None:
        if self._stamped() != self._stamp:
            self.refresh()

    def refresh(self) -> None:
        self._abandon()
        self.worker.interrupt()
        self._stamp = self._stamped()
        self.stage, self.refusal, self.reading, self.plan = "reading", "", None, None
        self._begin("work", self._read)
        self.tell()

    async def _read(self) -> None:
        try:
            self.reading = await self.worker.ask(jobs.read, self.path, self.options)
            self.stage, self.columns = "read", self.reading.columns
        except StudyError as error:
            self.stage, self.refusal = "unread", str(error)
        self.tell()

    def choose(self, **changes: Any) -> None:
        """Change some of the options."""
        if (options := replace(self.options, **changes)) != self.options:
            self.options = options
            self.refresh()

    def pair(self, option: Literal["columns", "settings"], name: str, value: str) -> None:
        """Give one column's meaning or one key's value, or take it back by a blank."""
        pairs = getattr(self.options, option) | {name: value.strip()}
        self.choose(**{option: {key: each for key, each in pairs.items() if each}})

    def start_planning(self) -> None:
        """Plan it. What an earlier run finished is reused."""
        if self.stage in ("reading", "read"):
            self._out = self._out or self.places.scratch()
            self.stage, self.refusal = "planning", ""
            self._begin("work", partial(self._plan, self._out))
            self.tell()

    async def _plan(self, out: Path) -> None:
        try:
            if not self.reading:
                self.reading = await self.worker.ask(jobs.read, self.path, self.options)
                self.columns = self.reading.columns
            self.plan = await self.worker.ask(jobs.plan, self.path, self.options, out)
            self.stage = "planned"
        except StudyError as error:
            self.stage, self.refusal = "read" if self.reading else "unread", str(error)
        self.progress = None
        self.look_at_disk()
        self.tell()

    def cancel(self) -> None:
        """Kill the planning."""
        if self.stage == "planning":
            self.refresh()

    def file(self, name: str) -> bytes:
        """One of the files of the current plan."""
        self.look_at_disk()
        if not (self.plan and self._out and name in self.plan.files):
            raise StudyError("The register has changed. Plan it again.")
        try:
            return (self._out / name).read_bytes()
        except OSError as error:
            raise StudyError(f"{name}: cannot be read ({error.strerror}).") from None
