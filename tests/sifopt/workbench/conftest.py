"""A running workbench. These tests never skip for lack of its extra, which ``dev`` includes."""

import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest


class Served(NamedTuple):
    address: str  #: as it was printed
    folder: Path

    @property
    def origin(self):
        return self.address.partition("/?")[0]


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """It must end cleanly, with no traceback on the way and no file of its own left behind."""
    folder = tmp_path_factory.mktemp("served") / "work"
    folder.mkdir()
    command = [sys.executable, "-m", "sifopt", "workbench", "--port", "0", "--no-browser"]
    with (
        (log := folder.with_name("stderr")).open("w") as errors,
        subprocess.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as process,
    ):
        try:
            address = process.stdout.readline().strip()
            assert address, log.read_text()
            yield Served(address, folder)
        finally:
            process.terminate()
    assert "Traceback" not in log.read_text(), log.read_text()
    assert not list(folder.glob(".*"))
