import numpy as np
import pytest

from optim.merge import merge
from optim.pareto import nondominated
from optim.problem import Goal
from optim.search import search
from tests.optim.problems import (
    COST,
    LEVEL,
    RISK,
    TESTS,
    TRIPS,
    criteria,
    every_total,
    random_problem,
    undominated,
)


@pytest.mark.parametrize(
    "objectives", [(RISK, TESTS, COST), (TESTS,), (RISK, TESTS, COST, TRIPS), (COST, TRIPS)]
)
@pytest.mark.parametrize("limits", [{}, {TRIPS: 12}, {TESTS: 11, COST: 15}])
@pytest.mark.parametrize("seed", range(6))
def test_merging_equals_brute_force(seed, limits, objectives):
    goal = Goal(2 + seed % 2, 4e-3)
    problem = random_problem(seed, objectives=objectives, limits=limits, goal=goal)
    outcome, totals = search(problem), every_total(problem)
    front = [criteria(problem, total) for total in problem.total(outcome.front.scores)]
    assert outcome.exact
    assert sorted(front) == sorted(undominated({criteria(problem, total) for total in totals}))
    passing = sorted(
        (t[COST], t[RISK]) for t in totals if t[RISK] < goal.risk and t[LEVEL] >= goal.level
    )
    best = problem.total(outcome.best.scores)[:, [COST, RISK]]
    assert best.ravel().tolist() == pytest.approx(list(passing[0]) if passing else [])


def test_a_thinned_front_is_within_its_stated_tolerance_of_every_design():
    rng = np.random.default_rng(0)
    tables = [rng.dirichlet(np.ones(4), 25) + 0.5 for _ in range(3)]
    merged = merge(tables, np.full(4, np.inf), capacity=200)
    kept = sum(table[rows] for table, rows in zip(tables, merged.choices.T, strict=True))
    every = (tables[0][:, None, None] + tables[1][:, None] + tables[2]).reshape(-1, 4)
    assert 0 < len(kept) <= 200
    assert 0 < (kept / every[:, None]).max(axis=2).min(axis=1).max() - 1 <= merged.tolerance


def test_the_first_of_equal_points_stands():
    assert nondominated(np.array([[2.0, 1], [1, 2], [2, 1], [3, 3], [1, 2]])).tolist() == [0, 1]


def test_a_score_that_is_not_a_number_is_refused():
    with pytest.raises(ValueError, match="finite"):
        nondominated(np.array([[1.0, 2], [np.nan, 1]]))


@pytest.mark.parametrize("columns", [1, 2, 3, 5])
def test_merging_in_many_blocks_equals_filtering_every_sum(columns):
    rng = np.random.default_rng(columns)
    sizes = (500, 500) if columns < 5 else (70, 1000)
    tables = [np.round(1 / (0.05 + rng.dirichlet(np.ones(columns), size)), 3) for size in sizes]
    every = np.round((tables[0][:, None] + tables[1]).reshape(-1, columns), 9)
    merged = merge(tables, np.full(columns, np.inf), capacity=len(every))
    kept = np.round(tables[0][merged.choices[:, 0]] + tables[1][merged.choices[:, 1]], 9)
    assert merged.tolerance == 0
    assert sorted(kept.tolist()) == sorted(every[nondominated(every)].tolist())


def test_the_best_design_stays_proven_when_the_front_is_thinned(monkeypatch):
    objectives = (RISK, TESTS, COST, TRIPS)
    problem = random_problem(
        1, ((6, 5), (5, 5), (5, 4)), objectives=objectives, limits={TESTS: 9, TRIPS: 9}
    )
    monkeypatch.setattr("optim.merge.CAPACITY_MANY_COLUMNS", 12)
    outcome = search(problem)
    assert (outcome.exact, outcome.best_is_proven, outcome.tolerance > 0) == (False, True, True)
    cheapest = min(t[COST] for t in every_total(problem) if t[RISK] < problem.goal.risk)
    assert problem.total(outcome.best.scores)[0, COST] == cheapest
