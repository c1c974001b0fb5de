"""The time and peak memory of a whole process, from start-up to exit. Needs Linux or macOS."""

import compileall
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import tomli_w

from sifopt.study.validation import Document

SIFOPT = (sys.executable, "-m", "sifopt")
RUNS = 5
_PACKAGES = ("sifopt", "optim", "objectives", "pfdavg")
_LAUNCHER = (sys.executable, "-I", "-S", str(Path(__file__).with_name("launcher.py")))


@dataclass(frozen=True)
class Usage:
    """The median of the runs' wall times, their range, and the highest peak memory."""

    seconds: float
    fastest: float
    slowest: float
    megabytes: float

    @property
    def time(self) -> str:
        """The median and the range, as a table cell."""
        return f"{self.seconds:.2f} s ({self.fastest:.2f} to {self.slowest:.2f})"

    @property
    def memory(self) -> str:
        """The peak, as a table cell."""
        return f"{self.megabytes:.0f} MB"


def once(command: Sequence[str]) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run."""
    done = subprocess.run([*_LAUNCHER, *command], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / 1e6


def measure(command: Sequence[str], runs: int = RUNS) -> Usage:
    """Run a command once to fill the file caches, then ``runs`` times. A failure is an error."""
    for package in _PACKAGES:  # as pip does on installing; a clone may never have been compiled
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    once(command)
    seconds, peaks = zip(*(once(command) for _ in range(runs)), strict=True)
    return Usage(median(seconds), min(seconds), max(seconds), max(peaks))


def measure_search(document: Document, runs: int = RUNS) -> Usage:
    """``sifopt optimize`` on this study, with no files written."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.toml")
        path.write_text(tomli_w.dumps(document), encoding="utf-8")
        return measure([*SIFOPT, "optimize", str(path)], runs)
