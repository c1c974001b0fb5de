"""What is not known of a subsystem's inputs, and its hardware under each draw of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import log
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from objectives.equipment import Device, Equipment
from pfdavg.arrays import Floats
from pfdavg.coverage import share_of_whole
from pfdavg.hardware import Component, Hardware

_Z_95 = NormalDist().inv_cdf(0.95)


class Lognormal(NamedTuple):
    """A multiplier of mean 1, whose 95th percentile is ``error_factor`` times its median."""

    error_factor: float

    def quantile(self, share: Floats) -> Floats:
        """The inverse of the distribution function."""
        from scipy.special import ndtri

        sigma = log(self.error_factor) / _Z_95
        return np.exp(sigma * ndtri(share) - sigma**2 / 2)


class Triangular(NamedTuple):
    """A value between two ends, most likely at ``mode``."""

    low: float
    mode: float
    high: float

    def quantile(self, share: Floats) -> Floats:
        """The inverse of the distribution function."""
        width, left, right = self.high - self.low, self.mode - self.low, self.high - self.mode
        rising = self.low + np.sqrt(share * width * left)
        falling = self.high - np.sqrt((1 - share) * width * right)
        return np.where(share * width < left, rising, falling)


#: An uncertain input: its device's name ("" for the subsystem itself) and its study key.
Input = tuple[str, str]


@dataclass(frozen=True)
class Doubts:
    """A subsystem's uncertain inputs. Each is drawn once for all channels that have it."""

    inputs: Mapping[Input, Lognormal | Triangular] = field(default_factory=dict)
    #: Whether ``beta_d`` is ``beta`` by default, and so follows it.
    beta_d_follows: bool = True
    #: Devices whose proof coverage is this share of what the partial test leaves.
    of_remainder: Mapping[str, float] = field(default_factory=dict)
    #: Whether its failure rates share one draw with all others of the function.
    correlated_rates: bool = False


class Draws:
    """One subsystem's inputs at points of the unit cube, one column an input."""

    def __init__(self, doubts: Doubts, unit: Floats) -> None:
        self._doubts, self._unit = doubts, unit
        self._components: dict[Device, list[Component]] = {}
        self._hardware: dict[int, list[Hardware]] = {}

    @cached_property
    def _values(self) -> dict[Input, list[float]]:
        pairs = zip(self._doubts.inputs.items(), self._unit.T, strict=True)
        return {key: spread.quantile(column).tolist() for (key, spread), column in pairs}

    def _column(self, owner: str, key: str, default: float) -> list[float]:
        return self._values.get((owner, key), [default] * len(self._unit))

    def _versions(self, device: Device) -> list[Component]:
        if device not in self._components:
            base, remainder = device.failures, self._doubts.of_remainder.get(device.name)
            partial = self._column(device.name, "partial_test_coverage", base.partial_test_coverage)
            proof = self._column(device.name, "proof_test_coverage", base.proof_test_coverage)
            if remainder is not None and (device.name, "proof_test_coverage") not in self._values:
                proof = [share_of_whole(each, remainder) for each in partial]
            self._components[device] = [
                replace(
                    base,
                    lambda_du=base.lambda_du * factor,
                    lambda_du_degraded=base.lambda_du_degraded * factor,
                    fixed_exposure=base.fixed_exposure * factor,
                    partial_test_coverage=min(theta, whole),
                    proof_test_coverage=whole,
                )
                for factor, theta, whole in zip(
                    self._column(device.name, "lambda_du", 1.0), partial, proof, strict=True
                )
            ]
        return self._components[device]

    def hardware(self, equipment: Equipment) -> Sequence[Hardware]:
        """The equipment's hardware under each draw."""
        if id(equipment) not in self._hardware:
            base = equipment.hardware
            channels = [zip(*map(self._versions, each), strict=True) for each in equipment.channels]
            follows = self._doubts.beta_d_follows
            self._hardware[id(equipment)] = [
                replace(
                    base, channels=tuple(drawn), beta=beta, beta_d=beta if follows else base.beta_d
                )
                for beta, *drawn in zip(self._column("", "beta", base.beta), *channels, strict=True)
            ]
        return self._hardware[id(equipment)]
