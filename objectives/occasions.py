"""How often each kind of event falls on each channel, as a count and as a present value."""

from typing import NamedTuple

import numpy as np

from objectives.discounting import Discount
from objectives.equipment import Equipment, Setting
from pfdavg.arrays import Floats, Ints
from pfdavg.batch import Schedules, remembered
from pfdavg.events import Calendar, Stretches, batches
from pfdavg.schedule import FULL_TESTS, FURTHER, INSTANT, KINDS, PARTIAL, PROOF, RENEWAL

_BATCH_EVENTS = 60_000


class Occasions(NamedTuple):
    """The last axis is schedules. Time 0 has the first interval's proof test, and no overhaul."""

    counts: Floats  #: by channel and kind; kinds that never occur may be cut off the end
    paid: Floats  #: the same, discounted like all that follows
    failures: Floats  #: undetected ones, by channel; only where repairs have a price
    shutdowns: Floats  #: only where they have a price


def stopping(equipment: Equipment) -> int:
    """The kinds of event that need a shutdown."""
    kinds = {each.kind for each in equipment.tests if each.shutdown}
    kinds |= {each.failures.replacement or RENEWAL for each in equipment.devices}
    return FULL_TESTS | sum(1 << kind for kind in kinds)


def _shutdowns(
    stops: list[tuple[Ints, Floats]], rows: int, discount: Discount, turnaround: float | None
) -> Floats:
    """The distinct times in each row that are not turnarounds, discounted."""
    row, time = map(np.concatenate, zip(*stops, strict=True))
    order = np.lexsort((time, row))
    row, time = row[order], time[order]
    new = np.concatenate(([True], (row[1:] > row[:-1]) | (time[1:] - time[:-1] > INSTANT)))
    if turnaround:
        new &= np.abs(time - turnaround * np.round(time / turnaround)) > INSTANT
    return np.bincount(row[new], discount.at(time[new]), rows).astype(float)


def _listed(equipment: Equipment, schedules: Schedules, setting: Setting) -> Occasions:
    """From the list of every event."""
    rows, hardware = len(schedules), equipment.hardware
    discount = Discount(setting.economics.discount_rate)
    calendar, staggered = Calendar(schedules, setting.mission), schedules.staggered.any()
    counts, paid = np.empty((2, len(hardware.channels), KINDS, rows))
    failures, shutdowns = np.zeros((len(hardware.channels), rows)), np.zeros(rows)
    stops = []
    for index, channel in enumerate(hardware.channels):
        if index and not staggered and channel == hardware.channels[index - 1]:
            for each in counts, paid, failures:
                each[index] = each[index - 1]
            continue
        events = calendar.events(hardware, index)
        cells = (events.kind - (events.time == 0)) * rows + events.row
        counts[index] = paid[index] = np.bincount(cells, None, KINDS * rows).reshape(KINDS, rows)
        if discount.rate:
            paid[index] = np.bincount(cells, discount.at(events.time), KINDS * rows).reshape(
                -1, rows
            )
        if equipment.prices.repair_cost:
            between = sum(c.voting.channels * discount.failures(c, events) for c in channel)
            failures[index] = np.bincount(events.row, between, rows)
        if equipment.prices.shutdown_cost:
            stop = events.among(stopping(equipment))
            stops.append((events.row[stop], events.time[stop]))
    if stops:
        shutdowns = _shutdowns(stops, rows, discount, setting.turnaround)
    return Occasions(counts, paid, failures, shutdowns)


def _in_intervals(
    calendar: Calendar, proofs: Stretches, discount: Discount, wear: bool
) -> list[Floats]:
    """Of each proof interval: the events of each usual kind, their values, and the hours worn.

    The last are discounted hours until the next renewal, summed over partial and over proof tests.
    """
    step, start = calendar.partial[proofs.row], proofs.start
    partials = np.maximum(np.ceil((proofs.end - start - INSTANT - step) / step), 0)
    step = np.where(partials, step, 0)
    overhaul = (proofs.position == 0) & (start > 0)
    counts = [partials, 1.0 - overhaul, 1.0 * overhaul]
    paid = counts
    if discount.rate:
        now = discount.at(start)
        paid = [now * discount.repeated(step, partials), now * counts[PROOF], now * overhaul]
    if not wear:
        return [*counts, *paid]
    end = calendar.cycles.end[proofs.parent]
    after_proof = discount.until(start, 0 * step, (proofs.position > 0).astype(float), end)
    return [*counts, *paid, discount.until(start, step, partials, end), after_proof]


@remembered
def _summed(
    schedules: Schedules,
    mission: float,
    channels: int,
    discount: Discount,
    turnaround: float | None,
    shutdowns: bool,
    wear: bool,
) -> tuple[Floats, Floats]:
    """The totals of ``_in_intervals`` for each channel, and the shutdowns, of even schedules."""
    totals = np.zeros((channels, 2 * FURTHER + 2, len(schedules)))
    stopped, lanes = np.zeros(len(schedules)), channels if schedules.staggered.any() else 1
    span = schedules.longest_proof_interval(mission)
    intervals = mission / np.where(span, span, schedules.service_life(mission))
    for rows in batches(2 * lanes * intervals, _BATCH_EVENTS):
        calendar, stops = Calendar(schedules.take(rows), mission), []
        for lane in range(lanes):
            proofs = calendar.proof_intervals(lane, channels)
            stops.append((proofs.row, proofs.start))
            for total, each in zip(
                totals[lane], _in_intervals(calendar, proofs, discount, wear), strict=False
            ):
                total[rows] = np.bincount(proofs.row, each)
        if shutdowns:
            stopped[rows] = _shutdowns(stops, len(rows), discount, turnaround)
    totals[lanes:] = totals[0]
    return totals, stopped


def _counted(equipment: Equipment, schedules: Schedules, setting: Setting) -> Occasions:
    """For even schedules, with no list of their partial tests. Rates must be constant."""
    channels, prices, mission = equipment.hardware.channels, equipment.prices, setting.mission
    discount = Discount(setting.economics.discount_rate)
    wear = bool(prices.repair_cost) and any(part.wears for each in channels for part in each)
    totals, shutdowns = _summed(
        schedules,
        mission,
        len(channels),
        discount,
        setting.turnaround,
        bool(prices.shutdown_cost),
        wear,
    )
    failures, worn = np.zeros((len(channels), len(schedules))), totals[:, 2 * FURTHER :]
    for index, channel in enumerate(channels if prices.repair_cost else ()):
        for part in channel:
            hours = part.wear_per_partial_test * worn[index, PARTIAL] + discount.steady(mission)
            hours += part.wear_per_proof_test * worn[index, PROOF]
            failures[index] += part.voting.channels * part.lambda_du * hours
    return Occasions(totals[:, :FURTHER], totals[:, FURTHER : 2 * FURTHER], failures, shutdowns)


def occasions(equipment: Equipment, schedules: Schedules, setting: Setting) -> Occasions:
    """What each schedule makes happen over the mission."""
    ageing = equipment.prices.repair_cost and any(
        part.weibull_shape != 1 for part in equipment.hardware.components
    )
    if not (schedules.odd or ageing):
        return _counted(equipment, schedules, setting)
    groups = list(batches(schedules.event_estimate(setting.mission), _BATCH_EVENTS))
    found = [_listed(equipment, schedules.take(rows), setting) for rows in groups]
    order = np.concatenate(groups).argsort()
    return Occasions(*(np.concatenate(x, axis=-1)[..., order] for x in zip(*found, strict=True)))
