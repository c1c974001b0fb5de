"""An open study: its edits, and the results that follow them."""

import asyncio
import time
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Literal

from sifopt.errors import KeyPath, Mistake, StudyError, mistakes_of
from sifopt.study.validation import Document
from sifopt.workbench import renaming, rewriting
from sifopt.workbench.desk import Desk
from sifopt.workbench.draft import Draft
from sifopt.workbench.fields import kind_of, tables_in
from sifopt.workbench.jobs import search
from sifopt.workbench.jobs import study as scoring
from sifopt.workbench.jobs.front import Sieve, Sifted
from sifopt.workbench.places import Places
from sifopt.workbench.worker import Worker

BLANK = b'format = 1\nname = "New function"\nmission_time = "15 y"\n'
#: A new table holds no rate or coverage, so that no figure rests on one that nobody gave.
_NEW: dict[str, Document] = {"subsystem": {"voting": "1oo1", "proof_test_interval": "1 y"}}
#: Seconds without a keystroke before work starts, and more before a half-typed value is a mistake.
_PAUSE, _PATIENCE = 0.1, 0.4
#: Seconds after which more typing in the same field is undone on its own.
_NEW_EDIT = 1.0

Stage = Literal["empty", "checking", "mistaken", "searching", "found", "cancelled", "refused"]
About = Literal["search", "design", "today"]


class StudyDesk(Desk):
    """One process scores today's plan at once, while another searches and keeps the result."""

    def __init__(self, places: Places, draft: Draft) -> None:
        super().__init__(places)
        self.draft = draft
        self.block: KeyPath = ()
        self.sieve = Sieve()
        self.is_behind_disk = False
        #: Where the last refusal found mistakes. They stay marked until the next check is done.
        self.mistakes: tuple[Mistake, ...] = ()
        self._scorer = Worker()
        self._run, self._typed_at = 0, 0.0
        self._forget()

    def _forget(self) -> None:
        self.stage: Stage = "checking"
        self.refusal = ""
        self.today: scoring.Today | None = None
        self.found: search.Found | None = None
        self.sifted: Sifted | None = None
        self.chosen: search.Chosen | None = None
        self.details: search.Details | str | None = None

    @property
    def origin(self) -> str:
        return self.draft.origin

    @property
    def path(self) -> Path | None:
        return self.draft.path

    @property
    def shared(self) -> list[str]:
        """The labels of its equipment that serves other functions too."""
        tables = tables_in(self.draft.document, ("subsystem",))
        return list(dict.fromkeys(str(each["shared_as"]) for each in tables if "shared_as" in each))

    @property
    def _source(self) -> scoring.Source:
        return scoring.Source(self.draft.text, self.draft.origin, self.draft.notes)

    def refresh(self, pause: float = 0) -> None:
        self._abandon()
        self._forget()
        while self.block and not isinstance(self._table(self.block), dict):
            self.block = self.block[:-2]
        self._begin("search", partial(self._work_out, self._source, pause))
        self.tell()

    async def _work_out(self, source: scoring.Source, pause: float) -> None:
        await asyncio.sleep(pause)
        self._scorer.interrupt()
        self.worker.interrupt()
        try:
            await self._scorer.ask(scoring.check, source)
        except StudyError as error:
            await asyncio.sleep(pause and _PATIENCE)
            self.stage, self.refusal, self.mistakes = "mistaken", str(error), mistakes_of(error)
            if len(self.mistakes) == 1 and "subsystem" not in self.draft.document:
                self.stage, self.refusal, self.mistakes = "empty", "", ()  # the diagram says so
            self.tell()
            return
        self.mistakes = ()
        self._begin("today", partial(self._score, source))
        if self.stage != "cancelled":
            await self._search(source)

    async def _search(self, source: scoring.Source) -> None:
        self.stage = "searching"
        self.tell()
        try:
            found = await self.worker.ask(search.search, source)
            sifted = await self.worker.ask(search.sift, sieve := self.sieve)
            chosen = await self.worker.ask(search.choose, found.first) if found.first else None
        except StudyError as error:
            self._refuse(error)
        else:
            self.stage, self.found, self.sifted, self.chosen = "found", found, sifted, chosen
            if self.sieve != sieve:
                self.sift(self.sieve)
            self._begin("design", self._examine)
        self.progress = None
        self.tell()

    def _refuse(self, error: StudyError) -> None:
        self.stage, self.refusal, self.mistakes = "refused", str(error), mistakes_of(error)
        self.found = self.sifted = self.chosen = self.details = None

    async def _score(self, source: scoring.Source) -> None:
        try:
            self.today = await self._scorer.ask(scoring.today, source)
        except StudyError as error:
            self.today = scoring.Today(refusal=str(error))
        self.tell()

    async def _examine(self) -> None:
        if self.chosen:
            try:
                self.details = await self.worker.ask(search.examine, self.chosen.which)
                self.chosen = self.details.chosen
            except StudyError as error:
                self.details = str(error)
            self.tell()

    def cancel(self) -> None:
        """Kill the search, or keep it from starting. Today's plan is still scored."""
        if self.stage == "searching":
            self._tasks["search"].cancel()
            self.worker.stop()
        if self.stage in ("checking", "searching"):
            self.stage, self.progress = "cancelled", None
            self.tell()

    def rest(self) -> None:
        super().rest()
        self._scorer.stop()

    def choose(self, which: search.Which) -> None:
        """Show another design of the result."""

        async def work() -> None:
            try:
                self.chosen, self.details = await self.worker.ask(search.choose, which), None
            except StudyError as error:
                self.chosen, self.details = None, str(error)
            self.tell()
            await self._examine()

        if self.found:
            self._begin("design", work)

    def sift(self, sieve: Sieve) -> None:
        """Filter or sort the front."""

        async def work() -> None:
            try:
                self.sifted = await self.worker.ask(search.sift, sieve)
            except StudyError as error:
                self._refuse(error)
            self.tell()

        self.sieve = sieve
        if self.found:
            self._begin("sieve", work)

    async def file(self, name: str, about: About) -> bytes:
        """A file for the study as it is now."""
        source = self._source
        if about == "today":
            content = await self._scorer.ask(scoring.todays_report, source)
        elif about == "search" and self.found:
            content = await self.worker.ask(search.file, name)
        elif self.chosen:
            content = await self.worker.ask(search.design_file, name, self.chosen.which)
        else:
            raise StudyError("There is no result yet.")
        if source.text != self.draft.text:
            raise StudyError("The study has changed meanwhile. Download it again.")
        return content

    def _table(self, path: KeyPath) -> object:
        return rewriting.value_at(self.draft.document, path)

    def select(self, block: KeyPath) -> None:
        """Bring a block's form up."""
        if isinstance(self._table(block), dict):
            self.block = block
            self.tell()

    def set(self, path: KeyPath, value: object) -> None:
        """Give a key a value, or remove it by None."""
        # A renaming is one edit however slow, since on its way it may be another component's name.
        renames = renaming.is_components_name(path)
        change = renaming.with_name if renames else rewriting.with_value
        paused = time.monotonic() - self._typed_at > _NEW_EDIT
        if paused and not renames and self._table(path) is not None:
            self._run += 1
        self._typed_at, text = time.monotonic(), self.draft.text
        self.draft.edit(lambda text: change(text, path, value), (path, self._run))
        if self.draft.text != text:
            self.refresh(_PAUSE)

    def _unused(self, at: KeyPath, stem: str) -> str:
        taken = [each.get("name") for each in tables_in(self.draft.document, at)]
        return next(name for number in count(1) if (name := f"{stem} {number}") not in taken)

    def _restructure(self, block: KeyPath, change: Callable[[str], str]) -> None:
        self.draft.edit(change)
        self.block, self.mistakes = block, ()
        self.refresh()

    def add(self, at: KeyPath) -> None:
        """Add a table to a list, and select it. A subsystem comes with one component."""
        kind, new = str(at[-1]), (*at, len(tables_in(self.draft.document, at)))
        if self._table(at) is not None and not new[-1]:
            raise StudyError(f"{kind} holds no tables. Clear its field first.")
        table = {"name": self._unused(at, kind.capitalize()), **_NEW.get(kind, {})}

        def change(text: str) -> str:
            text = rewriting.with_table(text, at, table)
            if kind == "subsystem":
                return rewriting.with_table(text, (*new, "component"), {"name": "Component 1"})
            return text

        self._restructure(new, change)

    def copy(self, block: KeyPath) -> None:
        """Repeat a table under a new name, and select that."""
        new = (*block[:-1], int(block[-1]) + 1)
        name = self._unused(block[:-1], f"{self._table((*block, 'name')) or kind_of(block)}, copy")
        self._restructure(
            new,
            lambda text: rewriting.with_value(
                rewriting.with_copy(text, block), (*new, "name"), name
            ),
        )

    def remove(self, block: KeyPath) -> None:
        """Take a table out, with all that it holds."""
        self._restructure(block[:-2], lambda text: rewriting.without_table(text, block))

    def undo(self) -> None:
        """Take back the last edit."""
        if self.draft.can_undo:
            self.draft.undo()
            self.refresh()

    def redo(self) -> None:
        """Make it again."""
        if self.draft.can_redo:
            self.draft.redo()
            self.refresh()

    def save(self, name: str | None = None) -> None:
        """Write its own file, or a new one of this name."""
        named = name and name + ".toml" * ("." not in name.rpartition("/")[2])
        path = self.places.allowed(named or self.draft.path or "")
        try:
            self.draft.save(path, self.places.label(path))
        finally:
            self.is_behind_disk = self.draft.changed_on_disk()
            self.tell()

    def reload(self) -> None:
        """Take up the file on disk in place of the edits."""
        if self.draft.path:
            self.draft.reload(self.places.allowed(self.draft.path))
            self.is_behind_disk, self.mistakes = False, ()
            self.refresh()

    def look_at_disk(self) -> None:
        """Follow a changed file, unless that would displace edits."""
        behind = self.draft.changed_on_disk()
        if behind and not self.draft.is_edited:
            try:
                return self.reload()
            except StudyError:
                pass  # it is gone, or half written
        if behind != self.is_behind_disk:
            self.is_behind_disk = behind
            self.tell()
        return None
