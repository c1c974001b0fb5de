"""The exact model's short ways against its integration of every segment."""

from dataclasses import replace

import numpy as np
import pytest

from pfdavg.batch import Schedules
from pfdavg.exact import averages, closed_form, drift, figures, overhauls
from pfdavg.exact.steady import steady
from pfdavg.exact.votes import chance_down_rising
from pfdavg.hardware import Component, Voting
from pfdavg.schedule import CONTINUOUS, DAY, MONTH, WEEK, YEAR, Schedule
from tests.builders import hardware, random_hardware, random_schedule

MISSIONS = (10 * YEAR, 7.3 * YEAR, 0.4 * YEAR, 3 * YEAR + 2)


def close(expected, rel=1e-10):
    # Scores are compared at nine digits, so the way taken must not show in those.
    return pytest.approx(expected, rel=rel, abs=0, nan_ok=True)


def integrated(subsystem, schedule, mission):
    return np.ravel(averages._results([subsystem], Schedules.of([schedule]), mission)[0])


def random_steady(rng):
    """From rates at which most digits of a redundant vote cancel, to a PFD of some tenths."""
    scale, units = 10 ** rng.uniform(-4, -0.5), int(rng.integers(1, 3))
    fixed = rng.choice([0, 1e-4])
    return random_hardware(rng, ageing=False, wear=False, most_channels=5).with_each_component(
        lambda c: replace(
            c, lambda_du=scale * c.lambda_du, fixed_exposure=fixed, voting=Voting(units, units)
        )
    )


def random_even(rng):
    plan = random_schedule(rng)
    partial = [plan.partial_test_interval, CONTINUOUS, WEEK, 11 * DAY, 2 * YEAR][rng.integers(5)]
    overhaul = plan.overhaul_interval and 3 * plan.overhaul_interval
    return replace(plan, partial_test_interval=partial, overhaul_interval=overhaul)


@pytest.mark.parametrize("seed", range(48))
def test_every_figure_is_that_of_the_general_method_in_any_batch(seed, monkeypatch):
    monkeypatch.setattr(averages, "_FEW_CELLS", 0)
    rng, mission = np.random.default_rng(seed), MISSIONS[seed % 4]
    subsystem, plans = random_steady(rng), [random_even(rng) for _ in range(6)]
    subsystem = replace(subsystem, mrt=subsystem.mrt * (seed % 3 == 0))
    for plan, found in zip(plans, np.transpose(figures(subsystem, plans, mission)), strict=True):
        assert found == close(integrated(subsystem, plan, mission))
        assert found == close(np.ravel(figures(subsystem, [plan], mission)), rel=1e-11)


@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize(("k", "n"), [(1, 2), (2, 3), (2, 4)])
def test_usual_plans_and_their_versions_take_a_short_way(k, n, staggered, monkeypatch):
    plan = Schedule(YEAR, WEEK, staggered=staggered)
    versions = [
        hardware(Component(rate, 1e-6, 0, 0.6, 0.9), k, n, beta=beta, mttr=8)
        for rate, beta in ((2.5e-6, 0.1), (1e-5, 0.2))
    ]
    expected = np.transpose([integrated(each, plan, 10 * YEAR) for each in versions])
    monkeypatch.delattr(averages, "_results")
    monkeypatch.delattr(*((closed_form, "figures") if staggered else (drift, "integrals")))
    assert np.array(averages.variants(versions, plan, 10 * YEAR)) == close(expected)


def test_a_sum_that_cancels_is_left_to_the_general_method():
    triple, plans = hardware(Component(1e-8), 1, 3), Schedules.of([Schedule(YEAR, MONTH)])
    assert np.isnan(closed_form.figures(triple.voting, [steady(triple)], plans, YEAR)).all()


def test_a_batch_larger_than_one_pass_keeps_its_order():
    hours = np.linspace(1000, 9000, 2000)
    found = figures(hardware(Component(1e-6)), [Schedule(each) for each in hours], 5 * YEAR)
    assert found.pfd_max == close(-np.expm1(-1e-6 * hours))


def overhauled(rng):
    """Lives that end on a test, just after one, within a repair of the mission's end, and later."""
    proof = float(rng.choice([3 * MONTH, YEAR, 0.77 * YEAR, 4 * YEAR]))
    partial = [None, WEEK, MONTH, 11 * DAY, 20.0, CONTINUOUS][rng.integers(6)]
    lives = [None, 5.0, 2 * proof, 2 * proof + 3, 5 * WEEK + 1, 3 * YEAR, 7.3 * YEAR - 4, 20 * YEAR]
    staggered = bool(rng.integers(2))
    return [
        Schedule(proof, partial, lives[each], staggered)
        for each in rng.choice(len(lives), 4, replace=False)
    ]


@pytest.mark.parametrize("seed", range(48))
def test_schedules_that_share_their_first_cycle_keep_their_own_figures(seed):
    rng, mission = np.random.default_rng(seed), MISSIONS[seed % 4]
    ageing = seed % 3 == 0
    subsystem = random_hardware(rng, ageing=ageing)
    subsystem = replace(subsystem, mrt=float(rng.choice([0, 8, 24, 150])))
    plans = [plan for _ in range(3) for plan in overhauled(rng)]
    for plan, found in zip(plans, np.transpose(figures(subsystem, plans, mission)), strict=True):
        assert found == close(integrated(subsystem, plan, mission), 1e-7 if ageing else 1e-10)


def test_only_the_longest_life_is_integrated(monkeypatch):
    horizons = []

    class Watched(overhauls.Timeline):
        def __init__(self, subsystem, schedules, horizon, marks):
            horizons.extend(horizon)
            super().__init__(subsystem, schedules, horizon, marks)

    monkeypatch.setattr(overhauls, "Timeline", Watched)
    monkeypatch.setattr(averages, "Timeline", Watched)
    worn = hardware(Component(1e-6, proof_test_coverage=0.9, wear_per_proof_test=0.1), mrt=24)
    figures(worn, [Schedule(YEAR, MONTH, life) for life in (2 * YEAR, None, 5 * YEAR)], 9 * YEAR)
    assert horizons == [9 * YEAR]
    horizons.clear()
    figures(worn, [Schedule(YEAR, MONTH, months * MONTH) for months in range(1, 31)], 9 * YEAR)
    assert sorted(horizons) == [months * MONTH + 24 for months in (6, 18, 30)]


@pytest.mark.parametrize("most", [0, 1e-12, 1e-4, 0.03, 0.4, 0.9, 50, 1e200])
def test_a_series_gives_the_chance_of_being_down_to_13_digits(most):
    exposure = np.array([[0, 1e-20, 1e-3, 2, 1e3], [0.3, 0, 0, 1e-9, 1]])
    rise, shares = most * np.array([[1, 1e-9, 0.5, 1, 1], [1, 0, 1, 1, 1]]), (0, 0.3, 1)
    rise[1, 0] = -min(most, 0.1)  # as under ceaseless tests, once the first repairs end
    expected = np.stack([-np.expm1(-exposure - share * rise) for share in shares], axis=1)
    assert chance_down_rising(exposure, rise, shares) == close(expected, 1e-13)
