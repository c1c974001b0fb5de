"""Many schedules as columns of numbers, and a memory of what depends on them alone."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, wraps
from math import inf
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.schedule import INSTANT, PARTIAL, PROOF, YEAR, Schedule

#: As an interval, the event never happens.
NEVER = 1e30
#: What is worked out for a batch is remembered up to this many schedules, times years.
_SMALL = 600

_Rest = ParamSpec("_Rest")
_Result = TypeVar("_Result")


def _says_more(s: Schedule) -> bool:
    listed = s.partial_test_times or s.proof_test_times or s.others
    return bool(listed or s.late or s.partial_tests_together or s.overdue_from < inf)


def _row(s: Schedule) -> tuple[float, ...]:
    partial = NEVER if s.partial_test_interval is None else s.partial_test_interval
    return s.proof_test_interval, partial, s.overhaul_interval or NEVER, s.staggered


class Schedules(Sequence[Schedule]):
    """An *even* schedule is just its column of ``table``. The rest are in ``odd`` too, by place.

    The table's rows are the proof, partial and overhaul intervals, and 1 where it is staggered.
    """

    def __init__(self, table: Floats, odd: Mapping[int, Schedule] | None = None) -> None:
        self.table, self.odd = table, odd or {}
        self.proof: Floats = table[0]
        self.partial: Floats = table[1]
        self.overhaul: Floats = table[2]

    @classmethod
    def of(cls, schedules: Sequence[Schedule]) -> "Schedules":
        """Any schedules in this form."""
        if isinstance(schedules, Schedules):
            return schedules
        table = np.array([_row(each) for each in schedules], float).reshape(-1, 4).T
        return cls(table, {row: s for row, s in enumerate(schedules) if _says_more(s)})

    def __len__(self) -> int:
        return len(self.proof)

    def __iter__(self) -> Iterator[Schedule]:
        return iter(self._listed)

    def __getitem__(self, index: Any) -> Any:
        return self._listed[index]

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedules) and self._key == other._key

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.table.tobytes(), *self.odd.items()

    @cached_property
    def _listed(self) -> list[Schedule]:
        return [
            self.odd.get(row)
            or Schedule(
                proof,
                partial if partial < NEVER else None,
                overhaul if overhaul < NEVER else None,
                bool(staggered),
            )
            for row, (proof, partial, overhaul, staggered) in enumerate(self.table.T.tolist())
        ]

    @cached_property
    def staggered(self) -> Flags:
        """Which are staggered. It means nothing for proof tests without pause."""
        return np.asarray(self.table[3] * self.proof > 0)

    @property
    def even(self) -> Flags:
        """Which are even."""
        flags = np.ones(len(self), bool)
        if self.odd:
            flags[list(self.odd)] = False
        return flags

    @property
    def ceaseless(self) -> Ints:
        """The kinds of test that each does without pause."""
        kinds = (self.partial == 0) * (1 << PARTIAL) + (self.proof == 0) * (1 << PROOF)
        return np.asarray(self._but_odd(kinds, lambda each: each.ceaseless))

    def _but_odd(self, values: Any, of_one: Callable[[Schedule], float]) -> Any:
        for row, schedule in self.odd.items():
            values[row] = of_one(schedule)
        return values

    def take(self, rows: Ints) -> "Schedules":
        """Some of them."""
        if len(rows) == len(self) == 1:
            return self
        pairs = enumerate(rows.tolist()) if self.odd else ()
        return Schedules(
            self.table[:, rows], {new: self.odd[i] for new, i in pairs if i in self.odd}
        )

    def unstaggered(self) -> "Schedules":
        """The same with all channels tested together."""
        if not np.count_nonzero(self.table[3]):
            return self
        odd = {row: replace(each, staggered=False) for row, each in self.odd.items()}
        return Schedules(self.table * [[1], [1], [1], [0]], odd)

    def distinct(self, mission: float) -> tuple[Ints, Ints]:
        """The place of one schedule for each calendar, and which of those each schedule has."""
        table, span = self.table.copy(), self.longest_proof_interval(mission)
        table[1, (self.partial >= span) & (span > 0)] = NEVER
        table[2, self.overhaul >= mission] = NEVER
        table[3, list(self.odd)] = 2 + np.arange(len(self.odd))
        order = np.lexsort(table)
        new = np.append(True, np.diff(table[:, order]).any(axis=0))
        which = np.empty(len(self), np.intp)
        which[order] = new.cumsum() - 1
        return order[new], which

    def service_life(self, mission: float) -> Floats:
        """``Schedule.service_life`` of each."""
        return np.minimum(self.overhaul, mission)

    def longest_proof_interval(self, mission: float) -> Floats:
        """``Schedule.longest_proof_interval`` of each."""
        span = np.minimum(self.proof, self.service_life(mission))
        return np.asarray(self._but_odd(span, lambda each: each.longest_proof_interval(mission)))

    def end_of_whole_cycles(self, mission: float) -> Floats:
        """The one entry that ``Schedule.ends_of_whole_cycles`` has for each, if they are even."""
        life = self.service_life(mission)
        renewed = (life < mission - INSTANT) | (self.proof == 0)
        cycle = np.where(renewed, life, np.minimum(self.proof, mission))
        return np.asarray(np.minimum(cycle * ((mission + INSTANT) // cycle), mission))

    def event_estimate(self, mission: float) -> Floats:
        """``Schedule.event_estimate`` of each."""
        tests = mission / np.where(self.table[:2], self.table[:2], [[mission], [NEVER]])
        total = mission / self.service_life(mission) + tests[0] + tests[1]
        return np.asarray(self._but_odd(total, lambda each: each.event_estimate(mission)))


def remembered(
    function: Callable[Concatenate[Schedules, float, _Rest], _Result],
) -> Callable[Concatenate[Schedules, float, _Rest], _Result]:
    """Keep a function's results for small batches and their mission, which a plant repeats.

    A result must be no larger than a few numbers a schedule and year, and is never to be changed.
    """
    kept: Callable[..., _Result] = lru_cache(maxsize=128)(function)

    @wraps(function)
    def either(
        schedules: Schedules, mission: float, /, *rest: _Rest.args, **named: _Rest.kwargs
    ) -> _Result:
        small = len(schedules) * (5 + mission / YEAR) <= _SMALL
        return (kept if small else function)(schedules, mission, *rest, **named)

    return either
