"""The Pareto front of all combinations of options, without listing them.

Scores add over parts, so a combination that is dominated stays dominated whatever is added to
it. Each part is cut to its own front, and the fronts are merged one after another.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from objectives.ties import significant
from optim.pareto import MOST_SHADED_COLUMNS, Shadow, nondominated, thinned
from optim.stages import counted, stage
from pfdavg.arrays import Flags, Floats, Ints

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
#: The most combinations that one merge of two fronts may look at, with few columns and with many.
_MOST_PAIRS = 1_000_000_000, 30_000_000
#: The same for a front that cannot be complete anyway.
_MOST_ROUGH_PAIRS = 3_000_000, 2_000_000
_FIRST_TOLERANCE = 1e-3


class Merged(NamedTuple):
    """``choices`` has a row of each table for each design on the front."""

    choices: Ints
    #: 0 for a complete front. Else each design left out has one here within ``1 + tolerance``.
    tolerance: float


class _Sieve:
    """Keeps one front within a capacity. ``tolerance`` is what that has cost so far.

    It is a share of a whole design's scores, to which the other parts add at least ``others``.
    """

    def __init__(self, capacity: int, others: Floats) -> None:
        self._capacity, self._others = capacity, others
        self.tolerance = 0.0

    def keep(self, sums: Floats) -> Ints:
        rows = (
            thinned(sums + self._others, self.tolerance)
            if self.tolerance
            else nondominated(significant(sums, _DIGITS))
        )
        while len(rows) > self._capacity:
            rows = rows[self.coarser(sums[rows])]
        return rows

    def coarser(self, sums: Floats) -> Ints:
        # Each coarser grid joins whole cells of the last, so errors do not pile up.
        self.tolerance = (1 + self.tolerance) ** 2 - 1 or _FIRST_TOLERANCE
        return thinned(sums + self._others, self.tolerance)


class _Front(NamedTuple):
    """Some parts, merged. ``choices`` has a row of each one's own front, in order of merging."""

    choices: Ints
    sums: Floats
    others: Floats  #: the least that all other parts add
    factor: float = 1.0  #: what thinning has cost

    def thinned_by(self, sieve: _Sieve) -> "_Front":
        rows = sieve.coarser(self.sums)
        return self._replace(choices=self.choices[rows], sums=self.sums[rows])


def _within(pair: Sequence[_Front], most_pairs: int) -> list[_Front]:
    """Two fronts, thinned until they have no more combinations than this."""
    fronts, sieves = list(pair), [_Sieve(0, each.others) for each in pair]
    while len(fronts[0].sums) * len(fronts[1].sums) > most_pairs:
        # Errors add, so a grid is coarsened where that leaves out most for the least.
        gains = [
            np.log(len(front.sums)) / max(sieve.tolerance, _FIRST_TOLERANCE)
            for front, sieve in zip(fronts, sieves, strict=True)
        ]
        side = int(np.argmax(gains))
        fronts[side] = fronts[side].thinned_by(sieves[side])
    return [
        front._replace(factor=front.factor * (1 + sieve.tolerance))
        for front, sieve in zip(fronts, sieves, strict=True)
    ]


def _partners(first: Floats, second: Floats) -> Flags:
    """Which options of two parts are undominated together. No others meet on a complete front."""
    sums = significant((first[:, None] + second).reshape(-1, first.shape[1]), _DIGITS)
    flags = np.zeros(len(sums), bool)
    flags[nondominated(sums, with_equals=True)] = True
    return flags.reshape(len(first), -1)


def _admitted(partners: Sequence[Flags], choices: Ints) -> Flags:
    """For each row of ``choices``, the next part's options that are partners of all in it."""
    pairs = zip(partners, choices.T, strict=True)
    return np.asarray(np.logical_and.reduce([flags[own] for flags, own in pairs]))


def _merge_two(
    first: _Front,
    second: _Front,
    most: Floats,
    sieve: _Sieve,
    partners: Sequence[Flags],
    only_whole: bool,
) -> tuple[Ints, Ints] | None:
    """The pairs of rows whose sums are within ``most`` and on the front, in their given order.

    With ``only_whole``, it gives up as soon as the front has to be thinned.
    """
    width = len(second.sums)
    blocks = min(-(-len(first.sums) * width // _BLOCK), len(first.sums))
    pairs, sums = [np.empty(0, np.intp)], [first.sums[:0]]
    shadow, waiting = None, 0
    for start in counted("Merging fronts", range(blocks)) if blocks > 1 else range(blocks):
        # Each block is spread over the whole front, so the first few already shade most others.
        rows = np.arange(start, len(first.sums), blocks)
        if partners:
            places = np.flatnonzero(_admitted(partners, first.choices[rows]))
            block = first.sums[rows[places // width]] + second.sums[places % width]
        else:
            places = np.arange(len(rows) * width)
            block = (
                (first.sums[rows].T[:, :, None] + second.sums.T[:, None]).reshape(len(most), -1).T
            )
        alive = np.flatnonzero(~shadow.hides(block)) if shadow else np.arange(len(block))
        alive = alive[(block[alive] <= most).all(axis=1)]
        if blocks == 1:
            return np.divmod(places[alive[sieve.keep(block[alive])]], width)
        pairs.append(rows[places[alive] // width] * width + places[alive] % width)
        sums.append(block[alive])
        waiting += len(alive)
        if waiting > max(2 * len(sums[0]), _BLOCK // 2) or start == blocks - 1:
            every = np.concatenate(pairs)
            order = np.argsort(every, kind="stable")
            stacked = np.vstack(sums)[order]
            kept = sieve.keep(stacked)
            if sieve.tolerance and only_whole:
                return None
            pairs, sums, waiting = [every[order[kept]]], [stacked[kept]], 0
            shades = len(kept) and start < blocks - 1 and len(most) <= MOST_SHADED_COLUMNS
            shadow = Shadow(sums[0]) if shades else None
    return np.divmod(pairs[0], width)


def _joined(
    first: _Front,
    second: _Front,
    earlier: Sequence[Floats],
    most: Floats,
    others: Floats,
    capacity: int,
    rough: bool,
) -> _Front:
    """One more part merged in. ``earlier`` has the own front of each part within ``first``."""
    many, width = len(most) > 3, len(second.sums)
    pairs, partners = len(first.sums) * width, []
    repays = pairs > _BLOCK // 4 and 4 * sum(map(len, earlier)) < len(first.sums)
    if repays and first.factor == 1 and max(map(len, earlier)) * width < 8 * _BLOCK:
        partners = [_partners(each, second.sums) for each in earlier]
        sample = first.choices[:: -(-pairs // _BLOCK)]
        pairs = int(pairs * _admitted(partners, sample).mean())
    if pairs > (_MOST_ROUGH_PAIRS if rough or first.factor > 1 else _MOST_PAIRS)[many]:
        first, second = _within([first, second], _MOST_ROUGH_PAIRS[many])
        pairs, partners = 0, []
    sieve = _Sieve(capacity, others)
    found = _merge_two(first, second, most, sieve, partners, pairs > _MOST_ROUGH_PAIRS[many])
    if found is None:
        return _joined(first, second, earlier, most, others, capacity, rough=True)
    return _Front(
        np.hstack([first.choices[found[0]], second.choices[found[1]]]),
        first.sums[found[0]] + second.sums[found[1]],
        others,
        first.factor * second.factor * (1 + sieve.tolerance),
    )


def merge(
    tables: Sequence[Floats], bounds: Floats, capacity: int | None = None, rough: bool = False
) -> Merged:
    """The front of the sums of one row from each table, among sums within ``bounds``.

    Sums a rounding error above a bound are kept, for the caller to judge. A ``rough`` front is
    one that need not be complete, and is given far less work before it is thinned.
    """
    nothing = Merged(np.empty((0, len(tables)), np.intp), 0.0)
    if not all(len(table) for table in tables):
        return nothing
    least = np.array([table.min(axis=0) for table in tables])
    room = bounds * _SLACK - least.sum(axis=0)
    rows = []
    for table, own in zip(tables, least, strict=True):
        fitting = np.flatnonzero((table - own <= room).all(axis=1))
        rows.append(fitting[nondominated(significant(table[fitting], _DIGITS))])
    if not all(len(each) for each in rows):
        return nothing

    capacity = capacity or min(
        CAPACITY if len(bounds) <= 3 else CAPACITY_MANY_COLUMNS, _MOST_CHOICES // len(tables)
    )
    order = sorted(range(len(tables)), key=lambda part: len(rows[part]))
    least, fronts = least[order], [tables[part][rows[part]] for part in order]
    merged, *later = (
        _Front(np.arange(len(front))[:, None], front, others)
        for front, others in zip(fronts, least.sum(axis=0) - least, strict=True)
    )
    with stage("Merging the subsystems' fronts") as update:
        for done, added in enumerate(later, 1):
            update(done, len(fronts))
            most, others = room + least[: done + 1].sum(axis=0), least[done + 1 :].sum(axis=0)
            # Partners spare most of the last merge, but only if the one before it is whole.
            held = 2 * capacity if done == len(later) - 1 and len(bounds) > 3 else capacity
            merged = _joined(merged, added, fronts[:done], most, others, held, rough)
            if not len(merged.sums):
                return nothing._replace(tolerance=merged.factor - 1)
    choices = np.empty_like(merged.choices)
    for part, places in zip(order, merged.choices.T, strict=True):
        choices[:, part] = rows[part][places]
    return Merged(choices, merged.factor - 1)
