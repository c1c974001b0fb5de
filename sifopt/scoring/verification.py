"""What an assessor checks of each component of a design."""

from collections.abc import Iterator, Mapping, Sequence
from math import expm1
from typing import Any, NamedTuple

from objectives.architecture import Element
from objectives.equipment import Claim, Equipment, Setting
from objectives.layers import component_shares
from objectives.sil import Target
from pfdavg.schedule import Schedule
from sifopt import words
from sifopt.scoring.caps import elements_of
from sifopt.scoring.design import Design, mean_of, option_of
from sifopt.study import datasheet
from sifopt.study.study import Subsystem

#: The keys that bear on a component's failures, in the order shown.
_FIGURES = (
    *datasheet.SAFE_RATES,
    "lambda_dd",
    "lambda_du",
    "lambda_du_with_partial_test",
    *datasheet.IN_PLACE_OF_LAMBDA_DU,
    "pfd_interval",
    "fixed_pfd",
    "diagnostic_coverage",
    "safe_failure_fraction",
    "weibull_scale",
    "weibull_shape",
    "degradation_rate",
    "lambda_du_degraded",
    "useful_life",
    "partial_test_coverage",
    "proof_test_coverage",
    "wear_per_partial_test",
    "wear_per_proof_test",
    "error_factor",
    "voting",
    "replacement_interval",
)


class ComponentCheck(NamedTuple):
    """One row of the verification table. Shares are in percent, and of the whole function."""

    subsystem: str
    component: str
    voting: str
    route: str
    type: str | None
    tolerance_required: int | None  #: None where no tolerance is enough
    tolerance_achieved: int
    safe_failure_fraction: float | None  #: None where it is neither stated nor computed
    diagnostic_coverage: float | None
    systematic_capability: int | None
    certified_sil: int | None
    sil_allowed: int
    share: float
    subsystem_share: float
    as_entered: str
    as_used: str
    source: str | None


def required_sil(target: Target | None, design: Design) -> int:
    """The higher of the target's SIL and that of its PFD; with no target, the SIL attained."""
    if target is None:
        return design.sil
    # Beside a stated SIL, a PFD on that band's far bound (RRF 1,000 for SIL 2) implies no more.
    return max(target.sil, target.mode.sil(target.allowed * (1 if target.sil else 0.999)))


def _percent(share: float, claim: Claim) -> float | None:
    return words.tenths(share) if claim.by_rates or claim.stated else None


def _as_used(element: Element, equipment: Equipment, schedule: Schedule) -> str:
    part = element.failures
    rates = {"λDU": part.lambda_du, "λDD": part.detected_rate, "λS": part.lambda_s}
    said = [f"{name} {words.fit(rate)}" for name, rate in rates.items()]
    if part.weibull_shape != 1:
        said[0] += " at least, and more with age" if part.floored else " as 1 / weibull_scale"
    if part.lambda_dd_tripping:
        said[1] += " (trips)"
    if part.fixed_exposure:
        said.append(f"fixed PFD {words.probability(-expm1(-part.fixed_exposure))}")
    if part.partial_test_coverage:
        said.append(f"partial test finds {words.share(part.partial_test_coverage)}")
    if part.lambda_du:
        said.append(f"proof test finds {words.share(part.proof_test_coverage)}")
    intervals = dict(schedule.others)
    for kind, coverage, _ in part.further_tests:
        if kind in intervals:
            said.append(
                f"{words.own_name(equipment.event_names[kind])} finds {words.share(coverage)}"
            )
    if part.voting.channels > 1:
        said.append(f"units vote {part.voting} in each channel")
    if part.replacement in intervals:
        said.append(f"replaced every {words.duration(intervals[part.replacement])}")
    return "; ".join(said)


def _as_entered(written: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{key} = {words.as_written(written[key])}" for key in _FIGURES if key in written
    )


def component_checks(
    subsystems: Sequence[Subsystem], design: Design, setting: Setting, target: Target | None
) -> Iterator[ComponentCheck]:
    """A row for each component that the design has."""
    setting, wanted = setting.analytic, required_sil(target, design)
    total = sum(map(mean_of, design.subsystems)) or 1
    for part, subsystem in zip(design.subsystems, subsystems, strict=True):
        shares = component_shares(setting.model, *option_of(part), setting.mission)
        written = {each["name"].strip(): each for each in subsystem.written["component"]}
        for element in elements_of(part):
            device = element.device
            yield ComponentCheck(
                part.name,
                device.name,
                part.voting,
                "2H, held to 1H" if element.route == "2H" and element.held_to_1h else element.route,
                element.type,
                element.tolerance_for(wanted),
                element.fault_tolerance,
                _percent(element.safe_failure_fraction, device.safe_failure_fraction),
                _percent(element.diagnostic_coverage, device.diagnostic_coverage),
                device.systematic_capability,
                device.certified_sil,
                element.sil,
                100 * shares[device.name] * mean_of(part) / total,
                100 * mean_of(part) / total,
                _as_entered(written[device.name]),
                _as_used(element, *option_of(part)),
                written[device.name].get("source"),
            )
