"""Trips, fault tolerance, risk and the limits of testing under the keys of real test strategies."""

import math

import pytest

import sifopt
from objectives.layers import component_shares, layer_shares
from objectives.limits import floor_setter, further_test_limits, proof_test_floor
from pfdavg.exact import MODEL
from pfdavg.models import model_named
from pfdavg.schedule import FURTHER, MONTH, PROOF, RENEWAL, REPLACEMENT, YEAR
from tests.builders import study, subsystem

HIGH = {"demand_mode": "high"}


def evaluated(component=None, top=None, **keys):
    return sifopt.evaluate(study(subsystem(component, **keys), **top or {}))


def first_term(voting, rate, down):
    """The rate at which K of N like units are tripped at once."""
    k, n = map(int, voting.split("oo"))
    return n * rate * math.comb(n - 1, k - 1) * (rate * down) ** (k - 1)


@pytest.mark.parametrize("announced", [False, True])
@pytest.mark.parametrize("inner", ["1oo1", "1oo2", "2oo2", "2oo3"])
@pytest.mark.parametrize(
    ("outer", "factor"), [("1oo1", 1), ("1oo2", 1), ("2oo3", 2), ("3oo3", 0.5)]
)
def test_trips_pass_the_inner_vote_and_then_the_outer(outer, factor, inner, announced):
    solenoid = {"name": "Solenoid", "lambda_s": "2e-5 /h", "lambda_dd": "1e-5 /h"}
    design = evaluated(
        [{"lambda_s": "3e-6 /h"}, solenoid | {"voting": inner, "trips_announced": announced}],
        voting=outer,
        beta=0.05,
        beta_s=0.2,
        beta_d=0.1,
        beta_factors="pds",
        mttr="50 h",
        on_detected_failure="trip",
        test=[
            {"name": "T", "interval": "6 mo", "coverage": {"Valve": 0.5}, "trip_probability": 0.01}
        ],
    )
    of_valves = 0.2 * 3e-6 * (outer != "1oo1")
    of_solenoids = (0.2 * 2e-5 + 0.1 * 1e-5) * ({outer, inner} != {"1oo1"})
    unnoticed = 0 if announced else YEAR / 2
    channel = 3e-6 - of_valves + first_term(inner, 3e-5 - of_solenoids, 50 + unnoticed)
    voted = first_term(outer, channel, 50)
    # Every other test gives way to a proof test.
    expected = (voted + factor * (of_valves + of_solenoids)) * YEAR + 0.01 * voted / channel
    assert design.spurious_trips_per_year == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("route", ["61511", "2H"])
@pytest.mark.parametrize(
    ("outer", "inner", "low", "high"),
    [
        ("1oo1", "2oo2", 2, 1),
        ("1oo1", "1oo2", 3, 3),
        ("2oo2", "2oo3", 3, 3),
        ("1oo2", "2oo2", 3, 3),
        ("1oo2", "1oo2", 4, 4),
        ("1oo2", "1oo4", 4, 4),
    ],
)
def test_fault_tolerance_gains_the_spare_units(route, outer, inner, low, high):
    for mode, sil in (("low", low), ("high", high)):
        top = {"demand_mode": mode, "hardware_route": route}
        assert evaluated({"voting": inner}, top, voting=outer, beta=0.1).sil_by_architecture == sil


def test_spare_units_help_their_own_component_alone():
    twins = {"name": "Solenoid", "voting": "1oo2"}
    assert evaluated([{}, twins], HIGH, beta=0.1).sil_by_architecture == 1
    assert evaluated(twins | {"certified_sil": 1}, beta=0.1).sil_by_architecture == 2


@pytest.mark.parametrize(
    ("shutdown", "interval", "sil"),
    [(False, "3 mo", 0), (True, "3 mo", 1), (False, "none", 1), (False, "1 y", 1)],
)
def test_a_further_test_on_line_brings_the_type_of_its_tester(shutdown, interval, sil):
    test = {"name": "T", "interval": interval, "coverage": {"Valve": 0.5}, "shutdown": shutdown}
    keys = {"partial_test_equipment_type": "B", "test": [test]}
    assert evaluated({"type": "A"}, {"hardware_route": "1H"}, **keys).sil_by_architecture == sil


@pytest.mark.parametrize(("rate", "factor"), [(0, 1), (0.08, 0.08 / math.log(1.08))])
def test_in_high_demand_every_failure_costs_an_accident(rate, factor):
    # A steady flow of money is worth r / ln(1 + r) times as much at each year's end.
    top = HIGH | {"economics": {"accident_cost": 1e6, "discount_rate": rate}}
    design = evaluated({"lambda_du": "2e-7 /h"}, top)
    assert (design.sil_by_pfd, design.sil) == (2, 1)
    assert design.cost_per_year == pytest.approx(2e-7 * YEAR * 1e6 * factor)


@pytest.mark.parametrize(
    ("voting", "units", "change"), [("1oo1", 2, 7), ("1oo2", 2, 0), ("2oo2", 2, 7), ("2oo3", 3, 7)]
)
def test_units_fitted_today_stay_paid_for(voting, units, change):
    fitted = {"voting": "1oo1", "components": [{"name": "Valve", "voting": "1oo2"}]}
    design = evaluated({"voting": voting, "price": 100}, fitted=fitted, beta=0, modification_cost=7)
    assert design.cost_per_year * 10 == pytest.approx(100 * units + change)


RATE = 1e-11  # so small that first-order forms hold to 1e-5


def valve(leak_test="4 y", **top):
    """Shares 0.4, 0.3, 0.2 and 0.1 wait for a month, a year, the leak test and 10 years."""
    part = {"lambda_du": f"{RATE} /h", "partial_test_coverage": 0.4, "proof_test_coverage": 0.7}
    test = {"name": "Leak", "interval": leak_test, "coverage": {"Valve": 0.9}}
    table = subsystem(
        part | {"replacement_interval": "10 y"}, partial_test_interval="1 mo", test=[test]
    )
    (built,) = study(table, mission_time="20 y", **top).subsystems
    return built.option(built.current)


def test_each_layer_has_its_width_times_its_wait():
    equipment, plan = valve("2 y")
    waits = {
        "found by partial tests": 0.4 * MONTH / YEAR,
        "found by proof tests": 0.3,
        'found by "Leak"': 0.2 * 2,
        "found by replacement of Valve": 0.1 * 10,
    }
    found = layer_shares(MODEL, equipment, plan, 20 * YEAR)
    expected = {name: waits.get(name, 0) / sum(waits.values()) for name in found | waits}
    assert found == pytest.approx(expected, rel=1e-5)


def test_in_high_demand_one_channels_layers_have_their_widths_and_nothing_waits():
    equipment, plan = valve("2 y", **HIGH)
    shares = layer_shares(MODEL, equipment, plan, 20 * YEAR).values()
    assert list(filter(None, shares)) == pytest.approx([0.4, 0.3, 0.2, 0.1])
    assert floor_setter(MODEL, equipment.hardware, plan, 20 * YEAR) is None


@pytest.mark.parametrize(
    ("leak_years", "replacement_years", "setter"),
    [
        (2, 10, REPLACEMENT),
        (5, 5, FURTHER),
        (1, 2, PROOF),
        (5, None, RENEWAL),
        (None, 2, REPLACEMENT),
    ],
)
def test_the_floor_is_set_by_the_greatest_width_times_wait(leak_years, replacement_years, setter):
    equipment, plan = valve()
    plan = plan.with_other(FURTHER, leak_years and leak_years * YEAR)
    plan = plan.with_other(REPLACEMENT, replacement_years and replacement_years * YEAR)
    assert floor_setter(MODEL, equipment.hardware, plan, 20 * YEAR) == setter


@pytest.mark.parametrize(
    ("model", "interval"),
    [("exact", "2 y"), ("exact", "none"), ("iec", "none"), ("markov", "none")],
)
def test_a_further_tests_limits_are_the_first_order_ones(model, interval):
    equipment, plan = valve(interval)
    subject = model_named(model), equipment.hardware, plan.with_other(REPLACEMENT, None), 10 * YEAR
    without, floor = (RATE * YEAR / 2 * wait for wait in (0.4 / 12 + 0.3 + 0.3 * 10, 0.1 * 10))
    assert further_test_limits(*subject, FURTHER) == pytest.approx((without, floor), 1e-5, 0)
    assert proof_test_floor(*subject).pfd_avg[0] == pytest.approx(floor, rel=1e-5, abs=0)


def test_like_devices_in_different_channels_have_equal_shares():
    pair = [{"name": name, "channels": [number]} for number, name in enumerate("AB", 1)]
    (built,) = study(subsystem(pair, voting="1oo2", beta=0.1)).subsystems
    shares = component_shares(MODEL, *built.option(built.current), 10 * YEAR)
    assert (shares["A"], shares["B"]) == pytest.approx((0.5, 0.5))
