"""Adaptive integration of many short, smooth segments at once.

scipy's integrators refine all components of an integrand together. Here nearly every segment is
done in one pass and a few need many, so each is refined on its own.
"""

from collections.abc import Callable

import numpy as np

from pfdavg.arrays import Flags, Floats, Ints
from pfdavg.schedule import INSTANT

# Five-point Gauss-Lobatto, exact to degree 7. Its ends and middle are Simpson's rule, exact to
# degree 3, so the gap between the two rules bounds the error with a wide reserve.
_NODES = np.array([0, (1 - (3 / 7) ** 0.5) / 2, 0.5, (1 + (3 / 7) ** 0.5) / 2, 1])[:, None]
_LOBATTO = np.array([9, 49, 64, 49, 9]) / 180
_RULES = np.array([_LOBATTO, _LOBATTO - np.array([1, 0, 4, 0, 1]) / 6])
_TOLERANCE = 1e-7
#: A segment below this share of its row's mean segment is not held to its own size.
_NEGLIGIBLE = 1e-4
#: Segments evaluated at once, so that the temporaries stay in cache.
_SLICE = 4096

Integrand = Callable[[Ints, Floats], Floats]


def integrate(
    function: Integrand, width: Floats, rough: Flags | bool = False
) -> tuple[Floats, Floats]:
    """The integral of a non-negative function over each segment, and its value at the end.

    ``function(segments, elapsed)`` takes flat segment indices and hours into them. Both results
    are 0 for a segment of no length. A ``rough`` one starts with a fractional power, whose error
    can cancel that of the rest in the estimate, so its start is refined whatever that says.
    """
    shape, span = width.shape, width.ravel()
    integral, error, at_end = np.zeros((3, len(span)))
    real = span.nonzero()[0]
    for first in range(0, len(real), _SLICE):
        some = real[first : first + _SLICE]
        values = function(some, _NODES * span[some])
        integral[some], error[some] = np.einsum("rn,ns->rs", _RULES, values) * span[some]
        at_end[some] = values[-1]
    rows = integral.reshape(shape)
    allowed = (_TOLERANCE * (rows + _NEGLIGIBLE * rows.mean(axis=1, keepdims=True))).ravel()

    longest_start = np.where(rough, width / 6, width).ravel()
    segments = np.flatnonzero(((np.abs(error) > allowed) | np.ravel(rough)) & (span > INSTANT))
    integral[segments] = 0
    start, span = np.zeros(len(segments)), span[segments]
    while len(segments):
        segments, span = np.tile(segments, 2), np.tile(span / 2, 2)
        start = np.concatenate([start, start + span[: len(start)]])
        pieces = function(segments, start + _NODES * span)
        piece, error = np.einsum("rn,ns->rs", _RULES, pieces) * span
        again = (start == 0) & (span > longest_start[segments])
        again = (again | (np.abs(error) > allowed[segments])) & (span > INSTANT)
        np.add.at(integral, segments[~again], piece[~again])
        segments, start, span = segments[again], start[again], span[again]
    return integral.reshape(shape), at_end.reshape(shape)
