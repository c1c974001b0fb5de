"""Everything scored so far. Nothing is scored twice, and nothing scored is forgotten."""

from collections import deque
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from optim.cores import shared_out
from optim.journal import Journal
from optim.options import Options
from optim.problem import Problem
from pfdavg.arrays import Floats, Ints

#: Called with the work done and the work planned, both in designs scored.
Progress = Callable[[int, int], None]
#: The most whole designs scored between two reports of progress.
CHUNK = 2048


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


class _Batch(NamedTuple):
    """New points of one part, their rows in lots, and the scores of each lot that is finished."""

    options: Options
    points: Floats
    lots: list[Ints]
    scores: dict[int, Floats]

    def store(self) -> None:
        table = np.empty((len(self.points), self.scores[0].shape[1]))
        for lot, rows in enumerate(self.lots):
            table[rows] = self.scores.pop(lot)
        self.options.add(self.points, table)


def _scores(job: tuple[_Batch, int]) -> Floats:
    batch, lot = job
    return batch.options.score(batch.points.take(batch.lots[lot], axis=0))


class Archive:
    """An engine's only way to score, so the budget holds whatever the engine does.

    A result draws on every combination of the ``options``, whether or not an engine proposed it.
    """

    def __init__(
        self,
        problem: Problem,
        budget: int,
        progress: Progress | None = None,
        journal: Journal | None = None,
    ) -> None:
        self.problem = problem
        self.budget = budget
        #: Budget kept back from the present stage of a search for later ones.
        self.reserved = 0
        self.evaluated = 0
        self.options = [
            Options(len(p.axes), partial(journal.score, index, p.score) if journal else p.score)
            for index, p in enumerate(problem.parts)
        ]
        self._designs: dict[tuple[int, ...], None] = {}
        self._progress, self._journal = progress, journal

    @property
    def remaining(self) -> int:
        """How many more designs may be scored."""
        return max(self.budget - self.reserved - self.evaluated, 0)

    @property
    def complete(self) -> bool:
        """Whether every option of every part is scored, which accounts for every design."""
        pairs = zip(self.options, self.problem.parts, strict=True)
        return all(len(options) == part.size for options, part in pairs)

    @property
    def choices(self) -> Ints:
        """The whole designs scored, as a row of ``options`` for each part."""
        return np.array(list(self._designs), np.intp).reshape(-1, len(self.options))

    def admitted(self, part: int, level: float = 0) -> Ints:
        """The rows of a part's options that are not left out, and have at least this level."""
        scores, column = self.options[part].scores, self.problem.left_out
        kept = scores[:, self.problem.level] >= level
        if column is not None:
            kept &= scores[:, column] == scores[:, column].min(initial=1)
        return kept.nonzero()[0]

    def designs(self, choices: Ints) -> Designs:
        """The points and scores of the chosen options."""
        pairs = list(zip(self.options, choices.T, strict=True))
        return Designs(
            np.concatenate([options.points.take(rows, 0) for options, rows in pairs], axis=1),
            np.array([options.scores.take(rows, 0) for options, rows in pairs]),
        )

    def score_designs(self, points: Floats) -> Floats:
        """The totals of whole designs. Repeats are free. Stops short where the budget ends."""
        totals = []
        while len(points) and self.remaining:
            now, points = np.split(points, [min(self.remaining, CHUNK)])
            pairs = zip(self.options, self.problem.spans, strict=True)
            choices = np.column_stack([options.rows(now[:, span]) for options, span in pairs])
            before = len(self._designs)
            self._designs.update(dict.fromkeys(map(tuple, choices.tolist())))
            if self._journal:
                self._journal.note_designs(now)
            self._spend(len(self._designs) - before)
            totals.append(self.problem.total(self.designs(choices).scores))
        return np.vstack(totals) if totals else self.options[0].scores[:0]

    def score_options(self, *batches: tuple[int, Floats]) -> None:
        """Score options of parts, each new one counting as a design, until the budget ends.

        No two batches have an option in common. They are stored in order, whoever scores them.
        """
        unstored, room = deque[_Batch](), self.remaining
        for part, points in batches:
            options, in_lots = self.options[part], self.problem.parts[part].lots
            if len(new := options.new(points)[:room]):
                lots = in_lots(new) if in_lots and len(new) > 1 else [np.arange(len(new))]
                unstored.append(_Batch(options, new, lots, {}))
                room -= len(new)
        jobs = dict(enumerate((batch, lot) for batch in unstored for lot in range(len(batch.lots))))
        long = len(jobs) > len(unstored)  # some batch is more than one lot
        # A journal is written as each is scored, so by this process alone.
        in_turn = ({key: _scores(job)} for key, job in jobs.items())
        finished = in_turn if self._journal else shared_out(_scores, jobs, long=long)
        with closing(finished):
            for done in finished:
                for key, scores in done.items():
                    batch, lot = jobs[key]
                    batch.scores[lot] = scores
                while unstored and len(unstored[0].scores) == len(unstored[0].lots):
                    unstored.popleft().store()
                self._spend(sum(map(len, done.values())))

    def resume(self) -> None:
        """Take in the whole designs of an earlier run."""
        if self._journal and len(earlier := self._journal.designs()):
            self.score_designs(earlier)

    def _spend(self, count: int) -> None:
        self.evaluated += count
        if self._progress:
            self._progress(self.evaluated, self.budget)
