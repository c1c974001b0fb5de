"""``sifopt export``, with SCRAM as the judge of its fault trees."""

import os
import random
import shlex
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import sifopt
from pfdavg.exact import curve
from pfdavg.exact.averages import pfd_function
from pfdavg.exact.quadrature import Moments
from sifopt.scoring.design import option_of
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

#: SCRAM prints six digits, and the exact model integrates to 1e-6.
PRINTED = 5e-6 + 1e-6
#: SCRAM subtracts probabilities from 1, which loses what is below a few times 1e-16.
ROUNDING = 1e-14
#: In hours. No multiple of it falls on an event, where PFD(t) has two values.
STEP = 9.70003

PAIR = {"voting": "1oo2", "beta": 0.05}
LAYERED = {"partial_test_coverage": 0.5, "proof_test_coverage": 0.85}
DETECTED = {"lambda_dd": "2e-5 /h"}
AGEING = {"weibull_shape": 2.5, "useful_life": "1 y"}
SOLENOID = {"name": "Solenoid", "lambda_du": "3e-6 /h", "proof_test_coverage": 0.9}
TWINS = SOLENOID | DETECTED | {"voting": "1oo2"}
REPLACED = {"replacement_interval": "10 mo"}
REPAIRS = {"mttr": "24 h", "mrt": "200 h"}
AWKWARD = {"proof_test_interval": "7 mo", "partial_test_interval": "9 w"} | REPAIRS
AWKWARD |= {"overhaul_interval": "16 mo"}
LEAK = {"name": "Leak test", "interval": "11 mo", "coverage": {"Valve": 0.95}}
STROKE = {"name": "Solenoid test", "interval": "3 mo", "coverage": {"Solenoid": 0.8}}
WEAR = {"wear_per_partial_test": 0.05, "wear_per_proof_test": 0.2}
DIVERSE = [LAYERED | {"channels": [1]}, SOLENOID | {"channels": [2, 3]}]
BYPASS = PAIR | {"bypass_per_proof_test": "48 h"}

DESIGNS = {
    "1oo1": subsystem(),
    "1oo2": subsystem(**PAIR),
    "1oo3 with no common cause": subsystem(voting="1oo3", beta=0),
    "2oo2": subsystem(DETECTED, voting="2oo2", beta=0.1, **REPAIRS),
    "2oo3": subsystem(
        DETECTED, voting="2oo3", beta=0.05, beta_d=0.02, beta_factors="pds", **REPAIRS
    ),
    "detected failures trip": subsystem(DETECTED, **PAIR, **REPAIRS, on_detected_failure="trip"),
    "partial tests": subsystem(LAYERED, **PAIR, partial_test_interval="2 mo"),
    "further tests": subsystem([LAYERED, SOLENOID], **PAIR, **AWKWARD, test=[LEAK, STROKE]),
    "inner 1oo2 in 1oo2": subsystem([{}, TWINS], **PAIR, **REPAIRS),
    "inner 2oo2 in 1oo2": subsystem([{}, TWINS | {"voting": "2oo2"}], **PAIR, **REPAIRS),
    "inner 2oo3 in 2oo2": subsystem(
        TWINS | {"voting": "2oo3"}, voting="2oo2", beta=0.1, beta_factors="pds", **REPAIRS
    ),
    "replacement": subsystem([LAYERED, SOLENOID | REPLACED], **AWKWARD),
    "staggered": subsystem(LAYERED, voting="2oo3", beta=0.1, staggered=True, **AWKWARD),
    "diverse": subsystem(DIVERSE, voting="2oo3", beta=0.1, **AWKWARD),
    "fixed pfd": subsystem(
        [{"fixed_pfd": 0.01}, SOLENOID | {"lambda_du": None, "fixed_pfd": 0.02}], **PAIR
    ),
    "ageing": subsystem(LAYERED | AGEING | REPLACED, **AWKWARD),
    "early failures": subsystem(AGEING | {"weibull_shape": 0.6}, **AWKWARD),
    "fitted weibull": subsystem({"lambda_du": None, "weibull_scale": "9 y", "weibull_shape": 2}),
    "wear": subsystem(LAYERED | WEAR, **AWKWARD, test=[LEAK | {"wear": 0.3}]),
    "wear until replacement": subsystem(
        [LAYERED, TWINS | LAYERED | WEAR | {"replacement_interval": "14 mo"}],
        **PAIR,
        **AWKWARD,
        test=[
            LEAK | {"interval": "7 mo", "coverage": {"Valve": 0.95, "Solenoid": 0.6}, "wear": 0.3}
        ],
    ),
    "staggered wear": subsystem(
        LAYERED | WEAR, **PAIR, staggered=True, partial_test_interval="2 mo"
    ),
    "listed times": subsystem(
        LAYERED,
        proof_test_interval=None,
        proof_test_times=["5 mo", "14 mo"],
        partial_test_times=["1 mo", "6 mo"],
        overhaul_interval="18 mo",
    ),
    "counted tests": subsystem(LAYERED, partial_test_count=2),
    "failed tester": subsystem(LAYERED, **PAIR, **AWKWARD, partial_test_unavailability=0.2),
    "bypass in turn": subsystem(**BYPASS),
    "staggered bypass": subsystem(**BYPASS, staggered=True, overhaul_interval="13160 h"),
    "whole bypass": subsystem(**BYPASS, staggered=True, bypass_scope="subsystem"),
}


@pytest.fixture
def export(run, run_json):
    def exported(whole, status=0):
        Path("study.toml").write_bytes(toml_bytes(whole))
        if status:
            return run("export", "study.toml", "tree.xml", status=status).stderr
        return run_json("export", "study.toml", "tree.xml")

    return exported


@pytest.fixture
def scram():
    if not shutil.which("scram"):
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("The fault trees' tests need scram on PATH (apt-get install scram).")

    def report(command, step=None):
        command = list(command)
        if step:
            command[command.index("--time-step") + 1] = str(step)
        done = subprocess.run(command, capture_output=True, timeout=120)
        assert (done.returncode, done.stderr) == (0, b"")
        root = ElementTree.fromstring(done.stdout)
        assert [each.text for each in root.iter("warning")] == []
        return root

    return report


def pfd_avg(report, gate):
    return float(report.find(f".//safety-integrity-levels[@name='{gate}']").get("PFD-avg"))


def pfd_by_step(report, gate):
    """Without the ends: time 0 has no past, and the last step is short."""
    return [float(each.get("Y")) for each in report.find(f".//curve[@name='{gate}']")][1:-1]


def exact_by_step(part, mission, step):
    equipment, schedule = option_of(part)
    times = np.arange(step, mission, step)
    line, pfd, _ = pfd_function([equipment.hardware], [schedule], np.array([mission]), times[None])
    return pfd(line.marks[0], Moments((0,), times))[0]


def stepping_error(part, mission, step):
    """The trapezoid rule errs by at most half a step times the curve's rises and falls."""
    equipment, schedule = option_of(part)
    _, pfd = curve(equipment.hardware, schedule, mission)
    return step / 2 * np.abs(np.diff(pfd, prepend=0)).sum() / mission


def check_agreement(export, scram, whole, step):
    """PFDavg to within the step, and PFD(t), which no step blurs, to the printed digits."""
    told, design = export(whole), sifopt.evaluate(whole)
    report, mission = scram(told["command"], step), told["mission_time_h"]
    assert told["pfd_avg"] == design.pfd_avg
    for listed, part in zip(told["subsystems"], design.subsystems, strict=True):
        gate, slack = listed["gate"], stepping_error(part, mission, step)
        assert listed["pfd_avg"] == part.pfd_avg
        assert abs(pfd_avg(report, gate) - part.pfd_avg) <= slack + PRINTED * part.pfd_avg
        expected = exact_by_step(part, mission, step)
        np.testing.assert_allclose(pfd_by_step(report, gate), expected, PRINTED, ROUNDING)
    return report, design


@pytest.mark.parametrize("name", DESIGNS)
def test_scram_agrees(name, export, scram):
    check_agreement(export, scram, document(DESIGNS[name], mission_time="3 y"), step=STEP)


def random_subsystem(rng, name):
    def some(**keys):
        return {key: rng.choice(values) for key, values in keys.items() if rng.random() < 0.5}

    def component(name):
        ways = [{}, WEAR, REPLACED, AGEING, AGEING | REPLACED | {"weibull_shape": 0.7}]
        return (
            {"name": name, "lambda_du": f"{10 ** rng.uniform(-6.5, -4.5)} /h"}
            | rng.choice(ways)
            | some(partial_test_coverage=[0.3, 0.6], proof_test_coverage=[0.6, 0.9])
            | some(lambda_dd=["1e-5 /h"], fixed_pfd=[1e-3], voting=["1oo2", "2oo2", "2oo3"])
        )

    tests = [
        {"name": f"Test {each}", "interval": rng.choice(["4 mo", "1 y", "1900 h"])}
        | {"coverage": {each: rng.choice([0.2, 0.6, 0.95])}}
        for each in rng.sample("AB", rng.randint(0, 2))
    ]
    return subsystem(
        [component("A"), component("B")],
        name=name,
        voting=rng.choice(["1oo1", "1oo2", "2oo2", "2oo3", "1oo3"]),
        proof_test_interval=rng.choice(["6 mo", "1 y", "7777 h"]),
        beta=rng.choice([0, 0.03, 0.1]),
        test=tests or None,
        mttr="24 h",
        **some(partial_test_interval=["2 mo", "7 w"], overhaul_interval=["1 y", "20 mo"]),
        **some(staggered=[True], mrt=["8 h", "3 mo"], beta_d=[0, 0.05], beta_factors=["pds"]),
    )


@pytest.mark.parametrize("seed", range(8))
def test_scram_agrees_on_random_designs(seed, export, scram):
    whole = document(random_subsystem(random.Random(seed), "Random"), mission_time="2.6 y")
    check_agreement(export, scram, whole, step=23.00003)


def test_subsystems_add_while_the_function_is_their_or(export, scram):
    tables = [subsystem({"lambda_du": "2e-5 /h"}, name=name) for name in ("First", "Second")]
    report, design = check_agreement(export, scram, document(*tables, mission_time="2 y"), STEP)
    # Together they are one channel of twice the rate, with a mean of 1 - (1 - exp(-x)) / x.
    x = 4e-5 * 8760
    slack = sum(stepping_error(part, 17520, STEP) for part in design.subsystems)
    assert pfd_avg(report, "Function") == pytest.approx(1 + np.expm1(-x) / x, abs=slack)
    assert design.pfd_avg - pfd_avg(report, "Function") > 10 * slack


@pytest.mark.parametrize("name", ["partial tests", "whole bypass"])
def test_the_command_on_screen_gives_the_three_digits_it_promises(name, run, scram):
    whole = document(DESIGNS[name], mission_time="3 y")
    Path("study.toml").write_bytes(toml_bytes(whole))
    screen = run("export", "study.toml", "--", "-my tree.xml").stdout
    line = next(each for each in screen.splitlines() if each.startswith("  scram"))
    expected = sifopt.evaluate(whole).pfd_avg
    assert f"{expected:.6g}" in screen
    report = scram(shlex.split(line.partition("|")[0]))
    assert pfd_avg(report, "S1_Valves") == pytest.approx(expected, rel=5e-4, abs=0)


def test_the_tree_follows_its_own_rates_and_intervals(export, scram):
    """An assessor's edits reach the result, so no figure of ours is built in."""
    told = export(document(DESIGNS["1oo2"], mission_time="1 y"))
    tree = ElementTree.parse("tree.xml")
    for name, value in {"C1_Valve-lambda_du": "3e-6", "proof_test_interval": "4380"}.items():
        tree.find(f".//define-parameter[@name='S1_Valves-{name}']/float").set("value", value)
    tree.write("tree.xml")
    edited = subsystem({"lambda_du": "3e-6 /h"}, **PAIR, proof_test_interval="6 mo")
    (part,) = sifopt.evaluate(document(edited, mission_time="1 y")).subsystems
    slack = stepping_error(part, 8760, told["time_step_h"])
    assert pfd_avg(scram(told["command"]), "S1_Valves") == pytest.approx(part.pfd_avg, abs=slack)


def test_names_stay_text(export, scram):
    names = ['<gate name="x"/> & ]]> <!--', "Ventil Ø 阀门", "阀门", "a b", "A-B", "a.b", "9"]
    hidden = {"bell\a\x00\x1b[1m\n\ufffe": r"bell\x07\x00\x1b[1m\n\ufffe", "x" * 2000: "x" * 2000}
    every = [*names, *hidden]
    test = {"name": every[0], "interval": "1 mo", "coverage": {every[0]: 0.5}}
    tables = [subsystem({"name": name}, name=name) for name in every]
    tables.append(subsystem([{"name": name} for name in every], name="Function", test=[test]))
    told = export(document(*tables, name=every[0], mission_time="1 y"))
    report = scram(told["command"], step=1000)
    assert len(report.findall(".//safety-integrity-levels")) == len(tables) + 1
    labels = "".join(each.text for each in ElementTree.parse("tree.xml").iter("label"))
    for name in [*names, *hidden.values()]:
        assert f'Subsystem "{name}"' in labels
        assert f'Subsystem "Function", channel 1, component "{name}"' in labels


@pytest.mark.parametrize(
    ("table", "place", "key"),
    [
        (subsystem(left_disabled_per_proof_test=0.01), "", "left_disabled_per_proof_test"),
        (
            subsystem(LAYERED, **AWKWARD, left_disabled_per_partial_test=0.01),
            "",
            "left_disabled_per_partial_test",
        ),
        (
            subsystem({"degradation_rate": "1e-5 /h", "lambda_du_degraded": "1e-5 /h"}),
            ', component "Valve"',
            "degradation_rate",
        ),
        (subsystem(WEAR | AGEING), ', component "Valve"', "wear_per_proof_test"),
        (
            subsystem([{}, SOLENOID | WEAR | REPLACED]),
            ', component "Solenoid"',
            "wear_per_proof_test",
        ),
        (
            subsystem(LAYERED | WEAR, partial_test_count=2),
            ', component "Valve"',
            "wear_per_partial_test",
        ),
        (subsystem(test=[LEAK | {"wear": 0.1}]), ', test "Leak test"', "wear"),
        (
            subsystem(DIVERSE, voting="2oo3", beta=0.1, test=[LEAK]),
            ', test "Leak test"',
            "coverage",
        ),
    ],
)
def test_what_a_tree_cannot_hold_is_refused_by_name(table, place, key, export):
    model = "markov" if key == "degradation_rate" else None
    (line,) = export(document(table, model=model), status=2).splitlines()
    expected = f'study.toml: subsystem "Valves"{place}: a fault tree cannot represent {key}: '
    assert line.startswith(expected)
    assert not Path("tree.xml").exists()


def test_high_demand_and_open_decisions_are_refused(export):
    assert "cannot represent demand_mode" in export(document(demand_mode="high"), status=2)
    assert "current is missing" in export(
        document(subsystem(proof_test_interval=["1 y", "2 y"])), status=2
    )


def test_a_key_that_does_nothing_in_todays_design_is_not_refused(export):
    menu = {"partial_test_interval": ["none", "1 mo"], "current": {"partial_test_interval": "none"}}
    worn = LAYERED | AGEING | {"wear_per_partial_test": 0.1}
    assert export(document(subsystem(worn, **menu, left_disabled_per_partial_test=0.01)))


def test_no_file_is_replaced(run):
    content = toml_bytes(document())
    Path("study.xml").write_bytes(content)
    assert "already exists" in run("export", "study.xml", "study.xml", status=2).stderr
    assert "End its name in .xml" in run("export", "study.xml", "other.toml", status=2).stderr
    assert [each.read_bytes() for each in Path().iterdir()] == [content]


def test_the_screen_says_where_the_tree_differs_from_the_study(run):
    tables = [subsystem({"error_factor": 3}, name=name) for name in ("First", "Second")]
    Path("study.toml").write_bytes(toml_bytes(document(*tables, model="iec")))
    screen = " ".join(run("export", "study.toml", "tree.xml").stdout.split())
    assert f"{sifopt.evaluate('study.toml', model='exact').pfd_avg:.6g}" in screen
    for phrase in ("adds the subsystems", 'not those of model "iec"', "no spread"):
        assert phrase in screen
