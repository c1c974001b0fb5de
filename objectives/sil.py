"""The SIL that a PFD or a PFH attains, and a target to hold it against."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from objectives.ties import bound, significant
from pfdavg.arrays import Flags, Floats, Ints

HIGHEST_SIL = 4


class Mode(NamedTuple):
    """A mode of demand, by the measure of failure that it is judged on."""

    name: str
    label: str  #: of its mean over the mission
    mean: str  #: the names of its scores
    worst_year: str
    bounds: tuple[float, ...]  #: SIL 1 to 4 need a figure below these

    def sil(self, figure: ArrayLike) -> Ints:
        """The SIL band of a figure. One on a bound is in the worse band.

        >>> LOW_DEMAND.sil([0.5, 1e-3, 9.9e-4]).tolist()
        [0, 2, 3]
        """
        return np.asarray((significant(figure)[..., None] < bound(self.bounds)).sum(axis=-1))


LOW_DEMAND = Mode("PFD", "PFDavg", "pfd_avg", "pfd_worst_year", (1e-1, 1e-2, 1e-3, 1e-4))
HIGH_DEMAND = Mode("PFH", "PFH", "pfh", "pfh_worst_year", (1e-5, 1e-6, 1e-7, 1e-8))


def mode_of(score: str) -> Mode:
    """The mode that a score belongs to."""
    return HIGH_DEMAND if score.startswith("pfh") else LOW_DEMAND


@dataclass(frozen=True)
class Target:
    """What a design must attain. ``sil`` is 0 where only a ``figure``, PFD or PFH, is asked for."""

    sil: int = 0
    figure: float | None = None
    required_margin: float = 0.0
    mode: Mode = LOW_DEMAND

    @property
    def allowed(self) -> float:
        """The stricter of the target figure and the target SIL's bound."""
        return min(self.figure or 1.0, self.mode.bounds[self.sil - 1] if self.sil else 1.0)

    @property
    def limit(self) -> float:
        """A figure must be below this to leave the required margin."""
        return self.allowed / (1 + self.required_margin)

    def margin(self, figure: ArrayLike) -> Floats:
        """What is allowed over the figure, less 1. Infinite for a figure of 0."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self.allowed / np.asarray(figure, float) - 1)

    def met(self, figure: ArrayLike, sil: ArrayLike) -> Flags:
        """Whether the SIL is attained with more than the required margin."""
        return (np.asarray(sil) >= self.sil) & (significant(figure) < bound(self.limit))
