from dataclasses import replace
from math import comb

import numpy as np
import pytest

from pfdavg import exact, iec
from pfdavg.hardware import Component, Hardware
from pfdavg.schedule import CONTINUOUS, MONTH, YEAR, Schedule
from tests.builders import hardware, random_hardware, random_schedule

MISSION = 12 * YEAR
VALVE = Component(1e-6, partial_test_coverage=0.6, proof_test_coverage=0.9)
PLAN = Schedule(YEAR, MONTH, 4 * YEAR)


def pfd(subject, schedule=PLAN, mission=MISSION, model=iec):
    return model.figures(subject, [schedule], mission).pfd_avg[0]


def same(value):
    """For a closed form: only rounding may differ."""
    return pytest.approx(value, rel=1e-12, abs=0)


def random_cases(count):
    rng = np.random.default_rng(11)
    for _ in range(count):
        subject = random_hardware(rng, ageing=False, wear=False, most_channels=6)
        unavailable, beta_d = rng.choice([0, 0.2]), rng.choice([0, 0.05, 0.3])
        subject = replace(subject, partial_test_unavailability=unavailable, beta_d=beta_d)
        yield subject, replace(random_schedule(rng), staggered=False)


def test_one_train_without_repair_time_is_mostias_equation_1():
    train = (Component(1e-6, partial_test_coverage=0.5), Component(3e-6, partial_test_coverage=0.9))
    expected = 0.8 * 4e-6 * MONTH / 2 + 0.2 * 4e-6 * YEAR / 2
    assert pfd(Hardware(1, (train,))) == same(expected)


@pytest.mark.parametrize(("k", "n"), [(k, n) for n in range(1, 9) for k in range(1, n + 1)])
def test_perfect_tests_give_the_textbook_koon_formula(k, n):
    expected = comb(n, n - k + 1) * (1e-6 * YEAR) ** (n - k + 1) / (n - k + 2)
    assert pfd(hardware(Component(1e-6), k, n)) == same(expected)


def test_2oo3_with_every_term_written_out():
    def down(n):
        undetected = 0.6 * MONTH / n + 0.3 * YEAR / n + 0.1 * 4 * YEAR / n + 72
        return undetected, undetected / 4 + 24 * 3 / 4

    rate = 0.9 * 1e-6 + 0.95 * 3e-6
    common = 0.1 * 1e-6 * down(2)[0] + 0.05 * 3e-6 * 24
    keys = {"beta": 0.1, "beta_d": 0.05, "beta_factor": 2, "mttr": 24, "mrt": 72}
    subject = hardware(replace(VALVE, lambda_dd=3e-6), 2, 3, **keys)
    assert pfd(subject) == same(6 * rate**2 * down(2)[1] * down(3)[1] + 2 * common)


def test_common_cause_earns_nothing_where_every_channel_is_needed():
    assert pfd(hardware(VALVE, 3, 3, beta=0.2, beta_factor=2)) == same(3 * pfd(hardware(VALVE)))


def test_an_unavailable_tester_mixes_the_plans_with_and_without_it():
    pair = hardware(VALVE, 1, 2, beta=0.02)
    expected = 0.7 * pfd(pair) + 0.3 * pfd(pair, PLAN.with_partial_interval(None))
    assert pfd(replace(pair, partial_test_unavailability=0.3)) == same(expected)


@pytest.mark.parametrize(
    ("schedule", "years"),
    [
        (Schedule(YEAR), (1, 1, 12)),
        (Schedule(YEAR, 2 * YEAR, 20 * YEAR), (1, 1, 12)),
        (Schedule(5 * YEAR, 4 * YEAR, 3 * YEAR), (3, 3, 3)),
        (Schedule(30 * YEAR, 20 * YEAR), (12, 12, 12)),
        (Schedule(YEAR, CONTINUOUS), (0, 1, 12)),
        (Schedule(CONTINUOUS, overhaul_interval=4 * YEAR), (0, 0, 4)),
    ],
)
def test_each_layer_waits_for_the_first_event_that_reveals_it(schedule, years):
    expected = 1e-6 * (np.dot((0.6, 0.3, 0.1), years) * YEAR / 2 + 8)
    assert pfd(hardware(VALVE, mrt=8), schedule) == same(expected)


def test_many_schedules_give_what_each_gives_alone_and_no_other_figure():
    subject = hardware(VALVE, 2, 4, beta=0.05, partial_test_unavailability=0.1)
    schedules = [schedule for _, schedule in random_cases(20)]
    others = iec.figures(subject, schedules, MISSION)._asdict()
    average, whole_cycles = others.pop("pfd_avg"), others.pop("pfd_whole_cycles")
    assert average == same([pfd(subject, each) for each in schedules])
    assert np.isnan(list(others.values())).all()
    assert whole_cycles == same(average)
    assert iec.figures(subject, [], MISSION).pfd_avg.shape == (0,)


@pytest.mark.parametrize(("rate", "expected"), [(0.0, 0.0), (1.0, 1.0)])
def test_the_result_is_a_probability(rate, expected):
    subject = hardware(Component(rate), 2, 8, beta=0.1, partial_test_unavailability=0.3)
    assert pfd(subject) == expected


def test_it_is_below_the_exact_figure_only_where_it_says_so():
    below = 0
    for subject, schedule in random_cases(400):
        # The exact model is good to 1e-6.
        if pfd(subject, schedule) < pfd(subject, schedule, model=exact) * (1 - 1e-6):
            below += 1
            assert any("below the exact" in s for s in iec.cautions(subject, schedule, MISSION))
    assert below


def test_the_stated_shortfall_is_reached():
    # Equal rates keep 0.9 of the independent rate, and 1oo2 squares that.
    pair = hardware(Component(1e-9, lambda_dd=1e-9), 1, 2, beta_d=0.2)
    assert "by up to 19 %" in iec.cautions(pair, PLAN, MISSION)[0]
    # Second-order terms are about λT, which is 1e-5.
    assert pfd(pair) / pfd(pair, model=exact) == pytest.approx(0.81, rel=2e-5)


def test_a_beta_far_above_beta_d_understates_coinciding_repairs():
    # Only detected failures are left. Their blended share is 0.55, and 2 * 0.55^2 is 0.605.
    pair = hardware(Component(9e-7, lambda_dd=1e-7), 1, 2, beta=0.5, mttr=10)
    ceaseless = Schedule(CONTINUOUS)
    assert "below the exact" in iec.cautions(pair, ceaseless, MISSION)[0]
    ratio = pfd(pair, ceaseless) / pfd(pair, ceaseless, model=exact)
    # Second-order terms and the exact model's accuracy are 1e-6 each.
    assert ratio == pytest.approx(0.605, rel=2e-6)


def test_without_a_caution_series_channels_are_close_to_the_exact_figure():
    # x exceeds 1 - exp(-x) by at most 5.1 % up to x = 0.1. A long repair is left out: the
    # formulas also charge for one at the start of the mission.
    ratios = [
        pfd(subject, schedule) / pfd(subject, schedule, model=exact)
        for subject, schedule in random_cases(400)
        if not (subject.voting.fault_tolerance or subject.mrt)
        and not iec.cautions(subject, schedule, MISSION)
    ]
    assert 1 <= min(ratios) <= max(ratios) <= 1.051


@pytest.mark.parametrize(
    ("subject", "schedule", "words"),
    [
        (hardware(Component(2e-5)), PLAN, "reaches 0.175"),
        (hardware(Component(1e-5), 2, 2), PLAN, "reaches 0.175"),
        (hardware(VALVE), Schedule(YEAR, 5 * MONTH), "partial_test_interval does not divide"),
        (hardware(VALVE), Schedule(3 * YEAR, None, 4 * YEAR), "not divide overhaul_interval"),
        (hardware(VALVE), Schedule(5 * YEAR), "proof_test_interval does not divide mission"),
        (hardware(VALVE), Schedule(YEAR, None, 5 * YEAR), "overhaul_interval does not divide"),
    ],
)
def test_it_warns_outside_its_range(subject, schedule, words):
    (caution,) = iec.cautions(subject, schedule, MISSION)
    assert words in caution


@pytest.mark.parametrize(
    ("part", "schedule"),
    [
        (VALVE, PLAN),
        (VALVE, Schedule(YEAR, YEAR / 52)),
        (VALVE, Schedule(YEAR, CONTINUOUS)),
        (VALVE, Schedule(CONTINUOUS)),
        (Component(1e-6), Schedule(YEAR, 5 * MONTH, 5 * YEAR)),
    ],
)
def test_it_is_silent_inside_its_range(part, schedule):
    assert iec.cautions(hardware(part, 1, 2, beta=0.1, beta_d=0.05), schedule, MISSION) == []


def test_pfh_of_1oo3_with_every_term_written_out():
    def down(n):
        return (0.6 * MONTH / n + 0.3 * YEAR / n + 0.1 * 4 * YEAR / n + 72) / 4 + 24 * 3 / 4

    keys = {"beta": 0.1, "beta_d": 0.05, "beta_factor": 0.5, "mttr": 24, "mrt": 72}
    subject = hardware(replace(VALVE, lambda_dd_tripping=3e-6), 1, 3, high_demand=True, **keys)
    expected = 6 * (0.9e-6 + 0.95 * 3e-6) ** 2 * 0.9e-6 * down(2) * down(3) + 0.5 * 0.1e-6
    assert iec.figures(subject, [PLAN], MISSION).pfh[0] == same(expected)
    assert iec.figures(replace(subject, required=3), [PLAN], MISSION).pfh[0] == same(3e-6)


def test_its_pfh_is_below_the_exact_figure_only_where_it_says_so():
    def tripping(part):
        return replace(part, lambda_dd=0, lambda_dd_tripping=part.lambda_dd)

    below = 0
    for subject, schedule in random_cases(200):
        subject = replace(subject, high_demand=True).with_each_component(tripping)
        ours, true = (model.figures(subject, [schedule], MISSION).pfh[0] for model in (iec, exact))
        if ours < true * (1 - 1e-6):
            below += 1
            assert any("below the exact" in s for s in iec.cautions(subject, schedule, MISSION))
    assert below


def test_the_stated_shortfall_of_pfh_is_reached():
    # Equal rates keep 0.9 of the independent rate, once. Second-order terms are about 1e-5.
    pair = hardware(Component(1e-9, lambda_dd_tripping=1e-9), 1, 2, beta_d=0.2, high_demand=True)
    assert "by up to 10 %" in iec.cautions(pair, PLAN, MISSION)[0]
    ours, true = (model.figures(pair, [PLAN], MISSION).pfh[0] for model in (iec, exact))
    assert ours / true == pytest.approx(0.9, rel=2e-5)


def test_it_refuses_by_name_all_that_it_lacks_and_nothing_else():
    keys = {"beta": 0.1, "beta_d": 0.1, "mrt": 8, "partial_test_unavailability": 0.1}
    plain = hardware(replace(VALVE, lambda_dd=1e-6), 1, 2, **keys)
    assert iec.MODEL.refusals(plain, PLAN) == {}

    ageing = dict.fromkeys(
        ("weibull_shape", "wear_per_partial_test", "wear_per_proof_test", "degradation_rate"), 0.5
    )
    harm = dict.fromkeys(
        ("bypass_per_proof_test", "left_disabled_per_proof_test", "left_disabled_per_partial_test"),
        0.1,
    )
    uneven = {"staggered": True, "partial_test_times": (MONTH,), "proof_test_times": (YEAR,)}
    awkward = replace(plain, channels=((VALVE,), (replace(VALVE, **ageing),)), **harm)
    found = iec.MODEL.refusals(awkward, replace(PLAN, **uneven))
    assert set(found) == {*ageing, *harm, *uneven, "channels"}
