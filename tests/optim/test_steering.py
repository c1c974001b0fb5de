"""Steering, against brute force on a problem whose neighbouring options are alike."""

import numpy as np
import pytest

from optim.engines import Engine
from optim.engines.promise import ranked
from optim.engines.sampling import score_random
from optim.engines.steering import steered
from optim.journal import Journal
from optim.problem import Goal, Menu, Part, Problem
from optim.search import search
from tests.optim.problems import (
    BANDS,
    COST,
    LEVEL,
    RISK,
    TESTS,
    TRIPS,
    every_option,
    every_total,
    random_problem,
)

BUDGET = 500


def blind(archive, seed):
    score_random(archive, np.random.default_rng(seed), archive.remaining)


BLIND, STEERED = Engine("blind", blind, BUDGET), Engine("steered", steered(blind), BUDGET)


def smooth_problem(**changes):
    """2,000 options beside 12. Each axis buys risk with cost; TRIPS flags the cheap corner."""

    def part(shape, prices):
        def score(points):
            x = points + 1
            risk, cost = 2e-3 * (1 / x).sum(axis=1), 20 + x @ prices
            return np.column_stack([risk, x[:, 0], cost, x[:, -1] < 5, 1 + (x[:, 0] > 2)])

        return Part(tuple(map(Menu, shape)), score)

    parts = part((20, 10, 10), [0.31, 1.07, 2.9]), part((12,), [0.53])
    settings = {"objectives": (RISK, COST), "preference": (COST,), "goal": Goal(2, 1.513e-3)}
    return Problem(parts, risk=RISK, level=LEVEL, bands=BANDS, **settings | changes)


def preferred(problem):
    first, second = map(every_option, problem.parts)
    sums = first[:, None] + second
    fit = (sums[..., RISK] < problem.goal.risk) & (sums[..., LEVEL] == 4)
    fit &= sums[..., TESTS] <= problem.limits.get(TESTS, np.inf)
    fit &= sums[..., TRIPS] <= (0 if problem.left_out else np.inf)
    return min(map(tuple, sums[fit][:, problem.preference]))


@pytest.mark.parametrize(
    "changes",
    [{}, {"limits": {TESTS: 14}}, {"left_out": TRIPS}, {"preference": (TRIPS, COST)}],
    ids=["plain", "limited", "left out", "first preference ties at 0"],
)
def test_steering_finds_the_preferred_design_that_blind_draws_mostly_miss(changes):
    problem = smooth_problem(**changes)
    wanted = pytest.approx(preferred(problem))

    def hits(engine):
        found = (search(problem, engine, seed=seed).best.scores for seed in range(5))
        return sum(tuple(problem.total(s)[:, problem.preference].ravel()) == wanted for s in found)

    assert hits(BLIND) <= 2
    assert hits(STEERED) >= 4


@pytest.mark.parametrize("shapes", [((9,),), ((4,), (5,)), ((3,), (4,), (3,), (4,))])
def test_the_first_option_of_each_part_is_in_a_cheapest_design(shapes):
    # No design is a near miss: the goal is far above every risk, and only the level binds.
    problem = random_problem(1, shapes, goal=Goal(3, 1.0))
    archive = search(problem, "exhaustive").archive
    orders = ranked(archive, problem.goal, 1.0)
    cost = sum(o.scores[rows[0], COST] for o, rows in zip(archive.options, orders, strict=True))
    assert cost == min(t[COST] for t in every_total(problem) if t[LEVEL] >= 3)


def test_where_nothing_passes_steering_goes_to_the_safest():
    problem = smooth_problem(goal=Goal(2, 1e-5))
    outcome = search(problem, STEERED)
    assert not outcome.best
    assert outcome.selection.nearest().points.tolist() == [[19, 9, 9, 11]]


def test_without_a_goal_the_engine_has_the_whole_budget():
    problem = smooth_problem(goal=None)
    alone, wrapped = (search(problem, engine).archive.choices for engine in (BLIND, STEERED))
    assert np.array_equal(alone, wrapped)


def test_a_run_killed_while_steering_goes_on_steering():
    problem, entries = smooth_problem(), []

    def write(entry):
        entries.append(entry)
        if len(Journal(entries, print).designs()) > 0.7 * BUDGET:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search(problem, STEERED, journal=Journal([], write))
    journal = Journal(entries, entries.append)
    kept = journal.designs()
    never = Engine("never", steered(lambda *_: pytest.fail("the engine ran again")), BUDGET)
    assert search(problem, never, journal=journal).evaluated == len(journal.designs()) == BUDGET
    assert np.array_equal(journal.designs()[: len(kept)], kept)
