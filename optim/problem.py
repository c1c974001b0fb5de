"""A search problem, with no knowledge of what is being designed.

A design takes one *option* from each *part*. An option is a point with one coordinate for each of
its part's axes. Scores add over parts, except the *level*, which the lowest part sets.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod

import numpy as np

from objectives.ties import edge, significant
from pfdavg.arrays import Flags, Floats, Ints

_SLACK = 1 + 1e-9


@dataclass(frozen=True)
class Menu:
    """A choice among ``size`` entries. Its coordinate is the entry's index."""

    size: int

    @property
    def grid(self) -> Floats:
        """Every coordinate."""
        return np.arange(self.size, dtype=float)

    def from_unit(self, unit: Floats) -> Floats:
        """Map [0, 1] onto the entries, in equal shares."""
        return np.clip(np.floor(unit * self.size), 0, self.size - 1)

    def to_unit(self, coordinate: Floats) -> Floats:
        """The middle of each entry's share."""
        return (coordinate + 0.5) / self.size


@dataclass(frozen=True)
class Range:
    """Any positive number from ``low`` to ``high``, searched on a log scale.

    ``anchors`` are the values most worth trying, in that order.
    """

    low: float
    high: float
    anchors: tuple[float, ...] = ()

    @property
    def grid(self) -> Floats:
        """The anchors, or else the ends."""
        return np.array(self.anchors or (self.low, self.high))

    def from_unit(self, unit: Floats) -> Floats:
        """Map [0, 1] onto the range."""
        return np.asarray(np.clip(self.low * (self.high / self.low) ** unit, self.low, self.high))

    def to_unit(self, coordinate: Floats) -> Floats:
        """The inverse of ``from_unit``."""
        return np.asarray(np.log(coordinate / self.low) / np.log(self.high / self.low))


Axis = Menu | Range


@dataclass(frozen=True)
class Part:
    """``score`` takes one point a row and returns one row of scores for each.

    ``neighbours`` takes points, and returns nearby ones that are worth trying. ``lots`` takes
    points, and groups their rows: each lot is scored at once, between two signs of progress.
    """

    axes: tuple[Axis, ...]
    score: Callable[[Floats], Floats]
    neighbours: Callable[[Floats], Floats] | None = None
    lots: Callable[[Floats], list[Ints]] | None = None

    @property
    def size(self) -> int | None:
        """How many options there are; None with a continuous axis."""
        menus = [axis.size for axis in self.axes if isinstance(axis, Menu)]
        return prod(menus) if len(menus) == len(self.axes) else None


@dataclass(frozen=True)
class Goal:
    """Met by a level of at least ``level`` and a risk below ``risk``."""

    level: int
    risk: float


@dataclass(frozen=True)
class Problem:
    """Integers name score columns.

    The front minimises ``objectives`` and maximises the *grade*: the number of ``bands`` that the
    ``risk`` is below, but no more than the ``level``. Designs above a limit are removed. Among
    those that meet the goal, the best is the first in the order of ``preference``.
    """

    parts: tuple[Part, ...]
    objectives: tuple[int, ...]
    risk: int
    level: int
    bands: tuple[float, ...]
    preference: tuple[int, ...]
    goal: Goal | None = None
    limits: Mapping[int, float] = field(default_factory=dict)
    ceilings: Mapping[int, float] = field(default_factory=dict)  #: where a sum stops growing
    overheads: Mapping[int, float] = field(default_factory=dict)  #: what belongs to no part
    #: A column that is above 0 for an option to leave out, unless its part has no other.
    left_out: int | None = None

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """The axes of a whole design, part after part."""
        return tuple(axis for part in self.parts for axis in part.axes)

    @cached_property
    def spans(self) -> list[slice]:
        """Which coordinates of a whole design belong to each part."""
        stops = np.cumsum([len(part.axes) for part in self.parts]).tolist()
        return [slice(stop - len(p.axes), stop) for stop, p in zip(stops, self.parts, strict=True)]

    @property
    def size(self) -> int | None:
        """How many designs there are; None with a continuous axis."""
        sizes = [part.size or 0 for part in self.parts]
        return prod(sizes) or None

    def from_unit(self, unit: Floats) -> Floats:
        """Designs from points of the unit cube."""
        return np.column_stack([axis.from_unit(unit[:, i]) for i, axis in enumerate(self.axes)])

    def to_unit(self, designs: Floats) -> Floats:
        """Points of the unit cube from designs."""
        return np.column_stack([axis.to_unit(designs[:, i]) for i, axis in enumerate(self.axes)])

    def total(self, scores: Floats) -> Floats:
        """The scores of designs, from those of their parts along the first axis."""
        total = scores.sum(axis=0)
        total[:, self.level] = scores[:, :, self.level].min(axis=0)
        for column, overhead in self.overheads.items():
            total[:, column] += overhead
        for column, ceiling in self.ceilings.items():
            total[:, column] = np.minimum(total[:, column], ceiling)
        return np.asarray(total)

    def room(self, bounds: Mapping[int, float]) -> Floats:
        """What the parts may add up to in each column, if a design is to keep within its bound."""
        return np.array([most * _SLACK - self.overheads.get(c, 0.0) for c, most in bounds.items()])

    def grade(self, totals: Floats) -> Ints:
        """The grade of each design."""
        below = totals[:, self.risk, None] < list(map(edge, self.bands))
        return np.asarray(np.minimum(below.sum(axis=1), totals[:, self.level]), np.intp)

    def excess(self, totals: Floats) -> Floats:
        """How far each design is over each limit, as a share of it; at most 0 if within."""
        limits = significant(list(self.limits.values()))
        return (significant(totals[:, list(self.limits)]) - limits) / np.where(limits, limits, 1)

    def allowed(self, totals: Floats) -> Flags:
        """Which designs are within every limit."""
        return np.asarray((self.excess(totals) <= 0).all(axis=1))

    def meets_goal(self, totals: Floats) -> Flags:
        """Which designs meet the goal; none where there is no goal."""
        if self.goal is None:
            return np.zeros(len(totals), bool)
        low_enough = totals[:, self.risk] < edge(self.goal.risk)
        return np.asarray(low_enough & (totals[:, self.level] >= self.goal.level))
