"""How long commands stay silent on a terminal, and how soon they answer Ctrl-C. Needs POSIX.

Each command runs once to its end on a pseudo-terminal. It is then run again for each stage that it
showed, and interrupted when that stage appears. Name some of the commands to measure only those.
"""

import os
import pty
import re
import select
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from experiments.benchmarks.plant import write_register
from experiments.benchmarks.process import SIFOPT
from experiments.benchmarks.report import print_machine, print_table, verdict

STUDIES = Path(__file__).with_name("studies")
#: The targets, in seconds.
SILENCE, ANSWER = 2.0, 1.0
#: A line of progress: a turning mark, the time, perhaps a bar, and the stage.
_STAGE = re.compile(rb"\r[-\\|/] \d+ s (?:\[[# ]*\] )?([^:\r]*[^:\r ])")
_INTERRUPTED = (130, -signal.SIGINT)


class Run(NamedTuple):
    """``answer`` is the time from Ctrl-C to the exit; None if none was sent in time."""

    seconds: float
    silence: float
    stages: list[str]
    answer: float | None


def commands(folder: Path) -> dict[str, list[str]]:
    """The arguments of each command that is measured, by name."""
    large = {
        path.stem: ["optimize", str(path), "--out", str(folder / path.stem)]
        for path in sorted(STUDIES.glob("*.toml"))
    }
    return large | {
        "evaluate": ["evaluate", "hipps-full", "--out", str(folder / "evaluate")],
        "sensitivity": ["sensitivity", "hipps-full"],
        "compare": ["compare", "hipps"],
        "plant": ["plant", str(write_register(folder, 1000)), "--out", str(folder / "plant")],
    }


def on_a_terminal(arguments: Sequence[str], interrupt_at: str | None = None) -> Run:
    """Run sifopt with a pseudo-terminal as its output, perhaps until a stage shows."""
    ours, theirs = pty.openpty()
    start = last = time.monotonic()
    silence, sent, stages = 0.0, None, dict[str, None]()
    with subprocess.Popen(
        [*SIFOPT, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=theirs,
        stderr=theirs,
        # A shell's background job would pass on that it ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None:
            if not select.select([ours], [], [], 0.01)[0]:
                continue
            stages |= dict.fromkeys(each.decode() for each in _STAGE.findall(os.read(ours, 65536)))
            silence, last = max(silence, time.monotonic() - last), time.monotonic()
            if interrupt_at in stages and not sent:
                process.send_signal(signal.SIGINT)
                sent = last
    end = time.monotonic()
    os.close(ours)
    os.close(theirs)
    stopped = process.returncode in _INTERRUPTED
    if process.returncode and not stopped:
        raise RuntimeError(f"sifopt {' '.join(arguments)} ended with {process.returncode}")
    answer = end - sent if sent else None
    return Run(end - start, max(silence, end - last), list(stages), answer)


def _rows(names: Sequence[str]) -> Iterator[list[str]]:
    def run(name: str, interrupt_at: str | None = None) -> Run:
        with tempfile.TemporaryDirectory() as folder:  # a new one, so that nothing is resumed
            return on_a_terminal(commands(Path(folder))[name], interrupt_at)

    for name in names:
        whole = run(name)
        answers = {stage: run(name, stage).answer for stage in whole.stages}
        timed = [(seconds, stage) for stage, seconds in answers.items() if seconds is not None]
        slowest, stage = max(timed, default=(0.0, "none"))
        figures = [f"{whole.seconds:.1f} s", f"{whole.silence:.2f} s", str(len(timed))]
        met = verdict(whole.silence <= SILENCE and slowest <= ANSWER)
        yield [name, *figures, f"{slowest:.2f} s", stage, met]


def main() -> None:
    """Print the table."""
    print_machine()
    header = ["Command", "Time", "Longest silence", "Stages interrupted", "Slowest answer", "In"]
    with tempfile.TemporaryDirectory() as folder:
        names = sys.argv[1:] or list(commands(Path(folder)))
    print_table([*header, "Target"], list(_rows(names)))


if __name__ == "__main__":
    main()
