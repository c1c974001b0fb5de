"""The bundled cases, the ``cases`` command, and the claims of the pages under docs/cases."""

import functools
import tomllib
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import sifopt
from experiments.cases import PAGES, variant
from pfdavg import markov
from pfdavg.schedule import MONTH, YEAR
from sifopt.output.plots import png
from sifopt.scoring.design import option_of
from sifopt.study.building import build
from sifopt.study.editing import certain, fixed
from sifopt.study.files import CASES, case_names

DOCS = Path(__file__).parents[3] / "docs" / "cases"


@functools.cache
def designs(name):
    return PAGES[name].designs()


def plan(design):
    valves = design.subsystems[-1]
    return valves.voting, valves.proof_test_interval_h, valves.partial_test_interval_h


def test_the_list_gives_each_case_a_question(run, run_json):
    printed = run_json("cases")
    listed = printed["cases"] + printed["registers"]
    assert sorted(each["name"] for each in listed) == sorted(p.stem for p in CASES.glob("*.*"))
    lines = [line.split(maxsplit=1) for line in run("cases").stdout.splitlines()]
    for each in listed:
        assert each["question"].endswith("?")
        assert [each["name"], each["question"]] in lines


def test_a_printed_case_is_a_copy_that_runs(run, run_json):
    text = run("cases", "actuator").stdout
    assert text == (CASES / "actuator.toml").read_text("utf-8")
    assert run_json("cases", "actuator")["toml"] == text
    Path("copy.toml").write_text(text, "utf-8")
    assert run_json("evaluate", "copy.toml") == run_json("evaluate", "actuator")


@pytest.mark.parametrize(("name", "cure"), [("subse", "Did you mean subsea?"), ("", "Choose from")])
def test_an_unknown_case_is_refused(run, name, cure):
    result = run("cases", name, status=2)
    assert cure in result.stderr
    assert not result.stdout


def test_the_open_case_is_too_large_to_list_and_gets_an_unproven_answer():
    with pytest.raises(sifopt.StudyError, match="exhaustive engine's limit"):
        sifopt.optimize("hipps-open", engine="exhaustive")
    result = sifopt.optimize("hipps-open", budget=100)
    assert (result.engine, result.evaluated) == ("nsga2", 100)
    assert (result.exact, result.recommended_is_proven) == (False, False)
    assert result.recommended.meets_target
    assert result.current


@pytest.mark.parametrize("name", [each for each in case_names() if each != "hipps-open"])
def test_every_other_case_runs_to_a_proven_front(name):
    result = sifopt.optimize(name)
    assert result.exact
    assert result.current
    assert bool(result.recommended) == bool(sifopt.load(name).target)


@pytest.mark.parametrize("name", case_names())
def test_every_component_names_its_source(name):
    document = tomllib.loads((CASES / f"{name}.toml").read_text("utf-8"))
    assert all(each.get("source") for part in document["subsystem"] for each in part["component"])


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_its_cases_question_table_and_figure(name, run_json):
    text = (DOCS / f"{name}.md").read_text("utf-8")
    assert text.startswith(f"# {run_json('cases', PAGES[name].case)['question']}\n")
    for row in PAGES[name].rows(designs(name)):
        assert f"| {' | '.join(row)} |" in text
    assert f"]({name}.png)" in text
    assert (DOCS / f"{name}.png").is_file()
    assert png(PAGES[name].draw).startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["third-valve", "subsea"])
def test_a_simulation_agrees_with_the_table(name):
    for label, design in designs(name).items():
        study = variant(
            PAGES[name].case, **{"beta_factors": {"1oo3": 1}} if "no credit" in label else {}
        )
        document = fixed(certain(study.document), design.to_dict()["subsystems"])
        simulated = sifopt.evaluate(build(document, name, study.path), model="monte-carlo")
        # The simulation's 95 % interval is within 2 %, so this is four standard errors.
        assert design.pfd_avg == pytest.approx(simulated.pfd_avg, rel=0.04), label


def test_the_full_hipps_passes_in_every_year_and_by_simulation():
    result = sifopt.optimize("hipps-full")
    assert result.recommended_is_proven
    assert result.recommended.pfd_worst_year < 1e-3 / 1.2
    study = build(certain(result.pick().to_dict()), "hipps-full")
    simulated = sifopt.evaluate(study, model="monte-carlo")
    # The simulation's 95 % interval is within 2 %, so this is four standard errors.
    assert result.recommended.pfd_avg == pytest.approx(simulated.pfd_avg, rel=0.04)


def test_the_full_hipps_page_says_what_its_table_shows():
    text = " ".join((DOCS / "hipps.md").read_text("utf-8").split())
    rows = {name.split("(")[-1].rstrip(")"): row for name, row in designs("hipps").items()}
    for name in ("No leak test", "No partial stroke"):
        rise = rows[name].pfd_worst_year / rows["Recommended"].pfd_worst_year
        assert f"{rise:.1f} times" in text
    for name, score in product(("1oo2", "2oo2"), ("pfd_worst_year", "spurious_trips_per_year")):
        change = getattr(rows[name], score) / getattr(rows["One solenoid"], score) - 1
        assert f"by {abs(change) * 100:.0f} %" in text


def test_hipps_third_valve_wins_only_with_a_margin_and_credit_on_beta():
    cost = {label: design.cost_per_year for label, design in designs("third-valve").items()}
    # A separate, slow implementation's greenfield cost, and the transmitter that is not refunded.
    assert cost["SIL 3: 1oo2"] == pytest.approx(117793.23 + 6000 / 20)
    assert round(1 - cost["SIL 3: 1oo2"] / cost["SIL 3: 1oo3"], 2) == 0.03
    for demand, saving in [("SIL 3, 25 % margin", 0.11), ("SIL 3 in every year", 0.16)]:
        assert round(1 - cost[f"{demand}: 1oo3"] / cost[f"{demand}: 1oo2"], 2) == saving
    assert cost["SIL 3 in every year: 1oo3, no credit on β"] > cost["SIL 3 in every year: 1oo2"]


def test_hipps_rows_pay_for_the_installed_transmitters_that_they_drop():
    for label, design in designs("third-valve").items():
        keys = {"beta_factors": {"1oo3": 1}} if "no credit" in label else {}
        study = variant("hipps", {"greenfield": True}, **keys)
        document = fixed(study.document, design.to_dict()["subsystems"])
        new = sifopt.evaluate(build(document, "hipps", study.path))
        dropped = 3 - int(design.subsystems[0].voting[-1])
        assert design.cost_per_year == pytest.approx(new.cost_per_year + dropped * 6000 / 20), label


def test_hipps_third_valve_loses_its_lead_at_the_fitting_cost_on_the_page():
    two, three = (
        designs("third-valve")[f"SIL 3, 25 % margin: {each}"] for each in ("1oo2", "1oo3")
    )
    lead = round(20 * (two.cost_per_year - three.cost_per_year), -4)
    assert f"another {lead:,.0f} EUR" in (DOCS / "third-valve.md").read_text("utf-8")


def test_hipps_saving_is_in_shutdowns():
    saving = (
        sifopt.evaluate("hipps").cost_per_year - designs("third-valve")["SIL 3: 1oo2"].cost_per_year
    )
    assert 0 < saving < 150_000 * (1 - 1 / 5)


TIMES = (np.arange(15 * 365 * 4) + 0.5) / (365 * 4)  # in years, four points a day


def subsea_pfd(channels, proofs, partial, beta=0.1):
    """PFD(t) in closed form at ``TIMES``, from proof test times and a partial interval in years."""
    starts = np.array([0, *proofs])
    proof = starts[np.searchsorted(starts, TIMES) - 1]
    tested = proof + (TIMES - proof) // partial * partial if partial else proof
    exposure = (4e-6 * YEAR) ** 2 * (TIMES**2 - 0.75 * tested**2 - 0.25 * proof**2)
    if channels == 1:
        return -np.expm1(-exposure)
    return 1 - np.exp(-beta * exposure) * (1 - np.expm1(-(1 - beta) * exposure) ** 2)


def worst_twelve_months(pfd):
    year = len(TIMES) // 15
    return np.convolve(pfd, np.ones(year) / year, "valid").max()


@pytest.mark.parametrize(
    ("label", "channels", "partial", "lost_in"),
    [
        ("1oo1, yearly", 1, None, [2]),  # Wu and others, section 5.1.2
        ("1oo1, yearly, partial tests", 1, 0.25, [3]),  # the same
        ("1oo2, yearly", 2, None, [9]),
        ("1oo2, yearly, partial tests", 2, 0.25, []),
    ],
)
def test_subsea_loses_sil_3_when_the_closed_form_does(label, channels, partial, lost_in):
    years = subsea_pfd(channels, range(1, 15), partial).reshape(15, -1).mean(axis=1)
    design = designs("subsea")[label]
    # The midpoint rule at four points a day is good to better than 1e-5.
    assert design.subsystems[0].pfd_by_interval == pytest.approx(years, rel=1e-5)
    assert list(np.flatnonzero(years >= 1e-3)[:1] + 1) == lost_in
    assert design.sil_by_architecture == channels + 1


def test_subsea_recommendation_holds_in_any_twelve_months_unless_beta_is_higher():
    assert plan(sifopt.optimize("subsea").recommended) == ("1oo2", YEAR, 3 * MONTH)
    assert round(1e-3 / worst_twelve_months(subsea_pfd(2, range(1, 15), 0.25)) - 1, 2) == 0.20
    assert subsea_pfd(2, range(1, 15), 0.25, beta=0.15).reshape(15, -1)[-1].mean() > 1e-3


def test_subsea_placed_tests_pass_in_any_twelve_months():
    placed = designs("subsea")["1oo2, ten placed proof tests, partial tests"]
    times = np.array(placed.subsystems[0].proof_test_times_h) / YEAR
    assert times[0] > 15 - times[-1]
    pfd = subsea_pfd(2, times, 0.25)
    assert worst_twelve_months(pfd) < 1e-3
    even = subsea_pfd(2, np.arange(1, 10) * 1.5, 0.25)
    assert even.reshape(15, -1).mean(axis=1).max() > 1e-3


def turnaround_pfd(proof, partial, valve, solenoid, valve_seen, solenoid_seen, proven, beta):
    """PFDavg over ten years for each draw, in closed form week by week, without repair time."""
    t = (np.arange(480) + 0.5) / 48
    since_proof, since_test = t % proof, t % (partial or proof)
    proofs = t // proof
    wear = 1 + 0.01 * proofs + 0.002 * (t // (partial or proof) - proofs)
    age = (np.cumsum(wear) - wear / 2) / 48

    def worn(span):
        return age - np.interp(t - span, [0, *t], [0, *age])

    seen = np.minimum(valve_seen, proven)
    exposure = valve * (
        seen * worn(since_test) + (proven - seen) * worn(since_proof) + (1 - proven) * age
    ) + solenoid * (solenoid_seen * since_test + (1 - solenoid_seen) * since_proof)
    pfd = 1 - np.exp(-beta * exposure) * (1 - np.expm1(-(1 - beta) * exposure) ** 2)
    return pfd.mean(axis=-1)


@pytest.mark.parametrize(
    ("label", "proof", "partial"),
    [
        ("2 y, no partial test (today)", 2, None),
        ("5 y, no partial test", 5, None),
        ("5 y, partial every 2.5 y", 5, 2.5),
        ("5 y, partial every 1 y", 5, 1),
        ("5 y, partial every 6 mo", 5, 0.5),
        ("5 y, partial every 1 mo", 5, 1 / 12),
        ("5 y, partial every 6 mo, solenoid not tested", 5, 0.5),
    ],
)
def test_turnaround_table_matches_a_closed_form_under_plain_sampling(label, proof, partial):
    design, tested = designs("turnaround")[label], "not tested" not in label
    stated = turnaround_pfd(proof, partial, 1.18e-2, 2.1e-2, 0.65, 0.99 * tested, 0.95, 0.1)
    # A day's repair adds about beta * rate * 1 d = 1e-5, and a little to the independent part.
    assert 0 < design.pfd_avg - stated < 3e-5

    random, size, sigma = np.random.default_rng(0), (8000, 1), np.log(3) / 1.645
    rates = [mean * random.lognormal(-(sigma**2) / 2, sigma, size) for mean in (1.18e-2, 2.1e-2)]
    ranges = [(0.4, 0.65, 0.75), (0.9, 0.99, 0.99), (0.85, 0.95, 0.99), (0.05, 0.1, 0.15)]
    valve, solenoid, proven, beta = (random.triangular(*each, size) for each in ranges)
    drawn = turnaround_pfd(proof, partial, *rates, valve, solenoid * tested, proven, beta)
    # Three standard errors of 8,000 draws are at most 0.017.
    assert design.probability_of_meeting_target == pytest.approx((drawn < 7e-3).mean(), abs=0.02)


def test_turnaround_recommendation_survives_correlated_rates():
    design = sifopt.optimize(variant("turnaround", {"correlated_rates": True})).recommended
    assert plan(design) == ("1oo2", 5 * YEAR, 6 * MONTH)
    random, size, sigma = np.random.default_rng(0), (8000, 1), np.log(3) / 1.645
    bias = random.lognormal(-(sigma**2) / 2, sigma, size)
    ranges = [(0.4, 0.65, 0.75), (0.9, 0.99, 0.99), (0.85, 0.95, 0.99), (0.05, 0.1, 0.15)]
    others = (random.triangular(*each, size) for each in ranges)
    drawn = turnaround_pfd(5, 0.5, 1.18e-2 * bias, 2.1e-2 * bias, *others)
    # Three standard errors of 8,000 draws are 0.009 at this chance.
    assert design.probability_of_meeting_target == pytest.approx((drawn < 7e-3).mean(), abs=0.01)


def test_turnaround_confidence_costs_eight_more_partial_tests_between_turnarounds():
    result = sifopt.optimize("turnaround")
    assert plan(result.recommended) == ("1oo2", 5 * YEAR, 6 * MONTH)
    assert result.recommended_is_proven
    bare = designs("turnaround")["5 y, partial every 2.5 y"]
    assert bare.meets_target
    extra = 2 * 8 / 5 * (150 + 0.0002 * 400_000)
    assert result.recommended.cost_per_year - bare.cost_per_year == pytest.approx(extra)


def test_actuator_matches_el_sayeds_tables_5_and_6():
    plain, tested, *_ = designs("actuator").values()
    # The paper's first-order formula lies 1.2 % above the exact figure, and prints three digits.
    assert (plain.pfd_avg, plain.sil) == (pytest.approx(1.11e-2, rel=0.017), 1)
    assert (tested.pfd_avg, tested.sil) == (pytest.approx(4.45e-3, rel=0.017), 2)


def test_actuator_table_matches_the_markov_model():
    for design in designs("actuator").values():
        equipment, schedule = option_of(design.subsystems[0])
        chain = markov.MODEL.figures(equipment.hardware, [schedule], YEAR).pfd_avg[0]
        # The chain's repair times are exponential, which lowers PFD by well under 1 % here.
        assert design.pfd_avg == pytest.approx(chain, rel=0.01)


def test_one_actuator_reaches_sil_3_only_if_partial_tests_are_miscounted_as_diagnostics():
    assert sifopt.optimize(variant("actuator", voting="1oo1")).recommended is None
    assert plan(sifopt.optimize("actuator").recommended) == ("1oo2", YEAR, 4 * MONTH)

    total = 2.51e-6 + 7.84e-7 + 7.068e-5
    assert (round(1 - 2.51e-6 / total, 3), round(1 - 2.51e-7 / total, 3)) == (0.966, 0.997)
    moved = {"lambda_du": "2.51e-7 /h", "lambda_dd": "3.043e-6 /h"}
    miscounted = sifopt.evaluate(variant("actuator", moved))
    assert miscounted.sil == 3
    assert any("credit for partial tests" in text for text in miscounted.warnings)
