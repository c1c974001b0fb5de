"""Present values at time 0, discounted by ``(1 + rate) ** -years``."""

from dataclasses import dataclass
from math import expm1, log1p

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.events import Events
from pfdavg.hardware import Component
from pfdavg.schedule import YEAR
from pfdavg.series import log_mean_decay


@dataclass(frozen=True)
class Discount:
    """A yearly discount rate. At 0, present values are plain sums."""

    rate: float

    @property
    def _per_hour(self) -> float:
        return log1p(self.rate) / YEAR

    @property
    def _least_force(self) -> float:
        """Just above 0 at least, where a formula for discounted sums gives the plain ones."""
        return max(self._per_hour, 1e-30)

    def at(self, time: Floats) -> Floats:
        """The value of 1 paid at each time."""
        return np.exp(-self._per_hour * time) if self.rate else np.ones(len(time))

    def steady(self, duration: float) -> float:
        """The value of 1 an hour, paid from 0 for ``duration``."""
        force = self._per_hour
        return -expm1(-force * duration) / force if force * duration > 1e-15 else duration

    def _mean_log(self, step: Floats, count: Floats) -> Floats:
        """The logarithm of the mean value of ``count`` payments, at ``step`` and its multiples."""
        decay = self._least_force * step
        return log_mean_decay(count * decay) - log_mean_decay(decay) - decay

    def repeated(self, step: Floats, count: Floats) -> Floats:
        """The value of 1 paid ``count`` times, at ``step`` and its multiples."""
        return count * np.exp(self._mean_log(step, count))

    def until(self, start: Floats, step: Floats, count: Floats, end: Floats) -> Floats:
        """The value of 1 an hour until ``end``, from each of ``count`` steps after ``start``."""
        if not self.rate:
            return count * (end - start - step * (count + 1) / 2)
        force, mean = self._least_force, self._mean_log(step, count)
        share = -np.expm1(-force * (end - start) - mean)
        return count * np.exp(mean - force * start) * share / force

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
