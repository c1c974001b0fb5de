"""``cases``."""

from typing import Annotated

import typer

from sifopt.cli.common import JsonOption, print_json
from sifopt.errors import StudyError, shown, suggestion
from sifopt.output.progress import end_progress, note


def _question(text: str) -> str:
    """The question that a case answers, which is a study's first comment or a register's title."""
    comments = (line for line in text.splitlines() if line.startswith("#"))
    return next(comments, text.partition("\n")[0]).lstrip("#").strip()


def cases(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this case's file.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """List the bundled cases, or print one to copy."""
    from sifopt.output.screen import Screen
    from sifopt.study.files import CASES, case_names

    kinds = {each: kind for kind in ("toml", "csv") for each in case_names(f".{kind}")}
    texts = {each: (CASES / f"{each}.{kind}").read_text("utf-8") for each, kind in kinds.items()}
    listed = {each: {"name": each, "question": _question(text)} for each, text in texts.items()}
    if name is None and json:
        lists = {"cases": case_names(), "registers": case_names(".csv")}
        print_json({key: [listed[each] for each in names] for key, names in lists.items()})
    elif name is None:
        Screen().table(["Case", "Question"], [list(row.values()) for row in listed.values()], 2)
        note("\nRun one: sifopt optimize NAME\nCopy one: sifopt cases NAME > study.toml")
        for each in case_names(".csv"):
            note(f"{each} is a register: sifopt plant {each}")
    elif name not in texts:
        raise StudyError(f"{shown(name)} is not a bundled case. {suggestion(name, list(texts))}")
    elif json:
        print_json(listed[name] | {kinds[name]: texts[name]})
    else:
        end_progress()
        print(texts[name], end="")
