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


def lane_counts(hardware: Hardware, schedules: Schedules) -> Ints:
    """``lane_count`` under each schedule."""
    return np.where(schedules.staggered, lane_count(hardware, True), lane_count(hardware, False))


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
    bypass: list[Ints] | None  #: start and end, for proof tests and renewals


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
        self._columns = marks.shape[1] + 1
        self._added: list[tuple[Ints, Ints, Floats]] = []
        self._latest: dict[int, Ints] = {}
        staggered = bool(schedules.staggered[0])
        calendar = Calendar(schedules, horizon)
        #: The kinds of event that occur.
        self.kinds = calendar.kinds
        unsorted = [
            self._add_lane(hardware, calendar.events(hardware, index), index, staggered)
            for index in range(lane_count(hardware, staggered))
        ]

        times = np.full((len(horizon), self._columns), np.inf)
        times[:, : marks.shape[1]] = marks
        for row, column, time in self._added:
            column += row * self._columns
            times.ravel()[column] = time
        self._added.clear()
        np.minimum(times, horizon[:, None], out=times)
        order = np.argsort(times, axis=1, kind="stable")
        order += np.arange(0, times.size, self._columns)[:, None]
        ordered = times.take(order)
        # Events at the same time share a breakpoint.
        place = np.zeros(times.shape, np.intp)
        np.not_equal(ordered[:, 1:], ordered[:, :-1], out=place[:, 1:])
        place.cumsum(axis=1, out=place)
        self.shape = len(horizon), int(place[:, -1].max()) + 1
        place += np.arange(len(horizon))[:, None] * self.shape[1]
        rank = np.empty(times.size, np.intp)
        rank[order.ravel()] = place.ravel()
        self.time: Floats = horizon[:, None].repeat(self.shape[1], axis=1)
        self.time.ravel()[place.ravel()] = ordered.ravel()
        self.width = np.zeros(self.shape)
        np.subtract(self.time[:, 1:], self.time[:, :-1], out=self.width[:, :-1])
        #: Flat index of each of ``marks``.
        self.marks: Ints = rank.reshape(times.shape)[:, : marks.shape[1]]
        self.lanes = [self._ranked(lane, rank) for lane in unsorted]

    def _add(self, row: Ints, *times: Floats) -> list[Ints]:
        """Make breakpoints of some times. Each result ends as their flat indices before sorting."""
        firsts = row.searchsorted(np.arange(len(self._horizon) + 1))
        counts = firsts[1:] - firsts[:-1]
        column, places = np.arange(len(row)) - firsts[:-1].repeat(counts), []
        for time in times:
            places.append(column + self._columns)
            self._added.append((row, places[-1], time))
            self._columns += int(counts.max())
        return places

    def _add_lane(self, hardware: Hardware, events: Events, index: int, staggered: bool) -> Lane:
        delayed = [events.time + hardware.mrt] if hardware.mrt else []
        places = self._add(events.row, events.time, *delayed)
        disabled = bypass = None
        if hardware.left_disabled_per_proof_test or hardware.left_disabled_per_partial_test:
            # An instant later, so that another channel's simultaneous test cannot reveal it.
            (disabled,) = self._add(events.row, events.time + INSTANT)
        if duration := hardware.bypass_per_proof_test:
            full = events.among(FULL_TESTS)
            together = (events.kind[full] == RENEWAL) | (not staggered)
            queued = together & (not hardware.bypassed_whole)
            start = events.time[full] + queued * (index * duration)
            end = events.time[full] + (queued * index + 1) * duration
            bypass = self._add(events.row[full], start, end)
        return Lane(events, places[0], places[-1], disabled, bypass)

    def _ranked(self, lane: Lane, rank: Ints) -> Lane:
        happens = rank[lane.happens]
        return Lane(
            lane.events,
            happens,
            happens if lane.repaired is lane.happens else rank[lane.repaired],
            None if lane.disabled is None else rank[lane.disabled],
            None if lane.bypass is None else [rank[each] for each in lane.bypass],
        )

    def place(self, at: Ints, values: Floats | float) -> Floats:
        """The sum of the ``values`` at each breakpoint."""
        placed = np.zeros(self.shape)
        np.add.at(placed.ravel(), at, values)
        return placed

    def latest(self, lane: int, repaired: bool) -> Ints:
        """For each segment, a lane's last event that has happened, or that has been repaired."""
        at = self.lanes[lane].repaired if repaired else self.lanes[lane].happens
        if id(at) not in self._latest:
            index = np.zeros(self.shape, np.intp)
            index.ravel()[at] = np.arange(len(at))
            self._latest[id(at)] = np.maximum.accumulate(index, axis=1, out=index)
        return self._latest[id(at)]

    def between(self, starts: Ints, ends: Ints) -> Flags:
        """Which segments lie between some start and its end."""
        return np.cumsum(self.place(starts, 1.0) - self.place(ends, 1.0), axis=1) > 0
