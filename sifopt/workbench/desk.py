"""What an open study and an open register have in common."""

import asyncio
import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any

from sifopt.workbench.places import Places
from sifopt.workbench.worker import Progress, Stopped, Worker


class Desk(ABC):
    """It outlives the pages that watch it. It holds results only while they are current."""

    def __init__(self, places: Places) -> None:
        self.places = places
        self.watchers: list[Callable[[], None]] = []
        self.worker = Worker(self._advance)
        self.progress: Progress | None = None
        self.is_awake = False
        self._tasks: dict[str, asyncio.Task[None]] = {}

    @property
    @abstractmethod
    def origin(self) -> str:
        """Its name in messages."""

    @property
    @abstractmethod
    def path(self) -> Path | None:
        """Its file, if it has one."""

    @abstractmethod
    def refresh(self) -> None:
        """Drop every result, and work out the new ones."""

    @abstractmethod
    def look_at_disk(self) -> None:
        """Notice whether its file has changed."""

    def tell(self) -> None:
        """Have every page show the desk as it is now."""
        for watcher in list(self.watchers):
            watcher()

    def _advance(self, progress: Progress) -> None:
        self.progress = progress
        self.tell()

    def _begin(self, name: str, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Start some work, in place of any of that name."""

        async def quietly() -> None:
            with contextlib.suppress(Stopped):
                await work()

        if earlier := self._tasks.get(name):
            earlier.cancel()
        self._tasks[name] = asyncio.create_task(quietly())

    def _abandon(self) -> None:
        """No work that has begun will deliver its result."""
        for task in self._tasks.values():
            if not task.done():
                task.cancel()
        self._tasks.clear()
        self.progress = None

    def wake(self) -> None:
        """Get ready for a page."""
        if not self.is_awake:
            self.is_awake = True
            self.refresh()
        self.look_at_disk()

    def rest(self) -> None:
        """Give up its processes. Edits and choices stay."""
        self.is_awake = False
        self._abandon()
        self.worker.stop()
