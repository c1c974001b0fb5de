"""Further tests, replacements, inner votes and PFH, in searches and in what is said of a design.

Rates are so low that first-order closed forms hold to 0.1 %.
"""

from itertools import product

import pytest

import sifopt
from pfdavg.schedule import YEAR
from tests.builders import document, subsystem

RATE = 1e-8
VALVE = {"lambda_du": "10 FIT", "partial_test_coverage": 0.3, "proof_test_coverage": 0.6}
LEAK = {"name": "Leak test", "interval": "5 y", "coverage": {"Valve": 1}}
MENUS = {
    "interval": ["none", "2 y", "4 y"],
    "replacement_interval": ["none", "3 y", "6 y"],
    "voting": ["1oo1", "1oo2", "2oo2"],
    "proof_test_interval": ["1 y", "2 y"],
}


def near(value):
    return pytest.approx(value, rel=1e-3)


def valves(interval, replacement_interval, voting, proof_test_interval, **top):
    solenoid = {
        "name": "Solenoid",
        "lambda_s": "2000 FIT",
        "proof_test_coverage": 0.8,
        "price": 900,
    }
    solenoid |= {"voting": voting, "replacement_interval": replacement_interval}
    table = subsystem(
        [{"proof_test_coverage": 0.7}, solenoid],
        voting="1oo2",
        beta=0.05,
        proof_test_interval=proof_test_interval,
        proof_test_cost=500,
        test=[LEAK | {"interval": interval, "cost": 2000, "shutdown": True}],
    )
    return document(table, mission_time="12 y", economics={"spurious_trip_cost": 20_000}, **top)


@pytest.mark.parametrize(
    ("top", "score"),
    [({"target_pfd": 1.3e-3}, "pfd_avg"), ({"target_pfh": 1.3e-7, "demand_mode": "high"}, "pfh")],
)
def test_the_front_is_that_of_scoring_every_design(top, score):
    every = [sifopt.evaluate(valves(*plan, **top)) for plan in product(*MENUS.values())]
    points = {
        tuple(
            float(f"{v:.8g}")
            for v in (getattr(d, score), d.tests_per_year, d.cost_per_year, -d.sil)
        )
        for d in every
    }
    front = [p for p in points if not any(q != p and all(map(float.__le__, q, p)) for q in points)]
    passing = [each.cost_per_year for each in every if each.meets_target]
    assert min(each.cost_per_year for each in every) < min(passing)
    for engine in ("exhaustive", "nsga2", "nsga3", "tpe"):
        result = sifopt.optimize(valves(**MENUS, **top), engine=engine, budget=len(every))
        assert result.objectives[0] == score
        assert sorted(result.front[score]) == pytest.approx(sorted(p[0] for p in front), rel=1e-7)
        assert result.recommended.cost_per_year == pytest.approx(min(passing))
        assert result.exact or engine != "exhaustive"


def test_a_continuous_interval_goes_to_the_fewest_tests_that_pass():
    # 0.6 of the rate waits half a year, and 0.4 half of 10 y / n: 0.8 y at n = 4, 0.97 y at 3.
    test = LEAK | {"interval": {"min": "6 mo", "max": "9 y"}}
    result = sifopt.optimize(
        document(subsystem(VALVE, test=[test]), target_pfd=RATE * 0.81 * YEAR), budget=300
    )
    assert result.recommended.other_tests_per_year == pytest.approx(3 / 10)
    assert result.calendar_friendly.meets_target


def test_without_costs_replacements_are_spared_before_any_test():
    part = VALVE | {"replacement_interval": ["none", "2 y"]}
    table = subsystem(part, test=[LEAK | {"interval": ["none", "2 y"]}])
    result = sifopt.optimize(document(table, target_pfd=RATE * YEAR))
    assert result.objectives[-2:] == ("other_tests_per_year", "replacements_per_year")
    (chosen,) = result.recommended.subsystems
    assert chosen.test_intervals_h == {"Leak test": 2 * YEAR}
    assert chosen.replacement_intervals_h == {"Valve": None}


def test_work_that_needs_a_shutdown_waits_for_a_turnaround():
    tests = [
        LEAK | {"shutdown": True},
        {"name": "Coil", "interval": "5 mo", "coverage": {"Valve": 0.2}},
    ]
    table = subsystem(
        VALVE | {"replacement_interval": "7 y"},
        test=tests,
        proof_test_interval="2 y",
        proof_test_only_at_turnaround=True,
    )
    result = sifopt.optimize(document(table, target_sil=1, turnaround_interval="2 y"))
    (chosen,) = result.recommended.subsystems
    assert chosen.test_intervals_h == {"Leak test": 4 * YEAR, "Coil": 5 * 730}
    assert chosen.replacement_intervals_h == {"Valve": 6 * YEAR}
    assert any("Today's plan tests" in each for each in result.warnings)


def test_a_replacement_keeps_a_component_within_its_life():
    part = {"useful_life": "4 y", "replacement_interval": ["none", "3 y", "5 y"], "price": 100}
    result = sifopt.optimize(document(subsystem(part), target_sil=1))
    assert result.recommended.subsystems[0].replacement_intervals_h == {"Valve": 3 * YEAR}
    assert any("2 of the 3 options" in each for each in result.warnings)


def test_a_second_unit_is_bought_and_a_removed_one_is_not_refunded():
    part = {"voting": ["1oo1", "1oo2", "1oo3"], "current": {"voting": "1oo2"}, "price": 1000}
    front = sifopt.optimize(document(subsystem(part, beta=0.1, modification_cost=50))).front
    assert sorted(front["cost_per_year"]) == pytest.approx([2000 / 10, 3050 / 10])
    study = sifopt.load(document(subsystem(part, beta=0.1, modification_cost=50)))
    swept = sifopt.sweep(study, {"Valve.voting": ["1oo1", "1oo3"]})
    assert list(swept["cost_per_year"]) == pytest.approx([2050 / 10, 3050 / 10])


def test_the_limits_name_the_test_that_sets_the_floor_and_the_one_that_would_lower_it():
    coil = {"name": "Coil", "interval": "none", "coverage": {"Valve": 0.5}}
    table = subsystem(VALVE, partial_test_interval="1 mo", test=[coil, LEAK])
    (limits,) = sifopt.limits(document(table)).subsystems
    assert limits.pfd_partial_test_floor == near(RATE * YEAR * (0.3 / 2 + 0.4 * 5 / 2))
    assert (limits.floor_set_by, limits.best_further_test) == ("Leak test", "Leak test")
    coil, leak = limits.further_tests
    assert coil.floor == near(RATE * YEAR * (0.1 / 2 + 0.4 * 5 / 2))
    assert leak.floor == 0
    assert leak.without_it == near(RATE * YEAR * (0.3 / 24 + 0.3 / 2 + 0.4 * 10 / 2))


@pytest.mark.parametrize(
    ("part", "keys", "setter"),
    [
        ({"proof_test_coverage": 1}, {}, "proof test"),
        ({}, {}, "mission's end"),
        ({}, {"overhaul_interval": "5 y"}, "overhaul"),
        ({"replacement_interval": "5 y"}, {}, "replacement of Valve"),
    ],
)
def test_what_else_can_set_the_floor(part, keys, setter):
    (limits,) = sifopt.limits(document(subsystem(VALVE | part, **keys))).subsystems
    assert (limits.floor_set_by, limits.best_further_test) == (setter, None)


def test_partial_tests_that_fall_on_a_further_test_do_not_hide_the_best_interval():
    part = {"lambda_du": "10 FIT", "partial_test_coverage": 0.9, "wear_per_partial_test": 0.01}
    study = sifopt.load(document(subsystem(part, proof_test_interval="10 y", test=[LEAK])))
    best = sifopt.limits(study).subsystems[0].best_partial_test_interval_h
    tried = [f"{10 * YEAR / count} h" for count in range(2, 60)]
    lowest = sifopt.sweep(study, {"partial_test_interval": tried})["pfd_avg"].min()
    found = sifopt.evaluate(study.replace({"partial_test_interval": f"{best} h"})).pfd_avg
    # PFD zigzags by a few percent, as an even count of partial tests wastes one.
    assert found == pytest.approx(lowest, rel=0.03)


@pytest.mark.parametrize(
    ("table", "kind", "name"),
    [
        (subsystem(VALVE, test=[LEAK]), "further", "Leak test"),
        (subsystem(VALVE | {"replacement_interval": "5 y"}), "replacement", "Valve"),
    ],
)
def test_the_slip_of_rare_work(table, kind, name):
    def mean_wait(late):
        """In years. The proof tests of years 5 and 10, and the mission's end, are late with it."""
        proof_gaps = [1] * 7 + [1 + late, 1 - late, 1 + 2 * late]
        return 0.4 * (5 + late) / 2 + 0.6 * sum(gap**2 for gap in proof_gaps) / (20 + 4 * late)

    found = sifopt.sensitivity(document(table, target_pfd=RATE * YEAR * 1.4))
    (slip,) = [each for each in found.slips if each.name]
    assert (slip.test, slip.name, slip.interval_h) == (kind, name, 5 * YEAR)
    assert mean_wait(slip.slip_h / YEAR) == near(1.4)


def test_the_tornado_moves_a_further_tests_inputs():
    test = LEAK | {"coverage": {"Valve": 0.9}, "cost": 1000}
    part = VALVE | {"replacement_interval": "8 y", "replacement_cost": 500}
    swings = {
        s.input: s for s in sifopt.sensitivity(document(subsystem(part, test=[test]))).tornado
    }
    share = swings["Valves.Leak test.coverage.Valve"]
    assert (share.low, share.high) == pytest.approx((0.8, 0.95))
    waits = (8**2 + 2**2) / 20 - (5**2 + 3**2 + 2**2) / 20
    assert share.pfd_avg_at_low - share.pfd_avg_at_high == near(0.15 * RATE * YEAR * waits)
    for key, once in (("Leak test.cost", 1000), ("Valve.replacement_cost", 500)):
        swing = swings[f"Valves.{key}"]
        assert swing.cost_per_year_at_high - swing.cost_per_year_at_low == near(1.5 * once / 10)


def test_high_demand_is_judged_by_pfh_throughout():
    part = {"lambda_du": "200 FIT", "error_factor": 3}
    study = document(
        subsystem(part), demand_mode="continuous", target_pfh=5e-7, economics={"accident_cost": 1e6}
    )
    design = sifopt.evaluate(study)
    assert (design.pfh, design.margin) == pytest.approx((2e-7, 1.5))
    assert design.cost_per_year == pytest.approx(2e-7 * YEAR * 1e6)
    assert (design.sil_by_pfd, design.sil, design.sil_capped_by) == (2, 1, ("fault tolerance",))
    # A lognormal's median is exp(-sigma^2 / 2) of its mean, and 5e-7 is 1.706 sigmas above that.
    assert design.pfh_p50 == pytest.approx(2e-7 * 0.8001, rel=0.01)
    assert design.probability_of_meeting_target == pytest.approx(0.956, abs=0.005)
    found = sifopt.sensitivity(study)
    assert (found.pfd_bound, found.pfh_bound) == (None, 5e-7)
    assert found.tornado[0].pfh_at_high == pytest.approx(found.tornado[0].high)
    assert [each.slip_h for each in found.slips] == [None]
    assert not any("accident_cost" in each for each in design.warnings)


def test_more_tests_cannot_help_one_channel_in_high_demand():
    table = subsystem(proof_test_interval=["1 mo", "1 y"])
    result = sifopt.optimize(document(table, demand_mode="high", target_pfh=1e-7))
    (reason,) = result.shortfall
    assert 'the failure rate of "Valve" alone gives 1.00e-6' in reason
    assert "More tests cannot help" in reason


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (subsystem(test=[LEAK], left_disabled_per_proof_test=1e-3), "further tests cannot"),
        (
            subsystem(
                test=[LEAK | {"interval": "1 mo", "coverage": {"Valve": 0.99}}], shutdown_cost=9
            ),
            "escapes shutdown_cost",
        ),
        (subsystem(test=[LEAK | {"interval": "10 y"}]), "it never happens"),
        (subsystem(test=[LEAK], proof_test_cost=9), "A further test is taken as free"),
        (
            subsystem({"replacement_interval": "2 y"}, proof_test_cost=9),
            "Replacements are taken as free",
        ),
        (subsystem(test=[LEAK], partial_test_unavailability=0.1), 'does not apply to "Leak test"'),
        (subsystem({"replacement_cost": 9}), "no effect without a replacement_interval"),
        (subsystem({"trips_announced": True}), "trips_announced has no effect"),
        (subsystem({"voting": "1oo2"}, beta=0), "wholly independent"),
    ],
)
def test_a_warning(table, said):
    assert any(said in each for each in sifopt.evaluate(document(table)).warnings)
