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
from math import comb

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.batch import Schedules
from pfdavg.exact.exposure import Exposure
from pfdavg.exact.quadrature import integrate
from pfdavg.exact.steady import Steady, steady
from pfdavg.exact.timeline import Timeline, so_far
from pfdavg.exact.votes import vote_lost
from pfdavg.hardware import Hardware
from pfdavg.schedule import INSTANT


def _weights(variants: Sequence[Hardware], hours: Floats) -> Floats:
    """The factors of 1 and of P(1) to P(F), some hours after the first period."""
    voting = variants[0].voting
    channel = Steady(*np.array([steady(each) for each in variants]).T[:, :, None])
    own, common = (share * channel.renewal * hours for share in (channel.own, channel.common))
    down, rest = -np.expm1(-own), np.exp(-common - voting.required * own)
    alone = vote_lost(voting, down[None])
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
    begins, at = timeline.marks[:, -1:], timeline.marks[:, :-1]
    flat = np.arange(timeline.time.size).reshape(timeline.shape)
    first, at_end = integrate(exposure.pfd, timeline.width * (flat < begins))
    peak = (at_end * (timeline.width > 2 * INSTANT)).max(axis=1)

    # The segments of the first period, padded with one that has no length.
    stops = flat[:, :1] + (timeline.time < end).sum(axis=1, keepdims=True)
    count = int((stops - begins).max()) + 1
    period_of = np.minimum(begins + np.arange(count), stops)
    width, ends = timeline.width.take(period_of), timeline.time.take(period_of)
    ends += width
    areas, values = integrate(
        lambda segments, moments: exposure.tails(period_of.take(segments), moments),
        width,
        many=hardware.voting.fault_tolerance + 1,
    )
    within = so_far(np.concatenate([width[None], areas]))
    weights = _weights(variants, np.arange(periods.max() + 1) * period)
    steps, columns = periods.astype(np.intp), np.clip(at - begins, 0, count - 1)
    later = so_far(weights)[:, rows, steps] * within[:, :, -1:]
    later += weights[:, rows, steps] * within[:, rows, columns]

    last = np.minimum(((times[:, -1:] + INSTANT - ends) / period).astype(np.intp), steps[:, -1:])
    latest = weights[0, rows, last] + (weights[1:, rows, last] * values).sum(axis=0)
    peak = np.maximum(peak, (latest * (width > 2 * INSTANT)).max(axis=1))
    return so_far(first).take(at) + later.sum(axis=0), peak
