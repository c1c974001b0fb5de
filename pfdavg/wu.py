"""The Weibull approximations for 1oo1 and 1oo2.

Wu, Zhang, Lundteigen, Liu and Zheng, "Reliability assessment for final elements of SISs with time
dependent failures". With H a channel's cumulative hazard and N channels, every formula of theirs
is the mean, from a test at age a to the next, of

    (H(t)^N - H(a)^N) / (1 - H(a)^N).

A proof interval with no partial test takes that of the whole hazard (Eqs. 7, 10, 12 and 15). One
with partial tests adds that of the hazard which they miss, over the whole interval, to that of the
hazard which they reveal, from test to test (Eqs. 21 to 24, with the denominator of the second line
of Eq. 23).
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.events import Calendar, batches
from pfdavg.exact.quadrature import Moments, integrate
from pfdavg.features import HIGH_DEMAND, STRUCTURE, refused
from pfdavg.hardware import Hardware, Voting
from pfdavg.model import Figures, Model
from pfdavg.schedule import CONTINUOUS, INSTANT, PROOF, Schedule

#: Up to this cumulative hazard, the 1oo1 formulas are at most about a tenth too high.
HIGHEST_HAZARD = 0.1

_VOTINGS = (Voting(1, 1), Voting(1, 2))
_BATCH_EVENTS = 50_000
_LACKING = {
    **STRUCTURE,
    **HIGH_DEMAND,
    "beta": "its channels fail independently",
    "beta_d": "its channels fail independently",
    "channels": "its channels are alike",
    "staggered": "it tests both channels at once",
    "lambda_dd": "it has no detected failures",
    "fixed_pfd": "it has no failures that time does not cause",
    "mrt": "its repairs take no time",
    "proof_test_coverage": "its proof tests reveal every failure",
    "wear_per_partial_test": "its hazard depends on age alone",
    "wear_per_proof_test": "its hazard depends on age alone",
    "degradation_rate": "it has no degraded state",
    "partial_test_unavailability": "its partial tests always work",
    "bypass_per_proof_test": "its tests take no time",
    "bypass_scope": "its tests take no time",
    "left_disabled_per_proof_test": "its tests do no harm",
    "left_disabled_per_partial_test": "its tests do no harm",
}


class _Intervals(NamedTuple):
    """The proof intervals of several schedules, in order."""

    row: Ints
    start: Floats
    length: Floats
    pfd: Floats


def _hazards(hardware: Hardware, age: Floats) -> Floats:
    """The cumulative hazard of each component of a channel (rows) at each age (columns)."""
    new = np.zeros_like(age)
    return np.array([part.lambda_du * part.law.gained(new, age) for part in hardware.channels[0]])


def _integrated(
    hardware: Hardware, shares: Floats, start: Floats, end: Floats
) -> tuple[Floats, Floats]:
    """The mean rise of H^N, and H^N at the start, where a floor leaves no closed form."""

    def power(age: Floats) -> Floats:
        return np.tensordot(shares, _hazards(hardware, age), 1) ** len(hardware.channels)

    def rise(rows: Ints, moments: Moments) -> Floats:
        return power(start[rows] + moments.elapsed) - power(start[rows])

    return integrate(rise, (end - start)[None])[0][0] / (end - start), power(start)


def _in_closed_form(
    hardware: Hardware, shares: Floats, start: Floats, end: Floats
) -> tuple[Floats, Floats]:
    """The same for pure Weibull hazards."""
    shapes = [part.weibull_shape for part in hardware.channels[0]]
    at_end = shares[:, None] * _hazards(hardware, end)
    width = (end - start) / end
    with np.errstate(divide="ignore"):
        # Logarithms keep the digits where the tests are close together and the channel is old.
        log_ratio = np.log1p(-width)
    mean, at_start = np.zeros((2, len(end)))
    # H^N multiplies out into powers of age, one for each choice of a component from each channel.
    for parts in product(range(len(shapes)), repeat=len(hardware.channels)):
        power = sum(shapes[each] for each in parts)
        term = prod(at_end[each] for each in parts)
        mean -= term * np.expm1((power + 1) * log_ratio) / ((power + 1) * width)
        at_start += term * np.exp(power * log_ratio)
    return mean - at_start, at_start


def _mean_pfd(hardware: Hardware, shares: Floats, start: Floats, end: Floats) -> Floats:
    """The formula for these shares of the components' hazards, between tests at two ages.

    Where the denominator is no longer positive the formula says nothing, and the answer is 1.
    """
    floored = any(part.law.floored for part in hardware.components)
    rise, at_start = (_integrated if floored else _in_closed_form)(hardware, shares, start, end)
    pfd = np.divide(rise, 1 - at_start, out=np.ones(len(end)), where=at_start < 1)
    return np.asarray(np.clip(pfd, 0, 1))


def _intervals(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> _Intervals:
    if hardware.voting not in _VOTINGS:
        raise ValueError(f"The Wu formulas cover 1oo1 and 1oo2, not {hardware.voting}.")
    events = Calendar(schedules, mission).events(hardware)
    start, end = events.time - events.born(), events.end - events.born()
    first = np.flatnonzero(events.kind >= PROOF)
    last = np.append(first[1:], len(start)) - 1
    row, opens, closes = events.row[first], start[first], end[last]
    length = closes - opens

    coverage = np.array([part.partial_test_coverage for part in hardware.channels[0]], float)
    whole = _mean_pfd(hardware, np.ones_like(coverage), opens, closes)
    missed = _mean_pfd(hardware, 1 - coverage, opens, closes)
    revealed = np.add.reduceat(_mean_pfd(hardware, coverage, start, end) * (end - start), first)
    # Splitting the hazard lowers the 1oo2 figure by itself, so only a real partial test earns it.
    pfd = np.where(last > first, np.minimum(missed + revealed / length, 1), whole)

    ceaseless_partial = np.array([s.partial_test_interval == CONTINUOUS for s in schedules])
    ceaseless_proof = np.array([s.proof_test_interval == CONTINUOUS for s in schedules])
    pfd = np.select([ceaseless_proof[row], ceaseless_partial[row]], [0.0, missed], pfd)
    return _Intervals(row, events.time[first], length, pfd)


def figures(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> Figures:
    """The time-weighted mean and the highest of the proof intervals' figures, for each schedule.

    The paper has no formula for a year or for the peak, so those are NaN.
    """
    mean, worst_interval, whole = np.empty((3, len(schedules)))
    sizes = np.array([each.event_estimate(mission) for each in schedules])
    for rows in batches(sizes, _BATCH_EVENTS):
        row, start, length, pfd = _intervals(hardware, [schedules[each] for each in rows], mission)
        first = np.searchsorted(row, np.arange(len(rows)))
        mean[rows] = np.add.reduceat(pfd * length, first) / np.add.reduceat(length, first)
        ends = np.array([schedules[each].ends_of_whole_cycles(mission)[0] for each in rows])
        whole[rows] = np.add.reduceat(pfd * length * (start < ends[row] - INSTANT), first) / ends
        worst_interval[rows] = np.maximum.reduceat(pfd, first)
    return Figures.of(
        mean, pfd_worst_interval=worst_interval, pfd_whole_cycles=np.maximum(whole, mean)
    )


def by_interval(hardware: Hardware, schedule: Schedule, mission: float) -> Floats:
    """The mean PFD over each proof interval. Age counts from the last overhaul.

    >>> from pfdavg.hardware import Component
    >>> valve = Component(4e-6, weibull_shape=2, reference_age=250_000)
    >>> [f"{pfd:.2e}" for pfd in by_interval(Hardware(1, ((valve,),)), Schedule(8760), 17520)]
    ['4.09e-04', '1.64e-03']
    """
    return _intervals(hardware, [schedule], mission).pfd


def refusals(hardware: Hardware, schedule: Schedule) -> dict[str, str]:
    """The keys in use that the formulas have no term for."""
    found = refused(hardware, schedule, _LACKING)
    if hardware.voting not in _VOTINGS:
        found["voting"] = "it has formulas for 1oo1 and 1oo2 only"
    return found


def _pair_cautions(hardware: Hardware, schedule: Schedule, mission: float) -> Iterator[str]:
    events = Calendar([schedule], mission).events(hardware)
    layers = np.array([part.layers for part in hardware.components])
    if layers[:, :2].any(axis=0).all() and (events.kind < PROOF).any():
        yield (
            "the Wu 1oo2 formulas can fall below the exact figure, to half of it: they leave out "
            "one channel with a failure that a partial test reveals while the other has one that "
            "it misses."
        )
    if (events.time > events.born()).any():
        yield (
            "the Wu 1oo2 formulas square hazards before subtracting them, so after the first test "
            "they can be many times the exact figure, which also distorts the limits of testing."
        )


def cautions(hardware: Hardware, schedule: Schedule, mission: float) -> list[str]:
    """Where the first-order hazard or the 1oo2 formulas mislead."""
    found = []
    hazard = _hazards(hardware, np.array([schedule.service_life(mission)])).sum()
    if hazard > HIGHEST_HAZARD:
        breakdown = " From 1 they break down, and PFD is taken as 1." if hazard >= 1 else ""
        found.append(
            f"a channel's cumulative hazard since renewal reaches {hazard:.3g}, and the Wu "
            f"formulas, which take it for a probability, hold up to {HIGHEST_HAZARD}.{breakdown}"
        )
    if hardware.voting.fault_tolerance:
        found.extend(_pair_cautions(hardware, schedule, mission))
    return found


MODEL = Model(
    "wu",
    "1oo1 or 1oo2 with Weibull hazards, perfect proof tests and no common cause or repair time, "
    f"while a channel's cumulative hazard since renewal is below {HIGHEST_HAZARD}; "
    "for 1oo2 it errs in both directions.",
    figures,
    by_interval,
    refusals,
    cautions,
    has_worst_year=False,
)
