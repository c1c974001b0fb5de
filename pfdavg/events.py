"""The calendars of many schedules at once, as flat arrays.

The mission is cut into renewal cycles, each cycle into proof intervals, and each of those at its
partial tests. A cut that falls on the end of the stretch it divides is dropped, which is how a
stronger event, or the mission's end, absorbs a test. Each further test and replacement cuts the
cycles on its own, and is merged in. What an event does is for each component to say.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.batch import NEVER, Schedules
from pfdavg.hardware import Hardware
from pfdavg.schedule import (
    FULL_TESTS,
    FURTHER,
    INSTANT,
    KINDS,
    PROOF,
    RENEWAL,
    REPLACEMENT,
    USUAL,
    YEAR,
    Late,
    Schedule,
)

_EVERY_KIND = np.arange(KINDS)
#: Of events at one time, further tests follow the usual ones, and replacements come last. So a
#: new unit has no wear from a test on its first day, just as after a renewal.
_TICKS = 16 / INSTANT
_TURN = 4 * (_EVERY_KIND >= FURTHER) + 4 * (_EVERY_KIND >= REPLACEMENT)


@lru_cache(maxsize=1024)
def _members(kinds: int) -> Flags:
    return np.asarray((kinds >> _EVERY_KIND) & 1, bool)


class Stretches(NamedTuple):
    """Consecutive stretches of time; ``row`` says which schedule each belongs to."""

    row: Ints
    start: Floats
    end: Floats
    parent: Ints  #: the stretch that this one was cut from
    position: Ints  #: its place in that parent, from 0


@dataclass(frozen=True)
class Events:
    """One channel's events under each schedule, in time order within a row, time 0 included."""

    row: Ints
    time: Floats
    end: Floats  #: the time of the next event, or the horizon
    kind: Ints
    _latest: dict[int, Ints] = field(default_factory=dict)
    _counts: dict[tuple[int, int], Ints] = field(default_factory=dict)

    def among(self, kinds: int) -> Flags:
        """Which events are of these kinds."""
        return _members(kinds).take(self.kind)

    def latest(self, kinds: int) -> Ints:
        """For each event, the last one of these kinds up to it. They must include renewals."""
        if kinds not in self._latest:
            at = self.among(kinds).nonzero()[0]
            self._latest[kinds] = at.repeat(np.concatenate((at[1:], [len(self.kind)])) - at)
        return self._latest[kinds]

    def born(self, renewing: int = 1 << RENEWAL) -> Floats:
        """For each event, the time of the last of the ``renewing`` kinds."""
        return self.time[self.latest(renewing)]

    def count(self, kind: int, renewing: int) -> Ints:
        """For each event, those of a kind since the last ``renewing`` one, itself included."""
        if (kind, renewing) not in self._counts:
            so_far = (self.kind == kind).cumsum()
            self._counts[kind, renewing] = so_far - so_far[self.latest(renewing)]
        return self._counts[kind, renewing]


def _cut(
    row: Ints,
    start: Floats,
    end: Floats,
    step: Floats,
    first: Floats | None = None,
    times: Sequence[tuple[float, ...]] = (),
    until: Floats | float = np.inf,
) -> Stretches:
    """Cut each stretch at its ``first`` and every ``step`` after, or at its row's ``times``.

    No cut lies ``until`` or more into a stretch.
    """
    step = step[row]
    first = step if first is None else first
    room = np.minimum(end - start, until) - INSTANT
    counts = 1 + np.maximum(np.ceil((room - first) / step), 0).astype(np.intp)
    table = None
    if any(times):
        width = max(map(len, times))
        table = np.array([(0.0, *each) + (NEVER,) * (width - len(each)) for each in times])
        listed = table[:, 1] < NEVER
        counts = np.where(listed[row], 1 + (table[row, 1:] < room[:, None]).sum(axis=1), counts)
    stops = counts.cumsum()
    if len(row) and stops[-1] == len(row):
        return Stretches(row, start, end, stops - 1, counts - 1)
    parent = np.arange(len(row)).repeat(counts)
    position = np.arange(len(parent)) - (stops - counts).repeat(counts)
    rows = row.repeat(counts)
    offset = position * step.repeat(counts)
    if first is not step:
        offset += (first - step).repeat(counts)
    if table is not None:
        offset = np.where(listed[rows], table[rows, np.minimum(position, width)], offset)
    offset[stops - counts] = 0.0
    starts = start.repeat(counts) + offset
    ends = np.empty_like(starts)
    ends[:-1] = starts[1:]
    ends[stops - 1] = end
    return Stretches(rows, starts, ends, parent, position)


class Calendar:
    """Several schedules, each up to its horizon."""

    def __init__(self, schedules: Sequence[Schedule], horizon: float | Floats) -> None:
        schedules = Schedules.of(schedules)
        self._odd, intervals = schedules.odd, schedules.table[:2]
        #: The intervals, of which none is ceaseless.
        self.proof, self.partial = np.where(intervals, intervals, NEVER)
        self._staggered = schedules.staggered
        zero = np.zeros(len(schedules))
        self._horizon = zero + horizon
        #: From each renewal to the next.
        self.cycles = _cut(np.arange(len(schedules)), zero, self._horizon, schedules.overhaul)
        self._until: Floats | float = np.inf
        if overdue := self._each("overdue_from", np.inf):
            self._until = np.array(overdue)[self.cycles.row]
        self._others: dict[int, Floats] = {}
        for row, schedule in self._odd.items():
            for kind, hours in schedule.others:
                if kind not in self._others:
                    self._others[kind] = zero + NEVER
                self._others[kind][row] = hours or NEVER
        #: The kinds of event that any of the schedules has, or does without pause.
        self.kinds = USUAL | sum(1 << kind for kind in self._others)

    def _each(self, field: str, even: object = None) -> list[Any]:
        """A field of each schedule; none at all if they are all even."""
        rows = range(len(self.proof)) if self._odd else ()
        return [getattr(self._odd[row], field) if row in self._odd else even for row in rows]

    def proof_intervals(self, channel: int = 0, channels: int = 1) -> Stretches:
        """The proof intervals of one channel, the short ones included."""
        first = self.proof
        if channel:
            first = np.where(self._staggered, first * channel / channels, first)
        times = self._each("proof_test_times", ())
        return _cut(*self.cycles[:3], self.proof, first[self.cycles.row], times, self._until)

    def events(self, hardware: Hardware, channel: int = 0) -> Events:
        """Every event of one channel."""
        if not any(self._each("late")):
            return self._planned(hardware, channel)
        apart = self._staggered.any() or hardware.diverse
        channels = range(len(hardware.channels)) if apart else [channel]
        planned = {each: self._planned(hardware, each) for each in channels}
        return self._delayed(planned[channel], planned.values())

    def _planned(self, hardware: Hardware, channel: int) -> Events:
        usual = self._usual(channel, len(hardware.channels))
        if not self._others:
            return usual
        streams = [(usual.row, usual.time, usual.kind)]
        for kind, step in self._others.items():
            cuts = _cut(*self.cycles[:3], step, until=self._until)
            inner = cuts.position > 0
            streams.append((cuts.row[inner], cuts.start[inner], np.full(inner.sum(), kind)))
        merged = self._in_order(*map(np.concatenate, zip(*streams, strict=True)))
        yielding = (1 << REPLACEMENT) - (1 << FURTHER)
        for part in hardware.channels[channel]:
            yielding &= ~part.beyond_proof
        kept = ~(merged.among(yielding) & (merged.time == merged.born(FULL_TESTS)))
        if kept.all():
            return merged
        return self._listed(merged.row[kept], merged.time[kept], merged.kind[kept])

    def _ticks(self, row: Ints, time: Floats) -> Ints:
        """Whole numbers in the order of rows, and in each of times up to the horizon."""
        return row * int((self._horizon.max() + 1) * _TICKS) + (time * _TICKS).astype(np.int64)

    def _in_order(self, row: Ints, time: Floats, kind: Ints) -> Events:
        """Events that differ by rounding take the time of the last, which all channels share."""
        ticks = self._ticks(row, time) + _TURN[kind]
        order = np.argsort(ticks, kind="stable")
        last = np.flatnonzero(np.append(np.diff(ticks[order]) > _TICKS * INSTANT, True))
        time = np.repeat(time[order[last]], np.diff(last, prepend=-1))
        return self._listed(row[order], time, kind[order])

    def _listed(self, row: Ints, time: Floats, kind: Ints) -> Events:
        end = np.append(time[1:], 0)
        end[np.append(row[1:] != row[:-1], True)] = self._horizon
        return Events(row, time, end, kind)

    def _delayed(self, events: Events, channels: Iterable[Events]) -> Events:
        """With some events late. A day that slips on any of the channels slips on this one."""
        lates = [each or Late(RENEWAL, 0, 1.0) for each in self._each("late")]
        kind, along, factor = map(np.array, zip(*lates, strict=True))
        days = np.sort(
            np.concatenate([self._ticks(e.row, e.time)[e.kind == kind[e.row]] for e in channels])
        )
        row, ticks, near = events.row, self._ticks(events.row, events.time), int(_TICKS * INSTANT)
        late = np.searchsorted(days, ticks - near) < np.searchsorted(days, ticks + near)
        late &= ((along | 1 << kind)[row] >> events.kind) & 1 == 1
        time = events.time + late * (factor[row] - 1) * (events.time - events.born())
        renewals = events.kind == RENEWAL
        kept = renewals | (time < self.cycles.end[np.cumsum(renewals) - 1] - INSTANT)
        return self._in_order(row[kept], time[kept], events.kind[kept])

    def _usual(self, channel: int, channels: int) -> Events:
        proofs = self.proof_intervals(channel, channels)
        times = self._each("partial_test_times", ())
        first = None
        if any(together := self._each("partial_tests_together", False)):
            step, age = self.partial[proofs.row], proofs.start - self.cycles.start[proofs.parent]
            first = step - np.array(together)[proofs.row] * ((age + INSTANT) % step - INSTANT)
        tests = _cut(*proofs[:3], self.partial, first, times)
        kind = np.zeros(len(tests.row), np.intp)
        kind[tests.position == 0] = np.where(proofs.position == 0, RENEWAL, PROOF)
        return Events(tests.row, tests.start, tests.end, kind)


def work_due(
    hardware: Hardware, schedule: Schedule, mission: float
) -> Iterator[tuple[Floats, Ints]]:
    """Each channel's times and kinds. Time 0 is a proof test, as each interval starts with one."""
    for index, channel in enumerate(hardware.channels):
        events = Calendar([schedule], mission).events(hardware, index)
        replaced = sum(1 << kind for kind in {part.replacement for part in channel} if kind)
        own = events.among((1 << REPLACEMENT) - 1 | replaced)
        yield events.time[own], np.where(events.time == 0, PROOF, events.kind)[own]


def year_bounds(mission: float) -> Floats:
    """0, the end of each whole year, and the mission's end."""
    return np.append(np.arange(0.0, max(mission - INSTANT, INSTANT), YEAR), mission)


def batches(sizes: Floats, cells: int) -> Iterator[Ints]:
    """Group rows of like size, so that each group padded to its widest has up to ``cells``.

    A group that is big enough to be worth a call takes no rows that would be much padded.
    """
    order = np.argsort(-sizes, kind="stable")
    rising, done = -sizes[order], 0
    while done < len(order):
        most = cells / -rising[done]
        alike = int(rising.searchsorted(0.8 * rising[done])) - done
        rows = max(1, int(min(most, max(alike, most / 3))))
        yield order[done : done + rows]
        done += rows
