"""What users stored under format 1 still opens, and is still produced.

The stored results are records of a format, not evidence that their figures are right.
"""

import json
import shutil
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "formats" / "1"


@pytest.fixture(autouse=True)
def stored(run):
    shutil.copytree(STORED, ".", dirs_exist_ok=True)


def assert_contains(new, old, at=""):
    """Later releases may add keys and reword messages, but keep every key and figure."""
    if isinstance(old, dict):
        for key in old.keys() - {"version", "warnings", "shortfall"}:
            assert_contains(new[key], old[key], f"{at}.{key}")
    elif isinstance(old, list):
        for index, pair in enumerate(zip(new, old, strict=True)):
            assert_contains(*pair, f"{at}[{index}]")
    else:
        assert new == (pytest.approx(old, rel=1e-6) if isinstance(old, float) else old), at


def test_the_study_still_gives_its_result(run_json):
    assert_contains(run_json("optimize", "study.toml"), json.loads(Path("result.json").read_text()))


def test_the_register_still_gives_its_result(run_json):
    assert_contains(run_json("plant", "register.csv"), json.loads(Path("plant.json").read_text()))


def test_a_design_can_still_be_picked_from_the_result(run, run_json):
    run("pick", "result.json", "recommended", "picked.toml")
    recommended = json.loads(Path("result.json").read_text())["recommended"]
    assert_contains(run_json("evaluate", "picked.toml"), recommended)


def test_the_stored_runs_still_resume(run, run_json):
    resumed = run("optimize", "study.toml", "--engine", "nsga2", "--budget", 8, "--out", ".")
    assert "Resuming: 4 designs" in resumed.stderr
    before = json.loads(Path("plant.json").read_text())
    assert_contains(run_json("plant", "register.csv", "--out", "."), before)
