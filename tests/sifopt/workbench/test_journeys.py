"""The workbench in Chromium, as a user would work it. The command line checks what it shows."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sifopt import words
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

#: Milliseconds. Only a test that fails waits this long.
PATIENCE = 90_000
REGISTER = """\
Schleife,Target SIL,Subsystem,shared_as,Component,Voting,PTI (months),\
current_proof_test_interval (mo),proof_test_cost,λDU (FIT),Proof test effectiveness
PSHH-1,1,Valve,XV-1,Ball valve,1oo1,6|12|24,6,3000,1500,70%
,,Sensor,,PT-1,1oo1,6|12|24,6,200,300,95%
LSHH-2,1,Valve,XV-1,,,,,,,
,,Sensor,,LT-2,1oo1,6|12|24,6,900,300,95%
<img src=x onerror=alert(1)>,2,Valve,,Gate valve,1oo1,12|24,12,500,1500,60%
"""


@pytest.fixture(scope="module")
def tab(browser, served):
    """One for all the tests, since a new one takes seconds to compile Plotly; and its faults."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    own = (f"{served.origin}/", f"{served.origin.replace('http', 'ws')}/", "data:", "blob:")
    for event in ("request", "websocket"):
        page.on(event, lambda each: each.url.startswith(own) or faults.append(each.url))
    page.on("console", lambda m: m.type == "error" and faults.append(m.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    yield page, faults
    expect.set_options(timeout=None)
    page.close()


@pytest.fixture
def page(tab, served, run, monkeypatch):
    """An error, a dialog or a request to another address fails the test."""
    monkeypatch.chdir(served.folder)
    page, faults = tab
    faults.clear()
    yield page
    assert faults == []


def connected(page):
    page.wait_for_function("window.did_handshake")


def start(page, served, entry):
    page.goto(served.address)
    connected(page)
    with page.expect_navigation(url=re.compile("/desk/")):
        page.get_by_text(entry, exact=True).click()
    connected(page)


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def field(page, key):
    return page.locator(f'.form input[name="{key}"]')


def fill(page, values):
    for key, text in values.items():
        field(page, key).fill(text)


def form_of(page, name):
    """Wait until a block's form is up, and has the cursor."""
    expect(field(page, "name")).to_have_value(name)
    expect(field(page, "name")).to_be_focused()


def select(page, kind, name):
    button(page.locator(".diagram"), f"{kind} {name}").click()
    form_of(page, name)


def downloaded(page, control):
    with page.expect_download() as waited:
        control.click()
    return Path(waited.value.path())


def shows(page, card, design):
    expect(page.locator(card)).to_contain_text(f"PFDavg {words.probability(design['pfd_avg'])}")
    expect(page.locator(f"{card} .level")).to_have_text(words.level(design["sil"]))


def click_design(page, design):
    chart = page.locator(".plot .chart")
    chart.scroll_into_view_if_needed()
    x, y = chart.evaluate(
        """(chart, [x, y]) => {
            const box = chart.querySelector(".nsewdrag").getBoundingClientRect();
            const share = ({ range: [low, high] }, at) => (Math.log10(at) - low) / (high - low);
            return [box.left + box.width * share(chart.layout.xaxis, x),
                    box.bottom - box.height * share(chart.layout.yaxis, y)];
        }""",
        [design["tests_per_year"], design["pfd_avg"]],
    )
    page.mouse.move(x, y)
    expect(page.locator(".plot .hovertext")).to_be_visible()
    page.mouse.click(x, y)


def test_a_function_is_built_from_blank_optimised_picked_and_saved(page, served, run, run_json):
    start(page, served, "Blank study")
    fill(page, {"name": "Overfill", "mission_time": "12 y", "target_sil": "2"})
    button(page, "Add the first one").click()
    valves = {
        "voting": "1oo1 | 1oo2",
        "current.voting": "1oo1",
        "proof_test_interval": "3 mo | 1 y | 3 y",
        "current.proof_test_interval": "1 y",
        "beta": "10 %",
        "proof_test_cost": "2000",
        "name": "Valves",
    }
    form_of(page, "Subsystem 1")
    fill(page, valves)
    expect(page.locator(".chip.subsystem")).to_contain_text("Valves")
    page.get_by_role("button", name="lambda_du is missing").click()
    expect(field(page, "lambda_du")).to_be_focused()
    fill(page, {"name": "XV", "lambda_du": "3000 FIT", "proof_test_coverage": "95"})

    beside = page.locator(".field", has=page.locator("[name=proof_test_coverage]"))
    expect(beside.locator(".mistake")).to_contain_text("95 is not a fraction")
    expect(page.locator("#today")).to_contain_text("No figures")
    button(page.locator(".bar"), "Save").click()
    page.get_by_label("File name").fill("overfill")
    page.keyboard.press("Enter")
    expect(page.locator(".saved")).to_have_text("Saved")
    refusal = run("evaluate", "overfill.toml", status=2).stderr
    assert beside.locator(".mistake").inner_text() in refusal

    field(page, "proof_test_coverage").fill("100 %")
    # One channel tested yearly: 1 - (1 - exp(-λT)) / λT, with λT = 0.02628.
    expect(page.locator("#today")).to_contain_text("PFDavg 1.30e-2")
    button(page.locator(".bar"), "Save").click()
    expect(page.locator(".saved")).to_have_text("Saved")
    result = run_json("optimize", "overfill.toml")
    shows(page, "#today", result["current"])
    shows(page, "#advice", result["recommended"])
    expect(page.locator("#front-count")).to_contain_text(f"{len(result['front'])} on the front")
    expect(page.locator(".plot .legend")).to_contain_text("floor")

    expect(page.locator("#slips")).to_be_visible()
    click_design(page, safest := result["front"][0])
    expect(page.locator("#slips")).to_contain_text("Design 1, before")
    expect(page.locator("#details")).to_contain_text("1oo2, proof test every 3 mo")
    expect(page.locator("#history .svg-container")).to_have_count(2)
    expect(page.locator("#costs")).to_contain_text(words.amount(safest["cost_per_year"]))
    Path("picked.toml").write_bytes(downloaded(page, button(page, "As a study")).read_bytes())
    picked = run_json("evaluate", "picked.toml")
    assert picked["pfd_avg"] == pytest.approx(safest["pfd_avg"], rel=1e-9)

    page.get_by_label("Most tests a year").fill("1")
    few = sum(each["tests_per_year"] <= 1 for each in result["front"])
    expect(page.locator("#front-count")).to_contain_text(f"{few} pass the filters")


def tab_to(page, control, key="Tab"):
    expect(control).to_be_attached()
    for _ in range(60):
        if control.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail("The keyboard does not reach it.")


def test_a_file_is_edited_by_keyboard_and_loses_nothing(page, served, run_json):
    name = "</title><img src=x onerror=alert(1)>{{ 7*7 }}${alert(2)}`"
    part = subsystem(name=name, proof_test_interval=["1 y", "2 y"], voting="1oo1")
    part["current"] = {"proof_test_interval": "1 y"}
    part["component"] = [{"name": "PT", "lambda_du": "600 FIT"}]
    text = "# Ours\n" + toml_bytes(document(part, name=name, target_sil=1)).decode()
    (file := Path("keys.toml")).write_text(text := text.replace('FIT"', 'FIT"  # page 2'))
    start(page, served, "keys.toml")
    expect(page.locator("#slips")).to_contain_text(name)
    expect(page).to_have_title(f"{name} · sifopt")

    tab_to(page, button(page, "Component PT"))
    page.keyboard.press("Enter")
    form_of(page, "PT")
    page.keyboard.press("Tab")
    page.keyboard.insert_text("900 FIT")
    expect(page.locator(".saved")).to_have_text("Unsaved edits")
    page.reload()
    connected(page)
    expect(field(page, "lambda_du")).to_have_value("900 FIT")
    assert file.read_text() == text

    tab_to(page, button(page, "Copy"))
    page.keyboard.press("Enter")
    form_of(page, "PT, copy 1")
    page.keyboard.press("Control+z")
    expect(button(page, "Component PT, copy 1")).to_have_count(0)
    page.keyboard.press("Control+s")
    expect(page.locator(".saved")).to_have_text("Saved")
    assert file.read_text() == text.replace("600", "900")
    shows(page, "#today", run_json("evaluate", file))

    expect(page.locator("#slips")).to_be_visible()
    tab_to(page, page.get_by_role("tab", name="Chart"))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    tab_to(page, button(page, "Design 1, meets the target"))
    page.keyboard.press("Enter")
    expect(page.locator(".compared")).to_contain_text("Design 1")
    expect(button(page, "Design 1, meets the target")).to_be_focused()

    select(page, "Subsystem", name)
    tab_to(page, page.locator(".more .q-item"))
    page.keyboard.press("Enter")
    field(page, "mttr").fill("soon")
    expect(page.locator(".more .mistake")).to_contain_text('mttr = "soon"')
    button(page, "Add test").click()
    form_of(page, "Test 1")
    button(page, "Remove").click()
    form_of(page, name)
    expect(page.locator(".chip.test")).to_have_count(0)
    file.write_text(theirs := text.replace("600", "700"))
    page.keyboard.press("Control+s")
    expect(page.locator(".q-notification")).to_contain_text("has changed on disk")
    assert file.read_text() == theirs
    button(page, "Load the file").click()
    shows(page, "#today", run_json("evaluate", file))
    expect(page.locator("img")).to_have_count(0)


def test_a_long_search_hides_the_old_front_and_can_be_cancelled(page, served, run_json):
    start(page, served, "hipps")
    shows(page, "#advice", run_json("optimize", "hipps")["recommended"])
    select(page, "Subsystem", "Valves")
    field(page, "partial_test_interval").fill("1 d..5 d step 0.02 h")  # many minutes of work
    expect(page.get_by_text("Out of date")).to_be_visible()
    expect(page.locator("#advice .level")).to_have_text("–")
    expect(page.locator(".compared")).to_be_hidden()
    shows(page, "#today", run_json("evaluate", "hipps"))
    expect(page.locator(".busy")).to_contain_text(re.compile(r"Searching: [\d,]+ of"))
    button(page, "Cancel").hover()
    page.mouse.down()  # the click must outlast the next report of progress
    page.evaluate("new Promise(heard => socket.once('update', () => setTimeout(heard)))")
    page.mouse.up()
    expect(page.locator("#advice")).to_contain_text("The search was cancelled")
    expect(page.locator(".plot")).to_be_hidden()
    button(page, "Undo").click()
    expect(page.locator("#advice .level")).to_have_text("SIL 3")

    page.evaluate("socket.disconnect()")  # with no server, nothing follows what is typed
    expect(page.locator("#advice")).to_be_hidden()


def test_a_wide_diagram_does_not_overlap_and_keeps_its_place(page, served):
    parts = [{"name": f"Pressure transmitter with remote seal {n}"} for n in range(3)]
    stages = [subsystem(name=f"Stage {n}") | {"component": parts} for n in range(5)]
    Path("wide.toml").write_bytes(toml_bytes(document(*stages)))
    start(page, served, "wide.toml")
    select(page, "Subsystem", "Stage 4")
    field(page, "name").fill("Last")
    expect(button(page, "Subsystem Last")).to_be_in_viewport()
    assert page.locator(".stage").last.evaluate("each => each.scrollWidth <= each.clientWidth")


def add_pair(page, label, name, value):
    page.get_by_label(label).fill(name)
    page.keyboard.press("Tab")
    page.keyboard.insert_text(value)
    page.keyboard.press("Enter")


def test_a_register_is_corrected_planned_sorted_and_opened(page, served, run_json, tmp_path):
    (file := tmp_path / "plant.csv").write_text(REGISTER, "utf-8")
    page.goto(served.address)
    with page.expect_navigation(url=re.compile("/desk/")):
        page.locator("input[type=file]").set_input_files(file)
    connected(page)
    expect(page.locator(".verdict")).to_contain_text("there is no sif column")
    add_pair(page, "A column's header", "Schleife", "sif")
    expect(page.locator("#reading")).to_contain_text("Not read: 3")
    page.get_by_label("A key to give").fill("mission_time")
    page.get_by_label("Its value").fill("12 y")
    page.locator(".file").click()  # leaving it is enough
    expect(page.locator("#reading")).to_contain_text("To check: 3")
    expect(page.locator(".notice").first).to_contain_text("PSHH-1: plant.csv, row 2")
    page.get_by_label("Read Proof test effectiveness as").fill("proof_test_coverage")
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_contain_text("without doubt: 3. To check: 0")

    button(page, "Plan").click()
    choices = ["--column", "Schleife=sif", "--set", "mission_time=12 y", "--column"]
    plant = run_json("plant", file, *choices, "Proof test effectiveness=proof_test_coverage")
    sifs = {each["name"]: each for each in plant["sifs"]}
    expect(page.locator("#totals")).to_contain_text(words.amount(plant["totals"]["cost_per_year"]))
    button(page, "Download").click()
    saved = downloaded(page, page.get_by_text("Result as JSON"))
    assert json.loads(saved.read_text("utf-8"))["totals"] == plant["totals"]

    for typed, opacity in (("1", "0.18"), ("", "1")):  # the plan is not for what is being typed
        page.get_by_label("Most tests a year").fill(typed)
        expect(page.locator("#totals > div")).to_have_css("opacity", opacity)

    names = page.locator(".unfold")
    expect(names).to_have_text(list(sifs))
    button(page, "Saving/y").click()
    expect(names.first).to_have_text("LSHH-2")  # its sensor's tests cost the most
    page.get_by_label("Least saving a year").fill("1")
    expect(names).to_have_text(["LSHH-2", "PSHH-1"])
    page.get_by_label("Least saving a year").fill("")
    page.get_by_role("combobox", name="Status").click()
    page.get_by_role("option", name="cannot").click()
    expect(names).to_have_text([list(sifs)[2]])
    expect(page.locator("img")).to_have_count(0)

    register = page.url
    with page.expect_navigation():
        page.get_by_role("button", name="as a study").click()
    connected(page)
    shows(page, "#today", today := sifs[list(sifs)[2]]["current"])
    expect(page.locator("#alone")).to_have_count(0)
    button(page.locator(".bar"), "Save").click()
    page.get_by_label("File name").fill("opened.toml")
    page.keyboard.press("Enter")
    expect(page.locator(".saved")).to_have_text("Saved")
    assert run_json("evaluate", "opened.toml")["pfd_avg"] == pytest.approx(today["pfd_avg"], 1e-9)

    page.goto(register)
    connected(page)
    with page.expect_navigation():
        button(page, "Open PSHH-1 as a study").click()
    expect(page.locator("#alone")).to_contain_text("planned alone here. It shares XV-1")
