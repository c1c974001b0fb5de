"""Dominance. Every column is minimised."""

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints

_SHADOW_CELLS = 1_000_000


def nondominated(points: Floats) -> Ints:
    """The rows that no other dominates, in their given order. The first of equals stands."""
    if not np.isfinite(points).all():
        raise ValueError("a score is not a finite number")  # moocore would drop good rows
    if len(points) < 2:
        return np.arange(len(points))
    points = points[:, (points != points[0]).any(axis=0)]
    if points.shape[1] < 2:
        return np.array([points.sum(axis=1).argmin()])

    import moocore

    kept = np.flatnonzero(moocore.is_nondominated(points, keep_weakly=True))
    ranked = kept[np.lexsort(points[kept].T)]
    first = np.append(True, (points[ranked[1:]] != points[ranked[:-1]]).any(axis=1))
    return np.sort(ranked[first])


def thinned(points: Floats, tolerance: float) -> Ints:
    """Fewer rows, such that each one dropped has one kept within ``1 + tolerance`` of it.

    Scores must not be negative.
    """
    return nondominated(np.floor(np.log(np.maximum(points, 1e-300)) / np.log1p(tolerance)))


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
