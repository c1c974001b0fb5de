"""Rausand and Lundteigen: the KooN formula's worked cases, and a partial test's coverage."""

from collections.abc import Iterator
from math import prod

from pfdavg import iec
from pfdavg.coverage import CHECKLIST, FailureMode, reliability, revealability
from pfdavg.hardware import Component, Hardware, Voting
from pfdavg.schedule import YEAR, Schedule
from sifopt.published.check import Check

SOURCE = "Rausand and Lundteigen, Chapter 11: Imperfect Proof-Testing"

FAILURE_MODES = {
    "does not start to close": FailureMode(0.32, 1.0),
    "stops short of closed": FailureMode(0.08, 0.0),
    "starts late": FailureMode(0.16, 1.0),
    "closes slowly": FailureMode(0.24, 0.7),
    "leaks a little": FailureMode(0.12, 0.0),
    "leaks badly": FailureMode(0.08, 0.0),
}
ANSWERS = {key: key not in ("tester_analysed", "side_effects_analysed") for key in CHECKLIST}

#: The multiple of λ^(N-K+1) t_1 ⋯ t_(N-K+1) in each case that the slides write out.
_COEFFICIENTS = {Voting(1, 2): 2, Voting(2, 3): 6, Voting(1, 3): 6}


def _coefficient(voting: Voting) -> float:
    """The model's PFDavg over the slides' product of rates and down times. Any inputs would do."""
    rate, coverage, overhaul, repair = 1e-6, 0.8, 5 * YEAR, 8.0
    channel = (Component(rate, proof_test_coverage=coverage),)
    hardware = Hardware(voting.required, (channel,) * voting.channels, mrt=repair)
    pfd = iec.figures(hardware, [Schedule(YEAR, overhaul_interval=overhaul)], overhaul).pfd_avg
    return float(pfd[0]) / prod(
        rate * (coverage * (YEAR / n + repair) + (1 - coverage) * (overhaul / n + repair))
        for n in range(2, voting.fault_tolerance + 3)
    )


def coverage_checks() -> Iterator[Check]:
    """The coverage example. The slides print its inputs and 0.89; the rest follows from them."""
    trusted, shown = reliability(ANSWERS), revealability(list(FAILURE_MODES.values()))
    yield Check("Checklist reliability", 0.89, trusted, 0.005 / 0.89, "Printed to two digits.")
    for name, worked, ours in (
        ("Checklist reliability", 0.894, trusted),
        ("Revealability", 0.648, shown),
        ("Partial test coverage", 0.580, trusted * shown),
    ):
        why = "Worked out to three digits from the slides' tables."
        yield Check(f"{name}, from the tables", worked, ours, 5e-4 / worked, why)


def checks() -> Iterator[Check]:
    """The three cases of the KooN formula, and the coverage example."""
    for voting, printed in _COEFFICIENTS.items():
        why = "An identity: only floating-point rounding is allowed."
        yield Check(f"{voting} coefficient (iec)", printed, _coefficient(voting), 1e-12, why)
    yield from coverage_checks()
