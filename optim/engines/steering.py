"""Spend the end of a heuristic's budget on the preferred design that meets the goal.

Each round varies the most promising options of every part, and scores the variants side by side
as whole designs.
"""

from collections.abc import Callable
from itertools import cycle

import numpy as np

from optim.archive import Archive
from optim.engines.promise import ranked
from optim.engines.sampling import score_random
from optim.options import Options
from optim.problem import Menu, Part
from pfdavg.arrays import Floats, Ints

Explore = Callable[[Archive, int], None]

#: Of the designs that an engine may score.
_SHARE = 0.4
_ROUNDS, _SMALLEST_ROUND = 20, 4
#: On near misses, by turns: a mild one can lead to better designs, or away from all that pass.
_PENALTIES = (1.0, 30.0)
#: Variants drawn for each one wanted, since many are scored already.
_SURPLUS = 8
#: How often a changed coordinate is that of another promising option, and not a step away.
_BORROWED = 0.3
#: The options whose adjacent ones are not left to chance, and get up to a third of a round.
_LEADERS = 3
#: A continuous axis is stepped along like a menu of this size.
_STEPS = 100


def _sizes(part: Part) -> Ints:
    return np.array([axis.size if isinstance(axis, Menu) else _STEPS for axis in part.axes])


def _moved(part: Part, points: Floats, steps: Floats) -> Floats:
    """The points, so many entries along each axis, but not past its ends."""
    triples = zip(part.axes, points.T, (steps / _sizes(part)).T, strict=True)
    moved = [axis.from_unit(np.clip(axis.to_unit(x) + step, 0, 1)) for axis, x, step in triples]
    return np.where(steps, np.column_stack(moved), points)


def _adjacent(part: Part, points: Floats) -> Floats:
    """All that lies one step from each point."""
    singles = np.kron(np.eye(len(part.axes)), [[1], [-1]])
    return _moved(part, points.repeat(len(singles), axis=0), np.tile(singles, (len(points), 1)))


def _mutants(part: Part, points: Floats, rng: "np.random.Generator", count: int) -> Floats:
    """Random changes to points, mostly small and to the first few. The rest escape local optima."""
    shape = count, len(part.axes)
    ranks = (len(points) + 1) ** (rng.random((2, count)) ** 2) - 1
    parents, donors = points[ranks.astype(int)]
    changed = rng.random(shape) < 1 / len(part.axes)
    changed[np.arange(count), rng.integers(len(part.axes), size=count)] = True
    borrowed = changed & (rng.random(shape) < _BORROWED)
    steps = rng.choice([-1, 1], shape) * np.floor(_sizes(part) ** rng.random(shape))
    return _moved(part, np.where(borrowed, donors, parents), steps * (changed & ~borrowed))


def _variants(
    part: Part, options: Options, order: Ints, rng: "np.random.Generator", count: int
) -> Floats:
    """``count`` points near the first rows of ``order``. As many as possible are new."""
    known = options.points[order]
    near = options.new(_adjacent(part, known[:_LEADERS]))[: count // 3]
    new = options.new(np.vstack([near, _mutants(part, known, rng, _SURPLUS * count)]))[:count]
    return np.vstack([new, known[:1].repeat(count - len(new), axis=0)])


def steered(explore: Explore) -> Explore:
    """The engine that runs ``explore`` and then, if there is a goal, steers towards it."""

    def both(archive: Archive, seed: int) -> None:
        goal, parts = archive.problem.goal, archive.problem.parts
        # Designs of an earlier run count, so that a resumed one divides its budget in the same way.
        share = int(_SHARE * (len(archive.choices) + archive.remaining)) if goal else 0
        archive.reserved += share
        if archive.remaining:
            explore(archive, seed)
        archive.reserved -= share
        rng = np.random.default_rng([seed, archive.evaluated])
        count = max(share // _ROUNDS, _SMALLEST_ROUND)
        penalties = cycle(_PENALTIES)
        while goal and archive.remaining and not archive.complete:
            before = archive.evaluated
            each = zip(parts, archive.options, ranked(archive, goal, next(penalties)), strict=True)
            archive.score_designs(np.hstack([_variants(*one, rng, count) for one in each]))
            score_random(archive, rng, count - (archive.evaluated - before))

    return both
