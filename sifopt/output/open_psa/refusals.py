"""What a fault tree cannot hold exactly."""

from collections.abc import Iterator, Mapping, Sequence
from math import remainder

from objectives.equipment import Option
from pfdavg.hardware import Channel, Component
from pfdavg.schedule import FURTHER, INSTANT, PARTIAL, PROOF
from sifopt.errors import KeyPath, Mistake
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.validation import refusal

_TOO_LARGE = "the tree would need a term for every test"
_OF_KINDS = {PARTIAL: "partial_test", PROOF: "proof_test"}


def _keeps(channel: Channel, kind: int) -> bool:
    """Whether a further test is still done when it falls on the channel's proof test."""
    return any(part.beyond_proof >> kind & 1 for part in channel)


def _irregular(part: Component, kind: int, option: Option, happening: Mapping[int, float]) -> str:
    """Why the wear from a kind of test is no arithmetic series, if it is not."""
    schedule, channels = option.schedule, option.equipment.hardware.channels
    usual = kind in _OF_KINDS
    if part.weibull_shape != 1:
        return "on a component that ages"
    if usual and (schedule.proof_test_times or (kind == PARTIAL and schedule.partial_test_times)):
        return "with tests given by a count or by their times"
    if not usual and not all(_keeps(each, kind) for each in channels if part in each):
        return "where a proof test can take this test's place"
    if part.replacement and part.replacement in happening:
        period = happening[PROOF if usual else kind]
        staggered = usual and schedule.staggered and len(channels) > 1
        if staggered or abs(remainder(happening[part.replacement], period)) > INSTANT:
            return "on a component that is replaced between these tests"
    return ""


def _beyond(subsystem: Subsystem, plan: Plan) -> Iterator[tuple[KeyPath, str]]:
    equipment, schedule = option = subsystem.option(plan)
    hardware, happening = equipment.hardware, schedule.gaps(subsystem.mission)
    for kind, test in _OF_KINDS.items():
        if kind in happening and getattr(hardware, key := f"left_disabled_per_{test}"):
            yield (key,), _TOO_LARGE
    places = {device.name: place for place, device in enumerate(subsystem.devices)}
    for device in equipment.devices:
        at, part = ("component", places[device.name]), device.failures
        if part.degradation_rate:
            yield (*at, "degradation_rate"), "a basic event has no degraded state"
        for kind, _, wear in part.effects:
            if wear and kind in happening and (why := _irregular(part, kind, option, happening)):
                own = kind in _OF_KINDS
                path = (
                    (*at, f"wear_per_{_OF_KINDS[kind]}")
                    if own
                    else ("test", kind - FURTHER, "wear")
                )
                yield path, f"{why}, {_TOO_LARGE}"
    for kind in happening if hardware.common_shares[0] else ():
        if 0 < sum(_keeps(each, kind) for each in hardware.channels) < hardware.required:
            yield (
                ("test", kind - FURTHER, "coverage"),
                "it finds more than a proof test on fewer channels than the vote needs, so the "
                "end of a common failure turns on which tests coincide",
            )


def require_tree(study: Study, plans: Sequence[Plan]) -> None:
    """Refuse, by name, each key that bears on these plans and that the tree would leave out."""
    found: dict[KeyPath, str] = {}
    if study.setting.mode.mean == "pfh":
        found["demand_mode",] = "it gives the chance of being down, and no PFH"
    for index, (subsystem, plan) in enumerate(zip(study.subsystems, plans, strict=True)):
        found |= {("subsystem", index, *at): reason for at, reason in _beyond(subsystem, plan)}
    if found:
        cure = "To check the rest, export a copy without it."
        mistakes = [
            Mistake(path, f"a fault tree cannot represent {path[-1]}: {reason}. {cure}")
            for path, reason in found.items()
        ]
        raise refusal(study.origin, study.document, mistakes)
