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
        """One unit's undetected failures from each event to the next, with wear, discounted."""
        law, force = component.law, self._per_hour
        born = events.time if law.shape == 1 else events.born(component.renewing)
        young, old = events.time - born, np.maximum(events.end - born, 0)

        def steady(start: Floats, end: Floats) -> Floats:
            return self.at(born + start) * -np.expm1(-force * (end - start)) / force

        if self.rate < 1e-9:
            hazard = old - young if law.shape == 1 else law.gained(young, old)
        elif law.shape == 1:
            hazard = steady(young, old)
        else:
            from scipy.special import gamma, gammainc

            first, last = (np.clip(age, *law.weibull_ages) for age in (young, old))
            share, ages = np.zeros(len(last)), last > first
            share[ages] = np.subtract(
                *gammainc(law.shape, force * np.array([last, first])[:, ages])
            )
            scale = law.life * gamma(law.shape + 1) / (force * law.life) ** law.shape
            hazard = self.at(born) * scale * share
            hazard += steady(young, old) - steady(first, last)
        wear = 1 + sum(
            each.wear * events.count(each.kind, component.renewing)
            for each in component.effects
            if each.wear
        )
        return np.asarray(component.lambda_du * wear * hazard)
