import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from pfdavg.exact import by_interval, figures
from pfdavg.hardware import Component
from pfdavg.schedule import CONTINUOUS, DAY, MONTH, YEAR, Schedule
from tests.builders import floored, hardware, random_component, random_hardware, random_schedule
from tests.slow_model import SlowModel


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0)


def pfd(subsystem, schedule, mission=10 * YEAR):
    return figures(subsystem, [schedule], mission).pfd_avg[0]


def assert_matches_slow_model(subsystem, schedule, mission):
    slow = SlowModel(subsystem, schedule, mission)
    years = list(itertools.pairwise([*np.arange(0, mission, YEAR), mission]))
    means, intervals = [slow.mean(*year) for year in years], slow.by_interval()
    average = sum(mean * (b - a) for mean, (a, b) in zip(means, years, strict=True)) / mission
    *found, pfh, worst_pfh = (column[0] for column in figures(subsystem, [schedule], mission))
    assert np.isnan([pfh, worst_pfh]).all()
    assert found == close([average, max(means), max(intervals), slow.peak(), slow.whole_cycles()])
    assert by_interval(subsystem, schedule, mission) == close(intervals)


@pytest.mark.parametrize("seed", range(24))
def test_random_designs_match_the_slow_model(seed):
    rng = np.random.default_rng(seed)
    assert_matches_slow_model(
        random_hardware(rng), random_schedule(rng), rng.uniform(2, 4.5) * YEAR
    )


@pytest.mark.parametrize("seed", range(12))
def test_diverse_channels_uneven_times_and_harm_match_the_slow_model(seed):
    rng = np.random.default_rng(100 + seed)
    base = random_hardware(rng, most_channels=3)
    subsystem = replace(
        base,
        channels=tuple((random_component(rng),) for _ in base.channels),
        bypass_per_proof_test=rng.choice([0, 8]),
        left_disabled_per_proof_test=rng.choice([0, 0.01]),
        left_disabled_per_partial_test=rng.choice([0, 0.002]),
    )
    schedule = random_schedule(rng)
    if seed % 3 == 0:
        schedule = replace(
            schedule.with_partial_interval(None), partial_test_times=(900, 3100, 7000)
        )
    if seed % 4 == 0:
        schedule = replace(schedule, staggered=False, proof_test_times=(6000, 10000, 12500))
    assert_matches_slow_model(subsystem, schedule, 3.3 * YEAR)


@pytest.mark.parametrize("seed", range(6))
def test_ageing_from_a_stated_rate_matches_the_slow_model(seed):
    rng = np.random.default_rng(200 + seed)
    subsystem = floored(random_hardware(rng, most_channels=2), rng)
    assert_matches_slow_model(subsystem, random_schedule(rng), 3.3 * YEAR)


@pytest.mark.parametrize("seed", range(20))
def test_ageing_from_a_stated_rate_never_lowers_pfd(seed):
    rng = np.random.default_rng(seed)
    steady, schedule = random_hardware(rng, ageing=False), random_schedule(rng)
    assert pfd(floored(steady, rng), schedule) >= pfd(steady, schedule) * (1 - 1e-9)


@pytest.mark.parametrize("exposure", [1e-3, 0.3, 5, 1e3, 1e6])
def test_one_channel_matches_the_closed_form_at_any_hazard(exposure):
    expected = 1 + math.expm1(-exposure) / exposure
    assert pfd(hardware(Component(exposure / YEAR)), Schedule(YEAR)) == close(expected)


@pytest.mark.parametrize(("k", "n"), [(k, n) for n in range(1, 9) for k in range(1, n + 1)])
def test_tiny_probabilities_keep_their_relative_accuracy(k, n):
    # At λτ = 1e-9 the leading term is exact to 1e-8; 1oo8 gives 1e-73.
    failures = n - k + 1
    expected = math.comb(n, failures) * 1e-9**failures / (failures + 1)
    assert pfd(hardware(Component(1e-9 / YEAR), k, n), Schedule(YEAR)) == close(expected)


@pytest.mark.parametrize("shape", [0.2, 0.5, 2, 10])
def test_weibull_matches_the_leading_term(shape):
    valve = Component(1e-14, weibull_shape=shape, reference_age=YEAR)
    assert pfd(hardware(valve), Schedule(YEAR), YEAR) == close(1e-14 * YEAR / (shape + 1))


def test_zero_rates_give_zero():
    pair = hardware(Component(0), 1, 2, beta=0.1, high_demand=True)
    assert np.all(np.array(figures(pair, [Schedule(YEAR)], YEAR)) == 0)


def test_an_interval_longer_than_the_mission_is_the_mission():
    valve = hardware(Component(1e-6))
    assert pfd(valve, Schedule(50 * YEAR, 20 * YEAR, 30 * YEAR)) == close(
        1 + math.expm1(-0.0876) / 0.0876
    )


@pytest.mark.parametrize("seed", range(10))
def test_unavailable_partial_tests_mix_the_two_calendars(seed):
    rng = np.random.default_rng(seed)
    subsystem, schedule = random_hardware(rng), random_schedule(rng).with_partial_interval(1000)
    expected = 0.7 * pfd(subsystem, schedule) + 0.3 * pfd(
        subsystem, schedule.with_partial_interval(None)
    )
    assert pfd(replace(subsystem, partial_test_unavailability=0.3), schedule) == close(expected)


@pytest.mark.parametrize("seed", range(8))
def test_ceaseless_partial_tests_are_the_limit_of_frequent_ones(seed):
    rng = np.random.default_rng(seed)
    base, schedule = random_hardware(rng), random_schedule(rng)
    channel = tuple(replace(c, wear_per_partial_test=0) for c in base.channels[0])
    subsystem = replace(base, channels=(channel,) * len(base.channels))
    coarse, fine, limit = (
        pfd(subsystem, schedule.with_partial_interval(hours), 3 * YEAR)
        for hours in (2, 1, CONTINUOUS)
    )
    # Richardson's extrapolation to an interval of 0 leaves an error of order (1 h / 1000 h)².
    assert limit == close(2 * fine - coarse, rel=2e-5)


def test_a_batch_gives_what_each_schedule_gives_alone():
    rng = np.random.default_rng(5)
    subsystem = replace(random_hardware(rng), mrt=48, high_demand=True)
    schedules = [random_schedule(rng) for _ in range(60)] + [Schedule(YEAR, DAY)]
    together = np.array(figures(subsystem, schedules, 7 * YEAR))
    alone = np.hstack([figures(subsystem, [each], 7 * YEAR) for each in schedules])
    assert together == close(alone, rel=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_without_wear_an_added_test_never_raises_pfd(seed):
    rng = np.random.default_rng(seed)
    subsystem, schedule = random_hardware(rng, wear=False), random_schedule(rng)
    times = tuple(sorted(rng.uniform(1, 6 * MONTH, 3)))
    fewer = replace(schedule, partial_test_interval=None, partial_test_times=times[::2])
    assert pfd(subsystem, replace(fewer, partial_test_times=times)) <= pfd(subsystem, fewer) * (
        1 + 1e-9
    )
    bare = Schedule(schedule.proof_test_interval, overhaul_interval=schedule.overhaul_interval)
    halved = replace(bare, proof_test_interval=bare.proof_test_interval / 2)
    assert pfd(subsystem, halved) <= pfd(subsystem, bare) * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_1oo2_is_no_worse_than_1oo1(seed):
    rng = np.random.default_rng(seed)
    one = replace(random_hardware(rng, most_channels=1), beta_factor=1)
    schedule = random_schedule(rng)
    assert pfd(replace(one, channels=one.channels * 2), schedule) <= pfd(one, schedule)


@pytest.mark.parametrize("mrt", [0, 48])
def test_under_ceaseless_partial_tests_a_disabled_channel_is_down_for_its_repair_only(mrt):
    valve = hardware(Component(0), left_disabled_per_proof_test=0.01, mrt=mrt)
    assert pfd(valve, Schedule(YEAR, CONTINUOUS)) == close(0.01 * mrt / YEAR)
