"""Warnings on a design's calendar: where it passes by luck, or breaks a rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from objectives.equipment import Setting
from objectives.lifetimes import overruns
from objectives.scores import by_build
from objectives.sil import Target
from sifopt import words
from sifopt.scoring.design import Design, SubsystemDesign, option_of, turnaround_of
from sifopt.scoring.today import on_turnarounds
from sifopt.study.study import Subsystem

#: A front: for each subsystem, its options, each with the number of designs that have it.
Usage = Sequence[Sequence[tuple[SubsystemDesign, int]]]

_NOTICEABLE = 1.01


def _together(setting: Setting, part: SubsystemDesign) -> float:
    """The PFD that is judged, if the partial tests of staggered channels fell on the same days."""
    equipment, schedule = option_of(part)
    if not (part.staggered and part.partial_tests_per_year and len(equipment.channels) > 1):
        return float(getattr(part, setting.basis))
    even = schedule.longest_proof_interval(setting.mission) / (len(schedule.partial_test_times) + 1)
    same_days = replace(
        schedule.with_partial_interval(schedule.partial_test_interval or even),
        partial_tests_together=True,
    )
    figures = setting.analytic.model.figures(equipment.hardware, [same_days], setting.mission)
    return float(getattr(figures, setting.basis)[0])


def lucky(setting: Setting, target: Target | None, name: str, design: Design) -> Iterator[str]:
    """Where a design owes its figure to a cut last cycle, or to partial tests that interleave."""
    if design.meets_target is False or not (target or design.sil):
        return
    bound = target.limit if target else setting.mode.bounds[design.sil - 1]
    if setting.basis == "pfd_avg" and design.pfd_whole_cycles >= bound:
        yield (
            f"{name} {'passes' if target else 'has its SIL'} only because the mission cuts its "
            f"last cycle short: whole cycles give {words.probability(design.pfd_whole_cycles)}. "
            'Set sil_basis = "whole-cycles" to judge by those.'
        )
    together = {part.name: _together(setting, part) for part in design.subsystems}
    apart = [
        p.name
        for p in design.subsystems
        if together[p.name] > getattr(p, setting.basis) * _NOTICEABLE
    ]
    if apart:
        pfd = min(sum(together.values()), 1)
        loss = "misses the target" if target else f"is {words.level(setting.mode.sil(pfd))}"
        yield (
            f"{name} relies on the partial tests of {words.names(apart)} interleaving: each "
            "channel's count from its own proof test. If they fall together, "
            f"{setting.mode.name} is {words.probability(pfd)}{f', which {loss}' * (pfd >= bound)}."
        )


def outlasting(
    subsystems: Sequence[Subsystem],
    named: Mapping[str, Design],
    front: Usage,
    allowed: bool,
) -> Iterator[str]:
    """Designs that keep a device past its useful life or its rated strokes."""
    for index, subsystem in enumerate(subsystems):
        if not any(each.useful_life or each.rated_strokes for each in subsystem.devices):
            continue
        used = front[index] if front else ()
        parts = [*(design.subsystems[index] for design in named.values()), *(p for p, _ in used)]
        options, outlasted = list(map(option_of, parts)), defaultdict(set)
        for equipment, rows in by_build(options):
            schedules = [options[row].schedule for row in rows]
            for what, flags in overruns(equipment, schedules, subsystem.mission).items():
                for place in flags.nonzero()[0]:
                    outlasted[what].add(id(parts[rows[place]]))
        for (device, key), ids in outlasted.items():
            who = [
                name.lower() for name, each in named.items() if id(each.subsystems[index]) in ids
            ]
            if count := sum(number for part, number in used if id(part) in ids):
                total = sum(number for _, number in used)
                who.append(f"{count:,} of the {total:,} designs on the front")
            limit = (
                words.duration(device.useful_life)
                if key == "useful_life"
                else words.amount(device.rated_strokes)
            )
            kept = " No option was found that outlasts nothing, so all are kept." * bool(
                count and not allowed
            )
            yield (
                f'{subsystem.name}: the {key} of "{device.name}" ({limit}) is outlasted by '
                f"{words.listing(who)}, so the failure rate may not hold.{kept} "
                f"{'Replace it' if device.failures.replacement else 'Overhaul'} sooner."
            )


def off_turnaround(subsystems: Sequence[Subsystem], name: str, design: Design) -> Iterator[str]:
    """Where a subsystem that can be tested only at turnarounds is tested at other times."""
    turnaround = turnaround_of(design) or 0
    for subsystem, part in zip(subsystems, design.subsystems, strict=True):
        if subsystem.proof_test_only_at_turnaround and not on_turnarounds(
            option_of(part), turnaround
        ):
            yield (
                f'{name} tests "{part.name}" between turnarounds {words.duration(turnaround)} '
                "apart, which proof_test_only_at_turnaround rules out."
            )
