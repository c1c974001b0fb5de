"""The yearly cost of a subsystem, item by item."""

import numpy as np

from objectives.activity import Activity
from objectives.discounting import Discount
from objectives.equipment import Equipment, Setting
from pfdavg.arrays import Floats


def cost_items(
    equipment: Equipment, activity: Activity, pfd_avg: Floats, setting: Setting
) -> dict[str, Floats]:
    """Each item's equivalent annual cost, one entry a schedule. Their sum is ``cost_per_year``."""
    prices, economics = equipment.prices, setting.economics
    discount = Discount(economics.discount_rate)
    devices = sum(device.price for channel in equipment.channels for device in channel)
    testers = len(equipment.channels) * prices.partial_test_equipment_cost
    demands = economics.demand_rate * discount.steady(setting.mission)
    present_values = {
        "hardware": devices + np.where(activity.partial_tests > 0, testers, 0.0),
        "partial_tests": activity.paid_partial_tests * prices.partial_test_cost,
        "proof_tests": activity.paid_proof_tests * prices.proof_test_cost,
        "shutdowns": activity.paid_shutdowns * prices.shutdown_cost,
        "overhauls": activity.paid_overhauls * prices.overhaul_cost,
        "repairs": activity.paid_repairs * prices.repair_cost,
        "wear": activity.stroke_wear,
        "trips": activity.paid_trips * economics.spurious_trip_cost,
        "risk": pfd_avg * demands * economics.accident_cost,
    }
    annuity = discount.annuity(setting.mission)
    return {item: value / annuity for item, value in present_values.items()}
