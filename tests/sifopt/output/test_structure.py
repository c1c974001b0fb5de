"""Further tests, replacements and inner votes, wherever a plan or its work shows."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

import sifopt
from pfdavg.schedule import YEAR
from sifopt.analysis.dossier import Dossier
from sifopt.output import limits, sensitivities, summary
from sifopt.output.report import bars, timetable
from sifopt.output.sketches import front_sketch
from sifopt.output.verification import verification_of
from sifopt.output.workbook import report_workbook
from sifopt.study.editing import toml_bytes
from tests.builders import document, study, subsystem

#: The header of front.csv in version 0.2.0, for one subsystem.
RELEASED = (
    "design,pfd_avg,pfd_worst_year,pfd_worst_interval,pfd_max,pfd_whole_cycles,rrf,sil,sil_by_pfd,"
    "sil_by_architecture,partial_tests_per_year,proof_tests_per_year,tests_per_year,"
    "spurious_trips_per_year,cost_per_year,meets_target,margin,sil_capped_by,Valves.voting,"
    "Valves.proof_test_interval_h,Valves.partial_test_interval_h,Valves.overhaul_interval_h,"
    "Valves.staggered,Valves.pfd_avg"
)
LEAK = {"name": "Leak test", "interval": "2 y", "coverage": {"Valve": 0.9}}


def evaluated(*subsystems, **keys):
    loaded = study(*subsystems, **keys)
    return Dossier.of_evaluation(loaded, sifopt.evaluate(loaded))


def leak_tested(**keys):
    """Half of 100 FIT waits 1 y, 40 % waits 2 y and 10 % waits for the mission's 10 y."""
    return subsystem({"lambda_du": "100 FIT", "proof_test_coverage": 0.5}, test=[LEAK], **keys)


def with_menus():
    solenoid = {
        "name": "Solenoid",
        "proof_test_coverage": 0.5,
        "voting": ["1oo1", "1oo2"],
        "replacement_interval": ["none", "5 y"],
    }
    test = LEAK | {"interval": ["none", "2 y"]}
    return subsystem([{"proof_test_coverage": 0.5}, solenoid], beta=0.1, test=[test])


def test_new_columns_follow_the_released_ones():
    plain, rich = (sifopt.optimize(document(each)) for each in (subsystem(), with_menus()))
    counts = f"{RELEASED},other_tests_per_year,replacements_per_year"
    assert ",".join(plain.front.columns) == counts
    assert ",".join(rich.front.columns) == (
        f"{counts},Valves.test_intervals_h.Leak test,Valves.replacement_intervals_h.Solenoid,"
        "Valves.component_votings.Solenoid"
    )
    # The safest design does all that is on offer.
    assert list(rich.front.iloc[0, -3:]) == [2 * YEAR, 5 * YEAR, "1oo2"]


def test_an_alternative_has_its_column_and_is_blank_where_it_is_not_fitted():
    cheap = {"name": "Cheap", "alternative_for": "Part", "price": 1}
    twin = {"name": "Twin", "alternative_for": "Part", "price": 9, "voting": "1oo2"}
    front = sifopt.optimize(document(subsystem([cheap, twin], beta=0.1))).front
    votings = front.set_index("Valves.components")["Valves.component_votings.Twin"]
    assert votings.fillna("").to_dict() == {"Twin": "1oo2", "Cheap": ""}


def test_without_costs_the_headline_follows_the_order_of_preference():
    loaded = study(with_menus(), target_sil=1)
    result = sifopt.optimize(loaded)
    assert summary.headline(loaded, result).endswith(
        "the fewest replacements, then the fewest proof tests, then the fewest further tests, "
        "then the fewest partial tests"
    )
    assert front_sketch(result).traces[-1].name == "Recommended: fewest replacements"


def test_the_limits_name_what_sets_the_floor_and_give_each_tests_worth():
    found = evaluated(leak_tested()).limits
    ((_, floor, setter, best),) = limits.floors_table(found)[1]
    ((*names, planned, without, endless),) = limits.worth_table(found)[1]
    assert (setter, best) == ("mission's end", f"Leak test, to {endless}")
    assert names == ["Valves", "Leak test", "2 y"]
    # λτ/2 for each slice. Three digits are shown, and saturation takes up to 0.2 %.
    years = [0.5 + 0.8 + 1, 0.5 + 0.8 + 1, 0.5 + 5, 1]
    assert list(map(float, (floor, planned, without, endless))) == pytest.approx(
        [1e-7 * YEAR * each / 2 for each in years], rel=0.006
    )


def test_only_a_study_with_further_work_has_floors_on_its_first_screen(run):
    for valves, shown in ((subsystem(), False), (leak_tested(), True)):
        Path("s.toml").write_bytes(toml_bytes(document(valves)))
        assert ("What sets the floor" in run("optimize", "s.toml").stdout) == shown
        printed = run("limits", "s.toml").stdout
        assert "What sets the floor" in printed
        assert ("What each further test is worth" in printed) == shown


def test_layers_of_unlike_subsystems_all_have_their_row():
    valve = {"lambda_du": "100 FIT", "proof_test_coverage": 0.5, "replacement_interval": "5 y"}
    table = bars.layers_table(evaluated(leak_tested(), subsystem(valve, name="Other")))
    # In proportion to share times wait: 0.5, 0.8, 1, 0.5 and 2.5, of 5.3.
    assert [cells for cells, _ in table.rows] == [
        ["Valves", "Found by proof tests", "9.4 %"],
        ["Valves", 'Found by "Leak test"', "15 %"],
        ["Valves", "Found only by renewal", "19 %"],
        ["Other", "Found by proof tests", "9.4 %"],
        ["Other", "Found by replacement of Valve", "47 %"],
    ]


def test_further_tests_and_replacements_are_cost_items():
    valve = {"proof_test_coverage": 0.5, "replacement_interval": "4 y", "replacement_cost": 50}
    dossier = evaluated(subsystem(valve, test=[LEAK | {"cost": 100}]))
    rows = dict(cells for cells, _ in bars.cost_table(dossier, {"": dossier.design}).rows)
    # Four tests and two replacements in ten years.
    assert rows == {"Further tests": "40", "Replacements": "10", "Total": "50"}


@pytest.fixture(scope="module")
def colliding():
    """A further test that is called a proof test, on a component whose name is a formula."""
    valve = {"name": "=A1", "proof_test_coverage": 0.5, "replacement_interval": "3 y"}
    test = {"name": "proof test", "interval": "2 y", "coverage": {"=A1": 0.9}, "source": "Manual"}
    valves = subsystem(valve | {"voting": "1oo2"}, beta=0.1, test=[test])
    return evaluated(valves, mission_time="4 y")


def test_the_timetable_keeps_a_further_test_apart_from_its_namesake(colliding):
    assert [(row[0], row[3]) for row in timetable.calendar_table(colliding)[1]] == [
        ("1 y", "proof test"),
        ("2 y", "proof test"),
        ("2 y", '"proof test"'),
        ("3 y", "proof test"),
        ("3 y", "replacement of =A1"),
    ]
    marks = {
        each["name"]: (each["x"], each["y"]) for each in timetable.calendar_chart(colliding)["data"]
    }
    assert marks == {
        "Proof test": ([1, 2, 3], [0, 0, 0]),
        '"proof test"': ([2], [1]),
        "Replacement of =A1": ([3], [2]),
    }


def test_slips_go_by_name(colliding):
    rows = sensitivities.slips_table(colliding.sensitivity.slips)[1]
    assert [row[1:3] for row in rows] == [
        ["proof", "1 y"],
        ['"proof test"', "2 y"],
        ["replacement of =A1", "3 y"],
    ]


def test_the_workbooks_calendar_gives_each_events_kind(colliding):
    book = openpyxl.load_workbook(io.BytesIO(report_workbook(colliding)))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert [row[4:] for row in book["Calendar"].values if row[1] in (2, 3)] == [
        ("proof test", "proof test"),
        ("proof test", "further test"),
        ("proof test", "proof test"),
        ("replacement of =A1", "replacement"),
    ]
    assert "Manual" in [cell for row in book["Verification"].values for cell in row]


def test_the_verification_has_the_inner_vote_its_beta_and_the_further_test(colliding):
    page = verification_of(colliding)
    assert page.components[1][0][1] == "=A1 (1oo2)"
    assert page.subsystems[1][0][2].startswith("β 10.0 %")
    assert page.further_tests[1] == [
        ["proof test\n(Valves)", "2 y", "coverage = { =A1 = 0.9 }", "Manual"]
    ]


def test_a_sweep_of_a_further_test_has_its_column(run):
    Path("s.toml").write_bytes(toml_bytes(document(leak_tested())))
    run("sweep", "s.toml", "--vary", "Leak test.interval=none|5 y", "--out", "o")
    rows = csv.DictReader(Path("o/sweep.csv").read_text().splitlines())
    assert [row["Valves.test_intervals_h.Leak test"] for row in rows] == ["", "43800.0"]


def test_a_notebook_shows_the_inner_decisions_and_what_sets_the_floor():
    assert "Solenoid.voting = [1oo1, 1oo2]" in sifopt.load(document(with_menus()))._repr_html_()
    assert "<td>Leak test, to " in sifopt.limits(document(leak_tested()))._repr_html_()
