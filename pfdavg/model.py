"""What every PFDavg model offers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.batch import Schedules
from pfdavg.hardware import Hardware
from pfdavg.schedule import Schedule

_REMEMBERED = 200


class Figures(NamedTuple):
    """A subsystem's results, one entry a schedule. NaN where a model has no such figure."""

    pfd_avg: Floats
    pfd_worst_year: Floats
    pfd_worst_interval: Floats
    pfd_max: Floats
    pfd_whole_cycles: Floats
    pfh: Floats  #: per hour, and only in high demand
    pfh_worst_year: Floats

    def mean(self, hardware: Hardware) -> Floats:
        """The mean that this hardware is judged by: PFDavg, or in high demand PFH."""
        return self.pfh if hardware.high_demand else self.pfd_avg

    @classmethod
    def of(cls, pfd_avg: Floats, **others: Floats) -> "Figures":
        """These figures, and NaN for the rest."""
        unknown = dict.fromkeys(cls._fields[1:], np.full(len(pfd_avg), np.nan))
        return cls(pfd_avg, **(unknown | others))


#: The arguments of one call for figures.
Request = tuple[Hardware, Schedules, float]


class Estimate(NamedTuple):
    """What a simulation found for one schedule. Its 95 % interval is ± 1.96 standard errors."""

    figures: Figures  #: one entry each
    by_interval: Floats
    standard_error: float  #: of ``pfd_avg``, or in high demand of ``pfh``
    histories: int
    converged: bool  #: whether the interval came within the precision sought


def _nothing_refused(hardware: Hardware, schedule: Schedule) -> dict[str, str]:
    return {}


def _always_valid(hardware: Hardware, schedule: Schedule, mission: float) -> list[str]:
    return []


@dataclass(frozen=True)
class Model:
    """A way to compute PFDavg. The ``float`` that each function takes is the mission time.

    A model that can be searched also takes ``CONTINUOUS`` as the partial or the proof interval.
    """

    name: str
    #: Its range of validity, in a sentence.
    validity: str
    figures: Callable[[Hardware, Sequence[Schedule], float], Figures]
    #: The mean PFD over each of channel 0's proof intervals; None where the model has none.
    by_interval: Callable[[Hardware, Schedule, float], Floats] | None = None
    #: The study keys in use that it cannot represent, each with a clause that says why.
    refusals: Callable[[Hardware, Schedule], dict[str, str]] = _nothing_refused
    #: A sentence for each way in which a design lies outside the range of validity.
    cautions: Callable[[Hardware, Schedule, float], list[str]] = _always_valid
    #: Whether it gives ``pfd_worst_year``.
    has_worst_year: bool = True
    #: Set for a simulation, which takes a seed last. Its noise would mislead a search.
    simulate: Callable[[Hardware, Schedule, float, int], Estimate] | None = None
    #: ``figures`` for many versions of one subsystem under one schedule, where it has a quick way.
    variants: Callable[[Sequence[Hardware], Schedule, float], Figures] | None = None
    #: ``figures`` for those of many small requests that are quicker together than in turn.
    together: Callable[[Iterable[Request]], Mapping[Request, Figures]] | None = None
    #: Times and PFD(t), for drawing; None where the model has no PFD(t).
    curve: Callable[[Hardware, Schedule, float], tuple[Floats, Floats]] | None = None
    #: What one version costs besides its calendar, in calendar events. It only rations work.
    effort: int = 400

    def remembering(self) -> "Model":
        """The same, scoring like hardware under like schedules once.

        A whole batch is the unit, so a figure never depends on what was scored before it.
        """
        kept = lru_cache(_REMEMBERED)(self.figures)
        return replace(
            self,
            figures=lambda hardware, plans, mission: kept(hardware, Schedules.of(plans), mission),
        )

    def expecting(self, requests: Iterable[Request]) -> "Model":
        """The same, with these requests scored ahead where that is quicker."""
        ready = self.together(dict.fromkeys(requests)) if self.together else {}

        def figures(hardware: Hardware, plans: Sequence[Schedule], mission: float) -> Figures:
            request = hardware, Schedules.of(plans), mission
            return ready.get(request) or self.figures(*request)

        return replace(self, figures=figures) if ready else self

    def of_variants(
        self, variants: Sequence[Hardware], schedule: Schedule, mission: float
    ) -> Figures:
        """The figures of hardware that differs only in rates, coverages and β, one entry each."""
        if self.variants:
            return self.variants(variants, schedule, mission)
        return Figures(*np.hstack([self.figures(each, [schedule], mission) for each in variants]))
