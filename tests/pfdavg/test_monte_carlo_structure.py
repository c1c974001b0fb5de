"""The simulation of further tests, replacements, inner votes and PFH."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom, norm

from pfdavg import exact
from pfdavg.hardware import Component, Effect, Voting
from pfdavg.monte_carlo import simulate
from pfdavg.schedule import CONTINUOUS, FURTHER, MONTH, REPLACEMENT, YEAR, Schedule
from tests.builders import floored, hardware, random_component, random_hardware, random_schedule

RATE = 1e-10  # so small that first-order forms hold to 1e-5
YEARLY = Schedule(YEAR)


def covered(part, *effects):
    beyond = sum(1 << each.kind for each in effects if each.coverage > part.proof_test_coverage)
    return replace(part, further_tests=effects, beyond_proof=beyond)


def random_part(rng, part, replacement):
    coverages = [0, rng.uniform(), rng.uniform(), part.proof_test_coverage, 1]
    effects = [Effect(FURTHER + i, rng.choice(coverages), rng.choice([0, 0.2])) for i in range(3)]
    units = int(rng.integers(1, 5))
    return replace(
        covered(part, *(each for each in effects if each.coverage)),
        replacement=replacement if rng.random() < 0.6 else None,
        voting=Voting(int(rng.integers(1, units + 1)), units),
        beta_factor=rng.choice([1, 0.3, 2]),
    )


def random_design(seed, high_demand):
    """Most intervals are in whole months, so that many events coincide."""
    rng = np.random.default_rng(seed)
    subsystem = replace(random_hardware(rng, most_channels=3), high_demand=high_demand)
    count = len(subsystem.channels)
    if rng.random() < 0.3:
        channels = [(random_part(rng, random_component(rng), REPLACEMENT),) for _ in range(count)]
    else:
        parts = enumerate(subsystem.channels[0], REPLACEMENT)
        channels = [tuple(random_part(rng, part, kind) for kind, part in parts)] * count
    subsystem = replace(subsystem, channels=tuple(channels))
    if rng.random() < 0.2:
        subsystem = floored(subsystem, rng)
    if not high_demand:
        stuck = rng.choice([0, 0, 1e-3])
        subsystem = replace(
            subsystem.with_each_component(lambda part: replace(part, fixed_exposure=stuck)),
            partial_test_unavailability=rng.choice([0, 0, 0.2]),
            bypass_per_proof_test=rng.choice([0, 0, 0, 8]),
            left_disabled_per_proof_test=rng.choice([0, 0, 0.01]),
            left_disabled_per_partial_test=rng.choice([0, 0, 0.002]),
        )
    schedule = random_schedule(rng)
    for kind in (FURTHER, FURTHER + 1, FURTHER + 2, REPLACEMENT, REPLACEMENT + 1):
        months = rng.choice([0, 4, 6, 12, 24]) * rng.choice([1, 1, rng.uniform(0.8, 1.2)])
        schedule = schedule.with_other(kind, months * MONTH or None)
    return subsystem, schedule, rng.uniform(2, 5) * YEAR


def assert_estimates(expected, subsystem, schedule, mission):
    found = simulate(subsystem, schedule, mission, 0)
    mean = found.figures.mean(subsystem)[0]
    assert found.converged
    assert found.histories < 1e6
    assert 1.96 * found.standard_error <= 0.02 * mean
    # A sound simulation is four standard errors out once in 16,000 runs.
    assert abs(mean - expected) <= 4 * found.standard_error
    return found


@pytest.mark.parametrize("high_demand", [False, True])
def test_intervals_cover_the_exact_value_at_the_nominal_rate(high_demand):
    scores = []
    for seed in range(120):
        subsystem, schedule, mission = random_design(seed, high_demand)
        found = simulate(subsystem, schedule, mission, seed + 2**32, precision=0.05)
        expected = exact.figures(subsystem, [schedule], mission).mean(subsystem)[0]
        assert found.converged
        scores.append((found.figures.mean(subsystem)[0] - expected) / found.standard_error)
    # Without bias the scores are standard normal. Each bound holds 99.9 % of the time.
    fewest, most = binom.interval(0.999, len(scores), 0.95)
    assert fewest <= np.sum(np.abs(scores) <= 1.96) <= most
    assert abs(np.mean(scores)) <= 3.3 / math.sqrt(len(scores))
    assert np.max(np.abs(scores)) <= norm.isf(0.0005 / len(scores))


PLAIN = Component(RATE)
UNTESTED = Component(RATE, proof_test_coverage=0)
REPLACED = replace(UNTESTED, replacement=REPLACEMENT)
TWINS = replace(PLAIN, voting=Voting(1, 2))


def every(years, *kinds, proof=1):
    return Schedule(proof * YEAR, others=tuple((kind, years * YEAR) for kind in kinds))


@pytest.mark.parametrize(
    ("part", "schedule", "years"),
    [
        # Each slice waits, on average, half the interval of the most frequent test that finds it.
        (covered(Component(RATE, partial_test_coverage=0.5, proof_test_coverage=0.7),
                 Effect(FURTHER, 0.6), Effect(FURTHER + 1, 0.9)),
         Schedule(YEAR, MONTH, others=((FURTHER, YEAR / 2), (FURTHER + 1, 2 * YEAR))),
         (0.5 / 12 + 0.1 / 2 + 0.1 + 0.2 * 2 + 0.1 * 4) / 2),
        # Every second one gives way to a proof test, so the half years see 0, 1, 1, 2, 2, 3, 3, 4.
        (covered(PLAIN, Effect(FURTHER, 1, wear=1)), every(0.5, FURTHER), (1 + 2) / 4),
        # One that finds more is kept, and the years see 0, 1, 2 and 3 of them.
        (covered(UNTESTED, Effect(FURTHER, 1, wear=1)), every(1, FURTHER), (1 + 1.5) / 2),
        (REPLACED, every(2, REPLACEMENT), 1),
        (UNTESTED, every(2, REPLACEMENT), 2),
        # They count from the overhaul at 3 y, which leaves lives of 2, 1 and 1.
        (REPLACED, replace(every(2, REPLACEMENT), overhaul_interval=3 * YEAR), (4 + 1 + 1) / 8),
        # The mean of age² over a life of 2.
        (replace(REPLACED, weibull_shape=2, reference_age=YEAR), every(2, REPLACEMENT), 4 / 3),
        # The test on the day of the replacement leaves no wear, so the years see 0, 1, 0 and 1.
        (replace(PLAIN, replacement=REPLACEMENT, wear_per_proof_test=1),
         every(2, REPLACEMENT), 0.75),
        # The same where rounding puts some of those tests just after it. They see 0, 1 and 2.
        (replace(PLAIN, replacement=REPLACEMENT, wear_per_proof_test=1),
         Schedule(YEAR / 21, others=((REPLACEMENT, YEAR / 7),)), 1 / 21),
        (replace(PLAIN, voting=Voting(3, 3)), YEARLY, 3 / 2),
    ],
    ids=[
        "nested", "dropped", "kept", "replaced", "another replaced", "overhauled", "age", "wear",
        "rounding", "3oo3",
    ],
)  # fmt: skip
def test_one_channel_matches_its_first_order_form(part, schedule, years):
    assert_estimates(RATE * YEAR * years, hardware(part), schedule, 4 * YEAR)


@pytest.mark.parametrize(
    ("subsystem", "pfd", "pfh"),
    [
        # In powers of x = λT: m of n units down together give C(n, m) x^m / (m + 1).
        (hardware(TWINS), lambda x: x**2 / 3, lambda x: x**2),
        (hardware(replace(PLAIN, voting=Voting(2, 4))), lambda x: x**3, lambda x: 4 * x**3),
        (hardware(TWINS, 2, 3), lambda x: 3 * x**4 / 5, lambda x: 3 * x**4),
        (hardware(TWINS, beta=1e-6), lambda x: x**2 / 3 + x / 2e6, lambda x: x**2 + x / 1e6),
        # Each of two channels has its own common cause, with the factor of the inner vote.
        (hardware(replace(TWINS, beta_factor=3), 2, 2, beta=0.1, beta_factor=7),
         lambda x: 0.3 * x, lambda x: 0.6 * x),
        # One unit's hazard joins that of the subsystem, with its factor; in series, each unit's.
        (hardware(replace(TWINS, beta_factor=3), 1, 2, beta=0.1, beta_factor=2),
         lambda x: 0.1 * x, lambda x: 0.2 * x),
        (hardware(replace(PLAIN, voting=Voting(2, 2)), 1, 2, beta=0.1),
         lambda x: 0.1 * x, lambda x: 0.2 * x),
    ],
    ids=["1oo2", "2oo4", "in 2oo3", "rare shock", "in 2oo2", "in 1oo2", "2oo2 in 1oo2"],
)  # fmt: skip
def test_inner_votes_match_their_first_order_forms(subsystem, pfd, pfh):
    x = RATE * YEAR
    assert_estimates(pfd(x), subsystem, YEARLY, 2 * YEAR)
    assert_estimates(pfh(x) / YEAR, replace(subsystem, high_demand=True), YEARLY, 2 * YEAR)


def test_further_tests_and_replacements_do_not_find_a_channel_left_disabled():
    part = covered(Component(0.0, replacement=REPLACEMENT), Effect(FURTHER, 1))
    subsystem = hardware(part, left_disabled_per_proof_test=0.01)
    assert_estimates(0.01, subsystem, every(0.25, FURTHER, REPLACEMENT), 2 * YEAR)


@pytest.mark.parametrize("kind", [FURTHER, REPLACEMENT])
def test_whole_cycles_end_with_the_last_further_test_or_replacement(kind):
    # Ages run to 8 and then to 2 years: a mean of 3.4, and of 4 over the whole cycle.
    subsystem = hardware(covered(REPLACED, Effect(FURTHER, 1)))
    found = assert_estimates(3.4 * RATE * YEAR, subsystem, every(8, kind), 10 * YEAR)
    # The cycle holds all but 6 % of the loss, so its error is at most that of the whole.
    error = found.standard_error * 10 / 8
    assert abs(found.figures.pfd_whole_cycles[0] - 4 * RATE * YEAR) <= 4 * error


@pytest.mark.parametrize("x", [0.5, 2, 5])
@pytest.mark.parametrize("inner", [False, True])
def test_pfh_is_the_rate_of_failing_of_a_pair_that_still_works(x, inner):
    # Its integral over an interval is -ln of the chance of surviving it.
    expected = -math.log(2 * math.exp(-x) - math.exp(-2 * x)) / YEAR
    part = Component(x / YEAR, voting=Voting(1, 1 + inner))
    assert_estimates(expected, hardware(part, 1, 2 - inner, high_demand=True), YEARLY, YEAR)


@pytest.mark.parametrize(
    ("subsystem", "expected"),
    [
        (hardware(Component(1e-2, lambda_dd=2e-2)), 3e-2),
        (hardware(Component(1e-7, lambda_dd_tripping=1e-5), 2, 2), 2e-7),
        # One is under repair for a share λ·mttr of the time, and then the other may fail.
        (hardware(Component(0, lambda_dd=1e-6), 1, 2, mttr=8), 2 * 1e-6 * 8 * 1e-6),
        (hardware(Component(0, lambda_dd=1e-6), 1, 2, beta_d=0.1), 1e-7),
        # The hazard of a life of 2, over its length. The rate is infinite at each birth.
        (hardware(replace(REPLACED, weibull_shape=0.2, reference_age=YEAR)), RATE * 2**0.2 / 2),
    ],
    ids=["always down", "detected trips", "only detected", "instant repair", "early failures"],
)
def test_pfh_matches_its_closed_form(subsystem, expected):
    subsystem = replace(subsystem, high_demand=True)
    assert_estimates(expected, subsystem, every(2, REPLACEMENT), 4 * YEAR)


def test_a_subsystem_that_hardly_ever_works_errs_high_and_says_so():
    slow, fast = Component(20 / YEAR), Component(40 / YEAR)
    subsystem = replace(hardware(slow, high_demand=True), channels=((slow,), (fast,)))
    found = simulate(subsystem, YEARLY, YEAR, 0)
    assert not found.converged
    # The better channel is all but surely the last to fail, so the true figure is its rate.
    assert slow.lambda_du < found.figures.pfh[0] < fast.lambda_du


def test_high_demand_gives_the_worst_year_and_still_gives_pfd():
    ageing = replace(UNTESTED, weibull_shape=2, reference_age=YEAR)
    found = assert_estimates(4 * RATE, hardware(ageing, high_demand=True), YEARLY, 4 * YEAR).figures
    # Four standard errors of figures that are sought to 5 % and to 2 % at 95 % confidence.
    assert found.pfh_worst_year[0] == pytest.approx((4**2 - 3**2) * RATE, rel=0.1, abs=0)
    assert found.pfd_avg[0] == pytest.approx(RATE * YEAR * 4**2 / 3, rel=0.04, abs=0)
    low = simulate(hardware(ageing), YEARLY, 4 * YEAR, 0).figures
    assert np.isnan([low.pfh, low.pfh_worst_year]).all()


@pytest.mark.parametrize(
    "subsystem",
    [
        hardware(Component(0, lambda_dd=1e-6), 1, 2),
        hardware(Component(0, lambda_dd=1e-6, voting=Voting(1, 2))),
        replace(hardware(TWINS), channels=((TWINS,), (Component(0.0),))),
    ],
)
def test_a_vote_that_no_failure_loses_has_a_pfh_of_exactly_zero(subsystem):
    found = simulate(replace(subsystem, high_demand=True), YEARLY, 2 * YEAR, 0)
    assert found.figures.pfh[0] == found.figures.pfd_avg[0] == found.standard_error == 0
    assert found.converged


def test_a_further_test_without_pause_is_refused():
    with pytest.raises(ValueError, match="without pause"):
        simulate(hardware(PLAIN), YEARLY.with_other(FURTHER, CONTINUOUS), YEAR, 0)
