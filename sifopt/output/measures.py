"""How each mode of demand is presented. Screens, charts and reports differ by this table alone."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

from objectives.sil import HIGH_DEMAND, LOW_DEMAND, Mode, mode_of
from sifopt import words


class Measure(NamedTuple):
    """What is said of the figure that a mode is judged on."""

    mode: Mode
    demand: str  #: the mode's name
    unit: str  #: as it follows a title
    meaning: str
    assumption: str
    risk: str  #: how the residual risk is costed
    peaks: Mapping[str, str]  #: the scores that show what a subsystem's mean hides, by heading
    aside: Mapping[str, str]  #: the other mode's scores that are still reported, by heading
    column_notes: tuple[str, ...]  #: for a sheet that has the scores under their keys

    def titled(self, score: str) -> str:
        """The name of one of its scores, with the unit."""
        return words.PFD_NAMES[score] + self.unit

    def bands(self, score: str) -> tuple[float, ...]:
        """The SIL bounds that a score may be drawn against: none, unless it is this mode's."""
        return self.mode.bounds if score in self.scores else ()

    @property
    def scores(self) -> list[str]:
        """Those that a SIL can be read from."""
        return [score for score in words.PFD_NAMES if mode_of(score) == self.mode]

    @property
    def percentiles(self) -> list[str]:
        """The fields of a design that hold the 10th, the 50th and the 90th."""
        return [f"{self.mode.mean}_p{percent}" for percent in (10, 50, 90)]

    def whose(self, which: str) -> str:
        """The design that limits, a sensitivity or a report are about."""
        named = {"recommended": "the recommended design", "current": "today's plan"}
        return named.get(which, f"the design of lowest {self.mode.name}")


MEASURES = {
    LOW_DEMAND: Measure(
        LOW_DEMAND,
        demand="Low demand",
        unit="",
        meaning="PFDavg is the average probability of failure on demand.",
        assumption="The function works in low-demand mode.",
        risk="PFDavg × demand rate × accident cost",
        peaks={"Worst interval": "pfd_worst_interval", "Peak": "pfd_max"},
        aside={},
        column_notes=(),
    ),
    HIGH_DEMAND: Measure(
        HIGH_DEMAND,
        demand="High demand or continuous",
        unit=", per hour",
        meaning="PFH is the average frequency of dangerous failure, per hour.",
        assumption="The function works in high-demand or continuous mode, so every dangerous "
        "failure of it meets a demand. PFH is the rate of failing given that it still works.",
        risk="PFH × 8,760 h × accident cost",
        peaks={"Worst year": "pfh_worst_year"},
        aside={"PFDavg (not judged)": "pfd_avg"},
        column_notes=(
            "The SIL is read from pfh, per hour, and sil_by_pfd holds its band. "
            "The pfd figures and rrf are not judged.",
        ),
    ),
}


class _Figures(Protocol):
    @property
    def pfh(self) -> float | None: ...


def measure_in(figures: _Figures) -> Measure:
    """That of a design, a sensitivity or a model's result."""
    return MEASURES[LOW_DEMAND if figures.pfh is None else HIGH_DEMAND]
