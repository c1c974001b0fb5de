"""What the sampling engines share."""

import numpy as np

from optim.archive import CHUNK, Archive
from optim.problem import Problem
from optim.selection import Selection
from pfdavg.arrays import Floats


class EngineError(ValueError):
    """A user's algorithm cannot search this problem. The message is a clause that says why."""


def score_random(archive: Archive, rng: "np.random.Generator", count: int) -> None:
    """Score ``count`` more designs, drawn at random, or as many as are left."""
    stop = archive.evaluated + min(count, archive.remaining)
    while archive.evaluated < stop and not archive.complete:
        unit = rng.random((min(stop - archive.evaluated, CHUNK), len(archive.problem.axes)))
        archive.score_designs(archive.problem.from_unit(unit))


def starting_designs(archive: Archive, count: int) -> Floats:
    """Up to ``count`` designs spread along the front so far, to go on from."""
    if not archive.evaluated:
        return np.empty((0, len(archive.problem.axes)))
    selection = Selection(archive)
    front = selection.front().points
    spread = np.linspace(0, len(front) - 1, min(count - 1, len(front))).astype(int)
    return np.unique(np.vstack([selection.best().points, front[spread]]), axis=0)


def _guiding_columns(problem: Problem) -> list[int]:
    """The objectives, and what the best design is chosen by where they leave it out."""
    columns = list(problem.objectives)
    if problem.goal and problem.preference[0] not in columns:
        columns.append(problem.preference[0])
    return columns


def guidance(problem: Problem, totals: Floats, width: int | None = None) -> Floats:
    """What a heuristic minimises: probabilities on a log scale, then the grade.

    ``width`` keeps the first so many columns. A lone one is what the best design is chosen by.
    """
    columns = [problem.preference[0]] if width == 1 and problem.goal else _guiding_columns(problem)
    values = totals[:, columns]
    logarithmic = [index for index, column in enumerate(columns) if column in problem.ceilings]
    values[:, logarithmic] = np.log10(np.maximum(values[:, logarithmic], 1e-300))
    return np.column_stack([values, -problem.grade(totals)])[:, :width]


def constraints(problem: Problem, totals: Floats, width: int | None = None) -> Floats:
    """What must not be above 0: the limits, options left out and, with one objective, the goal."""
    columns = list(problem.excess(totals).T)
    if problem.left_out is not None:
        columns.append(totals[:, problem.left_out])
    if width == 1 and problem.goal:
        over = np.maximum(totals[:, problem.risk] / problem.goal.risk - 1, 0)
        columns.append(over + np.maximum(problem.goal.level - totals[:, problem.level], 0))
    return np.reshape(columns, (len(columns), len(totals))).T


def guidance_size(problem: Problem) -> int:
    """How many columns ``guidance`` has."""
    return len(_guiding_columns(problem)) + 1
