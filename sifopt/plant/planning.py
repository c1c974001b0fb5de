"""Plan a function, or score equipment. Documents go in and JSON comes out, for any process."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from sys import intern
from typing import Any

from objectives.scores import COLUMN
from optim.search import Outcome
from pfdavg.model import Model, Request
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
from sifopt.search.space import current_design, small_requests
from sifopt.storage.version import __version__
from sifopt.study.building import build
from sifopt.study.study import Plan, Study
from sifopt.study.validation import Document

#: ``mistakes``, or else ``mission_time_h``, ``currency`` and ``plans``: one for each turnaround.
Planned = dict[str, Any]
Results = dict[str, Planned]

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
    outlines = (
        outline(option_of(part), study.setting.mission, each.proof_test_only_at_turnaround)
        for part, each in zip(parts, study.subsystems, strict=False)
    )
    # Most of this text recurs in other functions, so it is kept once.
    return {
        **{key: design.to_dict() if design else None for key, design in designs.items()},
        "today_h": advice.current and turnaround_of(advice.current),
        "in_words": [[part.name, intern(plan_in_words(part))] for part in parts],
        "outlines": list(map(intern, outlines)),
        "failings": list(advice.failings),
        "shortfall": list(reasons),
        "sil_caps": [cap.to_dict() for cap in advice.sil_caps],
        "warnings": list(map(intern, advice.warnings([*warnings, *notes]))),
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


def _with_model(study: Study, model: Model) -> Study:
    return replace(study, setting=replace(study.setting, model=model))


def _checked(document: Document) -> Study:
    require_fit(study := build(document, ""))
    return study


def study_of(document: Document) -> Study:
    """A study that can be planned. Raises ``StudyError`` with all that stops it."""
    study = _checked(document)
    return _with_model(study, _remembering(study.setting.model.name))


def _plan_function(study: Study, job: Job) -> Planned:
    """The recommendation and today's plan under each turnaround."""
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


def _plan_functions(documents: Mapping[str, Document], jobs: Mapping[str, Job]) -> Results:
    """The small searches of them all are scored ahead, in a few large arrays."""
    found, studies = Results(), dict[str, Study]()
    for key, document in documents.items():
        try:
            studies[key] = _checked(document)
        except StudyError as error:
            found[key] = {"mistakes": [[list(path), text] for path, text in mistakes_of(error)]}
    requests: dict[str, list[Request]] = {each.setting.model.name: [] for each in studies.values()}
    for key, study in studies.items():
        if study.target and "pinned" not in jobs[key]:
            for each in turnarounds.candidates(study):
                requests[study.setting.model.name] += small_requests(each)
    models = {name: _remembering(name).expecting(own) for name, own in requests.items()}
    for key, study in studies.items():
        found[key] = _plan_function(_with_model(study, models[study.setting.model.name]), jobs[key])
    return found


def plan_batch(batch: Sequence[tuple[str, Document]], version: str = __version__) -> Results:
    """Do what each document asks, by its key. ``version`` is that of the process that asks."""
    if version != __version__:
        raise StudyError(
            f"A worker has sifopt {__version__}, not {version}. Install the same version on all."
        )
    jobs = {key: document.get(JOB, {}) for key, document in batch}
    documents = {key: {k: v for k, v in document.items() if k != JOB} for key, document in batch}
    equipment = [key for key, job in jobs.items() if "views" in job]
    found = {key: _score_equipment(documents.pop(key), jobs[key]) for key in equipment}
    return found | _plan_functions(documents, jobs)
