"""The limits of testing: what no amount of it removes, and where more stops paying."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil, inf

import numpy as np

from objectives.bisection import Trials, last_true
from objectives.layers import longest_wait
from pfdavg.hardware import Component, Hardware
from pfdavg.model import Figures, Model
from pfdavg.models import model_named
from pfdavg.schedule import CONTINUOUS, REPLACEMENT, Schedule

_KNEE_SHARE = 0.9
#: The knee and the best interval are sought down to this many partial tests in a mission.
_MOST_TESTS = 100_000
_LONGEST_EXTENSION = 1024.0
_STEP_DOWN = 0.75
_NO_GAIN = 1 - 1e-9


@dataclass(frozen=True)
class TestingLimits:
    """One subsystem's limits, with its other decisions held. None where there is no such point.

    In high demand, all but the ``pfd_`` figures go by PFH.
    """

    __test__ = False  # not a pytest class

    pfd_without_partial_tests: float
    pfd_partial_test_floor: float
    partial_test_floor_ratio: float | None
    pfd_proof_test_floor: float
    max_proof_interval_extension: float | None
    knee_partial_test_interval_h: float | None
    best_partial_test_interval_h: float | None
    proof_interval_gain: float | None
    pfh_without_partial_tests: float | None
    pfh_partial_test_floor: float | None
    pfh_proof_test_floor: float | None


def _harmless(hardware: Hardware, proof_tests_too: bool = False) -> Hardware:
    """The hardware with partial tests, and perhaps all other tests, that do no damage."""
    keep = 0.0 if proof_tests_too else 1.0

    def unworn(part: Component) -> Component:
        wear = keep * part.wear_per_proof_test
        further = tuple(each._replace(wear=keep * each.wear) for each in part.further_tests)
        return replace(
            part, wear_per_partial_test=0.0, wear_per_proof_test=wear, further_tests=further
        )

    return replace(
        hardware.with_each_component(unworn),
        left_disabled_per_partial_test=0.0,
        left_disabled_per_proof_test=keep * hardware.left_disabled_per_proof_test,
        bypass_per_proof_test=keep * hardware.bypass_per_proof_test,
    )


@dataclass(frozen=True)
class _Subject:
    model: Model
    hardware: Hardware
    schedule: Schedule
    mission: float

    def figures(self) -> Figures:
        return self.model.figures(self.hardware, [self.schedule], self.mission)

    def pfd(self) -> float:
        """PFDavg, or in high demand PFH."""
        return float(self.figures().mean(self.hardware)[0])

    def every(self, interval: float | None) -> "_Subject":
        return replace(self, schedule=self.schedule.with_partial_interval(interval))

    def trials(self, at: Callable[[float], Schedule]) -> Trials:
        return Trials(self.model, self.hardware, at, self.mission)

    @property
    def span(self) -> float:
        return self.schedule.longest_proof_interval(self.mission)


def _best_interval(subject: _Subject) -> tuple[float, float]:
    """The even division of the proof interval with the lowest PFD, and that PFD."""
    # With N staggered channels PFD zigzags, as their partial tests interleave or coincide. So
    # divisions are taken N at a time, and the best of each group changes smoothly.
    group = len(subject.hardware.channels) if subject.schedule.staggered else 1
    most = max(1, int(_MOST_TESTS * subject.span / subject.mission / group))

    every = subject.trials(subject.schedule.with_partial_interval)

    def best_of(number: int, *likely: int) -> tuple[float, float]:
        numbers = (each for each in (number, *likely) if each == number or each <= most)
        intervals = [subject.span / (group * n - back) for n in numbers for back in range(group)]
        return min((every(interval, intervals[1:]), interval) for interval in intervals[:group])

    # Partial tests that fall on further tests gain little, so a rise before those may not last.
    further = [hours for kind, hours in subject.schedule.others if kind < REPLACEMENT]
    past = 2 * subject.span / min(further, default=inf) / group
    tried = [1, 2]
    while (high := tried[-1]) < most and (
        high < past or best_of(high, 2 * high, 4 * high, 8 * high)[0] < best_of(high // 2)[0]
    ):
        tried.append(2 * high)
    middle = min(tried[:-1], key=best_of)
    low, high = max(1, middle // 2), min(2 * middle, most)
    while low < high:
        middle = (low + high) // 2
        falling = best_of(middle + 1, middle)[0] < best_of(middle)[0]
        low, high = (middle + 1, high) if falling else (low, middle)
    pfd, interval = min(map(best_of, (low, *tried[: -1 if further else 0])))
    return interval, pfd


def pfd_at_knee(first: float, lowest: float) -> float:
    """The PFD that has nine tenths of the risk reduction gained from ``first`` to ``lowest``."""
    return lowest / (_KNEE_SHARE + (1 - _KNEE_SHARE) * lowest / first)


def _knee(subject: _Subject, without: float, lowest: float, best: float | None) -> float | None:
    if not 0 < lowest < without * _NO_GAIN:
        return None
    enough = pfd_at_knee(without, lowest)

    every = subject.trials(subject.schedule.with_partial_interval)

    def gains(interval: float, likely: Iterable[float] = ()) -> bool:
        return every(interval, likely) <= enough

    if best is not None:
        return last_true(gains, best, subject.span)
    interval = subject.span / 2
    while not gains(interval):
        interval /= 2
        if subject.mission / interval > _MOST_TESTS:
            return None
    return last_true(gains, interval, 2 * interval)


def _stretched(subject: _Subject, factor: float) -> float:
    """PFD with the proof interval stretched, free of the flattery of a short last interval."""
    schedule, mission, span = subject.schedule, subject.mission, factor * subject.span
    life = schedule.service_life(mission)

    def pfd(interval: float, time: float = mission) -> float:
        times = tuple(factor * each for each in schedule.proof_test_times)
        longer = replace(schedule, proof_test_interval=interval, proof_test_times=times)
        return replace(subject, schedule=longer, mission=time).pfd()

    if subject.hardware.renewed_by_proof_test and not (
        schedule.overhaul_interval or schedule.others
    ):
        return pfd(
            span,
            factor * mission
            if schedule.proof_test_times
            else span * ceil(mission / subject.span - 1e-9),
        )
    if span >= life or schedule.proof_test_times:
        return pfd(span, max(mission, span))
    # Between the two nearest intervals that divide the time between renewals evenly.
    shorter, longer = life / (int(life / span) + 1), life / int(life / span)
    return float(np.interp(span, [shorter, longer], [pfd(shorter), pfd(longer)]))


def _extension(floor: _Subject, untested: _Subject) -> float | None:
    """How far the proof interval stretches, under ceaseless partial tests, at equal PFD."""
    schedule, without = floor.schedule, _stretched(untested, 1.0)

    def holds(factor: float, likely: Iterable[float] = ()) -> bool:
        return _stretched(floor, factor) <= without

    # An overhaul includes a proof test, so no interval can outlast it.
    overhaul = schedule.overhaul_interval
    most = overhaul / floor.span if overhaul else _LONGEST_EXTENSION
    factor = 1.0
    while holds(higher := min(2 * factor, most)):
        if higher == most:
            return most if overhaul else None
        factor = higher
    return last_true(holds, factor, higher)


def _interval_gain(subject: _Subject, proof_floor: float) -> float | None:
    """The proof interval over the longest that gives the same PFD with no partial tests."""
    schedule, mission = subject.schedule, subject.mission
    if not schedule.has_partial_tests(mission) or (pfd := subject.pfd()) * _NO_GAIN <= proof_floor:
        return None
    even = replace(schedule.with_partial_interval(None), proof_test_times=())
    bare = subject.trials(lambda interval: replace(even, proof_test_interval=interval))

    def holds(interval: float, likely: Iterable[float]) -> bool:
        return bare(interval, likely) * _NO_GAIN <= pfd

    def below(interval: float) -> Iterator[float]:
        for _ in range(15):
            yield (interval := interval * _STEP_DOWN)

    # Where tests do harm, PFD rises again at short intervals. So start from the longest.
    interval = schedule.service_life(mission)
    if holds(interval, below(interval)):
        return subject.span / interval if pfd * _NO_GAIN <= bare(interval) else None
    while not holds(shorter := interval * _STEP_DOWN, below(shorter)):
        if mission / (interval := shorter) > _MOST_TESTS / 10:
            return None
    return subject.span / last_true(holds, shorter, interval)


def _able(model: Model, hardware: Hardware, schedule: Schedule) -> Model:
    """The exact model stands in for one that lacks a further test which the design leaves out."""
    exact = model_named("exact")
    lacks = "test" in model.refusals(hardware, schedule) and not exact.refusals(hardware, schedule)
    return exact if lacks else model


def proof_test_floor(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float
) -> Figures:
    """What ceaseless, harmless proof and further tests leave: what they all miss, and repairs."""
    others = dict(schedule.others)
    others |= {each.kind: CONTINUOUS for part in hardware.components for each in part.further_tests}
    ceaseless = Schedule(
        CONTINUOUS, overhaul_interval=schedule.overhaul_interval, others=tuple(others.items())
    )
    harmless = _harmless(hardware, proof_tests_too=True)
    return _able(model, harmless, ceaseless).figures(harmless, [ceaseless], mission)


def limits_of_testing(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float
) -> TestingLimits:
    """Both floors, the longest stretch of the proof interval, the knee and the best interval."""
    subject = _Subject(model.remembering(), hardware, schedule, mission)
    ceaseless = replace(subject.every(CONTINUOUS), hardware=_harmless(hardware))
    three = (
        subject.every(None).figures(),
        ceaseless.figures(),
        proof_test_floor(model, hardware, schedule, mission),
    )
    without, floor, proof_floor = (float(each.mean(hardware)[0]) for each in three)
    pfds = [float(each.pfd_avg[0]) for each in three]
    pfhs = (without, floor, proof_floor) if hardware.high_demand else (None, None, None)
    best, lowest = (None, floor) if ceaseless.hardware == hardware else _best_interval(subject)
    return TestingLimits(
        pfd_without_partial_tests=pfds[0],
        pfd_partial_test_floor=pfds[1],
        partial_test_floor_ratio=floor / without if without else None,
        pfd_proof_test_floor=pfds[2],
        max_proof_interval_extension=(
            _extension(ceaseless, subject.every(None)) if floor < without * _NO_GAIN else 1.0
        ),
        knee_partial_test_interval_h=_knee(subject, without, lowest, best),
        best_partial_test_interval_h=best,
        proof_interval_gain=_interval_gain(subject, proof_floor),
        pfh_without_partial_tests=pfhs[0],
        pfh_partial_test_floor=pfhs[1],
        pfh_proof_test_floor=pfhs[2],
    )


def floor_setter(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float
) -> int | None:
    """The kind of event that most of the partial test floor waits for."""
    if hardware.high_demand and not hardware.has_spares:
        return None  # its PFH is its rate of failing, however soon a failure is found
    return longest_wait(
        model, _harmless(hardware), schedule.with_partial_interval(CONTINUOUS), mission
    )


def further_test_limits(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float, kind: int
) -> tuple[float, float]:
    """The design without one further test, and the partial test floor with it ceaseless too."""

    def unworn(part: Component) -> Component:
        tests = (e._replace(wear=0.0) if e.kind == kind else e for e in part.further_tests)
        return replace(part, further_tests=tuple(tests))

    without = _Subject(model, hardware, schedule.with_other(kind, None), mission)
    harmless = _harmless(hardware).with_each_component(unworn)
    tested = schedule.with_other(kind, CONTINUOUS)
    ceaseless = _Subject(_able(model, harmless, tested), harmless, tested, mission)
    return without.pfd(), ceaseless.every(CONTINUOUS).pfd()


def partial_test_curve(
    model: Model, hardware: Hardware, schedule: Schedule, mission: float, shortest: float
) -> tuple[list[float], list[float]]:
    """Partial test intervals from ``shortest`` to the proof interval, and the mean at each."""
    span = schedule.longest_proof_interval(mission)
    most = max(span / max(shortest, mission / _MOST_TESTS), 2)
    intervals = (span / np.unique(np.geomspace(1, most, 48).round()))[::-1].tolist()
    schedules = [schedule.with_partial_interval(each) for each in intervals]
    return intervals, model.figures(hardware, schedules, mission).mean(hardware).tolist()
