"""Dominance. Every column is minimised."""

import numpy as np

from pfdavg.arrays import Floats, Ints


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


def thinned(points: Floats, tolerance: float, protect: int | None = None) -> Ints:
    """Fewer rows, such that each one dropped has one kept within ``1 + tolerance`` of it.

    Scores must not be negative. Column ``protect`` is given no tolerance at all.
    """
    cells = np.floor(np.log(np.maximum(points, 1e-300)) / np.log1p(tolerance))
    if protect is not None:
        cells[:, protect] = points[:, protect]
    return nondominated(cells)
