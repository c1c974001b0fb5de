"""Means and peaks of PFD(t), and PFH, over the mission, its years and its proof intervals.

Each schedule goes the shortest way that suits it: ``closed_form``, ``drift``, or else integration
over every segment up to its horizon, which it may share with others (``overhauls``).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.batch import Schedules
from pfdavg.events import batches
from pfdavg.exact import closed_form, drift, overhauls
from pfdavg.exact.exposure import Exposure
from pfdavg.exact.ingredients import ingredients
from pfdavg.exact.quadrature import Integrand, Moments, integrate
from pfdavg.exact.steady import steady
from pfdavg.exact.timeline import Timeline, lane_counts, so_far
from pfdavg.exact.windows import Windows, horizons
from pfdavg.hardware import Hardware
from pfdavg.model import Figures, Request
from pfdavg.schedule import INSTANT, YEAR, Schedule

#: Segments in a batch, times lanes: enough to hide call overhead, few enough to stay in cache.
_BATCH_CELLS = 120_000
#: Fewer than this in one schedule are quicker integrated than left to ``drift``.
_FEW_CELLS = 1000
#: Versions are mixed from ingredients if there are more than this, and the ingredients fit.
_FEW_VERSIONS, _INGREDIENT_CELLS = 100, 1_000_000
#: Segments of mixed versions at once.
_MIXED_CELLS = 60_000

# glibc hands each batch's memory back and faults it in again, which takes a quarter of a large
# search. Once a block this big has been freed it keeps twice as much (mallopt(3), the dynamic
# mmap threshold). The block is never touched, so elsewhere it costs nothing.
np.empty(16 * 2**20, np.uint8)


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
    twin = coarse.marks.ravel()

    def mixed(segments: Ints, moments: Moments) -> Floats:
        without = untested.pfd(twin[segments], moments)
        return (1 - unavailable) * tested.pfd(segments, moments) + unavailable * without

    return timeline, mixed, tested


def _failures(hardware: Hardware, exposure: Exposure) -> Floats:
    """The integral of the rate of failing over each segment."""
    parts, single = hardware.components, exposure.single_failures()
    if not hardware.has_spares:
        return single

    def plain(segments: Ints, moments: Moments) -> Floats:
        return exposure.last_failures(segments, moments.elapsed)

    if all(part.weibull_shape >= 1 for part in parts):
        return single + integrate(plain, exposure.width, exposure.rough)[0]
    width = np.maximum(exposure.width.ravel(), 1e-100)

    def warped(segments: Ints, moments: Moments) -> Floats:
        # Below a shape of 1 the rate is infinite at birth. Time that starts slowly tames it.
        share = np.maximum(moments.elapsed / width[segments], 1e-12)
        return np.asarray(
            5 * share**4 * exposure.last_failures(segments, share**5 * width[segments])
        )

    return single + integrate(warped, exposure.width)[0]


def _summed(
    hardware: Hardware, windows: Windows, marks: Ints, pfd: Integrand, exposure: Exposure
) -> tuple[Figures, Floats]:
    """``Windows.results``, from every segment."""
    integral, at_end = integrate(pfd, exposure.width, exposure.rough)
    # PFD rises within a segment. Slivers between simultaneous events are no real state.
    real = exposure.width > np.minimum(2 * INSTANT, windows.horizon[:, None] / 2)
    failures = (
        so_far(_failures(hardware, exposure)).ravel()[marks] if hardware.high_demand else None
    )
    return windows.results(so_far(integral).ravel()[marks], (at_end * real).max(axis=1), failures)


def _results(
    variants: Sequence[Hardware], schedules: Schedules, mission: float
) -> tuple[Figures, Floats]:
    windows = Windows(variants, schedules, mission)
    timeline, pfd, exposure = pfd_function(variants, schedules, windows.horizon, windows.marks)
    return _summed(variants[0], windows, timeline.marks, pfd, exposure)


def _mixed(versions: Sequence[Hardware], schedule: Schedules, mission: float) -> Figures | None:
    """The figures of many versions from one timeline. None where that would not pay."""
    hardware = _most_diverse(versions)
    if hardware.partial_test_unavailability or not (found := ingredients(versions)):
        return None
    (few, weights), windows = found, Windows(versions, schedule, mission)
    one = Timeline(hardware, schedule, windows.horizon, windows.marks)
    if len(few) > min(len(versions) / 2, _INGREDIENT_CELLS / one.time.size / len(one.lanes)):
        return None
    horizon, marks = (each.repeat(len(few), axis=0) for each in (windows.horizon, windows.marks))
    timeline = Timeline(hardware, schedule.take(np.zeros(len(few), np.intp)), horizon, marks)
    mix = Exposure(few, timeline, schedule[0].ceaseless).mixer()
    results, step = [], max(_MIXED_CELLS // one.time.size, 1)
    for first in range(0, len(versions), step):
        exposure = mix(weights[first : first + step])
        at = one.marks + np.arange(0, exposure.width.size, one.time.size)[:, None]
        results.append(_summed(hardware, windows, at, exposure.pfd, exposure)[0])
    return Figures(*np.hstack(results))


def _like_batches(
    variants: Sequence[Hardware], schedules: Schedules, mission: float
) -> Iterator[tuple[Ints, Ints, bool]]:
    """Rows that can share arrays, the row of each one's host, and whether ``drift`` is the way.

    They have the same lanes and ceaseless tests, and their hosts about as many segments.
    """
    hardware, staggered, hosts = variants[0], schedules.staggered, np.arange(len(schedules))
    is_steady = all(map(steady, variants))
    if len(schedules) == 1 and not is_steady:
        yield hosts, hosts, False
        return
    lanes = lane_counts(hardware, schedules)
    hourly = schedules.event_estimate(mission) / mission * lanes**2 * (2 if hardware.mrt else 1)
    horizon, first = horizons(variants, schedules, mission), schedules.proof + hardware.mrt
    drifts = (
        (horizon > 2 * first) & (hourly * horizon > _FEW_CELLS) & (horizon <= schedules.overhaul)
    )
    drifts &= schedules.even & (schedules.proof > 0) & is_steady
    if len(variants) == 1:
        hosts = overhauls.hosts_of(hardware, schedules, horizon, ~drifts)
    guests = np.bincount(hosts, minlength=len(hosts))
    marks = mission / YEAR + mission / np.where(schedules.proof, schedules.proof, mission) + 6
    # Most marks fall on events, and so make no segments of their own.
    sizes = guests * marks * lanes / 4 + hourly * np.where(drifts, first, horizon)
    groups = 4 * schedules.ceaseless + 2 * staggered + drifts
    for group in set(groups.tolist()):
        leading = ((groups == group) & (guests > 0)).nonzero()[0]
        for batch in batches(sizes[leading], _BATCH_CELLS):
            chosen = np.zeros(len(hosts), bool)
            chosen[leading[batch]] = True
            rows = chosen[hosts].nonzero()[0]
            rows = rows[hosts[rows].argsort(kind="stable")]
            yield rows, hosts[rows], bool(group % 2)


def _effective(hardware: Hardware, schedules: Sequence[Schedule]) -> Schedules:
    """Staggering means nothing for one channel."""
    schedules = Schedules.of(schedules)
    return schedules.unstaggered() if len(hardware.channels) == 1 else schedules


def _in_closed_form(variants: Sequence[Hardware], schedules: Schedules, mission: float) -> Floats:
    """A row for each of the figures, with NaN for the schedules that have no closed form."""
    results = np.full((len(Figures._fields), len(schedules)), np.nan)
    channels = [] if variants[0].mrt else list(takewhile(bool, map(steady, variants)))
    if len(channels) == len(variants):
        rows, some = closed_form.suited(schedules, mission)
        if len(rows):
            found = closed_form.figures(variants[0].voting, _of(channels, rows), some, mission)
            results[: closed_form.FIGURES, rows] = found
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
    for rows, hosts, drifts in _like_batches(variants, schedules, mission):
        these, some = _of(variants, rows), schedules.take(rows)
        if drifts:
            windows = Windows(these, some, mission)
            results[:, rows] = windows.results(*drift.integrals(these, some, windows.marks))[0]
        elif (hosts != rows).any():
            places = np.empty(len(schedules), np.intp)
            places[rows] = np.arange(len(rows))
            results[:, rows] = overhauls.figures(variants[0], some, places[hosts], mission)
        else:
            results[:, rows] = _results(these, some, mission)[0]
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


def together(requests: Iterable[Request]) -> dict[Request, Figures]:
    """``figures`` for each request that is all in closed form, with one call for each voting."""
    groups, found = defaultdict(list), {}
    for request in requests:
        hardware, schedules, mission = request
        if not hardware.mrt and (channel := steady(hardware)):
            _, suited = closed_form.suited(_effective(hardware, schedules), mission)
            if len(suited) == len(schedules):
                groups[hardware.voting, mission].append((request, channel, suited.table))
    for (voting, mission), members in groups.items():
        asked, channels, tables = zip(*members, strict=True)
        counts = [table.shape[1] for table in tables]
        results = np.full((len(Figures._fields), sum(counts)), np.nan)
        every = np.repeat(channels, counts, axis=0), Schedules(np.hstack(tables))
        results[: closed_form.FIGURES] = closed_form.figures(voting, *every, mission)
        stops = np.cumsum(counts)
        spoilt = np.logical_or.reduceat(np.isnan(results[0]), stops - counts)
        for request, count, stop, out in zip(asked, counts, stops.tolist(), spoilt, strict=True):
            if not out:
                found[request] = Figures(*results[:, stop - count : stop])
    return found


def by_interval(hardware: Hardware, schedule: Schedule, mission: float) -> Floats:
    """The mean PFD over each of channel 0's proof intervals."""
    return np.asarray(_results([hardware], _effective(hardware, [schedule]), mission)[1][0])


def curve(hardware: Hardware, schedule: Schedule, mission: float) -> tuple[Floats, Floats]:
    """Times and PFD(t), for drawing. A time comes twice where PFD jumps."""
    marks = np.linspace(0, mission, 400)[None]
    schedules = _effective(hardware, [schedule])
    timeline, pfd, _ = pfd_function([hardware], schedules, np.array([mission], float), marks)
    segments = np.flatnonzero(timeline.width > 2 * INSTANT)
    ends = Moments((0, 1), timeline.width[0, segments])
    return (timeline.time[0, segments] + ends.elapsed).T.ravel(), pfd(segments, ends).T.ravel()
