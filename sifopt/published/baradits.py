"""Baradits, Madar and Abonyi: a pressure trip's parts, and a valve under imperfect proof tests."""

from collections.abc import Iterator

from pfdavg.hardware import Component, Hardware
from pfdavg.models import model_named
from pfdavg.schedule import YEAR, Schedule
from sifopt.published.check import Check

SOURCE = "Baradits, Madar and Abonyi, Novel Model of Proof Test Coverage Factor"

ACTUATOR_RATE = 2.5e-6
#: Each part of Table 1 with its PFDavg over one year. The paper gives no repair time.
TABLE_1 = {
    "transmitter": (Component(6.0e-7, lambda_dd=7.0e-7), 2.63e-3),
    "PLC": (Component(2.6e-7, lambda_dd=4.3e-6), 1.14e-3),
    "actuator": (Component(ACTUATOR_RATE), 1.08e-2),
}
#: The actuator's PFDavg over ten years at each proof test coverage.
TABLE_2 = {1.0: 1.08e-2, 0.9: 2.04e-2, 0.8: 2.99e-2, 0.7: 3.93e-2, 0.6: 4.86e-2}
TABLE_2_MISSION = 10 * YEAR
MODELS = ("markov", "exact")

_FIRST_ORDER = (
    5.2e-3,
    "Three digits are good to 0.2 % (transmitter) and 0.44 % (PLC), and the printed first-order "
    "values lie 0.18 % and 0.08 % above the integral.",
)
_BELOW_INTEGRAL = (
    1e-2,
    "The actuator's figures have three digits and lie 0.4 to 0.8 % below the exact integral.",
)


def yearly_tested(model: str, component: Component, mission: float) -> float:
    """PFDavg of one component with a proof test every year."""
    figures = model_named(model).figures(Hardware(1, ((component,),)), [Schedule(YEAR)], mission)
    return float(figures.pfd_avg[0])


def checks() -> Iterator[Check]:
    """Tables 1 and 2, by the Markov model and by the exact one."""
    for model in MODELS:
        for name, (part, printed) in TABLE_1.items():
            ours = yearly_tested(model, part, YEAR)
            reason = _BELOW_INTEGRAL if name == "actuator" else _FIRST_ORDER
            yield Check(f"Table 1, {name} ({model})", printed, ours, *reason)
        for coverage, printed in TABLE_2.items():
            actuator = Component(ACTUATOR_RATE, proof_test_coverage=coverage)
            ours = yearly_tested(model, actuator, TABLE_2_MISSION)
            figure = f"Table 2, coverage {100 * coverage:.0f} % ({model})"
            yield Check(figure, printed, ours, *_BELOW_INTEGRAL)
