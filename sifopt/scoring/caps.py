"""What holds a design at its SIL, at which components, and what would lift it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from objectives.architecture import LEAST_COVERAGE, SFF_STEPS, Element, elements
from objectives.equipment import Device, Setting
from objectives.layers import component_shares
from objectives.sil import HIGHEST_SIL, Target
from sifopt import words
from sifopt.scoring.design import (
    CAPABILITY,
    TOLERANCE,
    Design,
    Record,
    SubsystemDesign,
    option_of,
)

_OF_HARDWARE = (TOLERANCE, CAPABILITY)


@dataclass(frozen=True)
class Cap(Record):
    """``cause`` allows no more than ``sil``. For PFD or PFH, the place is where most arises."""

    cause: str
    sil: int
    subsystem: str
    components: tuple[str, ...]  #: empty where the harm done by tests outweighs any component
    cure: str


def elements_of(part: SubsystemDesign) -> list[Element]:
    """A subsystem's devices, as the architectural constraints see them."""
    equipment, schedule = option_of(part)
    on_line = part.other_tests_per_year and equipment.tested_on_line(schedule)
    return list(elements(equipment, bool(part.partial_tests_per_year or on_line)))


def _tolerance_cure(element: Element, wanted: int) -> str:
    ways = []
    if (needed := element.redundancy_for(wanted)) is not None:
        ways.append(
            f"use a voting that tolerates {needed} fault{'s' * (needed > 1)}, like 1oo{needed + 1}"
        )
    if element.route == "2H" and element.held_to_1h:
        ways.append(f"fit a device with {words.percent(LEAST_COVERAGE)} diagnostic coverage")
    elif element.held_to_1h:
        if element.type != element.device.type:
            ways.append("use type A partial test equipment")
        step = next((s for s in SFF_STEPS if s > element.safe_failure_fraction), None)
        if step and (element.type == "B" or step < SFF_STEPS[-1]):
            ways.append(f"fit a device with an SFF of {words.percent(step)} or more")
    if element.device.certified_sil:
        return f"{', '.join(ways)}, or fit a device with a higher certified_sil"
    return (
        f"{', '.join(ways)}, or enter a certified_sil or internal_fault_tolerance that its "
        "certificate states"
    ).removeprefix(", or ")


def hardware_caps(part: SubsystemDesign, wanted: int) -> Iterator[Cap]:
    """What in a subsystem's hardware rules this SIL out."""
    found = defaultdict(list)
    for element in elements_of(part):
        device = element.device
        if element.sil < wanted:
            found[TOLERANCE, element.sil, _tolerance_cure(element, wanted)].append(device.name)
        if (capability := device.systematic_capability or wanted) < wanted:
            cure = f"fit a device of systematic capability {wanted}, as redundancy does not help"
            found[CAPABILITY, capability, cure].append(device.name)
    for (cause, sil, cure), names in found.items():
        yield Cap(cause, sil, part.name, tuple(names), cure)


def _remedy(device: Device | None, part: SubsystemDesign) -> str:
    interval, hardware = part.proof_test_interval_h, option_of(part).equipment.hardware
    if (
        device
        and hardware.high_demand
        and not any(each.voting.fault_tolerance for each in (hardware, device.failures))
    ):
        return "a better device or more redundancy, since no test changes the rate of one channel"
    if device is None:
        return "less time in bypass, or fewer channels left disabled"
    if device.failures.fixed_exposure > device.failures.lambda_du * interval / 2:
        return "a better device or more redundancy, since no test changes a fixed PFD"
    return "more or better tests, a better device or more redundancy"


def _pfd_cap(design: Design, setting: Setting, wanted: int) -> Cap:
    part = max(design.subsystems, key=lambda each: getattr(each, setting.basis))
    equipment, schedule = option_of(part)
    shares = component_shares(setting.model, equipment, schedule, setting.mission)
    name = max(shares, key=shares.__getitem__)
    device = next((each for each in equipment.devices if each.name == name), None)
    cure = (
        f"bring {words.PFD_NAMES[setting.basis]} below "
        f"{words.probability(setting.mode.bounds[wanted - 1])}, by "
        f"{_remedy(device, part)}"
    )
    return Cap(setting.mode.name, design.sil_by_pfd, part.name, (name,) if name else (), cure)


def caps_of(design: Design, setting: Setting, target: Target | None) -> tuple[Cap, ...]:
    """All that rules out the next SIL, or the target's if that is higher. The tightest is first."""
    if (wanted := max(design.sil + 1, target.sil if target else 0)) > HIGHEST_SIL:
        return ()
    found = [cap for part in design.subsystems for cap in hardware_caps(part, wanted)]
    if design.sil_by_pfd < wanted:
        found.append(_pfd_cap(design, setting.analytic, wanted))
    order = (setting.mode.name, *_OF_HARDWARE)
    return tuple(sorted(found, key=lambda cap: (cap.sil, order.index(cap.cause))))


def sentences(caps: Iterable[Cap]) -> list[str]:
    """A sentence for each cause and cure, with all the places that share them."""
    places = defaultdict(list)
    for cap in caps:
        at = words.names(cap.components) if cap.components else "the harm done by tests"
        places[cap.cause, cap.sil, cap.cure].append(f"{at} in {cap.subsystem}")
    return [
        f"{cause[0].upper()}{cause[1:]} allows {words.level(sil)}{' at most' * bool(sil)}, "
        f"{'at' if cause in _OF_HARDWARE else 'led by'} {'; '.join(where[:3])}"
        f"{f'; and in {len(where) - 3} more' * (len(where) > 3)}. To lift that, {cure}."
        for (cause, sil, cure), where in places.items()
    ]


def briefly(caps: Sequence[Cap], meets_target: bool | None = None) -> list[str]:
    """The same for a screen. Unless a target is missed, hardware that only ties gets a mention."""
    ties = len(caps) > 1 and caps[0].cause not in _OF_HARDWARE and caps[0].sil == caps[-1].sil
    if meets_target is False or not ties:
        return sentences(caps)
    others = words.listing(list(dict.fromkeys(cap.cause for cap in caps[1:])))
    return [f"{sentences(caps[:1])[0]} The next SIL also needs more {others}."]
