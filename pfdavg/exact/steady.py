"""Subsystems of like channels that fail at constant rates, in three layers."""

from typing import NamedTuple

from pfdavg.hardware import Hardware
from pfdavg.schedule import FULL_TESTS, RENEWAL, USUAL

_LAYERS = {USUAL: 0, FULL_TESTS: 1, 1 << RENEWAL: 2}


class Steady(NamedTuple):
    """One channel under an even schedule. Rates are per hour."""

    partial: float  #: the rate of failures that partial tests reveal
    proof: float  #: of those that wait for a proof test
    renewal: float  #: of those that wait for a renewal
    own: float  #: the share of those that is the channel's alone
    common: float  #: and the share that is common to all, C times β
    own_standing: float  #: its exposure when new, to fixed and detected failures
    common_standing: float


def steady(hardware: Hardware) -> Steady | None:
    """None if channels differ, age or wear, have votes inside them, or come to harm by tests."""
    if hardware.harmed_by_tests or hardware.high_demand or hardware.diverse:
        return None
    rates, fixed, detected = [0.0, 0.0, 0.0], 0.0, 0.0
    for part in hardware.channels[0]:
        needed, units = part.voting
        if part.weibull_shape != 1 or part.wears or needed < units:
            return None
        for kinds, share in part.slices.items():
            if kinds & USUAL not in _LAYERS:
                return None
            rates[_LAYERS[kinds & USUAL]] += units * part.lambda_du * share
        fixed += units * part.fixed_exposure
        detected += units * part.lambda_dd * hardware.mttr
    (beta, beta_d), factor = hardware.common_shares, hardware.beta_factor
    return Steady(
        rates[0],
        rates[1],
        rates[2],
        1 - beta,
        factor * beta,
        (1 - beta) * fixed + (1 - beta_d) * detected,
        factor * (beta * fixed + beta_d * detected),
    )
