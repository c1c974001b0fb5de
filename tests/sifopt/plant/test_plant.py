import json
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from pfdavg.exact import averages
from pfdavg.model import Model
from sifopt.plant import planning
from sifopt.plant.jobs import STATE
from tests.builders import document, subsystem
from tests.registers import many, save, table

HOSTILE = "=1+1 </script><b>../x"


def test_totals_workload_and_study_files(run_json):
    printed = run_json("plant", save(table({(5, "A"): HOSTILE})), "--out", "o")
    sifs, totals = printed["sifs"], printed["totals"]
    assert json.loads(Path("o/plant.json").read_text()) == printed
    # Float: λτ/2 is 0.105 at 48 months, so it moves to 12. The valve goes from 6 to 24.
    assert totals["failing_today"] == [HOSTILE]
    assert totals["savings_per_year"] == pytest.approx(2000 * (2 - 0.5) - 100 * (1 - 0.25))

    book = openpyxl.load_workbook("o/plant.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    months = list(book["Workload"].values)[1:]
    assert len(months) == 144
    assert sum(row[2] for row in months) == pytest.approx(12 * totals["tests_per_year"])
    assert (months[0], months[1], months[12]) == ((1, 0, 4, 0), (2, 0, 0, 0), (13, 0, 3, 0))
    for sif, row in zip(sifs, list(book["Functions"].values)[1:], strict=True):
        assert run_json("optimize", Path("o", row[-1]))["recommended"] == sif["recommended"]
    assert "=1+1 &lt;/script&gt;&lt;b&gt;" in Path("o/plant.html").read_text("utf-8")


def test_each_turnaround_names_the_functions_that_hold_it_back(run_json):
    rows = [
        [*row, mark]
        for row, mark in zip(
            table({(3, "F"): "24|60", (5, "F"): "12|60"}),
            ["proof_test_only_at_turnaround", "", "yes", "", "yes"],
            strict=True,
        )
    ]
    printed = run_json("plant", save(rows), "--turnaround", "2 y|3 y|5 y", "--out", "o")
    # The valve train gives 2.5e-3 a year of interval, on top of 2.3e-3; the float 2.6e-2, on 6e-3.
    held = [each["cannot_meet_target"] for each in printed["turnarounds"]]
    assert held == [[], [], ["Überdruck 1", "Level 2"]]
    assert printed["totals"]["turnaround_interval_h"] == 3 * 8760
    # A valve that may wait only two years holds them back too, whatever its PFD.
    rows[2][5] = "12|24"
    printed = run_json("plant", save(rows), "--turnaround", "2 y|3 y")
    assert [each["cannot_meet_target"] for each in printed["turnarounds"]] == [[], ["Überdruck 1"]]


def test_a_bad_function_does_not_stop_the_files(run):
    assert (
        "Level 2 is not planned"
        in run("plant", save(table({(5, "K"): -1})), "--out", "o", status=2).stderr
    )
    assert [path.name for path in Path("o/studies").iterdir()] == ["Überdruck-1.toml"]


@pytest.mark.parametrize("batch", [1, 20])
def test_identical_subsystems_are_scored_once(monkeypatch, batch):
    scored = []
    original = averages._figures
    monkeypatch.setattr(
        averages, "_figures", lambda *arguments: scored.append(1) or original(*arguments)
    )
    planning._remembering.cache_clear()
    jobs = [
        (str(n), document(*parts, target_sil=1))
        for n in range(1, 7)
        for parts in [[menu_of("Sensor", n, mrt="8 h"), menu_of("Valve", 9, mrt="8 h")]]
    ]
    for first in range(0, len(jobs), batch):
        planning.plan_batch(jobs[first : first + batch])
    assert len(scored) == 6 + 1  # the menus of six sensors and one valve


def menu_of(name, fits, **keys):
    return subsystem(
        {"lambda_du": f"{fits}00 FIT", "partial_test_coverage": 0.6, "proof_test_coverage": 0.9},
        name=name,
        proof_test_interval=["1 y", "2 y", "3 y"],
        proof_test_cost=100,
        **keys,
    )


def test_functions_that_are_scored_together_get_their_own_results(monkeypatch):
    kinds = [
        {
            "voting": ["1oo1", "1oo2", "2oo3"],
            "beta": 0.1,
            "partial_test_interval": ["none", "1 mo"],
        },
        {"voting": ["1oo1", "1oo2"], "beta": 0.1, "staggered": [False, True]},
        {"voting": "1oo3", "beta": 0, "overhaul_interval": ["5 y", "none"]},
        {"mrt": "8 h"},
        {},
    ]
    jobs = [
        (str(n), document(menu_of("A", n, **kinds[n % 5]), menu_of("B", 2), **top))
        for n in range(1, 16)
        for top in [{"target_sil": 1 + n % 2, "mission_time": f"{8 + n % 3} y"}]
    ]
    ahead = []
    expecting = Model.expecting

    def counting(model, requests):
        ahead.extend(model.together(requests))
        return expecting(model, requests)

    monkeypatch.setattr(Model, "expecting", counting)
    together = planning.plan_batch(jobs)
    assert len(ahead) > len(jobs)
    monkeypatch.setattr(Model, "expecting", lambda model, requests: model)
    assert together == {key: planning.plan_batch([(key, job)])[key] for key, job in jobs}


def test_an_edited_register_recomputes_only_what_changed(run, run_json):
    rows = many(5)
    run("plant", save(rows), "--out", "o")
    rows[3][10] = 999
    edited = run("plant", save([rows[0], *rows[3:], *rows[1:3]]), "--out", "o", "--json")
    assert "Reusing 4 of 5" in edited.stderr
    assert json.loads(edited.stdout) == run_json("plant", "r.csv")


def kept():
    path = Path("o", STATE)
    return path.read_bytes().count(b"\n") if path.exists() else 0


def start(*arguments, **options):
    return subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **options)


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_a_killed_run_resumed_equals_an_unbroken_one(run, run_json):
    with start("sifopt", "plant", save(many(300)), "--out", "o") as process:
        wait_for(lambda: kept() >= 10, process)
        process.kill()
    assert kept() < 300
    resumed = run("plant", "r.csv", "--out", "o", "--json")
    assert "Reusing" in resumed.stderr
    assert json.loads(resumed.stdout) == run_json("plant", "r.csv")


@pytest.fixture
def cluster(run):
    """A scheduler and two workers, each a process of its own, on loopback only."""
    from distributed import Client

    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stderr": subprocess.DEVNULL}
    card = Path("scheduler.json")
    processes = [
        start(
            "distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", card, **quiet
        )
    ]
    try:
        wait_for(lambda: card.exists() and card.read_text().endswith("}"), processes[0])
        address = json.loads(card.read_text())["address"]
        worker = ["distributed.cli.dask_worker", address, *local, "--no-nanny", "--nthreads", 1]
        processes += [start(*worker, **quiet) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_in_process_result(run_json, cluster):
    address, victim = cluster
    command = ["sifopt", "plant", save(many(600)), "--scheduler", address, "--out", "o", "--json"]
    with start(*command, stdout=subprocess.PIPE) as process:
        wait_for(lambda: kept() >= 40, process)
        victim.kill()
        assert kept() < 600
        printed = process.communicate(timeout=120)[0]
    assert process.returncode == 0
    assert json.loads(printed) == run_json("plant", "r.csv")


def test_local_workers_give_the_in_process_result(run_json):
    with start(
        "sifopt", "plant", save(many(8)), "--workers", 2, "--json", stdout=subprocess.PIPE
    ) as process:
        printed = process.communicate(timeout=120)[0]
    assert json.loads(printed) == run_json("plant", "r.csv")


def test_workers_and_a_scheduler_exclude_each_other(run):
    both = ["--workers", 2, "--scheduler", "tcp://127.0.0.1:1"]
    assert "only one" in run("plant", save(table()), *both, status=2).stderr


def test_a_later_run_keeps_edited_studies_and_removes_stale_ones(run):
    run("plant", save(many(3)), "--out", "o", "--turnaround", "1 y..3 y step 1 y")
    edited = Path("o/studies/F0.toml").read_text() + "# Mine\n"
    Path("o/studies/F0.toml").write_text(edited)
    run("plant", save(many(2)), "--out", "o")
    assert sorted(path.name for path in Path("o/studies").iterdir()) == [
        "F0.edited-1.toml",
        "F0.toml",
        "F1.toml",
    ]
    assert Path("o/studies/F0.edited-1.toml").read_text() == edited
