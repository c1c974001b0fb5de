"""The report in headless Chromium, without WebGL."""

import csv
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from sifopt import words
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

CHOICES = {"proof_test_interval": ["6 mo", "1 y", "2 y"], "voting": ["1oo1", "1oo2"], "beta": 0.1}


@pytest.fixture
def report(browser, run):
    """Run a command and open its report. An error, a dialog or a request fails the test."""
    page, faults = browser.new_page(viewport={"width": 1000, "height": 900}), []
    page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))

    def opened(command, study):
        if isinstance(study, dict):
            Path("study.toml").write_bytes(toml_bytes(study))
            study = "study.toml"
        run(command, study, "--out", ".")
        address = Path("report.html").resolve().as_uri()
        page.context.set_offline(True)
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        expect(page.locator(".chart .svg-container")).to_have_count(page.locator(".chart").count())
        return page

    yield opened
    page.close()
    assert faults == []


def front_rows():
    with Path("front.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def point_at(page, x, y):
    """Move the mouse to where the front's axes put these values."""
    page.locator("#front-chart").scroll_into_view_if_needed()
    place = page.evaluate(
        """([x, y]) => {
            const chart = document.getElementById("front-chart");
            const box = chart.querySelector(".nsewdrag").getBoundingClientRect();
            const share = ({ type, range: [low, high] }, value) =>
                ((type === "log" ? Math.log10(value) : value) - low) / (high - low);
            return [box.left + box.width * share(chart.layout.xaxis, x),
                    box.bottom - box.height * share(chart.layout.yaxis, y)];
        }""",
        [float(x), float(y)],
    )
    page.mouse.move(*place)
    expect(page.locator("#front-chart .hovertext")).to_be_visible()
    return place


def test_a_click_shows_that_design_and_its_command_saves_it(report, run, run_json):
    page = report("optimize", "hipps")
    expect(page.locator("#decision h2")).to_contain_text("the cheapest design for SIL 3")
    expect(page.locator("#picked-title")).to_contain_text("Recommended")
    rows = front_rows()
    for row in (rows[-1], max(rows, key=lambda row: float(row["cost_per_year"]))):
        page.mouse.click(*point_at(page, row["cost_per_year"], row["pfd_avg"]))
        expect(page.locator("#picked-title")).to_contain_text(f"Design {row['design']},")
        page.wait_for_timeout(600)  # or the next click would be a double click
    expect(page.locator("#picked-figures")).to_contain_text(
        words.probability(float(row["pfd_avg"]))
    )
    expect(page.locator("#picked-plans tr").last).to_contain_text(row["Valves.voting"])
    run(*page.inner_text("#picked-command").split()[1:])
    assert run_json("evaluate", "design.toml")["pfd_avg"] == pytest.approx(float(row["pfd_avg"]))

    page.select_option("#front-x", label="Tests a year, all channels")
    expect(page.locator("#front-chart .xtitle")).to_have_text("Tests a year, all channels")
    page.locator("#front-filters select").first.select_option("SIL 3")
    page.locator("#front-filters select").last.select_option("1oo3")
    count = sum(row["sil"] == "3" and row["Valves.voting"] == "1oo3" for row in rows)
    expect(page.locator("#front-count")).to_contain_text(f"{count} of {len(rows)} designs")
    # Besides them: the recommended design, today's plan and the ring around the one shown.
    expect(page.locator("#front-chart .scatterlayer .point")).to_have_count(count + 3)
    assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def test_a_large_front_is_thinned_until_zoomed_and_every_design_can_be_shown(report):
    page = report("optimize", "hipps-wide")
    rows = front_rows()
    assert len(rows) > 10_000
    assert 500 < page.locator("#front-chart .scatterlayer .point").count() < 2010
    x, y = point_at(page, rows[0]["cost_per_year"], rows[0]["pfd_avg"])
    page.mouse.move(x + 15, y + 8)
    page.mouse.down()
    page.mouse.move(x - 60, y - 60, steps=4)
    page.mouse.up()
    expect(page.locator("#front-count")).to_have_text(re.compile(r"^\d+ of [\d,]+ .* view\.$"))
    page.wait_for_timeout(600)
    page.mouse.dblclick(x - 300, y - 200, delay=20)
    expect(page.locator("#front-count")).to_contain_text(f"{len(rows):,} of {len(rows):,}")
    page.fill("#front-number", "7777")
    expect(page.locator("#picked-figures")).to_contain_text(
        words.amount(float(rows[7776]["cost_per_year"]))
    )


def test_hostile_names_appear_as_text(report):
    title = "</script></title><!-- <img src=x onerror=alert(1)> {{ 7*7 }}"
    first, second, currency = "<b>B</b>$x$%{y}&lt;", '</script><a href="#x">A</a>', "<i>$</i>"
    valve = {"name": "<script>alert(2)</script>", "source": "<!-- =1", "price": 9}
    valve |= {"partial_test_coverage": 0.6, "error_factor": 3}
    page = report(
        "optimize",
        document(
            subsystem(valve, name=first, partial_test_interval="3 mo", **CHOICES),
            subsystem({"lambda_du": "50 FIT"}, name=second),
            name=title,
            target_sil=2,
            economics={"currency": currency},
        ),
    )
    assert page.title() == page.inner_text("h1") == title
    for place, text in [
        ("#decision", first),
        ("#picked-plans", second),
        ("#front-filters", first),
        ("#front-chart .legendtitletext", first),
        ("#front-chart .xtitle", currency),
        ("#history .infolayer", first),
        ("#history .infolayer", second),
        ("#calendar .yaxislayer-above", second),
        ("#sensitivity", valve["name"]),
        ("#inputs", valve["source"]),
    ]:
        expect(page.locator(place)).to_contain_text(text)
    row = front_rows()[0]
    point_at(page, row["cost_per_year"], row["pfd_avg"])
    expect(page.locator("#front-chart .hovertext")).to_contain_text(f"{currency}/y")
    page.locator("#history .nsewdrag").scroll_into_view_if_needed()
    page.evaluate(
        "Plotly.Fx.hover(document.querySelector('#history .chart'),"
        " [{curveNumber: 0, pointNumber: 50}])"
    )
    expect(page.locator("#history .hovertext")).to_contain_text(first)
    assert page.locator("img, a[href='#x'], svg a").count() == 0


RANGE = {"min": "3 mo", "max": "5 y"}
MANY = [subsystem({"lambda_du": "9 FIT"}, name=f"Part {number}") for number in range(50)]
ODD_STUDIES = {
    "no target": ("optimize", "mostia", "Nothing is recommended"),
    "target missed": ("optimize", document(subsystem(**CHOICES), target_sil=4), "No design"),
    "empty front": (
        "optimize",
        document(subsystem(**CHOICES), search={"max_tests_per_year": 0.01}),
        "The front is empty",
    ),
    "zero PFD": (
        "optimize",
        document(subsystem({"lambda_du": "0 FIT"}, **CHOICES), target_sil=1),
        "PFD is 0 throughout",
    ),
    "iec": ("optimize", document(subsystem(**CHOICES), model="iec"), "gives no PFD(t)"),
    "continuous": (
        "optimize",
        document(subsystem(proof_test_interval=RANGE), target_sil=2),
        "rounded to the calendar",
    ),
    "simulated": ("evaluate", document(model="monte-carlo"), "95 % interval"),
    "many subsystems": ("evaluate", document(*MANY), "This design attains SIL 2"),
}


@pytest.mark.parametrize("name", ODD_STUDIES)
def test_an_unusual_study_has_a_clean_page(report, name):
    command, study, expected = ODD_STUDIES[name]
    text = report(command, study).inner_text("main")
    assert expected in text
    assert not re.search(r"\b(nan|NaN|undefined|null|inf|Infinity)\b", text)


def test_a_high_demand_front_is_filtered_by_a_further_test_and_pfd_has_no_bands(report):
    name = "<i>$x$</i>"
    test = {"name": name, "interval": ["none", "3 mo"], "coverage": {"Valve": 0.5}}
    valves = subsystem(**CHOICES | {"voting": "1oo2"}, test=[test])
    page = report("optimize", document(valves, demand_mode="high", target_sil=2))
    bands = page.locator("#front-chart .annotation-text")
    expect(bands.filter(has_text="SIL 2")).to_have_count(1)  # PFH is just over β λ = 1e-7
    page.select_option("#front-y", label="PFDavg (not judged)")
    expect(bands).to_have_count(0)
    expect(page.locator("#front-chart")).not_to_contain_text("Target")
    page.locator("#front-filters label", has_text=name).locator("select").select_option("3 mo")
    tested = sum(bool(row[f"Valves.test_intervals_h.{name}"]) for row in front_rows())
    expect(page.locator("#front-count")).to_contain_text(f"{tested} of {len(front_rows())} designs")
    page.select_option("#front-colour", label=f"Valves: {name} every")
    expect(page.locator("#front-chart .legendtitletext")).to_have_text(f"Valves: {name} every")
