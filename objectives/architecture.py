"""The SIL that hardware allows, whatever its PFD: the routes' tables, and certificates."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from objectives.equipment import Device, ElementType, Equipment, Route
from objectives.sil import HIGHEST_SIL
from pfdavg.hardware import SINGLE, Component, Hardware

SFF_STEPS = (0.6, 0.9, 0.99)
#: What IEC 61508-2, 7.4.4.3.4 asks of a type B element on route 2H.
LEAST_COVERAGE = 0.6
#: Route 1H of IEC 61508-2: the highest SIL by type, SFF band and fault tolerance 0, 1, 2.
_ROUTE_1H = {
    "A": ((1, 2, 3), (2, 3, 4), (3, 4, 4), (3, 4, 4)),
    "B": ((0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 4)),
}


def _undetected(component: Component) -> float:
    """Failure by way of degradation counts as dangerous undetected, at one over its mean time."""
    return component.lambda_du + component.degraded_failure_rate


def safe_failure_fraction(component: Component) -> float:
    """Safe and detected failures as a share of all. Partial tests earn no credit."""
    undetected, harmless = _undetected(component), component.lambda_s + component.detected_rate
    return harmless / (harmless + undetected) if undetected else 1.0


def diagnostic_coverage(component: Component) -> float:
    """Detected failures as a share of the dangerous ones. Partial tests earn no credit."""
    detected = component.detected_rate
    return detected / (detected + _undetected(component)) if detected else 0.0


class Element(NamedTuple):
    """A device in its subsystem, as the architectural constraints see it."""

    device: Device
    failures: Component
    route: Route
    type: ElementType | None
    redundancy: int  #: the subsystem's N - K
    high_demand: bool = False

    @property
    def _spare(self) -> int:
        return self.redundancy + self.failures.voting.fault_tolerance

    @property
    def fault_tolerance(self) -> int:
        """That of the channels' vote, of its units' vote, and the device's own."""
        return self._spare + self.device.internal_fault_tolerance

    @property
    def _factor(self) -> float:
        """The undetected rate as drawn, over that as stated."""
        stated = self.device.failures.lambda_du
        return (self.failures.lambda_du / stated if stated else 0.0) or 1.0

    @property
    def safe_failure_fraction(self) -> float:
        """The figure that counts."""
        return self.device.safe_failure_fraction.beside(
            safe_failure_fraction(self.failures), self._factor
        )

    @property
    def diagnostic_coverage(self) -> float:
        """The figure that counts."""
        return self.device.diagnostic_coverage.beside(
            diagnostic_coverage(self.failures), self._factor
        )

    @property
    def lacks_diagnostics(self) -> bool:
        """Whether it falls short of what is asked of type B, with no certificate to excuse it."""
        return not self.device.certified_sil and self.diagnostic_coverage < LEAST_COVERAGE

    @property
    def held_to_1h(self) -> bool:
        """Whether the table of route 1H binds it."""
        if self.route == "2H":
            return self.type == "B" and self.lacks_diagnostics
        return self.route == "1H" and not self.device.certified_sil

    @property
    def sil(self) -> int:
        """The highest that it allows."""
        if self.device.certified_sil:
            return min(self.device.certified_sil + self._spare, HIGHEST_SIL)
        tolerance = min(self.fault_tolerance, 2)
        table = (1, 3, 4) if self.high_demand else (2, 3, 4)
        plain = HIGHEST_SIL if self.route in ("1H", "none") else table[tolerance]
        if not self.held_to_1h:
            return plain
        band = bisect_right(SFF_STEPS, self.safe_failure_fraction)
        return min(plain, _ROUTE_1H[self.type or "B"][band][tolerance])

    def redundancy_for(self, sil: int) -> int | None:
        """The least N - K with which it allows this SIL; None if none does."""
        enough = (n for n in range(HIGHEST_SIL) if self._replace(redundancy=n).sil >= sil)
        return next(enough, None)

    def tolerance_for(self, sil: int) -> int | None:
        """The least fault tolerance for this SIL. A certificate presumes the device's own."""
        own = self.device.internal_fault_tolerance if self.device.certified_sil else 0
        bare = self._replace(
            device=replace(self.device, internal_fault_tolerance=own),
            failures=replace(self.failures, voting=SINGLE),
        )
        needed = bare.redundancy_for(sil)
        return None if needed is None else own + needed


def elements(
    equipment: Equipment, partial_tests: bool, drawn: Hardware | None = None
) -> Iterator[Element]:
    """Each distinct device, at the stated or the ``drawn`` rates.

    Further tests that need no shutdown count as ``partial_tests``.
    """
    route, hardware = equipment.hardware_route, drawn or equipment.hardware
    complex_tester = partial_tests and equipment.partial_test_equipment_type == "B"
    fitted = {
        device.name: (device, component)
        for channel in zip(equipment.channels, hardware.channels, strict=True)
        for device, component in zip(*channel, strict=True)
    }
    for device, component in fitted.values():
        kind = "B" if complex_tester and route == "1H" else device.type
        yield Element(
            device, component, route, kind, hardware.voting.fault_tolerance, hardware.high_demand
        )


def sil_by_architecture(
    equipment: Equipment, partial_tests: bool, drawn: Hardware | None = None
) -> int:
    """The highest SIL that every component allows."""
    return min(each.sil for each in elements(equipment, partial_tests, drawn))


def systematic_capability(equipment: Equipment) -> int:
    """The lowest stated systematic capability; the highest SIL where none is stated."""
    return equipment.systematic_capability or HIGHEST_SIL
