"""PFD(t), and the rate of failing, inside each segment of a timeline.

Exposures are kept by *strand*: first each lane's components in series, then one unit of each
component that has an inner vote to lose, and last common cause, where there is any. Inside a
segment a strand's exposure is its value at the start plus one growing term for each way of ageing.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import reduce

import numpy as np

from pfdavg.ageing import CONSTANT, Law
from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.exact.quadrature import Moments
from pfdavg.exact.timeline import Timeline, so_far
from pfdavg.exact.votes import (
    as_exposure,
    at_least,
    chance_down,
    chance_down_rising,
    rate_of_loss,
    vote_lost,
)
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import KINDS, PARTIAL, PROOF, RENEWAL, USUAL

_CERTAINLY_DOWN = 1e3
_JUST_BORN = 1e-100

#: The hazard that each strand has gained before each segment, by the kinds of event that reveal it.
_Gains = dict[int, Floats]


def _growth(law: Law, age: Floats | None, elapsed: Floats) -> Floats:
    """Hazard gained, for each unit of ``lambda_du``, in ``elapsed`` hours from ``age`` on."""
    return elapsed if age is None else law.gained(age, age + elapsed)


def _column(values: Sequence[float]) -> Floats:
    return np.array(values, float)[:, None]


def _kth_highest(arrays: list[Floats], k: int) -> Floats:
    """Entry by entry. Each pass but the last takes out the highest, or from below the lowest."""
    first: np.ufunc = np.maximum
    second: np.ufunc = np.minimum
    if 2 * k > len(arrays) + 1:
        first, second, k = second, first, len(arrays) + 1 - k
    for _ in range(k - 1):
        best = arrays.pop()
        for index, each in enumerate(arrays):
            best, arrays[index] = first(best, each), second(best, each)
    return np.asarray(reduce(first, arrays))


@dataclass
class _Term:
    law: Law
    age: Floats | None  #: at each segment's start; None for a constant rate
    slope: Floats  #: of each strand's exposure
    rate: Floats | None  #: of its failures, those found at once too; only in high demand

    def at(self, segments: Ints, strands: Floats) -> tuple[Floats | None, Floats]:
        age = None if self.age is None else self.age.ravel()[segments]
        return age, strands.reshape(len(strands), 1, -1).take(segments, axis=2)


class Exposure:
    """The state at the start of every segment, from which PFD follows at any time inside it.

    ``variants`` holds one hardware for all rows, or one for each. They may differ in failure
    rates, coverages, wear and β, but not in structure or repair times. The ``ceaseless`` kinds of
    test are done without pause.
    """

    def __init__(
        self, variants: Sequence[Hardware], timeline: Timeline, ceaseless: int = 0
    ) -> None:
        self._hardware = hardware = variants[0]
        self._timeline, self._voting, self._ceaseless = timeline, hardware.voting, ceaseless
        self._lanes = lanes = len(timeline.lanes)
        self.width = timeline.width
        #: The lane of each strand but the common one, and the component of each inner vote.
        self._lane_of, self._inner = list(range(lanes)), dict[int, Component]()
        parts = []
        for lane in range(lanes):
            for place, part in enumerate(hardware.channels[lane]):
                strand, units = lane, part.voting.channels
                if part.voting.fault_tolerance:
                    strand, units = len(self._lane_of), 1
                    self._lane_of.append(lane)
                    self._inner[strand] = part
                parts.append((strand, units, [each.channels[lane][place] for each in variants]))
        beta, beta_d = np.array([(each.beta, each.beta_d) for each in variants]).T[:, :, None]
        self._common = bool(self._voting.fault_tolerance and (beta.any() or beta_d.any()))
        self._own = len(self._lane_of)
        self._shape = (self._own + self._common, *timeline.shape)
        self._terms: dict[tuple[Law, int, bool], _Term] = {}

        gains: _Gains = defaultdict(lambda: np.zeros((self._own, *timeline.shape)))
        fixed, detected = np.zeros((2, self._shape[0], len(variants), 1))
        for strand, units, versions in parts:
            self._add_hazard(gains, strand, units, versions, lagged=False)
            if ceaseless and hardware.mrt:
                # Found at once and repaired `mrt` later: the hazard now less the hazard then.
                self._add_hazard(gains, strand, units, versions, lagged=True)
            fixed[strand] += _column([units * each.fixed_exposure for each in versions])
            detected[strand] += _column([units * each.lambda_dd for each in versions])
        self._add_left_disabled(gains)

        start = np.zeros(self._shape)
        self._add_unrevealed(start, gains)
        np.maximum(start, 0, out=start)
        if fixed.any():
            start += self._with_common(fixed)
        self._share_out(start, beta)
        for term in self._terms.values():
            self._share_out(self._with_common(term.slope), beta)
            if term.rate is not None:
                self._share_out(self._with_common(term.rate), beta)
        if detected.any():
            self._share_out(self._with_common(detected), beta_d)
            start += hardware.mttr * detected
        self._detected = detected
        for index, each in enumerate(timeline.lanes):
            if each.bypass is not None:
                out = slice(lanes) if hardware.bypassed_whole else index
                start[out, timeline.between(*each.bypass)] = _CERTAINLY_DOWN
        self._start = start.reshape(len(start), -1)

    def _with_common(self, strands: Floats) -> Floats:
        """Fill in the common strand, as the mean of the channels."""
        if self._common:
            strands[:-1].sum(axis=0, out=strands[-1])
            if self._lanes > 1:
                strands[-1] /= self._lanes
        return strands

    def _share_out(self, strands: Floats, beta: Floats) -> None:
        """Split whole hazards between each unit's own failures and common ones."""
        if self._common:
            strands[-1] *= self._hardware.beta_factor * beta
            strands[: self._lanes] *= 1 - beta
        for strand, part in self._inner.items():
            if not self._voting.fault_tolerance:
                strands[self._lane_of[strand]] += part.beta_factor * beta * strands[strand]
            strands[strand] *= 1 - beta

    def _term(self, part: Component, lagged: bool) -> _Term:
        law = part.law
        key = (law, 0, False) if law == CONSTANT else (law, part.renewing, lagged)
        if key not in self._terms:
            age = None
            if law != CONSTANT:
                lane = self._timeline.lanes[0]
                latest = self._timeline.latest(0, lagged)
                since = lane.events.born(part.renewing)[latest] + lagged * self._hardware.mrt
                age = np.maximum(self._timeline.time - since, 0)
            rate = np.zeros(self._shape) if self._hardware.high_demand else None
            self._terms[key] = _Term(law, age, np.zeros(self._shape), rate)
        return self._terms[key]

    def _worn(self, strand: int, versions: Sequence[Component], lagged: bool) -> Floats:
        """A component's hazard rate in each segment, over that without wear."""
        part, lane = versions[0], self._timeline.lanes[self._lane_of[strand]]
        wear = np.array([[effect.wear for effect in each.effects] for each in versions])
        factor = np.ones(len(lane.events.row))
        for effect, own, wears in zip(part.effects, wear.T, wear.sum(axis=0), strict=True):
            if wears:
                each = own[lane.events.row] if len(own) > 1 else own
                factor += each * lane.events.count(effect.kind, part.renewing)
        return factor.take(self._timeline.latest(self._lane_of[strand], lagged))

    def _add_hazard(
        self, gains: _Gains, strand: int, units: int, versions: Sequence[Component], lagged: bool
    ) -> None:
        """Add what a component's slices have gained so far, and note how fast they gain it."""
        timeline, mrt = self._timeline, self._hardware.mrt
        rate = _column([units * each.lambda_du for each in versions])
        if wears := any(each.wears for each in versions):
            rate = rate * self._worn(strand, versions, lagged)
        if lagged:
            rate = -rate * (timeline.time >= mrt)
        term = self._term(versions[0], lagged)
        if wears or lagged or term.age is not None:
            gained = so_far(rate * _growth(term.law, term.age, timeline.width))
        else:
            gained = rate * timeline.time
        slices, growing = [each.slices for each in versions], np.zeros((len(versions), 1))
        for kinds in sorted(set[int]().union(*slices)):
            if mrt if kinds & self._ceaseless else not lagged:
                share = _column([each.get(kinds, 0.0) for each in slices])
                gains[kinds & timeline.kinds][strand] += share * gained
                growing += share
        term.slope[strand] += rate * growing
        if term.rate is not None and not lagged:
            term.rate[strand] += rate

    def _add_left_disabled(self, gains: _Gains) -> None:
        """A channel left disabled is a failure that the usual tests reveal, gained in one step."""
        hardware, found_at_once = self._hardware, self._ceaseless & USUAL
        for index, lane in enumerate(self._timeline.lanes):
            if lane.disabled is not None and (hardware.mrt or not found_at_once):
                chances = np.zeros(KINDS)
                chances[PARTIAL] = hardware.left_disabled_per_partial_test
                chances[[PROOF, RENEWAL]] = hardware.left_disabled_per_proof_test
                step = -np.log1p(-chances)[lane.events.kind]
                gains[USUAL][index] += so_far(self._timeline.place(lane.disabled - 1, step))
                if found_at_once:
                    gains[USUAL][index] -= so_far(self._timeline.place(lane.repaired - 1, step))

    def _add_unrevealed(self, start: Floats, gains: _Gains) -> None:
        """Add each slice's hazard since the last event that revealed it and has been repaired."""
        timeline, lanes = self._timeline, self._lanes
        for kinds in list(gains):
            total = gains.pop(kinds)
            # For each event of a lane, the breakpoint of the last one that revealed the slice.
            every, lasts = kinds == timeline.kinds, []
            for lane in () if kinds & self._ceaseless else timeline.lanes:
                lasts.append(lane.happens if every else lane.happens[lane.events.latest(kinds)])
            if self._common and lanes > 1:
                # A common failure lasts until K channels have been tested.
                mean = total.sum(axis=0) / lanes
                if lasts:
                    each = (
                        mean.take(at).take(timeline.latest(i, True)) for i, at in enumerate(lasts)
                    )
                    mean -= _kth_highest(list(each), self._voting.required)
                start[-1] += mean
            for strand, index in enumerate(self._lane_of if lasts else ()):
                total[strand] -= total[strand].take(lasts[index]).take(timeline.latest(index, True))
            start[: self._own] += total
        if lanes == 1:
            self._with_common(start)

    @property
    def rough(self) -> Flags | bool:
        """The segments that start with a new unit whose hazard is a fractional power of its age."""
        rough: Flags | bool = False
        for term in self._terms.values():
            if term.age is not None and term.law.shape % 1 and not term.law.weibull_ages[0]:
                rough = rough | (term.age < self.width / 8)
        return rough

    def mixer(self) -> Callable[[Floats], "Exposure"]:
        """From weights to the exposures that they mix.

        The variants must be ``ingredients``, all under one schedule.
        """
        start = self._start.reshape(self._shape).copy()
        start[:, 2::2] -= start[:, :1]
        start[:, 3::2] -= start[:, 1:2]

        def mixed(weights: Floats) -> Exposure:
            new, each_row = copy(self), (len(weights), 1)
            new.width = np.tile(self.width[0], each_row)
            new._start = (weights @ start).reshape(len(start), -1)
            new._detected = weights @ self._detected
            new._terms = {
                key: _Term(
                    term.law,
                    None if term.age is None else np.tile(term.age[0], each_row),
                    weights @ term.slope,
                    None if term.rate is None else weights @ term.rate,
                )
                for key, term in self._terms.items()
            }
            return new

        return mixed

    def renewed(self, segments: Ints, real: Flags, born: Ints) -> "Exposure":
        """For PFD in each row of consecutive segments, had a renewal come at its start.

        The row must end before that renewal's repairs do, and before the first test after it.
        Only the ``real`` segments keep their length. ``born`` is the first segment of its schedule.
        """
        new = copy(self)
        new.width, new._terms = self.width.take(segments) * real, {}
        start = self._start.take(segments, axis=1)
        for key, term in self._terms.items():
            slopes = term.slope.reshape(len(start), -1)
            slope = slopes.take(born, axis=1)[:, :, None].repeat(segments.shape[1], axis=2)
            young = old = None
            if term.age is not None:
                young, old = so_far(new.width), term.age.take(segments)
            start += so_far(slope * _growth(term.law, young, new.width))
            start -= so_far(slopes.take(segments, axis=1) * _growth(term.law, old, new.width))
            new._terms[key] = _Term(term.law, young, slope, None)
        new._start = np.maximum(start, 0).reshape(len(start), -1)
        return new

    def _exposures(self, segments: Ints, elapsed: Floats) -> Floats:
        """Each strand's exposure. A lane's takes in the votes inside it."""
        exposure = self._start.take(segments, axis=1)[:, None]
        for term in self._terms.values():
            age, slope = term.at(segments, term.slope)
            gained = slope * _growth(term.law, age, elapsed)
            gained += exposure
            exposure = gained
        for strand, part in self._inner.items():
            exposure[self._lane_of[strand]] += as_exposure(part.voting, exposure[strand, None])
        return exposure

    def _down(self, segments: Ints, moments: Moments) -> Floats:
        """The chance that each strand is down."""
        term, *others = self._terms.values()
        if others or term.age is not None or self._inner or moments.start is not None:
            return chance_down(self._exposures(segments, moments.elapsed))
        rise = term.at(segments, term.slope)[1][:, 0] * moments.span
        return chance_down_rising(self._start.take(segments, axis=1), rise, moments.shares)

    def _or_common(self, pfd: Floats, down: Floats) -> Floats:
        if self._common:
            common = 1 - pfd
            common *= down[-1]
            pfd = np.add(pfd, common, out=common)
        return pfd

    def pfd(self, segments: Ints, moments: Moments) -> Floats:
        """PFD at some moments in the given segments, which run along its last axis."""
        down = self._down(segments, moments)
        return self._or_common(vote_lost(self._voting, down[: self._lanes]), down)

    def tails(self, segments: Ints, moments: Moments) -> Floats:
        """As ``pfd``, if 1, 2 and so on up to N - K + 1 channels down lost the vote."""
        down = self._down(segments, moments)
        each = np.broadcast_to(down[: self._lanes], (self._voting.channels, *down.shape[1:]))
        return self._or_common(at_least(each, 1, self._voting.fault_tolerance + 1), down)

    def single_failures(self) -> Floats:
        """The failures in each segment that need no other to lose the function."""
        width, weights = self.width, np.zeros(self._shape[0])
        if not self._voting.fault_tolerance:
            weights[: self._lanes] = self._voting.channels / self._lanes
        weights[self._own :] = 1
        total = np.tensordot(weights, self._detected, 1) * width
        for term in self._terms.values():
            if term.rate is not None:
                total += np.tensordot(weights, term.rate, 1) * _growth(term.law, term.age, width)
        return np.asarray(total)

    def last_failures(self, segments: Ints, elapsed: Floats) -> Floats:
        """The rate of those that lose it since others are down, given that it works."""
        exposure, lanes = self._exposures(segments, elapsed), self._lanes
        rows = segments // len(self.width[0])
        rate = np.zeros(exposure.shape)
        rate += self._detected[:, None, rows % self._detected.shape[1], 0]
        for term in self._terms.values():
            if term.rate is not None:
                age, own = term.at(segments, term.rate)
                rate += own if age is None else own * term.law.rate(age + elapsed + _JUST_BORN)
        if not self._voting.fault_tolerance:
            rate[:lanes] = 0
        for strand, part in self._inner.items():
            unit = exposure[strand, None], rate[strand, None]
            rate[self._lane_of[strand]] += rate_of_loss(part.voting, *unit)
        return rate_of_loss(self._voting, exposure[:lanes], rate[:lanes])
