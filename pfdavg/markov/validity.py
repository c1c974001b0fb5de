"""What the Markov model refuses, and where it warns."""

from dataclasses import replace
from itertools import pairwise

from pfdavg.features import HIGH_DEMAND, STRUCTURE, refused
from pfdavg.hardware import Hardware
from pfdavg.markov.averages import figures
from pfdavg.schedule import Schedule

VALIDITY = (
    "Constant rates, with or without a degraded state, on any calendar; repair times are "
    "exponential, which lies below a fixed time unless they are short beside the test intervals."
)

#: Each adds a chain of six states to its channel, and up to three chains to common cause.
MOST_DEGRADING_COMPONENTS = 10

#: The share of PFDavg from which the law of repair times is worth a warning.
_NOTICEABLE = 0.01

_LACKING = {
    **STRUCTURE,
    **HIGH_DEMAND,
    "weibull_shape": "its rates do not change with age",
    "wear_per_partial_test": "its rates do not change with the number of tests",
    "wear_per_proof_test": "its rates do not change with the number of tests",
    "bypass_per_proof_test": "its tests take no time",
    "bypass_scope": "its tests take no time",
}


def refusals(hardware: Hardware, schedule: Schedule) -> dict[str, str]:
    """The keys in use that the model cannot represent, and why."""
    found = refused(hardware, schedule, _LACKING)
    degrading = max(sum(c.degradation_rate > 0 for c in channel) for channel in hardware.channels)
    if degrading > MOST_DEGRADING_COMPONENTS:
        found["degradation_rate"] = (
            f"it has states for {MOST_DEGRADING_COMPONENTS} degrading components in a channel, "
            f"and here are {degrading}"
        )
    return found


def _shortest_gap(schedule: Schedule, mission: float) -> float:
    """The shortest planned time from one of a channel's tests to its next."""
    gaps = [schedule.longest_proof_interval(mission), schedule.partial_test_interval]
    for times in (schedule.partial_test_times, schedule.proof_test_times):
        gaps += [later - earlier for earlier, later in pairwise((0.0, *times))]
    return min(filter(None, gaps), default=mission)


def _repair_shortfall(hardware: Hardware, schedule: Schedule, mission: float) -> float:
    """About the largest share of PFDavg that is lost by taking ``mrt`` as exponential.

    With f faults tolerated, repair adds up to (f + 2) · mrt / gap. Of f + 1 exponential repairs the
    first ends after mrt / (f + 1), so up to f times as much of that is lost as is kept. Any voting
    also loses the repairs that the mission's end cuts short.
    """
    faults = hardware.voting.fault_tolerance
    lost = (faults + 2) * faults / (faults + 1) * hardware.mrt / _shortest_gap(schedule, mission)
    if lost:
        repaired, instant = (
            float(figures(each, [schedule], mission).pfd_avg[0])
            for each in (hardware, replace(hardware, mrt=0.0))
        )
        lost = min(lost, faults * (1 - instant / repaired)) if repaired else 0.0
    return lost + hardware.mrt / mission


def cautions(hardware: Hardware, schedule: Schedule, mission: float) -> list[str]:
    """Where exponential repair, or the degraded state itself, may flatter a design."""
    found = []
    if _repair_shortfall(hardware, schedule, mission) > _NOTICEABLE:
        found.append(
            "mrt is not short beside the time between tests. The markov model's exponential "
            "repairs overlap less than repairs of fixed length, so its PFD may be over 1 % too low."
        )
    # x / (1 + x) lies x / 2 below 1 - exp(-x), for each channel that must fail.
    detected = max(sum(c.lambda_dd for c in channel) for channel in hardware.channels)
    if detected * hardware.mttr * (hardware.voting.fault_tolerance + 1) / 2 > _NOTICEABLE:
        found.append(
            "lambda_dd times mttr is not small. The markov model has no detected failure during "
            "the repair of another, so its PFD may be over 1 % too low."
        )
    if any(c.degradation_rate and c.lambda_du_degraded < c.lambda_du for c in hardware.components):
        found.append(
            "lambda_du_degraded is below lambda_du, so degrading makes a component more reliable. "
            "It replaces lambda_du in the degraded state: include sudden failures in it."
        )
    return found
