"""What a fault tree cannot hold exactly."""

from collections.abc import Iterator, Sequence

from pfdavg.schedule import FURTHER, PARTIAL, PROOF
from sifopt.errors import KeyPath, Mistake
from sifopt.study.study import Plan, Study, Subsystem
from sifopt.study.validation import refusal

_WEAR = "each test changes the rate, so the tree would need a term for every test"
_DISABLED = "each test adds a failure, so the tree would need a term for every test"
_OF_KINDS = {PARTIAL: "partial_test", PROOF: "proof_test"}


def _beyond(subsystem: Subsystem, plan: Plan) -> Iterator[tuple[KeyPath, str]]:
    equipment, schedule = subsystem.option(plan)
    hardware, happening = equipment.hardware, schedule.gaps(subsystem.mission)
    for kind, test in _OF_KINDS.items():
        if kind in happening and getattr(hardware, key := f"left_disabled_per_{test}"):
            yield (key,), _DISABLED
    places = {device.name: place for place, device in enumerate(subsystem.devices)}
    for device in equipment.devices:
        at, part = ("component", places[device.name]), device.failures
        if part.degradation_rate:
            yield (*at, "degradation_rate"), "a basic event has no degraded state"
        for kind, _, wear in part.effects:
            if wear and kind in happening and kind in _OF_KINDS:
                yield (*at, f"wear_per_{_OF_KINDS[kind]}"), _WEAR
            elif wear and kind in happening:
                yield ("test", kind - FURTHER, "wear"), _WEAR
    for kind in happening if hardware.common_shares[0] else ():
        # A channel skips a further test that falls on a proof test which finds as much there.
        keeping = sum(any(p.beyond_proof >> kind & 1 for p in each) for each in hardware.channels)
        if 0 < keeping < hardware.required:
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
