import itertools

import numpy as np
import pytest

from optim.chance import Chance, surest
from optim.search import search
from tests.optim.problems import COST, RISK, TESTS, random_problem

DRAWS = 200


@pytest.mark.parametrize("seed", range(30))
def test_the_surest_design_equals_brute_force(seed):
    problem = random_problem(seed, ((8,), (6,), (7,)), limits={TESTS: 16} if seed % 2 else {})
    outcome, rng = search(problem), np.random.default_rng(seed)
    tables = [options.scores for options in outcome.archive.options]
    # Each option has a spread of its own, so the plain risk is a poor guide.
    risks = [
        t[:, [RISK]] * rng.lognormal(0, rng.uniform(0, 2, (len(t), 1)), (len(t), DRAWS))
        for t in tables
    ]
    costs = []
    for rows in itertools.product(*(range(len(table)) for table in tables)):
        total = sum(table[row] for table, row in zip(tables, rows, strict=True))
        drawn = sum(each[row] for each, row in zip(risks, rows, strict=True))
        if (
            total[RISK] < 5e-3
            and total[TESTS] <= problem.limits.get(TESTS, 99)
            and np.mean(drawn < 5e-3) >= 0.9
        ):
            costs.append(total[COST])
    chance = Chance(
        0.9, DRAWS, lambda part, point, draws: risks[part][int(point[0]), draws], lambda *_: 1
    )
    found, proven = surest(outcome.archive, outcome.best, chance)
    assert proven
    assert problem.total(found.scores)[:, COST].tolist() == sorted(costs)[:1]
