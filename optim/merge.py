"""The Pareto front of all combinations of options, without listing them.

Scores add over parts, so a combination that is dominated stays dominated whatever is added to
it. Each part is cut to its own front, and the fronts are merged one after another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from objectives.ties import significant
from optim.pareto import Shadow, nondominated, thinned
from pfdavg.arrays import Floats, Ints

#: Combinations formed at once.
_BLOCK = 60_000
#: Partial sums are compared more finely than final scores, to remove rounding noise alone.
_DIGITS = 12
_SLACK = 1 + 1e-8
#: The largest front carried from one merge to the next. Dominance is far dearer past 3 columns.
CAPACITY = 200_000
CAPACITY_MANY_COLUMNS = 40_000
#: A front's designs times their parts, which is what its memory grows with.
_MOST_CHOICES = 800_000
#: The most combinations that one merge of two fronts may look at.
_MOST_PAIRS = 1_000_000_000
_MOST_PAIRS_MANY_COLUMNS = 30_000_000
_FIRST_TOLERANCE = 1e-3


class Merged(NamedTuple):
    """``choices`` has a row of each table for each design on the front."""

    choices: Ints
    #: 0 for a complete front. Else each design left out has one here within ``1 + tolerance``.
    tolerance: float


class _Sieve:
    """Keeps one front within a capacity. ``tolerance`` is what that has cost so far."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.tolerance = 0.0

    def keep(self, sums: Floats) -> Ints:
        rows = (
            thinned(sums, self.tolerance)
            if self.tolerance
            else nondominated(significant(sums, _DIGITS))
        )
        while len(rows) > self._capacity:
            # Each coarser grid joins whole cells of the last, so errors do not pile up.
            self.tolerance = (1 + self.tolerance) ** 2 - 1 or _FIRST_TOLERANCE
            rows = rows[thinned(sums[rows], self.tolerance)]
        return rows


def _merge_two(first: Floats, second: Floats, most: Floats, sieve: _Sieve) -> tuple[Ints, Ints]:
    """The pairs of rows whose sums are within ``most`` and on the front, in their given order."""
    blocks = min(-(-len(first) * len(second) // _BLOCK), len(first))
    pairs, sums = [np.empty(0, np.intp)], [first[:0]]
    shadow, waiting = None, 0
    for start in range(blocks):
        # Each block is spread over the whole front, so the first few already shade most others.
        rows = np.arange(start, len(first), blocks)
        block = (first[rows].T[:, :, None] + second.T[:, None]).reshape(len(most), -1).T
        alive = np.flatnonzero(~shadow.hides(block)) if shadow else np.arange(len(block))
        alive = alive[(block[alive] <= most).all(axis=1)]
        pairs.append(rows[alive // len(second)] * len(second) + alive % len(second))
        sums.append(block[alive])
        waiting += len(alive)
        if waiting > max(2 * len(sums[0]), _BLOCK // 2) or start == blocks - 1:
            every = np.concatenate(pairs)
            order = np.argsort(every)
            stacked = np.vstack(sums)[order]
            kept = sieve.keep(stacked)
            pairs, sums, waiting = [every[order[kept]]], [stacked[kept]], 0
            shadow = Shadow(sums[0]) if len(kept) and start < blocks - 1 else None
    return np.divmod(pairs[0], len(second))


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

    few = len(bounds) <= 3
    capacity = capacity or min(
        CAPACITY if few else CAPACITY_MANY_COLUMNS, _MOST_CHOICES // len(tables)
    )
    most_pairs = _MOST_PAIRS if few else _MOST_PAIRS_MANY_COLUMNS
    order = sorted(range(len(tables)), key=lambda part: len(fronts[part]))
    choices, sums = fronts[order[0]][:, None], tables[order[0]][fronts[order[0]]]
    worst = 1.0
    for done, part in enumerate(order[1:], 2):
        options = tables[part][fronts[part]]
        if len(sums) * len(options) > most_pairs:
            sieve = _Sieve(max(most_pairs // len(options), 100))
            rows = sieve.keep(sums)
            choices, sums, worst = choices[rows], sums[rows], worst * (1 + sieve.tolerance)
        sieve = _Sieve(capacity)
        earlier, added = _merge_two(sums, options, room + least[order[:done]].sum(axis=0), sieve)
        choices = np.column_stack([choices[earlier], fronts[part][added]])
        sums, worst = sums[earlier] + options[added], worst * (1 + sieve.tolerance)
        if not len(sums):
            return nothing._replace(tolerance=worst - 1)
    return Merged(choices[:, np.argsort(order)], worst - 1)
