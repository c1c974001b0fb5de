"""What happens to a subsystem over the mission: tests, shutdowns, renewals, failures, trips."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from objectives.discounting import Discount
from objectives.equipment import Device, Equipment, Setting
from objectives.trips import trips
from pfdavg.arrays import Floats, Ints
from pfdavg.events import Calendar, Events, batches
from pfdavg.hardware import Channel
from pfdavg.schedule import (
    FULL_TESTS,
    FURTHER,
    INSTANT,
    KINDS,
    PARTIAL,
    PROOF,
    RENEWAL,
    REPLACEMENT,
    Schedule,
)

_BATCH_EVENTS = 60_000
_COUNTS = 5


class Activity(NamedTuple):
    """Totals over all channels and the whole mission, one entry a schedule.

    The first five are counts. The rest are discounted, ready to be multiplied by a price.
    """

    partial_tests: Floats
    proof_tests: Floats
    other_tests: Floats
    replacements: Floats  #: of units
    trips: Floats
    paid_partial_tests: Floats
    paid_proof_tests: Floats
    paid_trips: Floats
    paid_shutdowns: Floats
    paid_overhauls: Floats
    paid_repairs: Floats
    # These are money already.
    stroke_wear: Floats  #: each test uses up a share of each device's price
    other_test_costs: Floats
    replacement_costs: Floats


def _failures(channel: Channel, events: Events, discount: Discount) -> Floats:
    """Undetected failures from each event to the next."""
    total = np.zeros(len(events.row))
    for component in channel:
        total += component.voting.channels * discount.failures(component, events)
    return total


def _steady_failure_rate(channel: Channel) -> float:
    """Detected and safe failures, and those through degradation at their long-run rate."""
    return sum(
        c.voting.channels * (c.detected_rate + c.lambda_s + c.degraded_failure_rate)
        for c in channel
    )


def _shutdowns(
    row: Ints, time: Floats, rows: int, discount: Discount, turnaround: float | None
) -> Floats:
    """The distinct times in each row that are not turnarounds, discounted."""
    order = np.lexsort((time, row))
    row, time = row[order], time[order]
    new = np.concatenate(([True], (row[1:] > row[:-1]) | (time[1:] - time[:-1] > INSTANT)))
    if turnaround:
        new &= np.abs(time - turnaround * np.round(time / turnaround)) > INSTANT
    return np.bincount(row[new], discount.at(time[new]), rows).astype(float)


def _per_event(equipment: Equipment, channel: Sequence[Device]) -> Activity:
    """What one event of each kind adds on a channel. Its trips are those of that channel alone."""
    each = Activity(*np.zeros((len(Activity._fields), KINDS)))
    each.partial_tests[PARTIAL] = each.paid_partial_tests[PARTIAL] = 1
    each.proof_tests[PROOF:FURTHER] = each.paid_proof_tests[PROOF:FURTHER] = 1
    each.paid_overhauls[RENEWAL] = 1
    each.trips[PARTIAL] = equipment.partial_test_trip_probability
    for test in equipment.tests:
        each.other_tests[test.kind], each.other_test_costs[test.kind] = 1, test.cost
        each.trips[test.kind] = test.trip_probability
    each.paid_trips[:] = each.trips
    for device in channel:
        if kind := device.failures.replacement:
            each.replacements[kind] = device.units
            each.replacement_costs[kind] = device.units * device.replacement_cost
        if device.rated_strokes:
            stroking = [
                effect.kind for effect in device.failures.effects if effect.kind < REPLACEMENT
            ]
            each.stroke_wear[stroking] += device.units * device.price / device.rated_strokes
    return each


def stopping(equipment: Equipment) -> int:
    """The kinds of event that need a shutdown."""
    kinds = {each.kind for each in equipment.tests if each.shutdown}
    kinds |= {each.failures.replacement or RENEWAL for each in equipment.devices}
    return FULL_TESTS | sum(1 << kind for kind in kinds)


def _tally(equipment: Equipment, schedules: Sequence[Schedule], setting: Setting) -> Activity:
    rows, hardware, mission = len(schedules), equipment.hardware, setting.mission
    discount = Discount(setting.economics.discount_rate)
    calendar = Calendar(schedules, mission)
    staggered = any(each.staggered for each in schedules)
    totals = np.zeros((len(Activity._fields), rows))
    tally, tripping = Activity(*totals), trips(equipment, schedules, mission)
    stops: list[tuple[Ints, Floats]] = []
    for index, channel in enumerate(equipment.channels):
        unlike = index == 0 or channel != equipment.channels[index - 1]
        if unlike or staggered:
            events = calendar.events(hardware, index)
            # Time 0 has the first interval's proof test, and no overhaul.
            cells = (events.kind - (events.time == 0)) * rows + events.row
            counts = paid = np.bincount(cells, minlength=KINDS * rows).reshape(KINDS, rows)
            if discount.rate:
                paid = np.bincount(cells, discount.at(events.time), KINDS * rows).reshape(
                    KINDS, rows
                )
            if unlike:
                each = np.array(_per_event(equipment, channel))
            added = Activity(*each[:_COUNTS] @ counts, *each[_COUNTS:] @ paid)
            if equipment.prices.repair_cost:
                parts = hardware.channels[index]
                added.paid_repairs[:] = np.bincount(
                    events.row, _failures(parts, events, discount), rows
                )
                added.paid_repairs[:] += _steady_failure_rate(parts) * discount.steady(mission)
            if equipment.prices.shutdown_cost:
                stop = events.among(stopping(equipment))
                stops.append((events.row[stop], events.time[stop]))
        vote = tripping.completes_vote[index]
        totals += added._replace(trips=added.trips * vote, paid_trips=added.paid_trips * vote)

    tally.trips[:] += tripping.rate * mission
    tally.paid_trips[:] += tripping.rate * discount.steady(mission)
    if stops:
        row, time = map(np.concatenate, zip(*stops, strict=True))
        tally.paid_shutdowns[:] = _shutdowns(row, time, rows, discount, setting.turnaround)
    return tally


def activity(equipment: Equipment, schedules: Sequence[Schedule], setting: Setting) -> Activity:
    """Count what each schedule makes happen. Each proof interval starts with one proof test."""
    totals = np.empty((len(Activity._fields), len(schedules)))
    sizes = np.array([each.event_estimate(setting.mission) for each in schedules])
    for rows in batches(sizes, _BATCH_EVENTS):
        totals[:, rows] = _tally(equipment, [schedules[row] for row in rows], setting)
    return Activity(*totals)
