import io
import sys
import threading

import pytest

from optim.stages import UNDER_WAY, counted, stage
from sifopt.output import progress
from sifopt.output.screen import Screen


class Terminal(io.StringIO):
    def isatty(self):
        return True

    @property
    def lines(self):
        """What is left to see, once each carriage return has done its work."""
        seen = []
        for line in self.getvalue().split("\n"):
            text = ""
            for piece in line.split("\r"):
                text = piece + text[len(piece) :]
            seen.append(text.rstrip())
        return seen


@pytest.fixture
def terminal(monkeypatch):
    """Makes standard error a terminal, on which frames are drawn only when a test asks."""
    monkeypatch.setattr(progress, "_FRAME_SECONDS", 1e6)
    monkeypatch.setattr(progress, "_SETTLED_SECONDS", -1)

    def attach():
        monkeypatch.setattr(sys, "stderr", Terminal())
        return sys.stderr

    return attach


def frame():
    progress._display().show()


def test_the_innermost_stage_shows_and_leaves_nothing_behind(terminal):
    screen = terminal()
    with progress.progress_bar("Searching a large study", True) as update:
        update(1, 4)
        frame()
        assert screen.lines[0].endswith(f"[{'#' * 5:<20}] Searching a large study: 1 of 4")
        for _ in counted("Merging", range(2000, 2001)):
            frame()
            assert screen.lines[0].endswith("] Merging: 0 of 1")
        progress.note("Note")
        frame()
    assert screen.lines == ["Note", ""]


def test_work_without_a_count_still_moves(terminal):
    screen, seen = terminal(), set()
    with progress.on_a_terminal(), stage("Drawing"):
        for _ in range(2):
            frame()
            seen.add(screen.lines[0])
    assert len(seen) == 2


def test_an_answer_ends_the_progress(terminal):
    screen = terminal()
    with progress.on_a_terminal():
        display = progress._display()
        frame()
        Screen()
        display.show()
        assert screen.lines == [""]


def test_an_interruption_leaves_no_thread_and_no_watcher(terminal):
    screen = terminal()
    with pytest.raises(KeyboardInterrupt), progress.progress_bar("Searching", True):  # noqa: PT012
        display = progress._display()
        frame()
        raise KeyboardInterrupt
    display.join()
    assert display not in threading.enumerate()
    assert (UNDER_WAY.get(), screen.lines) == (None, [""])


def test_nothing_is_watched_unasked(capsys):
    with progress.on_a_terminal(), progress.progress_bar("Searching", False) as update:
        update(1, 2)
        assert UNDER_WAY.get() is None
    assert not capsys.readouterr().err
