"""``plant``."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from sifopt.cli.common import JsonOption, OutOption, TurnaroundOption, respond
from sifopt.errors import StudyError, shown
from sifopt.output.progress import note


def _pairs(
    option: str,
    texts: list[str] | None,
    split: Callable[[str, str], tuple[str, str, str]],
    example: str,
) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts or ():
        name, sign, value = (each.strip() for each in split(text, "="))
        if not (name and sign):
            raise StudyError(f'{option} {shown(text)} is no pair. Write it like "{example}".')
        if pairs.setdefault(name, value) != value:
            raise StudyError(f"{option} {shown(name)} is given twice. Keep one.")
    return pairs


def _refuse_errors(sifs: list[dict[str, Any]], outcome: str) -> None:
    if errors := [f"{sif['name']} {outcome}:\n{sif['error']}" for sif in sifs if sif["error"]]:
        raise StudyError("\n".join(errors))


def plant(
    register: Annotated[
        Path, typer.Argument(metavar="REGISTER", help="A CSV file, a workbook or a bundled case.")
    ],
    turnaround: TurnaroundOption = None,
    max_tests_per_year: Annotated[
        str | None, typer.Option(metavar="N", help="The most tests a year for the whole plant.")
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help="Write schedule.csv to --out, from a day like 2027-03-01."
        ),
    ] = None,
    time_limit: Annotated[
        str | None,
        typer.Option(metavar="SECONDS", help="For choosing the plan of a plant as a whole (120)."),
    ] = None,
    workers: Annotated[
        str | None, typer.Option(metavar="N", help="Start a local Dask cluster of N processes.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use an existing Dask cluster.")
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The CSV file's code page, like cp1250.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=KEY", help="Read a column as a key; none sets it aside."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Give a key wherever the file does not."),
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help='The decimal mark: "," or ".".')
    ] = None,
    choices: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Reuse the --column, --set and --decimal that an --out saved; none forgets them.",
        ),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Show how each column and row is read; plan nothing.")
    ] = False,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Plan every function of a plant's register."""
    from sifopt import api
    from sifopt.output.plant_preview import show_preview
    from sifopt.output.plant_summary import show_plant
    from sifopt.register.choices import FILE
    from sifopt.study import capacity, values

    reading: dict[str, Any] = {
        "turnaround": turnaround,
        "sheet": sheet,
        "encoding": encoding,
        # A header may hold "=", and so may a value, but never a key.
        "columns": _pairs("--column", column, str.rpartition, "Remarks=none"),
        "settings": _pairs("--set", settings, str.partition, "mission_time=15 y"),
        "decimal": decimal,
        "choices": choices,
        "out": out,
    }
    if check:
        record = api.preview_plant(register, **reading)
        respond(record, json, lambda: show_preview(record))
        _refuse_errors(record["sifs"], "is not read")
        return
    parse = values.whole(1, capacity.WORKERS)
    planned = api.plan_plant(
        register,
        workers=None if workers is None else values.option("--workers", parse, workers),
        scheduler=scheduler,
        max_tests_per_year=max_tests_per_year,
        time_limit=time_limit,
        start=start,
        progress=True,
        **reading,
    )
    respond(planned, json, lambda: show_plant(planned))
    if out:
        kept = f", {FILE}" * bool(planned.register.choices.options())
        kept += ", schedule.csv" * (start is not None)
        note(f"\nWrote plant.html, plant.xlsx, plant.json{kept} and studies/ to {out}")
    _refuse_errors(planned.sifs, "is not planned")
