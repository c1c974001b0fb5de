"""The limits of testing for each subsystem of a design."""

from dataclasses import dataclass, field

from objectives.equipment import Setting
from objectives.limits import (
    TestingLimits,
    floor_setter,
    further_test_limits,
    limits_of_testing,
    partial_test_curve,
)
from pfdavg.schedule import DAY, RENEWAL
from sifopt import words
from sifopt.scoring.design import Design, Record, SubsystemDesign, option_of

_SHORTEST_DRAWN = 2 * DAY
_NO_GAIN = 1 - 1e-9


@dataclass(frozen=True)
class FurtherTestLimits(Record):
    """What one further test is worth to its subsystem, in PFDavg, or in high demand PFH."""

    name: str
    without_it: float
    floor: float  #: the partial test floor, with this test done without pause too


@dataclass(frozen=True)
class SubsystemLimits(TestingLimits, Record):
    """One subsystem's limits."""

    name: str
    floor_set_by: str | None  #: the event that most of the partial test floor waits for
    best_further_test: str | None  #: the one that could lower that floor most
    further_tests: tuple[FurtherTestLimits, ...]

    @property
    def judged(self) -> tuple[float, float, float]:
        """PFDavg or PFH without partial tests, at their floor, and at the floor of all tests."""
        measure = "pfd" if self.pfh_partial_test_floor is None else "pfh"
        ends = ("without_partial_tests", "partial_test_floor", "proof_test_floor")
        without, partial, proof = (getattr(self, f"{measure}_{end}") for end in ends)
        return without, partial, proof

    @property
    def helped(self) -> bool:
        """Whether any partial test can lower its PFD or PFH."""
        return self.judged[1] < self.judged[0] * _NO_GAIN


@dataclass(frozen=True)
class Limits(Record):
    """``design`` says whose limits they are: "recommended", "current" or "lowest-pfd"."""

    design: str
    subsystems: tuple[SubsystemLimits, ...]
    _subject: Design = field(repr=False, compare=False)


def subject_of(limits: Limits) -> Design:
    """The design that the limits are of."""
    return limits._subject


def _of_subsystem(setting: Setting, part: SubsystemDesign) -> SubsystemLimits:
    equipment, schedule = option_of(part)
    subject = setting.model, equipment.hardware, schedule, setting.mission
    limits, setter = limits_of_testing(*subject), floor_setter(*subject)
    further = tuple(
        FurtherTestLimits(each.name, *further_test_limits(*subject, each.kind))
        for each in equipment.tests
    )
    floor = getattr(limits, f"{setting.mode.name.lower()}_partial_test_floor")
    best = min(further, key=lambda each: each.floor, default=None)
    names = equipment.event_names | {t.kind: words.own_name(t.name) for t in equipment.tests}
    if schedule.service_life(setting.mission) >= setting.mission:
        names = names | {RENEWAL: "mission's end"}
    return SubsystemLimits(
        **vars(limits),
        name=part.name,
        floor_set_by=None if setter is None else names[setter],
        best_further_test=best.name if best and best.floor < floor * _NO_GAIN else None,
        further_tests=further,
    )


def limits_of(setting: Setting, design: Design, which: str) -> Limits:
    """The limits of each subsystem, with its other decisions held as the design has them."""
    parts = (_of_subsystem(setting.analytic, part) for part in design.subsystems)
    return Limits(which, tuple(parts), design)


def returns_curve(
    setting: Setting, part: SubsystemDesign, limits: TestingLimits
) -> tuple[list[float], list[float]]:
    """Partial test intervals in days, reaching past the knee and the best, and PFDavg or PFH."""
    equipment, schedule = option_of(part)
    setting = setting.analytic
    marks = limits.knee_partial_test_interval_h, limits.best_partial_test_interval_h
    own = part.partial_test_interval_h or _SHORTEST_DRAWN
    shortest = min(_SHORTEST_DRAWN, own, *(mark / 3 for mark in marks if mark))
    hours, pfds = partial_test_curve(
        setting.model, equipment.hardware, schedule, setting.mission, shortest
    )
    return [each / DAY for each in hours], pfds


def most_helped(limits: Limits, most: int = 4) -> list[tuple[SubsystemDesign, SubsystemLimits]]:
    """The subsystems whose PFD partial tests can lower, from the greatest gain."""
    helped = [
        (part, own)
        for part, own in zip(limits._subject.subsystems, limits.subsystems, strict=True)
        if own.helped
    ]
    helped.sort(key=lambda pair: pair[1].judged[1] - pair[1].judged[0])
    return helped[:most]
