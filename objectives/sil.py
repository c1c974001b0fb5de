"""The SIL that a design attains: by its PFD, by its architecture, and against a target."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from objectives.equipment import Equipment, Route
from objectives.ties import significant
from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.hardware import Component, Hardware

#: SIL 1 to 4 need a PFD below these.
PFD_BOUNDS = (1e-1, 1e-2, 1e-3, 1e-4)
HIGHEST_SIL = len(PFD_BOUNDS)

_SFF_STEPS = (0.6, 0.9, 0.99)
#: Route 1H of IEC 61508-2: the highest SIL by type, SFF band and fault tolerance 0, 1, 2.
_ROUTE_1H = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}


def sil_by_pfd(pfd: ArrayLike) -> Ints:
    """The SIL band of a PFD. A PFD on a bound is in the worse band.

    >>> sil_by_pfd([0.5, 1e-3, 9.9e-4]).tolist()
    [0, 2, 3]
    """
    return np.asarray((significant(pfd)[..., None] < significant(PFD_BOUNDS)).sum(axis=-1))


def safe_failure_fraction(component: Component) -> float:
    """Safe and detected failures as a share of all. Partial tests earn no credit.

    Failure by way of degradation counts as dangerous undetected, at one over its mean time.
    """
    undetected = component.lambda_du + component.degraded_failure_rate
    harmless = component.lambda_s + component.lambda_dd
    return harmless / (harmless + undetected) if undetected else 1.0


def sil_by_architecture(
    equipment: Equipment, route: Route, partial_tests: bool, drawn: Hardware | None = None
) -> int:
    """The highest SIL that fault tolerance allows, at the stated or the ``drawn`` rates."""
    tolerance = min(equipment.hardware.voting.fault_tolerance, 2)
    if route == "none":
        return HIGHEST_SIL
    if route != "1H":
        return 2 + tolerance
    complex_tester = partial_tests and equipment.partial_test_equipment_type == "B"
    return min(
        _ROUTE_1H["A" if device.type == "A" and not complex_tester else "B"][
            bisect_right(_SFF_STEPS, round(safe_failure_fraction(component), 12))
        ][tolerance]
        for devices, components in zip(
            equipment.channels, (drawn or equipment.hardware).channels, strict=True
        )
        for device, component in zip(devices, components, strict=True)
    )


def systematic_capability(equipment: Equipment) -> int:
    """The lowest stated systematic capability; the highest SIL where none is stated."""
    return min(device.systematic_capability or HIGHEST_SIL for device in equipment.devices)


@dataclass(frozen=True)
class Target:
    """What a design must attain. ``sil`` is 0 where only a PFD is asked for."""

    sil: int = 0
    pfd: float | None = None
    required_margin: float = 0.0

    @property
    def allowed_pfd(self) -> float:
        """The stricter of the target PFD and the target SIL's bound."""
        return min(self.pfd or 1.0, PFD_BOUNDS[self.sil - 1] if self.sil else 1.0)

    @property
    def pfd_limit(self) -> float:
        """A PFD must be below this to leave the required margin."""
        return self.allowed_pfd / (1 + self.required_margin)

    def margin(self, pfd: ArrayLike) -> Floats:
        """The allowed PFD over the PFD, less 1. Infinite for a PFD of 0."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self.allowed_pfd / np.asarray(pfd, float) - 1)

    def met(self, pfd: ArrayLike, sil: ArrayLike) -> Flags:
        """Whether the SIL is attained with more than the required margin."""
        return (np.asarray(sil) >= self.sil) & (significant(pfd) < significant(self.pfd_limit))
