"""Mostia: how much risk reduction partial tests can buy for a valve and its solenoid."""

from collections.abc import Iterator, Sequence

from objectives.limits import TestingLimits, limits_of_testing
from pfdavg import iec
from pfdavg.arrays import Floats
from pfdavg.hardware import Channel, Component, Hardware
from pfdavg.model import Model
from pfdavg.schedule import CONTINUOUS, YEAR, Schedule
from sifopt.published.check import Check

SOURCE = "Mostia, Partial Stroke Testing: Simple or Not?"

#: Table I: a ball valve and a solenoid.
TRAIN = (
    Component(1.18e-2 / YEAR, partial_test_coverage=0.65),
    Component(2.1e-2 / YEAR, partial_test_coverage=0.99),
)
_RATE = sum(part.lambda_du for part in TRAIN)
#: The train as one part, at the composite coverage that the article prints.
ROUNDED = (Component(_RATE, partial_test_coverage=0.87),)

PARTIAL_INTERVALS = {
    "monthly": YEAR / 12,
    "26 a year": YEAR / 26,
    "52 a year": YEAR / 52,
    "daily": YEAR / 365,
    "limit": CONTINUOUS,
}
#: The risk reduction factors of Figs. 1 to 3, by years between full tests.
PRINTED_RRF = {
    5: {"monthly": 85, "26 a year": 90, "52 a year": 92, "limit": 95},
    3: {"monthly": 133, "26 a year": 145, "52 a year": 151, "limit": 158},
    1: {"26 a year": 375, "52 a year": 418, "daily": 464, "limit": 473},
}
#: The most that each coverage can gain, in PFD or in proof interval.
PRINTED_CAPS = {0.7: 3.3, 0.8: 5.0, 0.9: 10.0}

_READINGS = {
    "87 %": (
        ROUNDED,
        0.015,
        "A whole number near 85 is good to 0.6 %, and the printed limits imply a coverage of "
        "87.1 %, which is worth 0.9 %.",
    ),
    "Table I": (
        TRAIN,
        0.031,
        "Table I gives a coverage of 86.8 %, which lowers the limit 1.8 % from that at 87 %, "
        "itself up to 1.3 % below print.",
    ),
}


def risk_reduction(
    channel: Channel, years: float, partial_intervals: Sequence[float], model: Model = iec.MODEL
) -> Floats:
    """The RRF at each partial test interval, with a full test every ``years``."""
    schedules = [Schedule(years * YEAR, each) for each in partial_intervals]
    return 1 / model.figures(Hardware(1, (channel,)), schedules, years * YEAR).pfd_avg


def caps(coverage: float) -> tuple[float, float]:
    """The most that this coverage divides PFD by, and multiplies a yearly proof interval by."""
    limits = _limits((Component(_RATE, partial_test_coverage=coverage),))
    gain = limits.pfd_without_partial_tests / limits.pfd_partial_test_floor
    return gain, limits.max_proof_interval_extension or float("inf")


def _limits(channel: Channel) -> TestingLimits:
    return limits_of_testing(iec.MODEL, Hardware(1, (channel,)), Schedule(YEAR), YEAR)


def checks() -> Iterator[Check]:
    """The composite coverage, every quoted RRF, and the caps, by the ``iec`` model."""
    limits = _limits(TRAIN)
    coverage = 1 - limits.pfd_partial_test_floor / limits.pfd_without_partial_tests
    yield Check("Composite coverage (iec)", 0.87, coverage, 0.005 / 0.87, "Printed to two digits.")

    for reading, (channel, tolerance, why) in _READINGS.items():
        for years, row in PRINTED_RRF.items():
            ours = risk_reduction(channel, years, [PARTIAL_INTERVALS[name] for name in row])
            for (name, printed), rrf in zip(row.items(), ours.tolist(), strict=True):
                figure = f"RRF, {years} y, {name}, coverage from {reading} (iec)"
                yield Check(figure, printed, rrf, tolerance, why)

    for coverage, printed_cap in PRINTED_CAPS.items():
        reason = (
            (1e-4, "The figure is exact, and the limits of testing are found to 0.01 %.")
            if printed_cap.is_integer()
            else (0.05 / printed_cap, "10/3 is given to two digits.")
        )
        for name, cap in zip(("PFD gain", "interval extension"), caps(coverage), strict=True):
            yield Check(f"Most {name} at {100 * coverage:.0f} % (iec)", printed_cap, cap, *reason)
