"""What the commands share: options, refusals, JSON and progress."""

import contextlib
import functools
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from sifopt.errors import Notice, StudyError, hidden_package
from sifopt.output.progress import QUIET_SECONDS, end_progress, note, on_a_terminal, paused

BAD_INPUT = 2
_QUIET_SECONDS = 1.5

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file, or the name of a bundled case.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
OutOption = Annotated[
    Path | None, typer.Option(metavar="DIR", readable=False, help="Write files to this folder.")
]
SeedOption = Annotated[str, typer.Option(metavar="N", help="Seed for random choices.")]
TurnaroundOption = Annotated[
    str | None,
    typer.Option(
        metavar="INTERVALS", help='The time between turnarounds, like "4 y" or "3 y|4 y|5 y".'
    ),
]
ModelOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="exact, iec, wu, markov or monte-carlo.")
]


@contextlib.contextmanager
def _noting() -> Iterator[None]:
    """Show each notice once, as a plain line."""
    once, usual = functools.cache(note), warnings.showwarning

    def show(message: Warning | str, *where: Any, **more: Any) -> None:
        if isinstance(message, Notice):
            once(str(message))
        else:
            usual(message, *where, **more)

    with warnings.catch_warnings(action="always", category=Notice):
        warnings.showwarning = show
        yield


def refusing(command: Callable[..., None]) -> Callable[..., None]:
    """End a command on bad input with its message and status 2, and no traceback."""

    @functools.wraps(command)
    def guarded(*args: Any, **kwargs: Any) -> None:
        if hidden := hidden_package():
            print(hidden, file=sys.stderr)
            raise typer.Exit(BAD_INPUT)
        from optim import cores

        patience = QUIET_SECONDS.set(_QUIET_SECONDS)
        helpers = cores.HELPERS.set(cores.spare_cores())
        try:
            with _noting(), on_a_terminal():
                command(*args, **kwargs)
        except StudyError as error:
            note(str(error))
            raise typer.Exit(BAD_INPUT) from None
        except PermissionError as error:  # even a look for a file fails in a closed folder
            if not error.filename:
                raise
            note(f"{error.filename}: {error.strerror}. Check that you may open its folder.")
            raise typer.Exit(BAD_INPUT) from None
        finally:
            QUIET_SECONDS.reset(patience)
            cores.HELPERS.reset(helpers)

    return guarded


def print_pieces(pieces: Iterable[str], cautions: Iterable[str] = ()) -> None:
    """Print one line that is made as it goes, and its warnings on standard error."""
    for warning in cautions:
        note(f"Warning: {warning}")
    if sys.stdout and sys.stdout.isatty():
        end_progress()
    for piece in pieces:
        with paused(cleared=False):  # a pager may keep this waiting
            print(piece, end="")
    end_progress()
    print()


def print_json(record: dict[str, Any]) -> None:
    """Print a result, and repeat its warnings on standard error."""
    from sifopt.storage.json_text import json_text

    text = json_text(record)
    end_progress()
    print_pieces([text], record.get("warnings", ()))


def say_written(written: Sequence[Path], out: Path | None) -> None:
    """Name the files that were written, if any."""
    if written:
        note(f"\nWrote {', '.join(path.name for path in written)} to {out}")


def respond(
    found: Any,
    json: bool,
    show: Callable[[], None],
    written: Sequence[Path] = (),
    out: Path | None = None,
) -> None:
    """Print a result as JSON or show its screen, and say which files were written."""
    if json:
        print_json(found if isinstance(found, dict) else found.to_dict())
    else:
        show()
    say_written(written, out)


def seed_of(text: str) -> int:
    """The value of ``--seed``."""
    from sifopt.study import values

    return values.option("seed", values.seed, text)
