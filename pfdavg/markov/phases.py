"""The mission cut into phases: stretches in which no channel is tested."""

from dataclasses import dataclass, replace

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.events import Calendar, year_bounds
from pfdavg.hardware import Hardware
from pfdavg.schedule import CONTINUOUS, INSTANT, PARTIAL, PROOF, Schedule

#: In place of a kind of event, where a phase starts without one for this channel.
NO_TEST = -1


@dataclass(frozen=True)
class Phases:
    """Consecutive phases. One also starts with each year, so that yearly means can be taken."""

    start: Floats
    width: Floats
    #: The event that opens each phase: a row for each channel if staggered, else one for all.
    kinds: Ints
    #: The strongest kind of test that is done without pause.
    ceaseless: int
    years: Ints  #: the first phase of each year

    @property
    def proof_intervals(self) -> Ints:
        """The first phase of each of channel 0's proof intervals."""
        return np.flatnonzero(self.kinds[0] >= PROOF)

    def without_partial_tests(self) -> "Phases":
        """The same phases, with nothing happening at the partial tests."""
        return replace(
            self,
            kinds=np.where(self.kinds == PARTIAL, NO_TEST, self.kinds),
            ceaseless=NO_TEST if self.ceaseless == PARTIAL else self.ceaseless,
        )


def _ceaseless(schedule: Schedule) -> int:
    if schedule.proof_test_interval == CONTINUOUS:
        return PROOF
    return PARTIAL if schedule.partial_test_interval == CONTINUOUS else NO_TEST


def phases_of(hardware: Hardware, schedule: Schedule, mission: float) -> Phases:
    """Merge the channels' calendars. Events within an instant of each other open one phase."""
    calendar = Calendar([schedule], mission)
    apart = len(hardware.channels) if schedule.staggered else 1
    events = [calendar.events(hardware, index) for index in range(apart)]
    years = year_bounds(mission)[:-1]
    times = np.sort(np.concatenate([years, *(each.time for each in events)]))
    start = times[np.diff(times, prepend=-np.inf) > INSTANT]
    kinds = np.full((len(events), len(start)), NO_TEST)
    for row, each in zip(kinds, events, strict=True):
        np.maximum.at(row, np.searchsorted(start, each.time, "right") - 1, each.kind)
    return Phases(
        start,
        np.diff(start, append=mission),
        kinds,
        _ceaseless(schedule),
        np.searchsorted(start, years, "right") - 1,
    )
