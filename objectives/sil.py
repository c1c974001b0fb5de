"""The SIL that a PFD or a PFH attains, and a target to hold it against."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from objectives.ties import edge

HIGHEST_SIL = 4


class Mode(NamedTuple):
    """A mode of demand, by the measure of failure that it is judged on."""

    name: str
    label: str  #: of its mean over the mission
    mean: str  #: the names of its scores
    worst_year: str
    bounds: tuple[float, ...]  #: SIL 1 to 4 need a figure below these

    def sil(self, figure: float) -> int:
        """The SIL band of a figure. One on a bound is in the worse band.

        >>> list(map(LOW_DEMAND.sil, [0.5, 1e-3, 9.9e-4]))
        [0, 2, 3]
        """
        return len([bound for bound in self.bounds if figure < edge(bound)])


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

    def margin(self, figure: float) -> float:
        """What is allowed over the figure, less 1. Infinite for a figure of 0."""
        return self.allowed / figure - 1 if figure else inf

    def met(self, figure: float, sil: int) -> bool:
        """Whether the SIL is attained with more than the required margin."""
        return sil >= self.sil and figure < edge(self.limit)
