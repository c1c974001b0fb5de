"""Warnings on further tests, replacements and votes inside a channel."""

from collections.abc import Iterator, Sequence

from objectives.equipment import Option
from objectives.occasions import stopping
from pfdavg.hardware import Component
from pfdavg.schedule import INSTANT, PARTIAL, PROOF, REPLACEMENT
from sifopt import words
from sifopt.scoring.design import Design, option_of
from sifopt.study.study import Subsystem

#: Tests that between them find this share of what a proof test does can stand in for it.
_NEARLY_ALL = 0.95


def _stand_ins(option: Option, mission: float) -> list[str]:
    """The further tests with no shutdown, if with partial tests they do a proof test's work."""
    equipment, schedule = option
    gaps = schedule.gaps(mission)
    kinds = {k for k in gaps if gaps[k] < gaps[PROOF] and not stopping(equipment) >> k & 1}

    def found(among: set[int]) -> bool:
        def share(part: Component) -> float:
            most = max((e.coverage for e in part.effects if e.kind in among), default=0.0)
            return min(most, part.proof_test_coverage)

        parts = equipment.hardware.components
        whole = sum(part.lambda_du * part.proof_test_coverage for part in parts)
        return sum(part.lambda_du * share(part) for part in parts) >= _NEARLY_ALL * whole

    if not found(kinds) or found(kinds & {PARTIAL}):
        return []
    return [equipment.event_names[kind] for kind in sorted(kinds - {PARTIAL})]


def free_proof_tests(subsystems: Sequence[Subsystem], name: str, design: Design) -> Iterator[str]:
    """Where a design has its proof test's work done by tests that escape that test's burdens."""
    for subsystem, part in zip(subsystems, design.subsystems, strict=True):
        keys = ("bypass_per_proof_test", "proof_test_only_at_turnaround", "shutdown_cost")
        burdens = [key for key in keys if getattr(subsystem.table, key)]
        if (
            burdens
            and subsystem.inner
            and (tests := _stand_ins(option_of(part), subsystem.mission))
        ):
            yield (
                f'{name} finds nearly all that the proof test of "{part.name}" does by '
                f"{words.names(tests)}, with no shutdown, and so escapes {words.listing(burdens)}. "
                "Check the coverage, and that it can be done with the process running."
            )


def spared(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """Where the usual tests have a mishap that other work is spared."""
    for subsystem in subsystems:
        kinds = [each.kind for each in subsystem.inner if each.kind and any(each.possible)]
        work = dict.fromkeys(
            "further tests" if k < REPLACEMENT else "replacements" for k in sorted(kinds)
        )
        if work and subsystem.table.left_disabled_per_proof_test:
            yield (
                f"{subsystem.name}: proof tests can leave a channel disabled, but "
                f"{words.listing(list(work))} cannot in this model, which favours them."
            )
        on_line = [each.name for each in subsystem.table.test if not each.shutdown]
        if on_line and subsystem.table.partial_test_unavailability:
            yield (
                f"{subsystem.name}: partial_test_unavailability does not apply to "
                f"{words.names(on_line)}. Lower its coverage if it uses the same equipment."
            )


def _idle(subsystem: Subsystem) -> Iterator[str]:
    mission = subsystem.mission
    life = max(min(each or mission, mission) for each in subsystem.possible("overhaul_interval"))
    for each in subsystem.inner:
        name, intervals = each.table.name, [*filter(None, each.possible)] if each.kind else []
        if intervals and min(intervals) >= life - INSTANT:
            yield (
                f'the {each.key} of "{name}" is no shorter than the time between renewals, '
                "so it never happens."
            )
    for device, table in subsystem.entered:
        own = {each.key: each.possible for each in subsystem.inner if each.table is table}
        if table.states("replacement_cost") and not any(own.get("replacement_interval", ())):
            yield (
                f'the replacement_cost of "{device.name}" has no effect without a '
                "replacement_interval."
            )
        if table.trips_announced and not any(each.required > 1 for each in own.get("voting", ())):
            yield (
                f'trips_announced has no effect on "{device.name}", which has no voting '
                "like 2oo2 or 2oo3."
            )


def without_effect(subsystems: Sequence[Subsystem]) -> Iterator[str]:
    """Keys that do nothing."""
    for subsystem in subsystems:
        yield from (f"{subsystem.name}: {text}" for text in _idle(subsystem))
