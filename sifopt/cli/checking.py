"""``compare``, ``export``, ``validate`` and ``coverage``."""

from pathlib import Path
from typing import Annotated

import typer

from sifopt.cli.common import JsonOption, SeedOption, StudyArgument, print_json, respond, seed_of
from sifopt.errors import StudyError
from sifopt.output.progress import end_progress, note


def compare(study: StudyArgument, seed: SeedOption = "0", json: JsonOption = False) -> None:
    """Evaluate one design under every model that applies."""
    from sifopt import api
    from sifopt.output.checks import show_comparison

    found = api.compare(loaded := api.load(study), seed=seed_of(seed))
    respond(found, json, lambda: show_comparison(loaded, found))


def export(
    study: StudyArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The XML file to create.")],
    json: JsonOption = False,
) -> None:
    """Write one design as an Open-PSA fault tree."""
    from sifopt.output.open_psa import export as trees
    from sifopt.study.files import as_study

    done = trees.export(as_study(study), file)
    respond(done, json, lambda: trees.show_export(done))
    note(f"\nWrote {file}")


def validate(json: JsonOption = False) -> None:
    """Recompute the published figures; fail if one is off."""
    from sifopt.output.checks import show_checks
    from sifopt.published import all_checks

    checks = all_checks()
    passed = all(check.passed for each in checks.values() for check in each)
    if json:
        rows = [
            {
                "source": source,
                **check._asdict(),
                "difference": check.difference,
                "passed": check.passed,
            }
            for source, each in checks.items()
            for check in each
        ]
        print_json({"passed": passed, "figures": rows})
    else:
        show_checks(checks)
    if not passed:
        raise typer.Exit(1)


def coverage(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="Evidence in TOML. With no input, a form is printed."
        ),
    ] = None,
    partial: Annotated[
        str | None, typer.Option(metavar="SHARE", help="A partial test coverage, in place of FILE.")
    ] = None,
    of_remainder: Annotated[
        str | None,
        typer.Option(
            metavar="SHARE", help="The proof test's coverage of what partial tests leave."
        ),
    ] = None,
    json: JsonOption = False,
) -> None:
    """Work out a test's coverage from evidence."""
    from pfdavg.coverage import share_of_whole
    from sifopt.study import evidence, quantities, values
    from sifopt.study.files import read_toml

    end_progress()
    figures: dict[str, float] = {}
    if file and partial is None:
        found = values.option(
            f"{file}: the evidence", evidence.evidence, read_toml(file, str(file))
        )
        figures = {**vars(found), "partial_test_coverage": found.coverage}
    elif not file and partial is not None and of_remainder is not None:
        figures["partial_test_coverage"] = values.option("--partial", quantities.fraction, partial)
    elif file or json or (partial, of_remainder) != (None, None):
        raise StudyError("Give an evidence FILE, or else --partial together with --of-remainder.")
    else:
        print(evidence.blank_form(), end="")
        note("Save this form, fill it in, and run: sifopt coverage FILE")
        return
    if of_remainder is not None:
        share = values.option("--of-remainder", quantities.fraction, of_remainder)
        figures["proof_test_coverage"] = share_of_whole(figures["partial_test_coverage"], share)
    if json:
        print_json(figures)
    else:
        print(*(f"{key} = {value:.4g}" for key, value in figures.items()), sep="\n")
