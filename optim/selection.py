"""From what was scored to what is reported: the front, the best design, the nearest miss."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np

from objectives.ties import significant
from optim.archive import Archive, Designs
from optim.bounding import clear_winner, shortlists
from optim.merge import merge
from optim.pareto import in_order, nondominated, nondominated_by_grade, unshaded
from optim.problem import Goal, Problem
from pfdavg.arrays import Flags, Floats, Ints

#: Up to this many designs, one merge of them all is quicker than narrowing them down first.
_FEW_DESIGNS = 1_000_000
#: Up to this many, listing them is quicker still.
_LISTED_DESIGNS = 20_000
#: Past this many, a part's options are sifted before they are sorted.
_MANY_OPTIONS = 50_000
#: Designs whose parts' scores are held at once, times the number of parts.
_BLOCK = 100_000


def order_by(scores: Floats, columns: Iterable[int]) -> Ints:
    """The rows from the lowest in the first column; later columns break ties."""
    return in_order(significant(scores[:, list(columns)]))


def totals_of(archive: Archive, problem: Problem, choices: Ints) -> Floats:
    """The scores of whole designs, given a row of each part's options for each."""
    step, tables = max(_BLOCK // len(archive.options), 1), [each.scores for each in archive.options]
    blocks = (choices[start : start + step].T for start in range(0, max(len(choices), 1), step))
    each = (np.array([t.take(r, 0) for t, r in zip(tables, rows, strict=True)]) for rows in blocks)
    return np.concatenate([problem.total(scores) for scores in each])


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
        # Whatever a limit or the grade will judge must be carried through the merge.
        carried = list(dict.fromkeys([*columns, problem.risk, *problem.limits]))
        bounds: Mapping[int, float] = {**problem.limits, problem.risk: risk}
        rows, tables = [], []
        for some, options in zip(self._rows(level), archive.options, strict=True):
            scores, kept = options.scores, some
            if len(some) > _MANY_OPTIONS:
                kept = some[unshaded(scores[:, carried].take(some, axis=0))]
            rows.append(kept[order_by(scores[kept], problem.preference)])
            tables.append(scores[rows[-1][:, None], carried])
        merged = merge(
            tables,
            problem.room({column: bounds.get(column, np.inf) for column in carried}),
            rough=bool(self.tolerance) or not archive.complete,
        )
        self.tolerance = max(self.tolerance, merged.tolerance)
        return np.column_stack([some[c] for some, c in zip(rows, merged.choices.T, strict=True)])

    def _rows(self, level: float) -> list[Ints]:
        """The options of each part that a design of this level may have."""
        rows = [self._archive.admitted(part, level) for part in range(len(self._archive.options))]
        for part, flags in enumerate(self._among):
            rows[part] = rows[part][flags[rows[part]]]
        return rows

    def _allowed(self, choices: Ints) -> tuple[Ints, Floats]:
        # Of designs that tie on every score, the one with the earliest menu entries will stand.
        order = np.arange(len(choices))
        for options, rows in zip(self._archive.options[::-1], choices.T[::-1], strict=True):
            order = order[np.lexsort(options.points[rows[order]].T[::-1])]
        choices = choices[order]
        totals = totals_of(self._archive, self._problem, choices)
        if not self._problem.limits:
            return choices, totals
        within = self._problem.allowed(totals)
        return choices[within], totals[within]

    def _levels(self) -> list[int]:
        """The levels that whole designs can have, from the lowest."""
        each = [options.scores[:, self._problem.level] for options in self._archive.options]
        highest = min(levels.max() for levels in each)
        return [
            int(level) for level in range(int(highest) + 1) if any(level in own for own in each)
        ]

    def front(self) -> Designs:
        """The Pareto front, from the lowest risk. Of tied designs the safest stands."""
        return self._archive.designs(self.front_choices())

    def front_choices(self, known: Callable[[], Sequence[Ints]] = tuple) -> Ints:
        """The same as options by part. A thinned front loses no ``known`` design to thinning."""
        problem = self._problem
        # Each level has its own merge, which needs only designs graded above the level below.
        levels = self._levels()
        risks = [np.inf] + [problem.bands[below] for below in levels[:-1]]
        pairs = zip(levels, risks, strict=True)
        choices = np.vstack([self._candidates(problem.objectives, *pair) for pair in pairs])
        choices, totals = self._allowed(np.vstack([choices, *(known() if self.tolerance else ())]))
        order = order_by(totals, [problem.risk, *problem.preference])
        scores, grades = significant(totals[:, problem.objectives]), problem.grade(totals)
        return choices[order[nondominated_by_grade(scores[order], grades[order])]]

    def best(self) -> Designs:
        """The preferred design among those that meet the goal; empty if none does."""
        return self._archive.designs(self.best_choices())

    def best_choices(self) -> Ints:
        """The same as options by part."""
        problem, goal = self._problem, self._problem.goal
        if goal is None:
            return np.empty((0, len(problem.parts)), np.intp)
        if winner := self._clear_winner(goal):
            return np.array([winner], np.intp)
        for first in self._narrowed(goal):
            if len(found := first._best(goal)):
                break
        if first.tolerance and len(found):
            # Thinning found a good design. Few can beat it, so a merge of those alone is whole.
            column = problem.preference[0]
            bound = float(totals_of(self._archive, problem, found)[0, column])
            first = first.but(limits={**problem.limits, column: bound})
            again = first._best(goal)
            found = again if len(again) else found
        self.tolerance = max(self.tolerance, first.tolerance)
        return found

    def _trade(self, goal: Goal) -> tuple[list[Ints], list[Floats]]:
        """The options that may meet the goal, and their first preference and their risk.

        Both are empty if a part has none, or if the preference is no plain sum.
        """
        problem, rows = self._problem, self._rows(goal.level)
        columns = [problem.preference[0], problem.risk]
        if columns[0] in problem.ceilings or not all(map(len, rows)):
            return [], []
        pairs = zip(self._archive.options, rows, strict=True)
        return rows, [options.scores[some[:, None], columns] for options, some in pairs]

    def _clear_winner(self, goal: Goal) -> list[int]:
        """The best design, where designs are few and none comes close to it."""
        problem = self._problem
        if problem.limits or prod(map(len, self._archive.options)) > _LISTED_DESIGNS:
            return []
        rows, tables = self._trade(goal)
        most = goal.risk - problem.overheads.get(problem.risk, 0.0)
        overhead = problem.overheads.get(problem.preference[0], 0.0)
        winner = clear_winner(tables, most, overhead) if rows else []
        return [some[place] for some, place in zip(rows, winner, strict=False)]

    def _narrowed(self, goal: Goal) -> Iterator["Selection"]:
        """Ever wider selections. The first to hold a design that meets the goal holds the best."""
        archive, problem = self._archive, self._problem
        column, options = problem.preference[0], archive.options
        many = len(options) > 1 and prod(map(len, options)) > _FEW_DESIGNS
        rows, tables = self._trade(goal) if many else ([], [])
        if rows:
            for cost, listed in shortlists(tables, problem.room({problem.risk: goal.risk})[0]):
                among = [np.zeros(len(each), bool) for each in options]
                for flags, some, kept in zip(among, rows, listed, strict=True):
                    flags[some[kept]] = True
                most = cost + problem.overheads.get(column, 0.0)
                if most < problem.limits.get(column, np.inf):
                    limits = {**problem.limits, column: most}
                    yield Selection(archive, replace(problem, limits=limits), among)
        yield Selection(archive, problem, self._among)

    def contenders(self, goal: Goal) -> Ints:
        """Options by part, for designs that include all that trade preference against risk."""
        return self._candidates(self._problem.preference, goal.level, goal.risk)

    def _best(self, goal: Goal) -> Ints:
        problem = self._problem
        choices, totals = self._allowed(self.contenders(goal))
        order = order_by(totals, [*problem.preference, problem.risk])
        return choices[order[problem.meets_goal(totals)[order]][:1]]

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
        choices, totals = self._allowed(self._candidates([], level))
        order = order_by(totals, [problem.risk, *problem.preference])
        return self._archive.designs(choices[order[totals[order, problem.level] >= level][:1]])

    def steps(self, column: int, level: int) -> Designs:
        """Each design of this level or above with less risk than all with less of ``column``."""
        problem = self._problem
        choices, totals = self._allowed(self._candidates([column], level))
        order = order_by(totals, [column, problem.risk])
        order = order[totals[order, problem.level] >= level]
        risks = significant(totals[order, problem.risk])
        lower = risks < np.minimum.accumulate(np.r_[np.inf, risks])[:-1]
        return self._archive.designs(choices[order[lower]])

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
