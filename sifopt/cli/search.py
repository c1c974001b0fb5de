"""``optimize``, ``evaluate`` and ``limits``."""

from typing import Annotated

import typer

from sifopt.cli.common import (
    JsonOption,
    ModelOption,
    OutOption,
    SeedOption,
    StudyArgument,
    TurnaroundOption,
    print_pieces,
    respond,
    say_written,
    seed_of,
)


def optimize(
    study: StudyArgument,
    engine: Annotated[
        str, typer.Option(metavar="NAME", help="auto, exhaustive, nsga2, nsga3 or tpe.")
    ] = "auto",
    budget: Annotated[
        str | None, typer.Option(metavar="N", help="Score at most this many designs.")
    ] = None,
    seed: SeedOption = "0",
    model: ModelOption = None,
    turnaround: TurnaroundOption = None,
    front_size: Annotated[
        str | None,
        typer.Option(metavar="N", help="Give only this many designs, spread over the front."),
    ] = None,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Find the Pareto front and the cheapest safe design."""
    from sifopt import api
    from sifopt.study.files import as_study

    loaded = as_study(study, model, turnaround)
    result = api.resumable(loaded, out, engine, budget, seed, front_size)
    written = result.save(out) if out else []
    if json:
        from sifopt.output.front_files import result_json

        print_pieces(result_json(result), result.warnings)
    else:
        from sifopt.output.terminal import show_result

        show_result(result)
    say_written(written, out)


def evaluate(
    study: StudyArgument,
    model: ModelOption = None,
    seed: SeedOption = "0",
    turnaround: TurnaroundOption = None,
    out: OutOption = None,
    json: JsonOption = False,
) -> None:
    """Score the fixed design, or today's."""
    from sifopt import api
    from sifopt.output.terminal import show_evaluation
    from sifopt.storage.folder import Folder
    from sifopt.study.files import as_study

    loaded, written = as_study(study, model, turnaround), []
    folder = Folder(out, [loaded.path]) if out else None
    design = api.evaluate(loaded, seed=seed_of(seed))
    if folder:
        from sifopt.output.documents import evaluation_files

        written = folder.write(evaluation_files(loaded, design))
    respond(design, json, lambda: show_evaluation(loaded, design), written, out)


def limits(study: StudyArgument, model: ModelOption = None, json: JsonOption = False) -> None:
    """Show where more testing stops paying."""
    from sifopt import api
    from sifopt.output.terminal import show_limits
    from sifopt.study.files import as_study

    found = api.limits(loaded := as_study(study, model), progress=True)
    respond(found, json, lambda: show_limits(loaded, found, found.warnings))
