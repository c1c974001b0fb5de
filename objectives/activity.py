"""What happens to a subsystem over the mission: tests, shutdowns, renewals, failures, trips."""

from collections.abc import Sequence
from typing import NamedTuple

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


_USUAL = Activity(*np.zeros((len(Activity._fields), KINDS)))
_USUAL.partial_tests[PARTIAL] = _USUAL.paid_partial_tests[PARTIAL] = 1
_USUAL.proof_tests[PROOF:FURTHER] = _USUAL.paid_proof_tests[PROOF:FURTHER] = 1
_USUAL.paid_overhauls[RENEWAL] = 1
_TRIPS = [Activity._fields.index(name) for name in ("trips", "paid_trips")]


def _per_event(equipment: Equipment, channel: Sequence[Device]) -> Floats:
    """What one event of each kind adds on a channel. Its trips are those of that channel alone."""
    each = Activity(*(table := np.array(_USUAL)))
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
    return table


def activity(equipment: Equipment, schedules: Sequence[Schedule], setting: Setting) -> Activity:
    """Count what each schedule makes happen. Each proof interval starts with one proof test."""
    schedules, mission = Schedules.of(schedules), setting.mission
    hours = Discount(setting.economics.discount_rate).steady(mission)
    found, tripping = occasions(equipment, schedules, setting), trips(equipment, schedules, mission)
    totals, added = np.zeros((2, len(Activity._fields), len(schedules)))
    for index, channel in enumerate(equipment.channels):
        if not index or channel != equipment.channels[index - 1]:
            each = _per_event(equipment, channel)[:, : found.counts.shape[1]]
        added[:_COUNTS] = each[:_COUNTS] @ found.counts[index]
        added[_COUNTS:] = each[_COUNTS:] @ found.paid[index]
        for row in _TRIPS:
            added[row] *= tripping.completes_vote[index]
        totals += added
    done = Activity(*totals)
    done.trips[:] += tripping.rate * mission
    done.paid_trips[:] += tripping.rate * hours
    done.paid_shutdowns[:] = found.shutdowns
    if equipment.prices.repair_cost:
        steady = sum(map(_steady_failure_rate, equipment.hardware.channels))
        done.paid_repairs[:] = found.failures.sum(axis=0) + steady * hours
    return done
