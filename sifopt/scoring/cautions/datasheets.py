"""Warnings on a datasheet's figures: those that disagree, and those stretched past their basis."""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose

from objectives.architecture import LEAST_COVERAGE, Element
from objectives.equipment import Device
from pfdavg.stated_pfd import channel_pfd, fit
from sifopt import words
from sifopt.scoring.design import Design, option_of
from sifopt.study import datasheet
from sifopt.study.schema import ComponentTable
from sifopt.study.study import Subsystem

#: How near a detected rate must be to a partial test's credit to be taken for it.
_ALIKE = 0.1
_POOR_FIT = 1.5


def _figure(what: str, value: float) -> str:
    if what.endswith("rate"):
        return words.fit(value)
    return words.probability(value) if what == "PFDavg" else f"{100 * value:.1f} %"


def _of_component(element: Element, table: ComponentTable) -> Iterator[str]:
    name, failures = f'"{element.device.name}"', element.failures
    for what, used_keys, used, other_keys, other in datasheet.disagreements(table):
        yield (
            f"the {what} of {name} is {_figure(what, used)} by {used_keys}, which counts, but "
            f"{_figure(what, other)} by {other_keys}. Check the datasheet."
        )
    if not (failures.lambda_du or failures.fixed_exposure or failures.degradation_rate):
        yield f"{name} never fails undetected, as no real device does. Check for a rounded figure."
    elif zeros := [
        key for key in datasheet.DANGEROUS if table.states(key) and not getattr(table, key)
    ]:
        yield f"{name} has {words.listing(zeros)} of exactly 0. Check for a rounded figure."
    for hours, stated in (points := datasheet.points_in_use(table)):
        fitted = channel_pfd(*fit(points), hours)
        if fitted > _POOR_FIT * stated:
            yield (
                f"the pfd table of {name} is far from a straight line: {words.probability(fitted)} "
                f"is used for its {words.probability(stated)} at {words.duration(hours)}. Check it."
            )
            break
    share, detected = failures.partial_test_coverage, failures.detected_rate
    # The second row's detected rate, beside the undetected rate of either row.
    credits = share * (failures.lambda_du + detected), share * failures.lambda_du
    if share and detected and any(isclose(detected, each, rel_tol=_ALIKE) for each in credits):
        yield (
            f"the lambda_dd of {name} looks like the credit for partial tests, as in a "
            'certificate\'s "with partial stroke" row. That credit then counts twice, and stays '
            "when partial tests are dropped. Enter the row without partial stroke, and the other "
            "row's undetected rate as lambda_du_with_partial_test."
        )
    unsure = element.route == "2H" and element.type != "A"
    if element.lacks_diagnostics and (unsure or (element.route, element.type) == ("61511", "B")):
        outcome = "Show that this is acceptable, or enter its certified_sil."
        if element.held_to_1h:
            outcome = "So it gets the lower SIL of routes 1H and 2H."
        elif not element.type:
            outcome = "It has no type, so it is given the benefit of the doubt: state its type."
        yield (
            f"{name} has a diagnostic coverage of {words.share(element.diagnostic_coverage)}, and "
            f"route 2H of IEC 61508-2 (7.4.4.3.4) asks {words.percent(LEAST_COVERAGE)} of type B. "
            f"{outcome}"
        )


def misreadings(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """Figures that disagree, that credit one test twice, or that a route does not accept."""
    for subsystem in subsystems:
        for device, table in subsystem.entered:
            route = subsystem.template.hardware_route
            element = Element(device, device.failures, route, device.type, redundancy=0)
            yield from (f"{subsystem.name}: {text}" for text in _of_component(element, table))


def _stretch(device: Device, table: ComponentTable, interval: float) -> str | None:
    stated = [hours for hours, _ in datasheet.points_in_use(table)]
    if not stated or stated[0] * (1 - 1e-9) <= interval <= stated[-1] * (1 + 1e-9):
        return None
    span = " to ".join(dict.fromkeys(map(words.duration, (stated[0], stated[-1]))))
    return (
        f'"{device.name}" every {words.duration(interval)}, outside the stated intervals of its '
        f"pfd ({span}), so its figure is extrapolated."
    )


def extrapolations(
    subsystems: Sequence[Subsystem], mission: float, named: Mapping[str, Design]
) -> Iterator[str]:
    """Designs that test a device at an interval for which its supplier states no PFD."""
    for name, design in named.items():
        for subsystem, part in zip(subsystems, design.subsystems, strict=True):
            interval = option_of(part).schedule.longest_proof_interval(mission)
            for device, table in subsystem.entered:
                if device.name in part.components and (text := _stretch(device, table, interval)):
                    yield f"{name} proof tests {text}"
