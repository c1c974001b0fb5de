"""Means and peaks of PFD(t), and PFH, over the mission, its years and its proof intervals.

PFD(t) repeats with each renewal once the first repairs and bypasses are over, so only that much
of the mission is integrated, and later times are folded back into it.
"""

from collections.abc import Iterator, Sequence
from itertools import takewhile, zip_longest
from typing import Any

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.batch import NEVER, Schedules
from pfdavg.events import Calendar, batches, year_bounds
from pfdavg.exact import closed_form
from pfdavg.exact.exposure import Exposure
from pfdavg.exact.ingredients import ingredients
from pfdavg.exact.quadrature import Integrand, integrate
from pfdavg.exact.steady import steady
from pfdavg.exact.timeline import Timeline, lane_count
from pfdavg.hardware import Hardware
from pfdavg.model import Figures
from pfdavg.schedule import INSTANT, Schedule

#: Segments in a batch, times lanes: enough to hide call overhead, few enough to stay in cache.
_BATCH_CELLS = 24_000
#: Versions are mixed from ingredients if there are more than this, and the ingredients fit.
_FEW_VERSIONS, _INGREDIENT_CELLS = 100, 1_000_000

# glibc hands each batch's memory back and faults it in again, which takes a quarter of a large
# search. Once a block this big has been freed it keeps twice as much (mallopt(3), the dynamic
# mmap threshold). The block is never touched, so elsewhere it costs nothing.
np.empty(16 * 2**20, np.uint8)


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


def _most_diverse(variants: Sequence[Hardware]) -> Hardware:
    """One whose lanes serve them all."""
    return next((each for each in variants if each.diverse), variants[0])


def pfd_function(
    variants: Sequence[Hardware], schedules: Sequence[Schedule], horizon: Floats, marks: Floats
) -> tuple[Timeline, Integrand, Exposure]:
    """The segments of like schedules up to their horizons, PFD inside them, and its exposures."""
    hardware, schedules = _most_diverse(variants), Schedules.of(schedules)
    timeline = Timeline(hardware, schedules, horizon, marks)
    tested = Exposure(variants, timeline, int(schedules.ceaseless[0]))
    unavailable = hardware.partial_test_unavailability
    if not unavailable:
        return timeline, tested.pfd, tested

    # The calendar without partial tests has a subset of the same breakpoints.
    bare = Schedules.of([each.with_partial_interval(None) for each in schedules])
    coarse = Timeline(hardware, bare, horizon, timeline.time)
    untested = Exposure(variants, coarse, bare[0].ceaseless)
    twin = coarse.last_at_same_time(coarse.marks).ravel()

    def mixed(segments: Ints, elapsed: Floats) -> Floats:
        without = untested.pfd(twin[segments], elapsed)
        return (1 - unavailable) * tested.pfd(segments, elapsed) + unavailable * without

    return timeline, mixed, tested


def _interval_bounds(schedules: Schedules, mission: float) -> Floats:
    """Channel 0's proof test times, each row padded with the mission's end."""
    intervals = Calendar(schedules, mission).proof_intervals()
    counts = np.bincount(intervals.row)
    bounds = np.full((len(schedules), counts.max() + 1), mission, float)
    bounds[np.arange(bounds.shape[1]) < counts[:, None]] = intervals.start
    return bounds


def _failures(hardware: Hardware, exposure: Exposure) -> Floats:
    """The integral of the rate of failing over each segment."""
    parts, single = hardware.components, exposure.single_failures()
    if not hardware.has_spares:
        return single
    if all(part.weibull_shape >= 1 for part in parts):
        return single + integrate(exposure.last_failures, exposure.width, exposure.rough)[0]
    width = np.maximum(exposure.width.ravel(), 1e-100)

    def warped(segments: Ints, elapsed: Floats) -> Floats:
        # Below a shape of 1 the rate is infinite at birth. Time that starts slowly tames it.
        share = np.maximum(elapsed / width[segments], 1e-12)
        return np.asarray(
            5 * share**4 * exposure.last_failures(segments, share**5 * width[segments])
        )

    return single + integrate(warped, exposure.width)[0]


def _steps(rows: Floats) -> Floats:
    return np.asarray(rows[:, 1:] - rows[:, :-1])


def _cycle_ends(schedules: Schedules, mission: float) -> Floats:
    if not schedules.odd:
        return schedules.end_of_whole_cycles(mission)[:, None]
    ends = [each.ends_of_whole_cycles(mission) for each in schedules]
    return np.array(list(zip_longest(*ends, fillvalue=mission))).T


class _Windows:
    """The years, proof intervals and whole cycles of some schedules, folded into one period."""

    def __init__(self, variants: Sequence[Hardware], schedules: Schedules, mission: float) -> None:
        self._hardware, self._mission, lead = variants[0], mission, _lead(variants[0])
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
        #: How far each schedule must be integrated, and the times that must be breakpoints.
        self.horizon = horizon[:, 0]
        self.marks = np.concatenate([folded, np.full(horizon.shape, lead)], axis=1)

    def _means(self, integral: Floats, marks: Ints) -> tuple[Floats, Floats, Floats]:
        """Over the mission, from each of the times to the next, and up to the ends of cycles."""
        so_far, repeats, bounds = np.zeros(integral.shape), self._repeats, self._bounds
        integral[:, :-1].cumsum(axis=1, out=so_far[:, 1:])
        at_marks = so_far.ravel()[marks]
        cycle = so_far[:, -1:] - at_marks[:, -1:]
        areas = _steps(repeats[:, :bounds]) * cycle + _steps(at_marks[:, :bounds])
        whole = repeats[:, bounds:] * cycle + at_marks[:, bounds:-1]
        mean = areas[:, : self._years].sum(axis=1) / self._mission
        return mean, areas / self._lengths, whole / self._ends

    def results(self, marks: Ints, pfd: Integrand, exposure: Exposure) -> tuple[Figures, Floats]:
        """The figures, and the mean PFD over each proof interval, with 0 as padding."""
        integral, at_end = integrate(pfd, exposure.width, exposure.rough)
        mean, means, whole = (np.minimum(np.maximum(x, 0), 1) for x in self._means(integral, marks))
        # PFD rises within a segment. Slivers between simultaneous events are no real state.
        real = exposure.width > min(2 * INSTANT, self._mission / 2)
        peak = np.minimum((at_end * real).max(axis=1), 1)
        pfh = worst_pfh = np.full(len(mean), np.nan)
        if self._hardware.high_demand:
            pfh, rates, _ = self._means(_failures(self._hardware, exposure), marks)
            worst_pfh = rates[:, : self._years].max(axis=1)
        intervals, whole = means[:, self._years + 1 :], np.maximum(whole.max(axis=1), mean)
        worst = means[:, : self._years].max(axis=1), intervals.max(axis=1)
        return Figures(mean, *worst, peak, whole, pfh, worst_pfh), intervals


def _results(
    variants: Sequence[Hardware], schedules: Schedules, mission: float
) -> tuple[Figures, Floats]:
    windows = _Windows(variants, schedules, mission)
    timeline, pfd, exposure = pfd_function(variants, schedules, windows.horizon, windows.marks)
    return windows.results(timeline.marks, pfd, exposure)


def _mixed(versions: Sequence[Hardware], schedule: Schedules, mission: float) -> Figures | None:
    """The figures of many versions from one timeline. None where that would not pay."""
    hardware = _most_diverse(versions)
    if hardware.partial_test_unavailability or not (found := ingredients(versions)):
        return None
    (few, weights), windows = found, _Windows(versions, schedule, mission)
    one = Timeline(hardware, schedule, windows.horizon, windows.marks)
    if len(few) > min(len(versions) / 2, _INGREDIENT_CELLS / one.time.size / len(one.lanes)):
        return None
    horizon, marks = (each.repeat(len(few), axis=0) for each in (windows.horizon, windows.marks))
    timeline = Timeline(hardware, schedule.take(np.zeros(len(few), np.intp)), horizon, marks)
    kept = np.append(one.width.nonzero()[1], one.time.size - 1)
    mix, columns = (
        Exposure(few, timeline, schedule[0].ceaseless).mixer(kept),
        kept.searchsorted(one.marks),
    )
    results, step = [], max(_BATCH_CELLS // len(kept), 1)
    for first in range(0, len(versions), step):
        exposure = mix(weights[first : first + step])
        at = columns + np.arange(0, exposure.width.size, len(kept))[:, None]
        results.append(windows.results(at, exposure.pfd, exposure)[0])
    return Figures(*np.hstack(results))


def _like_batches(
    variants: Sequence[Hardware], schedules: Schedules, mission: float
) -> Iterator[Ints]:
    """Rows that can share arrays: the same lanes and ceaseless tests, about as many segments."""
    if len(schedules) == 1:
        yield np.zeros(1, np.intp)
        return
    hardware, groups = variants[0], 2 * schedules.ceaseless + schedules.staggered
    horizons = np.minimum(_periods(variants, schedules, mission) + _lead(hardware), mission)
    events = schedules.event_estimate(mission) * horizons / mission
    marks = len(year_bounds(mission)) + mission / np.where(
        schedules.proof, schedules.proof, mission
    )
    for group in set(groups.tolist()):
        rows, lanes = np.flatnonzero(groups == group), lane_count(hardware, bool(group % 2))
        sizes = (marks[rows] + events[rows] * lanes * (2 if hardware.mrt else 1)) * lanes
        for batch in batches(sizes, _BATCH_CELLS):
            yield rows[batch]


def _effective(hardware: Hardware, schedules: Sequence[Schedule]) -> Schedules:
    """Staggering means nothing for one channel."""
    schedules = Schedules.of(schedules)
    return schedules.unstaggered() if len(hardware.channels) == 1 else schedules


def _in_closed_form(variants: Sequence[Hardware], schedules: Schedules, mission: float) -> Floats:
    """A row for each of the figures, with NaN for the schedules that have no closed form."""
    results = np.full((len(Figures._fields), len(schedules)), np.nan)
    channels = [] if variants[0].mrt else list(takewhile(bool, map(steady, variants)))
    if len(channels) == len(variants):
        rows = np.flatnonzero(schedules.even & (schedules.proof * (1 - schedules.table[3]) > 0))
        if len(rows):
            some = schedules if len(rows) == len(schedules) else schedules.take(rows)
            found = closed_form.figures(variants[0].voting, _of(channels, rows), some, mission)
            results[: len(found), rows] = found
    return results


def _of(each: Sequence[Any], rows: Ints) -> Sequence[Any]:
    """Those for some rows, where there is one for each row and not one for all."""
    return each if len(each) == 1 else [each[row] for row in rows.tolist()]


def _integrated(variants: Sequence[Hardware], schedules: Schedules, mission: float) -> Floats:
    if len(variants) > _FEW_VERSIONS and (
        found := _mixed(variants, schedules.take(np.zeros(1, np.intp)), mission)
    ):
        return np.array(found)
    which = np.arange(len(schedules))
    if len(variants) == 1 < len(schedules):
        distinct, which = schedules.distinct(mission)
        schedules = schedules.take(distinct)
    results = np.empty((len(Figures._fields), len(schedules)))
    for rows in _like_batches(variants, schedules, mission):
        results[:, rows] = _results(_of(variants, rows), schedules.take(rows), mission)[0]
    return results[:, which]


def _figures(
    variants: Sequence[Hardware], schedules: Sequence[Schedule], mission: float
) -> Figures:
    """Of one hardware under each schedule, or of each version under the same one."""
    schedules = _effective(variants[0], schedules)
    results = _in_closed_form(variants, schedules, mission)
    if len(rest := np.isnan(results[0]).nonzero()[0]):
        results[:, rest] = _integrated(_of(variants, rest), schedules.take(rest), mission)
    return Figures(*results)


def figures(hardware: Hardware, schedules: Sequence[Schedule], mission: float) -> Figures:
    """The results for one subsystem under each schedule."""
    return _figures([hardware], schedules, mission)


def variants(versions: Sequence[Hardware], schedule: Schedule, mission: float) -> Figures:
    """The results for versions of one subsystem that differ in rates, coverages and β."""
    return _figures(
        versions, Schedules.of([schedule]).take(np.zeros(len(versions), np.intp)), mission
    )


def by_interval(hardware: Hardware, schedule: Schedule, mission: float) -> Floats:
    """The mean PFD over each of channel 0's proof intervals."""
    return np.asarray(_results([hardware], _effective(hardware, [schedule]), mission)[1][0])


def curve(hardware: Hardware, schedule: Schedule, mission: float) -> tuple[Floats, Floats]:
    """Times and PFD(t), for drawing. A time comes twice where PFD jumps."""
    marks = np.linspace(0, mission, 400)[None]
    schedules = _effective(hardware, [schedule])
    timeline, pfd, _ = pfd_function([hardware], schedules, np.array([mission], float), marks)
    segments = np.flatnonzero(timeline.width > 2 * INSTANT)
    elapsed = np.array([[0], [1]]) * timeline.width[0, segments]
    return (timeline.time[0, segments] + elapsed).T.ravel(), pfd(segments, elapsed).T.ravel()
