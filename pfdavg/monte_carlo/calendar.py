"""The tests of each channel, listed apart from ``pfdavg.events`` so that each checks the other."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.schedule import INSTANT, Schedule

#: How deep a test looks: it reveals the layers of failure up to this one.
PARTIAL, PROOF, RENEWAL = range(3)


@dataclass(frozen=True, eq=False)
class Logbook:
    """One channel's tests and renewals in time order, from the renewal at time 0."""

    time: Floats
    depth: Ints

    @property
    def last_renewal(self) -> Ints:
        """For each entry, the index of the renewal at or before it."""
        return np.maximum.accumulate(np.arange(len(self.time)) * (self.depth == RENEWAL))

    def count_since_renewal(self, depth: int) -> Ints:
        """For each entry, the tests of this depth since renewal, itself included."""
        count = np.cumsum(self.depth == depth)
        return np.asarray(count - count[self.last_renewal])


def between(
    start: float, end: float, step: float | None, listed: tuple[float, ...] = (), phase: float = 0
) -> Floats:
    """Times strictly inside a stretch: ``listed`` after its start, or else every ``step``.

    >>> between(10, 40, 10).tolist(), between(10, 40, 10, phase=0.5).tolist()
    ([20.0, 30.0], [15.0, 25.0, 35.0])
    """
    offsets = np.array(listed, float)
    if step and not listed:
        offsets = step * (np.arange((end - start) // step + 1) + (phase or 1))
    return np.asarray(start + offsets[offsets < end - start - INSTANT], float)


def _logbook(schedule: Schedule, mission: float, phase: float) -> Logbook:
    renewals = [0.0, *between(0, mission, schedule.overhaul_interval)]
    proofs = [
        time
        for cycle in pairwise([*renewals, mission])
        for time in between(*cycle, schedule.proof_test_interval, schedule.proof_test_times, phase)
    ]
    partials = [
        time
        for gap in pairwise(sorted([*renewals, *proofs, mission]))
        for time in between(*gap, schedule.partial_test_interval, schedule.partial_test_times)
    ]
    times = np.array(partials + proofs + renewals)
    depths = np.repeat([PARTIAL, PROOF, RENEWAL], [len(partials), len(proofs), len(renewals)])
    order = np.argsort(times)
    return Logbook(times[order], depths[order])


def logbooks(schedule: Schedule, channels: int, mission: float) -> list[Logbook]:
    """A logbook for each channel. Channels that are tested together share one."""
    if schedule.staggered:
        return [_logbook(schedule, mission, index / channels) for index in range(channels)]
    return [_logbook(schedule, mission, 0)] * channels
