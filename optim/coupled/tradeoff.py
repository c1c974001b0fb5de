"""Cost against load: for one programme, and for several independent ones together."""

from collections.abc import Mapping, Sequence

import numpy as np

from objectives.ties import significant
from optim.coupled.highs import Clock
from optim.coupled.programme import Programme
from optim.coupled.rules import Item, Rule, cost_of, load_of
from pfdavg.arrays import Floats

_MOST_SOLVES = 9
_GAP = 1e-3


def corners(points: Floats) -> Floats:
    """The lower convex hull of rows of load and cost, from the least load to the least cost."""
    hull: list[list[float]] = []
    for x, y in points[np.lexsort(significant(points).T[::-1])].tolist():
        if hull and y >= hull[-1][1] * (1 - 1e-9):
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append([x, y])
    return np.array(hull).reshape(-1, 2)


def added(fronts: Sequence[Floats]) -> Floats:
    """The corners of the sums of one row from each front: their steps, the steepest first."""
    hulls = [corners(each) for each in fronts]
    steps = np.vstack([np.diff(each, axis=0) for each in hulls])
    steps = steps[np.argsort(np.arctan2(steps[:, 1], steps[:, 0]), kind="stable")]
    return np.asarray(np.cumsum(np.vstack([sum(each[0] for each in hulls), steps]), axis=0))


def front(items: Mapping[int, Item], rules: Sequence[Rule], clock: Clock) -> Floats:
    """A few corners, each the best choice at some price of load. Long gaps are filled first."""
    items = {number: Item(each.costs[:, :1], each.load) for number, each in items.items()}
    programme = Programme(items, rules, loaded=True)

    def best(of_cost: float, of_load: float) -> Floats:
        found = programme.solve(np.array([[of_cost, of_load]]), clock, gap=_GAP)
        choices = [found.choice] if found else []
        return np.array([[load_of(items, c), cost_of(items, c)] for c in choices]).reshape(-1, 2)

    if not len(points := best(1, 0)):
        return points
    # A trace of cost makes the least load come at its own least cost.
    points = corners(np.vstack([points, best(1e-4 / (points[0, 1] or 1), 1 / (points[0, 0] or 1))]))
    tried = set[tuple[float, float]]()
    for _ in range(_MOST_SOLVES - 2):
        steps = {(load, -cost) for load, cost in np.diff(points, axis=0).tolist()} - tried
        if not steps or clock.spent > clock.seconds:
            break
        tried.add(step := max(steps, key=lambda each: each[0] * each[1]))
        points = corners(np.vstack([points, best(*step)]))
    return points
