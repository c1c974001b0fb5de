"""Small random plants, against every combination of their subsystems' plans."""

import re
from functools import cache
from itertools import product
from math import ceil, log1p
from random import Random

import pytest

import sifopt
from sifopt.scoring.design import score_design
from sifopt.study.building import build
from tests.registers import as_register, save

MISSION = 12


def equipment(rng, name):
    votings = rng.choice([["1oo1"], ["1oo2"], ["1oo1", "1oo2"]])
    device = {"name": "Device", "lambda_du": f"{rng.randint(100, 1500)} FIT", "price": 3000}
    device |= {"lambda_s": "900 FIT", "partial_test_coverage": 0.6, "proof_test_coverage": 0.97}
    return {
        "name": name,
        "voting": votings,
        "proof_test_interval": rng.sample(["1 y", "2 y", "3 y", "5 y"], 4 - len(votings)),
        "partial_test_interval": rng.choice([["none"], ["none"], ["none", "3 mo"]]),
        "beta": 0.05,
        "proof_test_cost": rng.randint(200, 3000),
        "partial_test_cost": rng.randint(10, 100),
        "shutdown_cost": rng.choice([0, 20000]),
        "component": [device],
    }


def random_plant(seed):
    """Documents, and the plant's own keys."""
    rng = Random(seed)
    shared = [equipment(rng, name) | {"shared_as": name} for name in "AB"]
    discount, documents = rng.choice([0, 0.06]), []
    plant = rng.choice([{}, {"turnaround_interval": ["2 y", "3 y"], "turnaround_cost": 9000}])
    for number in range(3):
        money = {"discount_rate": discount, "spurious_trip_cost": rng.choice([0, 4e4, 2e5])}
        money["accident_cost"] = rng.choice([0, 0, 3e5])
        document = {"format": 1, "name": f"F{number}", "mission_time": f"{MISSION} y"}
        document |= {"target_sil": rng.choice([1, 2, 2, 2, 3]), "economics": money}
        document |= {"required_margin": rng.choice([0, 0.2])}
        if rng.random() < 0.2:
            document |= {"demand_mode": "high", "target_sil": rng.choice([1, 2])}
        else:
            document["sil_basis"] = rng.choice(["mission", "worst-year", "whole-cycles"])
            money["demand_rate"] = "0.1 /y"
        limits = [{}] * 4 + [{"max_tests_per_year": 6}, {"max_cost_per_year": 30000}]
        document["search"] = rng.choice([*limits, {"max_spurious_trips_per_year": 0.035}])
        own = [equipment(rng, f"Own {number}")] * (number < 2)
        documents.append(document | {"subsystem": [*own, *rng.sample(shared, rng.choice([1, 2]))]})
    return documents, plant


def plans_of(table):
    keys = ("voting", "proof_test_interval", "partial_test_interval")
    return [dict(zip(keys, each, strict=True)) for each in product(*map(table.get, keys))]


def scores(document, table, turnaround, **money):
    """Each of a subsystem's plans, as the only one of a study."""
    found = []
    for plan in plans_of(table):
        alone = {key: value for key, value in document.items() if key != "search"}
        alone |= {"subsystem": [table | plan], "economics": document["economics"] | money}
        study = build(alone | ({"turnaround_interval": turnaround} if turnaround else {}), "")
        design = score_design(study.subsystems, study.current, study.setting, None)
        found.append(design.to_dict() | {"figure": getattr(design, study.setting.basis)})
    return found


def listing(documents, turnaround):
    """The cost and tests of every plan that passes; None unless every function can pass alone."""
    tables = {each["name"]: each for document in documents for each in document["subsystem"]}
    costs, tests, checks = {}, {}, []
    for name, table in tables.items():
        users = [each for each in documents if table in each["subsystem"]]
        dearest = max(users, key=lambda each: each["economics"]["spurious_trip_cost"])
        bare = scores(dearest, table, turnaround, accident_cost=0)
        costs[name] = [each["cost_per_year"] for each in bare]
        tests[name] = [each["tests_per_year"] for each in bare]
    for document in documents:
        own = {each["name"]: scores(document, each, turnaround) for each in document["subsystem"]}
        high, money = "demand_mode" in document, document["economics"]
        for name, designs in own.items():
            for row, each in enumerate(designs):
                rate = money["discount_rate"]
                # Risk flows all year, and an equivalent annual cost is paid at the year's end.
                flow = rate / log1p(rate) if rate else 1
                accidents = each["pfh"] * 8760 if high else each["pfd_avg"] * 0.1
                costs[name][row] += accidents * money["accident_cost"] * flow

        @cache
        def passes(rows, document=document, own=own, high=high):
            parts = [designs[row] for designs, row in zip(own.values(), rows, strict=True)]
            sil = document["target_sil"]
            limit = 10.0 ** -(sil + 4 * high) / (1 + document["required_margin"])
            return (
                sum(each["figure"] for each in parts) < limit
                and min(each["sil_by_architecture"] for each in parts) >= sil
                and all(
                    sum(each[key[4:]] for each in parts) <= most + 1e-9
                    for key, most in document["search"].items()
                )
            )

        if not any(map(passes, product(*(range(len(each)) for each in own.values())))):
            return None
        checks.append((list(own), passes))
    found = []
    for rows in product(*(range(len(each)) for each in costs.values())):
        choice = dict(zip(costs, rows, strict=True))
        if all(passes(tuple(map(choice.get, names))) for names, passes in checks):
            found.append(
                [sum(of[name][row] for name, row in choice.items()) for of in (costs, tests)]
            )
    return found


def turnarounds_cost(years, rate):
    paid = sum(9000 / (1 + rate) ** year for year in range(0, MISSION, years))
    return paid / (sum((1 + rate) ** -year for year in range(1, MISSION + 1)))


def compare(seed):
    """What kind of case the seed was."""
    documents, plant = random_plant(seed)
    rate, every = documents[0]["economics"]["discount_rate"], []
    for turnaround in plant.get("turnaround_interval", [None]):
        if not (found := listing(documents, turnaround)):
            every = None
            break
        own = turnarounds_cost(int(turnaround[0]), rate) if turnaround else 0
        every += [(cost + own, tests) for cost, tests in found]
    flat = [
        {k: v for k, v in (each | each["search"] | plant).items() if k != "search"}
        for each in documents
    ]
    register = save(as_register(*flat))
    planned = sifopt.plan_plant(register)
    for name in "AB":
        designs = (sif["recommended"] or sif["nearest"] for sif in planned.sifs)
        parts = [part for each in designs for part in each["subsystems"] if part["name"] == name]
        keys = ("voting", "proof_test_interval_h", "partial_test_interval_h")
        assert len({tuple(map(part.get, keys)) for part in parts}) <= 1
    if every is None:
        assert any(each["cannot_meet_target"] for each in planned.turnarounds or [planned.totals])
        return "short"
    assert (planned.totals["cannot_meet_target"], planned.totals["optimality_gap"]) == ([], 0)
    assert planned.totals["cost_per_year"] == pytest.approx(min(every)[0], rel=1e-9)
    fewest = min(tests for _, tests in every)
    with pytest.raises(sifopt.StudyError, match="fewest") as refusal:
        sifopt.plan_plant(register, max_tests_per_year=fewest - 0.01)
    assert (
        float(re.search(r"are (\S+) a year", str(refusal.value))[1])
        == ceil(fewest * 1000 - 1e-6) / 1000
    )
    cap = (fewest + planned.totals["tests_per_year"]) / 2
    capped = sifopt.plan_plant(register, max_tests_per_year=cap).totals
    least = min(cost for cost, tests in every if tests <= cap + 1e-9)
    assert (capped["cost_per_year"], capped["optimality_gap"]) == (
        pytest.approx(least, rel=1e-9),
        0,
    )
    assert capped["tests_per_year"] <= cap + 1e-9
    return "capped" if least > min(every)[0] * (1 + 1e-9) else "solved"


def test_the_plan_is_the_cheapest_of_all(run):
    kinds = [compare(seed) for seed in range(24)]
    assert min(map(kinds.count, ("short", "solved", "capped"))) >= 3
