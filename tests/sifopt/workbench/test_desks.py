"""A desk holds results only while they are current, and they are the command line's.

Jobs run in this process, one at a time when a test says so, which makes every race repeatable.
"""

import asyncio
import csv
import threading
from pathlib import Path

import pytest

from sifopt import words
from sifopt.errors import StudyError
from sifopt.output.progress import progress_bar, relayed
from sifopt.study.editing import toml_bytes
from sifopt.workbench import desk as desks
from sifopt.workbench import study_desk
from sifopt.workbench.bench import Bench
from sifopt.workbench.jobs.front import Sieve
from tests.builders import document, subsystem

RATE = ("subsystem", 0, "component", 0, "lambda_du")
STUDY = document(
    subsystem(
        proof_test_interval=["3 mo", "6 mo", "1 y", "2 y"],
        voting=["1oo1", "1oo2"],
        beta=0.1,
        proof_test_cost=1000,
        current={"voting": "1oo1", "proof_test_interval": "1 y"},
    ),
    target_sil=2,
)


class Office:
    """Stands in for the workers, and runs the event loop."""

    def __init__(self, loop):
        self.loop, self.asked = loop, []

    async def ask(self, job, *given):
        self.asked.append((answer := self.loop.create_future(), job, given))
        return await answer

    def interrupt(self):
        """Nothing is killed, so an old job still answers."""

    stop = interrupt

    def do(self, action, *given):
        async def within():
            outcome = action(*given)
            for _ in range(10):  # turns of the loop, by which every task waits for a job
                await asyncio.sleep(0)
            return outcome

        return self.loop.run_until_complete(within())

    def step(self):
        answer, job, given = self.asked.pop(0)
        try:
            deliver, outcome = answer.set_result, job(*given)
        except StudyError as error:
            deliver, outcome = answer.set_exception, error
        self.do(lambda: answer.cancelled() or deliver(outcome))

    def finish(self, action, *given):
        outcome = self.do(action, *given)
        while self.asked:
            self.step()
        return outcome

    def file(self, desk, *given):
        return self.finish(lambda: asyncio.ensure_future(desk.file(*given))).result()


@pytest.fixture
def office(monkeypatch, run):
    office = Office(asyncio.new_event_loop())
    for module in (desks, study_desk):
        monkeypatch.setattr(module, "Worker", lambda *_: office)
    monkeypatch.setattr(study_desk, "_PAUSE", 0)
    yield office
    office.loop.close()


@pytest.fixture
def opened(office):
    def open_file(content, name="study.toml"):
        Path(name).write_bytes(toml_bytes(content) if isinstance(content, dict) else content)
        bench = Bench(Path.cwd())
        office.finish(bench.visit, desk := bench.desks[bench.open_file(name)])
        return desk

    return open_file


def results(desk):
    return [desk.today, desk.found, desk.sifted, desk.chosen, desk.details]


def pfd(design):
    return f"PFDavg {words.probability(design['pfd_avg'])}"


@pytest.mark.parametrize("done", [1, 2, 3, 5, 6])
def test_whenever_an_edit_comes_no_earlier_result_is_shown(office, opened, run_json, done):
    desk, shown = opened(STUDY), set()
    office.do(desk.set, RATE, "7000 FIT")
    for _ in range(done):
        office.step()
    office.do(desk.set, RATE, "300 FIT")
    assert results(desk) == [None] * 5

    def note():
        parts = filter(None, [desk.today, desk.found, desk.chosen])
        shown.update(each.standing.figures[0] for each in parts)

    desk.watchers.append(note)
    office.finish(desk.save)
    result = run_json("optimize", "study.toml")
    assert shown == {pfd(result["current"]), pfd(result["recommended"])}
    assert all(results(desk))


def test_a_mistake_leaves_no_figures_and_has_the_command_lines_words(office, opened, run):
    desk = opened(STUDY)
    office.finish(desk.set, RATE, "600 furlongs")
    desk.save()
    assert results(desk) == [None] * 5
    assert desk.refusal == run("optimize", "study.toml", status=2).stderr.strip()
    assert [each.path for each in desk.mistakes] == [RATE]


@pytest.mark.parametrize("done", range(5))
def test_a_cancelled_search_gives_no_front_until_it_is_asked_for_again(office, opened, done):
    desk = opened(STUDY)
    office.do(desk.set, RATE, "300 FIT")
    for _ in range(done):
        office.step()
    office.finish(desk.cancel)
    assert (desk.stage, desk.found, desk.chosen) == ("cancelled", None, None)
    assert desk.today.standing
    office.finish(desk.refresh)
    assert all(results(desk))


def test_a_file_that_an_edit_overtakes_is_not_handed_over(office, opened):
    desk = opened(STUDY)
    wanted = office.do(lambda: asyncio.ensure_future(desk.file("front.csv", "search")))
    office.finish(desk.set, RATE, "300 FIT")
    with pytest.raises(StudyError, match="changed meanwhile"):
        wanted.result()


def test_a_change_on_disk_is_followed_unless_there_are_edits(office, opened, run_json):
    desk, path = opened(STUDY), Path("study.toml")
    path.write_bytes(toml_bytes(STUDY | {"mission_time": "1.5 y"}))
    office.finish(desk.look_at_disk)
    assert desk.today.standing.figures[0] == pfd(run_json("evaluate", path))
    office.finish(desk.set, RATE, "300 FIT")
    path.write_bytes(toml_bytes(STUDY))
    office.finish(desk.look_at_disk)
    assert desk.is_behind_disk
    assert "300 FIT" in desk.draft.text


def test_downloads_and_filters_agree_with_the_command_lines_files(office, opened, run, run_json):
    desk = opened(STUDY)
    run("optimize", "study.toml", "--out", ".")
    for name in ("front.csv", "result.json"):
        assert office.file(desk, name, "search") == Path(name).read_bytes()
    assert office.file(desk, "report.xlsx", "search").startswith(b"PK")
    assert all(b"<html" in office.file(desk, "report.html", of) for of in ("search", "today"))

    rows = list(csv.DictReader(Path("front.csv").read_text().splitlines()))
    for most in ({"tests_per_year": 2}, {"cost_per_year": 1000}, {"tests_per_year": 0}):
        office.finish(desk.sift, Sieve(most, order="pfd_avg"))
        ((key, limit),) = most.items()
        expected = [int(row["design"]) for row in rows if float(row[key]) <= limit]
        assert [row[0] for row in desk.sifted.rows] == expected
        assert sorted(n for each in desk.sifted.points for n in each["customdata"]) == expected
        assert len(expected) < len(rows)

    office.finish(desk.choose, 2)
    run("pick", "result.json", 2, "picked.toml")
    assert office.file(desk, "design.toml", "design") == Path("picked.toml").read_bytes()
    slips = run_json("sensitivity", "picked.toml")["slips"]
    shown = [row[-1] for row in desk.details.sides["Design 2"].slips[1]]
    assert shown == [
        words.duration(e["slip_h"]) if e["slip_h"] else "the whole mission" for e in slips
    ]


def test_a_design_that_lacks_the_confidence_is_not_shown_as_passing(office, opened, run_json):
    # One channel tested yearly has a PFDavg of λT/2 = 8.8e-3: within SIL 2, but only just.
    uncertain = subsystem(proof_test_interval="1 y", voting="1oo1")
    uncertain["component"] = [{"name": "Valve", "lambda_du": "2000 FIT", "error_factor": 3}]
    desk = opened(document(uncertain, target_sil=2, target_confidence=0.9))
    chance = words.chance(run_json("evaluate", "study.toml")["probability_of_meeting_target"])
    assert desk.today.standing.meets is False
    assert f"{chance}. That is short of the confidence of 90 %" in desk.today.standing.verdict
    office.do(desk.choose, 1)
    office.step()
    assert not desk.chosen.standing.meets
    office.step()
    assert desk.chosen.standing.verdict == desk.today.standing.verdict


def test_high_demand_is_shown_by_pfh(opened):
    # One channel fails at its own rate.
    single = subsystem(proof_test_interval="1 y", voting="1oo1")
    single["component"] = [{"name": "Relay", "lambda_du": "250 FIT"}]
    desk = opened(document(single, demand_mode="high", target_sil=2))
    assert desk.today.standing.figures == desk.found.standing.figures == ["PFH 2.50e-7"]


def test_a_study_with_no_plan_for_today_still_has_its_front(opened):
    desk = opened(document(subsystem(proof_test_interval=["1 y", "2 y"]), target_sil=1))
    assert (desk.today.standing, list(desk.details.sides)) == (None, ["Recommended"])
    assert "current" in desk.today.refusal


def test_a_registers_plan_goes_when_its_file_or_an_option_changes(office, opened):
    text = b"sif,target_sil,mission_time,subsystem,component,voting,proof_test_interval,lambda_du\n"
    desk = opened(text := text + b"A,1,10 y,Valve,XV,1oo1,1 y,900 FIT\n", "plant.csv")
    office.finish(desk.start_planning)
    assert desk.plan
    office.do(lambda: desk.choose(decimal="."))
    assert desk.plan is None
    office.do(desk.start_planning)
    office.finish(desk.cancel)
    assert (desk.stage, desk.plan) == ("read", None)
    office.finish(desk.start_planning)
    Path("plant.csv").write_bytes(text.replace(b"900", b"9000"))
    with pytest.raises(StudyError, match="has changed"):
        office.do(desk.file, "plant.json")
    office.finish(desk.tell)
    assert desk.plan is None


def test_progress_goes_to_a_listener_and_not_to_the_terminal(capsys):
    heard = threading.Event()

    def listener(*stage):
        if stage == ("Searching", 3, 8):
            heard.set()

    with relayed(listener), progress_bar("Searching", True) as update:
        update(3, 8)
        assert heard.wait(90)
    assert capsys.readouterr().err == ""


def test_a_renamed_component_keeps_its_coverage_and_its_cost(office, opened, monkeypatch):
    def study(name):
        part = subsystem(proof_test_interval="1 y", voting="1oo1")
        part["component"] = [
            {"name": each, "lambda_du": "900 FIT", "price": 5000} for each in (name, "XV")
        ]
        part["test"] = [{"name": "Leak", "interval": "3 mo", "coverage": {name: 0.5, "XV": 0.1}}]
        part["fitted"] = {"voting": "1oo1", "components": [{"name": name, "price": 5000}, "XV"]}
        part["current"] = {"components": [name]}
        return document(part)

    monkeypatch.setattr(study_desk, "_NEW_EDIT", -1)  # each keystroke comes after a pause
    desk = opened(study("Solenoid"))
    figures = desk.today.standing.figures
    for typed in (None, "X", "XV", "XV pilot"):
        office.do(desk.set, (*RATE[:-1], "name"), typed)
    office.finish(desk.tell)
    assert desk.draft.document == study("XV pilot")
    assert desk.today.standing.figures == figures
