"""Figures from a separate, slow implementation of the same model, printed to eight digits."""

import pytest

import sifopt
from tests.builders import study, subsystem

VALVE_PAIR = study(
    subsystem(
        {"lambda_du": "2.5e-6 /h", "partial_test_coverage": 0.6, "proof_test_coverage": 0.9},
        voting="1oo2",
        beta=0.1,
        partial_test_interval="1 mo",
    )
)
AWKWARD = study(
    subsystem(
        [
            {
                "lambda_du": "3e-6 /h",
                "weibull_shape": 1.5,
                "useful_life": "10 y",
                "lambda_s": "800 FIT",
                "partial_test_coverage": 0.55,
                "proof_test_coverage": 0.85,
                "wear_per_partial_test": 0.004,
                "wear_per_proof_test": 0.03,
                "price": 90000,
                "rated_strokes": 3000,
            },
            {
                "name": "Solenoid",
                "lambda_du": "900 FIT",
                "lambda_dd": "400 FIT",
                "lambda_s": "1500 FIT",
                "partial_test_coverage": 0.9,
                "price": 1500,
            },
        ],
        voting="2oo3",
        proof_test_interval="19 mo",
        partial_test_interval="7 w",
        overhaul_interval="6 y",
        staggered=True,
        beta=0.08,
        beta_d=0.04,
        beta_factors={"2oo3": 1.5},
        mttr="12 h",
        mrt="72 h",
        partial_test_trip_probability=0.001,
        partial_test_equipment_cost=5000,
        partial_test_cost=100,
        proof_test_cost=2000,
        shutdown_cost=30000,
        overhaul_cost=20000,
        repair_cost=7000,
    ),
    mission_time="17 y",
    economics={"spurious_trip_cost": 100000, "demand_rate": "0.2 /y", "accident_cost": 10000000},
)
FIELDS = (
    "pfd_avg",
    "pfd_worst_year",
    "pfd_worst_interval",
    "partial_tests_per_year",
    "proof_tests_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
    "sil",
)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (VALVE_PAIR, (1.6871243e-3, 2.9453964e-3, 2.9453964e-3, 22, 2, 0, 0, 2)),
        ("mostia", (1.1944004e-2, 2.0501666e-2, 1.1944004e-2, 11.8, 0.2, 0, 0, 1)),
        (
            AWKWARD,
            (
                2.4164119e-3,
                5.5962850e-3,
                5.3263618e-3,
                20.588235,
                2.3529412,
                1.6157096e-3,
                97678.45,
                2,
            ),
        ),
        ("hipps", (1.8358619e-3, 2.2474760e-3, 2.2474760e-3, 0, 7, 4.3143137e-2, 228856.27, 2)),
    ],
)
def test_reference_designs(case, expected):
    design = sifopt.evaluate(case)
    assert [getattr(design, field) for field in FIELDS] == pytest.approx(expected, rel=1e-6, abs=0)


def test_the_hipps_front_and_recommendation():
    result = sifopt.optimize("hipps")
    best = result.recommended
    assert (result.designs, len(result.front), result.exact) == (36288, 675, True)
    assert (best.cost_per_year, best.pfd_avg, best.tests_per_year) == pytest.approx(
        (117793.23, 9.926280e-4, 18), rel=1e-6
    )
    assert "by only 0.74 %" in result.warnings[0]
    assert "worst year (PFD 1.72e-3" in result.warnings[1]
