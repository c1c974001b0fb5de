"""Which subsystems have options to leave out of a search, since they outlast a component."""

from collections.abc import Iterator
from itertools import product
from math import inf
from typing import Any

from objectives.lifetimes import outlasts
from objectives.scores import COLUMN, by_build
from optim.archive import Archive
from sifopt.study.study import Study, Subsystem
from sifopt.study.values import Span

#: Strokes fall as intervals grow, but for a test more or less where two coincide.
_ENDS_TRIED = 3


def _extremes(subsystem: Subsystem, gentle: bool) -> Iterator[bool]:
    """Whether each of the plans that are easiest, or hardest, on its devices outlasts one."""
    menus: dict[str, list[Any]] = {}
    inner = {each.name for each in subsystem.inner}
    for key, choices in subsystem.decisions.items():
        listed = [choices.low, choices.high] if isinstance(choices, Span) else list(choices)
        if key.endswith(("_interval", "_count")):
            # Rare tests and frequent renewals are gentle.
            renews = key.endswith(("overhaul_interval", "replacement_interval"))
            longest_first = gentle == (key.endswith("_interval") and not renews)
            none = inf if key.endswith("_interval") else 0
            listed = sorted(listed, key=lambda each: each or none, reverse=longest_first)
        whole = key in ("voting", "components")
        menus[key] = listed if whole else listed[: 1 if key in inner else _ENDS_TRIED]
    plans = (dict(zip(menus, each, strict=True)) for each in product(*menus.values()))
    options = list(map(subsystem.option, plans))
    for equipment, rows in by_build(options):
        yield from outlasts(
            equipment, [options[row].schedule for row in rows], subsystem.mission
        ).tolist()


def is_screened(study: Study, subsystem: Subsystem) -> bool:
    """Whether some of its options outlast a component, and others do not."""
    limited = any(each.useful_life or each.rated_strokes for each in subsystem.devices)
    if study.allow_outlasting or not limited:
        return False
    return any(_extremes(subsystem, gentle=False)) and not all(_extremes(subsystem, gentle=True))


def left_out_notes(study: Study, archive: Archive) -> Iterator[str]:
    """How many options of each subsystem were left out."""
    for subsystem, options in zip(study.subsystems, archive.options, strict=True):
        if 0 < (count := int(options.scores[:, COLUMN["left_out"]].sum())) < len(options):
            yield (
                f"{subsystem.name}: {count:,} of the {len(options):,} options scored are left out, "
                "since they keep a component past its useful_life or rated_strokes. "
                "Set allow_outlasting = true to keep them."
            )
