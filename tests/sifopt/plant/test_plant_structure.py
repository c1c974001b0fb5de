"""Further tests, replacements and high demand in a plant's totals, workload and files."""

import json
import tomllib
from pathlib import Path

import openpyxl
import pytest

import sifopt
from sifopt import words
from sifopt.plant.totals import workload
from tests.builders import CASES, document, subsystem
from tests.registers import as_register, save, table

STRATEGIES = CASES / "registers" / "strategies.csv"


def sheet(name):
    header, *rows = openpyxl.load_workbook("o/plant.xlsx")[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def valves(name, coverage, **keys):
    """Two channels, with a half-yearly test beside a yearly proof test that finds 90 %."""
    test = {"name": "=Leak <b>", "interval": "6 mo", "coverage": {"Valve": coverage}}
    solenoid = {"name": "Solenoid", "voting": "1oo3", "replacement_interval": "2 y"}
    parts = [{"proof_test_coverage": 0.9}, solenoid | {"channels": [2]}, {"name": "Pilot"}]
    parts[2]["channels"] = [1]
    part = subsystem(parts, voting="1oo2", beta=0.1, test=[test])
    return document(part, name=name, mission_time="4 y", **keys)


def test_the_workload_counts_each_channels_tests_and_units(run_json):
    file = save(as_register(valves("Weaker", 0.5), valves("Stronger", 0.95)))
    totals = run_json("plant", file, "--out", "o")["totals"]
    months = sheet("Workload")
    # On two channels each: both tests at mid-year, and only the stronger beside a proof test.
    tests = {row["Month"]: row["Further tests"] for row in months if row["Further tests"]}
    assert tests == {7: 4, 13: 2, 19: 4, 25: 2, 31: 4, 37: 2, 43: 4}
    # Three units on one channel of each function, once before the mission ends.
    assert {row["Month"]: row["Replacements"] for row in months if row["Replacements"]} == {25: 6}
    assert totals["other_tests_per_year"] == pytest.approx(22 / 4)
    assert totals["replacements_per_year"] == pytest.approx(6 / 4)
    plan = sheet("Plans")[0]
    assert plan["test_intervals_h"] == "=Leak <b> = 4380"
    assert plan["replacement_intervals_h"] == "Solenoid = 17520"
    assert plan["component_votings"] == "Solenoid = 1oo3"
    page = Path("o/plant.html").read_text("utf-8")
    assert "=Leak &lt;b&gt; every 6 mo, Solenoid replaced every 2 y" in page


def test_the_workload_of_an_awkward_calendar_adds_up_to_the_totals(run):
    study = tomllib.loads((STRATEGIES.parent / "studies" / "everything.toml").read_text("utf-8"))
    plant = sifopt.plan_plant(save(as_register(study)))
    partial, proof, overhauls, further, replaced = workload(plant).sum(axis=0) / 17
    keys = ("partial_tests", "proof_tests", "other_tests", "replacements")
    assert [partial, proof + overhauls, further, replaced] == pytest.approx(
        [plant.totals[f"{key}_per_year"] for key in keys]
    )


def test_a_plant_of_both_modes_shows_each_function_by_its_own_figure(run, run_json):
    screen = " ".join(run("plant", STRATEGIES, "--out", "o").stdout.split())
    sifs = json.loads(Path("o/plant.json").read_text("utf-8"))["sifs"]
    low, high, _ = (sif["recommended"] for sif in sifs)
    for text in (screen, Path("o/plant.html").read_text("utf-8")):
        assert words.probability(high["pfh"]) + "/h" in text
        assert words.probability(high["pfd_avg"]) not in text
    assert "Share of PFD or PFH (%)" in sheet("Verification")[0]
    rows = sheet("Functions")
    assert [(row["pfd_avg"], row["pfh"]) for row in rows[:2]] == [
        (pytest.approx(low["pfd_avg"]), None),
        (None, pytest.approx(high["pfh"])),
    ]
    for design, row in zip((low, high), rows, strict=False):
        assert run_json("optimize", Path("o", row["Study file"]))["recommended"] == design


def test_a_plant_without_the_new_keys_shows_none_of_them(run):
    screen = run("plant", save(table()), "--out", "o").stdout
    assert not [word for word in ("PFH", "eplacement", "urther test") if word in screen]
    assert list(sheet("Workload")[0]) == ["Month", "Partial tests", "Proof tests", "Overhauls"]
    assert list(sheet("Functions")[0])[-1] == "Study file"


def test_neither_a_stored_run_nor_a_like_subsystem_stands_in_for_another(run):
    studies = [valves("A", 0.5), valves("B", 0.5), valves("C", 0.5), valves("D", 0.5)]
    run("plant", save(as_register(*studies)), "--out", "o")
    studies[1] = valves("B", 0.6)
    studies[2]["demand_mode"] = "high"
    studies[3]["subsystem"][0]["component"][1]["voting"] = "2oo3"
    again = run("plant", save(as_register(*studies)), "--out", "o", "--json")
    assert "Reusing 1 of 4" in again.stderr
    for sif, study in zip(json.loads(again.stdout)["sifs"], studies, strict=True):
        assert sif["current"] == sifopt.optimize(study).current.to_dict()
