from dataclasses import replace
from math import expm1, sqrt

import pytest
from scipy.optimize import brentq

from objectives.bisection import Trials, last_true
from pfdavg.exact import MODEL
from pfdavg.hardware import Component
from pfdavg.schedule import YEAR, Schedule
from tests.builders import hardware


def counted(at, mission):
    sizes = []

    def figures(subsystem, schedules, mission):
        sizes.append(len(schedules))
        return MODEL.figures(subsystem, schedules, mission)

    return Trials(replace(MODEL, figures=figures), hardware(Component(1e-5)), at, mission), sizes


def test_looking_ahead_takes_few_calls_to_the_same_answer():
    pfd, sizes = counted(lambda hours: Schedule(hours), 20 * YEAR)
    found = last_true(lambda hours, likely: pfd(hours, likely) <= 0.05, 5000, 20_000)
    low, high = 5000, 20_000
    for _ in range(14):  # ln 4 / 2^14 is under 1e-4
        middle = sqrt(low * high)
        plain = MODEL.figures(pfd.hardware, [Schedule(middle)], 20 * YEAR).pfd_avg[0]
        low, high = (middle, high) if plain <= 0.05 else (low, middle)
    assert (found, sizes) == (low, [15, 15, 15, 3])
    # One whole interval has 1 - (1 - exp(-λτ)) / λτ, and a short last one lowers that a little.
    whole = brentq(lambda hours: 1 + expm1(-1e-5 * hours) / (1e-5 * hours) - 0.05, 5000, 20_000)
    assert found == pytest.approx(whole, rel=0.02)


def test_long_calendars_are_scored_only_when_needed():
    pfd, sizes = counted(lambda hours: Schedule(YEAR, hours), 20 * YEAR)
    last_true(lambda hours, likely: pfd(hours, likely) < 0, 1, 2)
    assert set(sizes) == {1}
