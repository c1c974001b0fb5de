"""A subsystem's plans as points, with an axis for the voting and each open decision.

They depend on its menus alone, which a plant's functions mostly share.
"""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from math import prod

import numpy as np

from pfdavg.arrays import Floats, Ints
from pfdavg.batch import NEVER, Schedules
from sifopt.study.decisions import Choices
from sifopt.study.study import Plan, Subsystem
from sifopt.study.values import Span

#: The decisions that are the rows of a table of schedules.
_TABLE = ("proof_test_interval", "partial_test_interval", "overhaul_interval", "staggered")
#: Up to this many options, overhead is most of what scoring them takes.
_FEW = 200

#: The decisions on the hardware, the rows that have them, and those rows' schedules.
Build = tuple[Plan, Ints, Schedules]


class Coordinates:
    """From points to plans, and back."""

    def __init__(self, decisions: Iterable[tuple[str, Choices]], build_keys: Iterable[str]) -> None:
        self._decisions = dict(decisions)
        self._menus = {k: each for k, each in self._decisions.items() if not isinstance(each, Span)}
        self._first = {key: each[0] for key, each in self._menus.items()}
        self._build_keys = list(build_keys)
        self.axes = {
            key: choices
            for key, choices in self._decisions.items()
            if key == "voting" or isinstance(choices, Span) or len(choices) > 1
        }

    def plans(self, points: Floats) -> list[Plan]:
        """Tests that are given by a count are not placed yet."""
        columns = [
            column if isinstance(choices, Span) else [choices[int(index)] for index in column]
            for choices, column in zip(self.axes.values(), points.T.tolist(), strict=True)
        ]
        rows = zip(*columns, strict=True)
        return [self._first | dict(zip(self.axes, row, strict=True)) for row in rows]

    def points(self, plans: Iterable[Plan]) -> Floats:
        """One row a plan."""
        axes = self.axes.items()
        rows = [[p[k] if isinstance(c, Span) else c.index(p[k]) for k, c in axes] for p in plans]
        return np.array(rows, float)

    def lists(self, plan: Plan) -> bool:
        """Whether every decision has a menu, and the plan is on them all."""
        return all(plan[key] in self._menus.get(key, ()) for key in self._decisions)

    @cached_property
    def _grid(self) -> Floats:
        """Every point, in the order of an exhaustive search; none unless they are few."""
        shape = [0 if isinstance(each, Span) else len(each) for each in self.axes.values()]
        if not 0 < prod(shape) <= _FEW:
            return np.empty((0, len(shape)))
        return np.indices(shape, float).reshape(len(shape), -1).T.copy()

    @cached_property
    def few_builds(self) -> list[Build]:
        """``builds`` of every point, if they are few."""
        return self._builds(self._grid) if len(self._grid) else []

    def builds(self, points: Floats) -> list[Build]:
        """For plans whose schedules are even. The result is never to be changed."""
        whole = len(points) == len(self._grid) and points.tobytes() == self._grid.tobytes()
        return self.few_builds if whole else self._builds(points)

    @cached_property
    def _values(self) -> dict[str, Floats]:
        """The values open to each row of a table of schedules, unless they are a range."""
        return {
            key: np.array([NEVER if each is None else each for each in self._menus[key]], float)
            for key in _TABLE
            if key in self._menus
        }

    def _builds(self, points: Floats) -> list[Build]:
        columns, table = dict(zip(self.axes, points.T, strict=True)), np.empty((4, len(points)))
        for row, key in zip(table, _TABLE, strict=True):
            if key in self._menus:
                row[:] = self._values[key][columns[key].astype(np.intp) if key in columns else 0]
            else:
                row[:] = columns[key]
        numbers, found = np.zeros(len(points)), list[Build]()
        for key in filter(columns.__contains__, self._build_keys):
            numbers = numbers * len(self._menus[key]) + columns[key]
        for number in sorted(set(numbers.tolist())):
            rows = (numbers == number).nonzero()[0]
            found.append((self.plans(points[rows[:1]])[0], rows, Schedules(table[:, rows])))
        return found


_known = lru_cache(maxsize=64)(Coordinates)


def coordinates_of(subsystem: Subsystem) -> Coordinates:
    """Those of a subsystem, and of all with the same menus."""
    return _known(tuple(subsystem.decisions.items()), subsystem.build_keys)
