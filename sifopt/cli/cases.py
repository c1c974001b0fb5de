"""``cases``."""

from typing import Annotated

import typer

from sifopt.cli.common import JsonOption, print_json
from sifopt.errors import StudyError, shown, suggestion
from sifopt.output.progress import end_progress, note


def cases(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this case's file.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """List the bundled cases, or print one to copy."""
    from sifopt.output.screen import Screen
    from sifopt.study.files import bundled, case_names, question_of

    paths = bundled()
    texts = {each: path.read_text("utf-8") for each, path in paths.items()}
    listed = {each: {"name": each, "question": question_of(text)} for each, text in texts.items()}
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
        print_json(listed[name] | {paths[name].suffix[1:]: texts[name]})
    else:
        end_progress()
        print(texts[name], end="")
