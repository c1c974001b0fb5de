"""Shared equipment and the cap. One channel has a PFD near λτ/2, or 4.38e-6 a FIT-year."""

import csv
import json
from collections import Counter
from datetime import date
from pathlib import Path

import openpyxl
import pytest

import sifopt
from tests.registers import save

CASE = Path(__file__).parents[2] / "cases" / "registers" / "shared-valve.csv"
YEAR = 8760


def rows_of(*lines):
    header = list(dict.fromkeys(key for line in lines for key in line))
    return [header, *([line.get(key, "") for key in header] for line in lines)]


def part(name, fit, cost, menu="1 y|2 y|4 y", **more):
    own = {"subsystem": name, "voting": "1oo1", "proof_test_interval": menu, "component": "Body"}
    return own | {"lambda_du": f"{fit} FIT", "proof_test_cost": cost} | more


def head(name, pfd, **more):
    return {"sif": name, "mission_time": "12 y", "target_pfd": pfd} | more


VALVE = part("Valve", 1000, 8000, shared_as="V")
SAME = {"shared_as": "V"}


def plan(*lines, **options):
    return sifopt.plan_plant(save(rows_of(*lines)), **options)


def years(plant, key="recommended"):
    return [[p["proof_test_interval_h"] / YEAR for p in s[key]["subsystems"]] for s in plant.sifs]


def labelled():
    rows = list(csv.reader(CASE.read_text().splitlines()))
    return [[*row, {"subsystem": "shared_as", "XV-100": "XV-100"}.get(row[3], "")] for row in rows]


def test_a_repeated_tag_gets_check_and_the_cure(run_json):
    for sif in run_json("plant", CASE)["sifs"]:
        assert sif["status"] == "check"
        assert 'write "XV-100" in a shared_as column' in sif["to_check"][0]


@pytest.mark.parametrize(
    ("first", "second", "doubted"),
    [
        ("XV-100", "Inlet valve XV100", True),
        ("10-SDV-2001A", "10-sdv-2001a", True),
        ("PLC-1", "PLC-1", True),
        ("10-XV-100", "20-XV-100", False),
        ("XV-100A", "XV-100B", False),
        ("Valve 1", "Valve 1", False),
        ("Positioner DVC6200", "Positioner DVC6200", False),
    ],
)
def test_only_the_same_tag_is_doubted(run, first, second, doubted):
    plant = plan(head("A", 0.1) | part(first, 9, 1), head("B", 0.1) | part(second, 9, 1))
    assert plant.totals["to_check"] == ["A", "B"] * doubted


def test_the_shared_valve_has_one_plan_and_the_true_saving(run, run_json):
    printed = run_json("plant", save(labelled()), "--out", "o")
    totals, (valve,) = printed["totals"], printed["shared"]
    # Three transmitters go from 1 y to 4 y at 400 a test. The valve stays at 52,500 a year.
    assert [totals[key] for key in ("savings_per_year", "optimality_gap", "ok")] == [900, 0, 3]
    assert (totals["cost_per_year"], totals["current_cost_per_year"]) == (52_800, 53_700)
    assert (totals["tests_per_year"], totals["current_tests_per_year"]) == (1.75, 4)
    assert [sif["savings_per_year"] for sif in printed["sifs"]] == [300] * 3
    assert (valve["set_by"], valve["extra_cost_per_year"]) == (["PSHH-101"], 52_500 * 3 / 4)
    assert json.loads(Path("o/plant.json").read_text()) == printed
    book = openpyxl.load_workbook("o/plant.xlsx")
    assert sum(row[2] for row in list(book["Workload"].values)[1:]) == 12 * 1.75
    assert list(book["Front"].values)[1:] == [(1.75, 52_800)]
    assert "# SHARED: The plant's plan for XV-100" in Path("o/studies/LSHH-102.toml").read_text()
    assert "only in sifopt plant" in " ".join(
        run_json("optimize", "o/studies/LSHH-102.toml")["warnings"]
    )


@pytest.mark.parametrize("kept", [("subsystem", "component"), ("subsystem",), ()])
def test_later_rows_may_be_blank(run, kept):
    rows = labelled()
    whole = sifopt.plan_plant(save(rows)).to_dict()
    for row in rows[4::2]:
        row[:-1] = [cell * (key in kept) for key, cell in zip(rows[0], row[:-1], strict=False)]
    assert sifopt.plan_plant(save(rows)).to_dict() == whole


@pytest.mark.parametrize(
    ("later", "words"),
    [
        (VALVE | {"lambda_du": "900 FIT"}, 'column H "lambda_du": "900 FIT" contradicts'),
        (VALVE | {"mttr": "8 h"}, "defined from row 2 with a blank"),
        (VALVE | {"component": "Pilot"}, "with no such component"),
        (VALVE | {"fixed_pfd": "0.001"}, "defined from row 2 with a blank"),
        (SAME | {"mission_time": "10 y"}, "mission_time differs from that of A"),
        (SAME | {"discount_rate": "5 %"}, "discount_rate differs from that of A"),
        (SAME | {"greenfield": "yes"}, "greenfield differs from that of A"),
    ],
)
def test_a_contradiction_is_an_error_and_the_rest_is_in_doubt(run, later, words):
    first, second = plan(head("A", 0.1) | VALVE, head("B", 0.1) | later).sifs
    assert words in second["error"]
    assert (first["status"], "also serves B" in first["to_check"][0]) == ("check", True)


def test_the_same_figure_in_other_words_is_no_contradiction(run):
    later = VALVE | {"lambda_du": "1e-6 /h", "shared_as": "v", "mission_time": "144 mo"}
    assert plan(head("A", 0.1) | VALVE, head("B", 0.1) | later).totals["cost_per_year"] == 2000


def test_a_cell_that_cannot_be_read_spoils_every_function_that_shares_it(run):
    plant = plan(head("A", 0.1) | VALVE | {"proof_test_coverage": "0.9|x %"}, head("B", 0.1) | SAME)
    assert plant.totals["errors"] == 2


def test_ticks_and_repeats_are_no_labels(run):
    ticked = VALVE | {"shared_as": "yes"}
    for sif in plan(head("A", 0.1) | ticked, head("B", 0.1) | ticked).sifs:
        assert "is no label" in sif["to_check"][0]
    twice = plan(head("A", 0.1) | VALVE, VALVE | {"subsystem": "Other"}).sifs[0]
    assert "on two subsystems of one function" in (twice["error"] or twice["to_check"][0])


def test_a_function_pays_for_its_own_tests_where_that_spares_the_valve(run):
    # At 2 y the valve leaves 1.2e-3 for a sensor, which then needs 1 y: 4,000 + 2 × 100.
    lines = [line for name in "AB" for line in (head(name, 0.01) | VALVE, part("Own", 200, 100))]
    plant = plan(*lines)
    assert (years(plant), plant.totals["cost_per_year"]) == ([[2, 1]] * 2, 4200)
    assert (plant.shared[0]["set_by"], plant.shared[0]["extra_cost_per_year"]) == (["A", "B"], 2000)
    # Two tests a year leave 1 y for the valve and 4 y for each sensor, or less than that.
    assert years(plan(*lines, max_tests_per_year=2)) == [[1, 4]] * 2
    with pytest.raises(
        sifopt.StudyError, match=r"fewest tests that can keep the targets are 1\.5 "
    ):
        plan(*lines, max_tests_per_year=1.4)


def test_a_cap_that_does_not_bind_changes_nothing(run):
    lines = head("A", 0.01) | part("Own", 700, 100), head("B", 1e-4) | part("Own", 700, 100)
    capped, free = plan(*lines, max_tests_per_year=99), plan(*lines)
    assert (capped.plans, capped.totals | {"max_tests_per_year": None}) == (free.plans, free.totals)
    for key in ("status", "shortfall", "warnings"):
        assert [sif[key] for sif in capped.sifs] == [sif[key] for sif in free.sifs]
    with pytest.raises(sifopt.StudyError, match="nearest designs of B"):
        plan(*lines, max_tests_per_year=1)


def test_a_valve_saves_nothing_while_its_price_to_another_function_is_unknown(run):
    today = {"current_proof_test_interval": "1 y"}
    plant = plan(head("A", 0.1) | VALVE | today, head("B", 0.1) | SAME, part("Own", 9, 100))
    assert (plant.totals["cost_per_year"], plant.totals["savings_per_year"]) == (2025, 0)


def test_risk_can_set_the_interval(run):
    # A year more between tests adds 4.38e-3 of 0.1 accidents at 2e7, which is over 8,000.
    risk = {"demand_rate": "0.1 /y", "accident_cost": 2e7}
    (valve,) = plan(head("A", 0.1) | VALVE, head("B", 0.1, **risk) | SAME).shared
    assert (valve["set_by"], valve["extra_cost_per_year"]) == (["B"], 8000 - 2000)


def test_a_proof_names_what_it_leaves_out(run):
    save(rows_of(head("A", 0.1) | VALVE, head("B", 0.1) | SAME, head("C", 0.1) | part("X", -1, 1)))
    options = "--turnaround", "2 y|4 y", "--max-tests-per-year", 1
    screen = " ".join(run("plant", "r.csv", *options, status=2).stdout.split())
    assert "under these turnarounds exists: this is proven. That leaves out the tests" in screen


def test_a_function_that_cannot_pass_holds_the_valve_to_its_nearest_plan(run):
    plant = plan(head("A", 0.1) | VALVE, head("B", 1e-3) | SAME)
    assert (plant.totals["cannot_meet_target"], plant.totals["cost_per_year"]) == (["B"], 8000)
    assert plant.shared[0]["set_by"] == ["B"]
    assert "The lowest PFD on offer is" in plant.sifs[1]["shortfall"][0]


def test_where_two_functions_conflict_a_limit_gives_way_and_is_listed(run):
    plant = plan(head("A", 0.1, max_tests_per_year=0.3) | VALVE, head("B", 0.005) | SAME)
    assert (plant.totals["cannot_meet_target"], plant.totals["tests_per_year"]) == (["A"], 1)
    reasons = " ".join(plant.sifs[0]["shortfall"])
    assert 'all that share "V" (B)' in reasons
    assert plant.totals["optimality_gap"] > 0
    assert "max_tests_per_year = 0.3 binds" in reasons


def test_a_function_with_no_target_follows_the_plan_and_is_told(run):
    today = {"current_proof_test_interval": "1 y"}
    lines = head("A", "") | VALVE | today, part("Own", 9, 100) | today, head("B", 0.01) | SAME
    plant = plan(*lines)
    assert [p["proof_test_interval_h"] / YEAR for p in plant.sifs[0]["kept"]["subsystems"]] == [
        2,
        1,
    ]
    assert "no say in the plan" in plant.sifs[0]["warnings"][0]
    assert (plant.totals["cost_per_year"], plant.totals["savings_per_year"]) == (4100, 4000)
    assert plan(*lines[:2], head("B", "") | SAME).totals["cost_per_year"] == 8100


def test_without_costs_the_plan_has_the_fewest_tests(run):
    free = part("Valve", 1000, "", shared_as="V")
    plant = plan(*(x for n in "ABC" for x in (head(n, 0.01) | free, part("Own", 200, ""))), out="o")
    assert (years(plant), plant.totals["optimality_gap"]) == ([[1, 4]] * 3, 0)


def test_each_function_judges_the_valve_by_its_own_model(run):
    # At 4 y, λτ/2 is 1.752e-2 and the exact figure 1.732e-2.
    lines = head("A", 0.0174) | VALVE, head("B", 0.0174) | SAME
    assert years(plan(*lines)) == [[4]] * 2
    assert years(plan(lines[0], lines[1] | {"model": "iec"})) == [[2]] * 2


def test_confidence_is_met_and_the_plan_is_not_called_proven(run):
    # With an error factor of 3, the 90th percentile is 1.88 times the mean.
    unsure = VALVE | {"error_factor": 3}
    plant = plan(head("A", 0.1) | unsure, head("B", 0.01, target_confidence=0.9) | SAME)
    assert years(plant) == [[1]] * 2
    assert plant.sifs[1]["recommended"]["probability_of_meeting_target"] >= 0.9
    assert plant.totals["optimality_gap"] == pytest.approx(1 - 4000 / 8000)


def test_a_continuous_interval_is_as_good_as_alone_and_not_called_proven(run):
    valve = part("Valve", 1000, 8000, "6 mo..6 y", shared_as="V")
    plant = plan(head("A", 0.1) | valve, head("B", 0.008) | SAME)
    # Seven tests in 12 y give 7.5e-3, and six give 8.7e-3.
    assert plant.totals["cost_per_year"] == pytest.approx(8000 * 7 / 12)
    assert plant.sifs[1]["recommended"]["meets_target"]
    assert plant.totals["optimality_gap"] > 0


def test_no_function_is_left_short_for_the_sake_of_the_cap(run):
    valve = VALVE | {"proof_test_only_at_turnaround": "yes"}
    lines = head("A", 0.1) | valve, head("B", 0.01) | SAME
    with pytest.raises(sifopt.StudyError, match=r"are 0\.5 a year"):
        plan(*lines, turnaround="1 y|2 y|4 y", max_tests_per_year=0.3)


def test_the_schedule_has_each_test_once(run):
    valve = VALVE | {"shared_as": "=V", "voting": "1oo2", "beta": 0.1, "shutdown_cost": 1}
    valve |= {"proof_test_interval": "4 y", "partial_test_interval": "2 y", "staggered": "yes"}
    lines = head("A", 0.1) | valve, part("Own", 9, 1, "6 y"), head("B", 0.1) | {"shared_as": "=V"}
    plant = plan(*lines, out="o", start=date(2027, 1, 1))
    rows = list(csv.reader(Path("o/schedule.csv").read_text().splitlines()))[1:]
    assert len(rows) == 12 * plant.totals["tests_per_year"]
    assert rows == sorted(rows, key=lambda row: row[0])
    # 730 days from the start, with 2028 a leap year.
    assert [row for row in rows if row[0] == "2028-12-31"] == [
        ["2028-12-31", "'=V", "1", "partial test", "A | B", "no", "ok", "Body"],
        ["2028-12-31", "'=V", "2", "proof test", "A | B", "yes", "ok", "Body"],
    ]
    assert Counter(row[5] for row in rows if row[1] == "Own") == {"no": 2}
    assert "earlier plan" in run("plant", "r.csv", "--out", "o").stderr
    assert [path.name for path in Path("o").glob("*.csv")] == ["schedule.old-1.csv"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--start", "2027-01-01"), "Add --out"),
        (("--start", "1/2/2027", "--out", "o"), "like 2027-03-01"),
        (("--start", "2027-02-30", "--out", "o"), "is not a date"),
        (("--max-tests-per-year", "-1"), "--max-tests-per-year"),
        (("--time-limit", "0"), "--time-limit"),
    ],
)
def test_bad_options_are_named(run, options, words):
    assert words in run("plant", CASE, *options, status=2).stderr


def test_after_an_edit_only_what_changed_is_scored_again(run, run_json):
    rows = labelled()
    run("plant", save(rows), "--out", "o")
    rows[3][11] = 601
    edited = run("plant", save(rows), "--out", "o", "--json")
    assert "Reusing 3 of 4 subsystems" in edited.stderr
    assert "Reusing 2 of 3 chosen plans" in edited.stderr
    assert json.loads(edited.stdout) == run_json("plant", "r.csv")


def test_the_bundled_plant_is_proven_and_the_same_on_workers(run, run_json):
    printed = run_json("plant", "gas-plant", "--max-tests-per-year", 60)
    totals = printed["totals"]
    assert (totals["functions"], totals["optimality_gap"], totals["to_check"]) == (30, 0, [])
    assert totals["tests_per_year"] <= 60
    Path("copy.csv").write_text(run("cases", "gas-plant").stdout)
    assert run_json("plant", "copy.csv", "--max-tests-per-year", 60, "--workers", 1) == printed
    assert "Use sifopt plant" in run("optimize", "gas-plant", status=2).stderr
