"""The fixed or current design as inputs run over their ranges."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import numpy as np

from optim.archive import Progress
from sifopt.errors import KeyPath, StudyError, shown
from sifopt.scoring.caps import Cap, caps_of
from sifopt.scoring.cautions import cautions
from sifopt.scoring.design import Design, mean_of, score_design
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.today import as_today, current_plans
from sifopt.study import capacity, money, quantities, schema
from sifopt.study.building import build
from sifopt.study.editing import certain, changed, is_menu, plain_data, table_at, with_fitted
from sifopt.study.inputs import find_input
from sifopt.study.study import Study
from sifopt.study.values import option

#: Keys that no figure of one design depends on.
_NOT_INPUTS = {"format", "name", "source", "currency", "alternative_for", "current", "model"}
_NOT_INPUTS |= {
    "error_factor",
    "target_confidence",
    "correlated_rates",
    "allow_outlasting",
    *schema.DESCRIPTION,
}
_NOT_INPUTS |= {*schema.SearchTable.model_fields, "beta_range"}
_NOT_INPUTS |= {"partial_test_coverage_range", "proof_test_coverage_range"}
#: Values in a range, unless more or fewer are asked for.
STEPS = 10
_MOST_WARNINGS = 20
_SECOND_ROW = "lambda_du_with_partial_test"


@dataclass(frozen=True)
class Varied:
    """One input and its values as a study would have them; for a range, their numbers too."""

    name: str
    path: KeyPath
    values: tuple[Any, ...]
    numbers: tuple[float, ...] | None = None
    unit: str = ""
    logarithmic: bool = False


@dataclass(frozen=True)
class Sweep:
    """``designs`` follows ``points``, in which the last input varies fastest."""

    varied: tuple[Varied, ...]
    points: tuple[tuple[Any, ...], ...]
    designs: tuple[Design, ...]
    sil_caps: tuple[Cap, ...]  #: of the point with the highest SIL, and then the lowest PFD
    warnings: tuple[str, ...]


def _range(text: str, steps: int, logarithmic: bool) -> tuple[list[float], str]:
    """The values of ``LOW..HIGH``, in the unit of ``HIGH``, which a bare ``LOW`` shares."""
    low, high = (each.strip() for each in text.split("..", 1))
    (start, low_unit), (stop, unit) = (
        quantities.split_unit(e, "a value", '"6 mo"') for e in (low, high)
    )
    if low_unit and low_unit != unit and start:
        for parse in (quantities.duration, quantities.rate, quantities.ratio, money.amount):
            with suppress(ValueError):
                start = parse(low) / parse(f"1 {unit}")
                break
        else:
            raise ValueError(f"{shown(text)} has ends of different kinds. Give each its unit.")
    if start >= stop or (logarithmic and not start):
        raise ValueError(
            f"{shown(text)} does not rise, or starts at 0 on a log scale. Change its ends."
        )
    spaced = (np.geomspace if logarithmic else np.linspace)(start, stop, steps)
    return [float(f"{each:.6g}") for each in spaced], unit


def split_varied(text: str) -> tuple[str, str]:
    """The two sides of ``INPUT=VALUES``."""
    typed, _, values = text.rpartition("=")
    if not typed or not values.strip():
        raise StudyError(
            f'--vary {shown(text)} is not INPUT=LOW..HIGH. Write it like "mrt=0 h..72 h".'
        )
    return typed, values


def varied_input(study: Study, typed: str, values: object, steps: int, logarithmic: bool) -> Varied:
    """An input and its values: a list, ``LOW..HIGH`` or ``A|B|C``."""
    name, path = find_input(study, typed)
    if path[-1] in _NOT_INPUTS and path[-2:-1] != ("coverage",):
        raise StudyError(f"{study.origin}: {shown(name)} moves no figure of a sweep. Vary another.")
    if path == ("demand_mode",):
        raise StudyError(
            "A sweep cannot vary demand_mode, since PFDavg and PFH share no scale. "
            "Evaluate the study once in each mode."
        )
    if not isinstance(values, str):
        if not (isinstance(listed := plain_data(values), list) and listed):
            raise StudyError(
                f"{name} = {shown(listed)} lists no values. Write them like [0.5, 0.6]."
            )
        if menus := [each for each in listed if is_menu(path[-1], each)]:
            raise StudyError(f"{name} = {shown(menus[0])} is a menu. Give each point one value.")
        return Varied(name, path, tuple(listed))
    if ".." not in values:
        return Varied(name, path, tuple(dict.fromkeys(each.strip() for each in values.split("|"))))
    numbers, unit = option(name, lambda _: _range(values, steps, logarithmic), values)
    unit = unit.upper() if unit == "fit" else unit
    written = tuple(f"{number:g} {unit}".strip() for number in numbers)
    return Varied(name, path, written, tuple(numbers), unit, logarithmic)


def sweep(study: Study, varied: Sequence[Varied], progress: Progress | None = None) -> Sweep:
    """Score the design at every combination of the values, taking other inputs as certain."""
    paths = [each.path for each in varied]
    if not 1 <= len(set(paths)) == len(paths):
        raise StudyError("Vary at least one input, and each only once.")
    if (count := prod(len(each.values) for each in varied)) > capacity.SWEEP_POINTS:
        raise StudyError(
            f"The sweep has {count:,} points, over the limit of {capacity.SWEEP_POINTS:,}. "
            "Take fewer values, or lower --steps."
        )
    votings = any(path[2::2] == ("component", "voting") for path in paths)
    document = certain(with_fitted(study, votings)) | {"model": study.setting.analytic.model.name}
    points = tuple(product(*(each.values for each in varied)))
    designs, warnings = [], dict[str, None]()
    if study.setting.model.simulate:
        warnings["The sweep uses the exact model, which has the simulation's assumptions."] = None
    if any(
        path[-1] == "lambda_du" and _SECOND_ROW in table_at(document, path[:-1]) for path in paths
    ):
        warnings[f"{_SECOND_ROW} is held, so the partial test coverage moves too."] = None
    best: tuple[tuple[int, float], Design, Study] | None = None
    for point in points:
        here = build(changed(document, dict(zip(paths, point, strict=True))), study.origin)
        plans = current_plans(here)
        require_fit(here, plans)
        here = as_today(here, plans)
        designs.append(score_design(here.subsystems, plans, here.setting, here.target))
        rank = -designs[-1].sil, mean_of(designs[-1])
        if best is None or rank < best[0]:
            best = rank, designs[-1], here
        warnings |= dict.fromkeys(cautions(here, {"Some of the sweep": designs[-1]}, judged=False))
        if progress:
            progress(len(designs), len(points))
    listed = list(warnings)
    if len(listed) > _MOST_WARNINGS:
        listed[_MOST_WARNINGS:] = [
            f"{len(listed) - _MOST_WARNINGS:,} more like these are left out."
        ]
    found = caps_of(best[1], best[2].setting, best[2].target) if best else ()
    return Sweep(tuple(varied), points, tuple(designs), found, tuple(listed))
