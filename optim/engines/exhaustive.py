"""Score every option of every part. Merging them accounts for every design."""

from collections.abc import Callable, Iterator, Sequence
from math import prod

import numpy as np

from optim.archive import Archive
from optim.engines.sampling import score_random
from optim.problem import Part, Problem
from pfdavg.arrays import Floats

_CHUNK = 4096


def option_count(problem: Problem) -> int:
    """How many scorings the whole space takes. A continuous axis counts as its grid."""
    return sum(prod(len(axis.grid) for axis in part.axes) for part in problem.parts)


def _batches(grids: Sequence[Floats]) -> Iterator[Floats]:
    shape = [len(grid) for grid in grids]
    for start in range(0, prod(shape), _CHUNK):
        indices = np.unravel_index(np.arange(start, min(start + _CHUNK, prod(shape))), shape)
        yield np.array([grid[i] for grid, i in zip(grids, indices, strict=True)]).T


def score_grids(archive: Archive, grids: Callable[[Part], Sequence[Floats]]) -> None:
    """Score every combination of each part's given coordinates."""
    parts = enumerate(archive.problem.parts)
    archive.score_options(*((i, each) for i, part in parts for each in _batches(grids(part))))


def explore(archive: Archive, seed: int) -> None:
    """Score everything or, where the budget is too small for that, a random sample."""
    needed = option_count(archive.problem)
    if needed > archive.remaining:
        score_random(archive, np.random.default_rng(seed), archive.remaining)
        return
    archive.budget = archive.evaluated + needed
    score_grids(archive, lambda part: [axis.grid for axis in part.axes])
