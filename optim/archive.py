"""Everything scored so far. Nothing is scored twice, and nothing scored is forgotten."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optim.problem import Part, Problem
from pfdavg.arrays import Floats, Ints

#: Called with the work done and the work planned, both in designs scored.
Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Designs:
    """Whole designs: ``points`` has one row each; ``scores`` is indexed by part, design, column."""

    points: Floats
    scores: Floats

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Ints) -> "Designs":
        """The given rows."""
        return Designs(self.points[rows], self.scores[:, rows])


class Options:
    """The scored options of one part."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._rows: dict[bytes, int] = {}
        self._points = np.empty((0, len(part.axes)))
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

    def rows(self, points: Floats) -> Ints:
        """The row of each point, scoring those that are new."""
        keys = [point.tobytes() for point in points]
        new = {key: row for row, key in enumerate(keys) if key not in self._rows}
        if new:
            fresh = points[list(new.values())]
            self._append(fresh, self._part.score(fresh))
        return np.array([self._rows[key] for key in keys], np.intp)

    def _append(self, points: Floats, scores: Floats) -> None:
        start, stop = len(self), len(self) + len(points)
        if stop > len(self._points):
            room = max(stop, 2 * start)
            self._points = np.resize(self._points, (room, points.shape[1]))
            self._scores = np.resize(self._scores, (room, scores.shape[1]))
        self._points[start:stop], self._scores[start:stop] = points, scores
        self._rows.update((point.tobytes(), row) for row, point in enumerate(points, start))


class Archive:
    """An engine's only way to score, so the budget holds whatever the engine does."""

    def __init__(self, problem: Problem, budget: int, progress: Progress | None = None) -> None:
        self.problem = problem
        self.budget = budget
        self.evaluated = 0
        self.options = [Options(part) for part in problem.parts]
        #: Whether the result draws on every combination of the scored options.
        self.recombined = False
        self._designs: dict[tuple[int, ...], None] = {}
        self._progress = progress

    @property
    def remaining(self) -> int:
        """How many more designs may be scored."""
        return self.budget - self.evaluated

    @property
    def complete(self) -> bool:
        """Whether every design of the space is accounted for."""
        if self.recombined:
            pairs = zip(self.options, self.problem.parts, strict=True)
            return all(len(options) == part.size for options, part in pairs)
        return len(self._designs) == self.problem.size

    @property
    def choices(self) -> Ints:
        """The whole designs scored, as a row of ``options`` for each part."""
        return np.array(list(self._designs), np.intp).reshape(-1, len(self.options))

    def designs(self, choices: Ints) -> Designs:
        """The points and scores of the chosen options."""
        pairs = list(zip(self.options, choices.T, strict=True))
        return Designs(
            np.hstack([options.points[rows] for options, rows in pairs]),
            np.array([options.scores[rows] for options, rows in pairs]),
        )

    def score_designs(self, points: Floats) -> Floats:
        """The totals of whole designs. Repeats are free. Stops short where the budget ends."""
        totals = []
        while len(points) and self.remaining:
            now, points = np.split(points, [self.remaining])
            pairs = zip(self.options, self.problem.spans, strict=True)
            choices = np.column_stack([options.rows(now[:, span]) for options, span in pairs])
            before = len(self._designs)
            self._designs.update(dict.fromkeys(map(tuple, choices.tolist())))
            self._spend(len(self._designs) - before)
            totals.append(self.problem.total(self.designs(choices).scores))
        return np.vstack(totals) if totals else self.options[0].scores[:0]

    def score_options(self, part: int, points: Floats) -> Floats:
        """The scores of one part's options, each new one counting as a design."""
        self.recombined = True
        options = self.options[part]
        before = len(options)
        rows = options.rows(points[: self.remaining])
        self._spend(len(options) - before)
        return options.scores[rows]

    def _spend(self, count: int) -> None:
        self.evaluated += count
        if self._progress:
            self._progress(self.evaluated, self.budget)
