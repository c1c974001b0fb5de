"""Whether a model can represent a study, and if not, which can."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from objectives.equipment import Option
from pfdavg.model import Model
from pfdavg.models import MODELS, model_named
from sifopt import words
from sifopt.errors import KeyPath, Mistake
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.validation import refusal

#: The keys that a model's figure may have been worked out from.
_GIVEN_BY = {"fixed_pfd": ("pfd",), "lambda_dd": ("diagnostic_coverage", "lambda_d")}
_GIVEN_BY |= {"component_voting": ("voting", "current"), "replacement_interval": ("current",)}


def _probes(subsystem: Subsystem) -> Iterator[Option]:
    """Options that between them use every key that some option of the search does."""
    values = []
    for key in subsystem.decisions:
        possible = subsystem.possible(key)
        if key.endswith("interval"):
            possible = [min(filter(None, possible), default=None)]
        elif key.endswith("_count"):
            possible = [max(possible, key=lambda count: count or 0)]
        values.append(possible)
    for plan in product(*values):
        yield subsystem.option(dict(zip(subsystem.decisions, plan, strict=True)))


def _path(table: Mapping[str, Any], key: str) -> KeyPath:
    if (count := key.replace("_times", "_count")) in table:
        return (count,)
    inside = (
        ("component", place, written)
        for written in (key, *_GIVEN_BY.get(key, ()))
        for place, each in enumerate(table["component"])
        if written in each
    )
    return next(inside, (key,))


def misfits(study: Study, model: Model, plans: Sequence[Plan] | None) -> dict[KeyPath, str]:
    """What the model cannot represent, and why: of these plans, or else of the whole search."""
    found: dict[KeyPath, str] = {}
    if plans is None and model.simulate:
        return {("model",): "a search would chase its noise, so it only evaluates"}
    if not model.has_worst_year:
        if study.setting.basis == study.setting.mode.worst_year:
            found["sil_basis",] = "it gives no worst year"
        if plans is None and any(each.endswith("_worst_year") for each in study.objectives):
            found["search", "objectives"] = "it gives no worst year"
    for index, subsystem in enumerate(study.subsystems):
        options = [subsystem.option(plans[index])] if plans else _probes(subsystem)
        for equipment, schedule in options:
            for key, reason in model.refusals(equipment.hardware, schedule).items():
                inside = ("subsystem", index, *_path(subsystem.written, key))
                found[(key,) if key == "demand_mode" else inside] = reason
    return found


def require_fit(study: Study, plans: Sequence[Plan] | None = None) -> None:
    """Refuse a study that its model cannot represent, and name the models that can."""
    model = study.setting.model
    if not (found := misfits(study, model, plans)):
        return
    others = {name: misfits(study, model_named(name), plans) for name in MODELS}
    mistakes = []
    for path, reason in found.items():
        if able := [f'"{name}"' for name, lacks in others.items() if not lacks]:
            cure = f"Use model = {' or '.join(able)}."
        elif partly := [
            f'"{name}"' for name, lacks in others.items() if not {path, ("model",)} & set(lacks)
        ]:
            cure = f"It needs model = {words.listing(partly)}, without the keys that model refuses."
        else:
            cure = "No model can here: remove it."
        what = "be searched" if path == ("model",) else f"represent {path[-1]}"
        mistakes.append(Mistake(path, f'model "{model.name}" cannot {what}: {reason}. {cure}'))
    raise refusal(study.origin, study.document, mistakes)
