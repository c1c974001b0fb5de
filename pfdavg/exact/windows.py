"""The stretches of a mission that PFD is averaged over: years, proof intervals and whole cycles.

PFD(t) repeats with each renewal once the first repairs and bypasses are over, so only that much
of the mission is integrated, and later times are folded back into it.
"""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from pfdavg.arrays import Floats
from pfdavg.batch import NEVER, Schedules
from pfdavg.events import Calendar, year_bounds
from pfdavg.hardware import Hardware
from pfdavg.model import Figures


def _lead(hardware: Hardware) -> float:
    """How long after a renewal the cycle before it still matters."""
    return max(hardware.mrt, len(hardware.channels) * hardware.bypass_per_proof_test)


def _periods(variants: Sequence[Hardware], schedules: Schedules, mission: float) -> Floats:
    """The time after which each schedule's PFD(t) repeats."""
    life = schedules.service_life(mission)
    if not all(each.renewed_by_proof_test for each in variants):
        return life
    alike = (schedules.overhaul == NEVER) & ~schedules.staggered & (schedules.proof > 0)
    for row, each in schedules.odd.items():
        alike[row] &= not (each.proof_test_times or each.others)
    return np.where(alike, schedules.longest_proof_interval(mission), life)


def horizons(variants: Sequence[Hardware], schedules: Schedules, mission: float) -> Floats:
    """How far each schedule's PFD(t) must be known."""
    return np.minimum(_periods(variants, schedules, mission) + _lead(variants[0]), mission)


def _interval_bounds(schedules: Schedules, mission: float) -> Floats:
    """Channel 0's proof test times, each row padded with the mission's end."""
    intervals = Calendar(schedules, mission).proof_intervals()
    counts = np.bincount(intervals.row)
    bounds = np.full((len(schedules), counts.max() + 1), mission, float)
    bounds[np.arange(bounds.shape[1]) < counts[:, None]] = intervals.start
    return bounds


def _steps(rows: Floats) -> Floats:
    return np.asarray(rows[:, 1:] - rows[:, :-1])


def _cycle_ends(schedules: Schedules, mission: float) -> Floats:
    if not schedules.odd:
        return schedules.end_of_whole_cycles(mission)[:, None]
    ends = [each.ends_of_whole_cycles(mission) for each in schedules]
    return np.array(list(zip_longest(*ends, fillvalue=mission))).T


class Windows:
    """Those of some schedules, folded into one period."""

    def __init__(self, variants: Sequence[Hardware], schedules: Schedules, mission: float) -> None:
        self._mission, lead = mission, _lead(variants[0])
        period = _periods(variants, schedules, mission)[:, None]
        horizon = np.minimum(period + lead, mission)
        years = year_bounds(mission)[None].repeat(len(schedules), axis=0)
        self._ends = ends = _cycle_ends(schedules, mission)
        times = np.concatenate([years, _interval_bounds(schedules, mission), ends], axis=1)
        self._years, self._bounds = years.shape[1] - 1, times.shape[1] - ends.shape[1]
        self._repeats = np.where(times > horizon, np.floor((times - lead) / period), 0)
        folded = np.maximum(times - self._repeats * period, 0)
        self._lengths = _steps(times[:, : self._bounds])
        self._lengths[self._lengths <= 0] = np.inf
        self.horizon = horizon[:, 0]
        #: The times up to which integrals are needed. The last is the horizon.
        self.marks = np.concatenate([folded, np.minimum(horizon, lead), horizon], axis=1)

    def _means(self, integrals: Floats) -> tuple[Floats, Floats, Floats]:
        """Over the mission, from each of the times to the next, and up to the ends of cycles."""
        repeats, bounds, cycle = self._repeats, self._bounds, _steps(integrals[:, -2:])
        areas = _steps(repeats[:, :bounds]) * cycle + _steps(integrals[:, :bounds])
        whole = repeats[:, bounds:] * cycle + integrals[:, bounds:-2]
        mean = areas[:, : self._years].sum(axis=1) / self._mission
        return mean, areas / self._lengths, whole / self._ends

    def results(
        self, pfd: Floats, peak: Floats, failures: Floats | None = None
    ) -> tuple[Figures, Floats]:
        """The figures, and the mean PFD over each proof interval, with 0 as padding.

        ``pfd`` and ``failures`` are integrals up to the marks.
        """
        mean, means, whole = (np.minimum(np.maximum(x, 0), 1) for x in self._means(pfd))
        pfh = worst_pfh = np.full(len(mean), np.nan)
        if failures is not None:
            pfh, rates, _ = self._means(failures)
            worst_pfh = rates[:, : self._years].max(axis=1)
        intervals, whole = means[:, self._years + 1 :], np.maximum(whole.max(axis=1), mean)
        worst = means[:, : self._years].max(axis=1), intervals.max(axis=1)
        return Figures(mean, *worst, np.minimum(peak, 1), whole, pfh, worst_pfh), intervals
