"""From what was scored to what is reported: the front, the best design, the nearest miss."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from objectives.ties import significant
from optim.archive import Archive, Designs
from optim.merge import merge
from optim.pareto import nondominated
from optim.problem import Goal, Problem
from pfdavg.arrays import Flags, Floats, Ints


def order_by(scores: Floats, columns: Iterable[int]) -> Ints:
    """The rows from the lowest in the first column; later columns break ties."""
    return np.lexsort(significant(scores[:, list(columns)]).T[::-1])


class Selection:
    """Questions put to an archive. ``tolerance`` is above 0 once an answer had to be thinned.

    ``among`` flags the options of each part that an answer may draw on.
    """

    def __init__(
        self, archive: Archive, problem: Problem | None = None, among: Sequence[Flags] = ()
    ) -> None:
        self._archive = archive
        self._problem = problem or archive.problem
        self._among = among
        self.tolerance = 0.0

    def _candidates(self, columns: Iterable[int], level: float, risk: float = np.inf) -> Ints:
        """Designs that include the front over ``columns``, at this level and risk or better."""
        archive, problem = self._archive, self._problem
        if not archive.recombined:
            choices = archive.choices
            if problem.left_out is not None:
                count = archive.designs(choices).scores[..., problem.left_out].sum(axis=0)
                choices = choices[count == count.min()]
            for part, flags in enumerate(self._among):
                choices = choices[flags[choices[:, part]]]
            return choices
        # Whatever a limit or the grade will judge must be carried through the merge.
        carried = list(dict.fromkeys([*columns, problem.risk, *problem.limits]))
        bounds: Mapping[int, float] = {**problem.limits, problem.risk: risk}
        rows = [archive.admitted(part, level) for part in range(len(archive.options))]
        for part, flags in enumerate(self._among):
            rows[part] = rows[part][flags[rows[part]]]
        rows = [
            some[order_by(options.scores[some], problem.preference)]
            for some, options in zip(rows, archive.options, strict=True)
        ]
        merged = merge(
            [o.scores[some][:, carried] for some, o in zip(rows, archive.options, strict=True)],
            problem.room({column: bounds.get(column, np.inf) for column in carried}),
        )
        self.tolerance = max(self.tolerance, merged.tolerance)
        return np.column_stack([some[c] for some, c in zip(rows, merged.choices.T, strict=True)])

    def _allowed(self, choices: Ints) -> tuple[Designs, Floats]:
        designs = self._archive.designs(choices)
        # Of designs that tie on every score, the one with the earliest menu entries will stand.
        designs = designs.take(np.lexsort(designs.points.T[::-1]))
        totals = self._problem.total(designs.scores)
        rows = np.flatnonzero(self._problem.allowed(totals))
        return designs.take(rows), totals[rows]

    def _levels(self) -> list[int]:
        """The levels that whole designs can have, from the lowest."""
        each = [options.scores[:, self._problem.level] for options in self._archive.options]
        highest = min(levels.max() for levels in each)
        return [int(level) for level in np.unique(np.concatenate(each)) if level <= highest]

    def front(self) -> Designs:
        """The Pareto front, from the lowest risk. Of tied designs the safest stands."""
        problem = self._problem
        if self._archive.recombined:
            # Each level has its own merge, which needs only designs graded above the level below.
            levels = self._levels()
            risks = [np.inf] + [problem.bands[below] for below in levels[:-1]]
            pairs = zip(levels, risks, strict=True)
            choices = np.vstack([self._candidates(problem.objectives, *pair) for pair in pairs])
        else:
            choices = self._candidates(problem.objectives, 0)
        designs, totals = self._allowed(choices)
        order = order_by(totals, [problem.risk, *problem.preference])
        return designs.take(order[nondominated(problem.criteria(totals[order]))])

    def best(self) -> Designs:
        """The preferred design among those that meet the goal; empty if none does."""
        problem, goal = self._problem, self._problem.goal
        if goal is None:
            return self._archive.designs(self._archive.choices[:0])
        first = self.but()
        found = first._best(goal)
        if first.tolerance and len(found):
            # Thinning found a good design. Few can beat it, so a merge of those alone is whole.
            column = problem.preference[0]
            bound = float(problem.total(found.scores)[0, column])
            first = self.but(limits={**problem.limits, column: bound})
            again = first._best(goal)
            found = again if len(again) else found
        self.tolerance = max(self.tolerance, first.tolerance)
        return found

    def contenders(self, goal: Goal) -> Ints:
        """Options by part, for designs that include all that trade preference against risk."""
        return self._candidates(self._problem.preference, goal.level, goal.risk)

    def _best(self, goal: Goal) -> Designs:
        problem = self._problem
        designs, totals = self._allowed(self.contenders(goal))
        order = order_by(totals, [*problem.preference, problem.risk])
        return designs.take(order[problem.meets_goal(totals[order])][:1])

    def passing(self, columns: Sequence[int]) -> Floats:
        """These totals of the designs that meet the goal, where no other is lower in all."""
        problem, goal = self._problem, self._problem.goal
        assert goal is not None
        totals = self._allowed(self._candidates(columns, goal.level, goal.risk))[1]
        totals = totals[problem.meets_goal(totals)][:, columns]
        return totals[nondominated(significant(totals))]

    def safest(self, level: int = 0) -> Designs:
        """The design of lowest risk at this level or above; empty if there is none."""
        problem = self._problem
        designs, totals = self._allowed(self._candidates([], level))
        order = order_by(totals, [problem.risk, *problem.preference])
        return designs.take(order[totals[order, problem.level] >= level][:1])

    def steps(self, column: int, level: int) -> Designs:
        """Each design of this level or above with less risk than all with less of ``column``."""
        problem = self._problem
        designs, totals = self._allowed(self._candidates([column], level))
        order = order_by(totals, [column, problem.risk])
        order = order[totals[order, problem.level] >= level]
        risks = significant(totals[order, problem.risk])
        return designs.take(order[risks < np.minimum.accumulate(np.r_[np.inf, risks])[:-1]])

    def nearest(self) -> Designs:
        """The lowest risk at the goal's level, or else at the highest level within the limits."""
        wanted = self._problem.goal.level if self._problem.goal else 0
        for level in sorted({min(each, wanted) for each in self._levels()}, reverse=True):
            if len(found := self.safest(level)):
                break
        return found

    def but(self, **changes: Any) -> "Selection":
        """The same archive under other limits, another goal or another preference."""
        return Selection(self._archive, replace(self._problem, **changes), self._among)
