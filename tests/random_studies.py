"""Seeded random study documents, small enough to search in a few hundredths of a second."""

import copy
from itertools import product

import sifopt
from pfdavg.schedule import MONTH, YEAR
from tests.builders import document

BASES = {"mission": "pfd_avg", "worst-year": "pfd_worst_year", "whole-cycles": "pfd_whole_cycles"}


def span(hours):
    return f"{hours!r} h" if hours else "none"


def hours(text):
    return None if text == "none" else float(text.split()[0])


def rate(per_hour):
    return f"{per_hour!r} /h"


def _months(*counts):
    return [span(count * MONTH) for count in counts]


#: Some intervals divide each other and the mission, so that events coincide, and some do not.
CHOICES = {
    "voting": ["1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4"],
    "proof_test_interval": _months(6, 12, 17, 24, 36, 48, 61.3),
    "partial_test_interval": _months(0, 0, 2, 3, 4.7, 6, 12),
    "overhaul_interval": _months(0, 0, 24, 36, 48, 60, 77.7),
    "staggered": [False, True],
}
TURNAROUNDS = _months(12, 24, 30, 36, 48)


def _some(rng, chance, **keys):
    """Each key with this chance. A list gives the values to draw from."""
    return {
        key: rng.choice(value) if isinstance(value, list) else value
        for key, value in keys.items()
        if rng.random() < chance
    }


def _component(rng, name):
    undetected = 10 ** rng.uniform(-7.3, -5.5)
    partial = rng.uniform(0.2, 0.8)
    yearly = undetected * YEAR / 2
    stated = rng.choice(
        [
            {"lambda_du": rate(undetected)},
            {"lambda_du": rate(undetected), "lambda_dd": rate(3e-6)},
            {"lambda_du": rate(undetected), "diagnostic_coverage": 0.7},
            {"lambda_du": rate(undetected), "lambda_du_with_partial_test": rate(undetected * 0.4)},
            {"lambda_d": rate(5 * undetected), "diagnostic_coverage": 0.8},
            {"pfh": rate(undetected)},
            {"pfd": yearly, "pfd_interval": "1 y"},
            {"pfd": {"1 y": yearly, "5 y": 4 * yearly}},
            {"weibull_scale": span(0.1 / undetected), "weibull_shape": rng.choice([0.8, 2])},
        ]
    )
    if "lambda_du_with_partial_test" not in stated:
        stated |= _some(rng, 0.8, partial_test_coverage=partial)
    if "weibull_scale" not in stated and rng.random() < 0.35:
        stated |= {"useful_life": span(rng.choice([4, 6, 15]) * YEAR)}
        stated |= _some(rng, 0.7, weibull_shape=[0.6, 1.5, 3])
    return {
        "name": name,
        **stated,
        **_some(rng, 0.6, proof_test_coverage=[0.9, 0.97, {"of_remainder": 0.7}]),
        **_some(rng, 0.8, price=[300, 4000, 25_000]),
        **_some(rng, 0.4, lambda_s=rate(2e-6)),
        **_some(rng, 0.15, wear_per_partial_test=0.01, wear_per_proof_test=0.05),
        **_some(rng, 0.15, fixed_pfd=1e-4, rated_strokes=[12, 40]),
    }


def _subsystem(rng, name):
    plan = {key: rng.choice(values) for key, values in CHOICES.items()}
    components = [_component(rng, each) for each in "AB"[: rng.randint(1, 2)]]
    if len(components) == 2 and not plan["voting"].endswith("1") and rng.random() < 0.2:
        components[0]["channels"] = [1]
        components[1]["channels"] = list(range(2, int(plan["voting"][-1]) + 1))
    return {
        "name": name,
        **plan,
        "beta": rng.choice([0, 0.02, 0.1]),
        "proof_test_cost": rng.choice([200, 3000]),
        **_some(rng, 0.6, mttr=_months(0.01, 0.1), mrt=_months(0.01, 0.1, 1)),
        **_some(rng, 0.6, partial_test_cost=[10, 200], partial_test_equipment_cost=3000),
        **_some(rng, 0.6, shutdown_cost=[2000, 50_000], overhaul_cost=[500, 9000]),
        **_some(rng, 0.4, repair_cost=2000, modification_cost=[1000, 40_000]),
        **_some(rng, 0.15, beta_d=0.05, beta_factors="pds", on_detected_failure="trip"),
        **_some(rng, 0.15, bypass_per_proof_test="2 h", left_disabled_per_proof_test=1e-3),
        **_some(rng, 0.1, bypass_scope="subsystem", left_disabled_per_partial_test=1e-4),
        **_some(rng, 0.15, partial_test_trip_probability=1e-3, partial_test_unavailability=0.05),
        "component": components,
    }


INNER_CHOICES = {
    "voting": ["1oo1", "1oo2", "2oo2", "2oo3"],
    "replacement_interval": _months(0, 24, 36, 40.7),
    "interval": _months(0, 3, 7.3, 12, 24, 48),
}
_LOW_DEMAND_ONLY = (
    "bypass_per_proof_test",
    "partial_test_unavailability",
    "fixed_pfd",
    "demand_rate",
)
_LOW_DEMAND_ONLY += ("left_disabled_per_proof_test", "left_disabled_per_partial_test")


def _add_structure(rng, whole):
    """Further tests, replacements and inner votes, and for some studies high demand."""
    tables = [whole["economics"]]
    for table in whole["subsystem"]:
        tables += [table, *table["component"]]
        for component in table["component"]:
            component |= _some(rng, 0.5, **{k: INNER_CHOICES[k] for k in list(INNER_CHOICES)[:2]})
            component |= _some(rng, 0.3, replacement_cost=700, trips_announced=True)
        table["test"] = []
        for name in ("Leak", "Coil")[: rng.randint(1, 2)]:
            covered = rng.sample(table["component"], rng.randint(1, len(table["component"])))
            coverage = {each["name"]: rng.choice([0.3, 0.6, 0.95, 1]) for each in covered}
            table["test"].append(
                {
                    "name": name,
                    "interval": rng.choice(INNER_CHOICES["interval"][1:]),
                    "coverage": coverage,
                    "shutdown": max(coverage.values()) > 0.6 or "pfd" in covered[0],
                    **_some(rng, 0.5, cost=[50, 4000], wear=0.01, trip_probability=1e-3),
                }
            )
    if rng.random() < 0.4 and not any("pfd" in each for each in tables):
        whole |= {"demand_mode": "high", "sil_basis": rng.choice(list(BASES)[:2])}
        for table, key in product(tables, _LOW_DEMAND_ONLY):
            table.pop(key, None)


def judged(whole):
    """The score that a study's target is held against, and the key of that target."""
    if "demand_mode" not in whole:
        return BASES[whole["sil_basis"]], "target_pfd"
    return "pfh" if whole["sil_basis"] == "mission" else "pfh_worst_year", "target_pfh"


def fixed_study(rng, structure=False):
    """One design, with costs, and a target that it meets by a factor of up to four."""
    whole = document(
        *(_subsystem(rng, name) for name in ("First", "Second")[: rng.randint(1, 2)]),
        mission_time=span(rng.choice([5, 8, 10, 12, 12.6]) * YEAR),
        sil_basis=rng.choice(list(BASES)),
        economics=_some(rng, 0.5, discount_rate=[0.03, 0.12], spurious_trip_cost=80_000)
        | rng.choice([{}, {"demand_rate": "0.1 /y", "accident_cost": 5e6}]),
    )
    if rng.random() < 0.5:
        whole["turnaround_interval"] = rng.sample(TURNAROUNDS, rng.randint(1, 3))
        whole |= _some(rng, 0.5, turnaround_cost=[3000, 100_000])
        for table in whole["subsystem"]:
            table |= _some(rng, 0.3, proof_test_only_at_turnaround=True)
    if structure:
        _add_structure(rng, whole)
    basis, target = judged(whole)
    return whole | {
        target: min(getattr(sifopt.evaluate(whole), basis) * 4 ** rng.uniform(0.02, 1), 0.9)
    }


def open_study(rng, structure=False):
    """Menus about a fixed study's design, which is mostly today's plan too."""
    whole = fixed_study(rng, structure)
    installed = rng.random() < 0.75
    for table in whole["subsystem"]:
        today = {key: table[key] for key in CHOICES}
        diverse = "channels" in table["component"][0]
        for key in rng.sample(list(CHOICES)[diverse:], 2 if structure else 3):
            table[key] = list(dict.fromkeys([table[key], *rng.sample(CHOICES[key], 2)]))
        if len(table["component"]) == 2 and not diverse and rng.random() < 0.4:
            for component in table["component"]:
                component["alternative_for"] = "Device"
            today["components"] = [rng.choice("AB")]
        if installed:
            table["current"] = today
        if structure:
            inner = [
                (t, k)
                for t in (*table["component"], *table["test"])
                for k in INNER_CHOICES
                if k in t
            ]
            for owner, key in rng.sample(inner, min(len(inner), 2)):
                if installed:
                    owner.setdefault("current", {})[key] = owner[key]
                owner[key] = list(dict.fromkeys([owner[key], *rng.sample(INNER_CHOICES[key], 2)]))
    if "turnaround_interval" in whole:
        whole |= _some(rng, 0.3, current_turnaround_interval=TURNAROUNDS)
    return whole | _some(rng, 0.15, greenfield=True, allow_outlasting=True, target_sil=[1, 2])


def edited(whole, path, value):
    """A copy with one value changed."""
    result = table = copy.deepcopy(whole)
    for step in path[:-1]:
        table = table[step]
    table[path[-1]] = value
    return result
