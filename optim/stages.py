"""Say what long work is under way, for whoever is watching. With no watcher it does nothing."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Stage:
    """``total`` is 0 while the work has no count."""

    what: str
    done: int = 0
    total: int = 0
    started: float = field(default_factory=time.monotonic)

    def update(self, done: int, total: int) -> None:
        """Note the work done and the work planned."""
        self.done, self.total = done, total


#: The stages under way, from the outermost. A watcher sets a list here, and reads it at will.
UNDER_WAY = ContextVar[list[Stage] | None]("under_way", default=None)


@contextmanager
def stage(what: str) -> Iterator[Callable[[int, int], None]]:
    """Name a piece of work. It gives a function that takes the work done and planned."""
    own, stages = Stage(what), UNDER_WAY.get() or []
    stages.append(own)
    try:
        yield own.update
    finally:
        stages.remove(own)


def counted(what: str, items: Collection[T]) -> Iterator[T]:
    """The items, as a stage that counts them."""
    with stage(what) as update:
        total = len(items)
        for done, item in enumerate(items):
            update(done, total)
            yield item
