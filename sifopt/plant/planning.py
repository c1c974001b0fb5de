"""Plan a function, or score equipment. Documents go in and JSON comes out, for any process."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from objectives.scores import COLUMN
from optim.search import Outcome
from pfdavg.model import Model
from pfdavg.models import model_named
from sifopt.errors import StudyError, mistakes_of
from sifopt.plant.menus import TOTALS, menu, plan_as_json, plan_from_json
from sifopt.plant.workload import outline
from sifopt.scoring.design import (
    Design,
    option_of,
    plan_in_words,
    plan_of,
    score_design,
    turnaround_of,
)
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.today import current_plans
from sifopt.scoring.verification import component_checks
from sifopt.search import turnarounds
from sifopt.search.advice import Advice
from sifopt.search.optimization import SearchOptions, explore
from sifopt.search.shortfall import limit_reasons
from sifopt.search.space import current_design
from sifopt.storage.version import __version__
from sifopt.study.building import build
from sifopt.study.study import Plan, Study
from sifopt.study.validation import Document

#: ``mistakes``, or else ``mission_time_h``, ``currency`` and ``plans``: one for each turnaround.
Planned = dict[str, Any]

#: The key of a document under which it says what else is wanted than a plan for it alone.
JOB = "job"
Job = dict[str, Any]


def asking(document: Document, **wanted: object) -> Document:
    """The document, with more that is wanted of it."""
    return document | {JOB: document.get(JOB, {}) | wanted}


@cache
def _remembering(name: str) -> Model:
    """The model, with one memory for all functions, whatever their hardware is called or costs."""
    return model_named(name).remembering()


class _Imposed(Advice):
    """What is said of the plans that the plant has chosen for a function."""

    def __init__(self, study: Study, plans: Sequence[Plan] | None) -> None:
        super().__init__(study, None)
        self.design, self.able_alone = None, True
        if plans:
            scored = score_design(study.subsystems, plans, study.setting, study.target)
            self.design = design = self.sampler.assessed(scored)
        if not (plans and study.target):
            return
        over = tuple(limit_reasons(study, design, "the plant's plan"))
        sure = (design.probability_of_meeting_target or 0) >= (study.target_confidence or 0)
        if design.meets_target and sure and not (over or turnarounds.overdue_reasons(study)):
            self.recommended = design
            return
        alone = Advice(study, explore(study, SearchOptions()))
        self.able_alone = alone.recommended is not None
        self.shortfall = design, alone.shortfall[1] or over


def _front(study: Study, outcome: Outcome | None, counted: Design | None) -> list[list[float]]:
    """Tests and cost a year: of the counted design, and of others that are known to pass."""
    points = [[counted.tests_per_year, counted.cost_per_year]] if counted else []
    if outcome and not study.target_confidence:
        columns = [COLUMN["tests_per_year"], COLUMN["cost_per_year"]]
        points += outcome.selection.passing(columns).tolist()
    return points


def _plan(study: Study, job: Job, candidate: int) -> dict[str, Any]:
    outcome, notes, more = None, [], dict[str, Any]()
    if "pinned" in job:
        pinned = job["pinned"][candidate]
        imposed = _Imposed(study, pinned["plans"] and list(map(plan_from_json, pinned["plans"])))
        advice: Advice = imposed
        notes, more["able_alone"] = pinned["notes"] * bool(study.target), imposed.able_alone
    else:
        outcome = explore(study, SearchOptions()) if study.target else None
        advice = Advice(study, outcome)
    (nearest, reasons), planned = advice.shortfall, advice.foremost
    designs = {"recommended": advice.recommended, "current": advice.current, "nearest": nearest}
    # With no recommendation, today's plan may have to live with other turnarounds than today's.
    designs["kept"] = None if advice.recommended else advice.current
    if isinstance(advice, _Imposed) and not study.target:
        designs["kept"] = planned = advice.design
    elif (kept := designs["kept"]) and turnaround_of(kept) != study.setting.turnaround:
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
    if job.get("chosen"):
        more["chosen"] = [plan_as_json(plan_of(part)) for part in parts]
    if job.get("report") and "pinned" not in job:
        more["front"] = _front(study, outcome if advice.recommended else None, counted)
    return {
        **{key: design.to_dict() if design else None for key, design in designs.items()},
        "today_h": advice.current and turnaround_of(advice.current),
        "in_words": [[part.name, plan_in_words(part)] for part in parts],
        "outlines": [
            outline(option_of(part), study.setting.mission, each.proof_test_only_at_turnaround)
            for part, each in zip(parts, study.subsystems, strict=False)
        ],
        "failings": list(advice.failings),
        "shortfall": list(reasons),
        "sil_caps": [cap.to_dict() for cap in advice.sil_caps],
        "warnings": list(advice.warnings([*warnings, *notes])),
        "proven": advice.proven,
        **more,
        "checks": list(component_checks(study.subsystems, planned, study.setting, study.target))
        if planned and job.get("report")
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


def study_of(document: Document) -> Study:
    """A study that can be planned. Raises ``StudyError`` with all that stops it."""
    study = build(document, "")
    require_fit(study)
    model = _remembering(study.setting.model.name)
    return replace(study, setting=replace(study.setting, model=model))


def _plan_function(document: Document, job: Job) -> Planned:
    """The recommendation and today's plan under each turnaround, or the document's mistakes."""
    try:
        study = study_of(document)
    except StudyError as error:
        return {"mistakes": [[list(path), message] for path, message in mistakes_of(error)]}
    return {
        "mission_time_h": study.setting.mission,
        "discount_rate": study.setting.economics.discount_rate,
        "currency": study.currency,
        "today_under": _today_under_each(study),
        "plans": [_plan(each, job, i) for i, each in enumerate(turnarounds.candidates(study))],
    }


def _score_equipment(document: Document, job: Job) -> Planned:
    """One subsystem's menu under each turnaround, and what it takes today if that is asked."""
    studies = [study_of(document | view) for view in job["views"]]
    menus = []
    for index, views in enumerate(zip(*map(turnarounds.candidates, studies), strict=True)):
        seeds = [plan_from_json(each[index]) for each in job["seeds"] if each[index]]
        menus.append(menu(views[0], views[1:], job["limited"], seeds, job["fixed"]))
    today = current_design(studies[0], None) if job["today"] else None
    return {
        "menus": menus,
        "today": today and {score: getattr(today, score) for score in TOTALS},
        "today_under": _today_under_each(studies[0]) if today else [],
    }


def work(document: Document) -> Planned:
    """Do what a document asks."""
    job = document.get(JOB, {})
    document = {key: value for key, value in document.items() if key != JOB}
    return (_score_equipment if "views" in job else _plan_function)(document, job)


def plan_batch(batch: Sequence[tuple[str, Document]], version: str) -> dict[str, Planned]:
    """Plan each document, by its key. ``version`` is that of the process that asks."""
    if version != __version__:
        raise StudyError(
            f"A worker has sifopt {__version__}, not {version}. Install the same version on all."
        )
    return {key: work(document) for key, document in batch}
