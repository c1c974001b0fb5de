"""IEC 61508-6:2010, Annex B: worked figures of PFDavg and PFH, as quoted by others."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor, log10

from pfdavg import iec
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import YEAR, Schedule
from sifopt.published.check import Check

SOURCE = "IEC 61508-6:2010, Annex B (second-hand)"

_REPAIR = 8.0
_PLAN = Schedule(YEAR, overhaul_interval=10 * YEAR)


def _voted(
    part: Component, required: int, channels: int, beta: float = 0.0, beta_d: float = 0.0
) -> Hardware:
    return Hardware(required, ((part,),) * channels, beta, beta_d, mttr=_REPAIR, mrt=_REPAIR)


#: The hardware, the printed PFDavg, and half a unit of its last digit.
_CASES = {
    "B.3.2.4, 2oo3 sensors": (
        _voted(Component(0.25e-6, lambda_dd=2.25e-6), 2, 3, beta=0.2, beta_d=0.1),
        2.3e-4,
        5e-6,
    ),
    "B.3.2.4, 1oo1 vent valve": (_voted(Component(1e-6, lambda_dd=1.5e-6), 1, 1), 4.4e-3, 5e-5),
    "Table B.9, 1oo2, perfect proof test": (
        _voted(Component(5e-6), 1, 2, beta=0.1, beta_d=0.05),
        2.7e-3,
        5e-5,
    ),
    "Table B.9, 1oo2, 90 % proof test": (
        _voted(Component(5e-6, proof_test_coverage=0.9), 1, 2, beta=0.1, beta_d=0.05),
        6.0e-3,
        5e-5,
    ),
}

#: Table B.13: K, N, λD, diagnostic coverage, β, β_D and the printed PFH.
_PFH_CELLS = (
    (1, 1, 5e-7, 0.6, 0.0, 0.0, 2.0e-7),
    (1, 2, 5e-7, 0.9, 0.02, 0.01, 1.0e-9),
    (2, 3, 2.5e-6, 0.6, 0.02, 0.01, 4.6e-8),
    (2, 3, 2.5e-5, 0.6, 0.1, 0.05, 3.2e-6),
    (1, 3, 2.5e-5, 0.99, 0.02, 0.01, 5.0e-9),
)


def _high_demand() -> Iterator[Check]:
    for required, channels, rate, coverage, beta, beta_d, printed in _PFH_CELLS:
        part = Component((1 - coverage) * rate, lambda_dd_tripping=coverage * rate)
        hardware = replace(_voted(part, required, channels, beta, beta_d), high_demand=True)
        yield Check(
            f"Table B.13, PFH of {hardware.voting} at {rate:g} /h (iec)",
            printed,
            float(iec.figures(hardware, [_PLAN], 10 * YEAR).pfh[0]),
            0.05 * 10 ** floor(log10(printed)) / printed,
            "Printed to two digits.",
        )


def checks() -> Iterator[Check]:
    """Each figure by the ``iec`` model, which must round to it."""
    for name, (hardware, printed, rounding) in _CASES.items():
        ours = float(iec.figures(hardware, [_PLAN], 10 * YEAR).pfd_avg[0])
        yield Check(f"{name} (iec)", printed, ours, rounding / printed, "Printed to two digits.")
    yield from _high_demand()
