"""Random search problems, and their answers by brute force."""

import itertools

import numpy as np

from optim.problem import Goal, Menu, Part, Problem

RISK, TESTS, COST, TRIPS, LEVEL = range(5)
BANDS = (1e-1, 1e-2, 1e-3, 1e-4)


def random_problem(seed, shapes=((3, 2), (4,), (2, 3)), **changes):
    """Scores are small whole numbers, so that ties abound."""
    rng = np.random.default_rng(seed)

    def part(shape):
        table = rng.integers(1, 9, (*shape, 5)).astype(float)
        table[..., RISK] = 10 ** rng.uniform(-4.5, -2, shape)
        table[..., LEVEL] = rng.integers(2, 5, shape)
        return Part(tuple(map(Menu, shape)), lambda points: table[tuple(points.astype(int).T)])

    settings = {"objectives": (RISK, TESTS, COST), "preference": (COST,), "goal": Goal(2, 5e-3)}
    return Problem(
        tuple(map(part, shapes)), risk=RISK, level=LEVEL, bands=BANDS, **settings | changes
    )


def every_option(part):
    return part.score(np.array(list(itertools.product(*(axis.grid for axis in part.axes)))))


def every_total(problem, options=None):
    options = options or map(every_option, problem.parts)
    totals = [
        (*np.sum(rows, axis=0)[:LEVEL], min(row[LEVEL] for row in rows))
        for rows in itertools.product(*options)
    ]
    return [t for t in totals if all(t[column] <= most for column, most in problem.limits.items())]


def criteria(problem, total):
    grade = min(sum(total[RISK] < bound for bound in BANDS), total[LEVEL])
    return (*(round(float(total[column]), 13) for column in problem.objectives), -grade)


def undominated(points):
    return {
        a
        for a in points
        if not any(b != a and all(x <= y for x, y in zip(b, a, strict=True)) for b in points)
    }
