"""The simplified formulas of IEC 61508-6, Annex B, for any KooN.

Rausand and Lundteigen (Reliability of Safety-Critical Systems, chapter 11) extend them to partial
and imperfect tests. Each layer of the undetected rate has the interval T of the test that reveals
it, and the i-th channel to fail has the equivalent down time

    t_i = Σ (λ_layer / λ_D) (T / (i + 1) + MRT) + (λ_DD / λ_D) MTTR.

Where K = N, PFDavg is N λ_D t_1. Elsewhere, with λ = (1 - β) λ_DU + (1 - β_D) λ_DD, it is

    N! / (K - 1)! · λ^(N-K+1) · t_1 ⋯ t_(N-K+1)  +  C (β Σ λ_layer (T/2 + MRT) + β_D λ_DD MTTR).

A fixed exposure f, which Annex B lacks, adds C β f, and lets j of the channels that lose the vote
be down by (1 - β) f each.

PFH is N λ_DU where K = N, and elsewhere

    N! / (K - 1)! · λ^(N-K) · (1 - β) λ_DU · t_1 ⋯ t_(N-K)  +  C β λ_DU.

It takes a detected failure that comes last to trip the process, and one that comes earlier to leave
its channel down. So in PFH alone, detected failures that trip still count in λ and in each t.

One channel with no repair time gives Eq. 1 of Mostia, "Partial Stroke Testing: Simple or Not?".
"""

from collections.abc import Iterator, Sequence
from math import comb, factorial, perm, remainder
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.features import STRUCTURE, refused
from pfdavg.hardware import Hardware
from pfdavg.model import Figures, Model
from pfdavg.schedule import INSTANT, Schedule

#: Up to this λT, taking a hazard for a probability puts one channel at most about 5 % too high.
HIGHEST_HAZARD = 0.1

_LACKING = {
    **STRUCTURE,
    "weibull_shape": "its failure rates are constant",
    "wear_per_partial_test": "its failure rates are constant",
    "wear_per_proof_test": "its failure rates are constant",
    "degradation_rate": "it has no degraded state",
    "channels": "its channels are alike",
    "staggered": "it tests all channels at once",
    "partial_test_times": "its tests are evenly spaced",
    "proof_test_times": "its tests are evenly spaced",
    "bypass_per_proof_test": "its tests take no time",
    "bypass_scope": "its tests take no time",
    "left_disabled_per_proof_test": "its tests do no harm",
    "left_disabled_per_partial_test": "its tests do no harm",
}


class _Rates(NamedTuple):
    """One channel's dangerous failure rates, summed over its components."""

    layers: Floats
    detected: float
    independent_share: float  #: λ / λ_D


def _rates(hardware: Hardware, tripping: bool = False) -> _Rates:
    channel = hardware.channels[0]
    layers = np.sum([part.lambda_du * np.array(part.layers) for part in channel], axis=0)
    undetected = layers.sum()
    detected = sum(part.detected_rate if tripping else part.lambda_dd for part in channel)
    beta, beta_d = hardware.common_shares
    independent = (1 - beta) * undetected + (1 - beta_d) * detected
    return _Rates(layers, detected, independent / (undetected + detected) if independent else 0.0)


def _intervals(schedule: Schedule, mission: float) -> tuple[float, float, float]:
    """How often each layer is revealed. A stronger event does the work of a weaker one."""
    proof = schedule.longest_proof_interval(mission)
    stated = schedule.partial_test_interval
    return proof if stated is None else min(stated, proof), proof, schedule.service_life(mission)


def _pfd(hardware: Hardware, intervals: Floats) -> Floats:
    """The formula, capped at 1. ``intervals`` has a row a schedule and a column a layer."""
    rates, voting = _rates(hardware), hardware.voting
    hidden = (intervals * rates.layers).sum(axis=1)
    in_repair = rates.layers.sum() * hardware.mrt
    detected = rates.detected * hardware.mttr
    failures = voting.fault_tolerance + 1

    fixed = sum(part.fixed_exposure for part in hardware.channels[0])
    beta, beta_d = hardware.common_shares

    independent, in_turn = np.zeros(len(intervals)), np.ones(len(intervals))
    for order in range(failures + 1):
        stuck = failures - order
        ways = comb(voting.channels, stuck) * perm(voting.channels - stuck, order)
        independent += ways * ((1 - beta) * fixed) ** stuck * in_turn
        in_turn *= rates.independent_share * (hidden / (order + 2) + in_repair + detected)
    common = hardware.beta_factor * (beta * (hidden / 2 + in_repair + fixed) + beta_d * detected)
    return np.asarray(np.minimum(independent + common, 1))


def _pfh(hardware: Hardware, intervals: Floats) -> Floats:
    rates, voting = _rates(hardware, tripping=True), hardware.voting
    undetected, beta = rates.layers.sum(), hardware.common_shares[0]
    hidden = (intervals * rates.layers).sum(axis=1)
    in_repair = undetected * hardware.mrt + rates.detected * hardware.mttr
    ways = perm(voting.channels, voting.fault_tolerance + 1)
    independent = np.full(len(intervals), ways * (1 - beta) * undetected)
    for order in range(voting.fault_tolerance):
        independent *= rates.independent_share * (hidden / (order + 2) + in_repair)
    return np.asarray(independent + hardware.beta_factor * beta * undetected)


def figures(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> Figures:
    """PFDavg of each schedule. The formulas know no PFD(t), and no cycle that is cut short.

    >>> from pfdavg.hardware import Component
    >>> valve = Hardware(1, ((Component(1e-6, partial_test_coverage=0.8),),))
    >>> f"{figures(valve, [Schedule(8760, 1460)], 87600).pfd_avg[0]:.2e}"
    '1.46e-03'
    """
    intervals = np.array([_intervals(each, mission) for each in schedules], float).reshape(-1, 3)
    pfd = _pfd(hardware, intervals)
    if unavailable := hardware.partial_test_unavailability:
        # El-Sayed's Eq. 2: while the tester is out, the proof test must do its work.
        pfd += unavailable * (_pfd(hardware, intervals[:, [1, 1, 2]]) - pfd)
    pfh = {"pfh": _pfh(hardware, intervals)} if hardware.high_demand else {}
    return Figures.of(pfd, pfd_whole_cycles=pfd, **pfh)


def refusals(hardware: Hardware, schedule: Schedule) -> dict[str, str]:
    """The keys in use that the formulas have no term for."""
    in_high_demand = {
        "lambda_dd": "its PFH takes the last detected failure to trip the process, which needs "
        'on_detected_failure = "trip"'
    }
    return refused(hardware, schedule, _LACKING | (in_high_demand if hardware.high_demand else {}))


def _misfits(rates: _Rates, schedule: Schedule, mission: float) -> Iterator[str]:
    """The intervals that bear on PFD and leave a short one at the end."""
    partial_interval, proof, life = _intervals(schedule, mission)

    def divides(part: float, whole: float) -> bool:
        return not part or abs(remainder(whole, part)) <= INSTANT

    if rates.layers[0] and not divides(partial_interval, proof):
        yield "partial_test_interval does not divide proof_test_interval"
    if rates.layers[:2].any():
        if life < mission and not divides(proof, life):
            yield "proof_test_interval does not divide overhaul_interval"
        elif not divides(proof, mission):
            yield "proof_test_interval does not divide mission_time"
    if rates.layers[2] and not divides(life, mission):
        yield "overhaul_interval does not divide mission_time"


def _least_share_kept(hardware: Hardware, rates: _Rates) -> float:
    """The formula over the true independent part, where one kind of failure is all that counts.

    The formula counts coinciding detected failures (N - K + 1)! times, which hides all but a
    very large excess of β over β_D.
    """
    beta, beta_d = hardware.common_shares
    failures = hardware.voting.fault_tolerance + 1
    if beta == beta_d or not (rates.detected and rates.layers.any()):
        return 1.0
    if hardware.high_demand:
        # The last failure is an undetected one, at its own β.
        return (rates.independent_share / (1 - beta)) ** (failures - 1)
    kept = (rates.independent_share / (1 - min(beta, beta_d))) ** failures
    return kept if beta_d > beta else kept * factorial(failures)


def cautions(hardware: Hardware, schedule: Schedule, mission: float) -> list[str]:
    """Where the formulas overstate PFD, and where they can understate it."""
    rates, voting = _rates(hardware, tripping=hardware.high_demand), hardware.voting
    found = []

    hazard = rates.layers @ (np.array(_intervals(schedule, mission)) + hardware.mrt)
    hazard += rates.detected * hardware.mttr
    # Where every channel is needed, they fail as one.
    hazard *= 1 if voting.fault_tolerance else voting.channels
    if hazard > HIGHEST_HAZARD:
        found.append(
            f"the hazard that builds up unrevealed (λT) reaches {hazard:.3g}. The IEC formulas "
            f"take it for a probability, and above {HIGHEST_HAZARD} they overstate PFDavg."
        )
    if misfits := list(_misfits(rates, schedule, mission)):
        found.append(
            f"{', and '.join(misfits)}. The IEC formulas take every interval at full length, "
            "so they overstate PFDavg."
        )
    if (kept := _least_share_kept(hardware, rates)) < 1:
        found.append(
            "the IEC formulas can fall below the exact figure here, by up to "
            f"{100 * (1 - kept):.2g} %: they apply a blend of beta and beta_d to all failures."
        )
    return found


MODEL = Model(
    "iec",
    "Constant rates, like channels tested together, and even intervals that divide each other and "
    f"the mission, while λT is below {HIGHEST_HAZARD}; it errs high, unless beta_d is above beta "
    "or far below it.",
    figures,
    refusals=refusals,
    cautions=cautions,
    has_worst_year=False,
)
