"""Adaptive integration of many short, smooth segments at once.

scipy's integrators refine all components of an integrand together. Here nearly every segment is
done in one pass and a few need many, so each is refined on its own.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.schedule import INSTANT

# Five-point Gauss-Lobatto, exact to degree 7. Its ends and middle are Simpson's rule, exact to
# degree 3, so the gap between the two rules bounds the error with a wide reserve.
_NODES = (0, (1 - (3 / 7) ** 0.5) / 2, 0.5, (1 + (3 / 7) ** 0.5) / 2, 1)
_LOBATTO = np.array([9, 49, 64, 49, 9]) / 180
_RULES = np.array([_LOBATTO, _LOBATTO - np.array([1, 0, 4, 0, 1]) / 6])
_TOLERANCE = 1e-7
#: A segment below this share of its row's mean segment is not held to its own size.
_NEGLIGIBLE = 1e-4
#: Segments evaluated at once, so that the temporaries stay in cache.
_SLICE = 4096


class Moments(NamedTuple):
    """The same ``shares`` of a ``span`` of hours in each of some segments, from ``start`` on."""

    shares: tuple[float, ...]
    span: Floats
    start: Floats | None = None

    @property
    def elapsed(self) -> Floats:
        """Hours into the segments: a row for each share."""
        elapsed: Floats = np.multiply.outer(self.shares, self.span)
        return elapsed if self.start is None else elapsed + self.start


Integrand = Callable[[Ints, Moments], Floats]


def _rule(
    function: Integrand, segments: Ints, start: Floats | None, span: Floats
) -> tuple[Floats, Floats, Floats]:
    """The integral, a bound on its error, and the last value, each with a row for each function."""
    values = function(segments, Moments(_NODES, span, start))
    values = values.reshape(-1, *values.shape[-2:])
    integral, error = (_RULES @ values).swapaxes(0, 1) * span
    return integral, np.abs(error), values[:, -1]


def integrate(
    function: Integrand, width: Floats, rough: Flags | bool = False, many: int = 0
) -> tuple[Floats, Floats]:
    """The integral of a non-negative function over each segment, and its value at the end.

    ``function`` takes flat segment indices and moments in them. It may give
    ``many`` functions along a first axis, which the results then have too. Both results are 0 for
    a segment of no length. A ``rough`` one starts with a fractional power, whose error can cancel
    that of the rest in the estimate, so its start is refined whatever that says.
    """
    lead = (many,) if many else ()
    real = (width.ravel() > 0).nonzero()[0]
    span = width.ravel()[real]
    area, error, last = np.empty((3, many or 1, len(real)))
    for first in range(0, len(real), _SLICE):
        some = slice(first, first + _SLICE)
        area[:, some], error[:, some], last[:, some] = _rule(function, real[some], None, span[some])

    doubtful = (error > _TOLERANCE * area).any(axis=0)
    if doubtful.any() or np.any(rough):
        row = real // width.shape[1]
        typical = (
            np.array([np.bincount(row, each) for each in area])[:, row] / np.bincount(row)[row]
        )
        allowed = _TOLERANCE * (area + _NEGLIGIBLE * typical)
        roughs = np.broadcast_to(rough, width.shape).ravel()[real]
        longest_start = np.where(roughs, span / 6, span)
        again = np.flatnonzero(((error > allowed).any(axis=0) | roughs) & (span > INSTANT))
        area[:, again] = 0
        start, span = np.zeros(len(again)), span[again]
        while len(again):
            again, span = np.tile(again, 2), np.tile(span / 2, 2)
            start = np.concatenate([start, start + span[: len(start)]])
            piece, error, _ = _rule(function, real[again], start, span)
            more = (start == 0) & (span > longest_start[again])
            more = (more | (error > allowed[:, again]).any(axis=0)) & (span > INSTANT)
            for total, each in zip(area, piece, strict=True):
                np.add.at(total, again[~more], each[~more])
            again, start, span = again[more], start[more], span[more]
    integral, at_end = both = np.zeros((2, many or 1, width.size))
    for placed, each in zip(both.reshape(-1, width.size), (*area, *last), strict=True):
        placed[real] = each
    return integral.reshape(*lead, *width.shape), at_end.reshape(*lead, *width.shape)
