"""The ways to fail, each a Poisson process, and the down interval that a failure leads to.

A *watch* is a stretch of time with no test, and no end of a test's repair, inside it. A source
gives the expected number of its failures that could be present in a watch, and places the first
of them from an exponential *draw* below that number. Later ones would add no down time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import log1p
from typing import NamedTuple, Protocol

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.hardware import SINGLE, Component, Hardware, Voting
from pfdavg.monte_carlo.calendar import Logbook
from pfdavg.schedule import INSTANT, PARTIAL, PROOF, RENEWAL

#: The kinds of event that find a channel left disabled.
_FINDING_MISHAPS = frozenset({PARTIAL, PROOF, RENEWAL})


class Source(Protocol):
    """One way for a unit, a channel, or all of them at once, to fail."""

    def expected(self, start: Floats, end: Floats) -> Floats:
        """The mean number of failures that could be present in each watch."""

    def arrivals(self, start: Floats, end: Floats) -> Floats:
        """The mean number of failures that happen in each watch."""

    def outage(self, draw: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """When the failure happens, and when its repair is over."""


class Group(NamedTuple):
    """Like units of a channel that vote, with the sources of one unit's own failures."""

    voting: Voting
    sources: list[Source]


class _Ageing:
    """A component's undetected failures: Weibull in its age, and faster after each test."""

    def __init__(self, component: Component, logbook: Logbook) -> None:
        self._shape, self._life = component.weibull_shape, component.reference_age
        # The age, in lives, at which the Weibull rate crosses the stated one that bounds it.
        floored = component.floored and self._shape != 1
        self._crossing = self._shape ** (-1 / (self._shape - 1)) if floored else None
        birth = logbook.latest({RENEWAL, component.replacement})
        self._time, self._born = logbook.time, logbook.time[birth]
        wear = np.zeros(len(birth))
        for effect in component.effects:
            if effect.wear:
                count = np.cumsum(logbook.kind == effect.kind)
                wear += effect.wear * (count - count[birth])
        self._pace = component.lambda_du * self._life * (1 + wear)
        self._clock = self._aged(self._time - self._born)
        steps = self._aged(self._time[1:] - self._born[:-1]) - self._clock[:-1]
        self._count = np.append(0, np.cumsum(self._pace[:-1] * steps))

    def _aged(self, age: Floats) -> Floats:
        lives, k, at = age / self._life, self._shape, self._crossing
        if at is None:
            return lives**k
        if k > 1:
            return np.where(lives < at, lives, at + lives**k - at**k)
        return np.where(lives < at, lives**k, at**k + lives - at)

    def _age_at(self, clock: Floats) -> Floats:
        k, at = self._shape, self._crossing
        if at is None:
            return np.asarray(self._life * clock ** (1 / k))
        if k > 1:
            late = (np.maximum(clock - at, 0) + at**k) ** (1 / k)
            return self._life * np.where(clock < at, clock, late)
        return self._life * np.where(clock < at**k, clock ** (1 / k), clock - at**k + at)

    def count_by(self, time: Floats) -> Floats:
        entry = np.searchsorted(self._time, time, "right") - 1
        step = self._aged(time - self._born[entry]) - self._clock[entry]
        return np.asarray(self._count[entry] + self._pace[entry] * step)

    def time_of(self, count: Floats) -> Floats:
        entry = np.searchsorted(self._count, count, "right") - 1
        clock = self._clock[entry] + (count - self._count[entry]) / self._pace[entry]
        return np.asarray(self._born[entry] + self._age_at(clock))


class _Mishaps:
    """A channel left disabled. It happens just after a test, which therefore cannot reveal it."""

    def __init__(self, hardware: Hardware, logbook: Logbook) -> None:
        self._time = logbook.time + INSTANT
        means = -log1p(-hardware.left_disabled_per_partial_test) * logbook.among({PARTIAL})
        means -= log1p(-hardware.left_disabled_per_proof_test) * logbook.among({PROOF, RENEWAL})
        self._count = np.append(0, np.cumsum(means))

    def count_by(self, time: Floats) -> Floats:
        return self._count[np.searchsorted(self._time, time)]

    def time_of(self, count: Floats) -> Floats:
        return self._time[np.searchsorted(self._count[:-1], count, "right") - 1]


class _Repairs:
    """A failure ends ``mrt`` after ``needed`` of the channels have had one of these events."""

    def __init__(
        self, logbooks: Sequence[Logbook], kinds: frozenset[int], needed: int, mrt: float
    ) -> None:
        tests = [np.append(each.time[each.among(kinds)], np.inf) for each in logbooks]
        self._after = np.unique(np.concatenate(tests))[:-1]
        upcoming = [each[np.searchsorted(each, self._after, "right")] for each in tests]
        self._over: Floats = np.sort(upcoming, axis=0)[needed - 1] + mrt

    def over(self, failed: Floats) -> Floats:
        return self._over[np.searchsorted(self._after, failed, "right") - 1]

    def oldest_present(self, time: Floats) -> Floats:
        """The earliest that a failure can have happened if its repair is not over at ``time``."""
        return self._after[np.searchsorted(self._over, time, "right")]


@dataclass(frozen=True)
class _Hidden:
    """A share of some failures, which stay until a test reveals them."""

    process: _Ageing | _Mishaps
    share: float
    repairs: _Repairs

    def _too_old(self, start: Floats, end: Floats) -> Floats:
        return self.process.count_by(self.repairs.oldest_present((start + end) / 2))

    def expected(self, start: Floats, end: Floats) -> Floats:
        return self.share * np.maximum(self.process.count_by(end) - self._too_old(start, end), 0)

    def arrivals(self, start: Floats, end: Floats) -> Floats:
        return self.share * (self.process.count_by(end) - self.process.count_by(start))

    def outage(self, draw: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        failed = self.process.time_of(self._too_old(start, end) + draw / self.share)
        return failed, self.repairs.over(failed)


@dataclass(frozen=True)
class _Detected:
    """The last detected failure before a watch, or the first in it. Each is down for ``mttr``.

    Together they give all the down time of a watch no longer than ``mttr``. They also happen
    before time 0, so the mission starts in their steady state.
    """

    rate: float
    mttr: float
    before: bool

    def expected(self, start: Floats, end: Floats) -> Floats:
        return self.rate * (np.full_like(start, self.mttr) if self.before else end - start)

    def arrivals(self, start: Floats, end: Floats) -> Floats:
        return np.zeros_like(start) if self.before else self.expected(start, end)

    def outage(self, draw: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        failed = start + draw / (-self.rate if self.before else self.rate)
        return failed, failed + self.mttr


@dataclass(frozen=True)
class _Inborn:
    """A fault that is there from the start or never, and that no test finds."""

    mean: float

    def expected(self, start: Floats, end: Floats) -> Floats:
        return np.full_like(start, self.mean)

    def arrivals(self, start: Floats, end: Floats) -> Floats:
        return np.zeros_like(start)

    def outage(self, draw: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        return np.full_like(start, -np.inf), np.full_like(start, np.inf)


class _Portion(NamedTuple):
    """So many times a unit's undetected failures, and so many times its detected ones."""

    part: Component
    hidden: float
    detected: float


def _depths(part: Component) -> Iterator[tuple[frozenset[int], float]]:
    """A failure lies at a depth from 0 to 1, and an event finds it if its coverage gets there.

    This gives each set of kinds that can find one, with the share of failures that it is for.
    """
    for low, high in pairwise(sorted({0.0, *(each.coverage for each in part.effects)})):
        yield frozenset(each.kind for each in part.effects if each.coverage >= high), high - low


def _in_series(part: Component, hidden: float, detected: float) -> _Portion:
    """Shares of a component as a whole. A cause that beats an inner vote has one unit's rate."""
    units = 1 if part.voting.fault_tolerance else part.voting.channels
    return _Portion(part, units * hidden, units * detected)


def sources(
    hardware: Hardware, logbooks: Sequence[Logbook]
) -> tuple[list[list[Group]], list[Source]]:
    """Each channel's groups, and the sources of shocks to all channels.

    A channel needs all its groups. The first holds whatever fails the channel at one blow.
    """
    ageing, mishaps, repairs = cache(_Ageing), cache(_Mishaps), cache(_Repairs)

    def of(members: Mapping[int, list[_Portion]], disabled: float, needed: int = 1) -> list[Source]:
        shares: dict[tuple[_Ageing | _Mishaps, frozenset[int]], float] = defaultdict(float)
        rate = inborn = 0.0
        for index, portions in members.items():
            for part, hidden, detected in portions:
                rate += detected * part.lambda_dd
                inborn += hidden * part.fixed_exposure
                for kinds, share in _depths(part) if part.lambda_du else ():
                    shares[ageing(part, logbooks[index]), kinds] += hidden * share
            if hardware.left_disabled_per_proof_test or hardware.left_disabled_per_partial_test:
                shares[mishaps(hardware, logbooks[index]), _FINDING_MISHAPS] += disabled
        tested = tuple(logbooks[index] for index in members)
        found: list[Source] = [
            _Hidden(process, share, repairs(tested, kinds, needed, hardware.mrt))
            for (process, kinds), share in shares.items()
            if share > 0
        ]
        if rate and (hardware.mttr or hardware.high_demand):
            found += [_Detected(rate, hardware.mttr, before) for before in (True, False)]
        return [*found, _Inborn(inborn)] if inborn else found

    beta, beta_d = hardware.common_shares

    def groups(index: int) -> list[Group]:
        series, votes = [], []
        for part in hardware.channels[index]:
            if not part.voting.fault_tolerance:
                series.append(_in_series(part, 1 - beta, 1 - beta_d))
                continue
            unit = _Portion(part, 1 - hardware.beta, 1 - hardware.beta_d)
            votes.append(Group(part.voting, of({index: [unit]}, 0)))
            if not hardware.voting.fault_tolerance:
                # With no shock to all channels, the units of each have one of their own.
                factor = part.beta_factor
                series.append(_in_series(part, factor * hardware.beta, factor * hardware.beta_d))
        return [Group(SINGLE, of({index: series}, 1 - beta)), *votes]

    each = hardware.beta_factor / len(logbooks)
    common = {
        index: [_in_series(part, each * beta, each * beta_d) for part in channel]
        for index, channel in enumerate(hardware.channels)
    }
    return list(map(groups, common)), of(common, each * beta, hardware.required)
