"""Present values at time 0, discounted by ``(1 + rate) ** -years``."""

from dataclasses import dataclass
from math import expm1, log1p

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.events import Events
from pfdavg.hardware import Component
from pfdavg.schedule import YEAR


@dataclass(frozen=True)
class Discount:
    """A yearly discount rate. At 0, present values are plain sums."""

    rate: float

    @property
    def _per_hour(self) -> float:
        return log1p(self.rate) / YEAR

    def at(self, time: Floats) -> Floats:
        """The value of 1 paid at each time."""
        return np.exp(-self._per_hour * time) if self.rate else np.ones(len(time))

    def steady(self, duration: float) -> float:
        """The value of 1 an hour, paid from 0 for ``duration``."""
        force = self._per_hour
        return -expm1(-force * duration) / force if force * duration > 1e-15 else duration

    def annuity(self, mission: float) -> float:
        """The value of 1 at each year's end. A present value over this is its annual cost."""
        years = self.steady(mission) / YEAR
        return years * log1p(self.rate) / self.rate if self.rate else years

    def failures(self, component: Component, events: Events) -> Floats:
        """Dangerous undetected failures from each event to the next, with wear, discounted."""
        shape, life, force = component.weibull_shape, component.reference_age, self._per_hour
        young, old = events.time - events.renewed_at, events.end - events.renewed_at
        if self.rate < 1e-9:
            hazard = (
                old - young
                if shape == 1
                else life * ((old / life) ** shape - (young / life) ** shape)
            )
        elif shape == 1:
            hazard = self.at(events.time) * -np.expm1(-force * (old - young)) / force
        else:
            from scipy.special import gamma, gammainc

            share = gammainc(shape, force * old) - gammainc(shape, force * young)
            scale = life * gamma(shape + 1) / (force * life) ** shape
            hazard = self.at(events.renewed_at) * scale * share
        wear = (
            1
            + component.wear_per_partial_test * events.partial_tests
            + component.wear_per_proof_test * events.proof_tests
        )
        return np.asarray(component.lambda_du * wear * hazard)
