"""The events of each channel, listed apart from ``pfdavg.events`` so that each checks the other.

An event is a time and a kind. What a kind reveals, wears or renews is for each component to say.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.hardware import Hardware
from pfdavg.schedule import INSTANT, KINDS, PARTIAL, PROOF, RENEWAL, REPLACEMENT, Schedule


@dataclass(frozen=True, eq=False)
class Logbook:
    """One channel's events in time order, from the renewal at time 0."""

    time: Floats
    kind: Ints

    def among(self, kinds: Collection[int | None]) -> Flags:
        """Which entries are of these kinds."""
        return np.array([kind in kinds for kind in range(KINDS)])[self.kind]

    def latest(self, kinds: Collection[int | None]) -> Ints:
        """For each entry, the index of the last one of these kinds at or before it."""
        return np.maximum.accumulate(np.arange(len(self.time)) * self.among(kinds))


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


def _logbook(schedule: Schedule, mission: float, phase: float, spared: frozenset[int]) -> Logbook:
    """A further test gives way to a proof test at the same time, unless its kind is ``spared``."""
    renewals = [0.0, *between(0, mission, schedule.overhaul_interval)]
    cycles = list(pairwise([*renewals, mission]))
    proofs = [
        time
        for cycle in cycles
        for time in between(*cycle, schedule.proof_test_interval, schedule.proof_test_times, phase)
    ]
    partials = [
        time
        for gap in pairwise(sorted([*renewals, *proofs, mission]))
        for time in between(*gap, schedule.partial_test_interval, schedule.partial_test_times)
    ]
    planned = {PARTIAL: np.array(partials), PROOF: np.array(proofs), RENEWAL: np.array(renewals)}
    for kind, step in schedule.others:
        due = np.concatenate([between(*cycle, step) for cycle in cycles])
        if kind < REPLACEMENT and kind not in spared:
            before, after = np.searchsorted(proofs, [due - INSTANT, due + INSTANT])
            due = due[before == after]
        planned[kind] = due
    times = np.concatenate(list(planned.values()))
    kinds = np.repeat(list(planned), list(map(len, planned.values())))
    # A replacement follows the tests of its day, whichever way rounding has put their times.
    order = np.argsort(times + INSTANT * (kinds >= REPLACEMENT))
    return Logbook(np.minimum.accumulate(times[order][::-1])[::-1].copy(), kinds[order])


def logbooks(hardware: Hardware, schedule: Schedule, mission: float) -> list[Logbook]:
    """A logbook for each channel. Channels with the same events share one."""
    logbook, books = cache(_logbook), []
    for index, channel in enumerate(hardware.channels):
        phase = index / len(hardware.channels) if schedule.staggered else 0
        spared = (k for k, _ in schedule.others if any(p.beyond_proof >> k & 1 for p in channel))
        books.append(logbook(schedule, mission, phase, frozenset(spared)))
    return books
