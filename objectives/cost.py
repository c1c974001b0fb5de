"""The yearly cost of a subsystem, item by item."""

from math import ceil, fsum

import numpy as np

from objectives.activity import Activity
from objectives.discounting import Discount
from objectives.equipment import Equipment, Fitted, Setting
from objectives.sil import HIGH_DEMAND
from pfdavg.arrays import Floats
from pfdavg.schedule import INSTANT


def _layout(fitted: Fitted) -> object:
    """All but its prices and its partial test equipment."""
    return fitted.voting, {(place.channel, place.name): place.voting for place in fitted.devices}


def _outlay(equipment: Equipment) -> Floats:
    """The price of all that is fitted today or in the design, and that of changing over.

    Each has two entries: without partial tests, and with them.
    """
    design, today, prices = equipment.fitted(True), equipment.today, equipment.prices
    units = {
        (place.channel, place.name, unit): place.price
        for each in filter(None, (today, design))
        for place in each.devices
        for unit in range(place.voting.channels)
    }
    had, changes = 0, [0.0, 0.0]
    if today:
        had = today.voting.channels * today.partial_test_equipment
        changes = [prices.modification_cost] * 2
        if prices.modification_cost and _layout(today) == _layout(design):
            changes[int(today.partial_test_equipment)] = 0.0
    devices, tester = fsum(units.values()), prices.partial_test_equipment_cost
    return np.array(
        [[devices + n * tester for n in (had, max(had, design.voting.channels))], changes]
    )


def cost_of_turnarounds(setting: Setting) -> float:
    """The equivalent annual cost of the turnarounds at 0 and before the mission's end."""
    if not (setting.turnaround and setting.turnaround_cost):
        return 0.0
    discount = Discount(setting.economics.discount_rate)
    span = setting.turnaround * max(ceil((setting.mission - INSTANT) / setting.turnaround), 1)
    paid = discount.steady(span) / discount.steady(setting.turnaround)  # a geometric series
    return setting.turnaround_cost * paid / discount.annuity(setting.mission)


def price_of_risk(setting: Setting) -> float:
    """The yearly cost of a PFDavg of 1, or in high demand a PFH of 1."""
    economics = setting.economics
    discount = Discount(economics.discount_rate)
    # In high demand, every failure is soon met by a demand.
    rate = 1.0 if setting.mode is HIGH_DEMAND else economics.demand_rate
    demands = rate * discount.steady(setting.mission)
    return demands * economics.accident_cost / discount.annuity(setting.mission)


def cost_items(
    equipment: Equipment, activity: Activity, mean: Floats, setting: Setting
) -> dict[str, Floats]:
    """Each item's equivalent annual cost, one entry a schedule. Their sum is ``cost_per_year``.

    ``mean`` is PFDavg, or in high demand PFH.
    """
    prices, economics = equipment.prices, setting.economics
    discount = Discount(economics.discount_rate)
    hardware, modification = _outlay(equipment).take(activity.partial_tests > 0, axis=1)
    present_values = {
        "hardware": hardware,
        "modification": modification,
        "partial_tests": activity.paid_partial_tests * prices.partial_test_cost,
        "proof_tests": activity.paid_proof_tests * prices.proof_test_cost,
        "other_tests": activity.other_test_costs,
        "replacements": activity.replacement_costs,
        "shutdowns": activity.paid_shutdowns * prices.shutdown_cost,
        "overhauls": activity.paid_overhauls * prices.overhaul_cost,
        "repairs": activity.paid_repairs * prices.repair_cost,
        "wear": activity.stroke_wear,
        "trips": activity.paid_trips * economics.spurious_trip_cost,
    }
    annuity = discount.annuity(setting.mission)
    yearly = dict(zip(present_values, np.array([*present_values.values()]) / annuity, strict=True))
    return yearly | {"risk": mean * price_of_risk(setting)}
