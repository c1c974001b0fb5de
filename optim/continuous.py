"""Search a space with continuous axes, in four stages that all feed one archive.

1. Score a grid of anchors, whose exact front the result can then never be worse than.
2. Run a heuristic engine from that front.
3. Try the neighbours of the options on each part's own front, until none is new.
4. Polish the best design with scipy.

Every option from every stage is recombined with every other.
"""

from bisect import bisect_right
from collections.abc import Sequence
from math import prod

import numpy as np

from objectives.ties import significant
from optim.archive import Archive
from optim.engines import Engine
from optim.engines.exhaustive import score_grids
from optim.pareto import nondominated
from optim.problem import Menu, Part, Range
from optim.selection import Selection
from optim.stages import counted
from pfdavg.arrays import Floats

DEFAULT_BUDGET = 30_000
#: Shares of the budget. The neighbours have whatever the other stages leave.
_GRID, _ENGINE, _POLISH = 0.55, 0.1, 0.03
_POLISH_STEP = 0.02
_POLISH_TRIALS = 60


def _grids(part: Part, anchors: int) -> list[Floats]:
    return [axis.grid if isinstance(axis, Menu) else axis.grid[:anchors] for axis in part.axes]


def _score_anchors(archive: Archive) -> None:
    """The finest grid that its share of the budget covers, if there is one."""
    parts = archive.problem.parts
    most = max(len(axis.grid) for axis in archive.problem.axes)
    anchors = bisect_right(
        range(1, most + 1),
        _GRID * archive.budget,
        key=lambda count: sum(prod(map(len, _grids(part, count))) for part in parts),
    )
    if anchors:
        score_grids(archive, lambda part: _grids(part, anchors))


def _try_neighbours(archive: Archive, columns: Sequence[int], risk: float) -> None:
    """Pareto local search in each part, over ``columns``, among options below ``risk``."""
    problem = archive.problem
    columns = list(dict.fromkeys([*columns, problem.risk, *problem.limits]))
    expanded = [set[int]() for _ in problem.parts]
    before = -1
    while archive.remaining and archive.evaluated > before:
        before = archive.evaluated
        for index, (part, options) in enumerate(zip(problem.parts, archive.options, strict=True)):
            rows = archive.admitted(index)
            rows = rows[options.scores[rows, problem.risk] < risk]
            scores = options.scores[rows]
            criteria = np.column_stack([significant(scores[:, columns]), -scores[:, problem.level]])
            new = sorted(set(rows[nondominated(criteria)].tolist()) - expanded[index])
            expanded[index].update(new)
            if new and part.neighbours:
                archive.score_options((index, part.neighbours(options.points[new])))


def _polish(archive: Archive, index: int) -> None:
    """Move one part of the best design along its continuous axes, while it meets the goal."""
    from scipy.optimize import minimize

    problem, options = archive.problem, archive.options[index]
    free = [(i, a) for i, a in enumerate(problem.parts[index].axes) if isinstance(a, Range)]
    if not (free and archive.remaining and len(best := Selection(archive).best())):
        return
    point, scores = best.points[:, problem.spans[index]].copy(), best.scores.copy()
    scale = problem.total(scores)[0]

    def merit(unit: Floats) -> float:
        for (column, axis), value in zip(free, unit, strict=True):
            point[0, column] = axis.from_unit(value)
        archive.score_options((index, point))
        if options.row_of(point[0]) is None:
            return 1e9  # the budget has ended
        row = options.rows(point)
        scores[index] = options.scores[row]
        total = problem.total(scores)
        relative = total[0] / np.where(scale > 0, scale, 1)
        passes = problem.meets_goal(total)[0] and problem.allowed(total)[0]
        passes &= row[0] in archive.admitted(index)
        # Test counts are flat between their steps, so risk breaks the tie and shows the way.
        return float(relative[problem.preference[0]] + 1e-6 * relative[problem.risk] + 10 * ~passes)

    start = np.clip([axis.to_unit(point[0, column]) for column, axis in free], 0, 1)
    inward = np.where(start > 0.5, -_POLISH_STEP, _POLISH_STEP)
    simplex = np.vstack([start, start + np.diag(inward)])
    minimize(
        merit,
        start,
        method="Nelder-Mead",
        bounds=[(0, 1)] * len(free),
        options={"initial_simplex": simplex, "maxfev": _POLISH_TRIALS * len(free), "xatol": 1e-6},
    )


def explore(archive: Archive, engine: Engine, seed: int, capped: bool) -> None:
    """Run the four stages. If ``capped``, the engine gets no more than its own default budget."""
    problem = archive.problem
    _score_anchors(archive)

    polish = int(_POLISH * archive.budget)
    share = max(1, int(_ENGINE * archive.budget)) if archive.evaluated else archive.budget - polish
    share = min(share, engine.default_budget) if capped else share
    archive.reserved = archive.budget - archive.evaluated - share
    archive.resume()
    engine.explore(archive, seed)

    archive.reserved = polish
    if problem.goal:
        _try_neighbours(archive, problem.preference, problem.goal.risk)
    _try_neighbours(archive, problem.objectives, np.inf)

    archive.reserved = 0
    for index in counted("Polishing the best design", range(len(problem.parts))):
        _polish(archive, index)
