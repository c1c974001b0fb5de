"""Plan one function. Documents go in and JSON comes out, so that any process can do the work."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from pfdavg.model import Model
from pfdavg.models import model_named
from sifopt.errors import Mistake, StudyError, mistakes_of
from sifopt.plant.workload import outline
from sifopt.scoring.design import option_of, plan_in_words, score_design, turnaround_of
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.today import current_plans
from sifopt.scoring.verification import component_checks
from sifopt.search import turnarounds
from sifopt.search.advice import Advice
from sifopt.search.optimization import SearchOptions, explore
from sifopt.storage.version import __version__
from sifopt.study.building import build
from sifopt.study.study import Study
from sifopt.study.validation import Document

#: ``mistakes``, or else ``mission_time_h``, ``currency`` and ``plans``: one for each turnaround.
Planned = dict[str, Any]

_REMEMBERED = 20_000


@cache
def _remembering(name: str) -> Model:
    """The model, scoring like hardware under like schedules once, whatever it is called or costs.

    A whole batch is the unit, so a figure never depends on what was scored before it.
    """
    model = model_named(name)
    figures = lru_cache(_REMEMBERED)(model.figures)
    return replace(
        model, figures=lambda hardware, plans, mission: figures(hardware, tuple(plans), mission)
    )


def _plan(study: Study) -> dict[str, Any]:
    advice = Advice(study, explore(study, SearchOptions()) if study.target else None)
    (nearest, reasons), planned = advice.shortfall, advice.foremost
    designs = {"recommended": advice.recommended, "current": advice.current, "nearest": nearest}
    # With no recommendation, today's plan may have to live with other turnarounds than today's.
    designs["kept"] = None if advice.recommended else advice.current
    if (kept := designs["kept"]) and turnaround_of(kept) != study.setting.turnaround:
        plans = current_plans(study)
        designs["kept"] = score_design(study.subsystems, plans, study.setting, study.target)
    figure = f"target_{study.setting.mode.name.lower()}"
    warnings = [f"Nothing is recommended, since it has no target_sil or {figure}."] * (
        not study.target
    )
    warnings += ["The search is not proven complete: a cheaper design may pass."] * (
        not advice.proven
    )
    counted = advice.recommended or nearest or designs["kept"]
    parts = counted.subsystems if counted else ()
    return {
        **{key: design.to_dict() if design else None for key, design in designs.items()},
        "today_h": advice.current and turnaround_of(advice.current),
        "in_words": [[part.name, plan_in_words(part)] for part in parts],
        "outlines": [outline(option_of(part), study.setting.mission) for part in parts],
        "failings": list(advice.failings),
        "shortfall": list(reasons),
        "sil_caps": [cap.to_dict() for cap in advice.sil_caps],
        "warnings": list(advice.warnings(warnings)),
        "checks": list(component_checks(study.subsystems, planned, study.setting, study.target))
        if planned
        else [],
    }


def _today_under_each(study: Study) -> list[dict[str, Any]]:
    """Today's design under each candidate turnaround, where the plant has yet to choose one."""
    if not (plans := study.current) or study.current_turnaround or len(study.turnarounds) < 2:
        return []
    settings = (study.under(hours).setting for hours in study.turnarounds)
    return [
        score_design(study.subsystems, plans, each, study.target).to_dict() for each in settings
    ]


def mistakes_in(document: Document) -> Sequence[Mistake]:
    """All that stops a function from being planned."""
    try:
        require_fit(build(document, ""))
    except StudyError as error:
        return mistakes_of(error)
    return ()


def plan_function(document: Document) -> Planned:
    """The recommendation and today's plan under each turnaround, or the document's mistakes."""
    try:
        study = build(document, "")
        require_fit(study)
    except StudyError as error:
        return {"mistakes": [[list(path), message] for path, message in mistakes_of(error)]}
    study = replace(
        study, setting=replace(study.setting, model=_remembering(study.setting.model.name))
    )
    return {
        "mission_time_h": study.setting.mission,
        "discount_rate": study.setting.economics.discount_rate,
        "currency": study.currency,
        "today_under": _today_under_each(study),
        "plans": [_plan(each) for each in turnarounds.candidates(study)],
    }


def plan_batch(batch: Sequence[tuple[str, Document]], version: str) -> dict[str, Planned]:
    """Plan each document, by its key. ``version`` is that of the process that asks."""
    if version != __version__:
        raise StudyError(
            f"A worker has sifopt {__version__}, not {version}. Install the same version on all."
        )
    return {key: plan_function(document) for key, document in batch}
