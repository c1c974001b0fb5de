"""Rank each part's options by the best design that they make with the others' scored options.

The ranks only guide a search, so they come from fronts that are thinned for speed.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from optim.archive import Archive
from optim.merge import merge
from optim.problem import Goal
from pfdavg.arrays import Floats, Ints

#: The most sums of other parts that an option is tried with.
_CAPACITY = 64
#: The most of one part's options that go into those sums.
_OWN_CAPACITY = 256
#: The weight of each column of the preference, against the one before.
_TIE_BREAK = 1e-3


def _front(tables: Sequence[Floats], most: Floats, capacity: int = _CAPACITY) -> Floats:
    """A thinned front of the sums of a row from each table; within ``most``, if any is."""
    if not len(rows := merge(tables, most, capacity).choices):
        rows = merge(tables, np.full(len(most), np.inf), capacity).choices
    return np.asarray(np.sum([t[some] for t, some in zip(tables, rows.T, strict=True)], axis=0))


def _others(fronts: Sequence[Floats], most: Floats) -> list[Floats]:
    """For each front, that of the sums of all the others."""

    def add(first: Floats, second: Floats) -> Floats:
        return _front([first, second], most)

    if len(fronts) == 1:
        return [np.zeros((1, len(most)))]
    before, after = list(accumulate(fronts[:-1], add)), list(accumulate(fronts[:0:-1], add))[::-1]
    return [after[0], *map(add, before, after[1:]), before[-1]]


def ranked(archive: Archive, goal: Goal, penalty: float) -> Iterator[Ints]:
    """For each part, the rows of its admitted options from the most promising.

    A design 1 % over a bound is charged ``penalty`` per cent of the best one's price, so that near
    misses can rank high too.
    """
    problem = archive.problem
    bounds = {**problem.limits}
    bounds[problem.risk] = min(goal.risk, bounds.get(problem.risk, np.inf))
    weights = _TIE_BREAK ** np.arange(len(problem.preference))
    rows, tables = [], []
    for part, options in enumerate(archive.options):
        fit = archive.admitted(part, goal.level)
        rows.append(fit if len(fit) else archive.admitted(part))
        scores = options.scores[rows[-1]]
        prices = scores[:, problem.preference] @ weights
        tables.append(np.column_stack([prices, scores[:, list(bounds)]]))

    # Thinning is by ratio, so it is finer without what every design has to bear.
    least = np.sum([table.min(axis=0) for table in tables], axis=0)
    tables = [table - table.min(axis=0) for table in tables]
    room = problem.room(bounds)
    most, unit = np.r_[np.inf, room] - least, np.where(room > 0, room, 1)
    nothing = np.zeros((1, len(most)))  # only sums are thinned
    fronts = [_front([table, nothing], most, _OWN_CAPACITY) for table in tables]
    others = _others(fronts, most)
    whole = _front([fronts[0], others[0]], most)
    dearest = sum(table[:, 0].max() for table in tables)
    best = least[0] + whole[(whole <= most).all(axis=1), 0].min(initial=dearest)

    for some, table, rests in zip(rows, tables, others, strict=True):
        charged = np.full(len(some), np.inf)
        for rest in rests:
            over = (np.maximum(table[:, 1:] + rest[1:] - most[1:], 0) / unit).sum(axis=1)
            charged = np.minimum(charged, table[:, 0] + rest[0] + penalty * best * over)
        yield some[np.argsort(charged, kind="stable")]
