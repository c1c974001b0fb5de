"""Score a study's fixed or current design."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from math import hypot
from typing import Any

from objectives.equipment import Setting
from objectives.sil import Target, mode_of
from optim.stages import counted
from pfdavg.model import Estimate
from sifopt.scoring.caps import Cap, caps_of
from sifopt.scoring.cautions import cautions
from sifopt.scoring.design import Design, SubsystemDesign, mean_of, option_of, score_design
from sifopt.scoring.model_fit import require_fit
from sifopt.scoring.sampler import Sampler
from sifopt.scoring.today import as_today, current_plans
from sifopt.scoring.uneven import placed
from sifopt.study import values
from sifopt.study.study import Plan, Study, Subsystem

_Z_95 = 1.959964


@dataclass(frozen=True, repr=False)
class EvaluatedSubsystem(SubsystemDesign):
    """A subsystem with its mean PFD over each of channel 0's proof intervals."""

    pfd_by_interval: tuple[float, ...] | None


@dataclass(frozen=True, repr=False)
class Evaluation(Design):
    """One design, with what its figures lean on."""

    subsystems: tuple[EvaluatedSubsystem, ...]
    model: str
    confidence_interval: tuple[float, float] | None  #: 95 %, of a simulated ``pfd_avg`` or ``pfh``
    sil_caps: tuple[Cap, ...]
    warnings: tuple[str, ...]


def _simulate(
    subsystems: Sequence[Subsystem], setting: Setting, plans: Sequence[Plan], seed: int
) -> list[Estimate]:
    """An estimate for each subsystem, each from its own stream; none for other models."""
    if not (simulate := setting.model.simulate):
        return []
    pairs = zip(counted("Simulating, by subsystem", subsystems), plans, strict=True)
    return [
        simulate(equipment.hardware, schedule, setting.mission, (index << 32) + seed)
        for index, (subsystem, plan) in enumerate(pairs)
        for equipment, schedule in [subsystem.option(placed(setting, subsystem, plan))]
    ]


def _answering(setting: Setting, estimate: Estimate) -> Setting:
    """The setting with a model that gives this estimate."""
    model = replace(
        setting.model,
        figures=lambda *_: estimate.figures,
        by_interval=lambda *_: estimate.by_interval,
    )
    return replace(setting, model=model)


def _simulation_cautions(
    design: Design,
    basis: str,
    target: Target | None,
    estimates: Sequence[Estimate],
    low: float,
    high: float,
) -> Iterator[str]:
    for subsystem, estimate in zip(design.subsystems, estimates, strict=True):
        if not estimate.converged:
            yield (
                f"{subsystem.name}: the simulation could not narrow its 95 % interval to 2 % in "
                f"{estimate.histories:,} histories."
            )
    mode = mode_of(basis)
    if mode.sil(low) != mode.sil(high) or (target and low < target.limit <= high):
        yield (
            f"The simulation's 95 % interval spans a {mode.name} bound, "
            "so it cannot settle the verdict."
        )
    if basis == mode.worst_year:
        yield (
            "The SIL is read from the simulated worst year, "
            f"which is less precise than {mode.label}."
        )


def _fields(record: Design | SubsystemDesign) -> dict[str, Any]:
    return {each.name: getattr(record, each.name) for each in fields(record)}


def evaluate(study: Study, seed: int = 0) -> Evaluation:
    """Score the fixed design, or the ``current`` one."""
    plans = current_plans(study)
    require_fit(study, plans)
    study = as_today(study, plans)
    estimates = _simulate(
        study.subsystems, study.setting, plans, values.option("seed", values.seed, seed)
    )
    settings = [_answering(study.setting, each) for each in estimates] or [study.setting] * len(
        plans
    )
    sampler = Sampler(study.subsystems, study.setting, study.target)
    design = sampler.assessed(score_design(study.subsystems, plans, settings, study.target))

    subsystems = []
    for part, setting in zip(design.subsystems, settings, strict=True):
        equipment, schedule = option_of(part)
        means = None
        if by_interval := setting.model.by_interval:
            means = tuple(by_interval(equipment.hardware, schedule, setting.mission).tolist())
        subsystems.append(EvaluatedSubsystem(**_fields(part), pfd_by_interval=means))
    warnings, interval = tuple(cautions(study, {"This design": design}, today=design)), None
    if estimates:
        half = _Z_95 * hypot(*(each.standard_error for each in estimates))
        interval = max(mean_of(design) - half, 0.0), min(mean_of(design) + half, 1.0)
        warnings = (
            *_simulation_cautions(design, study.setting.basis, study.target, estimates, *interval),
            *warnings,
        )
    scored: dict[str, Any] = {**_fields(design), "subsystems": tuple(subsystems)}
    return Evaluation(
        **scored,
        model=study.setting.model.name,
        confidence_interval=interval,
        sil_caps=caps_of(design, study.setting, study.target),
        warnings=warnings,
    )
