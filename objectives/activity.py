"""What happens to a subsystem over the mission: tests, shutdowns, renewals, failures, trips."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from objectives.discounting import Discount
from objectives.equipment import Device, Equipment, Setting
from objectives.occasions import occasions
from objectives.trips import trips
from pfdavg.arrays import Floats
from pfdavg.batch import Schedules
from pfdavg.hardware import Channel
from pfdavg.schedule import FURTHER, KINDS, PARTIAL, PROOF, RENEWAL, REPLACEMENT, Schedule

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


def _steady_failure_rate(channel: Channel) -> float:
    """Detected and safe failures, and those through degradation at their long-run rate."""
    return sum(
        c.voting.channels * (c.detected_rate + c.lambda_s + c.degraded_failure_rate)
        for c in channel
    )


#: The row of each in a table.
_ROW: Any = Activity._make(range(len(Activity._fields)))
_USUAL = np.zeros((len(_ROW), KINDS))
_USUAL[[_ROW.partial_tests, _ROW.paid_partial_tests], PARTIAL] = 1
_USUAL[[_ROW.proof_tests, _ROW.paid_proof_tests], PROOF:FURTHER] = 1
_USUAL[_ROW.paid_overhauls, RENEWAL] = 1


def _per_event(equipment: Equipment, channel: Sequence[Device]) -> Floats:
    """What one event of each kind adds on a channel. Its trips are those of that channel alone."""
    each, at = _USUAL.copy(), _ROW
    each[at.trips, PARTIAL] = equipment.partial_test_trip_probability
    for test in equipment.tests:
        each[at.other_tests, test.kind], each[at.other_test_costs, test.kind] = 1, test.cost
        each[at.trips, test.kind] = test.trip_probability
    each[at.paid_trips] = each[at.trips]
    for device in channel:
        if kind := device.failures.replacement:
            each[at.replacements, kind] = device.units
            each[at.replacement_costs, kind] = device.units * device.replacement_cost
        if device.rated_strokes:
            stroking = [
                effect.kind for effect in device.failures.effects if effect.kind < REPLACEMENT
            ]
            each[at.stroke_wear, stroking] += device.units * device.price / device.rated_strokes
    return each


def activity(equipment: Equipment, schedules: Sequence[Schedule], setting: Setting) -> Activity:
    """Count what each schedule makes happen. Each proof interval starts with one proof test."""
    schedules, mission = Schedules.of(schedules), setting.mission
    hours = Discount(setting.economics.discount_rate).steady(mission)
    found, tripping = occasions(equipment, schedules, setting), trips(equipment, schedules, mission)
    totals, added = np.zeros((2, len(_ROW), len(schedules)))
    counted, paid = added[:_COUNTS], added[_COUNTS:]
    for index, channel in enumerate(equipment.channels):
        if not index or channel != equipment.channels[index - 1]:
            each = _per_event(equipment, channel)[:, : found.counts.shape[1]]
        np.dot(each[:_COUNTS], found.counts[index], out=counted)
        np.dot(each[_COUNTS:], found.paid[index], out=paid)
        for row in (_ROW.trips, _ROW.paid_trips) if equipment.hardware.required > 1 else ():
            added[row] *= tripping.completes_vote[index]
        totals += added
    done = Activity._make(totals)
    np.add(done.trips, tripping.rate * mission, out=done.trips)
    np.add(done.paid_trips, tripping.rate * hours, out=done.paid_trips)
    done.paid_shutdowns[:] = found.shutdowns
    if equipment.prices.repair_cost:
        steady = sum(map(_steady_failure_rate, equipment.hardware.channels))
        done.paid_repairs[:] = found.failures.sum(axis=0) + steady * hours
    return done
