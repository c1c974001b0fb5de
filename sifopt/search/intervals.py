"""The values worth trying in a continuous range of intervals.

A test count is a step function of the interval, and on each step the interval that divides its
span evenly usually has the lowest PFD. Planners, though, want whole weeks and months.
"""

from collections.abc import Iterator
from math import ceil, floor

import numpy as np

from pfdavg.schedule import DAY, MONTH, WEEK, YEAR
from sifopt.study.study import Plan, Subsystem
from sifopt.study.values import Span

#: From the longest span to the shortest: each interval divides the one before.
_NESTED = ("overhaul_interval", "proof_test_interval", "partial_test_interval")
_MOST_IN_TIER = 130
_NEAR = 1e-9


def _inside(span: Span, values: list[float]) -> list[float]:
    within = (v for v in values if span.low * (1 - _NEAR) <= v <= span.high * (1 + _NEAR))
    return list(dict.fromkeys(min(max(value, span.low), span.high) for value in within))


def _whole_numbers(low: float, high: float) -> list[int]:
    """Those in a range, or a spread of them, ordered so that any first few span it."""
    first, last = max(ceil(low - _NEAR), 1), floor(high + _NEAR)
    numbers = (
        np.arange(first, last + 1)
        if last - first < _MOST_IN_TIER
        else np.unique(np.geomspace(first, last, _MOST_IN_TIER).round())
    )
    order = sorted(range(len(numbers)), key=lambda index: f"{index:010b}"[::-1])
    return [int(numbers[index]) for index in order]


def anchors(span: Span, mission: float) -> tuple[float, ...]:
    """A grid, from coarse to fine: the ends, round periods, and even parts of the mission."""

    def multiples(unit: float) -> list[float]:
        return [unit * count for count in _whole_numbers(span.low / unit, span.high / unit)]

    parts = [mission / count for count in _whole_numbers(mission / span.high, mission / span.low)]
    spread = np.geomspace(span.low, span.high, 9).tolist()
    tiers = [[span.high, span.low], multiples(YEAR), multiples(3 * MONTH)]
    tiers += [[MONTH, 2 * MONTH, WEEK, 2 * WEEK], parts[:8], multiples(MONTH), multiples(WEEK)[:26]]
    tiers += [parts, spread, multiples(WEEK)]
    return tuple(_inside(span, [value for tier in tiers for value in tier]))


def round_periods(span: Span, hours: float) -> tuple[float, ...]:
    """The whole months and weeks on either side of an interval; failing those, days or itself."""
    for units in [(MONTH, WEEK), (DAY,)] if hours >= WEEK else [(DAY,)]:
        below = [unit * floor(hours / unit + _NEAR) for unit in units]
        above = [unit * ceil(hours / unit - _NEAR) for unit in units]
        if near := _inside(span, below + above):
            return tuple(near)
    return (hours,)


def neighbours(subsystem: Subsystem, plan: Plan, mission: float) -> Iterator[Plan]:
    """Plans whose continuous intervals divide their spans evenly, give or take one test."""

    def divided(base: Plan, keys: tuple[str, ...], whole: float, moves: int) -> Iterator[Plan]:
        if not keys:
            yield base
            return
        span, hours = subsystem.decisions[keys[0]], base[keys[0]]
        if not isinstance(span, Span):
            yield from divided(base, keys[1:], min(whole, hours or whole), moves)
            return
        count = ceil(whole / hours - _NEAR)
        for step in (0, -1, 1) if moves else (0,):
            even = min(max(whole / max(count + step, 1), span.low), span.high)
            yield from divided(
                {**base, keys[0]: even}, keys[1:], min(whole, even), moves - abs(step)
            )

    yield from divided(plan, _NESTED, mission, moves=1)
    for key, span in subsystem.decisions.items():
        if isinstance(span, Span) and key not in _NESTED:
            life = min(plan["overhaul_interval"] or mission, mission)
            yield from divided(plan, (key,), life, moves=1)
            # In step with the proof tests, it shares their shutdowns or gives way to them.
            if proof := plan["proof_test_interval"]:
                yield from divided(plan, (key,), proof, moves=1)
                shared = [proof * whole(plan[key] / proof) for whole in (floor, ceil)]
                yield from ({**plan, key: hours} for hours in _inside(span, shared))
    for key in dict.fromkeys((*_NESTED, *subsystem.decisions)):
        if isinstance(span := subsystem.decisions[key], Span):
            yield from ({**plan, key: hours} for hours in round_periods(span, plan[key]))
