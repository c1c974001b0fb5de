"""Why no design meets the target, and which comes nearest."""

from collections.abc import Iterator
from dataclasses import replace

from objectives.equipment import Option
from objectives.limits import proof_test_floor
from objectives.sil import Target
from objectives.ties import significant
from optim.archive import Designs
from optim.search import Outcome
from pfdavg.features import keys_in_use
from sifopt import words
from sifopt.scoring.caps import hardware_caps
from sifopt.scoring.design import TOLERANCE, Design, SubsystemDesign, option_of
from sifopt.scoring.sampler import Sampler
from sifopt.search.space import designs_of
from sifopt.search.turnarounds import overdue_reasons
from sifopt.study.study import Study, Subsystem


def limit_reasons(study: Study, design: Design, what: str) -> Iterator[str]:
    """Each limit that a design is over."""
    for score, limit in study.limits.items():
        if significant(value := getattr(design, score)) > significant(limit):
            yield f"max_{score} = {words.amount(limit)} binds: {what} has {words.amount(value)}."


def _hardware_reasons(target: Target, safest: Design) -> Iterator[str]:
    for part in safest.subsystems:
        for cap in hardware_caps(part, target.sil):
            allowed = f"{words.level(cap.sil)} at {words.names(cap.components)}"
            reason = (
                f"the voting binds. {part.voting} has the hardware fault tolerance for {allowed}, "
                "and no test changes that"
                if cap.cause == TOLERANCE
                else f"systematic_capability allows only {allowed}"
            )
            yield f"{part.name}: {reason}. To lift that, {cap.cure}."


def _floor(study: Study, option: Option) -> float:
    setting = study.setting
    figures = proof_test_floor(
        setting.model, option.equipment.hardware, option.schedule, setting.mission
    )
    return float(getattr(figures, study.setting.basis)[0])


def _lowest_floor(
    study: Study, subsystem: Subsystem, part: SubsystemDesign
) -> tuple[float, Option]:
    """What ceaseless proof tests would leave of the best build on offer, renewed most often."""
    overhauls = subsystem.possible("overhaul_interval")
    schedule = replace(
        option_of(part).schedule, overhaul_interval=min(filter(None, overhauls), default=None)
    )
    for each in subsystem.inner:
        if each.kind and each.key == "replacement_interval":
            schedule = schedule.with_other(
                each.kind, min(filter(None, subsystem.possible(each.name)), default=None)
            )
    options = [Option(subsystem.equipment(build), schedule) for build in subsystem.builds()]
    return min(((_floor(study, each), each) for each in options), key=lambda pair: pair[0])


def _cause(study: Study, option: Option, floor: float) -> tuple[str, str]:
    """What most of a floor comes from, and the cure."""
    hardware = option.equipment.hardware
    instant = replace(option.equipment, hardware=replace(hardware, mrt=0.0, mttr=0.0))
    if _floor(study, Option(instant, option.schedule)) <= floor / 2:
        return "repair time", "Repair faster"
    if hardware.high_demand:
        devices = option.equipment.devices
        worst = max(devices, key=lambda d: d.failures.lambda_du + d.failures.lambda_dd)
        shared = "common cause" if hardware.voting.fault_tolerance else "the failure rate"
        return f'{shared} of "{worst.name}"', "Fit a better device"
    timed = hardware.with_each_component(lambda part: replace(part, fixed_exposure=0.0))
    if _floor(study, option._replace(equipment=replace(instant, hardware=timed))) <= floor / 2:
        worst = max(option.equipment.devices, key=lambda d: d.failures.fixed_exposure)
        return f'the fixed PFD of "{worst.name}"', "Fit a better device"
    worst = max(option.equipment.devices, key=lambda d: d.failures.lambda_du * d.failures.untested)
    return (
        f'the untested {words.percent(worst.failures.untested)} of "{worst.name}"',
        "Raise proof_test_coverage, overhaul sooner",
    )


def _pfd_reasons(study: Study, target: Target, safest: Design) -> Iterator[str]:
    lowest, limit = getattr(safest, study.setting.basis), words.probability(target.limit)
    if lowest < target.limit:
        return
    pairs = zip(study.subsystems, safest.subsystems, strict=True)
    floors = {subsystem.name: _lowest_floor(study, subsystem, part) for subsystem, part in pairs}
    if (total := sum(floor for floor, _ in floors.values())) < target.limit:
        worst = max(safest.subsystems, key=lambda part: getattr(part, study.setting.basis))
        equipment, schedule = option_of(worst)
        harms = sorted(key for key in keys_in_use(equipment.hardware, schedule) if "_per_" in key)
        caveat = f", though more tests also do harm there ({', '.join(harms)})" if harms else ""
        yield (
            f"The lowest {target.mode.name} on offer is {words.probability(lowest)}, "
            f"against {limit}; "
            f"{worst.name} gives {words.probability(getattr(worst, study.setting.basis))} of it. "
            f"Offer shorter test intervals or more redundancy{caveat}."
        )
        return
    name = max(floors, key=lambda each: floors[each][0])
    floor, option = floors[name]
    cause, cure = _cause(study, option, floor)
    rest = "" if floor >= target.limit else f" ({words.probability(total)} with the rest)"
    yield (
        f"{name}: {cause} alone gives {words.probability(floor)}{rest}, against {limit}. "
        f"More tests cannot help. {cure}, or add redundancy."
    )


def nearest_miss(outcome: Outcome) -> Designs:
    """The safest within the limits; if none is, the preferred one that passes, or the safest."""
    unlimited = outcome.selection.but(limits={})
    return outcome.selection.nearest() or unlimited.best() or unlimited.nearest()


def shortfall(study: Study, outcome: Outcome, sampler: Sampler) -> tuple[Design, tuple[str, ...]]:
    """The design of lowest PFD at the best architecture within the limits, and what binds."""
    unlimited = outcome.selection.but(limits={})
    safest = designs_of(study, unlimited.nearest())[0]
    reasons = overdue_reasons(study)
    if not outcome.selection.nearest():
        keys = words.listing([f"max_{score}" for score in study.limits])
        reasons.append(f"No design is within {keys}.")
    passing = designs_of(study, unlimited.best())
    nearest = sampler.assessed(designs_of(study, nearest_miss(outcome))[0])
    if outcome.best and reasons:
        return sampler.assessed(designs_of(study, outcome.best)[0]), tuple(reasons)
    if outcome.best:
        reasons.append(
            "target_confidence binds: designs meet the target at the stated figures, but the one "
            f"of lowest {study.setting.mode.name} has a chance of "
            f"{words.chance(nearest.probability_of_meeting_target)}. "
            "Get better failure data, or offer more redundancy."
        )
    elif passing:
        reasons += limit_reasons(study, passing[0], "the cheapest design that meets the target")
    elif study.target:
        reasons += _hardware_reasons(study.target, safest)
        reasons += _pfd_reasons(study, study.target, safest)
    if not outcome.best_is_proven:
        reasons.append("This holds for the designs scored; a larger --budget may find others.")
    return nearest, tuple(reasons)
