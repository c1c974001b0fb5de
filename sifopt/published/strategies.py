"""Further tests, replacements, inner votes and PFH, against separate implementations."""

from collections.abc import Iterator
from typing import Any

from sifopt.published.check import Check
from sifopt.scoring.evaluation import evaluate
from sifopt.study.building import build
from sifopt.study.validation import Document

SOURCE = "Reference test strategies, from two separate implementations of the exact model"

_DIGITS = "Printed to seven digits; the exact model promises 1e-6."
_FIELDS = (
    "pfd_avg",
    "pfd_worst_year",
    "pfd_whole_cycles",
    "tests_per_year",
    "spurious_trips_per_year",
    "cost_per_year",
    "pfh",
)


def _study(mission: str, voting: str, proof: str, *components: Any, **keys: Any) -> Document:
    plan = {"name": "Subsystem", "voting": voting, "proof_test_interval": proof}
    subsystem = plan | keys | {"component": list(components)}
    return {"format": 1, "name": "Reference", "mission_time": mission, "subsystem": [subsystem]}


def _part(name: str, fit: int, partial: float = 0, proof: float = 1, **keys: Any) -> Document:
    coverages = {"partial_test_coverage": partial, "proof_test_coverage": proof}
    return {"name": name, "lambda_du": f"{fit} FIT"} | coverages | keys


def _test(name: str, interval: str, coverage: dict[str, float], **keys: Any) -> Document:
    return {"name": name, "interval": interval, "coverage": coverage} | keys


def _everything() -> Document:
    """With ageing and wear too, on intervals that do not divide each other."""
    valve = _part("Valve", 1400, 0.5, 0.8, lambda_s="400 FIT", price=60000, rated_strokes=4000)
    valve |= {"weibull_shape": 2, "useful_life": "10 y", "wear_per_partial_test": 0.002}
    solenoid = _part("Solenoid", 900, 0.3, 0.97, lambda_dd="300 FIT", lambda_s="1500 FIT")
    solenoid |= {"voting": "1oo2", "fixed_pfd": 2e-4, "replacement_interval": "3 y", "price": 1500}
    leaks = {"Valve": 0.96, "Solenoid": 0.97}
    return {"economics": {"spurious_trip_cost": 200000}} | _study(
        *("17 y", "2oo3", "20 mo", valve, solenoid),
        partial_test_interval="11 w",
        overhaul_interval="7 y",
        staggered=True,
        beta=0.06,
        beta_d=0.03,
        beta_factors={"2oo3": 2.0},
        mttr="12 h",
        mrt="48 h",
        partial_test_trip_probability=0.0005,
        partial_test_cost=90,
        proof_test_cost=1700,
        shutdown_cost=21000,
        overhaul_cost=9000,
        repair_cost=4000,
        test=[
            _test("Leak test", "40 mo", leaks, cost=6000, shutdown=True, wear=0.01),
            _test("Solenoid test", "4 mo", {"Solenoid": 0.9}, cost=60, trip_probability=0.001),
        ],
    )


def _cases() -> Iterator[tuple[str, Document, tuple[float, ...]]]:
    """Each design's name, study and figures. Only the one in high demand has a PFH."""
    stroke = _test("Full stroke", "1 y", {"Valve": 0.7})
    valve = _part("Valve", 1500, 0.45, 0.95)
    study = _study("20 y", "1oo1", "5 y", valve, partial_test_interval="1 mo", test=[stroke])
    yield "leak test", study, (1.650909e-2, 2.905035e-2, 1.650909e-2, 12.8, 0, 0)

    test = _test("Solenoid test", "3 mo", {"Solenoid": 1.0})
    parts = _part("Valve", 1000), _part("Solenoid", 600)
    study = _study("15 y", "1oo2", "3 y", *parts, beta=0.05, test=[test])
    yield "solenoid test", study, (9.093538e-4, 1.582105e-3, 9.093538e-4, 8, 0, 0)

    solenoid = _part("Solenoid", 600, proof=0.9, replacement_interval="5 y")
    study = _study("20 y", "1oo1", "1 y", _part("Valve", 1000, proof=0.7), solenoid)
    yield "solenoid life", study, (3.236387e-2, 5.732548e-2, 3.236387e-2, 1, 0, 0)

    parts = _part("Valve", 2378), _part("Solenoid", 600, lambda_s="2000 FIT", voting="2oo2")
    study = _study("10 y", "1oo2", "1 y", *parts, beta=0.05, beta_s=0, mttr="8 h")
    yield "twin solenoids", study, (1.071864e-3, 1.071864e-3, 1.071864e-3, 2, 6.150221e-4, 0)

    sensor = _part("Sensor", 2000, lambda_dd="3000 FIT")
    study = _study("10 y", "1oo2", "1 y", sensor, beta=0.1, beta_d=0.05, mttr="8 h", mrt="8 h")
    study["demand_mode"] = "high"
    yield "high demand", study, (9.604780e-4, 9.606603e-4, 9.604780e-4, 2, 0, 0, 4.225093e-7)

    figures = 1.434362e-3, 2.012014e-3, 1.477495e-3, 23.47059, 1.006174e-3, 71730.71
    yield "everything", _everything(), figures


def checks() -> Iterator[Check]:
    """Each figure of the six designs."""
    for name, document, figures in _cases():
        design = evaluate(build(document, name))
        for field, published in zip(_FIELDS, figures, strict=False):
            yield Check(f"{name}: {field}", published, getattr(design, field), 1e-6, _DIGITS)
