"""Further tests, replacements, inner votes and PFH in the exact model."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from pfdavg import exact
from pfdavg.hardware import Component, Effect, Hardware, Voting
from pfdavg.models import model_named
from pfdavg.schedule import (
    CONTINUOUS,
    FURTHER,
    PARTIAL,
    PROOF,
    REPLACEMENT,
    YEAR,
    Late,
    Schedule,
)
from tests.builders import hardware
from tests.pfdavg.structures import TESTS, random_plan, random_structure
from tests.slow_model import SlowModel


def close(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=0, nan_ok=True)


def figures(subsystem, schedule, mission=10 * YEAR):
    return {k: v[0] for k, v in exact.figures(subsystem, [schedule], mission)._asdict().items()}


def slow_figures(subsystem, schedule, mission):
    slow = SlowModel(subsystem, schedule, mission)
    years = list(itertools.pairwise([*np.arange(0, mission, YEAR), mission]))

    def mean_and_worst(of):
        means = [slow.mean(*year, of) for year in years]
        return np.average(means, weights=np.diff(years).ravel()), max(means)

    found = dict(zip(("pfd_avg", "pfd_worst_year"), mean_and_worst("pfd"), strict=True))
    if subsystem.high_demand:
        found["pfh"], found["pfh_worst_year"] = mean_and_worst("pfh")
    return found | {
        "pfd_worst_interval": max(slow.by_interval()),
        "pfd_max": slow.peak(),
        "pfd_whole_cycles": slow.whole_cycles(),
    }


def _ceaseless(rng, schedule):
    schedule = schedule.with_other(TESTS[rng.integers(len(TESTS))], CONTINUOUS)
    if rng.random() < 0.2:
        return Schedule(CONTINUOUS, None, schedule.overhaul_interval, others=schedule.others)
    return schedule.with_partial_interval(CONTINUOUS) if rng.random() < 0.5 else schedule


def _late(rng, schedule):
    kinds = [PROOF, *dict(schedule.others)]
    along = sum(1 << kind for kind in (PARTIAL, *kinds) if rng.random() < 0.7)
    return replace(schedule, late=Late(int(rng.choice(kinds)), along, rng.uniform(1, 1.6)))


WHAT_IFS = {"planned": lambda rng, schedule: schedule, "ceaseless": _ceaseless, "late": _late}


#: A design on which the two rules of quadrature agree by chance, after a replacement.
CANCELLING = 115


def compare(what_if, seed):
    """The exact model's figures of one random design, and the slow model's."""
    rng = np.random.default_rng([seed, list(WHAT_IFS).index(what_if)])
    subsystem = random_structure(rng, high_demand=seed % 2 == 1)
    design = subsystem, WHAT_IFS[what_if](rng, random_plan(rng)), rng.uniform(1.6, 3.4) * YEAR
    found, expected = figures(*design), slow_figures(*design)
    return [found[name] for name in expected], list(expected.values())


def largest_difference(seeds):
    pairs = np.hstack([compare(*each) for each in itertools.product(WHAT_IFS, range(seeds))])
    return np.max(np.abs(pairs[0] - pairs[1]) / np.maximum(pairs[1], 1e-100))


@pytest.mark.parametrize(
    ("what_if", "seed"),
    [
        *itertools.product(["planned"], [*range(12), CANCELLING]),
        *itertools.product(["ceaseless", "late"], range(6)),
    ],
)
def test_random_designs_match_the_slow_model(what_if, seed):
    found, expected = compare(what_if, seed)
    assert found == close(expected)


@pytest.mark.parametrize("seed", range(6))
def test_a_batch_of_unlike_plans_gives_what_each_gives_alone(seed):
    rng = np.random.default_rng(seed)
    subsystem = random_structure(rng, high_demand=seed % 2 == 1)
    plans = [change(rng, random_plan(rng)) for change in [*WHAT_IFS.values()] * 6]
    plans.append(Schedule(YEAR, late=Late(PROOF, 0, 1.3)))
    alone = np.hstack([exact.figures(subsystem, [each], 5 * YEAR) for each in plans])
    assert np.array(exact.figures(subsystem, plans, 5 * YEAR)) == close(alone)


@pytest.mark.parametrize("copies", [1, 40], ids=["few", "many"])
@pytest.mark.parametrize("seed", range(12))
def test_variants_give_what_each_gives_alone(seed, copies):
    rng = np.random.default_rng(seed)
    subsystem = random_structure(rng, high_demand=seed % 2 == 1)
    plan = list(WHAT_IFS.values())[seed % 3](rng, random_plan(rng))

    def drawn():
        # Coverages pass those of the further tests, so that the slices change order.
        (partial, proof), factor = sorted(rng.uniform(0, 1, 2)), rng.uniform(0.2, 3)
        changed = subsystem.with_each_component(
            lambda part: replace(
                part,
                lambda_du=factor * part.lambda_du,
                lambda_dd=factor**2 * part.lambda_dd,
                fixed_exposure=part.fixed_exposure / factor,
                partial_test_coverage=partial,
                proof_test_coverage=proof,
            )
        )
        return replace(changed, beta=rng.choice([0, 0.2]), beta_d=rng.choice([0, 0.1]))

    versions = [subsystem, *(drawn() for _ in range(6))]
    alone = np.hstack([exact.figures(each, [plan], 5 * YEAR) for each in versions])
    together = np.array(exact.variants(versions * copies, plan, 5 * YEAR))
    assert together[:, -len(versions) :] == close(alone)


@pytest.mark.parametrize("copies", [1, 60])
@pytest.mark.parametrize("change", [{"lambda_du": 3e-6}, {"wear_per_proof_test": 0.5}])
def test_variants_may_differ_in_one_channel_alone(change, copies):
    part = Component(1e-6)
    pairs = [Hardware(1, ((part,), (other,))) for other in (part, replace(part, **change))]
    found = exact.variants(pairs * copies, Schedule(YEAR), 10 * YEAR).pfd_avg
    assert found[:2] == close([figures(each, Schedule(YEAR))["pfd_avg"] for each in pairs])


@pytest.mark.parametrize("seed", range(6))
def test_an_unavailable_tester_stops_only_the_partial_tests(seed):
    rng = np.random.default_rng(seed)
    subsystem = random_structure(rng, high_demand=False)
    plan = WHAT_IFS[list(WHAT_IFS)[seed % 3]](rng, random_plan(rng).with_partial_interval(1460))
    tested, bare = (figures(subsystem, each) for each in (plan, plan.with_partial_interval(None)))
    mixed = figures(replace(subsystem, partial_test_unavailability=0.3), plan)
    assert mixed["pfd_avg"] == close(0.7 * tested["pfd_avg"] + 0.3 * bare["pfd_avg"])


def test_events_a_rounding_error_apart_are_one_moment():
    # At a shape of 0.2, a unit gains a thousandth of its hazard in its first 1e-11 hours, which a
    # test that came just after its replacement would reveal.
    part = Component(1e-6, weibull_shape=0.2, reference_age=YEAR, replacement=REPLACEMENT)
    plan = Schedule(YEAR).with_other(REPLACEMENT, math.nextafter(YEAR, 0))
    renewed = Schedule(YEAR, overhaul_interval=YEAR)
    assert figures(hardware(part), plan)["pfd_avg"] == close(
        figures(hardware(part), renewed)["pfd_avg"]
    )


def test_a_replacement_waits_on_all_channels_for_a_late_test_on_one():
    part = Component(1e-10, proof_test_coverage=0, replacement=REPLACEMENT)
    plan = Schedule(2 * YEAR, staggered=True, late=Late(PROOF, 1 << REPLACEMENT, 1.5))
    found = figures(hardware(part, 2, 2), plan.with_other(REPLACEMENT, 2 * YEAR), 4 * YEAR)
    # Both units serve for 3 y and then for 1 y, at a mean age of 1.25 y.
    assert found["pfd_avg"] == close(2 * 1e-10 * 1.25 * YEAR, rel=1e-5)


@pytest.mark.parametrize(("k", "n"), [(1, 2), (2, 2), (2, 3), (1, 4)])
def test_a_vote_inside_a_lone_channel_is_that_vote_of_channels(k, n):
    part = Component(3e-6, 2e-6, partial_test_coverage=0.5, weibull_shape=2, reference_age=YEAR)
    keys = {"beta": 0.1, "beta_d": 0.05, "mttr": 24, "mrt": 72, "high_demand": True}
    inner = hardware(replace(part, voting=Voting(k, n), beta_factor=2), **keys)
    plan = Schedule(YEAR, YEAR / 3, 4 * YEAR)
    assert figures(inner, plan) == close(figures(hardware(part, k, n, beta_factor=2, **keys), plan))


@pytest.mark.parametrize("plan", [Schedule(YEAR, YEAR / 12), Schedule(50 * YEAR)])
@pytest.mark.parametrize("rate", [1e-9, 1e-2])
def test_one_channel_has_its_rate_as_its_pfh_however_it_is_tested(plan, rate):
    part = Component(rate, 2 * rate, lambda_dd_tripping=1.0, partial_test_coverage=0.5)
    assert figures(hardware(part, mttr=8, high_demand=True), plan)["pfh"] == close(3 * rate)


@pytest.mark.parametrize("shape", [0.2, 0.5, 1, 1.5, 10])
@pytest.mark.parametrize("hazard", [1e-6, 0.5, 30])
def test_pfh_without_tests_is_the_log_of_survival_over_the_mission(shape, hazard):
    part = Component(hazard / YEAR, weibull_shape=shape, reference_age=YEAR)
    # A pair survives with the chance 1 - q², which is exp(-hazard) (1 + q).
    down = -math.expm1(-hazard)
    expected = -math.log1p(-(down**2)) if hazard < 1 else hazard - math.log1p(down)
    found = figures(hardware(part, 1, 2, high_demand=True), Schedule(YEAR), YEAR)
    assert found["pfh"] == close(expected / YEAR)


PLAIN = Component(1e-6)
LACKED = {
    "test": (replace(PLAIN, further_tests=(Effect(FURTHER, 0.5),)), FURTHER),
    "replacement_interval": (replace(PLAIN, replacement=REPLACEMENT), REPLACEMENT),
    "component_voting": (replace(PLAIN, voting=Voting(2, 2)), None),
}


@pytest.mark.parametrize("model", ["iec", "wu", "markov"])
@pytest.mark.parametrize("key", LACKED)
def test_other_models_refuse_by_name_what_a_plan_uses(model, key):
    (part, kind), refusals = LACKED[key], model_named(model).refusals
    plan = Schedule(YEAR).with_other(kind, kind and 2 * YEAR)
    assert list(refusals(hardware(part), plan)) == [key]
    assert list(refusals(hardware(part), Schedule(YEAR))) == ([] if kind else [key])


@pytest.mark.parametrize(
    ("model", "detected", "refused"),
    [
        ("wu", {}, ["demand_mode"]),
        ("markov", {}, ["demand_mode"]),
        ("iec", {"lambda_dd": 1e-6}, ["lambda_dd"]),
        ("iec", {"lambda_dd_tripping": 1e-6}, []),
        ("exact", {"lambda_dd": 1e-6}, []),
    ],
)
def test_what_each_model_refuses_in_high_demand(model, detected, refused):
    subsystem = hardware(replace(PLAIN, **detected), high_demand=True)
    assert list(model_named(model).refusals(subsystem, Schedule(YEAR))) == refused
