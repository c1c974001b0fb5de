"""The exact model, written out one event at a time and integrated by scipy.

It shares no code with the product, and is the independent method behind the exact model's tests.
"""

import cmath
import functools
import itertools
import math
from bisect import bisect_right

from scipy.integrate import quad
from scipy.optimize import brentq

NEAR = 1e-6
#: Kinds of event, numbered as in a schedule. Further tests follow, and replacements from 7.
PARTIAL, PROOF, RENEWAL, FIRST_REPLACEMENT = 0, 1, 2, 7
#: Each exposure carries its rate, times this, as an imaginary part. The imaginary part of PFD is
#: then the sum of rate times partial derivative, with no rounding error from a difference.
STEP = 1e-200


def _marks(start, end, interval, times=(), first=None):
    if not times and interval:
        first = first or interval
        times = [first + k * interval for k in range(int((end - start) / interval) + 1)]
    return [start] + [start + time for time in times if start + time < end - NEAR] + [end]


def calendar(schedule, mission, channel=0, channels=1):
    """(time, strength, renewal time, partial tests so far, proof tests so far) for each event."""
    first = schedule.proof_test_interval * channel / channels if schedule.staggered else None
    events = []
    for born, retired in itertools.pairwise(_marks(0, mission, schedule.overhaul_interval)):
        partials = 0
        proofs = _marks(
            born, retired, schedule.proof_test_interval, schedule.proof_test_times, first
        )
        for count, (start, end) in enumerate(itertools.pairwise(proofs)):
            events.append((start, 1 if count else 2, born, partials, count))
            inner = _marks(start, end, schedule.partial_test_interval, schedule.partial_test_times)
            for time in inner[1:-1]:
                partials += 1
                events.append((time, 0, born, partials, count))
    return events


def coverages(component):
    """The share of its hazard that each kind of event reveals."""
    usual = {PARTIAL: component.partial_test_coverage, PROOF: component.proof_test_coverage}
    renewing = {RENEWAL: 1, component.replacement or RENEWAL: 1}
    return usual | {test.kind: test.coverage for test in component.further_tests} | renewing


def _planned(usual, components, schedule, born, end):
    """(time, kind) for one channel's events from one renewal to the next."""
    cycle = [(round(t, 7), kind) for t, kind, *_ in usual if born - NEAR < t < end - NEAR]
    for kind, interval in schedule.others:
        needless = kind < FIRST_REPLACEMENT and all(
            coverages(each).get(kind, 0) <= each.proof_test_coverage for each in components
        )
        times = [round(time, 7) for time in _marks(born, end, interval)[1:-1]]
        cycle += [(time, kind) for time in times if not (needless and (time, PROOF) in cycle)]
    return cycle


def all_events(calendars, hardware, schedule, mission):
    """Each channel's events in order: those of its calendar, further tests and replacements."""
    listed, (late, along, factor) = [[] for _ in calendars], schedule.late or (None, 0, 1)
    for born, end in itertools.pairwise(_marks(0, mission, schedule.overhaul_interval)):
        pairs = zip(calendars, hardware.channels, strict=True)
        cycles = [_planned(*pair, schedule, born, end) for pair in pairs]
        days = {time for cycle in cycles for time, kind in cycle if kind == late}
        for events, cycle in zip(listed, cycles, strict=True):
            for time, kind in cycle:
                slips = time in days and (kind == late or along >> kind & 1)
                done = round(born + (time - born) * factor, 7) if slips else time
                events += [(done, kind)] if done < end - NEAR else []
    return [sorted(events) for events in listed]


@functools.cache
def _crossing(shape):
    """The age, in lives, at which the Weibull rate is the stated one."""
    return brentq(lambda age: shape * age ** (shape - 1) - 1, 1e-9, 1, xtol=1e-15)


def cumulative_hazard(component, age):
    """Before wear. With a floor, the faster of the two laws counts on each side of the crossing."""
    shape, life = component.weibull_shape, component.reference_age
    lives = age / life
    if not component.floored or shape == 1:
        return component.lambda_du * life * lives**shape
    sides = itertools.pairwise([0, min(_crossing(shape), lives), lives])
    return component.lambda_du * life * sum(max(b - a, b**shape - a**shape) for a, b in sides)


def hazard_rate(component, age):
    ageing = component.weibull_shape * (age / component.reference_age) ** (
        component.weibull_shape - 1
    )
    return component.lambda_du * (max(ageing, 1) if component.floored else ageing)


class Unit:
    """One unit of a component, through its channel's events."""

    def __init__(self, component, events):
        self.component, self.times, self.states = component, [time for time, _ in events], []
        wears = {PARTIAL: component.wear_per_partial_test, PROOF: component.wear_per_proof_test}
        wears |= {test.kind: test.wear for test in component.further_tests}
        for time, kind in events:
            total, (born, wear) = (self.hazard(time), self.states[-1][:2]) if time else (0, (0, 1))
            if kind in (RENEWAL, component.replacement):
                born, wear = time, 1
            wear += wears.get(kind, 0)
            self.states.append(
                (born, wear, total - wear * cumulative_hazard(component, time - born))
            )

    def _state(self, time):
        return self.states[bisect_right(self.times, time, hi=len(self.states)) - 1]

    def hazard(self, time):
        """Since 0, over all the units that have held its place."""
        born, wear, before = self._state(time)
        return before + wear * cumulative_hazard(self.component, time - born)

    def rate(self, time):
        born, wear, _ = self._state(time)
        return wear * hazard_rate(self.component, max(time - born, 1e-12))


@functools.cache
def _slices(component):
    """The width of each slice of its hazard, and the kinds of event that reveal it."""
    shares = coverages(component)
    return [
        (high - low, tuple(kind for kind in shares if shares[kind] >= high))
        for low, high in itertools.pairwise(sorted({0, *shares.values()}))
    ]


def _down(exposure):
    """1 - exp(-exposure), in a form that is accurate for a tiny complex number."""
    return 2 * cmath.exp(-exposure / 2) * cmath.sinh(exposure / 2)


def _lost(required, down):
    return sum(
        math.prod(q if failed else 1 - q for q, failed in zip(down, state, strict=True))
        for state in itertools.product([0, 1], repeat=len(down))
        if sum(state) > len(down) - required
    )


def _either(first, second):
    return first + second - first * second


class SlowModel:
    def __init__(self, hardware, schedule, mission):
        self.hardware, self.schedule, self.mission = hardware, schedule, mission
        self.n = len(hardware.channels)
        self.calendars = [calendar(schedule, mission, i, self.n) for i in range(self.n)]
        intervals = {PARTIAL: schedule.partial_test_interval, PROOF: schedule.proof_test_interval}
        self.ceaseless = {k for k, hours in (*intervals.items(), *schedule.others) if hours == 0}
        self._areas, self._times = {}, {}

    @functools.cached_property
    def events(self):
        return all_events(self.calendars, self.hardware, self.schedule, self.mission)

    @functools.cached_property
    def units(self):
        pairs = zip(self.hardware.channels, self.events, strict=True)
        return [[Unit(each, events) for each in channel] for channel, events in pairs]

    @functools.cached_property
    def bypasses(self):
        return [list(self._bypasses(i)) for i in range(self.n)]

    def _bypasses(self, channel):
        length = self.hardware.bypass_per_proof_test
        if self.hardware.bypass_scope == "subsystem":
            starts = {t for events in self.events for t, kind in events if kind in (PROOF, RENEWAL)}
            yield from ((time, time + length) for time in starts if length)
            return
        for time, kind in self.events[channel]:
            if kind in (PROOF, RENEWAL) and length:
                wait = 0 if self.schedule.staggered and kind == PROOF else channel * length
                yield time + wait, time + wait + length

    def _revealed(self, kinds, t):
        """On each channel, the last event of these kinds whose repairs are over."""
        by = max(t - self.hardware.mrt, 0)
        if self.ceaseless.intersection(kinds):
            return [by] * self.n
        if kinds not in self._times:
            self._times[kinds] = [[t for t, k in each if k in kinds] for each in self.events]
        return [times[bisect_right(times, by) - 1] for times in self._times[kinds]]

    def _left_disabled(self, channel, t):
        """The exposure since the channel's own last test, and since the K-th most recent."""
        h = self.hardware
        chances = dict.fromkeys((PROOF, RENEWAL), h.left_disabled_per_proof_test)
        chances[PARTIAL] = h.left_disabled_per_partial_test
        if not any(chances.values()):
            return 0, 0
        last = self._revealed((PARTIAL, PROOF, RENEWAL), t)
        steps = [(time, -math.log1p(-chances.get(k, 0))) for time, k in self.events[channel]]
        return [
            sum(step for time, step in steps if since <= time < t)
            for since in (last[channel], sorted(last)[-h.required])
        ]

    def _undetected(self, channel, unit, t):
        """The same two exposures of one unit."""
        own = shared = unit.component.fixed_exposure + 1j * STEP * unit.rate(t)
        now = unit.hazard(t)
        for width, kinds in _slices(unit.component):
            last = self._revealed(kinds, t)
            own += width * (now - unit.hazard(last[channel]))
            shared += width * (now - unit.hazard(sorted(last)[-self.hardware.required]))
        return own, shared

    def _pfd(self, t):
        h, n = self.hardware, self.n
        redundant = h.required < n
        beta, beta_d = (h.beta, h.beta_d) if redundant else (0, 0)
        down, common = [], 0
        for i in range(n):
            own, shared = self._left_disabled(i, t)
            series, voted = (1 - beta) * own, 0
            common += beta * shared
            for unit in self.units[i]:
                (own, shared), part = self._undetected(i, unit, t), unit.component
                detected = part.lambda_dd * (h.mttr + 1j * STEP)
                needed, units = part.voting
                if needed == units:
                    series += units * ((1 - beta) * own + (1 - beta_d) * detected)
                    common += units * (beta * shared + beta_d * detected)
                    continue
                each = _down((1 - h.beta) * own + (1 - h.beta_d) * detected)
                voted = _either(voted, _lost(needed, [each] * units))
                if redundant:
                    common += beta * shared + beta_d * detected
                else:
                    series += part.beta_factor * (h.beta * own + h.beta_d * detected)
            out = any(a <= t < b for a, b in self.bypasses[i])
            down.append(1 if out else _either(_down(series), voted))
        return _either(_lost(h.required, down), _down(h.beta_factor * common / n))

    def pfd(self, t):
        return self._pfd(t).real

    def pfh(self, t):
        pfd = self._pfd(t)
        return pfd.imag / STEP / (1 - pfd.real)

    def edges(self, start, end):
        times = {t + lag for each in self.events for t, _ in each for lag in (0, self.hardware.mrt)}
        times |= {time for each in self.bypasses for pair in each for time in pair}
        inside = [time for time in sorted(times) if start < time < end]
        return [(a, b) for a, b in itertools.pairwise([start, *inside, end]) if b - a > NEAR]

    def area(self, start, end, of):
        if (start, end, of) not in self._areas:
            found = quad(getattr(self, of), start, end, epsabs=0, epsrel=1e-8, limit=200)
            self._areas[start, end, of] = found[0]
        return self._areas[start, end, of]

    def mean(self, start, end, of="pfd"):
        return sum(self.area(*pair, of) for pair in self.edges(start, end)) / (end - start)

    def peak(self):
        return max(self.pfd(b - NEAR / 2) for _, b in self.edges(0, self.mission))

    def by_interval(self):
        starts = [event[0] for event in self.calendars[0] if event[1]]
        return [self.mean(a, b) for a, b in itertools.pairwise([*starts, self.mission])]

    def whole_cycles(self):
        """The greatest of PFDavg and the means up to the last multiple of each cycle."""
        schedule, ends = self.schedule, {self.mission}
        cycles = [interval for _, interval in schedule.others]
        cycles += [] if schedule.proof_test_times else [schedule.proof_test_interval]
        if schedule.overhaul_interval and schedule.overhaul_interval < self.mission - NEAR:
            cycles = [schedule.overhaul_interval]
        for cycle in cycles:
            if 0 < cycle < self.mission:
                ends.add(cycle * math.floor(self.mission / cycle + 1e-12))
        return max(self.mean(0, end) for end in ends)
