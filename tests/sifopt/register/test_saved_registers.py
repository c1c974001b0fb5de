"""Files as spreadsheets saved them. Most are one register, each with one ordinary edit."""

import pytest

import sifopt
from tests.builders import CASES

#: Of the unedited register: each function's PFD today, and the plan's cost a year.
TODAY, COST = [2.3225e-3, 3.8994e-2], 17_806.67
#: Half of the last of the five digits that are stated, at most.
DIGITS = 5e-5


def planned(name, **choices):
    return sifopt.plan_plant(CASES / "registers" / name, **choices)


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("de-comma-thousands.csv", "--decimal"),
        ("annually.xlsx", ""),
        ("pst-zero.xlsx", ""),
        ("times-ten.xlsx", ""),
        ("two-row-merged.xlsx", ""),
        ("k-euro-format.xlsx", ""),
        ("register.ods", ""),
        ("extra-function.xlsx", 'Unused columns: V "Function"'),
        ("extra-model.xlsx", 'Unused columns: V "Model"'),
        ("footnote.xlsx", "Skipped as a note: row 10"),
        ("total-sif.xlsx", "Skipped as a total: row 10"),
        ("subtotal.xlsx", "Skipped as a total: row 6"),
        ("hidden-sheet.xlsx", '"Rev A" looks like a register too, but is hidden'),
    ],
)
def test_an_edit_that_changes_nothing(name, told):
    plant = planned(name)
    assert [sif["status"] for sif in plant.sifs] == ["ok", "ok"]
    assert [sif["current"]["pfd_avg"] for sif in plant.sifs] == pytest.approx(TODAY, rel=DIGITS)
    assert plant.totals["cost_per_year"] == pytest.approx(COST, abs=0.005)
    assert told in " ".join(plant.register.warnings)


@pytest.mark.parametrize(
    ("name", "pfd"),
    [("unit-in-format", 1.8413e-2), ("padded-format", 1.8294e-2), ("escaped-header", 4.3244e-2)],
)
def test_a_cell_is_read_as_it_shows(name, pfd):
    (sif,) = planned(f"{name}.xlsx").sifs
    assert (sif["current"]["pfd_avg"], sif["to_check"]) == (pytest.approx(pfd, rel=DIGITS), [])


def test_a_coverage_under_another_name_counts_once_mapped():
    columns = {"Proof test effectiveness": "proof_test_coverage"}
    (sif,) = planned("test-effectiveness.csv", columns=columns).sifs
    assert sif["current"]["pfd_avg"] == pytest.approx(4.2810e-2, rel=DIGITS)


@pytest.mark.parametrize(
    ("name", "status", "reason"),
    [
        ("hidden-row", "check", "row 6: this row is hidden or filtered out, but was counted"),
        ("struck-row", "check", "row 6: this row is struck out"),
        ("struck-value", "check", 'row 4, column R "lambda_du (FIT)": "2" is struck out'),
        ("uncalculated", "check", 'row 2, column H "lambda_du (FIT)"'),
        ("lookup-blank", "check", 'row 4, column R "lambda_du (FIT)"'),
        ("row-per-tag", "check", '"PT-101A", "PT-101B" and "PT-101C" look like the voted channels'),
        ("date", "not read", "is a date"),
    ],
)
def test_an_edit_that_may_change_a_function_is_named(name, status, reason):
    first, *others = planned(f"{name}.xlsx").sifs
    assert first["status"] == status
    assert reason in (first["error"] or " ".join(first["to_check"]))
    assert all(sif["status"] == "ok" for sif in others)
