import pytest

import sifopt
from objectives.sil import LOW_DEMAND, Target
from objectives.ties import edge, significant
from tests.builders import study, subsystem


@pytest.mark.parametrize(("bound", "sil"), [(1e-1, 1), (1e-2, 2), (1e-3, 3), (1e-4, 4)])
def test_a_pfd_on_a_bound_is_in_the_worse_band(bound, sil):
    assert list(map(LOW_DEMAND.sil, [bound * 0.999999, bound, bound * (1 - 1e-13)])) == [
        sil,
        sil - 1,
        sil - 1,
    ]
    assert not Target(sil).met(bound * (1 - 1e-13), sil)


@pytest.mark.parametrize("limit", [1, 1e-3, 1e-3 / 1.2, 1e-8, 1.000000001e-4, 9.9999999996e-3])
def test_an_edge_is_where_rounding_turns(limit):
    below, above = significant([edge(limit) * (1 - 1e-14), edge(limit) * (1 + 1e-14)])
    assert below < significant(limit) <= above * (1 + 1e-15)


@pytest.mark.parametrize(
    ("voting", "route", "sil"),
    [
        ("1oo1", "61511", 2),
        ("2oo2", "2H", 2),
        ("2oo3", "61511", 3),
        ("1oo4", "2H", 4),
        ("1oo1", "none", 4),
    ],
)
def test_fault_tolerance_caps_the_sil(voting, route, sil):
    valves = subsystem({"lambda_du": "1 FIT"}, voting=voting, beta=0.1)
    design = sifopt.evaluate(study(valves, hardware_route=route))
    assert (design.sil_by_pfd, design.sil_by_architecture, design.sil) == (4, sil, sil)


def test_margin_is_against_the_stricter_target():
    design = sifopt.evaluate(study(target_sil=2, target_pfd=5e-3))
    assert design.margin == pytest.approx(5e-3 / design.pfd_avg - 1)
    assert design.meets_target
    # λτ/2 = 4.4e-3 leaves 14 %.
    assert not sifopt.evaluate(study(target_pfd=5e-3, required_margin="20 %")).meets_target


def test_without_a_target_margin_and_verdict_are_null():
    design = sifopt.evaluate(study())
    assert (design.margin, design.meets_target) == (None, None)


def test_the_worst_year_can_be_the_basis():
    valves = subsystem(proof_test_interval="2 y")  # mean λτ/2 = 8.8e-3; second year 1.3e-2
    assert sifopt.evaluate(study(valves)).sil == 2
    assert sifopt.evaluate(study(valves, sil_basis="worst-year")).sil == 1


def test_probabilities_add_and_stop_at_one():
    broken = {"lambda_du": "1 /h"}
    design = sifopt.evaluate(study(subsystem(broken), subsystem(broken, name="Other")))
    assert (design.pfd_avg, design.pfd_max, design.sil) == (1, 1, 0)


def route_1h(component, **keys):
    return sifopt.evaluate(
        study(subsystem(component, beta=0.1, **keys), hardware_route="1H")
    ).sil_by_architecture


@pytest.mark.parametrize(
    ("percent", "type_a", "type_b"),
    [
        (59, "123", "012"),
        (60, "234", "123"),
        (89, "234", "123"),
        (90, "344", "234"),
        (99, "344", "344"),
    ],
)
def test_route_1h_matches_the_standards_tables(percent, type_a, type_b):
    rates = {
        "lambda_du": f"{100 - percent} FIT",
        "lambda_dd": "9 FIT",
        "lambda_s": f"{percent - 9} FIT",
    }
    for kind, levels in (("A", type_a), ("B", type_b)):
        found = [route_1h(rates | {"type": kind}, voting=f"1oo{n}") for n in (1, 2, 3)]
        assert found == [int(level) for level in levels]


def test_partial_tests_never_raise_the_sff_and_type_b_equipment_lowers_the_sil():
    valve = {"type": "A", "lambda_s": "2e-6 /h", "partial_test_coverage": 0.99}  # SFF 67 %
    assert route_1h(valve, partial_test_interval="1 w") == 2
    assert route_1h(valve, partial_test_interval="1 w", partial_test_equipment_type="B") == 1
    assert route_1h(valve, partial_test_equipment_type="B") == 2


def test_systematic_capability_caps_the_sil_in_a_search_too():
    valves = subsystem(
        {"lambda_du": "1 FIT", "systematic_capability": 2}, voting=["1oo1", "1oo3"], beta=0.1
    )
    result = sifopt.optimize(study(valves, target_sil=3))
    assert set(result.front["sil"]) == {2}
    assert "systematic_capability allows only SIL 2" in result.shortfall[0]
