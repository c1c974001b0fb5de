"""The command line. Commands import what they need when they run, so that help is quick."""

import atexit
import contextlib
import gc
import io
import os
import sys

import typer

from sifopt.cli import analysis, cases, checking, plant, search, starting, workbench
from sifopt.cli.common import BAD_INPUT, refusing
from sifopt.storage.folder import NO_ROOM, unwritable
from sifopt.storage.version import __version__

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    search.optimize,
    search.evaluate,
    search.limits,
    analysis.sensitivity,
    analysis.sweep,
    analysis.pick,
    plant.plant,
    checking.compare,
    checking.export,
    checking.coverage,
    checking.validate,
    cases.cases,
    starting.new,
    workbench.workbench,
):
    app.command()(refusing(command))


def _version(asked: bool) -> None:
    if asked:
        print(f"sifopt {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: bool = typer.Option(
        False, "--version", callback=_version, is_eager=True, help="Show the version and exit."
    ),
) -> None:
    """Decide how to test a safety instrumented function (IEC 61508 and 61511).

    Try: sifopt optimize hipps
    """


def _end_without_room(error: OSError) -> None:
    """Say that what was printed did not fit, if standard error has room for that."""
    with contextlib.suppress(OSError):
        place = error.filename or "Standard output"
        print(unwritable(place, error, "send it elsewhere"), file=sys.stderr, flush=True)
    for stream in (sys.stdout, sys.stderr):  # or Python would try again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(BAD_INPUT)


def main() -> None:
    """Run the command line."""
    # No matrix here is large enough to repay starting BLAS threads, and little garbage is cyclic.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # seeking them reads every package
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # spares a last collection of all that is about to go
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    try:
        try:
            app(prog_name="sifopt")
        finally:
            if sys.stdout:
                with contextlib.suppress(BrokenPipeError):
                    sys.stdout.flush()
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        _end_without_room(error)
