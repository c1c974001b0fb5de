import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from experiments.baradits import REPAIR_TIME, constant_rate_form
from pfdavg import exact
from pfdavg.hardware import Component, Hardware
from pfdavg.markov import MODEL
from pfdavg.markov.validity import MOST_DEGRADING_COMPONENTS
from pfdavg.schedule import CONTINUOUS, MONTH, WEEK, YEAR, Schedule
from tests.builders import hardware, random_component, random_hardware, random_schedule
from tests.slow_model import SlowModel, calendar

VALVE = Component(2.5e-6, partial_test_coverage=0.6, proof_test_coverage=0.9)
DEGRADING = replace(VALVE, degradation_rate=3e-5, lambda_du_degraded=6e-5)


def pfd(subsystem, schedule, mission=10 * YEAR):
    return MODEL.figures(subsystem, [schedule], mission).pfd_avg[0]


def assert_agrees(subsystem, schedules, mission, reference=None):
    """To 1e-6, which is what the exact model promises."""
    reference = reference or subsystem
    np.testing.assert_allclose(
        MODEL.figures(subsystem, schedules, mission),
        exact.figures(reference, schedules, mission),
        rtol=1e-6,
    )
    np.testing.assert_allclose(
        MODEL.by_interval(subsystem, schedules[0], mission),
        exact.by_interval(reference, schedules[0], mission),
        rtol=1e-6,
    )


def constant_hardware(rng):
    subsystem = random_hardware(rng, ageing=False, wear=False, repair=False, most_channels=8)
    if rng.random() < 0.3:
        diverse = tuple((random_component(rng, False, False),) for _ in subsystem.channels)
        subsystem = replace(subsystem, channels=diverse)
    return replace(subsystem, partial_test_unavailability=rng.choice([0, 0, 0.05]))


@pytest.mark.parametrize("seed", range(120))
def test_random_studies_agree_with_the_exact_model(seed):
    rng = np.random.default_rng(seed)
    plan = random_schedule(rng)
    schedules = [
        plan,
        replace(plan, partial_test_interval=None, partial_test_times=(900.0, 2500.0, 3100.0)),
        Schedule(9000.0, 2000.0, plan.overhaul_interval, proof_test_times=(9000.0, 11000.0)),
        plan.with_partial_interval(CONTINUOUS),
        Schedule(CONTINUOUS, overhaul_interval=plan.overhaul_interval),
    ]
    assert_agrees(constant_hardware(rng), schedules, rng.choice([4, rng.uniform(0.3, 6)]) * YEAR)


@pytest.mark.parametrize("seed", range(30))
def test_channels_left_disabled_agree_with_the_exact_model(seed):
    rng = np.random.default_rng(seed)
    subsystem = replace(
        constant_hardware(rng),
        left_disabled_per_proof_test=0.01,
        left_disabled_per_partial_test=rng.choice([0, 0.002]),
    )
    assert_agrees(subsystem, [random_schedule(rng)], 3.3 * YEAR)


def test_ceaseless_partial_tests_find_a_disabled_channel_at_once():
    schedule = Schedule(YEAR, CONTINUOUS)
    careless = hardware(VALVE, left_disabled_per_proof_test=0.01)
    assert pfd(careless, schedule) == pytest.approx(pfd(hardware(VALVE), schedule), rel=1e-12)


@pytest.mark.parametrize("rate", [1e-13, 1e-9, 1e-3, 1.0])
@pytest.mark.parametrize(("required", "channels"), [(1, 1), (1, 8), (4, 8)])
def test_tiny_and_saturated_probabilities_keep_their_digits(rate, required, channels):
    subsystem = hardware(replace(VALVE, lambda_du=rate), required, channels)
    assert_agrees(subsystem, [Schedule(YEAR), Schedule(YEAR, 4 * MONTH, staggered=True)], 2 * YEAR)


def test_a_long_calendar_carries_its_state_from_block_to_block():
    schedule = Schedule(3 * YEAR, WEEK, staggered=True)
    assert_agrees(hardware(VALVE, 2, 3, beta=0.05), [schedule], 20 * YEAR)


def test_a_staggered_vote_agrees_with_the_slow_model():
    subsystem = hardware(VALVE, 3, 4, beta=0.1, beta_factor=2.8)
    schedule = Schedule(YEAR, 5 * MONTH, 20 * MONTH, staggered=True)
    expected = SlowModel(subsystem, schedule, 2 * YEAR).mean(0, 2 * YEAR)
    assert pfd(subsystem, schedule, 2 * YEAR) == pytest.approx(expected, rel=1e-7, abs=0)


def full_chain(part, channels, schedule, mission, mrt):
    """PFDavg of 1ooN with no common cause: one chain over all channels, integrated as an ODE."""
    layers = ["partial", "proof", "renewal"]
    states = list(itertools.product(["good", "degraded", "repair", *layers], repeat=channels))

    def moves(state):
        if state == "good":
            yield "degraded", part.degradation_rate
        if state == "repair" and mrt:
            yield "good", 1 / mrt
        rate = part.lambda_du_degraded if state == "degraded" else part.lambda_du
        for layer in range(layers.index(state) + 1 if state in layers else 0, 3):
            yield layers[layer], rate * part.layers[layer]

    def changed(state, channel, new):
        return states.index((*state[:channel], new, *state[channel + 1 :]))

    rates = np.zeros((len(states) + 1,) * 2)
    for (row, state), channel in itertools.product(enumerate(states), range(channels)):
        for new, rate in moves(state[channel]):
            rates[row, changed(state, channel, new)] += rate
            rates[row, row] -= rate
        rates[row, -1] = not {"good", "degraded"} & set(state)

    events = sorted(
        (time, channel, strength)
        for channel in range(channels)
        for time, strength, *_ in calendar(schedule, mission, channel, channels)
    )
    now, vector = 0.0, np.eye(len(rates))[0]
    for time, channel, strength in [*events, (mission, 0, -1)]:
        if time > now:
            run = solve_ivp(
                lambda _, y: y @ rates, (now, time), vector, "DOP853", rtol=1e-10, atol=1e-16
            )
            now, vector = time, run.y[:, -1]
        after = np.append(np.zeros(len(states)), vector[-1])
        for row, state in enumerate(states):
            new = state[channel]
            if new in layers[: strength + 1]:
                new = "repair" if mrt else "good"
            elif new == "degraded" and strength == 2:
                new = "good"
            after[changed(state, channel, new)] += vector[row]
        vector = after
    return vector[-1] / mission


@pytest.mark.parametrize("mrt", [0, 24, 3000])
@pytest.mark.parametrize(("channels", "staggered"), [(1, False), (2, False), (2, True)])
def test_degradation_and_repair_agree_with_a_full_chain(channels, staggered, mrt):
    schedule = Schedule(YEAR, 5 * MONTH, 30 * MONTH, staggered)
    expected = full_chain(DEGRADING, channels, schedule, 4 * YEAR, mrt)
    ours = pfd(hardware(DEGRADING, 1, channels, mrt=mrt), schedule, 4 * YEAR)
    assert ours == pytest.approx(expected, rel=1e-7, abs=0)  # the quadrature's own bound


def test_degradation_alone_gives_the_two_stage_lifetime():
    first, second = 2e-5, 7e-5
    part = Component(0.0, degradation_rate=first, lambda_du_degraded=second)
    up = second / first * -np.expm1(-first * YEAR) - first / second * -np.expm1(-second * YEAR)
    expected = 1 - up / (second - first) / YEAR
    assert pfd(hardware(part), Schedule(YEAR), YEAR) == pytest.approx(expected, rel=1e-9)


def test_tests_leave_degradation_and_an_overhaul_clears_it():
    part = Component(0.0, degradation_rate=1.25e-6, lambda_du_degraded=1.25e-6)
    means = MODEL.by_interval(hardware(part), Schedule(YEAR, MONTH, 5 * YEAR), 10 * YEAR)
    assert np.all(np.diff(means[:5]) > 0)
    np.testing.assert_allclose(means[5:], means[:5], rtol=1e-12)


@pytest.mark.parametrize("seed", range(15))
def test_degradation_that_leaves_the_rate_alone_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    plain = replace(constant_hardware(rng), beta=0.1, left_disabled_per_proof_test=0.001)
    channels = tuple(
        tuple(replace(c, degradation_rate=1e-4, lambda_du_degraded=c.lambda_du) for c in channel)
        for channel in plain.channels
    )
    assert_agrees(replace(plain, channels=channels), [random_schedule(rng)], 3 * YEAR, plain)


@pytest.mark.parametrize(("first", "second"), [(1e-8, 1.0), (1.0, 1e-8)])
def test_beta_and_coverage_apply_to_failures_through_degradation(first, second):
    # With one step all but instant, the other is a plain failure rate. That step's hour, beside
    # a month between tests, and the under 0.1 % of PFD that is not common cause are the gap.
    part = replace(VALVE, lambda_du=0.0, degradation_rate=first, lambda_du_degraded=second)
    schedule = Schedule(YEAR, MONTH)
    plain = hardware(replace(VALVE, lambda_du=1e-8), 1, 2, beta=0.1)
    expected = exact.figures(plain, [schedule], 5 * YEAR).pfd_avg[0]
    ours = pfd(hardware(part, 1, 2, beta=0.1), schedule, 5 * YEAR)
    assert ours == pytest.approx(expected, rel=2e-3, abs=0)


def test_ceaseless_tests_leave_the_time_under_repair():
    rate, repair, mission = 1e-4, 1 / 50, YEAR
    total = rate + repair
    expected = rate / total * (1 + np.expm1(-total * mission) / (total * mission))
    ours = pfd(hardware(Component(rate), mrt=50), Schedule(CONTINUOUS), mission)
    assert ours == pytest.approx(expected, rel=1e-7)


def test_ceaseless_partial_tests_are_the_limit_of_frequent_ones():
    # An hour between tests adds half an hour to a time down of months.
    subsystem = hardware(DEGRADING, 2, 3, beta=0.1, mrt=24)
    limit, hourly = (pfd(subsystem, Schedule(YEAR, each), 2 * YEAR) for each in (CONTINUOUS, 1.0))
    assert limit < hourly < limit * 1.002


def test_detected_failures_are_in_their_steady_state():
    subsystem = hardware(Component(0.0, lambda_dd=1e-4), 1, 2, beta_d=0.1, mttr=24)
    own, common = (rate / (rate + 1 / 24) for rate in (9e-5, 1e-5))
    assert pfd(subsystem, Schedule(YEAR)) == pytest.approx(common + (1 - common) * own**2)


@pytest.mark.parametrize("seed", range(60))
def test_exponential_repair_is_within_one_percent_of_fixed_or_warned_of(seed):
    rng = np.random.default_rng(seed)
    subsystem = replace(constant_hardware(rng), mrt=10 ** rng.uniform(0, 3), mttr=24)
    schedule = random_schedule(rng)
    fixed = exact.figures(subsystem, [schedule], 4 * YEAR).pfd_avg[0]
    close = pfd(subsystem, schedule, 4 * YEAR) > 0.99 * fixed
    assert close or "mrt" in MODEL.cautions(subsystem, schedule, 4 * YEAR)[0]


@pytest.mark.parametrize(
    ("subsystem", "key"),
    [
        (hardware(VALVE, 1, 2, mrt=500), "mrt"),
        (hardware(replace(VALVE, lambda_dd=1e-3), mttr=100), "lambda_dd"),
        (hardware(replace(DEGRADING, lambda_du_degraded=1e-7)), "lambda_du_degraded"),
    ],
)
def test_cautions_name_their_key(subsystem, key):
    (text,) = MODEL.cautions(subsystem, Schedule(YEAR), 10 * YEAR)
    assert text.startswith(key)


def test_an_ordinary_design_is_neither_refused_nor_warned_of():
    subsystem = Hardware(1, ((DEGRADING,) * MOST_DEGRADING_COMPONENTS,) * 2, 0.1, mttr=8, mrt=8)
    assert MODEL.refusals(subsystem, Schedule(YEAR)) == {}
    assert MODEL.cautions(subsystem, Schedule(YEAR), 10 * YEAR) == []


@pytest.mark.parametrize(
    ("subsystem", "key"),
    [
        (hardware(replace(VALVE, weibull_shape=2)), "weibull_shape"),
        (hardware(replace(VALVE, wear_per_partial_test=0.1)), "wear_per_partial_test"),
        (hardware(replace(VALVE, wear_per_proof_test=0.1)), "wear_per_proof_test"),
        (hardware(VALVE, bypass_per_proof_test=4), "bypass_per_proof_test"),
        (Hardware(1, ((DEGRADING,) * (MOST_DEGRADING_COMPONENTS + 1),)), "degradation_rate"),
    ],
)
def test_what_it_cannot_represent_is_refused_by_key(subsystem, key):
    assert list(MODEL.refusals(subsystem, Schedule(YEAR, MONTH))) == [key]


def test_the_constant_rate_form_settles_at_its_steady_state():
    # A cycle is the time to failure, a whole test interval of waiting, and the repair.
    down = YEAR + REPAIR_TIME
    late, _ = constant_rate_form(Component(2.5e-6), Schedule(YEAR), 50 * YEAR)
    assert late == pytest.approx(down / (down + 1 / 2.5e-6), rel=1e-9)
