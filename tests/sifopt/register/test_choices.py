"""``--column``, ``--set``, ``--decimal`` and ``--check``, and the status "check" in each output."""

import json
from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pytest

import sifopt
from tests.builders import CASES
from tests.registers import many, save, table, with_columns

EFFECTIVENESS = CASES / "registers" / "test-effectiveness.csv"
MAPPED = "--column", "proof test effectiveness=proof_test_coverage"


@pytest.fixture
def check(run_json):
    return lambda *arguments, **more: run_json("plant", *arguments, "--check", **more)


def values(record, key):
    return [row["values"][key] for row in record["rows"] if key in row["values"]]


def test_check_shows_the_reading_and_writes_nothing(run, check):
    file = with_columns({"Remarks": ["[bold]x"] * 4})
    record = check(file, "--out", "plan")
    assert [path.name for path in Path().iterdir()] == [file]
    assert [record["columns"][2][key] for key in ("column", "key", "unit")] == [
        "C",
        "mission_time",
        "y",
    ]
    assert record["columns"][12]["unused"]
    assert record["rows"][3] == {
        "row": 4,
        "sif": "Überdruck 1",
        "subsystem": "Valve",
        "component": "Pilot",
        "skipped": None,
        "values": {"lambda_du": "150 FIT", "proof_test_coverage": "95 %"},
    }
    assert "Überdruck 1 > Valve > Pilot" in run("plant", file, "--check").stdout


def test_a_file_in_another_language_is_mapped(check):
    rows = table()
    keys = [each.partition(" ")[0] for each in rows[0]]
    rows[0] = [
        each.replace(key, f"Spalte {n}")
        for n, (each, key) in enumerate(zip(rows[0], keys, strict=True))
    ]
    options = [part for n, key in enumerate(keys) for part in ("--column", f"Spalte {n}={key}")]
    assert check(save(rows, "de.csv", ";"), *options)["rows"] == check(save(table()))["rows"]


def test_set_fills_only_what_the_file_lacks_and_says_so(check):
    rows = [[cell for index, cell in enumerate(row) if index not in (1, 2)] for row in table()]
    settings = "mission_time=20 y", "target_sil=1", "shutdown_cost=7"
    record = check(save(rows), *(part for each in settings for part in ("--set", each)))
    assert values(record, "mission_time") == ["20 y"] * 2
    assert values(record, "shutdown_cost") == ["7", "2000", "100"]
    assert (
        "to 1 subsystem. The register's own cells are kept in row 3 and 5" in record["warnings"][-1]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--column", "Remarks"], "is no pair"),
        (["--column", "votng=none"], "Did you mean voting?"),
        (["--column", "voting=lamda_du"], "Did you mean lambda_du?"),
        (["--column", "voting=my lambda_du"], "cannot be read as"),
        (["--set", "mision_time=5 y"], "Did you mean mission_time?"),
        (["--set", "mttr=8"], '--set mttr = "8" has no unit'),
        (["--set", "mttr=8 h", "--set", "mttr=9 h"], "is given twice"),
        (["--decimal", ";"], "is no decimal mark"),
        (["--choices", "r.csv"], "is no file of saved choices"),
    ],
)
def test_a_bad_choice_is_refused(run, options, message):
    assert message in run("plant", save(table()), *options, status=2).stderr


def test_saved_choices_are_reused_overridden_and_forgotten(run, run_json, check):
    first = run_json("plant", EFFECTIVENESS, *MAPPED, "--set", "mttr=8 h", "--out", "plan")
    again = run("plant", EFFECTIVENESS, "--out", "plan").stdout
    assert "Choices reused from" in again.splitlines()[1]
    assert json.loads(Path("plan/plant.json").read_text("utf-8"))["sifs"] == first["sifs"]
    saved = EFFECTIVENESS, "--out", "plan"
    assert values(check(*saved), "proof_test_coverage") == ["70%"]
    assert values(check(*saved, "--set", "MTTR=1 d"), "mttr") == ["1 d"]
    assert values(check(*saved, "--set", "mttr="), "mttr") == []

    other = check(save(table()), "--out", "plan")
    assert (values(other, "mttr"), "are not used" in other["warnings"][0]) == ([], True)
    assert '--set "mttr=8 h"' in other["warnings"][0]
    asked = check("r.csv", "--choices", "plan/choices.json")
    assert values(asked, "mttr") == ["8 h"] * 3
    assert "fits no column" in asked["warnings"][1]

    run("plant", *saved, "--choices", "none")
    assert check(*saved)["choices"] == {"columns": {}, "settings": {}, "decimal": None}


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ({"format": 2}, "needs a newer sifopt"),
        ({"format": 1, "columns": ["a"]}, "is no mapping"),
        ({"format": 1, "register": "r.csv", "settings": {"mttr": "soon"}}, "Choices reused from"),
    ],
)
def test_saved_choices_are_checked(run, record, message):
    Path("choices.json").write_text(json.dumps(record), "utf-8")
    assert message in run("plant", save(table()), "--out", ".", status=2).stderr


def test_a_doubt_shows_in_every_output(run):
    plant = sifopt.plan_plant(EFFECTIVENESS, out="plan")
    assert (plant.sifs[0]["status"], plant.totals["ok"]) == ("check", 0)
    assert plant.totals["to_check"] == ["PSHH-7"]
    functions = list(openpyxl.load_workbook("plan/plant.xlsx")["Functions"].values)
    for text in (
        " ".join(run("plant", EFFECTIVENESS).stdout.split()),
        plant._repr_html_(),
        functions[1][-1],
        *(Path("plan", n).read_text("utf-8") for n in ("plant.html", "studies/PSHH-7.toml")),
    ):
        assert "looks like a coverage" in text
    aside = sifopt.plan_plant(EFFECTIVENESS, columns={"Proof test effectiveness": "none"})
    assert (aside.totals["ok"], aside.totals["to_check"]) == (1, [])


def test_like_doubts_share_a_line(run):
    header, *body = many(20)
    file = save([[*header, "Test effectiveness"], *([*row, 70] for row in body)])
    printed = " ".join(run("plant", file, "--check").stdout.split())
    assert printed.count("looks like a coverage") == 1
    assert "Likewise 19 more" in printed


def test_a_closed_folder_is_refused_in_words(run, monkeypatch):
    file = save(table())
    monkeypatch.setattr(Path, "is_file", Mock(side_effect=PermissionError(13, "Permission denied")))
    with pytest.raises(sifopt.StudyError, match=r"closed: cannot be opened \(Permission denied"):
        sifopt.plan_plant(file, out="closed")


def test_a_mapped_column_is_not_called_newly_read(check):
    file = with_columns({"Danger": ["Fire", "", "", ""], "Author": ["JS", "", "", ""]})
    (note,) = (w for w in check(file, "--column", "Danger=hazard")["warnings"] if "0.1 left" in w)
    assert ("Author" in note, "Danger" in note) == (True, False)
