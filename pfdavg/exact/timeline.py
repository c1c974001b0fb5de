"""Cut time into segments within which PFD(t) is smooth, for a batch of schedules.

Arrays have one row a schedule, padded on the right with segments of no length. A *lane* is a
channel that needs arrays of its own: identical channels that are tested together share one.
"""

from dataclasses import dataclass

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.batch import Schedules
from pfdavg.events import Calendar, Events
from pfdavg.hardware import Hardware
from pfdavg.schedule import FULL_TESTS, INSTANT, RENEWAL


def lane_count(hardware: Hardware, staggered: bool) -> int:
    """How many channels must be followed one by one."""
    in_turn = hardware.bypass_per_proof_test > 0 and not hardware.bypassed_whole
    apart = staggered or hardware.diverse or in_turn
    return len(hardware.channels) if apart else 1


def so_far(amounts: Floats) -> Floats:
    """The sum of all that come before each, along the last axis."""
    total = np.empty(amounts.shape)
    total[..., 0] = 0
    amounts[..., :-1].cumsum(axis=-1, out=total[..., 1:])
    return total


@dataclass(frozen=True)
class Lane:
    """A channel's events, with the flat index of the breakpoint at which each takes effect."""

    events: Events
    happens: Ints
    repaired: Ints  #: ``mrt`` after the event
    disabled: Ints | None  #: just after the event, where it may leave the channel disabled
    bypass: tuple[Ints, Ints] | None  #: start and end, for proof tests and renewals


class Timeline:
    """The sorted breakpoints of each schedule. Segment ``j`` runs from breakpoint ``j`` on."""

    def __init__(
        self,
        hardware: Hardware,
        schedules: Schedules,
        horizon: Floats,
        marks: Floats,
    ) -> None:
        """``marks`` are further times, one row a schedule, that must be breakpoints."""
        self._horizon = horizon
        self._blocks = [np.minimum(marks, horizon[:, None]), horizon[:, None]]
        self._columns = marks.shape[1] + 1
        staggered = bool(schedules.staggered[0])
        calendar = Calendar(schedules, horizon)
        #: The kinds of event that occur.
        self.kinds = calendar.kinds
        unsorted = [
            self._add_lane(hardware, calendar.events(hardware, index), index, staggered)
            for index in range(lane_count(hardware, staggered))
        ]

        times = np.concatenate(self._blocks, axis=1)
        self.shape = times.shape
        order = np.argsort(times, axis=1, kind="stable")
        order += np.arange(0, times.size, self._columns)[:, None]
        rank = np.empty(times.size, np.intp)
        rank[order.ravel()] = np.arange(times.size)
        self.time: Floats = times.ravel()[order]
        self.width = np.zeros(self.shape)
        np.subtract(self.time[:, 1:], self.time[:, :-1], out=self.width[:, :-1])
        #: Flat index of each of ``marks``.
        self.marks: Ints = rank.reshape(self.shape)[:, : marks.shape[1]]
        self.lanes = [self._ranked(lane, rank) for lane in unsorted]

    def _add(self, row: Ints, time: Floats) -> Ints:
        """Make breakpoints of ``time``, and return their columns before sorting."""
        counts = np.bincount(row, minlength=len(self._horizon))
        column = np.arange(len(row)) - (np.cumsum(counts) - counts)[row]
        block = np.full((len(counts), counts.max()), np.inf)
        block[row, column] = time
        self._blocks.append(np.minimum(block, self._horizon[:, None], out=block))
        column += self._columns
        self._columns += block.shape[1]
        return column

    def _add_lane(self, hardware: Hardware, events: Events, index: int, staggered: bool) -> Lane:
        happens = self._add(events.row, events.time)
        repaired = self._add(events.row, events.time + hardware.mrt) if hardware.mrt else happens
        disabled = bypass = None
        if hardware.left_disabled_per_proof_test or hardware.left_disabled_per_partial_test:
            # An instant later, so that another channel's simultaneous test cannot reveal it.
            disabled = self._add(events.row, events.time + INSTANT)
        if duration := hardware.bypass_per_proof_test:
            full = events.among(FULL_TESTS)
            together = (events.kind[full] == RENEWAL) | (not staggered)
            queued = together & (not hardware.bypassed_whole)
            start = events.time[full] + queued * (index * duration)
            end = events.time[full] + (queued * index + 1) * duration
            bypass = self._add(events.row[full], start), self._add(events.row[full], end)
        return Lane(events, happens, repaired, disabled, bypass)

    def _ranked(self, lane: Lane, rank: Ints) -> Lane:
        base = lane.events.row * self._columns
        happens = rank[base + lane.happens]
        bypass = None
        if lane.bypass is not None:
            full = base[lane.events.among(FULL_TESTS)]
            bypass = rank[full + lane.bypass[0]], rank[full + lane.bypass[1]]
        return Lane(
            lane.events,
            happens,
            happens if lane.repaired is lane.happens else rank[base + lane.repaired],
            None if lane.disabled is None else rank[base + lane.disabled],
            bypass,
        )

    def place(self, at: Ints, values: Floats | float) -> Floats:
        """``values`` at the given breakpoints, and 0 at the others."""
        placed = np.zeros(self.shape)
        placed.ravel()[at] = values
        return placed

    def latest(self, at: Ints) -> Ints:
        """For each segment, the index into ``at`` of the last one that has passed."""
        index = np.zeros(self.shape, np.intp)
        index.ravel()[at] = np.arange(len(at))
        return np.maximum.accumulate(index, axis=1, out=index)

    def between(self, starts: Ints, ends: Ints) -> Flags:
        """Which segments lie between some start and its end."""
        return np.cumsum(self.place(starts, 1.0) - self.place(ends, 1.0), axis=1) > 0

    def last_at_same_time(self, at: Ints) -> Ints:
        """The segment that really starts at each given breakpoint, past any of no length."""
        real = self.width > 0
        real[:, -1] = True
        starts = np.flatnonzero(real)
        return starts[np.searchsorted(starts, at)]
