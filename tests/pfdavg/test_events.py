import numpy as np
import pytest

from pfdavg.events import Calendar
from pfdavg.hardware import Component
from pfdavg.schedule import MONTH, PARTIAL, PROOF, RENEWAL, YEAR, Schedule
from tests.builders import hardware, random_schedule
from tests.slow_model import calendar

THREE = hardware(Component(1e-6), 2, 3)


def test_stronger_events_and_the_missions_end_absorb_tests():
    events = Calendar([Schedule(4 * MONTH, 2 * MONTH, 10 * MONTH)], 14 * MONTH).events(THREE)
    assert (events.time / MONTH).tolist() == [0, 2, 4, 6, 8, 10, 12]
    assert events.kind.tolist() == [RENEWAL, PARTIAL, PROOF, PARTIAL, PROOF, RENEWAL, PARTIAL]


def test_rounding_does_not_leave_a_test_beside_the_one_that_absorbs_it():
    assert len(Calendar([Schedule(YEAR, YEAR / 7)], 30 * YEAR).events(THREE).time) == 7 * 30


@pytest.mark.parametrize("channel", range(3))
def test_a_batch_matches_calendars_listed_one_by_one(channel):
    rng = np.random.default_rng(channel)
    schedules = [random_schedule(rng) for _ in range(50)]
    events = Calendar(schedules, 7 * YEAR).events(THREE, channel)
    counts = [events.count(kind, 1 << RENEWAL) for kind in (PARTIAL, PROOF)]
    found = [events.time, events.kind, events.born(), *counts]
    expected = [event for each in schedules for event in calendar(each, 7 * YEAR, channel, 3)]
    assert np.column_stack(found) == pytest.approx(np.array(expected))
