"""``sensitivity``, ``sweep`` and ``pick``."""

from pathlib import Path
from typing import Annotated

import typer

from sifopt.cli.common import JsonOption, ModelOption, OutOption, StudyArgument, respond
from sifopt.errors import StudyError
from sifopt.output.progress import note


def sensitivity(study: StudyArgument, model: ModelOption = None, json: JsonOption = False) -> None:
    """Show what moves PFDavg (or PFH) and cost, and how late tests may run."""
    from sifopt import api
    from sifopt.output.sensitivities import show_sensitivity
    from sifopt.study.files import as_study

    found = api.sensitivity(loaded := as_study(study, model), progress=True)
    respond(found, json, lambda: show_sensitivity(loaded.name, found, found.design, found.warnings))


def sweep(
    study: StudyArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="INPUT=VALUES",
            help='Once or twice, like "Valves.proof_test_interval=6 mo..5 y" '
            'or "Valves.voting=1oo1|1oo2".',
        ),
    ],
    steps: Annotated[str, typer.Option(metavar="N", help="Values in each range.")] = "10",
    log: Annotated[bool, typer.Option("--log", help="Space the ranges on a log scale.")] = False,
    model: ModelOption = None,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Run one or two inputs over a range, for today's design."""
    from sifopt import api
    from sifopt.analysis.sweep import split_varied
    from sifopt.output import sweeps
    from sifopt.storage.folder import Folder
    from sifopt.study import capacity, values
    from sifopt.study.files import as_study

    if len(vary) > 2:
        raise StudyError("Give --vary once, or twice for two different inputs.")
    loaded = as_study(study, model)
    count = values.option("--steps", values.whole(2, capacity.SWEEP_POINTS), steps)
    folder = Folder(out, [loaded.path]) if out else None
    found = api.swept(loaded, map(split_varied, vary), True, count, log)
    written = folder.write(sweeps.sweep_files(loaded, found)) if folder else []
    respond(
        sweeps.sweep_record(found), json, lambda: sweeps.show_sweep(loaded, found), written, out
    )


def pick(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result.json, or its folder.")],
    design: Annotated[
        str, typer.Argument(metavar="DESIGN", help="Its number on the front, or recommended.")
    ],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The study file to create.")],
) -> None:
    """Save a design of the front as a fixed study."""
    from sifopt.search.picking import picked_from_file
    from sifopt.storage.folder import create
    from sifopt.study.editing import toml_bytes
    from sifopt.study.files import check_study_name

    check_study_name(file)
    create(file, toml_bytes(picked_from_file(result, design).document))
    note(f"Wrote {file}. Check it with: sifopt evaluate {file}")
