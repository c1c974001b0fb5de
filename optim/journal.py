"""A record of a search's scoring, from which a later run goes on. The caller keeps the entries."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pfdavg.arrays import Floats

#: ``{"part", "points", "scores"}`` for options, or ``{"designs"}``; lists of lists of numbers.
Entry = dict[str, Any]


class Journal:
    """Answers from ``earlier`` entries where it can, and hands each new entry to ``write``."""

    def __init__(self, earlier: Iterable[Entry], write: Callable[[Entry], None]) -> None:
        self._write = write
        self._scores: dict[tuple[float, ...], list[float]] = {}
        self._designs: dict[tuple[float, ...], None] = {}
        for entry in earlier:
            self._remember(entry)

    def _remember(self, entry: Entry) -> None:
        if "designs" in entry:
            self._designs.update(dict.fromkeys(map(tuple, entry["designs"])))
        else:
            keys = ((entry["part"], *point) for point in entry["points"])
            self._scores.update(zip(keys, entry["scores"], strict=True))

    def _add(self, entry: Entry) -> None:
        self._write(entry)
        self._remember(entry)

    def designs(self) -> Floats:
        """The whole designs scored so far, in order."""
        return np.array(list(self._designs), float)

    def note_designs(self, points: Floats) -> None:
        """Record those of these whole designs that are new."""
        if new := [point for point in points.tolist() if tuple(point) not in self._designs]:
            self._add({"designs": new})

    def score(self, part: int, compute: Callable[[Floats], Floats], points: Floats) -> Floats:
        """The scores of a part's options, computing and recording only the new ones."""
        keys = [(part, *point) for point in points.tolist()]
        if new := [row for row, key in enumerate(keys) if key not in self._scores]:
            scores = compute(points[new]).tolist()
            self._add({"part": part, "points": points[new].tolist(), "scores": scores})
        return np.array([self._scores[key] for key in keys])
