"""The contract that every engine keeps."""

from dataclasses import replace

import numpy as np
import pytest
from optuna.samplers import NSGAIISampler, RandomSampler, TPESampler
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.de import DE

from optim.engines import ENGINES, adapted
from optim.problem import Part
from optim.search import search
from tests.optim.problems import (
    COST,
    RISK,
    TESTS,
    criteria,
    every_total,
    random_problem,
    undominated,
)

LARGE = ((9, 8), (7, 9), (8, 8))
USERS = (NSGA2(pop_size=12), SMSEMOA(pop_size=10), DE(pop_size=10))
USERS += (RandomSampler(), TPESampler(seed=1), NSGAIISampler(population_size=10))
pytestmark = pytest.mark.parametrize(
    "engine", [*ENGINES.values(), *map(adapted, USERS)], ids=lambda engine: engine.name
)


def front_of(problem, outcome):
    return [criteria(problem, total) for total in problem.total(outcome.front.scores)]


def test_the_budget_is_kept_and_used(engine):
    problem = random_problem(0, LARGE)
    scored = []

    def counting(points):
        scored.extend(map(tuple, points))
        return problem.parts[0].score(points)

    watched = replace(problem, parts=(Part(problem.parts[0].axes, counting), *problem.parts[1:]))
    outcome = search(watched, engine, budget=53)
    assert (outcome.engine, outcome.evaluated, outcome.exact) == (engine.name, 53, False)
    assert len(scored) == len(set(scored)) <= 53


def test_every_scored_option_is_recombined_with_every_other(engine):
    problem = random_problem(6, LARGE)
    outcome = search(problem, engine, budget=8)
    scored = zip(problem.parts, outcome.archive.options, strict=True)
    totals = every_total(problem, [part.score(options.points) for part, options in scored])
    assert set(front_of(problem, outcome)) == undominated({criteria(problem, t) for t in totals})
    cheapest = min(t[COST] for t in totals if t[RISK] < problem.goal.risk)
    assert problem.total(outcome.best.scores)[0, COST] == cheapest
    assert not outcome.best_is_proven


def test_a_budget_of_one_gives_one_design(engine):
    assert len(search(random_problem(0, LARGE), engine, budget=1).front) == 1


def test_a_seed_repeats_and_another_differs(engine):
    first, again, other = (
        search(random_problem(1, LARGE), engine, 40, seed).front for seed in (7, 7, 8)
    )
    assert np.array_equal(first.points, again.points)
    assert not np.array_equal(first.points, other.points)


def test_no_front_point_dominates_another_and_all_are_within_limits(engine):
    problem = random_problem(2, LARGE, limits={TESTS: 12, COST: 14})
    outcome = search(problem, engine, budget=60)
    totals, front = problem.total(outcome.front.scores), front_of(problem, outcome)
    assert 0 < len(front) == len(undominated(front))
    assert totals[:, TESTS].max() <= 12
    assert totals[:, COST].max() <= 14
    best = problem.total(outcome.best.scores)
    assert best[0, COST] == totals[totals[:, RISK] < 5e-3, COST].min()


def test_front_points_carry_their_own_scores(engine):
    problem = random_problem(3, LARGE)
    front = search(problem, engine, budget=40).front
    for part, span, scores in zip(problem.parts, problem.spans, front.scores, strict=True):
        assert np.array_equal(part.score(front.points[:, span]), scores)


def test_impossible_limits_give_an_empty_front(engine):
    outcome = search(random_problem(4, LARGE, limits={TESTS: 0}), engine, budget=40)
    assert (len(outcome.front), len(outcome.best)) == (0, 0)


@pytest.mark.parametrize("shapes", [((1,),), ((3, 2), (5,))])
def test_a_space_smaller_than_the_budget_ends_with_the_exact_front(engine, shapes):
    problem = random_problem(5, shapes)
    outcome = search(problem, engine, budget=300)
    assert outcome.exact
    assert set(front_of(problem, outcome)) == undominated(
        {criteria(problem, t) for t in every_total(problem)}
    )
