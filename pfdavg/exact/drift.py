"""Steady channels over many proof intervals, of which only the first is integrated.

Once every channel has had its first proof test, the calendar repeats each proof interval, or each
Nth of one where N channels are staggered. From one such period to the next only the failures that
wait for a renewal grow, and they are independent of the rest. So with d the chance that a channel
has gained one in the periods since the first, y the common exposure gained, and F = N - K + 1,

    PFD = (PFD from those alone) + exp(-y) (1 - d)^K  Σ  C(K - 1 + r, r) d^r P(F - r)

The sum is over r from 0 to F - 1. P(j) is the chance, at the same moment of the first period, of a
common failure or at least j channels down. Every term is positive, so no digits cancel.
"""

from collections.abc import Sequence
from functools import partial
from math import comb

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.batch import Schedules
from pfdavg.exact.exposure import Exposure
from pfdavg.exact.quadrature import integrate
from pfdavg.exact.steady import Steady, steady
from pfdavg.exact.timeline import Timeline, so_far
from pfdavg.exact.votes import vote_lost
from pfdavg.hardware import Hardware, Voting
from pfdavg.schedule import INSTANT


def _weights(variants: Sequence[Hardware], hours: Floats) -> Floats:
    """The factors of 1 and of P(1) to P(F), some hours after the first period."""
    voting = variants[0].voting
    channel = Steady(*np.array([steady(each) for each in variants]).T[:, :, None])
    own, common = (share * channel.renewal * hours for share in (channel.own, channel.common))
    alone = vote_lost(voting, own[None])
    down, rest = -np.expm1(-own), np.exp(-common - voting.required * own)
    each = [
        comb(voting.required - 1 + r, r) * down**r * rest
        for r in range(voting.fault_tolerance, -1, -1)
    ]
    return np.array([alone + np.expm1(-common) * (alone - 1), *each])


def integrals(
    variants: Sequence[Hardware], schedules: Schedules, times: Floats
) -> tuple[Floats, Floats]:
    """The integral of PFD up to each of a row's times, and its peak up to the last and latest.

    The schedules are even and alike in staggering, and no renewal is over before that time.
    """
    hardware, rows = variants[0], np.arange(len(schedules))[:, None]
    channels, proof = len(hardware.channels), schedules.proof[:, None]
    period, end = proof / (channels if schedules.staggered[0] else 1), proof + hardware.mrt
    periods = np.maximum(np.ceil((times - end - INSTANT) / period), 0)
    marks = np.hstack([times - periods * period, end - period])
    timeline = Timeline(hardware, schedules, end[:, 0], marks)
    exposure = Exposure(variants, timeline, int(schedules.ceaseless[0]))
    repeated = np.arange(timeline.time.size).reshape(timeline.shape) >= timeline.marks[:, -1:]
    width = timeline.width * repeated
    first, at_end = integrate(exposure.pfd, timeline.width)
    fewer = (Voting(k, channels) for k in range(channels, hardware.required, -1))
    tails = [
        (width, repeated * 1.0),
        *(integrate(partial(exposure.pfd, voting=each), width) for each in fewer),
        (first * repeated, at_end),
    ]
    weights = _weights(variants, np.arange(periods.max() + 1) * period)
    steps, at = periods.astype(np.intp), timeline.marks[:, :-1]
    total = so_far(first * ~repeated).ravel()[at]

    real = timeline.width > 2 * INSTANT
    row, column = (real & repeated).nonzero()
    left = times[row, -1] + INSTANT - timeline.time[row, column + 1]
    last = np.minimum((left / period[row, 0]).astype(np.intp), steps[row, -1])
    latest = np.zeros(len(row))
    for (area, value), weight in zip(tails, weights, strict=True):
        within = so_far(area)
        total += so_far(weight)[rows, steps] * within[:, -1:]
        total += weight[rows, steps] * within.ravel()[at]
        latest += weight[row, last] * value[row, column]
    at_end[row, column] = latest
    return total, (at_end * real).max(axis=1)
