"""A subsystem under one schedule: its ways to fail, and its mission cut into quiet stretches."""

from collections.abc import Iterable
from math import comb

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import Hardware
from pfdavg.monte_carlo.calendar import between, logbooks
from pfdavg.monte_carlo.failures import Source, sources
from pfdavg.schedule import INSTANT, PROOF, RENEWAL, YEAR, Schedule

#: Watches in one ``mttr``. In a long watch, forced detected failures would seldom overlap.
_WATCHES_PER_REPAIR = 4


def present(causes: Iterable[Source], start: Floats, end: Floats) -> Floats:
    """The mean number of these sources' failures that could be present in each watch."""
    return sum((each.expected(start, end) for each in causes), np.zeros(len(start)))


def arriving(causes: Iterable[Source], start: Floats, end: Floats) -> Floats:
    """The mean number of these sources' failures that happen in each watch."""
    return sum((each.arrivals(start, end) for each in causes), np.zeros(len(start)))


class Plant:
    """In a stretch, no event, bypass or repair after an event begins or ends."""

    def __init__(self, hardware: Hardware, schedule: Schedule, mission: float) -> None:
        self.hardware = hardware
        books = logbooks(hardware, schedule, mission)
        self.channels, self.shocks = sources(hardware, books)
        groups = [group for channel in self.channels for group in channel]
        #: Whether a history follows it through a watch, or only looks at one moment.
        self.followed = len(groups) == len(books) and not hardware.high_demand
        detects = hardware.mttr and any(part.lambda_dd for part in hardware.components)
        self.longest_watch = hardware.mttr / _WATCHES_PER_REPAIR if detects else mission

        #: When each year starts, and each of channel 0's proof intervals.
        self.years = np.append(0, between(0, mission, YEAR))
        self.intervals = books[0].time[books[0].among({PROOF, RENEWAL})]
        #: The effort of one history: a draw for each source, and the count of the votes.
        self.work = sum(len(each.sources) + each.voting.channels for each in groups)
        self.work += len(self.shocks) + 2
        #: Histories for PFH that never found it working, and were scored on the safe side.
        self.guesses = 0

        bypasses = []
        for index, book in enumerate(books):
            full = book.among({PROOF, RENEWAL})
            place = 0 if hardware.bypassed_whole else index
            turn = place * ((book.kind[full] == RENEWAL) | (not schedule.staggered))
            spans = book.time[full] + hardware.bypass_per_proof_test * np.array([turn, turn + 1])
            bypasses.append(np.sort(spans))
        planned = [book.time + delay for book in books for delay in (0, hardware.mrt)]
        cuts = np.concatenate([*planned, *map(np.ravel, bypasses), self.years, [mission]])
        cuts = np.unique(np.minimum(cuts, mission))
        real = np.diff(cuts) > min(INSTANT, mission / 2)
        self.start: Floats = cuts[:-1][real]
        self.length: Floats = np.diff(cuts)[real]
        self.middle = self.start + self.length / 2
        self.bypassed = np.array(
            [
                np.searchsorted(begun, self.middle) > np.searchsorted(ended, self.middle)
                for begun, ended in bypasses
            ]
        )
        if hardware.bypassed_whole:
            self.bypassed[:] = self.bypassed.any(axis=0)

    def _roughly_down(self, start: Floats, end: Floats) -> Floats:
        """For each channel, about the chance that it is down."""
        counts = np.zeros((len(self.channels), len(start)))
        for count, channel in zip(counts, self.channels, strict=True):
            for voting, causes in channel:
                enough = voting.fault_tolerance + 1
                unit = np.minimum(present(causes, start, end), 1)
                count += comb(voting.channels, enough) * unit**enough
        return np.asarray(np.clip(counts, self.bypassed, 1))

    def danger(self) -> Floats:
        """A rough guide to PFD in each stretch. It is 0 only where the vote cannot be lost."""
        start = end = self.middle
        if self.followed:
            end = self.start + self.length
            start = np.maximum(self.start, end - self.longest_watch)
        weakest = np.sort(self._roughly_down(start, end), axis=0)[self.hardware.required - 1 :]
        return np.asarray(np.minimum(weakest.prod(axis=0) + present(self.shocks, start, end), 1))

    def hazard(self) -> Floats:
        """A rough guide to PFH in each stretch. It is 0 only where no failure loses the vote."""
        moment, stretch = (self.middle, self.middle), (self.start, self.start + self.length)
        down, total = self._roughly_down(*moment), arriving(self.shocks, *stretch)
        for index, channel in enumerate(self.channels):
            others = np.sort(np.delete(down, index, axis=0), axis=0)
            needed = others[self.hardware.required - 1 :].prod(axis=0)
            for voting, causes in channel:
                last = np.minimum(present(causes, *moment), 1) ** voting.fault_tolerance
                total += needed * last * voting.channels * arriving(causes, *stretch)
        return total / self.length
