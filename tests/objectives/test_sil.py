import pytest

import sifopt
from objectives.sil import Target, sil_by_pfd
from tests.builders import study, subsystem


@pytest.mark.parametrize(("bound", "sil"), [(1e-1, 1), (1e-2, 2), (1e-3, 3), (1e-4, 4)])
def test_a_pfd_on_a_bound_is_in_the_worse_band(bound, sil):
    assert sil_by_pfd([bound * 0.999999, bound, bound * (1 - 1e-13)]).tolist() == [
        sil,
        sil - 1,
        sil - 1,
    ]
    assert not Target(sil).met(bound * (1 - 1e-13), sil)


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
