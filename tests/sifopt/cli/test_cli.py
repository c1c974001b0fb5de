import csv
import json
from pathlib import Path

import pytest

from sifopt.study.files import CASES

DESIGN_KEYS = {
    "pfd_avg",
    "pfd_worst_year",
    "pfd_worst_interval",
    "pfd_max",
    "pfd_whole_cycles",
    "rrf",
    "sil",
    "sil_by_pfd",
    "sil_by_architecture",
    "meets_target",
    "margin",
    "sil_capped_by",
    "tests_per_year",
    "partial_tests_per_year",
    "proof_tests_per_year",
    "other_tests_per_year",
    "replacements_per_year",
    "pfh",
    "pfh_worst_year",
    "spurious_trips_per_year",
    "cost_per_year",
    "subsystems",
}


def test_optimize_prints_one_screen_and_writes_nothing(run):
    printed = run("optimize", "hipps").stdout
    assert len(printed.splitlines()) <= 45
    for text in (
        "cheapest design for SIL 3",
        "118,093",  # the greenfield 117,793, and 300 for a transmitter that is not refunded
        "0.74 %",
        "today",
        "For each SIL",
        "Limits of testing",
    ):
        assert text in printed
    assert list(Path().iterdir()) == []


def test_optimize_writes_its_files_under_out(run_json):
    printed = run_json("optimize", "mostia", "--out", "a/b")
    out = Path("a/b")
    assert json.loads((out / "result.json").read_text()) == printed
    assert set(printed["front"][0]) == DESIGN_KEYS
    rows = list(csv.DictReader((out / "front.csv").read_text().splitlines()))
    assert [float(row["pfd_avg"]) for row in rows] == [each["pfd_avg"] for each in printed["front"]]
    for name in ("front.png", "partial-tests.png"):
        assert (out / name).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("engine", ["nsga2", "nsga3", "tpe"])
def test_engines_leave_standard_output_to_json(run_json, engine):
    printed = run_json("optimize", "hipps", "--engine", engine, "--budget", 30, "--seed", 1)
    assert (printed["engine"], printed["evaluated"], printed["exact"]) == (engine, 30, False)


def test_evaluate_prints_a_design_with_its_intervals(run, run_json):
    printed = run_json("evaluate", "hipps")
    assert set(printed) > DESIGN_KEYS | {"warnings"}
    assert len(printed["subsystems"][2]["pfd_by_interval"]) == 20
    assert "misses the target of SIL 3" in run("evaluate", "hipps").stdout


def test_limits_prints_each_subsystem(run, run_json):
    (valves,) = run_json("limits", "mostia")["subsystems"]
    # Mostia's composite coverage is 86.8 %. Saturation at λτ = 0.16 moves the ratio by 5 %.
    assert valves["partial_test_floor_ratio"] == pytest.approx(1 - 0.868, rel=0.06)
    assert "Valve train" in run("limits", "mostia").stdout


def test_the_starter_study_runs_and_is_never_overwritten(run, run_json):
    run("new", "mine.toml")
    assert run_json("optimize", "mine.toml")["recommended"]["meets_target"]
    assert "already exists" in run("new", "mine.toml", status=2).stderr
    assert run("new").stdout == Path("mine.toml").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["optimize", "hips"], "Did you mean hipps?"),
        (["evaluate", "."], "cannot be read"),
        (["evaluate", "bad.toml"], "bad.toml: this is not valid TOML"),
        (["optimize", "mostia", "--out", "bad.toml/x"], "cannot be written"),
        (["optimize", "mostia", "--budget", "many"], "budget"),
    ],
)
def test_bad_input_exits_with_two(run, arguments, message):
    Path("bad.toml").write_text("mission_time = 5 y")
    result = run(*arguments, status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_users_text_stays_text(run):
    name = "=[bold]$x^$[/] \\u001b[2J"
    Path("s.toml").write_text((CASES / "mostia.toml").read_text().replace("Valve train", name))
    printed = run("optimize", "s.toml", "--out", "o").stdout
    assert "=[bold]$x^$[/] \\x1b[2J" in printed
    header = next(csv.reader(Path("o/front.csv").read_text().splitlines()))
    assert {column[:2] for column in header if "[bold]" in column} == {"'="}
