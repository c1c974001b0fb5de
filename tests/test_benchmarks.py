"""The benchmarks' own logic. Nothing here is timed."""

import sys

import numpy as np
import pytest

import sifopt
from experiments.benchmarks import hypervolume, process, report, scaling, side_by_side
from optim.archive import Archive
from optim.engines.exhaustive import option_count
from sifopt.search.result import front_of
from sifopt.search.space import problem_of
from sifopt.study.building import build

CORNERS = np.array([[0.0, 1.0], [1.0, 0.0]])


def yardstick(front):
    return hypervolume.yardstick(hypervolume.Found(front, cost=0.0, exact=True))


def test_the_wide_study_has_the_reference_size_front_and_recommendation():
    # From a separate implementation, which gives the front as about 11,550: it may split ties
    # otherwise. The scores are printed to seven or eight digits; the model promises 1e-6.
    result = sifopt.optimize(sifopt.load("hipps-wide").replace({"greenfield": True}))
    assert result.exact
    assert result.designs == 1_555_200_000
    assert len(front_of(result)) == pytest.approx(11_550, abs=25)
    best = result.recommended
    assert (best.cost_per_year, best.pfd_avg, best.tests_per_year) == pytest.approx(
        (118686.57, 9.950208e-4, 17.55), rel=1e-6
    )


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), ([3, 1e5], [-4, 2e5])])
def test_the_share_is_a_ratio_of_areas_in_any_units(scale, shift):
    # Up to (1.1, 1.1), each corner covers 1.1 x 0.1, and the two overlap in 0.1 x 0.1.
    exact = CORNERS * scale + shift
    assert hypervolume.share(exact[:1], yardstick(exact)) == pytest.approx(0.11 / 0.21)
    assert hypervolume.share(exact, yardstick(exact)) == pytest.approx(1)


def test_a_design_beyond_the_reference_point_adds_nothing():
    assert hypervolume.share(np.array([[0.5, 1.2]]), yardstick(CORNERS)) == 0


def test_a_blind_sample_falls_short_of_the_exact_front():
    exact = hypervolume.run("hipps", "exhaustive")
    sample = hypervolume.run("hipps", hypervolume.RANDOM, 50)
    # The reference recommendation, and 6,000 in 20 years for a transmitter that is not refunded.
    assert exact.cost == pytest.approx(117793.23 + 300, rel=1e-6)
    assert (exact.front[:, 0] < 0).all()  # logarithms of probabilities
    assert 0 < hypervolume.share(sample.front, hypervolume.yardstick(exact)) < 1


def test_an_unproven_front_is_no_yardstick():
    with pytest.raises(RuntimeError, match="not proven"):
        hypervolume.yardstick(hypervolume.run("hipps", "exhaustive", 10))


def test_the_stored_yardstick_is_that_of_todays_open_case():
    # A guard against a stale record, not evidence of its figures: where it fails, run `--prove`.
    problem = problem_of(sifopt.load(hypervolume.OPEN))
    cheapest = np.array([[0.0, 1, 3, 1, 1, 0, 42, 4, 0, 0, 1, 2, 4, 0]])
    total = Archive(problem, 1).score_designs(cheapest)
    assert option_count(problem) == 2_528_974
    assert problem.meets_goal(total)[0]
    assert total[0, problem.preference[0]] == pytest.approx(
        hypervolume.OPEN_YARDSTICK.cost, rel=1e-6
    )


@pytest.mark.parametrize("case", scaling.CASES)
def test_the_scaled_studies_are_ten_times_the_original(case):
    study = sifopt.load(case)
    options = option_count(problem_of(study))
    wider = build(scaling.more_options(study), "wider")
    longer = build(scaling.longer_mission(study), "longer")
    assert option_count(problem_of(wider)) == 10 * options
    assert option_count(problem_of(longer)) == options
    assert longer.setting.mission == 10 * study.setting.mission
    assert study.document == sifopt.load(case).document


def test_the_grid_has_400000_designs_that_all_have_partial_tests():
    study = build(side_by_side.grid_study(), "grid")
    (valves,) = study.subsystems
    assert problem_of(study).size == 400_000
    assert max(valves.possible("partial_test_interval")) < min(
        valves.possible("proof_test_interval")
    )


def test_values_are_compared_only_where_both_calendars_are_the_same():
    assert all(proof % partial == 0 for proof, partial in side_by_side.SAME_PLANS.values())


def test_peak_memory_is_the_commands_own():
    # A bare interpreter takes about 10 MB, far less than the process that runs these tests.
    bare = process.measure([sys.executable, "-S", "-c", "pass"], runs=1)
    large = process.measure([sys.executable, "-S", "-c", "b'x' * 100_000_000"], runs=1)
    assert bare.megabytes < 30
    assert 100 < large.megabytes < 130


def test_a_failed_command_is_not_a_measurement():
    with pytest.raises(RuntimeError, match="no such file"):
        process.measure([*process.SIFOPT, "evaluate", "missing-study"])


def test_tables_are_markdown(capsys):
    report.print_table(["a", "b"], [["1", "2"]])
    assert capsys.readouterr().out == "| a | b |\n|---|---|\n| 1 | 2 |\n\n"
