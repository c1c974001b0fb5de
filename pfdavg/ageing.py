"""How a hazard rate changes with age."""

from math import inf
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats


class Law(NamedTuple):
    """A hazard rate of ``shape * (age / life) ** (shape - 1)``, and at least 1 if ``floored``."""

    shape: float
    life: float
    floored: bool = False

    @property
    def weibull_ages(self) -> tuple[float, float]:
        """Between these ages the rate is the Weibull one, and at others it is 1."""
        if self.shape == 1:
            return 0.0, 0.0
        if not self.floored:
            return 0.0, inf
        crossing = self.life * self.shape ** (1 / (1 - self.shape))
        return (crossing, inf) if self.shape > 1 else (0.0, crossing)

    def rate(self, age: Floats) -> Floats:
        """The hazard rate at an age above 0."""
        weibull = self.shape * (age / self.life) ** (self.shape - 1)
        return np.asarray(np.maximum(weibull, 1) if self.floored else weibull)

    def gained(self, young: Floats, old: Floats) -> Floats:
        """The hazard gained between two ages.

        >>> Law(2, 10, floored=True).gained(np.zeros(2), np.array([5, 10])).tolist()
        [5.0, 12.5]
        """
        first, last = (
            (np.clip(age, *self.weibull_ages) for age in (young, old))
            if self.floored
            else (young, old)
        )
        weibull = self.life * ((last / self.life) ** self.shape - (first / self.life) ** self.shape)
        return np.asarray(weibull + ((old - young) - (last - first)) if self.floored else weibull)


CONSTANT = Law(1.0, 1.0)
