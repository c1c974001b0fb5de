"""What must never happen, over seeded random studies.

Each check takes a seed and returns how many comparisons it made that could have failed. To try
many more studies, set SIFOPT_SEEDS to a range, like 1000:3000.
"""

import os
import random
from functools import partial

import numpy as np
import pytest
from pandas import DataFrame

import sifopt
from pfdavg.schedule import YEAR
from sifopt.analysis.probe import Probe
from sifopt.analysis.slips import slips
from tests.random_studies import (
    CHOICES,
    INNER_CHOICES,
    TURNAROUNDS,
    edited,
    fixed_study,
    hours,
    judged,
    open_study,
    rate,
    span,
)

ROUNDING = 1e-9
PFDS = ("pfd_avg", "pfd_worst_year", "pfd_worst_interval", "pfd_max", "pfd_whole_cycles")


@pytest.fixture(autouse=True)
def _no_limits(monkeypatch):
    """The limits of testing take most of a small search's time, and bear on no property here."""
    monkeypatch.setattr("sifopt.search.optimization.limits_of", lambda *_: None)


def holds(check, studies, least):
    """Run a check on each seed, and require ``least`` telling comparisons a study."""
    seeds = range(*map(int, os.environ.get("SIFOPT_SEEDS", f"0:{studies}").split(":")))
    telling = 0
    for seed in seeds:
        try:
            telling += check(random.Random(seed))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert telling >= least * len(seeds)


def _worse_components(component, factor):
    for key in ("lambda_du", "lambda_dd", "lambda_d", "pfh", "lambda_du_with_partial_test"):
        if key in component:
            yield {key: rate(hours(component[key]) * factor)}
    for key in ("fixed_pfd", "wear_per_partial_test", "wear_per_proof_test"):
        yield {key: component.get(key, 1e-3) * factor}
    if isinstance(pfd := component.get("pfd"), dict):
        # One point alone would tilt the fitted line, which then falls at its other end.
        yield {"pfd": {interval: each * factor for interval, each in pfd.items()}}
    elif pfd:
        yield {"pfd": pfd * factor}
    if "partial_test_coverage" in component:
        yield {"partial_test_coverage": component["partial_test_coverage"] / factor}
    if isinstance(proof := component.get("proof_test_coverage", 1), dict):
        yield {"proof_test_coverage": {"of_remainder": proof["of_remainder"] / factor}}
    else:
        yield {"proof_test_coverage": proof - (factor - 1) / 5}
    # Beside lambda_du, a lower diagnostic coverage only means fewer detected failures.
    if "lambda_d" in component:
        yield {"diagnostic_coverage": component["diagnostic_coverage"] / factor}
    if "weibull_scale" in component:
        yield {"weibull_scale": span(hours(component["weibull_scale"]) / factor)}
    elif "weibull_shape" not in component:
        # Ageing is set against none: of two shapes, the higher starts to age later.
        for shape in (0.5, 1.2, 4):
            yield {"weibull_shape": shape, "useful_life": component.get("useful_life", "7 y")}
    elif component["weibull_shape"] > 1:
        yield {"useful_life": span(hours(component["useful_life"]) / factor)}


def _worse_studies(whole, factor):
    for index, table in enumerate(whole["subsystem"]):
        for key in ("mttr", "mrt", "bypass_per_proof_test"):
            yield ("subsystem", index, key), span(hours(table.get(key, "8 h")) * factor)
        for key in ("left_disabled_per_proof_test", "left_disabled_per_partial_test"):
            yield ("subsystem", index, key), table.get(key, 1e-3) * factor
        for place, component in enumerate(table["component"]):
            for change in _worse_components(component, factor):
                yield ("subsystem", index, "component", place), component | change


def worse_input(rng):
    whole = fixed_study(rng)
    before, telling = sifopt.evaluate(whole), 0
    for path, value in rng.sample(list(_worse_studies(whole, rng.uniform(1.01, 1.4))), 8):
        after = sifopt.evaluate(edited(whole, path, value))
        for figure in PFDS:
            assert getattr(after, figure) >= getattr(before, figure) * (1 - ROUNDING), (path, value)
        telling += after.pfd_avg > before.pfd_avg * (1 + ROUNDING)
    return telling


def test_a_worse_input_never_lowers_pfd():
    holds(worse_input, studies=12, least=5)


def _outlasts(result):
    return any("is outlasted by the recommended design" in each for each in result.warnings)


def _wider_studies(whole, rng):
    for index, table in enumerate(whole["subsystem"]):
        diverse = "channels" in table["component"][0]
        for key in list(CHOICES)[diverse:]:
            menu = table[key] if isinstance(table[key], list) else [table[key]]
            if wider := list(dict.fromkeys([*menu, *rng.sample(CHOICES[key], 2)]))[len(menu) :]:
                yield edited(whole, ("subsystem", index, key), menu + wider)
        for kind in ("component", "test"):
            for place, owner in enumerate(table.get(kind, ())):
                for key in (k for k in INNER_CHOICES if isinstance(owner.get(k), list)):
                    yield edited(whole, ("subsystem", index, kind, place, key), INNER_CHOICES[key])
    if "turnaround_cost" in whole:
        yield whole | {"turnaround_interval": TURNAROUNDS}


def wider_menu(rng, structure=False):
    whole = open_study(rng, structure)
    if "turnaround_interval" in whole and "turnaround_cost" not in whole:
        # The longest turnaround that will do is then chosen, and not the cheapest.
        del whole["turnaround_interval"][1:]
    narrow, telling = sifopt.optimize(whole), 0
    if not narrow.recommended:
        return 0
    if _outlasts(narrow):
        # The first option within a component's life rules out all that outlast it.
        whole["allow_outlasting"] = True
        narrow = sifopt.optimize(whole)
    options = list(_wider_studies(whole, rng))
    for wider in rng.sample(options, min(len(options), 3)):
        wide = sifopt.optimize(wider)
        assert wide.recommended_is_proven
        assert wide.recommended
        assert wide.recommended.cost_per_year <= narrow.recommended.cost_per_year * (1 + ROUNDING)
        telling += 1
    return telling


def test_a_wider_menu_never_makes_the_recommendation_dearer():
    holds(wider_menu, studies=9, least=2)
    holds(partial(wider_menu, structure=True), studies=3, least=1)


def _plan(part):
    return {
        "voting": part.voting,
        "staggered": part.staggered,
        **{key: span(getattr(part, f"{key}_h")) for key in CHOICES if key.endswith("_interval")},
    }


def own_saving(rng, structure=False):
    """Take the advice, and ask again."""
    whole = open_study(rng, structure)
    advice = sifopt.optimize(whole)
    if not advice.recommended:
        return 0
    for table, part in zip(whole["subsystem"], advice.recommended.subsystems, strict=True):
        table["current"] = _plan(part)
        if "alternative_for" in table["component"][0]:
            table["current"]["components"] = list(part.components)
        for each in table["component"]:
            today = each["current"] = {}
            if "voting" in each:
                today["voting"] = part.component_votings.get(each["name"], "1oo1")
            if "replacement_interval" in each:
                today["replacement_interval"] = span(part.replacement_intervals_h.get(each["name"]))
        for each in table.get("test", ()):
            each["current"] = {"interval": span(part.test_intervals_h[each["name"]])}
    whole.pop("current_turnaround_interval", None)
    unstated = sifopt.optimize(whole)
    assert unstated.current.cost_per_year <= unstated.recommended.cost_per_year * (1 + ROUNDING)
    if advice.turnaround_interval_h:
        whole["current_turnaround_interval"] = span(advice.turnaround_interval_h)
    stated = sifopt.optimize(whole) if advice.turnaround_interval_h else unstated
    today = pytest.approx(stated.current.cost_per_year, rel=ROUNDING)
    assert stated.recommended.cost_per_year == today
    assert sifopt.evaluate(whole).cost_per_year == today
    return 1


def test_a_plan_never_saves_money_against_itself():
    holds(own_saving, studies=12, least=0.7)
    holds(partial(own_saving, structure=True), studies=5, least=0.6)


def own_saving_of_a_plant(rng):
    """Every plan is fixed, and some functions have no target or one that they cannot meet."""
    rows = [
        {
            "sif": name,
            "target_sil": rng.choice([1, 1, 3, None]),
            "mission_time": "12 y",
            "subsystem": "Valves",
            "voting": "1oo1",
            "proof_test_interval": rng.choice(TURNAROUNDS),
            "shutdown_cost": rng.choice([1000, 200_000]),
            "component": "Valve",
            "lambda_du": "100 FIT",
        }
        for name in "ABC"
    ]
    rows[0]["turnaround_cost"] = rng.choice([None, 20_000, 100_000])
    totals = sifopt.plan_plant(DataFrame(rows), turnaround=rng.sample(TURNAROUNDS, 3)).totals
    assert not totals["errors"]
    today = totals["current_cost_per_year"]
    assert totals["cost_per_year"] >= today * (1 - ROUNDING)
    assert totals["savings_per_year"] <= today * ROUNDING
    return today > 0


def test_a_plant_never_saves_money_against_itself():
    holds(own_saving_of_a_plant, studies=12, least=0.5)


def _late_studies(whole, table, slip, factor):
    """A subsystem alone, with every gap between tests of one kind written longer in its file."""
    mission, test = hours(whole["mission_time"]), slip.test
    proof, partial, overhaul = (
        hours(table[f"{kind}_interval"]) for kind in ("proof_test", "partial_test", "overhaul")
    )
    longer = mission * factor
    may_move = longer <= 200 * YEAR  # the longest mission that a file holds
    if whole["sil_basis"] == "worst-year":
        longer -= (longer - mission) % YEAR

    def study(time, **keys):
        late = {key: value for key, value in (table | keys).items() if value is not None}
        return whole | {"mission_time": span(time), "subsystem": [late]}

    if slip.name:
        kind, key = (
            ("test", "interval") if test == "further" else ("component", "replacement_interval")
        )
        late = [
            e | {key: span(hours(e[key]) * factor)} if e["name"] == slip.name else e
            for e in table[kind]
        ]
        yield study(mission, **{kind: late})
    elif test == "partial":
        yield study(mission, partial_test_interval=span(partial * factor))
    elif test == "proof":
        late = {"proof_test_interval": span(proof * factor)}
        yield study(mission, **late)
        if may_move:
            yield study(longer, **late, overhaul_interval=span(overhaul and overhaul * factor))
    elif not table["staggered"]:
        # No proof test takes the place of the late overhaul's, so the planned ones are listed.
        times = [span(time) for time in np.arange(proof, overhaul - 1e-3, proof).tolist()]
        late = {"proof_test_interval": None, "proof_test_times": times}
        late = late if times else {"proof_test_interval": span(overhaul * factor)}
        for time in (mission, longer)[: 1 + may_move]:
            yield study(time, **late, overhaul_interval=span(overhaul * factor))


def lateness(rng, structure=False):
    whole = fixed_study(rng, structure)
    for key in ("turnaround_interval", "turnaround_cost"):
        whole.pop(key, None)
    for table in whole["subsystem"]:
        table.pop("proof_test_only_at_turnaround", None)
    (basis, target), design, telling = judged(whole), sifopt.evaluate(whole), 0
    if not design.meets_target:
        return 0
    names = [part.name for part in design.subsystems]
    for slip in slips(Probe(sifopt.load(whole), design)):
        index = names.index(slip.subsystem)
        others = getattr(design, basis) - getattr(design.subsystems[index], basis)
        most = hours(whole["mission_time"]) if slip.slip_h is None else slip.slip_h
        for share in (rng.random(), rng.random(), 0.999):
            factor = 1 + share * most / slip.interval_h
            for late in _late_studies(whole, whole["subsystem"][index], slip, factor):
                pfd = others + getattr(sifopt.evaluate(late), basis)
                assert pfd < whole[target], (slip, share)
                telling += pfd > 0.95 * whole[target]
    return telling


def test_a_design_never_fails_at_a_lateness_below_its_slip():
    holds(lateness, studies=13, least=1)
    holds(partial(lateness, structure=True), studies=4, least=0.5)


def _same_figures(found, stated):
    for key, value in stated.items():
        if key == "subsystems":
            for pair in zip(found[key], value, strict=True):
                _same_figures(*pair)
        elif isinstance(value, float):
            assert found[key] == pytest.approx(value, rel=ROUNDING, abs=0), key
        elif key == "test_intervals_h":  # a test of a rejected device goes with it
            assert dict.fromkeys(value) | found[key] == value
        else:
            assert found[key] == value, key


def picking(rng, structure=False):
    result = sifopt.optimize(open_study(rng, structure))
    stored = result.to_dict()
    designs = {name: stored[name] for name in ("recommended", "nearest", "current") if stored[name]}
    front = list(enumerate(stored["front"], 1))
    designs |= rng.sample(front, min(len(front), 3))
    for which, design in designs.items():
        _same_figures(sifopt.evaluate(result.pick(which).to_dict()).to_dict(), design)
    return len(designs)


def test_a_picked_design_never_evaluates_to_other_figures():
    holds(picking, studies=15, least=3)
    holds(partial(picking, structure=True), studies=6, least=3)
