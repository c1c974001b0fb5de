"""Which kind of failure, and which component, a subsystem's PFDavg or PFH comes from.

Redundancy multiplies causes together, so PFD has no plain split. Each share is in proportion to
how far PFDavg falls when that cause alone shrinks by 1 %, which is exact for one channel.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from itertools import groupby
from typing import TypeVar

from objectives.equipment import Device, Equipment
from pfdavg.hardware import Component, Hardware
from pfdavg.model import Model
from pfdavg.schedule import PARTIAL, PROOF, RENEWAL, REPLACEMENT, Schedule

HARM = "harm done by tests"
_NUDGE = 0.01
_LESS = 1 - _NUDGE

Cause = TypeVar("Cause")


def _less_of_layer(kind: int, sooner: int, component: Component) -> Component:
    """With less of what one kind of event finds, and none of the ``sooner`` kinds does."""
    coverages = {each.kind: each.coverage for each in component.effects}
    low = max((coverage for k, coverage in coverages.items() if sooner >> k & 1), default=0.0)
    if (width := coverages.get(kind, 0.0) - low) <= 0:
        return component
    total = 1 - _NUDGE * width

    def moved(coverage: float) -> float:
        return (coverage - _NUDGE * min(max(coverage - low, 0), width)) / total

    return replace(
        component,
        lambda_du=component.lambda_du * total,
        lambda_du_degraded=component.lambda_du_degraded * total,
        partial_test_coverage=moved(component.partial_test_coverage),
        proof_test_coverage=moved(component.proof_test_coverage),
        further_tests=tuple(
            e._replace(coverage=moved(e.coverage)) for e in component.further_tests
        ),
    )


def _waiting(hardware: Hardware, schedule: Schedule, mission: float) -> dict[int, Hardware]:
    """For each kind of event, less of the failures that no more frequent kind finds."""
    lowered, sooner = {}, 0
    for kind in schedule.gaps(mission):
        lowered[kind] = hardware.with_each_component(partial(_less_of_layer, kind, sooner))
        sooner |= 1 << kind
    return lowered


def _less_of(keys: tuple[str, ...], record: Cause) -> Cause:
    less = {key: amount * _LESS for key in keys if (amount := getattr(record, key))}
    return replace(record, **less) if less else record  # type: ignore[type-var]


_HARMS = ("bypass_per_proof_test", "left_disabled_per_proof_test", "left_disabled_per_partial_test")
_DANGERS = ("lambda_du", "lambda_du_degraded", "lambda_dd", "fixed_exposure")


def _shares(
    model: Model,
    hardware: Hardware,
    lowered: Mapping[Cause, Hardware],
    schedule: Schedule,
    mission: float,
) -> dict[Cause, float]:
    """Shares that add up to 1, or are all 0."""
    changed = [cause for cause, each in lowered.items() if each != hardware]
    falls = dict.fromkeys(lowered, 0.0) | dict.fromkeys(changed, 1.0)
    if len(changed) > 1:
        versions = [hardware, *(lowered[cause] for cause in changed)]
        # Versions that differ in their components alone are scored in one batch.
        runs = groupby(versions, lambda each: replace(each, channels=()))
        whole, *rest = (
            pfd
            for _, run in runs
            for pfd in model.of_variants(list(run), schedule, mission).mean(hardware).tolist()
        )
        for cause, pfd in zip(changed, rest, strict=True):
            falls[cause] = whole - pfd if whole - pfd > 1e-12 * whole else 0.0
    return {cause: fall / (sum(falls.values()) or 1) for cause, fall in falls.items()}


def _finder(equipment: Equipment, kind: int) -> str:
    usual = {PARTIAL: "by partial tests", PROOF: "by proof tests", RENEWAL: "only by renewal"}
    name = equipment.event_names[kind]
    return "found " + usual.get(kind, f"by {name}" if kind >= REPLACEMENT else f'by "{name}"')


def layer_shares(
    model: Model, equipment: Equipment, schedule: Schedule, mission: float
) -> dict[str, float]:
    """The share of each kind of failure."""
    hardware = equipment.hardware
    waiting = _waiting(hardware, schedule, mission)
    lowered = {_finder(equipment, kind): each for kind, each in waiting.items()}
    lowered["detected, under repair"] = _less_of(("mttr",), hardware)
    if hardware.high_demand:
        lowered["detected, under repair"] = hardware.with_each_component(
            partial(_less_of, ("lambda_dd",))
        )
    lowered[HARM] = _less_of(_HARMS, hardware)
    if any(part.fixed_exposure for part in hardware.components):
        less = partial(_less_of, ("fixed_exposure",))
        lowered["fixed, never found"] = hardware.with_each_component(less)
    return _shares(model, hardware, lowered, schedule, mission)


def longest_wait(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float
) -> int | None:
    """The kind of event, of those that pause, whose failures add most; None if none adds any."""
    waiting = _waiting(hardware, schedule, mission)
    lowered = {kind: each for kind, each in waiting.items() if not schedule.ceaseless >> kind & 1}
    shares = _shares(model, hardware, lowered, schedule, mission)
    return max(shares, key=shares.__getitem__) if any(shares.values()) else None


@lru_cache(maxsize=64)
def component_shares(
    model: Model, equipment: Equipment, schedule: Schedule, mission: float
) -> Mapping[str | None, float]:
    """The share of each device, by name, and under None that of the harm done by tests."""
    hardware = equipment.hardware

    def less_of(device: Device) -> Hardware:
        better = _less_of(_DANGERS, device.failures)
        channels = tuple(
            tuple(better if each.name == device.name else each.failures for each in channel)
            for channel in equipment.channels
        )
        return replace(hardware, channels=channels)

    lowered: dict[str | None, Hardware] = {each.name: less_of(each) for each in equipment.devices}
    return _shares(model, hardware, lowered | {None: _less_of(_HARMS, hardware)}, schedule, mission)
