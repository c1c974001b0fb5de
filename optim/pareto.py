"""Dominance. Every column is minimised."""

import numpy as np
from numpy.typing import NDArray

from pfdavg.arrays import Flags, Floats, Ints

_SHADOW_CELLS, _SAMPLE = 1_000_000, 20_000
#: Past this, a shadow's cells are too coarse to hide much.
MOST_SHADED_COLUMNS = 5
#: Points in one call to moocore, which nothing can interrupt.
_SLAB = 100_000
#: Past three columns, moocore's time grows with the square of the points, and sets of bits win.
_FEW_POINTS = 500
_BITS, _BATCH = 2048, 1024


def in_order(points: Floats) -> Ints:
    """The rows from the lowest in the first column. Later columns break ties, then their places."""
    if len(points) < _FEW_POINTS or points.shape[1] < 2:
        return np.lexsort(points.T[::-1])
    # Sorting one column is many times quicker, and mostly leaves few ties.
    order = points[:, 0].argsort()
    first = points[:, 0].take(order)
    tied = np.append(False, ~(first[1:] > first[:-1]))
    tied[:-1] |= tied[1:]
    rows = np.sort(order[tied])
    order[tied] = rows[np.lexsort(points.take(rows, axis=0).T[::-1])]
    return order


def _unbeaten_in_one(rest: Floats) -> Flags:
    return np.append(True, rest[1:, 0] < np.minimum.accumulate(rest[:-1, 0]))


def _unbeaten_in_few(rest: Floats) -> Flags:
    import moocore

    flags, earlier = [], rest[:0]
    for start in range(0, len(rest), _SLAB):
        both = np.vstack([earlier, rest[start : start + _SLAB]])
        kept = moocore.is_nondominated(np.column_stack([np.arange(len(both)), both]))
        flags.append(kept[len(earlier) :])
        if start + _SLAB < len(rest):
            earlier = both[kept][nondominated(both[kept])]
    return np.concatenate(flags)


def _running_sets(order: Ints) -> NDArray[np.uint64]:
    """Row k has a bit set for each of the first k numbers in ``order``."""
    sets = np.zeros((len(order) + 1, -(-len(order) // 64)), np.uint64)
    sets[np.arange(1, len(sets)), order // 64] = np.uint64(1) << (order % 64).astype(np.uint64)
    return np.cumsum(sets, axis=0, out=sets)


def _survivors(ranks: Ints, waiting: Ints, reach: int) -> Ints:
    """Leading rows are set against the next ``reach`` rows at once, with a bit for each leader."""
    kept, size = [], ranks.max() + 1
    while len(waiting):
        leaders, near = ranks[:, waiting[:_BITS]], waiting[:reach]
        # For each column: how many leaders are no higher than each rank, and which those are.
        counts = [np.bincount(each, minlength=size).cumsum() for each in leaders]
        sets = [_running_sets(np.argsort(each)) for each in leaders]
        before, alive = _running_sets(np.arange(leaders.shape[1])), np.ones(len(waiting), bool)
        for start in range(0, len(near), _BATCH):
            rows = near[start : start + _BATCH]
            beaters = before.take(np.arange(start, start + len(rows)), axis=0, mode="clip")
            for rank, count, no_higher in zip(ranks, counts, sets, strict=True):
                beaters &= no_higher.take(count.take(rank.take(rows)), axis=0)
            alive[start : start + len(rows)] = np.bitwise_or.reduce(beaters, axis=1) == 0
        kept.append(waiting[:_BITS][alive[:_BITS]])
        waiting = waiting[_BITS:][alive[_BITS:]]
    return np.concatenate(kept)


def _unbeaten_in_many(rest: Floats) -> Flags:
    ranked = rest.dtype == np.uint16
    ranks = np.array(
        [each if ranked else np.unique(each, return_inverse=True)[1] for each in rest.T], np.intp
    )
    rows = np.arange(len(rest))
    if len(rows) > 8 * _BITS:
        rows = _survivors(ranks, rows, 2 * _BITS)  # most are beaten by a near neighbour
    flags = np.zeros(len(rest), bool)
    flags[_survivors(ranks, rows, len(rows))] = True
    return flags


def unshaded(points: Floats) -> Ints:
    """The rows that a sample's front does not plainly dominate. It spares a long sort.

    Scores must not be negative.
    """
    sample = points[:: len(points) // _SAMPLE + 1]
    varying = [index for index, column in enumerate(points.T) if (column != column[0]).any()]
    if not 0 < len(varying) <= MOST_SHADED_COLUMNS or not np.isfinite(points).all():
        return np.arange(len(points))
    # The margin keeps whatever a caller's rounding would tie with the front.
    shadow = Shadow(sample[nondominated(sample)][:, varying] * (1 + 1e-9))
    blocks = (points[start : start + _SLAB, varying] for start in range(0, len(points), _SLAB))
    return np.flatnonzero(~np.concatenate(list(map(shadow.hides, blocks))))


def nondominated(points: Floats, with_equals: bool = False) -> Ints:
    """The rows that no other dominates, in their given order.

    The first of equals stands for them all, unless ``with_equals``.
    """
    if not np.isfinite(points).all():
        raise ValueError("a score is not a finite number")  # moocore would drop good rows
    if len(points) < 2:
        return np.arange(len(points))
    if points.shape[1] != 2:
        varying = [column.min() < column.max() for column in points.T]
        points = points if all(varying) else points[:, varying]
    if points.shape[1] < 2:
        scores = points.sum(axis=1)
        return np.flatnonzero(scores == scores.min())[: None if with_equals else 1]

    if len(points) > 10 * _SAMPLE and points.shape[1] <= 3 and (points >= 0).all():
        order = unshaded(points)
        order = order[in_order(points[order])]
    else:
        order = in_order(points)
    # In this order, a row is out if an earlier one is no higher in any of the other columns.
    points = points.take(order, axis=0)
    rest = points[:, 1:]
    if rest.shape[1] == 1:
        kept = _unbeaten_in_one(rest)
    elif rest.shape[1] == 2 or len(rest) <= _FEW_POINTS:
        kept = _unbeaten_in_few(rest)
    else:
        kept = _unbeaten_in_many(rest)
    if with_equals:
        first = np.append(True, (points[1:] != points[:-1]).any(axis=1))
        kept = kept[first][first.cumsum() - 1]
    return np.sort(order[kept])


def nondominated_by_grade(points: Floats, grades: Ints) -> Ints:
    """The same with one more column, to maximise. It has few values, so each is taken in turn."""
    kept = np.empty(0, np.intp)
    for grade in sorted(set(grades.tolist()), reverse=True):
        own = np.flatnonzero(grades == grade)
        rivals = kept[(points.take(kept, 0) <= points.take(own, 0).max(axis=0)).all(axis=1)]
        rows = np.append(rivals, own)
        rows = rows[nondominated(points.take(rows, 0))]
        kept = np.append(kept, rows[grades[rows] == grade])
    return np.sort(kept)


def thinned(points: Floats, tolerance: float) -> Ints:
    """Fewer rows, such that each one dropped has one kept within ``1 + tolerance`` of it.

    Scores must not be negative.
    """
    cells = np.floor(np.log(np.maximum(points, 1e-300)) / np.log1p(tolerance))
    lowest = cells.min(axis=0, where=points > 0, initial=cells.max(initial=0))
    cells = np.maximum(cells - (lowest - 1), 0)
    # Small whole numbers sort several times faster.
    return nondominated(cells.astype(np.uint16) if cells.max(initial=0) < 2**16 else cells)


class Shadow:
    """A quick test that catches most points that a front dominates, and never any other.

    All columns but the last are cut into cells. Each cell holds the lowest last score of the
    front's points in cells strictly before it in every column.
    """

    def __init__(self, front: Floats) -> None:
        axes = front.shape[1] - 1
        steps = int(min(_SHADOW_CELLS, 64 * len(front)) ** (1 / max(axes, 1)))
        logs = np.log(np.maximum(front[:, :-1], 1e-300))
        self._steps, self._low = max(steps, 2), logs.min(axis=0)
        self._scale = (self._steps - 1) / np.maximum(logs.max(axis=0) - self._low, 1e-6)
        self._lowest = np.full((self._steps + 2,) * axes, np.inf)
        np.minimum.at(self._lowest.reshape(-1), self._cells(front, shift=1), front[:, -1])
        for axis in range(axes):
            np.minimum.accumulate(self._lowest, axis=axis, out=self._lowest)

    def _cells(self, points: Floats, shift: int = 0) -> Ints:
        flat = np.zeros(len(points), np.intp)
        for column, low, scale in zip(points.T[:-1], self._low, self._scale, strict=True):
            cell = np.clip((np.log(np.maximum(column, 1e-300)) - low) * scale, 0, self._steps)
            flat = flat * (self._steps + 2) + cell.astype(np.intp) + shift
        return flat

    def hides(self, points: Floats) -> Flags:
        """Which points are certainly dominated."""
        return np.asarray(self._lowest.reshape(-1)[self._cells(points)] < points[:, -1])
