"""Counts, costs and lifetimes of random subsystems, against a ledger kept event by event."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from objectives.activity import activity
from objectives.cost import cost_items
from objectives.equipment import Device, Economics, Equipment, FurtherTest, Prices, Setting
from objectives.lifetimes import overruns
from pfdavg.exact import MODEL
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import PARTIAL, PROOF, RENEWAL, REPLACEMENT, YEAR, Schedule
from tests.pfdavg.structures import TESTS, random_plan, random_structure
from tests.slow_model import SlowModel, coverages

MISSION = 4.3 * YEAR
PRICES = Prices(0, 3, 50, 700, 200, 1000)


def random_equipment(rng):
    """One channel is enough to trip it, so that each test's chance of a trip counts in full."""
    hardware = replace(random_structure(rng, high_demand=False), required=1)
    devices = {
        part: Device(str(n), part, 100.0 + n, rated_strokes=40, replacement_cost=30.0 + n)
        for n, part in enumerate(hardware.components)
    }
    return Equipment(
        hardware,
        tuple(tuple(map(devices.get, channel)) for channel in hardware.channels),
        PRICES,
        partial_test_trip_probability=0.01,
        tests=tuple(FurtherTest(k, "", 7 * k, rng.random() < 0.5, 1e-3 * k) for k in TESTS),
    )


def is_stroke(device, kind):
    return kind < REPLACEMENT and kind in coverages(device.failures)


def ledger(equipment, schedule, setting):
    """The counts, and the present value of each item of cost."""
    slow, counts, paid = SlowModel(equipment.hardware, schedule, MISSION), Counter(), Counter()
    tests, stops = {each.kind: each for each in equipment.tests}, set()

    def worth(time):
        return (1 + setting.economics.discount_rate) ** (-time / YEAR)

    def book(item, time, price, count=1):
        counts[item] += count
        paid[item] += count * price * worth(time)

    for channel, events, units in zip(equipment.channels, slow.events, slow.units, strict=True):
        for time, kind in events:
            if kind == PARTIAL:
                book("partial_tests", time, PRICES.partial_test_cost)
                book("trips", time, 9, equipment.partial_test_trip_probability)
            if kind in (PROOF, RENEWAL):
                book("proof_tests", time, PRICES.proof_test_cost)
                book("overhauls", time, PRICES.overhaul_cost, kind == RENEWAL and time > 0)
                stops.add(time)
            if kind in tests:
                book("other_tests", time, tests[kind].cost)
                book("trips", time, 9, tests[kind].trip_probability)
                stops |= {time} if tests[kind].shutdown else set()
            for each in channel:
                fitted = each.failures.voting.channels
                book("wear", time, each.price / each.rated_strokes, fitted * is_stroke(each, kind))
                if kind == each.failures.replacement:
                    book("replacements", time, each.replacement_cost, fitted)
                    stops.add(time)
        for unit in units:
            fitted = unit.component.voting.channels
            paid["repairs"] += fitted * PRICES.repair_cost * failures(unit, worth)
        paid["hardware"] += sum(each.price * each.failures.voting.channels for each in channel)
    for time in stops:
        if not setting.turnaround or time % setting.turnaround:
            book("shutdowns", time, PRICES.shutdown_cost)
    return counts, paid


def failures(unit, worth):
    def rate(time):
        return (unit.rate(time) + unit.component.lambda_dd) * worth(time)

    stretches = itertools.pairwise(sorted({*unit.times, MISSION}))
    return sum(quad(rate, *each, epsabs=0, epsrel=1e-8)[0] for each in stretches)


@pytest.mark.parametrize("seed", range(16))
def test_counts_and_costs_match_the_ledger(seed):
    rng = np.random.default_rng(seed)
    equipment, plans = random_equipment(rng), [random_plan(rng) for _ in range(3)]
    rate = [0, 0.08][seed % 2]
    setting = Setting(MISSION, MODEL, Economics(rate, 9), [None, YEAR][seed // 2 % 2])
    done = activity(equipment, plans, setting)
    items = cost_items(equipment, done, np.zeros(3), setting)
    years = (1 - (1 + rate) ** -(MISSION / YEAR)) / rate if rate else MISSION / YEAR
    for row, plan in enumerate(plans):
        counts, paid = ledger(equipment, plan, setting)
        for name in ("partial_tests", "proof_tests", "other_tests", "replacements", "trips"):
            assert getattr(done, name)[row] == pytest.approx(counts[name])
        found = {item: costs[row] * years for item, costs in items.items()}
        assert found == pytest.approx({item: paid[item] for item in items})


def longest_life(equipment, device, schedule):
    """A device's greatest age, and the most strokes of one unit, counted from its first day."""
    ages, strokes = [], []
    slow = SlowModel(equipment.hardware, schedule, MISSION)
    for channel, events in zip(equipment.channels, slow.events, strict=True):
        births = [time for time, kind in events if kind in (RENEWAL, device.failures.replacement)]
        for born, gone in itertools.pairwise([*births, MISSION]) if device in channel else ():
            ages.append(gone - born)
            strokes.append(sum(born <= t < gone and is_stroke(device, k) for t, k in events))
    return {"useful_life": max(ages), "rated_strokes": max(strokes)}


@pytest.mark.parametrize("seed", range(30))
def test_a_device_is_outlasted_just_below_its_longest_life(seed):
    rng = np.random.default_rng(seed)
    equipment, plans = random_equipment(rng), [random_plan(rng) for _ in range(2)]
    for device, slack in itertools.product(equipment.devices, (1, 0.999)):
        used = longest_life(equipment, device, plans[1])
        rated = replace(device, **{key: slack * value for key, value in used.items()})
        channels = tuple(tuple(rated if d == device else d for d in c) for c in equipment.channels)
        found = overruns(replace(equipment, channels=channels), plans, MISSION)
        assert [found[rated, key][1] for key in used] == [slack < 1] * 2


def test_replacements_a_rounding_error_apart_give_no_negative_age():
    part = Component(1e-6, weibull_shape=1.5, reference_age=YEAR, replacement=REPLACEMENT)
    parts = part, Component(0, replacement=REPLACEMENT + 1)
    equipment = Equipment(Hardware(1, (parts,)), (tuple(Device("", p) for p in parts),), PRICES)
    plan = Schedule(YEAR, others=((REPLACEMENT, YEAR / 7), (REPLACEMENT + 1, YEAR / 7 * 3)))
    done = activity(equipment, [plan], Setting(20 * YEAR, MODEL))
    assert done.paid_repairs[0] == pytest.approx(140 * 1e-6 * YEAR / 7**1.5)
