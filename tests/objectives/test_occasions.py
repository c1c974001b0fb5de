"""Tests that are counted in closed form, against the list of every event."""

import numpy as np
import pytest

from objectives import occasions
from objectives.equipment import Economics, Equipment, Prices, Setting
from pfdavg.batch import Schedules
from pfdavg.exact import MODEL
from pfdavg.schedule import FURTHER, YEAR
from tests.builders import random_hardware, random_schedule


@pytest.mark.parametrize("seed", range(16))
def test_counts_and_present_values_match_the_list_of_events(seed):
    rng = np.random.default_rng(seed)
    prices = Prices(shutdown_cost=1, repair_cost=1)
    equipment = Equipment(random_hardware(rng, ageing=False), (), prices)
    economics = Economics(discount_rate=(0, 1e-7, 0.08, 0.9)[seed % 4])
    setting = Setting(rng.choice([10, 7.3]) * YEAR, MODEL, economics, rng.choice([0, 2 * YEAR]))
    plans = Schedules.of([random_schedule(rng) for _ in range(12)])
    found = occasions.occasions(equipment, plans, setting)
    listed = occasions._listed(equipment, plans, setting)
    assert np.array_equal(found.counts, listed.counts[:, :FURTHER])
    # Only rounding differs.
    assert found.paid == pytest.approx(listed.paid[:, :FURTHER], rel=1e-12, abs=0)
    assert found.failures == pytest.approx(listed.failures, rel=1e-12, abs=0)
    assert found.shutdowns == pytest.approx(listed.shutdowns, rel=1e-12, abs=0)
