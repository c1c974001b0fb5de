"""``workbench``."""

from importlib.util import find_spec
from typing import Annotated

import typer

from sifopt.errors import StudyError


def workbench(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[STUDY or REGISTER]", help="A file to open, or the name of a bundled case."
        ),
    ] = None,
    port: Annotated[
        str, typer.Option(metavar="N", help="Listen on this port; 0 picks a free one.")
    ] = "0",
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Do the whole job in a browser, on this computer."""
    if not (find_spec("nicegui") and find_spec("tomlkit")):
        raise StudyError(
            "The workbench needs the extra sifopt[workbench]. In a clone of sifopt, install it "
            'with: pip install ".[workbench]"'
        )
    from sifopt.study import values
    from sifopt.workbench.server import serve

    serve(file, values.option("--port", values.whole(0, 65_535), port), browse=not no_browser)
