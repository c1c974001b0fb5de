"""Score a study's fixed or current design."""

from dataclasses import dataclass
from typing import Any

from sifopt.cautions import cautions
from sifopt.design import Design, SubsystemDesign, option_of, score_design
from sifopt.errors import Mistake
from sifopt.study.files import StudyLike, as_study
from sifopt.study.study import Plan, Study
from sifopt.study.validation import refusal


@dataclass(frozen=True)
class EvaluatedSubsystem(SubsystemDesign):
    """A subsystem with its mean PFD over each of channel 0's proof intervals."""

    pfd_by_interval: tuple[float, ...]


@dataclass(frozen=True)
class Evaluation(Design):
    """One design, with what its figures lean on."""

    subsystems: tuple[EvaluatedSubsystem, ...]
    model: str
    warnings: tuple[str, ...]


def current_plans(study: Study) -> list[Plan]:
    """Today's plan for each subsystem, or a refusal that names those without one."""
    if plans := study.current:
        return plans
    message = (
        "current is missing, and not every decision is fixed. Add today's values, like "
        'current = { proof_test_interval = "1 y" }, or search the choices with sifopt optimize.'
    )
    mistakes = [
        Mistake(("subsystem", index, "current"), message)
        for index, subsystem in enumerate(study.subsystems)
        if not subsystem.current
    ]
    raise refusal(study.origin, study.document, mistakes)


def evaluate(study: StudyLike, *, model: str | None = None) -> Evaluation:
    """Score the fixed design, or the ``current`` one, of a study, a path or a bundled case."""
    study = as_study(study, model)
    design = score_design(study, current_plans(study))
    setting = study.setting
    subsystems = []
    for part in design.subsystems:
        equipment, schedule = option_of(part)
        means = setting.model.by_interval(equipment.hardware, schedule, setting.mission)
        subsystems.append(EvaluatedSubsystem(**vars(part), pfd_by_interval=tuple(means.tolist())))
    fields: dict[str, Any] = {**vars(design), "subsystems": tuple(subsystems)}
    return Evaluation(
        **fields,
        model=setting.model.name,
        warnings=cautions(study, {"This design": design}),
    )
