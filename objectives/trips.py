"""Spurious trips."""

from itertools import combinations
from math import prod

from objectives.equipment import Equipment


def _channel_rates(equipment: Equipment) -> tuple[list[float], float]:
    """Each channel's own safe failure rate, and the rate of common ones."""
    rates = [sum(part.lambda_s for part in channel) for channel in equipment.hardware.channels]
    beta = equipment.beta_s if len(rates) > 1 else 0.0
    return [(1 - beta) * rate for rate in rates], beta * sum(rates) / len(rates)


def completes_vote(equipment: Equipment) -> list[float]:
    """For each channel, the chance that K - 1 others are tripped and under repair.

    For identical channels this is ``binom(N-1, K-1) * ((1 - beta_s) * lambda_s * mttr)**(K-1)``.
    """
    hardware = equipment.hardware
    tripped = [rate * hardware.mttr for rate in _channel_rates(equipment)[0]]
    return [
        sum(map(prod, combinations(tripped[:i] + tripped[i + 1 :], hardware.required - 1)))
        for i in range(len(tripped))
    ]


def spurious_trip_rate(equipment: Equipment) -> float:
    """Trips per hour from safe failures, leaving out those that partial tests cause."""
    own, common = _channel_rates(equipment)
    return common + sum(r * p for r, p in zip(own, completes_vote(equipment), strict=True))
