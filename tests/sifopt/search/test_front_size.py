import csv
import json
import re
from functools import cache
from pathlib import Path

import openpyxl
import pytest

import sifopt
from sifopt.output.front_files import front_csv, result_json
from sifopt.output.tables import csv_bytes, design_table
from sifopt.search.result import front_of
from sifopt.storage.json_text import json_text
from tests.builders import document, subsystem


@cache
def whole():
    return sifopt.optimize("hipps")


def singled_out(record):
    best = [each[key] for each in record["by_sil"] for key in ("fewest_tests", "least_cost")]
    return [record["recommended"], *best]


def test_a_shortened_front_says_so_and_its_numbers_can_be_picked(run):
    shown = run("optimize", "hipps", "--front-size", 12, "--out", "o").stdout
    record, full = json.loads(Path("o/result.json").read_text("utf-8")), whole().to_dict()
    count = len(full["front"])
    assert (len(record["front"]), record["front_size"], record["designs_on_front"]) == (
        12,
        12,
        count,
    )
    assert (full["front_size"], full["designs_on_front"]) == (None, count)
    assert record["front"] == [each for each in full["front"] if each in record["front"]]
    assert all(each in record["front"] for each in singled_out(full))
    said = f"Only 12 of the {count:,} designs"
    assert [each for each in record["warnings"] if not each.startswith(said)] == full["warnings"]
    assert said in shown
    assert said in Path("o/report.html").read_text("utf-8")
    assert (
        f"These are 12 of the {count:,}"
        in [*openpyxl.load_workbook("o/report.xlsx")["Front"].values][-1][0]
    )
    rows = list(csv.DictReader(Path("o/front.csv").read_text("utf-8").splitlines()))
    assert [row["design"] for row in rows] == [str(number) for number in range(1, 13)]
    run("pick", "o", 7, "seventh.toml")
    assert sifopt.evaluate("seventh.toml").pfd_avg == pytest.approx(float(rows[6]["pfd_avg"]))


def test_too_small_a_size_still_keeps_each_sils_best():
    record = sifopt.optimize("hipps", front_size=1).to_dict()
    assert {json.dumps(each) for each in record["front"]} == set(
        map(json.dumps, singled_out(record))
    )
    assert any("do not fit a front size of 1" in each for each in record["warnings"])


def test_a_size_above_the_fronts_changes_nothing():
    result = sifopt.optimize("hipps", front_size=1_000_000)
    assert result.to_dict() == whole().to_dict() | {"front_size": 1_000_000}


@pytest.mark.parametrize("size", [0, -3, 2.5, "many", True])
def test_a_size_that_is_no_count_is_refused(size):
    with pytest.raises(sifopt.StudyError, match="front_size"):
        sifopt.optimize("hipps", front_size=size)


def test_a_thinned_front_keeps_the_recommendation_and_each_sils_best(monkeypatch):
    recommended = whole().recommended.to_dict()  # which other tests share, so before the patch
    monkeypatch.setattr("optim.merge.CAPACITY", 10)
    record = sifopt.optimize("hipps").to_dict()
    assert not record["exact"]
    assert record["recommended"] == recommended
    assert all(each in record["front"] for each in singled_out(record))


def test_light_reports_keep_the_numbers_of_the_whole_files(monkeypatch, tmp_path):
    monkeypatch.setattr("sifopt.analysis.dossier._WHOLE_FRONT", 100)
    monkeypatch.setattr("sifopt.analysis.dossier._THINNED_FRONT", 20 * 6)
    whole().save(tmp_path)
    pfds = [
        each["pfd_avg"] for each in json.loads((tmp_path / "result.json").read_bytes())["front"]
    ]
    assert len(pfds) == whole().designs_on_front
    page = (tmp_path / "report.html").read_text("utf-8")
    data = json.loads(re.search('id="front-data">(.*?)</script>', page)[1])
    drawn = next(axis["values"] for axis in data["axes"] if axis["key"] == "pfd_avg")[:20]
    _, *rows, _, (note, *_) = openpyxl.load_workbook(tmp_path / "report.xlsx")["Front"].values
    assert [row[0] for row in rows] == data["numbers"]
    expected = pytest.approx([pfds[number - 1] for number in data["numbers"]])
    assert (drawn, [row[1] for row in rows]) == (expected, expected)
    assert note.startswith("These are 20 of the")
    assert "These are 20 of the" in page


@pytest.mark.parametrize("limit", [{}, {"search": {"max_tests_per_year": 1e-3}}])
@pytest.mark.parametrize("name", ['=Vanne, "subsystems": [é', "Valves"])
def test_streamed_files_equal_those_written_whole(name, limit):
    valves = subsystem(name=name, proof_test_interval=["1 y", "2 y", "3 y"])
    extra = {"visits": lambda options: options.tests_per_year}
    result = sifopt.optimize(document(valves, target_sil=1, **limit), extra_objectives=extra)
    front, like = front_of(result), result.recommended or result.nearest
    assert "".join(result_json(result)) == json_text(result.to_dict())
    assert b"".join(front_csv(front, like)) == csv_bytes(*design_table(list(front), like))
