"""The scored options of one part."""

from collections.abc import Callable

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints


class Options:
    """Points and their scores, each scored once."""

    def __init__(self, axes: int, score: Callable[[Floats], Floats]) -> None:
        self._score = score
        self._rows: dict[bytes, int] = {}
        self._points = np.empty((0, axes))
        self._scores = np.empty((0, 0))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def points(self) -> Floats:
        """One row an option."""
        return self._points[: len(self)]

    @property
    def scores(self) -> Floats:
        """One row an option."""
        return self._scores[: len(self)]

    def has(self, points: Floats) -> Flags:
        """Which points are scored already."""
        return np.array([point.tobytes() in self._rows for point in points], bool)

    def rows(self, points: Floats) -> Ints:
        """The row of each point, scoring those that are new."""
        keys = [point.tobytes() for point in points]
        new = {key: row for row, key in enumerate(keys) if key not in self._rows}
        if new:
            fresh = points[list(new.values())]
            self._append(fresh, self._score(fresh))
        return np.array([self._rows[key] for key in keys], np.intp)

    def _append(self, points: Floats, scores: Floats) -> None:
        start, stop = len(self), len(self) + len(points)
        if stop > len(self._points):
            room = max(stop, 2 * start)
            self._points = np.resize(self._points, (room, points.shape[1]))
            self._scores = np.resize(self._scores, (room, scores.shape[1]))
        self._points[start:stop], self._scores[start:stop] = points, scores
        self._rows.update((point.tobytes(), row) for row, point in enumerate(points, start))
