"""Equipment entered as its datasheet prints it."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

import sifopt
from pfdavg.schedule import MONTH, YEAR
from sifopt.study.building import build
from sifopt.study.editing import toml_bytes
from tests.builders import case, document, study, subsystem

NO_DU = {"lambda_du": None}
TABLE = {"1 y": 3.1e-5, "5 y": 1.34e-4}


def evaluated(component, top=None, **keys):
    return sifopt.evaluate(study(subsystem(component, **keys), **(top or {})))


def said(found):
    return " ".join(found.warnings)


def digits(value):
    """Three digits, as the cases' right results are given."""
    return f"{value:.2e}"


def test_one_certified_plc_is_enough():
    result = sifopt.optimize(
        case("certified-plc", lambda c: {"certified_sil": c.get("systematic_capability")})
    )
    assert result.recommended.subsystems[1].voting == "1oo1"
    assert (result.recommended.sil, digits(result.recommended.pfd_avg)) == (3, "5.37e-04")
    assert "unit" not in said(result)


def test_the_shortfall_of_one_channel_names_the_certificate():
    (reason,) = sifopt.optimize(case("two-channels-inside")).shortfall
    assert all(
        word in reason for word in ("certified_sil", "internal_fault_tolerance", "Level switch")
    )


def test_two_channels_inside_one_device():
    found = sifopt.evaluate(case("two-channels-inside", lambda _: {"internal_fault_tolerance": 1}))
    assert (found.sil, digits(found.pfd_avg)) == (3, "1.73e-04")


def test_a_certificates_second_row():
    assert "looks like the credit" in said(sifopt.optimize(case("with-partial-stroke-row")))
    rows = {"lambda_du": "1980 FIT", "lambda_du_with_partial_test": "1100 FIT"}
    rows |= {"lambda_dd": None, "partial_test_coverage": None}
    result = sifopt.optimize(case("with-partial-stroke-row", lambda _: rows))
    best, (valve,) = result.recommended, result.recommended.subsystems
    assert (valve.proof_test_interval_h, valve.partial_test_interval_h) == (2 * YEAR, MONTH)
    assert (digits(best.pfd_avg), round(best.cost_per_year)) == ("9.93e-03", 3650)
    assert "credit" not in said(result)
    both = case("with-partial-stroke-row", lambda _: rows | {"lambda_dd": "880 FIT"})
    assert "looks like the credit" in said(sifopt.optimize(both))


def test_mttfd_is_one_over_the_rate():
    rates = {"MTTFD 30 yrs": f"{1 / 30} /y", "MTTFd = 40 yrs": "0.025 /y"}
    plain = case("mttfd", lambda c: {"lambda_du": rates.get(c["lambda_du"], c["lambda_du"])})
    assert sifopt.evaluate(case("mttfd")).pfd_avg == pytest.approx(sifopt.evaluate(plain).pfd_avg)


@pytest.mark.parametrize(
    ("route", "keys", "sil", "warns"),
    [
        ("2H", {}, 1, True),
        ("2H", {"lambda_s": "9000 FIT"}, 3, True),
        ("2H", {"diagnostic_coverage": 0.6}, 3, False),
        ("2H", {"diagnostic_coverage": 0.59}, 1, True),
        ("2H", {"certified_sil": 2, "systematic_capability": 3}, 3, False),
        ("2H", {"type": None}, 3, True),
        ("2H", {"type": "A"}, 3, False),
        ("61511", {}, 3, True),
        ("61511", {"type": None}, 3, False),
    ],
)
def test_route_2h_asks_type_b_for_diagnostics(route, keys, sil, warns):
    found = sifopt.evaluate(case("route-2h", lambda _: keys, hardware_route=route))
    assert (found.sil, "7.4.4.3.4" in said(found)) == (sil, warns)


def test_demands_that_outrun_tests_are_named():
    assert "high-demand" in said(sifopt.optimize(case("demands-outrun-tests")))
    assert "high-demand" not in said(evaluated({}, {"economics": {"demand_rate": "1 /y"}}))


def test_the_standards_sensors_entered_as_printed():
    # IEC 61508-6, B.3.2.4, printed to two digits.
    sensors = NO_DU | {"lambda_d": "2.5e-6 /h", "diagnostic_coverage": "90 %"}
    keys = {"voting": "2oo3", "beta": 0.2, "beta_d": 0.1, "mttr": "8 h", "mrt": "8 h"}
    assert f"{evaluated(sensors, {'model': 'iec'}, **keys).pfd_avg:.1e}" == "2.3e-04"


def test_a_detected_failure_that_trips():
    keys = {"mttr": "8 h", "repair_cost": 100}
    transmitter, top = (
        {"lambda_dd": "1000 FIT", "lambda_du": "100 FIT", "type": "B"},
        {"hardware_route": "1H"},
    )
    tripping = evaluated(transmitter, top, on_detected_failure="trip", **keys)
    waiting = evaluated(transmitter, top, **keys)
    assert tripping.spurious_trips_per_year == pytest.approx(0.00876)
    assert tripping.pfd_avg == evaluated({"lambda_du": "100 FIT"}).pfd_avg
    assert (tripping.sil_by_architecture, tripping.cost_per_year) == (2, waiting.cost_per_year)


@pytest.mark.parametrize(
    ("entered", "meant"),
    [
        ({"lambda_sd": "30 FIT", "lambda_su": "70 FIT"}, {"lambda_s": "100 FIT"}),
        ({"lambda_su": "70 FIT"}, {"lambda_s": "70 FIT"}),
        (NO_DU | {"lambda_d": "1000 FIT"}, {}),
        (NO_DU | {"lambda_d": "4000 FIT", "diagnostic_coverage": 0.75}, {"lambda_dd": "3000 FIT"}),
        (NO_DU | {"lambda_d": "4000 FIT", "lambda_dd": "3000 FIT"}, {"lambda_dd": "3000 FIT"}),
        ({"lambda_du": 0, "lambda_d": "1000 FIT"}, {}),
        ({"lambda_d": "4000 FIT"}, {"lambda_dd": "3000 FIT"}),
        ({"diagnostic_coverage": 0.75}, {"lambda_dd": "3000 FIT"}),
        (NO_DU | {"pfh": 1e-6}, {}),
        (NO_DU | {"pfh": "1000 FIT", "diagnostic_coverage": 0.99}, {}),
        ({"pfh": 1.04e-6, "pfd": 4.4e-3, "pfd_interval": "1 y"}, {}),
        ({"lambda_du_with_partial_test": "250 FIT"}, {"partial_test_coverage": 0.75}),
        (
            {
                "lambda_du_with_partial_test": "500 FIT",
                "proof_test_coverage": {"of_remainder": 0.5},
            },
            {"partial_test_coverage": 0.5, "proof_test_coverage": 0.75},
        ),
    ],
)
def test_each_form_gives_the_figures_of_the_plain_one(entered, meant):
    keys = {"mttr": "72 h", "partial_test_interval": "1 mo", "repair_cost": 1000}
    first, second = evaluated(entered, **keys), evaluated(meant, **keys)
    for score in ("pfd_avg", "spurious_trips_per_year", "cost_per_year"):
        assert getattr(first, score) == pytest.approx(getattr(second, score), rel=1e-12)
    assert "datasheet" not in said(first)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({}, {"pfh": 5e-7}),
        ({}, {"pfd": 1e-3, "pfd_interval": "1 y"}),
        ({}, {"pfd": TABLE}),
        ({}, {"lambda_d": "500 FIT"}),
        ({"lambda_dd": "1000 FIT"}, {"lambda_d": "3000 FIT"}),
        ({"lambda_dd": "1000 FIT"}, {"diagnostic_coverage": 0.9}),
        ({"lambda_s": "100 FIT"}, {"lambda_sd": "10 FIT", "lambda_su": "10 FIT"}),
        ({"partial_test_coverage": 0.5}, {"lambda_du_with_partial_test": "100 FIT"}),
        (NO_DU | {"pfh": 1e-6}, {"pfd": 1e-3, "pfd_interval": "1 y"}),
    ],
)
def test_of_two_figures_that_disagree_one_counts_and_both_are_named(first, second):
    keys = {"mttr": "72 h", "partial_test_interval": "1 mo"}
    both, alone = evaluated(first | second, **keys), evaluated(first, **keys)
    assert (both.pfd_avg, both.spurious_trips_per_year) == (
        alone.pfd_avg,
        alone.spurious_trips_per_year,
    )
    (warning,) = [text for text in both.warnings if "Check the datasheet" in text]
    assert all(
        key in warning for key in ([*first][-1] if first else "lambda_du", next(iter(second)))
    )


@pytest.mark.parametrize(
    ("keys", "voting", "by_architecture", "sil"),
    [
        ({"safe_failure_fraction": 0.92}, "1oo1", 2, 2),
        ({"safe_failure_fraction": 0.92, "lambda_su": "2 FIT"}, "1oo1", 1, 1),
        ({"safe_failure_fraction": 0.65, "lambda_su": "999 FIT"}, "1oo1", 1, 1),
        (NO_DU | {"pfh": 1e-9, "lambda_s": "999 FIT"}, "1oo1", 0, 0),
        (NO_DU | {"pfd": TABLE, "lambda_s": "9999 FIT"}, "1oo1", 0, 0),
        ({"lambda_du": 0, "fixed_pfd": 1e-5}, "1oo1", 0, 0),
        (NO_DU | {"pfh": 1e-9, "safe_failure_fraction": 0.99}, "1oo1", 3, 3),
        ({"internal_fault_tolerance": 1}, "1oo2", 2, 2),
        ({"certified_sil": 2, "type": None}, "1oo2", 3, 2),
        ({"certified_sil": 2, "systematic_capability": 3}, "2oo3", 3, 3),
        (
            {"certified_sil": 2, "internal_fault_tolerance": 1, "systematic_capability": 3},
            "1oo1",
            2,
            2,
        ),
        ({"certified_sil": 3, "systematic_capability": 4}, "1oo3", 4, 4),
    ],
)
def test_what_a_type_b_device_allows_on_route_1h(keys, voting, by_architecture, sil):
    device = {"lambda_du": "1 FIT", "type": "B"} | keys
    found = evaluated(device, voting=voting, beta=0.1, hardware_route="1H")
    assert (found.sil_by_architecture, found.sil) == (by_architecture, sil)


def test_a_subsystem_has_its_own_route():
    loose = subsystem(name="Loose", hardware_route="61511")
    found = sifopt.evaluate(study(subsystem({"type": "A"}), loose, hardware_route="1H"))
    assert [part.sil_by_architecture for part in found.subsystems] == [1, 2]


@pytest.mark.parametrize(
    ("targets", "allowed"),
    [
        ({"target_rrf": 500}, 2e-3),
        ({"target_rrf": 50, "target_sil": 2}, 1e-2),
        ({"target_rrf": 500, "target_pfd": 1e-3, "required_margin": 0.1}, 1e-3),
    ],
)
def test_the_strictest_target_counts(targets, allowed):
    found = evaluated({}, targets)
    assert found.margin == pytest.approx(allowed / found.pfd_avg - 1)


def test_1oo2d_is_scored_as_1oo2_and_says_so_even_once_picked(run, run_json):
    Path("s.toml").write_bytes(
        toml_bytes(document(subsystem(voting=["1oo1", "1oo2D"], beta=0.1), target_sil=3))
    )
    run("optimize", "s.toml", "--out", ".")
    run("pick", ".", "recommended", "p.toml")
    picked = run_json("evaluate", "p.toml")
    assert picked["pfd_avg"] == evaluated({}, voting="1oo2", beta=0.1).pfd_avg
    assert "1oo2D is scored as 1oo2" in " ".join(picked["warnings"])


@pytest.mark.parametrize(
    ("interval", "warns"), [("6 mo", True), ("1 y", False), ("5 y", False), ("10 y", True)]
)
def test_an_interval_outside_the_table_is_named(interval, warns):
    found = evaluated(NO_DU | {"pfd": TABLE}, proof_test_interval=interval)
    assert ("outside the stated intervals" in said(found)) == warns


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"diagnostic_coverage": 1.2}, "not a fraction"),
        ({"safe_failure_fraction": "101 %"}, "not a fraction"),
        ({"diagnostic_coverage": 1}, "leaves no undetected failures"),
        ({"lambda_du_with_partial_test": "1001 FIT"}, "is above lambda_du"),
        ({"lambda_du_with_partial_test": "1 FIT", "proof_test_coverage": 0.9}, "of_remainder"),
        ({"lambda_d": "1000 FIT", "lambda_dd": "1001 FIT"}, "is below lambda_dd"),
        (NO_DU | {"pfd": {"1 y": 2e-5, "2 y": 1e-5}}, "falls from"),
        (NO_DU | {"pfd": {"1 y": 2e-5, "12 mo": 3e-5}}, "again as"),
        (NO_DU | {"pfd": {"1": 2e-5}}, "has no unit"),
        (NO_DU | {"pfd": 1e-4}, "pfd_interval = .* fixed_pfd"),
        (NO_DU | {"pfd": 0, "pfd_interval": "1 y"}, "above 0"),
        (NO_DU | {"pfd": TABLE, "pfd_interval": "1 y"}, "has its own"),
        ({"pfd_interval": "1 y"}, "no pfd for it"),
        (NO_DU | {"pfh": 1e-9, "weibull_scale": "9 y"}, "takes the place of pfh"),
        ({"fixed_pfd": 1}, "up to 0.99"),
        ({"certified_sil": 5}, "not a SIL"),
        ({"internal_fault_tolerance": 0.5}, "whole number"),
    ],
)
def test_figures_that_cannot_be_get_one_error(keys, message):
    with pytest.raises(sifopt.StudyError, match=message) as caught:
        study(subsystem(keys))
    assert len(str(caught.value).splitlines()) == 1


@pytest.mark.parametrize(
    ("table", "typed", "meant"),
    [
        *(
            ("component", typed, None)
            for typed in [
                "lambda",
                "lambda_ud",
                "lambda_ds",
                "lambda_nd",
                "lambda_total",
                "lambda_du_fit",
                "sil",
                "hft",
                "mttfd",
                "fault_tolerance",
                "hardware_fault_tolerance",
                "test_coverage",
                "leak_test_coverage",
                "pfs",
                "pfd_spurious",
                "diagnostic_test_interval",
            ]
        ),
        *(
            ("subsystem", typed, None)
            for typed in [
                "mttf",
                "mtbf",
                "mdt",
                "beta_du",
                "theta",
                "diagnostic_test_interval",
                "on_undetected_failure",
            ]
        ),
        *(
            ("", typed, None)
            for typed in ("target_pfh", "target_pfs", "mode", "rrf", "achieved_sil")
        ),
        ("component", "lamda_d", "lambda_d"),
        ("component", "λDU", "lambda_du"),
        ("component", "lambda_du_pst", None),
        ("component", "lambda_du_with_pst", "lambda_du_with_partial_test"),
        ("component", "sff", "safe_failure_fraction"),
        ("component", "PFDavg", "pfd"),
        ("component", "proof_test_coverge", "proof_test_coverage"),
        ("subsystem", "votign", "voting"),
        ("", "target_sill", None),
    ],
)
def test_a_hint_never_leads_to_another_meaning(table, typed, meant):
    whole = document()
    valves = whole["subsystem"][0]
    {"": whole, "subsystem": valves, "component": valves["component"][0]}[table][typed] = 1
    with pytest.raises(sifopt.StudyError) as caught:
        build(whole, "s.toml")
    assert re.findall(r"Did you mean (.*)\?", str(caught.value)) == [meant] * bool(meant)


@pytest.mark.parametrize(
    ("keys", "varied"),
    [
        ({"pfd": TABLE}, "pfd"),
        ({"pfd": 1e-4, "pfd_interval": "1 y"}, "pfd"),
        ({"pfh": 1e-8}, "pfh"),
        ({"fixed_pfd": 1e-4}, "fixed_pfd"),
        ({"lambda_d": "100 FIT", "diagnostic_coverage": 0.9}, "lambda_d"),
        ({"lambda_du": "20 FIT", "lambda_du_with_partial_test": "15 FIT"}, "lambda_du"),
    ],
)
def test_the_tornado_and_an_error_factor_scale_what_was_entered(run_json, keys, varied):
    def saved(**more):
        valves = subsystem(NO_DU | keys | more, partial_test_interval="1 mo")
        Path("s.toml").write_bytes(toml_bytes(document(valves)))
        return "s.toml"

    found = run_json("sensitivity", saved())
    swing = next(each for each in found["tornado"] if each["input"] == f"Valves.Valve.{varied}")
    # PFD is linear in each, to within its own size.
    ratios = [swing[f"pfd_avg_at_{end}"] / found["pfd_avg"] for end in ("low", "high")]
    assert ratios == pytest.approx([0.5, 2], rel=1e-3)
    spread = run_json("evaluate", saved(error_factor=3))
    # The 10th and 90th percentiles of a lognormal, from 4,096 points.
    assert spread["pfd_avg_p90"] / spread["pfd_avg_p10"] == pytest.approx(
        3 ** (2 * 1.2816 / 1.6449), rel=0.01
    )


def test_a_sweep_takes_the_new_keys_and_old_names_keep_their_input(run_json):
    Path("s.toml").write_bytes(toml_bytes(document(subsystem(NO_DU | {"pfh": 1e-9, "type": "A"}))))
    for typed, full, sils in (
        ("hardware_route=1H|none", "hardware_route", [1, 4]),
        ("Valves.hardware_route=1H|2H", "Valves.hardware_route", [1, 2]),
        ("certified_sil=1|3", "Valves.Valve.certified_sil", [1, 3]),
        ("pfh=1e-9|1e-5", "Valves.Valve.pfh", [2, 1]),
    ):
        found = run_json("sweep", "s.toml", "--vary", typed)
        assert (found["inputs"], [point["sil"] for point in found["points"]]) == ([full], sils)


def test_the_starters_commented_forms_all_work(run):
    text = re.sub(r"^# (?=\[\[|\w+ = )(?!objectives|max_)", "", run("new").stdout, flags=re.M)
    whole = tomllib.loads(text)
    assert [each["name"] for each in whole["subsystem"]][1] == "Logic solver"
    found = sifopt.evaluate(build(whole, "starter"))
    assert found.subsystems[1].sil_by_architecture == 3
    assert "datasheet" not in said(found)


def test_the_loop_case_buys_one_plc_and_its_pfd_checks_by_hand():
    best = sifopt.optimize("loop").recommended
    plans = [
        (p.voting, p.proof_test_interval_h, p.partial_test_interval_h) for p in best.subsystems
    ]
    assert plans == [
        ("2oo3", 2 * YEAR, None),
        ("1oo1", 10 * YEAR, None),
        ("1oo2", 5 * YEAR, 3 * MONTH),
    ]

    t = np.arange(0.5, 10 * YEAR)  # the middle of each hour; every event falls on a whole hour

    def since(interval, mrt):
        return t - np.maximum(t - mrt, 0) // interval * interval

    def down(exposure):
        return 1 - np.exp(-exposure)

    hidden = 68.2e-9 * (0.9 * since(2 * YEAR, 8) + 0.1 * t) + 262e-9 * 8
    q = down(0.95 * hidden)
    sensors = 1 - (1 - 3 * q**2 + 2 * q**3) * np.exp(-2 * 0.05 * hidden)
    # The table rises faster than time, so its last point sets the rate.
    logic = down((2 * 1.2e-5 / (20 * YEAR) + 2e-9) * t)
    total, missed = (17.6 + 427 + 400) * 1e-9, (1.76 + 42.7 + 4) * 1e-9
    stroked = (17.6 - 4.05 + 427 - 152 + 360) * 1e-9
    hidden = (
        stroked * since(3 * MONTH, 24)
        + (total - stroked - missed) * since(5 * YEAR, 24)
        + missed * t
    )
    valves = 1 - (1 - down(0.9 * hidden) ** 2) * np.exp(-0.1 * hidden)
    # The PLC's rate is taken to first order, which is 8e-6 short of the fit.
    expected = [each.mean() for each in (sensors, logic, valves)]
    assert [part.pfd_avg for part in best.subsystems] == pytest.approx(expected, rel=1e-6)
    assert best.pfd_avg == pytest.approx(sum(expected), rel=1e-6)


def test_no_dangerous_failure_is_lost_between_two_splits():
    both = evaluated(
        NO_DU | {"lambda_d": "10000 FIT", "diagnostic_coverage": 0.99, "lambda_dd": "6000 FIT"}
    )
    assert both.pfd_avg == pytest.approx(evaluated({"lambda_du": "4000 FIT"}).pfd_avg)
    assert "by lambda_d and diagnostic_coverage" in said(both)


@pytest.mark.parametrize(
    ("component", "keys", "warning"),
    [
        ({"lambda_d": "1000 FIT", "diagnostic_coverage": 1}, {}, "never fails undetected"),
        ({"pfh": 0}, {}, "never fails undetected"),
        ({"lambda_du": "0 FIT"}, {}, "never fails undetected"),
        ({"lambda_du": 0, "fixed_pfd": 1e-4}, {}, "lambda_du of exactly 0"),
        ({"pfh": 1e-6, "lambda_du_with_partial_test": 0}, {}, "partial_test of exactly 0"),
        ({"pfd": {"1 y": 1e-3, "2 y": 9e-2}}, {}, "far from a straight line"),
        ({"pfh": 1e-9, "certified_sil": 3}, {"partial_test_equipment_type": "B"}, "covers that"),
        ({"pfh": 1e-9}, {"bypass_scope": "subsystem"}, "bypass_scope has no effect"),
        ({"pfh": 1e-9}, {"on_detected_failure": "trip"}, "on_detected_failure has no effect"),
    ],
)
def test_a_doubtful_entry_is_named(component, keys, warning):
    assert warning in said(evaluated(NO_DU | component, **keys))


def test_a_stated_sff_is_as_uncertain_as_the_rates_behind_it():
    device = {"lambda_du": "50 FIT", "type": "B", "error_factor": 5}
    stated, computed = (
        evaluated(
            device | each, {"target_sil": 2}, hardware_route="1H"
        ).probability_of_meeting_target
        for each in ({"safe_failure_fraction": 0.92}, {"lambda_s": "575 FIT"})
    )
    assert stated == computed < 0.9
