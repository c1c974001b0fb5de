"""Test coverage from evidence: what a test can reveal, times how far it can be trusted.

The method and the checklist's weights are from Rausand and Lundteigen's slides on imperfect proof
testing (Reliability of Safety-Critical Systems, chapter 11). The questions are worded afresh.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class FailureMode(NamedTuple):
    """A mode's share of the dangerous undetected rate, and how much of it the test can show."""

    weight: float
    revealability: float


class Question(NamedTuple):
    """One item of the checklist."""

    weight: int
    text: str


CHECKLIST = {
    "pass_criteria": Question(10, "Is it written down what counts as a pass?"),
    "failure_modes_analysed": Question(10, "Does an FMEA say which failures the test can show?"),
    "tester_analysed": Question(10, "Is it known how the test equipment itself can fail?"),
    "side_effects_analysed": Question(5, "Is it known what testing does to the valve train?"),
    "travel_measured": Question(5, "Does the test measure how far the stem travels?"),
    "extra_instruments": Question(1, "Do further sensors help to tell why a test failed?"),
    "tester_maintained": Question(5, "Is the test equipment checked on a schedule?"),
    "results_reviewed": Question(10, "Does someone keep and study the results?"),
    "fast_closure_considered": Question(
        10, "Where closing speed matters, is the test known to say something about it?"
    ),
    "indicators_checked": Question(5, "Is the position feedback itself proven to be right?"),
}


def revealability(modes: Sequence[FailureMode]) -> float:
    """The weighted mean revealability.

    >>> revealability([FailureMode(0.75, 1.0), FailureMode(0.25, 0.0)])
    0.75
    """
    return sum(m.weight * m.revealability for m in modes) / sum(m.weight for m in modes)


def reliability(answers: Mapping[str, bool]) -> float:
    """The checklist's score: a yes earns its question's weight, and a no half of it."""
    earned = sum(item.weight * (1 if answers[key] else 0.5) for key, item in CHECKLIST.items())
    return earned / sum(item.weight for item in CHECKLIST.values())


def share_of_whole(partial_test_coverage: float, of_remainder: float) -> float:
    """Proof test coverage of the whole rate, from its coverage of what partial tests leave.

    >>> share_of_whole(0.5, 0.5)
    0.75
    """
    return partial_test_coverage + (1 - partial_test_coverage) * of_remainder
