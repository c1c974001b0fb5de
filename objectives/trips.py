"""Spurious trips. Rates have an entry for each schedule, where they depend on it."""

from itertools import combinations
from math import comb, prod
from typing import Any, NamedTuple

from objectives.equipment import Equipment
from pfdavg.arrays import Floats
from pfdavg.batch import Schedules


class Trips(NamedTuple):
    """How failures trip a subsystem."""

    rate: Floats | float  #: an hour, leaving out the trips that tests cause
    #: For each channel, the chance that K - 1 others are tripped and under repair. For identical
    #: channels this is ``binom(N-1, K-1) * ((1 - beta_s) * lambda_s * mttr)**(K-1)``.
    completes_vote: list[Floats | float]


def trips(equipment: Equipment, schedules: Schedules, mission: float) -> Trips:
    """The votes inside each channel, and then the vote of the channels."""
    hardware, count = equipment.hardware, len(equipment.channels)
    own: list[Any] = [0.0] * count
    common = 0.0
    for index, channel in enumerate(equipment.channels):
        for device in channel:
            part = device.failures
            needed, units = part.voting
            rate = part.lambda_s + part.lambda_dd_tripping
            if count > 1 or units > 1:
                shared = (
                    equipment.beta_s * part.lambda_s + hardware.beta_d * part.lambda_dd_tripping
                )
                rate, common = rate - shared, common + shared / count
            tripped: Any = hardware.mttr
            if needed > 1 and not device.trips_announced:
                tripped += schedules.longest_proof_interval(mission) / 2
            ways = units * comb(units - 1, needed - 1)
            own[index] = own[index] + ways * rate * (rate * tripped) ** (needed - 1)
    down = [rate * hardware.mttr for rate in own]
    votes: list[Any] = [
        sum(map(prod, combinations(down[:i] + down[i + 1 :], hardware.required - 1)))
        for i in range(count)
    ]
    voted = sum(rate * vote for rate, vote in zip(own, votes, strict=True))
    return Trips(common * equipment.trip_beta_factor + voted, votes)
