"""Choose a few points that cover a front evenly."""

from collections.abc import Iterable
from heapq import heappop, heappush

import numpy as np

from pfdavg.arrays import Floats, Ints


def _scaled(scores: Floats) -> Floats:
    """Each column from 0 to 1 on a log scale, on which 0 is half of the lowest other score."""
    least = scores.min(axis=0, where=scores > 0, initial=max(scores.max(), 1))
    logs = np.log(np.maximum(scores, least / 2))
    return np.asarray((logs - logs.min(axis=0)) / np.maximum(np.ptp(logs, axis=0), 1e-12))


def spread(scores: Floats, count: int, pinned: Iterable[int] = ()) -> Ints:
    """``count`` rows, in their given order. All of ``pinned`` are kept, even if they are more.

    The lowest in each column come next. Then the widest box of points is halved, again and
    again, and each box that holds none of those gives the point nearest to its middle.
    """
    if count >= len(scores):
        return np.arange(len(scores))
    points, chosen = _scaled(scores), np.zeros(len(scores), bool)
    chosen[list(pinned)] = True
    for row in scores.argmin(axis=0):
        chosen[row] |= chosen.sum() < count
    boxes: list[tuple[float, int, int, Floats, Ints]] = []

    def add(rows: Ints) -> bool:
        """Keep a box, and say whether it will give a point."""
        inside = points[rows]
        low, high = inside.min(axis=0), inside.max(axis=0)
        axis = int((high - low).argmax())
        width = high[axis] - low[axis] if len(rows) > 1 else -1.0
        heappush(boxes, (-width, int(rows[0]), axis, (low + high) / 2, rows))
        return not chosen[rows].any()

    found = chosen.sum() + add(np.arange(len(scores)))
    while found < count:
        _, _, axis, middle, rows = heappop(boxes)
        lower = points[rows, axis] < middle[axis]
        lower[0] |= not lower.any()  # equal points
        found += add(rows[lower]) + add(rows[~lower]) - (not chosen[rows].any())
    for *_, middle, rows in boxes:
        if not chosen[rows].any():
            chosen[rows[np.square(points[rows] - middle).sum(axis=1).argmin()]] = True
    return np.flatnonzero(chosen)
