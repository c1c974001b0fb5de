"""Notes and progress, on standard error.

Any layer may name its work as a stage (``optim.stages``). A thread here shows the stages under way,
so the line keeps moving even through work that has no count. ``optim`` is imported on use, after
the command line has checked that no file of the user's hides it.
"""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

#: Seconds for which a run may stay silent. The command line shows progress unasked, so it waits.
QUIET_SECONDS = ContextVar("quiet_seconds", default=0.0)
#: A terminal waits no longer than this, and a log has a line this often.
_TERMINAL_SECONDS, _LOG_SECONDS = 0.8, 5.0
#: A stage shows in place of the one around it once it is this old, so that the line is steady.
_SETTLED_SECONDS = 0.4
_FRAME_SECONDS, _BAR = 0.2, 20

#: Takes a stage's name, and its work done and planned.
Listener = Callable[[str, int, int], object]


def _is_terminal() -> bool:
    return bool(sys.stderr and sys.stderr.isatty())


class _Display(threading.Thread):
    """One line that is redrawn on a terminal; in a log, a line every few seconds.

    A ``listener`` is told each frame in their place.
    """

    def __init__(self, what: str, listener: Listener | None) -> None:
        from optim.stages import Stage

        super().__init__(daemon=True)
        self.stages, self.lock, self.ended = [Stage(what)], threading.RLock(), threading.Event()
        self.on_terminal, self._drawn, self._frame = _is_terminal(), 0, 0
        self._listener, quiet = listener, _FRAME_SECONDS if listener else QUIET_SECONDS.get()
        self._due = time.monotonic() + (
            min(quiet, _TERMINAL_SECONDS) if self.on_terminal else quiet
        )

    def run(self) -> None:
        with contextlib.suppress(OSError, ValueError):  # the work goes on without its stream
            while not self.ended.wait(_FRAME_SECONDS):
                self.show()

    def show(self) -> None:
        """Show the innermost stage that has settled, if it is time to."""
        with self.lock:
            if (now := time.monotonic()) < self._due or self.ended.is_set():
                return
            first, *inner = self.stages
            settled = [each for each in inner if now - each.started > _SETTLED_SECONDS]
            shown = (settled or inner[:1] or [first])[-1]
            if self._listener:
                self._listener(shown.what, shown.done, shown.total)
                self._due = now + _FRAME_SECONDS / 2
                return
            count = f": {shown.done:,} of {shown.total:,}" if shown.total else ""
            if not self.on_terminal:
                print(shown.what + count, file=sys.stderr)
                self._due = now + _LOG_SECONDS
                return
            self._frame += 1
            turning = "-\\|/"[self._frame % 4]
            bar = "#" * min(_BAR * shown.done // max(shown.total, 1), _BAR)
            lead = f"{turning} {now - first.started:.0f} s " + f"[{bar:<{_BAR}}] " * bool(count)
            self._draw(lead + shown.what + count)

    def _draw(self, text: str) -> None:
        try:
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        except (OSError, ValueError):
            width = 80
        text = text[: width - 1]
        print(f"\r{text:<{min(self._drawn, width - 1)}}\r", end="", file=sys.stderr, flush=True)
        self._drawn = len(text)

    def clear(self) -> None:
        """Rub the line out."""
        with self.lock:
            if self._drawn:
                self._draw("")


_DISPLAY = ContextVar[_Display | None]("display", default=None)


def _display() -> _Display | None:
    """None once it has ended, or in a forked process, to which its thread does not pass."""
    display = _DISPLAY.get()
    return display if display and display.is_alive() and not display.ended.is_set() else None


@contextlib.contextmanager
def _watching(what: str, listener: Listener | None = None) -> Iterator[_Display]:
    from optim.stages import UNDER_WAY

    if display := _display():
        yield display
        return
    display = _Display(what, listener)
    tokens = _DISPLAY.set(display), UNDER_WAY.set(display.stages)
    try:
        display.start()
        yield display
    finally:
        display.ended.set()
        display.clear()
        _DISPLAY.reset(tokens[0])
        UNDER_WAY.reset(tokens[1])


def on_a_terminal() -> contextlib.AbstractContextManager[object]:
    """Show all work from here on, if standard error is a terminal."""
    return _watching("Working") if _is_terminal() else contextlib.nullcontext()


def relayed(listener: Listener) -> contextlib.AbstractContextManager[object]:
    """Tell a listener of all work from here on, and show none. It is not called after the end."""
    return _watching("Working", listener)


def end_progress() -> None:
    """Leave the terminal to a command's answer."""
    if display := _display():
        display.ended.set()
        display.clear()


@contextlib.contextmanager
def paused(cleared: bool = True) -> Iterator[None]:
    """Hold progress back while something else is written."""
    display = _display()
    with display.lock if display else contextlib.nullcontext():
        if display and cleared:
            display.clear()
        yield


def note(text: str) -> None:
    """Say something on standard error."""
    from sifopt.words import printable

    with paused():
        print(printable(text), file=sys.stderr)


@contextlib.contextmanager
def progress_bar(what: str, shown: bool) -> Iterator[Callable[[int, int], None]]:
    """A function that takes the work done and planned, and shows it if asked to.

    Stages within it show too. A terminal gets a bar; a log gets a line every few seconds.
    """
    if not shown:
        yield lambda done, total: None
        return
    from optim.stages import stage

    with _watching(what) as display, stage(what) as count:

        def update(done: int, total: int) -> None:
            count(done, total)
            if not display.on_terminal:
                display.show()

        yield update
