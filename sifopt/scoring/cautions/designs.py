"""Warnings on particular designs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import inf

import numpy as np

from objectives.equipment import Setting
from objectives.sil import Target, mode_of
from pfdavg import exact
from pfdavg.schedule import DAY, YEAR
from sifopt import words
from sifopt.scoring.design import Design, capped_by, mean_of, option_of

_THIN_MARGIN = 0.2
_USUAL_CONFIDENCE = 0.9


def edges(
    basis: str, target: Target | None, confidence: float | None, name: str, design: Design
) -> Iterator[str]:
    """Where a design only just passes, or passes on average alone."""
    if design.meets_target and design.margin is not None and design.margin < _THIN_MARGIN:
        yield (
            f"{name} meets the target by only {words.percent(design.margin)}, far less than the "
            "uncertainty of failure rates. Set required_margin to ask for more."
        )
    chance = design.probability_of_meeting_target
    if design.meets_target and chance is not None and chance < (confidence or _USUAL_CONFIDENCE):
        cure = (
            "That is below target_confidence."
            if confidence
            else "Set target_confidence to ask for more."
        )
        yield f"{name} meets the target with a probability of only {words.chance(chance)}. {cure}"
    mode = mode_of(basis)
    worst = getattr(design, mode.worst_year)
    if worst is not None and design.meets_target is not False and basis != mode.worst_year:
        level = mode.sil(worst)
        misses = worst >= target.allowed if target else level < design.sil
        if misses:
            yield (
                f"{name} {'misses the target' if target else 'loses its SIL'} in its worst "
                f"year ({mode.name} {words.probability(worst)}, SIL {level}). "
                'Set sil_basis = "worst-year" to judge by that year.'
            )
    implied = mode.sil(target.allowed * 0.999) if target else 0
    if design.meets_target and design.sil < implied:
        yield (
            f"{name} meets its {mode.name} target, but is capped at "
            f"{words.level(design.sil)} by "
            f"{capped_by(design)}. "
            f"Set target_sil = {implied} to require that level too."
        )


def loopholes(
    setting: Setting, target: Target | None, limits: Mapping[str, float], name: str, design: Design
) -> Iterator[str]:
    """Where a design breaks a limit, or owes its figure to where time is cut off."""
    for score, limit in limits.items():
        if getattr(design, score) > limit * (1 + 1e-9):
            yield f"{name} is over max_{score} = {words.amount(limit)}."
    mission = setting.mission * (1 + 1e-9)
    for part in design.subsystems:
        if min(part.proof_test_interval_h, part.overhaul_interval_h or inf) > mission:
            yield (
                f'{name} has a proof interval for "{part.name}" that is longer than mission_time. '
                "Its later, worse years are not counted: lengthen the mission to see them."
            )
        longest = option_of(part).schedule.longest_proof_interval(setting.mission)
        if (demands := setting.economics.demand_rate * longest) > 1 + 1e-9:
            yield (
                f'{name} has {words.amount(demands)} demands between proof tests of "{part.name}". '
                "Where demands come more often than tests, they find the failures, and PFDavg "
                "misleads. Test more often, or judge it in high-demand mode, by PFH: write "
                'demand_mode = "high" in place of demand_rate.'
            )
    if setting.basis == "pfd_worst_year" and design.sil and design.meets_target is not False:
        bound = target.allowed if target else setting.mode.bounds[design.sil - 1]
        if (worst := _worst_twelve_months(setting.mission, design)) >= bound:
            yield (
                f"{name} passes only because a peak straddles a year's end: its worst twelve "
                f"months average {words.probability(worst)}."
            )


def _worst_twelve_months(mission: float, design: Design) -> float:
    """From any date, by the exact model and the trapezoid rule; 0 where that model cannot say."""
    options = list(map(option_of, design.subsystems))
    if mission <= YEAR or any(exact.MODEL.refusals(e.hardware, s) for e, s in options):
        return 0.0
    starts = np.linspace(0, mission - YEAR, int(mission / DAY) - 364)
    total = np.zeros(len(starts))
    for equipment, schedule in options:
        times, pfd = exact.curve(equipment.hardware, schedule, mission)
        area = np.append(0, np.cumsum(np.diff(times) * (pfd[1:] + pfd[:-1]) / 2))
        total += np.interp(starts + YEAR, times, area) - np.interp(starts, times, area)
    return float(total.max() / YEAR)


def worse_channels(setting: Setting, name: str, design: Design) -> Iterator[str]:
    """Where the best of some diverse channels would be safer alone."""
    for part in design.subsystems:
        equipment, schedule = option_of(part)
        hardware, model = equipment.hardware, setting.analytic.model
        if not (hardware.diverse and hardware.required == 1):
            continue
        alone = [
            float(
                model.figures(
                    replace(hardware, channels=(each,)), [schedule], setting.mission
                ).mean(hardware)[0]
            )
            for each in hardware.channels
        ]
        if min(alone) < mean_of(part) * 0.99:
            yield (
                f'{name} has a higher {setting.mode.name} for "{part.name}" than its channel '
                f"{alone.index(min(alone)) + 1} has alone ({words.probability(min(alone))}), since "
                "beta applies to the channels' mean hazard. Lower beta if their diversity earns it."
            )


def unpriced(name: str, design: Design) -> Iterator[str]:
    """Where a design gets for nothing some hardware that today's plan lacks."""
    for part in design.subsystems:
        equipment = option_of(part).equipment
        added = equipment.fitted(False).devices - equipment.today.devices if equipment.today else ()
        free = sorted({each.name for each in added if not each.price})
        if free and not equipment.prices.modification_cost:
            yield (
                f'{name} adds {words.names(free)} to "{part.name}" at no cost. '
                "Give a price or a modification_cost."
            )
