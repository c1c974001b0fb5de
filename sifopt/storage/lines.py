"""JSON lines, added to as work is done. A kill can cut the last short; that one is done again."""

import contextlib
import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from sifopt.storage.folder import writing


def read_lines(path: Path) -> Iterator[dict[str, Any]]:
    """Each line that holds a whole JSON object; none if there is no file."""
    if not os.path.exists(path):
        return
    with writing(path), path.open("rb") as file:
        for line in file:
            with contextlib.suppress(ValueError, RecursionError):
                if isinstance(entry := json.loads(line), dict):
                    yield entry


@contextlib.contextmanager
def appending(path: Path, say: Callable[[str], None]) -> Iterator[Callable[[dict[str, Any]], None]]:
    """A function that adds one object to the file, and hands it to the system at once."""
    with writing(path):
        path.parent.mkdir(exist_ok=True)
        file = path.open("ab", buffering=0)

    def write(entry: dict[str, Any]) -> None:
        line = b"\n" + json.dumps(entry).encode()
        with writing(path):
            while line:  # a disk that is filling up takes a part, and refuses only the rest
                line = line[file.write(line) :]

    try:
        yield write
    except KeyboardInterrupt:
        say("Stopped. Run the same command to go on from here.")
        raise
    finally:
        with writing(path):  # a network drive may only now say that it is full
            file.close()
