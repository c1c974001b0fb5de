"""In high demand PFH is what is shown and judged, and PFD is only ever beside it."""

import json
import re
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import sifopt
from sifopt.analysis.comparison import Comparison, ModelResult
from sifopt.analysis.dossier import Dossier
from sifopt.output import checks, summary, sweeps
from sifopt.output.report.page import report_page
from sifopt.output.verification import verification_of
from sifopt.search.result import study_of
from sifopt.study.editing import toml_bytes
from tests.builders import document, subsystem

#: IEC 61508-1, table 3.
BOUNDS = [1e-5, 1e-6, 1e-7, 1e-8]
#: One channel fails at its own rate, which is SIL 2. Its PFDavg of 8.75e-4 would be SIL 3.
SINGLE = document(
    subsystem({"lambda_du": "200 FIT"}), demand_mode="high", target_sil=2, hardware_route="none"
)
PAIR = document(
    subsystem(
        {"partial_test_coverage": 0.6, "error_factor": 2},
        voting="1oo2",
        beta=0.05,
        proof_test_interval=["1 y", "4 y"],
        partial_test_interval=["none", "3 mo"],
        current={"proof_test_interval": "4 y", "partial_test_interval": "3 mo"},
        proof_test_cost=100,
    ),
    demand_mode="high",
    target_sil=3,
)


@pytest.mark.parametrize(
    "command", ["optimize", "evaluate", "limits", "sensitivity", "sweep --vary=mrt=0h|8h"]
)
def test_no_screen_has_a_pfd_but_the_one_that_is_not_judged(run, command):
    Path("s.toml").write_bytes(toml_bytes(PAIR))
    printed = run(*command.split(), "s.toml").stdout
    assert "PFH" in printed
    assert "PFD" not in printed.replace("PFDavg (not judged)", "")


def test_the_tables_give_the_pfh():
    loaded = sifopt.load(SINGLE)
    result = sifopt.optimize(loaded)
    header, (row,) = summary.figures(loaded, {"": result.recommended}, wide=True)
    assert dict(zip(header, row, strict=True)).items() >= {
        ("SIL", "2"),
        ("PFH", "2.00e-7"),
        ("Worst year", "2.00e-7"),
        ("Margin", "400 %"),
        ("PFDavg (not judged)", "8.75e-4"),
    }
    assert summary.shares(result.recommended)[1][0][1] == "2.00e-7"
    assert summary.by_sil(loaded, result)[1][-1] == ["2", "1", "2.00e-7"]
    assert list(result.front.columns[:3]) == ["design", "pfh", "pfh_worst_year"]
    assert list(result.front["Valves.pfh"]) == pytest.approx([2e-7], rel=1e-9, abs=0)
    assert "<td>1.00e-7</td><td>4.00e-7</td>" in sifopt.sensitivity(loaded)._repr_html_()


def test_models_are_compared_by_pfh():
    exact = ModelResult("exact", "", 8.75e-4, None, 2, 1.0, False, False, (), pfh=2e-7)
    header, (row,) = checks.comparison_table(Comparison((exact,), (), (), ()))
    assert (header[1], row[1]) == ("PFH", "2.00e-7")


def test_the_verification_judges_pfh_and_has_no_risk_reduction_factor():
    loaded = sifopt.load(SINGLE)
    page = verification_of(Dossier.of_evaluation(loaded, sifopt.evaluate(loaded)))
    rows = {title: cells for title, *cells in page.requirements[1]}
    assert rows["PFH, per hour"] == ["below 1.00e-6", "2.00e-7", "yes"]
    assert rows["SIL by PFH"] == ["SIL 2", "SIL 2", "yes"]
    text = "\n".join(" ".join(map(str, row)) for row in page.sheet([]).rows)
    assert re.findall(".*(?:PFD|RRF|[Ll]ow.demand).*", text) == ["PFDavg not judged 8.75e-4 "]


@pytest.fixture(scope="module")
def searched():
    return sifopt.optimize(PAIR)


def test_the_report_draws_only_pfh_against_its_bounds(searched):
    page = report_page(Dossier.of_search(study_of(searched), searched)).decode()
    charts = {
        chart["layout"]["yaxis"].get("title", {}).get("text"): chart
        for chart in map(json.loads, re.findall('"figure-data">(.*?)</script>', page))
    }
    assert {title: c["bands"] for title, c in charts.items() if c.get("bands")} == {
        "PFH, per hour": BOUNDS
    }
    assert not [each for each in charts["PFD(t)"]["data"] if "Target" in each["name"]]
    spread = charts["Chance of a lower PFH"]["data"]
    assert (spread[-1]["name"], spread[-1]["x"]) == ("Target 1.00e-7", [1e-7, 1e-7])
    front = json.loads(re.search('id="front-data">(.*?)</script>', page)[1])
    assert {axis["key"]: axis["bands"] for axis in front["axes"] if axis["isPfd"]} == {
        "pfh": BOUNDS,
        "pfh_worst_year": BOUNDS,
        "pfd_avg": None,
    }
    text = re.sub("<script.*?</script>", "", page, flags=re.DOTALL)
    assert not re.findall("RRF|[Ll]ow.demand|demand rate|on demand", text)


def bands_of(axes):
    """Each band's name, and the height at which it stands."""
    return {each.get_text(): each.get_position()[1] for each in axes.texts}


def test_plots_have_the_bands_of_pfh(searched):
    axes = searched.plot(Figure().subplots())
    assert axes.get_ylabel() == "PFH, per hour"
    assert 1e-8 < bands_of(axes)["SIL 3"] < 1e-7 < bands_of(axes)["SIL 2"] < 1e-6
    loaded, figure = sifopt.load(SINGLE), Figure()
    found = sifopt.api.swept(loaded, [("lambda_du", "200 FIT|2000 FIT")], progress=False)
    sweeps._draw_curve(figure, loaded, found)
    assert list(figure.axes[0].lines[0].get_ydata()) == pytest.approx([2e-7, 2e-6], rel=1e-9, abs=0)
    assert list(bands_of(figure.axes[0])) == ["SIL 1", "SIL 2"]


def test_a_study_without_a_target_is_told_of_target_pfh():
    result = sifopt.optimize({key: SINGLE[key] for key in SINGLE if key != "target_sil"})
    assert "no target_sil or target_pfh" in repr(result)


def test_a_sweep_keeps_to_one_mode():
    with pytest.raises(sifopt.StudyError, match="cannot vary demand_mode"):
        sifopt.sweep(SINGLE, {"demand_mode": ["low", "high"]})
