"""The scored options of one part."""

from collections.abc import Callable
from itertools import count, filterfalse
from typing import Any

import numpy as np

from pfdavg.arrays import Floats, Ints


def _keys(points: Floats) -> list[Any]:
    whole: Floats = np.ascontiguousarray(points, float).view(f"V{8 * points.shape[1]}")
    return whole.ravel().tolist()


def _grown(table: Floats, rows: int, columns: int) -> Floats:
    grown = np.empty((rows, columns))
    grown[: len(table)] = table.reshape(-1, columns)
    return grown


class Options:
    """Points and their scores, each scored once."""

    def __init__(self, axes: int, score: Callable[[Floats], Floats]) -> None:
        self.score = score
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

    def row_of(self, point: Floats) -> int | None:
        """None if it is not scored yet."""
        return self._rows.get(point.tobytes())

    def new(self, points: Floats) -> Floats:
        """Those of some points that are not scored yet, each once."""
        new = dict.fromkeys(filterfalse(self._rows.__contains__, _keys(points)))
        return np.frombuffer(bytearray().join(new)).reshape(len(new), points.shape[1])

    def rows(self, points: Floats) -> Ints:
        """The row of each point, scoring those that are new."""
        if len(new := self.new(points)):
            self.add(new, self.score(new))
        return np.fromiter(map(self._rows.__getitem__, _keys(points)), np.intp, len(points))

    def add(self, points: Floats, scores: Floats) -> None:
        """Take in new points."""
        start, stop = len(self), len(self) + len(points)
        if stop > len(self._points):
            room = max(stop, 2 * start)
            self._points = _grown(self.points, room, points.shape[1])
            self._scores = _grown(self.scores, room, scores.shape[1])
        self._points[start:stop], self._scores[start:stop] = points, scores
        self._rows.update(zip(_keys(points), count(start), strict=False))
