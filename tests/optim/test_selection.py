import moocore
import numpy as np
import pytest

from optim.bounding import clear_winner
from optim.merge import merge
from optim.pareto import in_order, nondominated, thinned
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


def by_moocore(points):
    """Every undominated row, from one plain call."""
    return np.flatnonzero(moocore.is_nondominated(points, keep_weakly=True))


@pytest.mark.parametrize("columns", [2, 3, 4, 7])
def test_filtering_in_slabs_and_sets_of_bits_equals_moocore(monkeypatch, columns):
    for name, size in {
        "_SLAB": 300,
        "_SAMPLE": 100,
        "_BITS": 100,
        "_BATCH": 70,
        "_FEW_POINTS": 10,
    }.items():
        monkeypatch.setattr(f"optim.pareto.{name}", size)
    rng = np.random.default_rng(columns)
    points = np.round(30 * rng.dirichlet(np.ones(columns), 2000) + rng.random((2000, 1)) * 3)
    points = np.vstack([points, points[:200]])
    every = by_moocore(points)
    firsts = every[np.unique(points[every], axis=0, return_index=True)[1]]
    assert nondominated(points, with_equals=True).tolist() == every.tolist()
    assert nondominated(points).tolist() == sorted(firsts)
    kept = points[thinned(points, 0.3)]
    assert (kept <= 1.3 * points[:, None]).all(axis=2).any(axis=1).all()


def curved_tables(columns, parts, size):
    """Nearly every option is undominated, and so are many sums. Their rounding makes ties."""
    rng = np.random.default_rng(columns)
    return [np.round(1 / (0.1 + rng.dirichlet(np.ones(columns), size)), 1) for _ in range(parts)]


def every_sum(tables):
    sums = tables[0]
    for table in tables[1:]:
        sums = (sums[:, None] + table).reshape(-1, table.shape[1])
    return np.round(sums, 9)


def sums_of(tables, merged):
    return np.round(sum(t[rows] for t, rows in zip(tables, merged.choices.T, strict=True)), 9)


@pytest.mark.parametrize("columns", [3, 4])
def test_pairing_only_partners_loses_no_design(monkeypatch, columns):
    monkeypatch.setattr("optim.merge._BLOCK", 200)
    tables = curved_tables(columns, parts=4, size=12)
    every, merged = every_sum(tables), merge(tables, np.full(columns, np.inf))
    assert merged.tolerance == 0
    expected = np.unique(every[by_moocore(every)], axis=0)
    assert sorted(sums_of(tables, merged).tolist()) == expected.tolist()


@pytest.mark.parametrize(("rough", "capacity"), [(True, None), (False, 60)])
def test_a_merge_past_its_work_limit_thins_within_its_stated_tolerance(
    monkeypatch, rough, capacity
):
    monkeypatch.setattr("optim.merge._BLOCK", 100)
    monkeypatch.setattr("optim.merge._MOST_ROUGH_PAIRS", (300, 300))
    tables = [table + 10 for table in curved_tables(3, parts=3, size=25)]
    merged = merge(tables, np.full(3, np.inf), capacity, rough)
    worst = (sums_of(tables, merged) / every_sum(tables)[:, None]).max(axis=2).min(axis=1).max()
    assert 0 < worst - 1 <= merged.tolerance < 1


@pytest.mark.parametrize("limits", [{}, {TRIPS: 11}, {COST: 7}])
@pytest.mark.parametrize("risk", [1e-5, 3e-4, 6e-4, 2e-3, 0.09])
@pytest.mark.parametrize("seed", range(4))
def test_narrowing_by_a_price_on_risk_keeps_the_best_design(monkeypatch, seed, risk, limits):
    monkeypatch.setattr("optim.selection._FEW_DESIGNS", 0)
    problem = random_problem(seed, ((4, 3), (9,), (2, 5)), limits=limits, goal=Goal(2, risk))
    outcome = search(problem)
    passing = sorted((t[COST], t[RISK]) for t in every_total(problem) if t[RISK] < risk)
    best = problem.total(outcome.best.scores)[:, [COST, RISK]]
    assert outcome.best_is_proven
    assert best.ravel().tolist() == pytest.approx(list(passing[0]) if passing else [])


@pytest.mark.parametrize("objectives", [(RISK, TESTS, COST), (TESTS,), (RISK,)])
def test_sifting_many_options_changes_no_answer(monkeypatch, objectives):
    problem = random_problem(0, ((20, 20), (4,)), objectives=objectives)
    plain = search(problem)
    expected = plain.front.points.tolist(), plain.best.points.tolist()
    monkeypatch.setattr("optim.selection._MANY_OPTIONS", 0)
    monkeypatch.setattr("optim.pareto._SAMPLE", 50)
    sifted = search(problem)
    assert (sifted.front.points.tolist(), sifted.best.points.tolist()) == expected


@pytest.mark.parametrize("values", [2, 300, 10**9])
def test_sorting_by_one_column_first_keeps_the_order_of_ties(values):
    points = np.random.default_rng(0).integers(0, values, (2000, 3)).astype(float)
    rows = points.tolist()
    assert in_order(points).tolist() == sorted(range(len(rows)), key=rows.__getitem__)


@pytest.mark.parametrize(
    ("second", "most", "winner"),
    [
        ([[1, 3], [2, 1]], 5.5, [0, 0]),
        ([[1, 3], [2, 1]], 4.5, [0, 1]),
        ([[1, 3], [2, 1]], 5, []),  # on the bound
        ([[1, 3], [1 + 1e-10, 1]], 9, []),  # tied
        ([[1, 3], [2, 1]], 1, []),  # none passes
    ],
)
def test_listing_names_a_winner_only_where_rounding_cannot_matter(second, most, winner):
    assert clear_winner([np.array([[1.0, 2], [5, 1]]), np.array(second)], most, 0) == winner
