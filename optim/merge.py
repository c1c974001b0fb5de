"""The Pareto front of all combinations of options, without listing them.

Scores add over parts, so a combination that is dominated stays dominated whatever is added to
it. Each part is cut to its own front, and the fronts are merged one after another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from objectives.ties import significant
from optim.pareto import nondominated, thinned
from pfdavg.arrays import Floats, Ints

#: Combinations held at once.
_BLOCK = 250_000
#: Partial sums are compared more finely than final scores, to remove rounding noise alone.
_DIGITS = 12
_SLACK = 1 + 1e-8
#: The largest front carried from one merge to the next. Dominance is far dearer past 3 columns.
_CAPACITY = 200_000
_CAPACITY_MANY_COLUMNS = 30_000
_FIRST_TOLERANCE = 1e-4


class Merged(NamedTuple):
    """``choices`` has a row of each table for each design on the front."""

    choices: Ints
    #: 0 for a complete front. Else each design left out has one here within ``1 + tolerance``.
    tolerance: float


class _Sieve:
    """Keeps fronts within a capacity, and adds up the tolerance that this costs."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._step = _FIRST_TOLERANCE
        self._this_stage = 0.0
        self._earlier_stages = 1.0

    @property
    def tolerance(self) -> float:
        return self._earlier_stages * (1 + self._this_stage) - 1

    def next_stage(self) -> None:
        self._earlier_stages, self._this_stage = 1 + self.tolerance, 0.0

    def keep(self, sums: Floats) -> Ints:
        if not self._this_stage:
            rows = nondominated(significant(sums, _DIGITS))
            if len(rows) <= self._capacity:
                return rows
        else:
            rows = np.arange(len(sums))
        # Each coarser grid joins whole cells of the last, so within a stage errors do not pile up.
        while len(rows := rows[thinned(sums[rows], self._step)]) > self._capacity:
            self._step = (1 + self._step) ** 2 - 1
        self._this_stage = self._step
        return rows


def merge(tables: Sequence[Floats], bounds: Floats, capacity: int | None = None) -> Merged:
    """The front of the sums of one row from each table, among sums within ``bounds``.

    Sums a rounding error above a bound are kept, for the caller to judge.
    """
    nothing = Merged(np.empty((0, len(tables)), np.intp), 0.0)
    if not all(len(table) for table in tables):
        return nothing
    least = np.array([table.min(axis=0) for table in tables])
    room = bounds * _SLACK - least.sum(axis=0)
    fronts = []
    for table, own in zip(tables, least, strict=True):
        rows = np.flatnonzero((table - own <= room).all(axis=1))
        fronts.append(rows[nondominated(significant(table[rows], _DIGITS))])
    if not all(len(front) for front in fronts):
        return nothing

    sieve = _Sieve(capacity or (_CAPACITY if len(bounds) <= 3 else _CAPACITY_MANY_COLUMNS))
    order = sorted(range(len(tables)), key=lambda part: len(fronts[part]))
    choices, sums = fronts[order[0]][:, None], tables[order[0]][fronts[order[0]]]
    for done, part in enumerate(order[1:], 2):
        options = tables[part][fronts[part]]
        most = room + least[order[:done]].sum(axis=0)
        pairs, kept = np.empty(0, np.intp), sums[:0]
        step = max(1, _BLOCK // len(options))
        for start in range(0, len(sums), step):
            block = (sums[start : start + step, None] + options).reshape(-1, len(bounds))
            within = np.flatnonzero((block <= most).all(axis=1))
            pairs = np.append(pairs, start * len(options) + within)
            kept = np.vstack([kept, block[within]])
            rows = sieve.keep(kept)
            pairs, kept = pairs[rows], kept[rows]
        sieve.next_stage()
        earlier, added = np.divmod(pairs, len(options))
        choices, sums = np.column_stack([choices[earlier], fronts[part][added]]), kept
        if not len(sums):
            return nothing._replace(tolerance=sieve.tolerance)
    return Merged(choices[:, np.argsort(order)], sieve.tolerance)
