"""``new``."""

from pathlib import Path
from typing import Annotated

import typer

from sifopt.output.progress import end_progress, note

_STARTER = Path(__file__).parents[1] / "study" / "starter.toml"


def new(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="The file to create. Without it, the study is printed."
        ),
    ] = None,
) -> None:
    """Write a starter study, or a register for .xlsx or .csv."""
    from sifopt.storage.folder import create
    from sifopt.study.files import check_study_name, read_toml

    if file is None:
        end_progress()
        print(_STARTER.read_text("utf-8"), end="")
        note("To save this, name a file: sifopt new study.toml")
        return
    command, content = "optimize", _STARTER.read_bytes()
    if (suffix := file.suffix.lower()) in (".xlsx", ".csv"):
        from sifopt.output.template import template

        command, content = "plant", template(read_toml(_STARTER, _STARTER.name), suffix == ".xlsx")
    else:
        check_study_name(file)
    create(file, content)
    note(f"Wrote {file}. Put your own figures in it, then run: sifopt {command} {file}")
