"""The files that ``--out`` receives."""

import json
from typing import Any

from sifopt import __version__
from sifopt.optimization import Result, front_of
from sifopt.output.tables import csv_bytes, design_table
from sifopt.study.study import Study
from sifopt.testing_limits import subject_of

RESULT_FORMAT = 1


def json_text(record: dict[str, Any]) -> str:
    """Strict JSON in ASCII, stamped with its format and the version that made it."""
    return json.dumps({"format": RESULT_FORMAT, "version": __version__} | record, allow_nan=False)


def search_files(study: Study, result: Result) -> dict[str, bytes]:
    """Each file of a search, by name."""
    from sifopt.output import plots

    return {
        "front.csv": csv_bytes(*design_table(front_of(result), subject_of(result.limits))),
        "result.json": json_text(result.to_dict()).encode(),
        "front.png": plots.front_plot(study, result),
        "partial-tests.png": plots.returns_plot(study, result),
    }
