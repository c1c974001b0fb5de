"""Score every option of every part. Merging them accounts for every design."""

from collections.abc import Sequence
from math import prod

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import score_random
from optim.problem import Problem
from pfdavg.arrays import Floats

_CHUNK = 4096


def option_count(problem: Problem) -> int:
    """How many scorings the whole space takes. A continuous axis counts as its grid."""
    return sum(prod(len(axis.grid) for axis in part.axes) for part in problem.parts)


def score_grid(archive: Archive, part: int, grids: Sequence[Floats]) -> None:
    """Score every combination of the given coordinates for one part."""
    shape = [len(grid) for grid in grids]
    for start in range(0, prod(shape), _CHUNK):
        indices = np.unravel_index(np.arange(start, min(start + _CHUNK, prod(shape))), shape)
        points = np.column_stack([grid[i] for grid, i in zip(grids, indices, strict=True)])
        step = archive.problem.parts[part].at_once(points)
        for first in range(0, len(points), step):
            archive.score_options(part, points[first : first + step])


def explore(archive: Archive, seed: int) -> None:
    """Score everything or, where the budget is too small for that, a random sample."""
    needed = option_count(archive.problem)
    if needed > archive.remaining:
        score_random(archive, np.random.default_rng(seed), archive.remaining)
        return
    archive.budget = archive.evaluated + needed
    for index, part in enumerate(archive.problem.parts):
        score_grid(archive, index, [axis.grid for axis in part.axes])
