"""Turn a design of a result into a study of its own."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from optim.stages import stage
from sifopt.errors import StudyError, shown
from sifopt.scoring.design import Design
from sifopt.storage.json_text import RESULT_FORMAT
from sifopt.study import capacity, values
from sifopt.study.building import build
from sifopt.study.editing import at_turnaround, fixed, with_fitted
from sifopt.study.encoding import decode, read_bytes
from sifopt.study.study import Study

_NAMED = ("recommended", "calendar_friendly", "nearest", "current")


def picked(stored: Mapping[str, Any], which: object, origin: str) -> Study:
    """The fixed study of one design: its number on the front, from 1, or its key in the result."""
    if isinstance(which, str) and which[:1].isalpha():
        design = stored[values.option("design", values.one_of(_NAMED), which)]
    else:
        front = stored["front"]
        design = front[values.option("design", values.whole(1, len(front)), which) - 1]
    if design is None:
        raise StudyError(f"{origin}: there is no {which} design. Give a number from the front.")
    parts = (design.to_dict() if isinstance(design, Design) else design)["subsystems"]
    today = design is stored["current"] and stored.get("current_turnaround_interval_h")
    document = with_fitted(build(stored["study"], origin))
    return build(
        fixed(at_turnaround(document, today or stored["turnaround_interval_h"]), parts), origin
    )


def picked_from_file(result: Path, which: str) -> Study:
    """The same from a result.json, or its folder."""
    path = result / "result.json" if result.is_dir() else result
    text = decode(read_bytes(path, capacity.RESULT_BYTES), str(path))
    try:
        with stage("Reading the result"):
            # With a hook, the parser lets progress and Ctrl-C through.
            stored = json.loads(text, object_hook=lambda table: table)
        if stored["format"] > RESULT_FORMAT:
            raise StudyError(
                f"{path}: format = {shown(stored['format'])} is newer than this sifopt reads. "
                "Upgrade sifopt."
            )
        return picked(stored, which, str(path))
    except StudyError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise StudyError(
            f"{path}: this is not a result.json from sifopt optimize. Name one, or its folder."
        ) from None
