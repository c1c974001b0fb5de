"""The figures of steady channels that are tested together and repaired at once, in closed form.

With x a channel's exposure and y the common one, PFD is the sum over m from K to N of

    (-1)^(m - K) C(N, m) C(m - 1, K - 1) (1 - exp(-m x - y))

Both are linear in time, so repeated partial and proof intervals sum as geometric series, and the
work does not grow with the number of tests. The terms alternate: where too many digits cancel,
as in a redundant vote with little common cause, the schedule is left to the general method.
"""

from collections.abc import Sequence
from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.batch import Schedules, remembered
from pfdavg.events import year_bounds
from pfdavg.exact.steady import Steady
from pfdavg.hardware import Voting
from pfdavg.schedule import DAY, INSTANT, YEAR
from pfdavg.series import log_mean_decay

#: It gives this many of the ``Figures``: all those of PFD.
FIGURES = 5
#: The most that the terms may outweigh their sum. It leaves 12 digits.
_MOST_CANCELLED = 1e4
#: Terms, times marks, times schedules at once: few enough to stay in cache.
_CELLS = 12_000
#: The *marks* are the times up to which PFD is integrated. These come first, and then each year's
#: end. The first is no time: it holds the length of one step of each kind.
_STEPS, _FIRST_INTERVAL, _LAST_WHOLE_INTERVAL, _LIFE, _WHOLE_CYCLES, _YEARS = range(6)
#: A later interval starts with more exposure, so the worst is among those that end at these.
_LAST_INTERVALS = np.array([_LAST_WHOLE_INTERVAL, _LIFE, -1])


class _Marks(NamedTuple):
    """The last two axes of each array are marks and schedules."""

    #: The time since a renewal: in whole proof intervals, then whole partial ones, then the rest.
    spans: Floats
    renewals: Floats  #: whole cycles before that
    paused: Flags  #: false where partial tests are ceaseless
    last_intervals: Floats  #: their lengths
    whole_cycles: Floats  #: where they end
    years: Floats  #: their lengths


def _steps_before(time: Floats, step: Floats) -> Floats:
    """How many tests come before each time. One that falls on it is dropped."""
    return np.asarray(np.maximum(np.ceil((time - INSTANT) / step) - 1, 0))


@remembered
def suited(schedules: Schedules, mission: float) -> tuple[Ints, Schedules]:
    """The even ones that are not staggered and pause between proof tests, and their places."""
    # A year's mean is a difference of integrals, of which a sliver of a year would be only noise.
    sliver = INSTANT < mission % YEAR < DAY
    flags = schedules.even & ~schedules.staggered & (schedules.proof > 0)
    rows = np.flatnonzero(flags & (not sliver))
    return rows, schedules.take(rows)


@remembered
def _marks(schedules: Schedules, mission: float) -> _Marks:
    life, bounds = schedules.service_life(mission), year_bounds(mission)[:, None]
    proof, paused = np.minimum(schedules.proof, life), schedules.partial > 0
    partial = np.where(paused, np.minimum(schedules.partial, proof), proof)
    whole_cycles = schedules.end_of_whole_cycles(mission)
    spans = np.empty((3, _YEARS + len(bounds) - 1, len(schedules)))
    time = spans[2]
    time[:_LIFE], time[_LIFE], time[_WHOLE_CYCLES] = proof, life, whole_cycles
    time[_YEARS:] = bounds[1:]
    renewals = _steps_before(time, life)
    time -= renewals * life
    for span, step in zip(spans, (proof, partial), strict=False):
        np.multiply(_steps_before(time, step), step, out=span)
        time -= span
    spans[0, _LAST_WHOLE_INTERVAL] = np.maximum(spans[0, _LIFE] - proof, 0)
    spans[0, _STEPS], spans[1:, _STEPS] = proof, partial
    last = spans[1, _LAST_INTERVALS] + spans[2, _LAST_INTERVALS]
    return _Marks(spans, renewals, paused, last, whole_cycles, bounds[1:] - bounds[:-1])


@cache
def _terms(voting: Voting) -> tuple[Floats, Floats]:
    """Each m, and its coefficient."""
    k, n = voting
    signed = [(-1) ** (m - k) * comb(n, m) * comb(m - 1, k - 1) for m in range(k, n + 1)]
    return np.arange(k, n + 1.0)[:, None], np.array(signed, float)[:, None]


def _figures(voting: Voting, channel: Floats, marks: _Marks, mission: float) -> Floats:
    partial, proof, renewal, own, common, own_standing, common_standing = channel
    (m, coefficients), spans = _terms(voting), marks.spans
    rates = np.empty((3, 1, 1, spans.shape[2]))
    rates[0], rates[1] = renewal, renewal + proof
    rates[2] = rates[1] + partial * marks.paused
    # Axes from here on: the three spans, terms, marks and schedules.
    gained = rates * (m * own + common)[:, None] * spans[:, None]
    standing = (m * own_standing + common_standing)[:, None]
    whole, run, rest = logs = log_mean_decay(gained)
    step = logs[:, :, :1].copy()
    before = gained[0] + standing
    run += step[2] - step[1]
    run -= before
    before += gained[1]
    rest -= before
    # Each term's integral, negated: over the proof interval that a mark is in, and those before.
    latest = np.expm1(run, out=run)
    latest *= spans[1]
    latest += np.expm1(rest, out=rest) * spans[2]
    first = latest[:, _FIRST_INTERVAL, None] / spans[0, _STEPS]
    whole += np.log1p(np.maximum(first, 1e-16 - 1)) - step[0]
    total = np.expm1(whole, out=whole)
    total *= spans[0]
    total += latest
    area = (total * -coefficients[:, None]).sum(axis=0)
    area += marks.renewals * area[_LIFE]
    intervals = (latest[:, _LAST_INTERVALS] * -coefficients[:, None]).sum(axis=0)

    # The peak is at the end of one of a cycle's last two intervals, or at its last partial test.
    ends = slice(_LAST_WHOLE_INTERVAL, _LIFE + 1)
    at_test = (gained[2, :, :1] - gained[1, :, :1]) * (spans[1, ends] > 0)
    highest = (before[:, ends] + np.maximum(gained[2, :, ends], at_test)).max(axis=1)
    peak = np.expm1(-highest) * -coefficients

    found = np.empty((FIGURES, spans.shape[2]))
    found[0] = area[-1] / mission
    found[4] = np.maximum(area[_WHOLE_CYCLES] / marks.whole_cycles, found[0])
    area[_YEARS - 1] = 0
    found[1] = ((area[_YEARS:] - area[_YEARS - 1 : -1]) / marks.years).max(axis=0)
    found[2] = (intervals / marks.last_intervals).max(axis=0)
    found[3] = peak.sum(axis=0)
    sound = np.abs(peak).sum(axis=0) <= _MOST_CANCELLED * found[0]
    return np.where(sound, np.minimum(np.abs(found), 1), np.nan)


def figures(
    voting: Voting, channels: Sequence[Steady] | Floats, schedules: Schedules, mission: float
) -> Floats:
    """The figures of suited schedules, or NaN. There is one channel, or one for each."""
    found = np.empty((FIGURES, len(schedules)))
    table = np.array(channels).T
    step = max(int(_CELLS / (voting.fault_tolerance + 1) / (_YEARS + mission / YEAR)), 1)
    for first in range(0, len(schedules), step):
        some = slice(first, first + step)
        marks = _marks(
            Schedules(schedules.table[:, some]) if len(schedules) > step else schedules, mission
        )
        own = table[:, some] if len(channels) > 1 else table[:, 0]
        found[:, some] = _figures(voting, own, marks, mission)
    return found
