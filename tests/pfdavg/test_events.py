import numpy as np
import pytest

from pfdavg.events import PARTIAL, PROOF, RENEWAL, Calendar
from pfdavg.schedule import MONTH, YEAR, Schedule
from tests.builders import random_schedule
from tests.slow_model import calendar


def test_stronger_events_and_the_missions_end_absorb_tests():
    events = Calendar([Schedule(4 * MONTH, 2 * MONTH, 10 * MONTH)], 14 * MONTH).events()
    assert (events.time / MONTH).tolist() == [0, 2, 4, 6, 8, 10, 12]
    assert events.kind.tolist() == [RENEWAL, PARTIAL, PROOF, PARTIAL, PROOF, RENEWAL, PARTIAL]


def test_rounding_does_not_leave_a_test_beside_the_one_that_absorbs_it():
    assert len(Calendar([Schedule(YEAR, YEAR / 7)], 30 * YEAR).events().time) == 7 * 30


@pytest.mark.parametrize("channel", range(3))
def test_a_batch_matches_calendars_listed_one_by_one(channel):
    rng = np.random.default_rng(channel)
    schedules = [random_schedule(rng) for _ in range(50)]
    events = Calendar(schedules, 7 * YEAR).events(channel, 3)
    found = [events.time, events.kind, events.renewed_at, events.partial_tests, events.proof_tests]
    expected = [event for each in schedules for event in calendar(each, 7 * YEAR, channel, 3)]
    assert np.column_stack(found) == pytest.approx(np.array(expected))
