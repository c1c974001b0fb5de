"""Reading ``shared_as``."""

import pytest

from tests.sifopt.plant.test_shared import SAME, VALVE, head, part, plan

pytestmark = pytest.mark.usefixtures("run")


def test_a_cell_contradicts_even_where_set_says_the_same():
    key = "proof_test_coverage"
    lines = head("A", 0.1) | VALVE | {key: "99 %"}, head("B", 0.1) | VALVE
    assert plan(*lines, settings={key: "60 %"}).totals["ok"] == 2
    later = plan(lines[0], lines[1] | {key: "60 %"}, settings={key: "60 %"}).sifs[1]
    assert '"60 %" contradicts' in later["error"]


def test_a_column_that_the_first_function_loses_is_no_contradiction():
    voted = VALVE | {"component_voting": "2oo2", "beta": "5 %"}
    lacks_beta = part("Sensor", 9, 1, component_voting="2oo2")
    later = plan(head("A", 0.1) | voted, lacks_beta, head("B", 0.1) | voted).sifs[1]
    assert (later["error"], later["judged"]) == (None, False)
    assert "so this function is not judged" in " ".join(later["to_check"])


@pytest.mark.parametrize(
    ("later", "doubt"),
    [
        (VALVE | {"subsystem": "XV-100", "shared_as": "W"}, "not under one shared_as label"),
        (VALVE | {"subsystem": "XV-200"}, '"XV-100" and "XV-200" have one label'),
        (VALVE | {"subsystem": "Inlet valve XV100"}, ""),
        (VALVE, ""),
        (SAME, ""),
    ],
)
def test_tags_and_labels_that_disagree_are_in_doubt(later, doubt):
    for sif in plan(head("A", 0.1) | VALVE | {"subsystem": "XV-100"}, head("B", 0.1) | later).sifs:
        assert sif["status"] == ("check" if doubt else "ok")
        assert doubt in " ".join(sif["to_check"])


def test_a_row_with_only_a_label_is_no_row_of_units():
    later = head("B", 0.1, demand_rate="1 /y", accident_cost=1000) | SAME
    assert plan(head("A", 0.1) | VALVE, later).totals["ok"] == 2


@pytest.mark.parametrize("command", ["evaluate", "optimize"])
def test_a_study_from_a_plant_warns_of_its_doubts_and_shared_plans(run, command):
    today = {"current_proof_test_interval": "1 y"}
    sensor = part("PT-1", 9, 1) | today
    plan(head("A", 0.1) | VALVE | today, sensor, head("B", 0.1) | SAME, sensor, out="o")
    shown = " ".join(run(command, "o/studies/B.toml").stdout.split())
    assert "To check in its register:" in shown
    assert "The plant's plan for V is 1oo1, proof test every 4 y." in shown


def test_a_tag_that_is_copied_down_as_the_label_is_in_doubt():
    valve = VALVE | {"subsystem": "XV-100", "shared_as": "XV-100"}
    plant = plan(head("A", 0.1) | valve, head("B", 0.1) | valve | {"subsystem": "XV-200"})
    assert plant.totals["to_check"] == ["A", "B"]
