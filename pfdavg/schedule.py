"""When a subsystem is tested and renewed."""

from dataclasses import dataclass, replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

YEAR = 8760.0
MONTH = 730.0
WEEK = 168.0
DAY = 24.0

#: Two times this close, in hours, are the same moment. Far above rounding, far below any test.
INSTANT = 1e-6

#: As an interval, the limit of testing without pause. Only the limits of testing use it.
CONTINUOUS = 0.0

MOST_FURTHER_TESTS, MOST_REPLACED = 4, 8
#: Kinds of event. A subsystem's further tests count up from ``FURTHER``, and the replacements of
#: its components from ``REPLACEMENT``. A set of kinds is an integer, with a bit for each.
PARTIAL, PROOF, RENEWAL, FURTHER = range(4)
REPLACEMENT = FURTHER + MOST_FURTHER_TESTS
KINDS = REPLACEMENT + MOST_REPLACED
#: A renewal includes a proof test.
FULL_TESTS = 1 << PROOF | 1 << RENEWAL
#: The kinds that every subsystem can have, and that find a channel left disabled.
USUAL = 1 << PARTIAL | FULL_TESTS


class Late(NamedTuple):
    """Events of one kind come ``factor`` times as long after a renewal as was planned."""

    kind: int
    along: int  #: the kinds that are late with one, where they share its day on any channel
    factor: float


@dataclass(frozen=True, slots=True)
class Schedule:
    """A test plan. ``None`` means that the event never happens.

    ``partial_test_times`` count from each proof test and replace the partial interval.
    ``proof_test_times`` count from each renewal and replace the proof interval, which then holds
    the longest gap.
    """

    proof_test_interval: float
    partial_test_interval: float | None = None
    overhaul_interval: float | None = None
    staggered: bool = False
    partial_test_times: tuple[float, ...] = ()
    proof_test_times: tuple[float, ...] = ()
    #: The kind and the interval of each further test and replacement. They count from renewals.
    others: tuple[tuple[int, float], ...] = ()
    # The rest only ask what-ifs of a design.
    #: Only partial tests fall this long after a renewal, or later: the next renewal is overdue.
    overdue_from: float = inf
    #: Partial tests count from each renewal, so that those of staggered channels fall together.
    partial_tests_together: bool = False
    late: Late | None = None

    def with_partial_interval(self, interval: float | None) -> "Schedule":
        """The same plan with evenly spaced partial tests, or with none."""
        return replace(self, partial_test_interval=interval, partial_test_times=())

    def with_other(self, kind: int, interval: float | None) -> "Schedule":
        """The same plan with a further test or a replacement at this interval, or without it."""
        others = (dict(self.others) | {kind: interval}).items()
        return replace(self, others=tuple((k, hours) for k, hours in others if hours is not None))

    def service_life(self, mission: float, replacement: int | None = None) -> float:
        """The greatest age of a channel, or of the component that a kind of event replaces."""
        life = min(self.overhaul_interval or mission, mission)
        return life if replacement is None else min(dict(self.others).get(replacement, life), life)

    def gaps(self, mission: float) -> dict[int, float]:
        """The longest planned gap of each kind of event that happens, from the most frequent."""
        life = self.service_life(mission)
        gaps = {RENEWAL: life, PROOF: self.longest_proof_interval(mission)}
        gaps |= {kind: hours for kind, hours in self.others if hours < life - INSTANT}
        if self.has_partial_tests(mission):
            listed = max((b - a for a, b in pairwise((0.0, *self.partial_test_times))), default=0)
            gaps[PARTIAL] = self.partial_test_interval or listed
        return dict(sorted(gaps.items(), key=lambda pair: pair[::-1]))

    @property
    def ceaseless(self) -> int:
        """The kinds of test that are done without pause."""
        kinds = (self.partial_test_interval == CONTINUOUS) << PARTIAL
        kinds |= (self.proof_test_interval == CONTINUOUS) << PROOF
        for kind, hours in self.others:
            kinds |= (hours == CONTINUOUS) << kind
        return kinds

    def longest_proof_interval(self, mission: float) -> float:
        """The longest time that a channel really goes between proof tests."""
        life = self.service_life(mission)
        planned = min(life, self.overdue_from)
        return min(self.proof_test_interval, planned) + (life - planned)

    def has_partial_tests(self, mission: float) -> bool:
        """Whether any partial test comes before the proof test that would absorb it."""
        first = (
            self.partial_test_times[0] if self.partial_test_times else self.partial_test_interval
        )
        return first is not None and first < self.longest_proof_interval(mission) - INSTANT

    def ends_of_whole_cycles(self, mission: float) -> list[float]:
        """The mission's last multiple of the overhaul interval, or else of each even interval."""
        cycles = [self.service_life(mission)]
        if cycles[0] >= mission - INSTANT:
            if not self.proof_test_times:
                cycles[0] = min(self.proof_test_interval or mission, mission)
            cycles += [hours for _, hours in self.others if 0 < hours < mission]
        return [min(cycle * ((mission + INSTANT) // cycle), mission) for cycle in cycles]

    def event_estimate(self, mission: float) -> float:
        """About how many tests and renewals one channel has, without listing them."""
        renewals = mission / self.service_life(mission)
        if self.proof_test_times:
            proofs = renewals * (1 + len(self.proof_test_times))
        else:
            proofs = renewals + mission / (self.proof_test_interval or mission)
        partials = mission / self.partial_test_interval if self.partial_test_interval else 0.0
        total = proofs * (1 + len(self.partial_test_times)) + partials
        for _, hours in self.others:
            total += mission / (hours or mission)
        return total
