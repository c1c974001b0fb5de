"""El-Sayed: partial tests take an actuator from SIL 1 to SIL 2, and leave its SFF alone."""

from collections.abc import Iterator
from dataclasses import replace

from objectives.architecture import safe_failure_fraction, sil_by_architecture
from objectives.equipment import Device, Equipment
from objectives.sil import LOW_DEMAND
from pfdavg import iec
from pfdavg.hardware import Component, Hardware
from pfdavg.model import Model
from pfdavg.schedule import YEAR, Schedule
from sifopt.published.check import Check

SOURCE = "El-Sayed, Will a Partial Valve Stroke Testing Lead to a Higher SIL?"

ACTUATOR = Component(2.51e-6, lambda_dd=7.84e-7, lambda_s=7.068e-5, partial_test_coverage=0.9)
HARDWARE = Hardware(1, ((ACTUATOR,),), mttr=24.0, mrt=24.0, partial_test_unavailability=3.8e-4)
PARTIAL_INTERVAL = 2920.0
#: The partial test interval, the printed PFDavg and the printed SIL of each table.
TABLES = {
    "Table 5, no partial test": (None, 1.11e-2, 1),
    "Table 6, partial tests": (PARTIAL_INTERVAL, 4.45e-3, 2),
}
#: The mechanical part of Table 4, which has no repair time.
MECHANICAL = Hardware(1, ((Component(2.42e-6),),))

_THREE_DIGITS = "Three digits."
_WHOLE = "A SIL is a whole number."


def pfd_avg(hardware: Hardware, partial_interval: float | None, model: Model = iec.MODEL) -> float:
    """PFDavg under a yearly proof test."""
    return float(model.figures(hardware, [Schedule(YEAR, partial_interval)], YEAR).pfd_avg[0])


def route_1h_sil(partial_tests: bool) -> int:
    """The highest SIL that one such type B actuator may claim."""
    equipment = Equipment(
        HARDWARE, ((Device("Actuator", ACTUATOR, type="B"),),), hardware_route="1H"
    )
    return sil_by_architecture(equipment, partial_tests)


def checks() -> Iterator[Check]:
    """Tables 5 and 6 by the ``iec`` model and route 1H, and two figures as corrected."""
    for name, (interval, printed, sil) in TABLES.items():
        ours = pfd_avg(HARDWARE, interval)
        reason = (5e-5 / printed, _THREE_DIGITS)
        if interval:
            reason = (
                7e-3,
                "Eq. 2 drops detected failures and the repair of what only a proof test reveals, "
                "together 0.56 %; three digits add 0.11 %.",
            )
        yield Check(f"{name}: PFDavg (iec)", printed, ours, *reason)
        yield Check(f"{name}: SIL by PFD (iec)", sil, LOW_DEMAND.sil(ours), 0, _WHOLE)
        yield Check(f"{name}: SIL by route 1H", 2, route_1h_sil(bool(interval)), 0, _WHOLE)
        part = ACTUATOR if interval else replace(ACTUATOR, partial_test_coverage=0.0)
        fraction = safe_failure_fraction(part)
        yield Check(f"{name}: SFF", 0.9661, fraction, 5e-5 / 0.9661, "Four digits.")

    # With no repair time at all, the model is Eq. 2 term for term.
    ours = pfd_avg(replace(HARDWARE, mttr=0.0, mrt=0.0), PARTIAL_INTERVAL)
    figure = "Table 6, recomputed at the stated MRT of 0 (iec)"
    yield Check(figure, 4.40e-3, ours, 5e-6 / 4.40e-3, _THREE_DIGITS)
    figure = "Table 4, mechanical part, corrected from 2.41e-2 (iec)"
    yield Check(figure, 1.06e-2, pfd_avg(MECHANICAL, None), 5e-5 / 1.06e-2, _THREE_DIGITS)
